"""An assessment in the terminal."""

from collections.abc import Sequence

from ...analysis.assessment.rated_level import RatedLevel
from ...analysis.assessment.results import Assessment, LoadResult
from ...analysis.assessment.wording import describe_collapse_load, describe_hinges, factor_text
from ...analysis.checks.movement import MovementResult
from ...analysis.checks.requirement import Requirement
from ...analysis.loads.traffic import Placement
from ...analysis.model.joint_forces import State, bounded_thrust
from ...design.sections.loads import geometric_is_advice
from ..common import number, print_table, say


def print_verdict(result: Assessment) -> None:
    verdict = "PASSES" if result.passes else "FAILS" if result.stands else "DOES NOT STAND"
    say(f"{result.name}: {verdict}", "bold green" if result.passes else "bold red")
    factors = f"Geometrical factor {number(result.geometric_factor)}"
    if geometric_is_advice(result.design):
        factors += " (advice)"
    if result.collapse_factor is not None:
        factors += f", collapse factor {number(result.collapse_factor)}"
    if result.non_associative_factor is not None:
        factors += f" ({number(result.non_associative_factor)} non-associative)"
    say(f"{factors}, masonry {number(result.masonry_volume)} m³")


def print_assessment(result: Assessment, *, joints: bool = False, brief: bool = False) -> None:
    """`brief` keeps the verdict, the checks and the notes."""
    print_verdict(result)
    rows = [
        (c.name, _checked(c), number(c.required, 2), "pass" if c.passes else "FAIL") for c in result.checks
    ]
    print_table("", ["Check", "Value", "Required", ""], rows)
    if not brief:
        _print_dead(result, joints)
        for load in result.loads:
            _print_load(load, joints)
        if result.target is not None:
            print_level(result.target)
        if result.stages:
            stages = [
                (s.name, "yes" if s.stands else "NO", number(s.geometric_factor), "critical" * s.critical)
                for s in result.stages
            ]
            print_table("Construction", ["Stage", "Stands", "Geometrical factor", ""], stages)
        if result.movement is not None:
            _print_movement(result.movement)
        if result.findings:
            findings = [(found.name, number(found.value), found.unit) for found in result.findings]
            print_table("Strengthening", ["", "Value", ""], findings)
    print_notes(result.warnings, result.assumptions, result.not_checked)


def print_notes(
    warnings: Sequence[str], assumptions: Sequence[str], not_checked: Sequence[str], assumed: str = "Assumed"
) -> None:
    for title, style, notes in (
        ("Warnings", "bold yellow", warnings),
        (assumed, "bold", assumptions),
        ("Not checked", "bold", not_checked),
    ):
        if notes:
            say(title, style)
        for note in notes:
            say(f"  - {note}")


def _checked(check: Requirement) -> str:
    """With enough digits that a narrow failure does not read as its limit."""
    narrow = not check.passes and number(check.value) == number(check.required)
    return number(check.value, 9 if narrow else 3)


def _needs(friction: float | None, strength: float | None) -> str:
    needs = [f"friction {number(friction)}"] * (friction is not None) + [
        f"strength {number(strength, 2)} MPa"
    ] * (strength is not None)
    return " and ".join(needs)


def _proof(state: State) -> str:
    return f"thrust line {number(state.proof.lower_bound, 6)}, mechanism {number(state.proof.upper_bound, 6)}"


def _print_reactions(state: State, indent: int = 2) -> None:
    if len(state.reactions) <= 4:
        pairs = ((bounded_thrust(r.horizontal, state.answer), r.vertical) for r in state.reactions)
        forces = (f"({number(horizontal, 1)}, {number(vertical, 1)})" for horizontal, vertical in pairs)
        say(" " * indent + f"Reactions (H, V): {', '.join(forces)} kN")


def _print_dead(result: Assessment, joints: bool) -> None:
    dead = result.dead
    say("Dead load", "bold")
    say(
        f"  Weight {number(dead.weight, 2)} kN; thrust from {number(dead.thrust_min, 2)} to "
        f"{number(dead.thrust_max, 2)} kN"
    )
    say(f"  Geometrical factor {number(dead.geometric_factor)}, proved by {_proof(dead.state)}")
    _print_reactions(dead.state)
    if dead.falling_state is not None:
        say(f"  It falls at {describe_hinges(dead.falling_state.hinges)}")
    if needs := _needs(dead.least_friction, dead.least_strength):
        say(f"  To stand it needs {needs}")
    if dead.friction_at_least_thrust is not None:
        say(f"  At its least thrust it uses friction {number(dead.friction_at_least_thrust)}")
    if joints:
        _print_joints(dead.state)
    say()


def _print_factor(title: str, value: float | None, placed: Placement | None, state: State | None) -> None:
    """Each factor has a worst place and hinges of its own, which may mirror the other's."""
    if placed is None or state is None:
        say(f"  {title} {number(value)}")
        return
    say(f"  {title} {number(value)}, proved by {_proof(state)}")
    say(f"    Load: {placed.describe() or 'no length of it is adverse'}")
    say(f"    Hinges: {describe_hinges(state.hinges)}")


def _print_load(load: LoadResult, joints: bool) -> None:
    say(load.name, "bold")
    _print_factor("Geometrical factor", load.geometric_factor, load.placement, load.state)
    _print_reactions(load.state, indent=4)
    _print_factor("Collapse factor", load.collapse_factor, load.collapse_placement, load.collapse_state)
    if words := describe_collapse_load(load.collapse_placement, load.collapse_load):
        say(f"    Collapse load: {words}")
    if bracket := load.design_thickness:
        say(
            f"  Design thickness: t1/t {number(bracket.t1, 4)} gives {number(bracket.factor1)} (safe); "
            f"t2/t {number(bracket.t2, 4)} gives {number(bracket.factor2)} (unsafe)"
        )
    if needs := _needs(load.least_friction, load.least_strength):
        say(f"  To reach the required collapse factor it needs {needs}")
    if joints:
        _print_joints(load.state)
    say()


def print_level(level: RatedLevel) -> None:
    say(f"What governs {level.name}", "bold")
    say(f"  {level.governs[:1].upper()}{level.governs[1:]}")
    if level.placement is not None:
        if multipliers := level.placement.nominal.multiplier_words():
            say(f"  Multipliers: {multipliers}")
        say(f"  Hinges: {describe_hinges(level.hinges)}")
        sliding = level.non_associative_factor
        aside = "" if sliding is None else f" ({factor_text(sliding, 3)} non-associative)"
        say(f"  Collapse factor {factor_text(level.collapse_factor, 3)}{aside}")
    say()


def _print_joints(state: State) -> None:
    headings = ["Part", "Joint", "x (m)", "y (m)", "N (kN)", "S (kN)", "e (m)", "Stress (MPa)"]
    rows = [
        (
            j.part,
            str(j.joint),
            *map(number, (j.x, j.y)),
            number(j.normal, 1),
            number(j.shear, 1),
            number(j.eccentricity),
            number(j.stress),
        )
        for j in state.joints
    ]
    print_table("", headings, rows)


def _print_movement(moved: MovementResult) -> None:
    say("Support movement", "bold")
    if moved.thrust is None:
        say(f"  It cannot move this far: {moved.cause}")
    else:
        say(f"  Thrust {number(moved.thrust, 2)} kN, with hinges at {describe_hinges(moved.hinges)}")
    if moved.collapse_spread is not None:
        say(
            f"  It falls at a spread of {number(moved.collapse_spread)} m and a settlement of "
            f"{number(moved.collapse_settlement)} m, the thrust then {number(moved.collapse_thrust, 2)} kN: "
            f"{moved.cause}"
        )
    say()
