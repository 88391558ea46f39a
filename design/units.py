"""Quantities of a design file: a plain number in the base unit, or text such as "650 mm"."""

import math
import re
from functools import cache, partial
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

GRAVITY = 9.80665

_QUANTITY = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*?)\s*", re.DOTALL)
_WORD = r"[A-Za-zµ°%_]+(?:\^-?\d)?"
_UNIT = re.compile(rf"(?:1?/)?{_WORD}(?:\s*[*/ ]\s*{_WORD}){{0,3}}")
_SPELLINGS = str.maketrans({"²": "^2", "³": "^3", "·": "*", "−": "-", "\u00a0": " ", "\u202f": " "})


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry(on_redefinition="ignore")
    registry.define("pcf = force_pound / foot ** 3")
    registry.define("psf = force_pound / foot ** 2")
    return registry


@cache
def unit_factor(unit: str, base: str) -> float:
    """How many of `base` make one `unit`. A mass or density that stands for a weight is multiplied by g."""
    text = re.sub(r"(?<=[A-Za-z])(\d)", r"^\1", unit.translate(_SPELLINGS).replace("**", "^"))
    wanted = f"a unit that converts to {base}" if base else 'a plain number, or a share such as "5 %"'
    if text == "g" and base == "standard_gravity":
        return 1.0
    if re.search(r"\b(tons?|tonf|ton_force|force_ton)\b", text, re.IGNORECASE):
        raise ValueError('a ton may be long, short or metric; write "t", "long_ton" or "short_ton"')
    if re.search(r"\b(mt|dt|ct)f?\b", text, re.IGNORECASE):  # Pint would read "mt" as a thousandth of a tonne
        raise ValueError(f'"{unit}" is ambiguous; write "t" for a tonne')
    if not _UNIT.fullmatch(text) or len(text) > 60:
        raise ValueError(
            f'cannot read "{unit[:40]}" as a unit; write one number with a decimal point, then {wanted}'
        )
    registry = _registry()
    try:
        given = registry.Quantity(1.0, registry.parse_units("1" + text if text[0] == "/" else text))
    except Exception:  # Pint's parser raises errors of many unrelated kinds
        raise ValueError(f'"{unit}" is not a known unit; use {wanted}') from None
    target = registry.Quantity(1.0, base)
    # Root units tell an angle from a share, which have the same dimensions.
    for candidate in (given, given * registry.Quantity(GRAVITY, "m/s^2")):
        if candidate.to_root_units().units == target.to_root_units().units:
            return float(candidate.to(target.units).magnitude)
        if "[mass]" not in given.dimensionality:
            break
    raise ValueError(f'"{unit}" is the wrong kind of unit; use {wanted}')


def convert(value: object, base: str) -> float:
    """A number, or text with a unit, as a finite number of `base`."""
    example = f"a number{f' in {base}' if base else ''}, or text with its own unit"
    if isinstance(value, str):
        match = _QUANTITY.fullmatch(value.replace("−", "-"))
        if match is None:
            raise ValueError(f'cannot read "{value[:40]}"; give {example}')
        number = float(match[1]) * (unit_factor(match[2], base) if match[2] else 1.0)
    elif isinstance(value, bool) or not hasattr(value, "__float__"):
        raise ValueError(f"must be {example}")
    else:
        try:
            number = float(value)
        except OverflowError:
            number = math.inf
    if not math.isfinite(number):
        raise ValueError("must be a finite number")
    return number


def in_unit(base: str) -> BeforeValidator:
    """The annotation that makes a float field a quantity in `base`."""
    return BeforeValidator(partial(convert, base=base))


def _whole(value: object) -> int:
    number = convert(value, "") if not isinstance(value, str | bool) else math.nan
    if not number.is_integer():
        raise ValueError("must be a whole number")
    return int(number)


def _unit_weight(value: object) -> float:
    number = convert(value, "kN/m^3")
    if number > 250:
        raise ValueError(f'{number:g} kN/m³ is heavier than any material; write a density as "2200 kg/m3"')
    return number


def metres_up_to(most: float) -> AfterValidator:
    """For a dimension that nothing else bounds, and that would flatter the bridge in millimetres."""

    def check(value: float) -> float:
        if value > most:
            raise ValueError(f'{value:g} m is more than {most:g} m; write millimetres as "{value:g} mm"')
        return value

    return AfterValidator(check)


def _in_degrees(value: float) -> float:
    if 0 < value < 2:
        raise ValueError(f"{value:g}° is less than any soil has; give the angle in degrees, not its tangent")
    return value


Number = Annotated[float, in_unit("")]
Whole = Annotated[int, BeforeValidator(_whole)]
Coordinate = Annotated[float, Field(ge=-1e5, le=1e5), in_unit("m")]
Length = Annotated[float, Field(ge=1e-5, le=1e4), in_unit("m")]
Distance = Annotated[float, Field(ge=0, le=1e4), in_unit("m")]
METRES = metres_up_to(250)
Force = Annotated[float, Field(gt=0, le=1e9), in_unit("kN")]
Pressure = Annotated[float, Field(gt=0, le=1e7), in_unit("kN/m^2")]
Stress = Annotated[float, Field(ge=0, le=1e6), in_unit("MPa")]
UnitWeight = Annotated[float, Field(gt=0), BeforeValidator(_unit_weight)]
Angle = Annotated[float, in_unit("degree")]
FrictionAngle = Annotated[Angle, Field(ge=0, le=60), AfterValidator(_in_degrees)]
Acceleration = Annotated[float, in_unit("standard_gravity")]
Share = Annotated[float, Field(ge=0, le=1), in_unit("")]
Friction = Annotated[float, Field(gt=0, le=10), in_unit("")]
Flag = Annotated[bool, Field(strict=True)]
Text = Annotated[str, Field(strict=True, max_length=500)]
