"""Finds the worst place for a load case."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from ...design.vehicles import Train
from ...geometry.arrays import Array, Mask
from ..solvers.prover import Answer, Prover
from ..solvers.questions import Question
from ..solvers.worst_of_many import TIE, first_greatest
from .axle_search import Placing
from .distributed_search import LengthSearch
from .traffic import Placement, Traffic

_MOST_MOVES = 6


@dataclass(frozen=True, eq=False)
class Worst:
    """The proved answer at the worst placement. `rivals()` yields the live loads of the runners-up."""

    answer: Answer
    placement: Placement
    rivals: Callable[[], Iterable[Array]]
    train: Train | None = None
    pattern: Mask | None = None


def find_worst(prover: Prover, traffic: Traffic, question: Question, multiplier: float = 1.0) -> Worst:
    """The worst placement of `multiplier` × the case.

    Passive pressure acts except on the geometrical factor.
    """
    passive = question != Question.GEOMETRIC
    if fixed := traffic.fixed_placements:
        loads = [multiplier * traffic.wrenches(placement, prover.system) for placement in fixed]
        answers = [prover.ask(question, live, passive) for live in loads]
        first = first_greatest([answer.demand for answer in answers])
        return Worst(answers[first], fixed[first], lambda: loads[:first] + loads[first + 1 :])
    kind = LengthSearch if traffic.uniform and traffic.case.extent is None else Placing
    search = kind(prover, traffic, question, passive, multiplier)
    search.run()
    best = search.best
    assert best is not None
    places = {trial.place: trial for trial in search.peaks}
    del places[best.place]
    rivals = sorted(places.values(), key=lambda trial: -trial.demand)
    return Worst(
        prover.ask(question, search.live(best), passive),
        traffic.placement(best.train, best.position, best.pattern),
        lambda: map(search.live, rivals),
        best.train,
        best.pattern,
    )


def finds_nothing_above(prover: Prover, traffic: Traffic, question: Question, demand: float) -> bool:
    """Whether a search, far quicker than `find_worst` where solving is costly, finds nothing worse.

    False for any case but axles alone, and wherever it would save nothing.
    """
    if not prover.is_costly or traffic.uniform or not traffic.trains or not 0 < demand < math.inf:
        return False
    search = Placing(prover, traffic, question, question != Question.GEOMETRIC, 1.0, demand)
    search.run()
    return search.best is not None and search.best.demand < demand


def worsen(
    traffic: Traffic, live: Array, test: Callable[[Array], tuple[float, Array]]
) -> tuple[float, Placement | None]:
    """Move a case's loads to where they drive their own mechanism, for as long as that makes them worse.

    `test` gives how bad a live load is, and its mechanism. The placement is None if `live` is never bettered.
    This is a quick way to a bad placement, where `find_worst` searches for the worst.
    """
    value, twists = test(live)
    placement = None
    for _ in range(0 if traffic.fixed_placements else _MOST_MOVES):
        train, position = traffic.aim(twists, traffic.trains) if traffic.trains else (None, 0.0)
        pattern = None
        if traffic.uniform:
            pattern = traffic.adverse(twists) | (traffic.case.extent is not None)
        found, twists = test(traffic.live(train, position, pattern))
        if not found > value + TIE * abs(value):
            break
        value, placement = found, traffic.placement(train, position, pattern)
    return value, placement
