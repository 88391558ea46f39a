"""The one way to ask about a system: picks a solver, and returns no `Answer` that is not proved."""

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np

from ...geometry.arrays import Array
from ..basics.errors import SolverError
from .bound_nearby_spans import Windows, is_long
from .proof import Proof, prove
from .questions import Question, Solution, Solver
from .reduced.solver import ReducedSolver, reduced_solver_for
from .single_ring_solver import KernelSolver, is_single_ring
from .system import Gauge, LoadSet, System
from .worst_of_many import Screen, rank

if TYPE_CHECKING:
    from .banded.solver import BandedSolver
    from .general_solver import GeneralSolver

Method = Literal["auto", "general"]
# With fewer blocks, a warm simplex run in HiGHS is as quick as an interior-point one.
_BANDED_BLOCKS = 40
# With no more unknowns than this, every load is solved exactly sooner than the loads are screened. The
# second figure is for a ratio, which takes several runs.
_FEW_UNKNOWNS = (9, 6)
_FEW_LOADS, _MANY_LOADS = 8, 40
_FEW_CUTS = 3
# Of what the live load adds to a demand: the share that is close to the whole, and the least that it adds.
_CLOSE, _LEAST_ADDED = 0.96, 0.1


@dataclass(frozen=True, eq=False)
class Answer:
    """A proved solution, with the system and the live load (at λ = 1) that it answers for."""

    question: Question
    system: System
    live: Array
    solution: Solution
    proof: Proof

    @property
    def demand(self) -> float:
        return self.solution.demand

    @property
    def factor(self) -> float:
        """F or λ."""
        return factor_of(self.demand)


def factor_of(demand: float) -> float:
    return 1 / demand if demand > 0 else math.inf


class Prover:
    """A compiled method answers where one applies. HiGHS takes the rest, and whatever that fails to prove."""

    def __init__(self, system: System, method: Method = "auto") -> None:
        self.system = system
        self.method = method
        self._dead: dict[tuple[Question, bool], float] = {}
        self._kernel = KernelSolver(system) if method == "auto" and is_single_ring(system) else None

    @cached_property
    def reduced(self) -> ReducedSolver | None:
        return reduced_solver_for(self.system) if self.method == "auto" else None

    @cached_property
    def general(self) -> "GeneralSolver":
        from .general_solver import GeneralSolver

        return GeneralSolver(self.system)

    @cached_property
    def banded(self) -> "BandedSolver | None":
        """For a large system of many redundants, such as a ring in layers."""
        if self.method != "auto" or self._kernel or self.reduced or self.system.count < _BANDED_BLOCKS:
            return None
        from .banded.solver import BandedSolver

        return BandedSolver(self.system)

    @cached_property
    def _windows(self) -> Windows | None:
        if self.reduced or not is_long(self.system):
            return None
        return Windows(self, lambda part: Prover(part, self.method))

    @property
    def is_costly(self) -> bool:
        """Whether a load takes milliseconds to solve, where the dual simplex kernels take microseconds."""
        return self.banded is not None

    def kernel_for(self, question: Question, passive: bool) -> KernelSolver | ReducedSolver | None:
        """The quickest dual simplex kernel that applies."""
        if self._kernel is not None and self._kernel.covers(question, passive):
            return self._kernel
        return self.reduced

    def ask(
        self, question: Question, live: Array | None = None, passive: bool = False, gauge: Gauge | None = None
    ) -> Answer:
        """The proved answer for one live load, or for none."""
        live = np.zeros_like(self.system.dead) if live is None else live
        if kernel := self.kernel_for(question, passive) or self.banded:
            with suppress(SolverError):
                return self._answer(kernel, question, live, passive, gauge)
        try:
            return self._answer(self.general, question, live, passive, gauge)
        except SolverError:
            # A warm basis can end badly conditioned where a fresh start does not.
            return self._answer(type(self.general)(self.system), question, live, passive, gauge)

    def _answer(
        self, solver: Solver, question: Question, live: Array, passive: bool, gauge: Gauge | None = None
    ) -> Answer:
        solution = solver.solve(question, live, passive, gauge)
        proof = prove(self.system, question, live, passive, solution, gauge)
        return Answer(question, self.system, live, solution, proof)

    def attempt(self, question: Question, live: Array, passive: bool) -> Solution:
        """A solution to steer a search. A kernel's goes unproved, so `ask` must confirm the outcome."""
        if kernel := self.kernel_for(question, passive) or self.banded:
            with suppress(SolverError):
                return kernel.solve(question, live, passive)
        return self.ask(question, live, passive).solution

    def central_forces(self, loads: LoadSet) -> tuple[Array, Array]:
        """For each load, the demand and the forces of an `attempt` at the geometrical question."""
        demands = np.full(len(loads), np.nan)
        forces = np.zeros((len(loads), len(self.system.contacts), 3))
        if self._kernel is not None:
            demands, forces = self._kernel.central_forces(loads)
        for index in np.flatnonzero(np.isnan(demands)).tolist():
            solution = self.attempt(Question.GEOMETRIC, loads.dense(index), False)
            demands[index] = solution.demand
            forces[index] = solution.forces
        return demands, forces

    def mechanism(self, question: Question, live: Array, passive: bool) -> tuple[float, Array]:
        """The demand and the twists of an `attempt`."""
        if self.reduced:
            demand, twists = self.reduced.mechanism(question, live, passive)
            if not math.isnan(demand):
                return demand, twists
        solution = self.attempt(question, live, passive)
        return solution.demand, solution.twists

    def excess(self, ratio: float, live: Array) -> Solution:
        """As `GeneralSolver.excess`, and unproved."""
        if kernel := self.reduced or self.banded:
            with suppress(SolverError):
                return kernel.excess(ratio, live)
        return self.general.excess(ratio, live)

    def _completed(self, demands: Array, question: Question, loads: LoadSet, passive: bool) -> Array:
        """With the exact demand in the place of each NaN."""
        for index in np.flatnonzero(np.isnan(demands)).tolist():
            demands[index] = self.ask(question, loads.dense(index), passive).demand
        return demands

    def demands(self, question: Question, loads: LoadSet, passive: bool = False) -> Array:
        """The exact demand of every load."""
        kernel = self.kernel_for(question, passive)
        demands = kernel.demands(question, loads, passive) if kernel else np.full(len(loads), np.nan)
        return self._completed(demands, question, loads, passive)

    def solves_all(self, question: Question, passive: bool) -> bool:
        """Whether `estimates` are exact, because solving every load is the quickest way."""
        kernel = self.kernel_for(question, passive)
        if isinstance(kernel, ReducedSolver):
            return kernel.unknowns(passive) <= _FEW_UNKNOWNS[question <= Question.FRICTION]
        return kernel is not None

    def _near(self, question: Question, passive: bool, level: float) -> float:
        """The least demand that is close to `level`, judged by what the live load adds to the dead."""
        if (question, passive) not in self._dead:
            alone = question == Question.COLLAPSE
            nothing = np.zeros_like(self.system.dead)
            self._dead[question, passive] = 0.0 if alone else self.mechanism(question, nothing, passive)[0]
        base = min(self._dead[question, passive], (1 - _LEAST_ADDED) * level)
        return _CLOSE * level + (1 - _CLOSE) * base

    def _screened(
        self, solver: ReducedSolver, question: Question, loads: LoadSet, passive: bool, level: float
    ) -> Array:
        """On a viaduct, most loads are first cleared as not even close to the level."""
        found = np.zeros(len(loads))
        unsure = np.arange(len(loads))
        if len(solver.tree.cuts) > _FEW_CUTS and len(loads) >= _MANY_LOADS and 0 < level < math.inf:
            unsure = unsure[~solver.clears(question, loads, passive, self._near(question, passive, level))]
            loads = loads.take(unsure)
        found[unsure] = self._completed(
            solver.screen(question, loads, passive, level), question, loads, passive
        )
        return found

    def screen(self, question: Question, loads: LoadSet, passive: bool, level: float) -> Array:
        """`estimates` from the whole system."""
        if self.solves_all(question, passive):
            return self.demands(question, loads, passive)
        if self.reduced:
            return self._screened(self.reduced, question, loads, passive, level)
        if self.banded is None:
            return self.general.screen(question, loads, passive, level)
        found = self.banded.screen(question, loads, passive, level)
        if len(failed := np.flatnonzero(np.isnan(found))):
            found[failed] = self.general.screen(question, loads.take(failed), passive, level)
        return found

    def estimates(self, question: Question, loads: LoadSet, passive: bool, level: float) -> Array:
        """Unproved demands, which are at most `level` only where the true ones are, and close above it."""
        return (self._windows or self).screen(question, loads, passive, level)

    def rank(self, question: Question, loads: LoadSet, passive: bool = False, level: float = 0.0) -> Array:
        """Demands of which the greatest is exact if it is above `level`. The others may be estimates."""
        if self.solves_all(question, passive) or (self.reduced and len(loads) < _FEW_LOADS):
            return self.demands(question, loads, passive)

        def screen_by(solver: "Windows | Prover") -> Screen:
            return lambda some, bar: solver.screen(question, some, passive, bar)

        screens = [screen_by(solver) for solver in (self._windows, self) if solver is not None]
        return rank(loads, level, screens, lambda live: self.mechanism(question, live, passive)[0])
