"""The least widths at which the bridge, solved as one system, meets `[check]`."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache

from ...design import Design, InputError
from ..checks.requirement import STABILITY, CheckKind, Requirement, SituationKind
from ..checks.solved_bridge import Bridge
from ..checks.verdict import Verdict
from ..model.structure import Structure
from ..sliding.wedging import LEAST_LEAN
from ..solvers.prover import Method
from ..solvers.questions import Question
from ..supports.assemble import is_supported
from .causes import Cause
from .plan import Plan, at_widths
from .sizer import Sizer
from .trials import Targets, Trial, Witness


@dataclass(frozen=True)
class Sizes:
    """Widths in m and their causes, by table.

    If the bridge would fail with these supports rigid, no width meets `[check]`. The widths then keep the
    lesser factors that it would have, and `shortcoming` says what fails.
    """

    widths: dict[str, float]
    causes: dict[str, Cause]
    shortcoming: str | None
    witnesses: tuple[Witness, ...] = field(default=(), compare=False, repr=False)
    """The placements that governed, from which the sizing of a similar bridge can start."""


def has_unsized_supports(design: Design) -> bool:
    """Whether any pier or abutment of the system states no width."""
    return is_supported(design) and any(each.width is None for each in (*design.piers, *design.abutments))


def with_widths(design: Design) -> Design:
    """The design with every absent width filled in. A pier beside a single span is left as it is.

    Raises `InputError`, naming the support, if no width works although a rigid one would.
    """
    if not has_unsized_supports(design):
        return design
    widths = sizes_of_unstated(design).widths
    return at_widths(design, widths) if widths else design


def sized_bridge(design: Design, method: Method = "auto") -> tuple[Design, Bridge]:
    """`with_widths`, and its bridge. That is the one which sizing has just proved, if it is still at hand."""
    sized = with_widths(design)
    if sized is not design and method == "auto" and (proved := _accepted.get(_Keyed(design))):
        return sized, proved
    return sized, Bridge.of(sized, method)


def estimate_sizes(design: Design, like: Sizes) -> tuple[Sizes, Structure]:
    """Widths for a search, and the bridge at them, from the sizes of a similar bridge.

    Its placements are moved to suit, but nothing is searched, so the widths may be a little too narrow. They
    aim at the two factors alone. Raises `InputError` if no width meets those.
    """
    plan = Plan(design)
    start = _seated(plan, unstated(plan))
    witnesses = list(like.witnesses) or [Witness(Question.MARGIN)]
    narrowed = any(witness.question == Question.GEOMETRIC for witness in witnesses)
    targets = Targets(design.check.geometric_factor if narrowed else 0.0, design.check.collapse_factor, 0.0)
    sizer = Sizer(plan, start, {}, targets, witnesses, like.widths)
    widths, causes, structure = sizer.estimate()
    return Sizes(widths, causes, None, sizer.placements), structure


def on_rigid_supports(design: Design) -> tuple[Verdict, Bridge]:
    """The verdict and the bridge with each support of unstated width taken as ground.

    Sized supports are only just wide enough, so this is what shows how much a ring has to spare. It is never
    an answer by itself. Sizing starts from it, so asking for both costs no more than sizing.
    """
    trial = _cached_rigid(_Keyed(design))
    return trial.verdict, trial.bridge


def sizes_of_unstated(design: Design) -> Sizes:
    return _cached_sizes(_Keyed(design))


class _Keyed:
    """Equal for designs whose values and named files are equal, and that come from the same file.

    A copy without its loads keeps the walls that they sized, which its values alone do not show.
    """

    def __init__(self, design: Design) -> None:
        self.design = design
        self._key = (design.fingerprint(), design.source, design.walls and design.walls.traffic)

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Keyed) and self._key == other._key


# The last bridge that was sized, with all that it has proved.
_accepted: dict[_Keyed, Bridge] = {}


@lru_cache(maxsize=2)  # each keeps its solvers
def _cached_rigid(keyed: _Keyed) -> Trial:
    plan = Plan(keyed.design)
    return _rigid_trial(plan, unstated(plan), {})


@lru_cache(maxsize=64)
def _cached_sizes(keyed: _Keyed) -> Sizes:
    plan = Plan(keyed.design)
    proportions = unstated(plan)
    if not proportions:
        return Sizes({}, {}, None)
    sizes, accepted = _sized_from(_cached_rigid(keyed), plan, proportions, {})
    _accepted.clear()
    if accepted is not None:
        _accepted[keyed] = accepted.bridge
    return sizes


def unstated(plan: Plan) -> dict[str, float]:
    """A usual width for each table that states none."""
    return {key: plan.usual_width(key) for key, sites in plan.tables.items() if sites[0].table.width is None}


def size_tables(
    plan: Plan, proportions: Mapping[str, float], held: Mapping[str, float] | None = None
) -> Sizes:
    """Size the tables in `proportions`. The others keep the widths that are `held`, or else stated.

    Raises `InputError`, naming the support, if no width works although a rigid one would.
    """
    if not proportions:
        return Sizes({}, {}, None)
    held = dict(held or {})
    return _sized_from(_rigid_trial(plan, proportions, held), plan, proportions, held)[0]


def _seated(plan: Plan, proportions: Mapping[str, float]) -> dict[str, float]:
    return {key: max(width, plan.limits[key][0] / plan.per_metre) for key, width in proportions.items()}


def _rigid_trial(plan: Plan, proportions: Mapping[str, float], held: dict[str, float]) -> Trial:
    """The bridge on rigid supports, widened if a thickened ring or a void needs more room."""
    start = _seated(plan, proportions)
    rigid = tuple(site.zone for key in start for site in plan.tables[key])
    errors = []
    for scale in (1, 2, 4):
        try:
            return Trial(*plan.set_out(held | {key: scale * width for key, width in start.items()}), rigid)
        except InputError as error:
            errors.append(error)
    raise errors[0]


def _sized_from(
    rigid: Trial, plan: Plan, proportions: Mapping[str, float], held: dict[str, float]
) -> tuple[Sizes, Trial | None]:
    start = _seated(plan, proportions)
    if plan.design.masonry.friction is not None and not rigid.bridge.wedges:
        return Sizes(start, {}, f"the end joints lean by under {LEAST_LEAN:g}°, too little to wedge"), None
    best = rigid.verdict
    shortcoming = _shortcoming(best)
    if best.geometric_factor == 0 and not best.stands:
        return Sizes(start, {}, shortcoming), None

    def sized(targets: Targets, lacking: str | None) -> tuple[Sizes, Trial | None]:
        sizer = Sizer(plan, start, held, targets, rigid.witnesses(targets))
        return Sizes(*sizer.run(), lacking, sizer.placements), sizer.trial

    targets = _within(plan.design, best, 1e-4 if shortcoming else 1e-8)
    try:
        return sized(targets, shortcoming)
    except InputError:
        # A ring at its very limit can fall just short once a dispersed load has a real support to spread on.
        eased = _within(plan.design, best, 1e-2)
        # The stress on a bond follows the thrust line, which no real support need leave where it was.
        waived = {check.key: 0.0 for check in best.checks if Targets.is_other(check) and not check.passes}
        eased = replace(eased, others={**eased.others, **waived})
        if eased == targets:
            raise
        return sized(eased, shortcoming or "the rings have no margin to spare")


def _shortcoming(best: Verdict) -> str | None:
    """What fails on rigid supports, if anything does."""
    if not best.stands:
        return "the bridge does not stand"
    failed = [check for check in best.checks if not check.passes]
    if not failed:
        return None
    for kind in (CheckKind.GEOMETRIC, CheckKind.COLLAPSE):
        if factors := [check for check in failed if check.is_finished(kind)]:
            least = min(check.value or 0.0 for check in factors)
            return f"the {kind.value} is {least:.3f}, and {factors[0].required:g} is required"
    check = failed[0]
    found = "undefined" if check.value is None else f"{check.value:.3f}"
    return f'"{check.name}" is {found}, and {check.required:g} is required'


def _within(design: Design, best: Verdict, spare: float) -> Targets:
    """What is required, or a little less than what the `best` of supports can reach."""

    def reachable(check: Requirement) -> float:
        if check.kind in STABILITY:
            return 0.0
        return min(check.required, (1 - spare) * (check.value or 0.0))

    def least(kind: CheckKind, situation: SituationKind, default: float) -> float:
        checks = [check for check in best.checks if check.kind is kind and check.situation is situation]
        return min(map(reachable, checks), default=default)

    geometric = least(CheckKind.GEOMETRIC, SituationKind.FINISHED, 0.0)
    collapse = None
    if best.stands:
        collapse = least(CheckKind.COLLAPSE, SituationKind.FINISHED, design.check.collapse_factor)
    elif not geometric:  # it is only advice, but there is nothing else to go by
        geometric = min(design.check.geometric_factor, (1 - spare) * best.geometric_factor)
    construction = least(CheckKind.GEOMETRIC, SituationKind.CONSTRUCTION, 0.0)
    others = {check.key: reachable(check) for check in best.checks if Targets.is_other(check)}
    return Targets(geometric, collapse, construction, others)
