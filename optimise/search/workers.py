"""Running a campaign in this process and in others, until it is finished or the user stops it."""

from collections.abc import Iterator, Sequence
from concurrent.futures import Future, wait
from contextlib import contextmanager
from dataclasses import dataclass

import optuna

from ...analysis.basics.progress import Progress
from ...design import Design
from ..basics.parallel import MOST_BY_DEFAULT, WORTH_SHARING, Workers, cores
from ..candidates.confirm import Heard, by_shape, hear
from ..candidates.results import Trial
from ..candidates.space import Space
from ..studies.storage import Location, opened
from ..studies.study import open_study
from ..studies.trial_log import Logbook
from .schedule import Campaign

# Seconds in which a helper sees for itself that the campaign is over.
_FINISHING = 0.5


@dataclass(frozen=True)
class Run:
    """`resumed` trials of `history` were there at the start. `lost` helper processes ended early.

    `pace` is the seconds that a trial took in this process, if it finished enough to tell.
    `heard` holds the leaders that were confirmed while the helpers were still at hand.
    """

    history: tuple[Trial, ...]
    resumed: int
    interrupted: bool
    lost: int
    pace: float | None
    heard: Heard


def run_study(
    space: Space, location: Location, name: str, *, jobs: int | None, fresh: bool, progress: Progress
) -> Run:
    """This process is one of the `jobs` workers, and finishes the study even if the others die.

    With no `jobs`, helpers join once the search proves long enough to repay starting them.
    """
    interrupted = False
    heard: Heard = {}

    def pulse() -> None:
        done = len(book.finished)
        expected = max(campaign.expected_trials, done + done // 20 + 1)
        progress(done, expected)
        if jobs is None and book.pace is not None and book.pace * (expected - done) > WORTH_SHARING:
            helpers.start(min(cores(), MOST_BY_DEFAULT) - 1)

    with _quiet(), opened(location) as store:
        book = Logbook(store, open_study(store, name, space, fresh), space, pulse)
        campaign = Campaign(book)
        resumed = len(book.finished)
        helpers = _Helpers(space.brief, location, name)
        try:
            if jobs is not None:
                helpers.start(jobs - 1)
            elif space.sizes_supports and not resumed:
                helpers.start(min(cores(), MOST_BY_DEFAULT) - 1)
            campaign.run()
            heard = helpers.confirm(by_shape(space, book.history))
        except KeyboardInterrupt:
            interrupted = True
        finally:
            lost = helpers.lost
            with store.turn():  # so that none is cut off while it writes
                helpers.stop()
        with store.turn():
            book.read()
            if interrupted:
                book.excuse()
    return Run(book.history, resumed, interrupted, lost, book.pace, heard)


class _Helpers:
    """Other processes that run the same campaign."""

    def __init__(self, brief: Design, location: Location, name: str) -> None:
        self._study = (brief, location, name)
        self._workers: Workers | None = None
        self._jobs: list[Future[None]] = []

    def start(self, count: int) -> None:
        if count > 0 and self._workers is None:
            self._workers = Workers(count)
            self._jobs = [self._workers.submit(_help, *self._study) for _ in range(self._workers.count)]

    def confirm(self, shapes: Sequence[Sequence[Trial]]) -> Heard:
        """Share the evaluation of each shape's best trials. What a helper fails to do is left out."""
        # A helper that is still starting would keep this process waiting.
        if self._workers is None or wait(self._jobs, _FINISHING).not_done or self.lost:
            return {}
        brief = self._study[0]
        stride = self._workers.count + 1
        shared = [self._workers.submit(hear, brief, trials) for n, trials in enumerate(shapes) if n % stride]
        # The winner comes last, so that its solvers are still warm for its assessment.
        hearings = [hear(brief, trials) for trials in reversed(shapes[::stride])]
        hearings += [job.result() for job in shared if job.exception() is None]
        return {key: found for heard in hearings for key, found in heard.items()}

    @property
    def lost(self) -> int:
        """The first process meets any fault of theirs when it takes over, and reports it."""
        return sum(job.done() and job.exception() is not None for job in self._jobs)

    def stop(self) -> None:
        if self._workers is not None:
            self._workers.close()


@contextmanager
def _quiet() -> Iterator[None]:
    level = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    try:
        yield
    finally:
        optuna.logging.set_verbosity(level)


def _help(brief: Design, location: Location, name: str) -> None:
    with _quiet(), opened(location) as store:
        space = Space(brief)
        Campaign(Logbook(store, open_study(store, name, space), space, lambda: None)).run()
