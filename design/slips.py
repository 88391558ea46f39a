"""Values whose size shows a slip, such as the wrong unit or a decimal comma.

Sizes are judged against the arch itself, so a load that is absurd on a bridge is sound on a model.
A slip that would flatter the bridge is refused however it is written. One that would only harm it is refused
where a unit was typed, and is otherwise warned of: a plain number may be a limiting case, such as a
weightless fill.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from . import keys
from .errors import InputError
from .units import convert, likely_meant

if TYPE_CHECKING:
    from .model import Design

# In m. A longer span is no model of wood, cork or plastic.
_LONGEST_MODEL = 3.0
# In m. Only a model as small as this is made of lead, or weighed in a centrifuge.
_LONGEST_HEAVY_MODEL = 1.0
# In kN/m³: a rib of iron or steel, and concrete or ballast of iron ore.
_HEAVIEST_RING, _HEAVIEST_OTHER = 80.0, 60.0
# In m. A thicker ring is likely to be in inches or centimetres, unless it is under a third of its span.
_THICKEST_RING = 4.0
# In m: the span that is assumed where only a survey gives any dimension, so that no model is refused.
_SHORTEST_MODEL = 0.2
# Tables whose values are not those of the bridge, and lists that may be long.
_UNJUDGED = frozenset(("vary", "points", "extrados_points", "road_points", "cost", "carbon", "step"))
# A key with no range of its own has that of its kind, if its unit is typed.
_KINDS = ("any length", "any force", "any stress", "any unit weight")


@dataclass(frozen=True)
class _Range:
    """The plausible sizes of a key, in `base`. Zero, where a key allows it, is always meant."""

    base: str
    least: float = 0.0
    most: float = math.inf
    refuse_small: bool = False
    refuse_large: bool = False
    cure: str = "check it"


@dataclass(frozen=True)
class _Slip:
    key: str
    problem: str
    is_refused: bool


def refuse_slips(design: "Design", tables: Mapping[str, Any]) -> None:
    """Raise `InputError` for the first likely slip in the `tables` from which a design was made."""
    for slip in _slips(design, tables):
        if slip.is_refused:
            raise InputError(slip.key, slip.problem)


def doubtful_values(design: "Design") -> list[str]:
    """A warning for each value that is accepted, though its size suggests a slip."""
    doubts = [f"{slip.key}: {slip.problem}" for slip in _slips(design, design.to_data())]
    doubts += _thick_rings(design)
    for name in ("masonry", "fill", "surfacing"):
        if getattr(design.factors, name) == (1.0, 2.0):
            doubts.append(
                f"factors.{name}: the weight is tried at 1 and at 2 times; if 1.2 was meant, write it"
            )
    return [doubt if doubt.endswith("?") else f"{doubt}." for doubt in doubts]


def _thick_rings(design: "Design") -> Iterator[str]:
    """These flatter the bridge, yet are accepted, since sizing may start from any thickness."""
    for index, arch in enumerate(design.arches):
        thickest = max(arch.thicknesses, default=0.0)
        if thickest > max(_THICKEST_RING, (arch.span or 0.0) / 3):
            yield (
                f"{design.arch_key(index, 'thickness')}: {thickest:g} m is far too large for this arch; "
                f'did you mean "{thickest:g} in" or "{thickest:g} cm"?'
            )


def _slips(design: "Design", tables: Mapping[str, Any]) -> Iterator[_Slip]:
    ranges = _ranges(design)
    for key, names, value in _values(tables, "", ()):
        if names[-1] in ("min", "max"):
            names = names[:-1]
        # A range is listed under the end of a key: its table and name, or its name alone.
        plausible = ranges.get(".".join(names[-2:])) or ranges.get(names[-1])
        if plausible is not None and (slip := _judged(key, value, plausible)):
            yield slip
        elif plausible is None and isinstance(value, str) and value.lstrip("+-. ")[:1].isdecimal():
            slips = filter(None, (_judged(key, value, ranges[kind]) for kind in _KINDS))
            # Text such as a name may look like a quantity.
            yield from (slip for slip in slips if isinstance(keys.lookup(design.to_data(), key), float))


def _values(node: Any, key: str, names: tuple[str, ...]) -> Iterator[tuple[str, tuple[str, ...], Any]]:
    """Each single value, with its dotted key and the names in that key."""
    if isinstance(node, Mapping):
        for name, child in node.items():
            if name not in _UNJUDGED:
                yield from _values(child, f"{key}.{name}" if key else name, (*names, name))
    elif isinstance(node, list):
        for number, child in enumerate(node, 1):
            yield from _values(child, f"{key}.{number}", names)
    else:
        yield key, names, node


def _judged(key: str, value: Any, plausible: _Range) -> _Slip | None:
    try:
        size = abs(convert(value, plausible.base))
    except ValueError:
        return None  # a word, such as "1.5 m + fill"
    if size == 0 or plausible.least <= size <= plausible.most:
        return None
    is_small = size < plausible.least
    stated = f"{size:.6g} {plausible.base.replace('^2', '²').replace('^3', '³')}".strip()
    has_unit = isinstance(value, str) and not value.strip().replace(".", "").isdecimal()
    if has_unit and value != stated:
        stated = f'"{value}" is {stated}, which'
    meant = likely_meant(value, plausible.base, plausible.least, plausible.most)
    cure = f'did you mean "{meant}"?' if meant else plausible.cure
    scale = " for this arch" if plausible.base else ""
    problem = f"{stated} is far too {'small' if is_small else 'large'}{scale}; {cure}"
    flatters = plausible.refuse_small if is_small else plausible.refuse_large
    return _Slip(key, problem, is_refused=flatters or has_unit)


def _ranges(design: "Design") -> dict[str, _Range]:
    spans = [arch.span or 10 * max(arch.thicknesses, default=_SHORTEST_MODEL / 10) for arch in design.arches]
    span = min(spans)
    thickness = min(max(arch.thicknesses, default=span / 10) for arch in design.arches)
    surveyed = any(arch.span is None for arch in design.arches)
    longest = max(*spans, 20.0 if surveyed else 0.0)
    unit_weight = design.masonry.unit_weight
    is_model = span <= _LONGEST_MODEL
    is_measured = all(arch.span or arch.thicknesses for arch in design.arches)
    return {
        **_lengths(span, longest),
        **_loads(unit_weight * thickness, span * min(design.width, span), is_model),
        **_materials(span, unit_weight, is_model),
        **_unit_weights(is_model, may_be_heavy=is_measured and span <= _LONGEST_HEAVY_MODEL),
        **_FACTORS,
    }


@lru_cache(maxsize=16)
def _lengths(span: float, longest: float) -> dict[str, _Range]:
    member = _Range("m", least=span / 1000)
    added = _Range("m", least=span / 100_000, most=longest, refuse_large=True)
    detail = _Range("m", least=span / 100_000)
    stone = _Range("m", least=span / 1000, most=max(20.0, longest), refuse_large=True)
    support = _Range("m", least=span / 1000, most=max(60.0, 3 * longest), refuse_large=True)
    ranges = dict.fromkeys(("pier.width", "abutment.width"), support)
    ranges |= dict.fromkeys(("arch.thickness", "arch.width"), member)
    ranges |= dict.fromkeys(("effective_width", "radius", "spacing", "column_thickness"), member)
    ranges |= dict.fromkeys(("column_width", "voids.diameter", "height", "road_level", "deck_level"), member)
    ranges |= dict.fromkeys(("cracks", "sleepers.width", "parapet.thickness"), member)
    ranges |= dict.fromkeys(("thickness.crown", "thickness.haunch", "thickness.springing"), added)
    ranges |= dict.fromkeys(("intrados", "extrados", "contact", "spread", "settlement", "profile"), detail)
    ranges |= dict.fromkeys(("stones.length", "max_size", "max_thickness"), stone)
    allowance = _Range("m", least=span / 100_000, most=max(0.25, longest / 100), refuse_large=True)
    ranges |= dict.fromkeys(("saw_allowance", "stones.tolerance"), allowance)
    return ranges | {
        "any length": _Range("m", least=min(1e-4, span / 100_000), most=max(1000.0, longest)),
        "cover": _Range("m", least=span / 5000),
        "surfacing.thickness": _Range("m", least=span / 5000),
        "walls.thickness": _Range("m", least=span / 1000, most=max(10.0, longest), refuse_large=True),
        # A sheet of fibre may be a twentieth of a millimetre thick.
        "measures.thickness": _Range("m", least=1e-5, most=longest, refuse_large=True),
        "water_level": _Range("m", most=max(150.0, longest), refuse_large=True),
    }


@lru_cache(maxsize=16)
def _loads(ring_pressure: float, area: float, is_model: bool) -> dict[str, _Range]:
    """`ring_pressure` is the ring's weight on each m² of plan. A person, of 0.5 kN, is a load on any arch."""
    weight = ring_pressure * area
    lightest = min(0.5, weight / (10_000 if is_model else 100))
    force = _Range("kN", most=max(100_000.0, 100 * weight), refuse_large=True)
    pressure = _Range("kN/m^2", min(0.1, ring_pressure / 100), max(2000.0, 20 * ring_pressure), True, True)
    return {
        "any force": _Range("kN", least=lightest / 100, most=100 * force.most),
        "axles": _Range("kN", lightest, max(5000.0, 20 * weight), True, True),
        "uniform": pressure,
        "surcharge": pressure,
        "acceleration": _Range("standard_gravity", least=0.001, refuse_small=True),
        "deck_weight": _Range("kN/m^2", least=min(0.1, ring_pressure / 100)),
        "anchorage": force,
        "end_thrust": force,
    }


@lru_cache(maxsize=16)
def _materials(span: float, unit_weight: float, is_model: bool) -> dict[str, _Range]:
    # No arch stands if its own weight would crush a column a quarter as tall as its span.
    strength = _Range("MPa", least=unit_weight * span / 4000)
    bond = _Range("MPa", least=1e-5 if is_model else 1e-3, most=100.0, refuse_large=True)
    ranges = dict.fromkeys(("strength", "flexural_strength", "debonding_stress", "pippard_stress"), strength)
    ranges |= dict.fromkeys(("bond_strength", "peel_strength", "cohesion"), bond)
    return ranges | {
        "any stress": _Range("MPa", least=1e-6 if is_model else 1e-4, most=2e6),
        "resistance": _Range("kN/m^2", least=0.01 if is_model else 1.0, most=100_000.0),
        "bearing_pressure": _Range("kN/m^2", most=100_000.0),
    }


@lru_cache(maxsize=16)
def _unit_weights(is_model: bool, may_be_heavy: bool) -> dict[str, _Range]:
    """Weight steadies an arch, and one in lb/ft³ is over six times too great."""
    # Expanded polystyrene, the lightest fill, weighs 0.1 kN/m³ or more.
    lightest = 0.05
    ring, other = (250.0, 250.0) if may_be_heavy else (_HEAVIEST_RING, _HEAVIEST_OTHER)
    lightest_stone = lightest if is_model else 4.0
    stone = _Range("kN/m^3", lightest_stone, other, refuse_large=True)
    return {
        **dict.fromkeys(("walls.unit_weight", "pier.unit_weight", "abutment.unit_weight"), stone),
        "any unit weight": _Range("kN/m^3", lightest),
        "unit_weight": _Range("kN/m^3", lightest, other, refuse_large=True),
        "masonry.unit_weight": _Range("kN/m^3", lightest_stone, ring, refuse_large=True),
    }


_POINT = "numbers take a decimal point: [1,35] is the two factors 1 and 35, so write 1.35"
_WEIGHT_FACTOR = _Range("", 0.2, 2.9, refuse_small=True, refuse_large=True, cure=_POINT)
_LOAD_FACTOR = _Range("", 0.05, 10.0, refuse_small=True, refuse_large=True, cure="write a factor as in 1.35")
_FRICTION = _Range("", least=0.02, cure="write a coefficient as in 0.6")
_FACTORS = {
    **dict.fromkeys(("factors.masonry", "factors.fill", "factors.surfacing"), _WEIGHT_FACTOR),
    **dict.fromkeys(("factors.live", "loads.factor", "rating.factor"), _LOAD_FACTOR),
    **dict.fromkeys(("friction", "ring_friction", "base_friction", "joint_friction"), _FRICTION),
    "impact": _Range("", most=5.0, refuse_large=True, cure="write a factor as in 1.8"),
    "dispersal": _Range("degree", least=2.1, cure="give the angle from the vertical, not a slope"),
}
