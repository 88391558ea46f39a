"""The report's account of the dead load, each load case, construction and movement."""

from collections.abc import Iterator, Mapping, Sequence

from ...analysis.assessment.crossing import structure_behind
from ...analysis.assessment.results import Assessment, LoadResult
from ...analysis.assessment.wording import describe_collapse_load, describe_hinges
from ...analysis.checks.verdict import lower_collapse_factor
from ...analysis.loads.traffic import Placement
from ...analysis.loads.widths import cross_section
from ...analysis.model.joint_forces import Hinge, State, bounded_thrust
from ..figures.cross_section import cross_section_figure
from ..figures.dead_load import movement_figure, stages_figure, thrust_range_figure
from ..figures.elevation import elevation_figure
from ..figures.factors import factors_figure, overview_figure
from ..figures.forces import domains_figure, force_polygon_figure
from ..figures.thrust import has_forces
from ..figures.views import (
    View,
    collapse_view,
    dead_view,
    factor_text,
    falling_view,
    geometric_view,
    governing_view,
    least_thrust_view,
    ranked_cases,
)
from ..tables.table import Cell, Outcome, Table
from .document import Block, Heading, Paragraph, needed, number, picture

# Cases beyond the worst few get their figures in tables alone.
MOST_DRAWN = 8

Blocks = Iterator[Block | None]

_POLYGON = (
    "Each ray of the polygon is the force across one joint, and each side of the load line is the "
    "load on the voussoir between two joints. The outer rays are the reactions."
)


def drawn_cases(assessment: Assessment) -> list[int]:
    return sorted(ranked_cases(assessment)[:MOST_DRAWN])


def _hinge_text(hinges: Sequence[Hinge]) -> str:
    return describe_hinges(hinges, joints=True, divider="\n")


def _reaction_text(state: State | None) -> str:
    if state is None or not has_forces(state.answer):
        return "–"
    if len(state.reactions) > 2:
        return f"at {len(state.reactions)} joints on the ground; see the joint forces"
    pairs = ((bounded_thrust(r.horizontal, state.answer), r.vertical) for r in state.reactions)
    forces = (f"H {number(horizontal, 1)}, V {number(vertical, 1)} kN" for horizontal, vertical in pairs)
    ends = (f"{side} {force}" for side, force in zip(("left", "right"), forces, strict=False))
    return "; ".join(end.replace(" ", "\N{NO-BREAK SPACE}") for end in ends)


def _stated(rows: Sequence[tuple[str, ...]]) -> list[tuple[str, ...]]:
    return [row for row in rows if any(cell not in ("", "–") for cell in row[1:])]


def _crushing(assessment: Assessment, view: View | None) -> Blocks:
    domains = None if view is None else domains_figure(assessment, view)
    if view is None or domains is None:
        return
    if view.state is not governing_view(assessment).state:  # that one is on the first page
        caption = "The zone of thrust: the depth of masonry that the thrust needs at its design strength."
        yield picture(elevation_figure(assessment, view), caption)
    yield picture(
        domains, "Each joint on the domain |e| ≤ (t/2)(1 − N/Nu), where Nu crushes the whole joint."
    )


def dead_load(assessment: Assessment) -> Blocks:
    dead = assessment.dead
    rows = [
        ("Stands", "yes" if assessment.stands else "no"),
        ("Weight", number(dead.weight, 1, "kN")),
        ("Geometrical factor", factor_text(dead.geometric_factor, 3)),
        ("Least horizontal thrust", number(dead.thrust_min, 1, "kN")),
        ("Greatest horizontal thrust", number(dead.thrust_max, 1, "kN")),
        ("Reactions on the most central line", _reaction_text(dead.state)),
        ("Friction needed to stand", needed(dead.least_friction)),
        ("Strength needed to stand", needed(dead.least_strength, 2, "MPa")),
        ("It falls at", _hinge_text(dead.falling_state.hinges) if dead.falling_state else ""),
    ]
    yield Table("", (), _stated(rows), words=2)
    yield picture(
        thrust_range_figure(assessment),
        "Supports that spread a little bring the arch to its least thrust, and supports that close to "
        "its greatest.",
    )
    if falling := falling_view(assessment):
        yield picture(
            elevation_figure(assessment, falling, "mechanism"),
            "How the arch falls under its own weight. The movement is not to scale.",
        )
    if not assessment.loads:
        yield picture(force_polygon_figure(assessment, dead_view(assessment)), _POLYGON)
        yield from _crushing(assessment, least_thrust_view(assessment))


def _placement_text(placed: Placement | None) -> str:
    if placed is None:
        return "–"
    return placed.describe(multipliers=False) or "no length of it is adverse"


def _dead_factors(factors: Mapping[str, float] | None) -> str:
    return ", ".join(f"{kind} {factor:g}" for kind, factor in factors.items()) if factors else "–"


def _case_table(load: LoadResult) -> Table:
    applied, collapse, bracket = load.factors, load.collapse_state, load.design_thickness
    live = f"partial {applied.partial:g}, impact {applied.impact:g}"
    nominal = load.placement.nominal
    if nominal.dynamic != 1:
        live += f", dynamic {nominal.dynamic:.3g}"
    if applied.effective_width is not None:
        live += f", effective width {applied.effective_width:.3g} m (× {nominal.width:.3g} for the barrel)"
    rows = [
        ("Factor", factor_text(load.geometric_factor, 3), factor_text(load.collapse_factor, 3)),
        ("Without dilation (judged)", "", factor_text(load.non_associative_factor, 3)),
        ("Collapse load", "", describe_collapse_load(load.collapse_placement, load.collapse_load)),
        (
            "Load, before its factors",
            _placement_text(load.placement),
            _placement_text(load.collapse_placement),
        ),
        ("Factors on live load", live, live if collapse else "–"),
        ("Factors on dead load", _dead_factors(applied.dead), _dead_factors(applied.collapse_dead)),
        ("At the limit", _hinge_text(load.state.hinges), _hinge_text(collapse.hinges) if collapse else "–"),
        ("Reactions", _reaction_text(load.state), _reaction_text(collapse)),
        ("Friction needed to pass", "", needed(load.least_friction)),
        ("Strength needed to pass", "", needed(load.least_strength, 2, "MPa")),
    ]
    if bracket is not None:
        rows += [
            (
                "Design thickness t₁ (safe)",
                "",
                f"{number(bracket.t1)} t gives {factor_text(bracket.factor1, 3)}",
            ),
            (
                "Design thickness t₂ (unsafe)",
                "",
                f"{number(bracket.t2)} t gives {factor_text(bracket.factor2, 3)}",
            ),
        ]
    return Table("", ("", "Geometrical factor", "Collapse"), _stated(rows), words=3)


def _summary(assessment: Assessment) -> Table:
    rows: list[Sequence[Cell]] = [
        (
            f"{index}. {load.name}",
            factor_text(load.geometric_factor, 3),
            number(load.position),
            factor_text(lower_collapse_factor(load), 3),
            number(load.collapse_position),
            Outcome(load.passes),
        )
        for index, load in enumerate(assessment.loads, 1)
    ]
    note = (
        "x is that of the first axle. Where sliding governs, the collapse factor is the non-associative one."
    )
    if len(rows) > MOST_DRAWN:
        note += f" The worst {MOST_DRAWN} cases are drawn below."
    return Table(
        "", ("Case", "Geometrical factor", "at x, m", "Collapse factor", "at x, m", ""), rows, note=note
    )


def load_cases(assessment: Assessment) -> Blocks:
    if len(assessment.loads) > 1:
        yield _summary(assessment)
        if sum(load.position is not None for load in assessment.loads) > 1:
            yield picture(factors_figure(assessment), "The factors against the position of each vehicle.")
    structure = structure_behind(assessment)
    lanes = cross_section_figure(structure, cross_section(structure))
    yield picture(lanes, "The width of barrel that carries an axle, at the least cover.")
    drawn, first = drawn_cases(assessment), governing_view(assessment)
    for index, load in enumerate(assessment.loads):
        yield Heading(f"Case {index + 1}: {load.name}")
        yield _case_table(load)
        if index not in drawn:
            continue
        geometric, collapse = geometric_view(assessment, index), collapse_view(assessment, index)
        if geometric.state is not first.state:
            yield picture(
                overview_figure(assessment, geometric), "The case at its worst for the geometrical factor."
            )
        yield picture(force_polygon_figure(assessment, geometric), _POLYGON)
        if collapse is not None:
            yield picture(
                elevation_figure(assessment, collapse, "mechanism"),
                "The collapse mechanism, with its thrust line. The movement is not to scale.",
            )
            yield from _crushing(assessment, collapse)
        elif assessment.stands:
            yield Paragraph(
                f"There is no mechanism to draw: the collapse factor is {factor_text(load.collapse_factor)}."
            )


def construction(assessment: Assessment) -> Blocks:
    yield picture(stages_figure(assessment), "The critical stage, under dead load alone.")
    stages = assessment.stages
    rows = [
        (
            f"{n}. {s.name}" + " (critical)" * s.critical,
            "yes" if s.stands else "no",
            factor_text(s.geometric_factor, 3),
        )
        for n, s in enumerate(stages, 1)
    ]
    marked = frozenset(row for row, stage in enumerate(stages) if stage.critical)
    yield Table("", ("Stage", "Stands", "Geometrical factor"), rows, marked=marked)


def movement(assessment: Assessment) -> Blocks:
    moved = assessment.movement
    assert moved is not None
    rows = [
        ("Spread", number(moved.spread, 3, "m"), number(moved.collapse_spread, 3, "m")),
        ("Settlement", number(moved.settlement, 3, "m"), number(moved.collapse_settlement, 3, "m")),
        (
            "Thrust",
            "it has fallen" if moved.thrust is None else number(moved.thrust, 1, "kN"),
            number(moved.collapse_thrust, 1, "kN"),
        ),
        ("Hinges", _hinge_text(moved.hinges), _hinge_text(moved.collapse_hinges)),
    ]
    yield Table("", ("", "As stated", "At collapse"), rows, words=3)
    yield picture(movement_figure(assessment), "The ring at the last movement for which it stands.")
