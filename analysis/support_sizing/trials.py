"""A bridge at trial widths, tested against the few cases that have been seen to govern.

A traverse is costly, and a single placement is cheap. Each `Witness` is a real load on the bridge, so a
width that fails one fails `[check]`; only widths that pass them all earn a traverse.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ...design import Design
from ...geometry.arrays import Array
from ..checks.checklist import Part, parts
from ..checks.requirement import CheckKind, Key, Requirement, SituationKind, meets
from ..checks.situations import Situation, Situations
from ..checks.solved_bridge import Bridge
from ..checks.verdict import Verdict, judge
from ..loads.traffic import Placement, Traffic
from ..loads.worst_placement import worsen
from ..model.structure import Structure, structure_of
from ..profiles.layout import Layout
from ..solvers.prover import Prover
from ..solvers.questions import STANDS_WITHIN, Question, Solution
from ..solvers.system import System
from ..supports.rigid import with_rigid

# Rounding error: in a factor, relatively, and in a force, in dead weights.
_ROUNDING, _NOISE = 1e-9, 1e-11


@dataclass(frozen=True)
class Targets:
    """The least factors; 0 asks for nothing. `collapse` is None where the bridge cannot stand at any width.

    `others` holds any other checks that are to reach less than they require.
    """

    geometric: float
    collapse: float | None
    construction: float
    others: Mapping[Key, float] = field(default_factory=dict)

    @staticmethod
    def is_other(check: Requirement) -> bool:
        factor = check.is_finished(CheckKind.GEOMETRIC, CheckKind.COLLAPSE)
        return not factor and check.situation is not SituationKind.CONSTRUCTION

    def target_of(self, check: Requirement) -> float:
        if self.is_other(check):
            return self.others.get(check.key, check.required)
        if check.situation is SituationKind.CONSTRUCTION:
            return self.construction
        if check.kind is CheckKind.GEOMETRIC:
            return self.geometric
        return self.collapse or 0.0

    def multiplier(self, witness: "Witness") -> float:
        """On the witness's live load."""
        return (self.collapse or 0.0) if witness.question == Question.MARGIN else 1.0

    def are_met_by(self, check: Requirement) -> bool:
        target = self.target_of(check)
        if target < check.required:
            return meets(check.value or 0.0, target)
        return check.passes


@dataclass(frozen=True, eq=False)
class Witness:
    """One thing that the bridge must bear: its dead load, a `stage` of construction or a load `case`.

    The question is GEOMETRIC; MARGIN, to stand with any live load times the collapse factor; or COLLAPSE,
    for the non-associative factor of a whole traverse. `placement` was found on a deck with `landmarks`.
    A witness with a `part` of the checklist repeats that part whole, so any check at all can be one.
    """

    question: Question
    stage: int | None = None
    case: int | None = None
    placement: Placement = field(default_factory=Placement)
    landmarks: Array = field(default_factory=lambda: np.zeros(0))
    part: Part | None = None

    @property
    def is_slow(self) -> bool:
        return self.part is not None or self.question == Question.COLLAPSE


@dataclass(frozen=True, eq=False)
class Finding:
    """How far, in kN, the worst witness is from being borne, and the mechanism that shows it.

    A part of the checklist shows no mechanism, and gives its worst `check` instead.
    """

    shortfall: float
    witness: Witness
    title: str
    system: System
    solution: Solution | None
    check: Requirement | None = None


@dataclass(frozen=True, eq=False)
class Suspect:
    """A placement that comes within `shortfall` kN of failing, or past it, in one combination of factors."""

    shortfall: float
    witness: Witness
    prover: Prover


class Trial:
    """`rigid` lists the zones of supports that are taken as ground."""

    def __init__(self, design: Design, layout: Layout, rigid: tuple[float, ...] = ()) -> None:
        self.design = with_rigid(design, rigid) if rigid else design
        self._layout = layout
        self.bridge = Bridge(structure_of(self.design, None, layout))
        self._situations = Situations(self.bridge, self.design, layout)

    @cached_property
    def verdict(self) -> Verdict:
        return judge(self.bridge, self.design, self._layout)

    @cached_property
    def _stages(self) -> list[Situation]:
        return list(self._situations.stages())

    @cached_property
    def _landmarks(self) -> Array:
        return _landmarks(self.bridge.structure)

    def witnesses(self, targets: Targets) -> list[Witness]:
        """The dead load, and the placement behind each factor that has a target."""
        cases = range(len(self.design.loads))
        dead = []
        live = []
        if targets.geometric:
            dead.append(Witness(Question.GEOMETRIC))
            live += [self._worst(case, Question.GEOMETRIC)[1] for case in cases]
        if targets.collapse is not None:
            dead.append(Witness(Question.MARGIN))
            live += [self._worst(case, Question.COLLAPSE)[1] for case in cases]
        return dead + live

    def _worst(self, case: int, question: Question) -> tuple[float, Witness]:
        worst = self.bridge.worst(case, question).worst
        asked = question if question == Question.GEOMETRIC else Question.MARGIN
        return worst.answer.factor, Witness(asked, None, case, worst.placement, self._landmarks)

    def worsened(self, witnesses: list[Witness], targets: Targets) -> list[Suspect]:
        """The latest placement of each case and question, moved to suit these widths. The worst is first."""
        latest = {(w.case, w.question): w for w in witnesses if w.case is not None and not w.is_slow}
        found = [
            self._worsened(witness, prover, targets)
            for witness in latest.values()
            for _, prover in self.bridge.provers_for(witness.question)
        ]
        return sorted(found, key=lambda suspect: -suspect.shortfall)

    def _worsened(self, witness: Witness, prover: Prover, targets: Targets) -> Suspect:
        assert witness.case is not None
        traffic = self.bridge.traffic[witness.case]
        times = targets.multiplier(witness)

        def test(live: Array) -> tuple[float, Array]:
            value, solution = shortfall(prover, witness.question, targets.geometric, times * live, True)
            return value, solution.twists

        value, placement = worsen(traffic, _live(traffic, witness, self._landmarks, prover.system), test)
        if placement is not None:
            witness = Witness(witness.question, None, witness.case, placement, self._landmarks)
        return Suspect(value, witness, prover)

    def searched(self, suspect: Suspect, targets: Targets) -> list[Witness]:
        """The worst placement for a suspect's own case, question and combination, if that fails."""
        case, asked = suspect.witness.case, suspect.witness.question
        assert case is not None
        question, target = Question.GEOMETRIC, targets.geometric
        if asked != Question.GEOMETRIC:
            question, target = Question.COLLAPSE, targets.collapse or 0.0
            if not self.bridge.stands:
                return []
        worst = self.bridge.worst_in(suspect.prover, case, question)
        if worst.answer.factor >= target * (1 - _ROUNDING):
            return []
        return [Witness(asked, None, case, worst.placement, self._landmarks)]

    def failures(self, targets: Targets, every_span: bool) -> list[Witness]:
        """Failing witnesses of the first kind of check that has any. Empty if the targets are met."""
        return next((found for found in self._failures(targets, every_span) if found), [])

    def _failures(self, targets: Targets, every_span: bool) -> Iterator[list[Witness]]:
        cases = range(len(self.design.loads))
        if targets.construction > 0:
            questions = (Question.GEOMETRIC, Question.MARGIN)
            stages = [Witness(q, stage) for stage in range(len(self._stages)) for q in questions]
            findings = sorted((self._test(w, targets) for w in stages), key=lambda f: -f.shortfall)
            yield [finding.witness for finding in findings[:2] if finding.shortfall > 0]
        for question, target in (
            (Question.GEOMETRIC, targets.geometric),
            (Question.COLLAPSE, targets.collapse),
        ):
            if target:
                worst = (self._worst(case, question) for case in cases)
                found = [witness for factor, witness in worst if factor < target * (1 - _ROUNDING)]
                others = (self._by_span(w, question, target) for w in found if every_span)
                yield [*found, *(witness for more in others for witness in more)]
        if targets.collapse:
            slips = [Witness(Question.COLLAPSE, None, case) for case in cases]
            yield [witness for witness in slips if self._test(witness, targets).shortfall > 0]
        # Those above are the quick ways to refute a width. Only the whole checklist can accept one.
        for part in parts():
            witness = Witness(Question.GEOMETRIC, part=part)
            if self._test(witness, targets).shortfall > 0:
                yield [witness]

    def _by_span(self, witness: Witness, question: Question, target: float) -> Iterator[Witness]:
        """The worst failing position of the same train on each half span, which saves many traverses."""
        assert witness.case is not None
        traffic, found = self.bridge.traffic[witness.case], self.bridge.worst(witness.case, question)
        train, pattern = found.worst.train, found.worst.pattern
        if train is None:
            return
        positions = traffic.positions(train)
        loads = traffic.loads(train, positions, pattern)
        demands = found.prover.estimates(question, loads, question == Question.COLLAPSE, 1 / target)
        crowns = (self._landmarks[1:-1:2] + self._landmarks[2::2]) / 2
        stretches = np.searchsorted(np.sort([*crowns, *self._landmarks[2:-2:2]]), positions)
        for stretch in np.unique(stretches[demands > 1 / target]):
            position = float(positions[np.argmax(np.where(stretches == stretch, demands, -np.inf))])
            placement = traffic.placement(train, position, pattern)
            yield Witness(witness.question, None, witness.case, placement, self._landmarks)

    def worst(self, witnesses: list[Witness], targets: Targets, suspect: Witness | None = None) -> Finding:
        """The `suspect` if it fails, or else the worst witness. Those that are slow are tried last."""
        findings = [] if suspect is None else [self._test(suspect, targets)]
        for slow in (False, True):
            if not any(finding.shortfall > 0 for finding in findings):
                rest = (w for w in witnesses if w is not suspect and w.is_slow == slow)
                findings += [self._test(witness, targets) for witness in rest]
        return max(findings, key=lambda finding: finding.shortfall)

    def _test(self, witness: Witness, targets: Targets) -> Finding:
        if witness.part is not None:
            return self._test_part(witness, witness.part, targets)
        bridge, title, target = self.bridge, "dead load", targets.geometric
        if witness.stage is not None:
            stage = self._stages[witness.stage]
            bridge = stage.bridge
            target = targets.construction
            title = f"construction ({stage.name})"
        if witness.case is not None:
            title = self.design.loads[witness.case].title
            if witness.question == Question.COLLAPSE:
                return self._test_slip(witness, title, targets.collapse or 0.0)
        times = targets.multiplier(witness)
        findings: list[Finding] = []
        live = np.zeros_like(bridge.structure.system.dead)
        for _, prover in bridge.provers_for(witness.question):
            if witness.case is not None and (not findings or witness.placement.acts_on_mass):
                live = times * _live(bridge.traffic[witness.case], witness, self._landmarks, prover.system)
            value, solution = shortfall(prover, witness.question, target, live, witness.case is not None)
            findings.append(Finding(value, witness, title, prover.system, solution))
        return max(findings, key=lambda finding: finding.shortfall)

    def _test_part(self, witness: Witness, part: Part, targets: Targets) -> Finding:
        system = self.bridge.structure.system
        worst = Finding(-system.weight, witness, "", system, None)
        for check in part(self._situations):
            target = targets.target_of(check)
            if not target:
                continue
            lacking = (1 - (check.value or 0.0) / target) * system.weight
            lacking = min(lacking, 0.0) if targets.are_met_by(check) else max(lacking, _NOISE)
            if lacking > worst.shortfall:
                title = f'"{check.name}" is less than {target:.4g}'
                worst = Finding(lacking, witness, title, system, None, check)
        return worst

    def _test_slip(self, witness: Witness, title: str, target: float) -> Finding:
        assert witness.case is not None
        answer = self.bridge.worst(witness.case, Question.COLLAPSE).worst.answer
        ratio = min(self.bridge.lower_collapse_factor(witness.case), 2 * target) / target
        value = (1 - _ROUNDING - ratio) * float(np.abs(answer.live[:, :2]).sum())
        return Finding(value, witness, title, answer.system, answer.solution)


def shortfall(
    prover: Prover, question: Question, geometric: float, live: Array, passive: bool = False
) -> tuple[float, Solution]:
    """The kN by which the limits must be relaxed to stand, or to reach a `geometric` factor.

    For the factor this is one run at its ratio, where finding the factor itself would take several.
    """
    weight = prover.system.weight
    if question == Question.MARGIN:
        solution = prover.attempt(question, live, passive)
        return (solution.demand - STANDS_WITHIN / 2) * weight, solution
    solution = prover.excess(1 / geometric, live)
    if math.isinf(solution.demand):  # a contact that is not narrowed gives way, so show how
        return math.inf, prover.attempt(Question.MARGIN, live, False)
    return (solution.demand - _NOISE) * weight, solution


def _landmarks(structure: Structure) -> Array:
    """The x of the ends of the deck and of each ring, which move as the supports widen."""
    rings = [span.ring.extrados[..., 0] for span in structure.layout.spans]
    ends = [end for x in rings for end in (x.min(), x.max())]
    return np.array([structure.deck.edges[0], *ends, structure.deck.edges[-1]])


def _live(traffic: Traffic, witness: Witness, landmarks: Array, system: System) -> Array:
    """The witness's load, moved with the spans unless the file fixes its place."""
    placement, case = witness.placement, traffic.case

    def shift(x: Array) -> Array:
        return np.asarray(np.interp(x, witness.landmarks, landmarks - witness.landmarks))

    if placement.axles and case.position is None:
        # The train keeps its spacing, and the axle beside a joint stays there.
        x = np.array(placement.axles)[:, 0]
        gaps = np.abs((x + shift(x))[:, None] - traffic.deck.breaks).min(axis=1)
        step = float(shift(x)[np.argmin(gaps)])
        placement = replace(placement, axles=tuple((at + step, force) for at, force in placement.axles))
    if placement.extents and case.extent is None:
        ends = np.array(placement.extents)
        placement = replace(placement, extents=tuple(map(tuple, (ends + shift(ends)).tolist())))
    return traffic.wrenches(placement, system)
