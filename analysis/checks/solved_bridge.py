"""The questions about one design, each answered at the worst combination of its partial factors."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...design import Design
from ...design.sections.loads import Load
from ..loads.traffic import Traffic
from ..loads.worst_placement import Worst, find_worst, finds_nothing_above
from ..model.structure import Structure, structure_of
from ..sliding.non_associative import slides
from ..sliding.placement_search import non_associative_factor
from ..sliding.wedging import LEAST_LEAN, holds_without_dilation, least_lean
from ..solvers.prover import Answer, Method, Prover
from ..solvers.questions import STANDS_WITHIN, Question
from ..solvers.single_ring_solver import is_single_ring
from ..solvers.subsystem import grounded_system
from ..solvers.system import Gauge
from ..solvers.worst_of_many import first_greatest

# Each combination of the factors on dead load, with its prover.
Provers = list[tuple[dict[str, float], Prover]]


@dataclass(frozen=True, eq=False)
class Governing:
    """The worst placement of a case, with the dead-load factors and the prover under which it is worst."""

    worst: Worst
    dead_factors: dict[str, float]
    prover: Prover


class Bridge:
    """Keeps the solvers of one structure warm, and remembers what they have proved."""

    def __init__(self, structure: Structure, method: Method = "auto", provers: Provers | None = None) -> None:
        self.structure, self.design = structure, structure.design
        self.provers = provers or [(factors, Prover(each, method)) for factors, each in structure.factored()]
        self._method = method
        self.traffic = [Traffic(structure, index) for index in range(len(self.design.loads))]
        self._found: dict[tuple[Prover, int, Question, float], Worst] = {}
        self._under: dict[tuple[Load, ...], Bridge] = {}
        self._outdone: dict[tuple[Prover, int, Question], bool] = {}
        self._slips: dict[int, float | None] = {}

    def __reduce__(self) -> tuple[type["Bridge"], tuple[Structure, Method]]:
        """HiGHS cannot be sent to another process, so a copy starts cold."""
        return Bridge, (self.structure, self._method)

    @classmethod
    def of(cls, design: Design, method: Method = "auto") -> "Bridge":
        """The finished bridge of a design whose supports all have their widths."""
        return cls(structure_of(design), method)

    def under(self, *loads: Load) -> "Bridge":
        """The same blocks and warm solvers, with other load cases in place of the design's."""
        if loads not in self._under:
            structure = replace(self.structure, design=self.design.model_copy(update={"loads": loads}))
            self._under[loads] = Bridge(structure, self._method, self.provers)
        return self._under[loads]

    def provers_for(self, question: Question) -> Provers:
        """Every system of which a question must be asked. The worst answer counts."""
        return self.provers + self._unworn if question == Question.GEOMETRIC else self.provers

    @cached_property
    def _unworn(self) -> Provers:
        """The joints before they lost mortar.

        A loss can move a joint's middle towards the thrust, and so raise F.
        """
        contacts, lost = self.structure.system.contacts, self.structure.lost_mortar
        if lost is None:
            return []
        inner, outer = (
            contacts.inner - lost[:, :1] * contacts.tangent,
            contacts.outer + lost[:, 1:] * contacts.tangent,
        )
        return [
            (factors, Prover(prover.system.with_contacts(inner=inner, outer=outer), self._method))
            for factors, prover in self.provers
        ]

    def dead(self, question: Question) -> Answer:
        """The dead load alone, with no passive pressure."""
        answers = (prover.ask(question) for _, prover in self.provers_for(question))
        return max(answers, key=lambda answer: answer.demand)

    @cached_property
    def margin(self) -> Answer:
        return self.dead(Question.MARGIN)

    @cached_property
    def dead_geometric(self) -> Answer:
        return self.dead(Question.GEOMETRIC)

    @cached_property
    def stands(self) -> bool:
        contacts = self.structure.system.contacts
        unlimited = contacts.crushing.min() == contacts.friction.min() == float("inf")
        if unlimited and self.dead_geometric.factor > 1 + 1e-6:
            return True
        return self.margin.demand <= STANDS_WITHIN

    @property
    def nearness_to_standing(self) -> float:
        """For a bridge that falls short by a force δ, in dead weights: 1/(1 + δ), and never more than F."""
        return min(self.dead_geometric.factor, 1 / (1 + self.margin.demand))

    @cached_property
    def lone_rings(self) -> list[Prover]:
        """The ring by itself in each combination, if the bridge is one ring with nothing to clamp it.

        Abutments give no more than rigid ground would, so a ring that stands on them is taken off them.
        """
        if is_single_ring(self.structure.system):
            return [prover for _, prover in self.provers]
        ring = self.structure.system.zones == 0
        if len(self.structure.barrels) > 1 or not is_single_ring(
            grounded_system(self.structure.system, ring)
        ):
            return []
        return [Prover(grounded_system(prover.system, ring), self._method) for _, prover in self.provers]

    @property
    def _can_slide(self) -> bool:
        return any(np.isfinite(ring.system.contacts.friction).all() for ring in self.lone_rings)

    @cached_property
    def relies_on_dilation(self) -> bool:
        """Whether a lone ring that stands does so only on a clamping thrust which nothing supplies."""
        if not self._can_slide or not self.stands:
            return False
        springing = Gauge((0,))
        return any(
            slides(prover.system, prover.ask(Question.LEAST_THRUST, gauge=springing).solution)
            and not holds_without_dilation(prover.system, springing, self.wedges)
            for prover in self.lone_rings
        )

    @cached_property
    def lean(self) -> float:
        return least_lean(self.structure.layout)

    @property
    def wedges(self) -> bool:
        return self.lean >= LEAST_LEAN

    @property
    def lacks_wedging(self) -> bool:
        """Whether joints that can slide are too nearly parallel, beyond what `relies_on_dilation` settles."""
        if self.design.masonry.friction is None or self.wedges:
            return False
        return bool(self.design.loads) or not is_single_ring(self.structure.system)

    def thrust(self, question: Question) -> Answer | None:
        """The least or greatest dead-load thrust, at the end and under the factors that make it larger."""
        if not self.stands:
            return None
        structure = self.structure
        pushed = len(structure.barrels) > 1 or structure.system.dead[:, 0].any() or structure.design.measures
        gauges = structure.gauges if pushed else structure.gauges[:1]
        answers = (prover.ask(question, gauge=gauge) for _, prover in self.provers for gauge in gauges)
        return max(answers, key=lambda answer: answer.demand)

    def worst_in(self, prover: Prover, index: int, question: Question, multiplier: float = 1.0) -> Worst:
        """The worst placement of a load case in one combination."""
        key = (prover, index, question, multiplier)
        if key not in self._found:
            self._found[key] = find_worst(prover, self.traffic[index], question, multiplier)
        return self._found[key]

    def each(self, index: int, question: Question, multiplier: float = 1.0) -> list[Governing]:
        """The worst placement of a load case in each of `provers_for`."""
        return [
            Governing(self.worst_in(prover, index, question, multiplier), factors, prover)
            for factors, prover in self.provers_for(question)
        ]

    def worst(self, index: int, question: Question, multiplier: float = 1.0) -> Governing:
        """The worst placement of load case `index`. Collapse may be asked only if the bridge stands."""
        found: list[Governing] = []
        for factors, prover in self.provers_for(question):
            key = (prover, index, question)
            if found and question == Question.GEOMETRIC and multiplier == 1 and key not in self._outdone:
                demand = max(each.worst.answer.demand for each in found)
                self._outdone[key] = finds_nothing_above(prover, self.traffic[index], question, demand)
            if multiplier != 1 or not self._outdone.get(key):
                found.append(Governing(self.worst_in(prover, index, question, multiplier), factors, prover))
        return found[first_greatest([each.worst.answer.demand for each in found])]

    @property
    def is_layered(self) -> bool:
        return len(self.structure.system.contacts.stacks) > 0

    def need(self, index: int, question: Question) -> Answer:
        """The friction or strength with which a case reaches the required collapse factor.

        In a layered ring each position costs seconds, so only those that govern the two factors are tried.
        """
        multiplier = self.design.check.collapse_factor
        if not self.is_layered:
            return self.worst(index, question, multiplier).worst.answer
        found = [self.worst(index, governed) for governed in (Question.COLLAPSE, Question.GEOMETRIC)]
        answers = (g.prover.ask(question, multiplier * g.worst.answer.live, True) for g in found)
        return max(answers, key=lambda answer: answer.demand)

    def non_associative(self, index: int) -> float | None:
        """The collapse factor without dilation, where sliding governs."""
        if index not in self._slips:
            self._slips[index] = self._least_slip(index)
        return self._slips[index]

    def _least_slip(self, index: int) -> float | None:
        """The worst combination goes first, since the others matter only where they fall below it."""
        found = sorted(self.each(index, Question.COLLAPSE), key=lambda each: each.worst.answer.factor)
        least = found[0].worst.answer.factor
        slipped = False
        for each in found:
            factor = non_associative_factor(each.prover, self.traffic[index], each.worst, least)
            if factor is not None:
                least, slipped = min(least, factor), True
        return least if slipped else None

    def lower_collapse_factor(self, index: int) -> float:
        """The collapse factor that is judged: the non-associative one, where sliding governs."""
        sliding = self.non_associative(index)
        if sliding is None:
            return self.worst(index, Question.COLLAPSE).worst.answer.factor
        return sliding
