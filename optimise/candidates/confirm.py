"""From trials to an answer. Whatever is reported has been built again and evaluated afresh."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ...analysis import SolverError, assess
from ...design import Design, InputError
from ...design.sections.optimise_ranges import Range
from ..basics.limits import BINDS_WITHIN, Limit
from .cautions import cautions
from .evaluation import Evaluation, evaluate
from .ranking import Aim, costs, end_aims, middle_aims, undominated
from .results import Candidate, Counts, SearchResult, Trial
from .space import Point, Space, key_of, search_of, values_of

# What `afresh` gave, by the key of each point.
Heard = Mapping[str, Candidate | None]

# What a winner may be thickened by when a fresh sample of the tolerances fails it.
_THICKENINGS = (1.01, 1.02, 1.04, 1.08)
_RUNNERS_UP = 5
_MOST_FAMILIES = 16
UNCONFIRMED = "These designs are as their trials found them, and are not confirmed. Assess any that you use."


def standing_alone(brief: Design, design: Design) -> Design:
    """A candidate's design as it is written: with no search, and with the percentile that it was to meet."""
    percentile = search_of(brief).percentile
    robust = {} if percentile is None else {"tolerances.percentile": percentile}
    return design.replace({"optimise": None} | robust)


def candidate_of(brief: Design, design: Design, parameters: Mapping[str, Any]) -> Candidate:
    """`design`, evaluated against the objectives and limits of `brief`."""
    design = standing_alone(brief, design)
    return candidate_from(brief, design, parameters, evaluate(design, search_of(brief), confirm=True))


def candidate_from(
    brief: Design, design: Design, parameters: Mapping[str, Any], found: Evaluation
) -> Candidate:
    """`design`, with the evaluation that it has had."""
    space = Space(brief)
    binding = [limit.name for limit in found.limits if limit.binds]
    binding += [f"{key} at its {end}" for key, end in space.ends_reached(parameters).items()]
    failed = [limit for limit in found.limits if not limit.passes]
    return Candidate(
        shape=space.family({f"arch.{n}.shape": arch.shape for n, arch in enumerate(design.arches, 1)}),
        feasible=found.feasible,
        parameters=dict(parameters),
        values=found.values,
        limits=found.limits,
        binding=tuple(binding),
        blocking=tuple(limit.name for limit in failed),
        design=design,
        reason="; ".join(map(_failure, failed)),
    )


def _failure(limit: Limit) -> str:
    found = "undefined" if limit.value is None else f"{limit.value:.4g}"
    return f"{limit.name} is {found}, against {limit.required:g} {limit.unit}".rstrip()


def result_of(
    brief: Design,
    best: Candidate | None,
    history: Sequence[Trial],
    *,
    families: Sequence[Candidate] = (),
    front: Sequence[Candidate] = (),
    notes: Sequence[str] = (),
    interrupted: bool = False,
    resumed: int = 0,
    assessed: bool = True,
) -> SearchResult:
    """If `assessed`, the winner is feasible only if it also passes a full assessment."""
    assessment = assess(best.design) if assessed and best and best.design else None
    states = Counter(trial.state for trial in history)
    blocking = best.blocking if best else ()
    if assessment is not None and not assessment.passes and not blocking:
        blocking = (assessment.governs,)
    feasible = best is not None and not blocking
    warnings = tuple(cautions(Space(brief), best)) if best and feasible and not interrupted else ()
    return SearchResult(
        feasible=feasible,
        objectives=search_of(brief).objectives,
        parameters=best.parameters if best else {},
        values=best.values if best else {},
        limits=best.limits if best else (),
        binding=best.binding if best else (),
        blocking=blocking,
        families=tuple(families),
        front=tuple(front),
        trials=Counts(
            len(history),
            states["feasible"],
            states["impossible"],
            states["failed"],
            resumed,
            states["estimated"],
        ),
        interrupted=interrupted,
        notes=(*warnings, *notes, *_problems(history)),
        assessment=assessment,
        design=best.design if best else None,
        history=tuple(history),
        brief=brief,
        warnings=warnings,
    )


def _problems(history: Sequence[Trial]) -> Iterator[str]:
    for state, what in (("failed", "The solver failed on"), ("impossible", "The geometry was impossible in")):
        trials = [trial for trial in history if trial.state == state and trial.problem]
        if trials:
            first = f"Trial {trials[0].number}: {trials[0].problem}"
            yield f"{what} {len(trials)} of {len(history)} trials. {first}."


def afresh(brief: Design, point: Point) -> Candidate | None:
    """A point of the search, built and evaluated in full. None if that cannot be done."""
    space = Space(brief)
    try:
        return candidate_of(brief, space.design(point), point | space.implied(point))
    except (InputError, SolverError):
        return None


def by_shape(space: Space, history: Sequence[Trial]) -> list[list[Trial]]:
    """The trials of each shape that could be analysed. The best shape and its best trial are first."""
    found: dict[str, list[Trial]] = {}
    for trial in Aim.at(space.search).ranked(history):
        found.setdefault(space.family(trial.parameters), []).append(trial)
    return list(found.values())[:_MOST_FAMILIES]


def hear(brief: Design, trials: Sequence[Trial]) -> Heard:
    """Evaluate afresh whatever `conclude` will need of the trials of one shape."""
    space = Space(brief)
    jury = _Jury(space, {})
    jury.best(Aim.at(space.search), trials)
    return jury.heard


class _Jury:
    def __init__(self, space: Space, heard: Heard) -> None:
        self.space = space
        self.heard = dict(heard)

    def _afresh(self, point: Point) -> Candidate | None:
        if key_of(point) not in self.heard:
            self.heard[key_of(point)] = afresh(self.space.brief, point)
        return self.heard[key_of(point)]

    def best(self, aim: Aim, trials: Sequence[Trial]) -> Candidate | None:
        """The first that is still feasible when evaluated afresh, or else the nearest miss."""
        misses, ranked = [], aim.ranked(trials)
        if found := self._best_estimate(aim, ranked):
            return found
        ranked = _in_full(ranked)
        for point in self._contenders(ranked):
            if (candidate := self._afresh(point)) is not None:
                if candidate.feasible:
                    return self._with_binding(candidate, ranked[0])
                misses.append(candidate)
        return misses[0] if misses else None

    def _best_estimate(self, aim: Aim, ranked: Sequence[Trial]) -> Candidate | None:
        """The leader, if it was only estimated and yet, sized in full, beats every trial that was."""
        if not ranked or ranked[0].state != "estimated":
            return None
        found = self._afresh(ranked[0].parameters)
        proved = min((aim.score(trial.values) for trial in ranked if trial.feasible), default=math.inf)
        return found if found and found.feasible and aim.score(found.values) <= proved else None

    def _with_binding(self, candidate: Candidate, trial: Trial) -> Candidate:
        """A fresh sample of the tolerances moves the factors, so the search's own sample says which bind."""
        if self.space.search.percentile is None:
            return candidate
        bound = [name for name, slack in trial.checks.items() if slack < BINDS_WITHIN]
        return replace(candidate, binding=tuple(dict.fromkeys([*bound, *candidate.binding])))

    def _contenders(self, ranked: Sequence[Trial]) -> Iterator[Point]:
        feasible = [trial.parameters for trial in ranked if trial.feasible]
        if not feasible:
            yield from (trial.parameters for trial in ranked[:1])
            return
        yield feasible[0]
        for scale in _THICKENINGS if self.space.search.percentile is not None else ():
            yield self.space.point({key: self._thicker(key, v, scale) for key, v in feasible[0].items()})
        # The next best are the winner's near twins, so later ones are taken from further and further down.
        places = {round((len(feasible) - 1) ** (n / _RUNNERS_UP)) for n in range(1, _RUNNERS_UP + 1)}
        yield from (feasible[place] for place in sorted(places))

    def _thicker(self, key: str, value: Any, scale: float) -> Any:
        grows = isinstance(self.space.variables[key], Range) and "thickness" in key.split(".")
        return value * scale if grows and key.startswith("arch.") else value


def _in_full(trials: Sequence[Trial]) -> list[Trial]:
    return [trial for trial in trials if trial.state != "estimated"]


def _shapes_left_out(
    space: Space, found: Sequence[Candidate], history: Sequence[Trial]
) -> Iterator[Candidate]:
    """A row, with its reason, for each shape that was asked for and is in no other row."""
    shown = {shape for each in found for shape in each.shape.split("+")}
    asked = (shape for key in space.shape_keys for shape in values_of(space.variables[key]))
    for shape in dict.fromkeys(asked):
        if shape not in shown:
            reason = _why_left_out([trial for trial in history if shape in space.shapes(trial.parameters)])
            values: dict[str, float | None] = dict.fromkeys(space.search.objectives)
            yield Candidate(shape, False, {}, values, (), (), (reason,), None, reason)


def _why_left_out(trials: Sequence[Trial]) -> str:
    if not trials:
        return "it was not tried; let the search finish, or raise optimise.trials"
    problems = [trial.problem for trial in trials if trial.problem]
    if len(problems) < len(trials):
        return "none of its rings is among those confirmed; search it by itself"
    return f"none of the {len(trials)} rings tried could be analysed ({problems[0]})"


def best_so_far(space: Space, history: Sequence[Trial], notes: Sequence[str], resumed: int) -> SearchResult:
    """An interrupted search as its trials recorded it, with nothing solved again."""
    families = [_as_recorded(space, trials[0]) for trials in by_shape(space, _in_full(history))]
    return result_of(
        space.brief,
        families[0] if families else None,
        history,
        families=[*families, *_shapes_left_out(space, families, history)],
        notes=[*notes, UNCONFIRMED] if families else notes,
        interrupted=True,
        resumed=resumed,
        assessed=False,
    )


def _as_recorded(space: Space, trial: Trial) -> Candidate:
    slacks = trial.checks | trial.limits
    blocking = tuple(name for name, slack in slacks.items() if slack < 0)
    return Candidate(
        shape=space.family(trial.parameters),
        feasible=trial.feasible,
        parameters=trial.parameters | space.implied(trial.parameters),
        values=trial.values,
        limits=(),
        binding=tuple(name for name, slack in slacks.items() if 0 <= slack < BINDS_WITHIN),
        blocking=blocking,
        design=standing_alone(space.brief, space.design(trial.parameters)),
        reason="; ".join(blocking),
    )


def conclude(
    space: Space,
    history: Sequence[Trial],
    notes: Sequence[str],
    interrupted: bool,
    resumed: int,
    heard: Heard | None = None,
) -> SearchResult:
    """The answer of a search. The points in `heard` have been evaluated afresh already."""
    search = space.search
    jury = _Jury(space, heard or {})
    first = Aim.at(search)
    shapes = by_shape(space, history)
    if not shapes and not interrupted:
        for trial in (trial for trial in history if trial.state == "failed"):
            raise SolverError(f"no candidate could be analysed (trial {trial.number}: {trial.problem})")
    families = [found for trials in shapes if (found := jury.best(first, trials))]
    # A stable sort: the nearest misses stay in their order, behind all that are feasible.
    families.sort(key=lambda each: (0, first.score(each.values)) if each.feasible else (1, 0.0))
    front: list[Candidate] = []
    if search.objectives[1:]:
        aims = [*end_aims(search), *middle_aims(search, history)]
        points = [found for aim in aims if (found := jury.best(aim, history)) and found.feasible]
        front = [points[index] for index in undominated([costs(search, each.values) for each in points])]
        front.sort(key=lambda each: tuple(costs(search, each.values)))
    best = families[0] if families else None
    return result_of(
        space.brief,
        best,
        history,
        families=[*families, *_shapes_left_out(space, families, history)],
        front=front,
        notes=notes,
        interrupted=interrupted,
        resumed=resumed,
    )
