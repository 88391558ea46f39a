"""Finds the worst lengths for a distributed load, with any axles that go with it.

The load is at its worst on just those lengths that its own mechanism lowers, so from many starts the load
and the mechanism are improved in turn. That stops at a local peak, and there is one for each place of a
hinge. The ends of the lengths are then moved in search of a higher one.
"""

import math
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field

import numpy as np

from ...design.vehicles import Train
from ...geometry.arrays import Array, Mask
from ..basics.progress import steps
from ..solvers.questions import Question
from ..solvers.system import LoadSet
from ..solvers.worst_of_many import TIE, leading_peaks
from .axle_search import LEADERS, Placing, Trial
from .patterns import distinct, end_moves, seed_patterns

_MOST_TRAVERSES = 12
_MOST_STEPS = 30
# Fresh starts along a span.
_RESTARTS = 10
# A trial is refined if its demand is at least this share of the worst so far.
_CONTENDER = 0.8
# With more positions than this over all the trains, a traverse first takes so many samples of each span.
_FEW_POSITIONS, _SAMPLES = 3000, 40


@dataclass
class LengthSearch(Placing):
    _solved: dict[Hashable, tuple[float, Array]] = field(default_factory=dict)
    _summits: dict[Hashable, Trial] = field(default_factory=dict)
    _likely: list[Train] = field(default_factory=list)
    _refined: set[Hashable] = field(default_factory=set)

    def run(self) -> None:
        traffic = self.traffic
        climbed = []
        for patterns in seed_patterns(traffic):
            loads = LoadSet.from_dense(
                self.multiplier * np.array([traffic.pattern_load(p) for p in patterns])
            )
            seed = patterns[int(np.argmax(self.rank(loads, 0.0)))]
            climbed.append(self._climb(Trial(0.0, pattern=seed)))
        if self.question == Question.COLLAPSE and not any(trial.demand for trial in climbed):
            # No mechanism exists for any pattern only if none exists for any cell alone.
            alone = self.rank(traffic.cell_loads, 0.0)
            climbed.append(self._climb(Trial(0.0, pattern=np.arange(len(alone)) == np.argmax(alone))))
        self._refine(climbed)
        if traffic.trains:
            self._add_axles()

    def _add_axles(self) -> None:
        """Start again, since the distributed load alone only suggests mechanisms."""
        traffic, alone = self.traffic, _distinct(self.peaks)[: 3 * LEADERS]
        self.best, self.peaks = None, []
        for trial in alone:
            self._climb(self._aimed(trial, self._solve(trial)[1], traffic.trains))
        if len(traffic.structure.barrels) > 1:
            self._start_on_each_span()
        queue = [np.zeros(len(traffic.cells) - 1, bool), *_patterns(self.peaks)[:2]]
        self._restart(_distinct(self.peaks)[0])
        tried: set[bytes] = set()
        while queue and len(tried) < _MOST_TRAVERSES:
            pattern, before = queue.pop(0), self.best
            if pattern.tobytes() not in tried:
                tried.add(pattern.tobytes())
                for trial in self._traverse(pattern)[: 2 if pattern.any() else LEADERS]:
                    self._climb(trial)
            if not queue or len(tried) == _MOST_TRAVERSES:
                self._refine(self.peaks)
            if self.best is not before or not queue:
                queue += [p for p in _patterns(self.peaks)[:1] if p.tobytes() not in tried]

    def _start_on_each_span(self) -> None:
        """Climb from the worst place of the axles alone on each span.

        A traverse does not find these: its distributed load lies on one span, and so hides the rest.
        """
        assert self.best is not None and self.best.train is not None
        traffic, train = self.traffic, self.best.train
        positions = self._samples(train)
        middles = positions + np.average(train.offsets, weights=train.axles)
        spans = traffic.span_numbers(middles)
        bare = np.zeros(len(traffic.cells) - 1, bool)
        for span in np.unique(spans):
            some = positions[spans == span]
            worst = float(some[np.argmax(self.ranked(train, some, None, 0.0))])
            summit = self._climb(Trial(0.0, train, worst, bare))
            if len(traffic.trains) > 1:
                self._climb(self._aimed(summit, self._solve(summit)[1], traffic.trains))

    def _samples(self, train: Train) -> Array:
        """A few of each span's positions. An odd stride takes the two sides of the joints in turn."""
        positions = self.traffic.positions(train)
        return positions[:: len(positions) // (_SAMPLES * len(self.traffic.structure.barrels)) | 1]

    def _traverse(self, pattern: Mask) -> list[Trial]:
        """The leading peaks of the trains over one pattern, worst first."""
        trains = self.traffic.trains
        if sum(len(self.traffic.positions(train)) for train in trains) <= _FEW_POSITIONS:
            peaks = [trial for train in trains for trial in self.cross(train, pattern)]
        elif pattern.any():
            peaks = self._where_close(pattern)
        else:
            peaks = self._sampled(trains, pattern, 0.0)
            worst_first = (trial.train for trial in sorted(peaks, key=lambda trial: -trial.demand))
            self._likely = [train for train in dict.fromkeys(worst_first) if train][:LEADERS]
        return sorted(peaks, key=lambda trial: -trial.demand)

    def _sampled(self, trains: list[Train], pattern: Mask, level: float) -> list[Trial]:
        """The leading peaks among a few of each span's positions."""
        peaks = []
        for train in steps("Vehicle", trains):
            positions = self._samples(train)
            demands = self.ranked(train, positions, pattern, level)
            level = max(level, float(demands.max()))
            for at in leading_peaks(demands, LEADERS):
                peaks.append(Trial(float(demands[at]), train, float(positions[at]), pattern))
        return peaks

    def _where_close(self, pattern: Mask) -> list[Trial]:
        """Sample the likely trains everywhere, then take every train in full past the worst of it."""
        assert self.best is not None and self.best.train is not None
        traffic = self.traffic
        peaks = self._sampled(
            list(dict.fromkeys([self.best.train, *self._likely])), pattern, self.best.demand
        )
        worst = max(peaks, key=lambda trial: trial.demand)
        _, twists = self._solve(worst)
        for train in traffic.trains:
            positions = traffic.positions(train)
            reach = traffic.clear_span / 2 if train == worst.train else traffic.clear_span / _SAMPLES
            near = np.abs(positions - self._aimed(worst, twists, [train]).position) <= reach
            peaks += self.cross(train, pattern, positions[near])
        return peaks

    def _restart(self, trial: Trial) -> None:
        """Climb from stations within a span of a trial, with the distributed load about the axles."""
        assert trial.train is not None
        traffic, middles = self.traffic, (self.traffic.cells[1:] + self.traffic.cells[:-1]) / 2
        positions = traffic.positions(trial.train)
        count = round(_RESTARTS * traffic.span / traffic.clear_span)
        stations = trial.position + traffic.span * np.linspace(-1, 1, 2 * count + 1)
        for position in stations[(stations >= positions[0]) & (stations <= positions[-1])].tolist():
            for reach in (0.0, traffic.clear_span / 4):
                self._climb(trial._replace(position=position, pattern=np.abs(middles - position) < reach))

    def _aimed(self, trial: Trial, twists: Array, trains: list[Train]) -> Trial:
        """The trial with the train and position that do most work on a mechanism."""
        return Trial(0.0, *self.traffic.aim(twists, trains), trial.pattern)

    def _refine(self, trials: list[Trial]) -> None:
        """Move the ends of the leading trials' lengths for as long as that makes them worse."""
        for trial in _distinct(trials)[:LEADERS]:
            while self.best and 0 < _CONTENDER * self.best.demand <= trial.demand < math.inf:
                if trial.place in self._refined:
                    break
                self._refined.add(trial.place)
                trial = max([trial, *self._beside(trial)], key=lambda found: found.demand)

    def _beside(self, trial: Trial) -> Iterator[Trial]:
        """Climb from each peak that is met as one end of a length moves, even if it starts lower."""
        assert trial.pattern is not None
        starts, stops = end_moves(self.traffic, trial.pattern)
        if not len(starts):
            return
        loads = self.traffic.switched(trial.train, trial.position, trial.pattern, starts, stops)
        loads, level = loads.scaled(self.multiplier), _CONTENDER * trial.demand
        demands = self.prover.estimates(self.question, loads, self.passive, level)
        moves = [move for move in leading_peaks(demands, 2 * LEADERS) if demands[move] > level]
        close = np.flatnonzero(demands > (level + trial.demand) / 2)
        if len(close) and not self.prover.solves_all(self.question, self.passive):
            # The estimates are too rough to tell the very worst from its neighbours.
            moves.append(close[np.argmax(self.rank(loads.take(close), trial.demand))])
        for move in moves:
            pattern = trial.pattern.copy()
            pattern[starts[move] : stops[move]] ^= True
            yield self._climb(trial._replace(pattern=pattern))

    def _solve(self, trial: Trial) -> tuple[float, Array]:
        """The demand and the mechanism."""
        if (place := trial.place) not in self._solved:
            self._solved[place] = self.prover.mechanism(self.question, self.live(trial), self.passive)
        return self._solved[place]

    def _worsened(self, trial: Trial) -> Trial | None:
        """The loads where the trial's mechanism lowers them, if that is worse."""
        demand, twists = self._solve(trial)
        moves = [Trial(0.0, trial.train, trial.position, self.traffic.adverse(twists))]
        if trial.train is not None:
            moves.insert(0, self._aimed(moves[0], twists, [trial.train]))
        return next((move for move in moves if self._solve(move)[0] > demand * (1 + TIE)), None)

    def _climb(self, trial: Trial) -> Trial:
        """Worsen a trial until that fails. A climb that joins an earlier one ends where that did."""
        passed = []
        while (place := trial.place) not in self._summits:
            passed.append(place)
            worse = self._worsened(trial) if len(passed) <= _MOST_STEPS else None
            if worse is None:
                self._summits[place] = trial._replace(demand=self._solve(trial)[0])
            else:
                trial = worse
        summit = self._summits[place]
        self._summits.update(dict.fromkeys(passed, summit))
        return self.offer(summit)


def _distinct(trials: list[Trial]) -> list[Trial]:
    """Worst first."""
    once = {id(trial): trial for trial in trials}.values()
    return distinct(sorted(once, key=lambda trial: -trial.demand))


def _patterns(trials: list[Trial]) -> list[Mask]:
    return [trial.pattern for trial in _distinct(trials) if trial.pattern is not None]
