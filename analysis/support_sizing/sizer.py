"""Narrows the supports against the witnesses, then checks the widths in full, until they pass.

Supports share the thrust, so they are narrowed together, in proportion, until one can go no further.
That one is fixed, and the rest go on. In the end no table's width can lose 1% by itself.
"""

import math
from collections.abc import Mapping

from ...design import InputError
from ..basics.errors import SolverError
from ..basics.progress import task
from ..basics.search1d import least_passing
from ..model.structure import Structure
from .causes import Cause, cause_of, movement, seating
from .plan import Plan
from .trials import Finding, Targets, Trial, Witness

_PROBE = 0.99
_MOST_ROUNDS = 60
# In the first rounds, a width is refuted by moving the witnesses, before any search is paid for.
_QUICK_ROUNDS = 3
# With more tables than this, a failed search yields a witness for every span.
_FEW_TABLES = 2
_KEPT = 4
_CURES = {
    "bearing pressure": "raise its bearing_pressure, or make it lower or lighter",
    "base sliding": "raise its base_friction, or give it more weight",
    "sliding": "raise masonry.friction, or give it more weight",
    "crushing": "raise masonry.strength, or make it lower",
}

_Steps = dict[str, int]


class Sizer:
    """`guess` holds widths near the answer, if any are known. `trial` is the bridge that was accepted."""

    def __init__(
        self,
        plan: Plan,
        proportions: dict[str, float],
        held: dict[str, float],
        targets: Targets,
        witnesses: list[Witness],
        guess: Mapping[str, float] | None = None,
    ) -> None:
        self._plan, self._proportions, self._held, self._targets = plan, proportions, held, targets
        self._witnesses = witnesses
        self._suspect: Witness | None = None
        self._hints: dict[tuple[str, ...], int] = {}
        self._falls: dict[tuple[str, ...], float] = {}
        self._findings: dict[tuple[int, ...], Finding | None] = {}
        self._refuted: set[tuple[int, ...]] = set()
        self.trial: Trial | None = None
        self._built: dict[tuple[int, ...], Trial] = {}
        if guess and guess.keys() == proportions.keys():
            self._hints[tuple(proportions)] = plan.steps(guess[max(proportions, key=proportions.__getitem__)])

    @property
    def placements(self) -> tuple[Witness, ...]:
        """The dead load and the latest placement of each case, for each question."""
        quick = (w for w in self._witnesses if not w.is_slow and w.stage is None)
        return tuple({(w.case, w.question): w for w in quick}.values())

    def run(self) -> tuple[dict[str, float], dict[str, Cause]]:
        """The widths in m, and their causes."""
        with task("Sizing the supports") as work:
            for done in range(_MOST_ROUNDS):
                work.another(about=6)
                steps, causes = self._narrow()
                work.another("checking every load", about=5)
                trial = self._trial(steps)
                every_span = len(steps) > _FEW_TABLES
                failures = [] if every_span else self._likely_failures(trial, done < _QUICK_ROUNDS)
                if not (failures := failures or trial.failures(self._targets, every_span)):
                    self.trial = trial
                    return self._metres(steps), causes
                self._refute(steps, failures)
        raise SolverError("the widths of the supports did not settle")

    def estimate(self) -> tuple[dict[str, float], dict[str, Cause], Structure]:
        """As `run`, with no search and no full check. Also gives the bridge at those widths."""
        for _ in range(_QUICK_ROUNDS):
            steps, causes = self._narrow()
            trial = self._trial(steps)
            suspects = trial.worsened(self._witnesses, self._targets)
            if not (failures := [suspect.witness for suspect in suspects if suspect.shortfall > 0]):
                break
            self._refute(steps, failures)
        return self._metres(steps), causes, trial.bridge.structure

    def _likely_failures(self, trial: Trial, quick: bool) -> list[Witness]:
        """Moved witnesses that fail, or else the outcome of the one search that is likeliest to."""
        suspects = trial.worsened(self._witnesses, self._targets)
        failing = [suspect.witness for suspect in suspects if quick and suspect.shortfall > 0]
        return failing or (trial.searched(suspects[0], self._targets) if suspects else [])

    def _refute(self, steps: _Steps, failures: list[Witness]) -> None:
        self._witnesses = self._witnesses + failures[::-1]
        self._suspect = None
        self._refuted.add(tuple(steps.values()))
        self._findings.clear()

    def _metres(self, steps: _Steps) -> dict[str, float]:
        return {key: count / self._plan.per_metre for key, count in steps.items()}

    def _trial(self, steps: _Steps) -> Trial:
        """The last few are kept, since each round returns to the widths of the one before."""
        key = tuple(steps.values())
        if key not in self._built:
            if len(self._built) == _KEPT:
                del self._built[next(iter(self._built))]
            self._built[key] = Trial(*self._plan.set_out(self._held | self._metres(steps)))
        return self._built[key]

    def _finding(self, steps: _Steps) -> Finding | None:
        """None if the bridge cannot be set out at these widths."""
        key = tuple(steps.values())
        if key not in self._findings:
            try:
                finding = self._trial(steps).worst(self._witnesses, self._targets, self._suspect)
            except InputError:
                self._findings[key] = None
            else:
                self._findings[key] = finding
                if finding.shortfall > 0 and not finding.witness.is_slow:
                    self._suspect = finding.witness
        return self._findings[key]

    def _shortfall(self, steps: _Steps) -> float:
        finding = self._finding(steps)
        if finding is None:
            return math.inf
        return max(finding.shortfall, 1e-12) if tuple(steps.values()) in self._refuted else finding.shortfall

    def _narrow(self) -> tuple[_Steps, dict[str, Cause]]:
        steps, causes = dict.fromkeys(self._proportions, 0), dict[str, Cause]()
        while free := tuple(key for key in steps if key not in causes):
            steps, failing = self._narrow_together(steps, free)
            stopped = self._stopped(steps, free, failing)
            if not stopped:  # they fail together and not singly, so one takes what room there is
                steps, failing = self._narrow_together(steps, free[:1])
                stopped = {free[0]: self._cause(free[0], self._finding(failing))}
            causes |= stopped
        return steps, causes

    def _narrow_together(self, steps: _Steps, free: tuple[str, ...]) -> tuple[_Steps, _Steps]:
        """The least widths in proportion, none wider than it already is, and those one step narrower."""
        limits, widest = self._plan.limits, max(self._proportions[key] for key in free)
        shares = {key: self._proportions[key] / widest for key in free}
        ranges = {key: (limits[key][0], steps[key] or limits[key][1]) for key in free}

        def scaled(count: int) -> _Steps:
            wanted = {key: math.ceil(count * shares[key] - 1e-9) for key in free}
            return steps | {key: min(max(wanted[key], low), high) for key, (low, high) in ranges.items()}

        low = max(min(math.floor(ranges[key][0] / shares[key]) for key in free), 1)
        high = max(math.ceil(ranges[key][1] / shares[key]) for key in free)
        shortfalls: dict[int, float] = {}

        def shortfall(count: int) -> float:
            shortfalls[count] = self._shortfall(scaled(count))
            return shortfalls[count]

        count = least_passing(shortfall, low, high, self._hints.get(free), self._falls.get(free, 0.0))
        if count is None:
            raise self._refusal(scaled(high))
        self._hints[free] = count
        fall = shortfalls.get(count - 1, math.inf) - shortfalls[count]
        self._falls[free] = fall if math.isfinite(fall) else 0.0
        return scaled(count), scaled(count - 1)

    def _stopped(self, steps: _Steps, free: tuple[str, ...], failing: _Steps) -> dict[str, Cause]:
        """The tables that can go no narrower. Only those in the failing mechanism need be tried."""
        plan, finding = self._plan, self._finding(failing)
        if len(free) == 1:
            return {free[0]: self._cause(free[0], None if failing == steps else finding)}
        stopped = {key: self._cause(key, None) for key in free if steps[key] <= plan.limits[key][0]}
        moving = [key for key in free if finding and any(movement(finding, s) for s in plan.tables[key])]
        for key in free if len(free) <= 4 or not moving else moving:
            probe = steps | {key: max(math.floor(_PROBE * steps[key]), plan.limits[key][0])}
            if key not in stopped and self._shortfall(probe) > 0:
                stopped[key] = self._cause(key, self._finding(probe))
        return stopped

    def _cause(self, key: str, finding: Finding | None) -> Cause:
        sites = self._plan.tables[key]
        return seating(sites) if finding is None else cause_of(finding, sites, self._targets)

    def _refusal(self, steps: _Steps) -> InputError:
        """The error for the support that still gives way at the greatest widths."""
        tables = self._plan.tables
        finding = self._trial(steps).worst(self._witnesses, self._targets)
        key, site = max(((k, s) for k in steps for s in tables[k]), key=lambda ks: movement(finding, ks[1]))
        cause = cause_of(finding, [site], self._targets)
        cure = _CURES.get(cause.check, "change its height or batter, or the ring")
        width = self._metres(steps)[key]
        reason = finding.title if finding.check else cause.reason
        problem = f"no width works for {site.name}: even at {width:.4g} m, {reason}; {cure}"
        return InputError(key, problem, self._plan.design.source)
