"""The cross-section of a spandrel wall, and what presses on it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...design import Design
from ...design.sections import ways
from ...design.sections.loads import Load
from ...design.sections.stones import NIB
from ...geometry.arrays import Array

# The width, in m, over which an axle presses on the fill beside a wall.
LANE = 3.0
# The coefficient of earth pressure where the file gives no angle of friction. It is active at 19.5°.
ASSUMED_COEFFICIENT = 0.5


@dataclass(frozen=True)
class WallSection:
    """A wall that is `height` tall at its tallest, measured down from the road. Lengths are in m.

    It is `top` thick in its first course, and each `course` below is `offset` thicker, until the two walls
    meet at `half_width`. Fill presses on it down to the depth `retained`, below which lies backing.
    """

    top: float
    offset: float
    course: float
    half_width: float
    height: float
    retained: float

    @cached_property
    def levels(self) -> Array:
        """The depth of the top of each step, and last of the foot. A thin last step joins the one above."""
        steps = math.ceil(self.height / self.course - NIB) if self.offset else 1
        return np.append(self.course * np.arange(max(steps, 1)), self.height)

    @cached_property
    def thicknesses(self) -> Array:
        """Of each step, from the top down."""
        return np.minimum(self.top + self.offset * np.arange(len(self.levels) - 1), self.half_width)

    def _step_at(self, depth: Array) -> np.ndarray:
        return np.asarray(self.levels[1:-1].searchsorted(depth))

    def thickness_at(self, depth: Array) -> Array:
        return np.asarray(self.thicknesses[self._step_at(depth)])

    def between(self, upper: Array, lower: Array) -> tuple[Array, Array]:
        """The area of the section between two depths, and its first moment about the road."""
        if not self.offset:
            areas = self.thicknesses[0] * (lower - upper)
            return areas, areas * (lower + upper) / 2
        depth = np.stack([upper, lower])
        step = self._step_at(depth)
        thickness = self.thicknesses[step]
        missing_areas, missing_moments = self._missing
        areas = thickness * depth - missing_areas[step]
        moments = thickness * depth**2 / 2 - missing_moments[step]
        return areas[1] - areas[0], moments[1] - moments[0]

    @cached_property
    def _missing(self) -> tuple[Array, Array]:
        """What the steps above each one lack of its thickness: the area, and its moment about the road."""
        ledges = np.diff(self.thicknesses, prepend=0.0)
        depths = self.levels[:-1]
        return np.cumsum(ledges * depths), np.cumsum(ledges * depths**2 / 2)


def wall_unit_weight(design: Design) -> float:
    assert design.walls is not None
    return design.walls.unit_weight or design.masonry.unit_weight


def pressure_state(design: Design) -> str:
    """The state is "active", unless the walls or the fill are said to be "at-rest"."""
    assert design.walls is not None and design.fill is not None
    if design.walls.earth_pressure is not None:
        return design.walls.earth_pressure
    return "at-rest" if design.fill.earth_pressure == "at-rest" else "active"


def pressure_coefficient(design: Design) -> float:
    """Horizontal over vertical stress on a wall's back: Rankine's, or Jaky's at rest."""
    fill = design.fill
    assert fill is not None
    if fill.friction_angle is None:
        sine = (1 - ASSUMED_COEFFICIENT) / (1 + ASSUMED_COEFFICIENT)
    else:
        sine = math.sin(math.radians(fill.friction_angle))
    if pressure_state(design) == "at-rest":
        return 1 - sine
    return (1 - sine) / (1 + sine)


def surcharge(design: Design, height: float, dynamic: float) -> float:
    """The traffic as a pressure on the road, in kN/m² after its factors, for a wall `height` m tall.

    `dynamic` is the factor of any track.
    """
    assert design.walls is not None
    if design.walls.surcharge is not None:
        return design.walls.surcharge
    return surcharge_of(*design.walls.traffic, lane_width(design), height, dynamic)


def lane_width(design: Design) -> float:
    """The width, in m, over which an axle presses. It is less where vehicles stand closer side by side."""
    widths = [LANE, design.width]
    if design.carriageway is not None and (design.carriageway.lanes or design.carriageway.room_for) > 1:
        widths.append(ways.LANE)
    if design.track is not None and design.track.centres is not None:
        widths.append(design.track.centres)
    return min(widths)


def surcharge_of(loads: Iterable[Load], factor: float, lane: float, height: float, dynamic: float) -> float:
    """That of the worst of some loads times `factor`, in a `lane` so many m wide."""
    return factor * max((_pressure_of(load, lane, height, dynamic) for load in loads), default=0.0)


def _pressure_of(load: Load, lane: float, height: float, dynamic: float) -> float:
    """The worst run of axles, spread over a lane and at 2 to 1 along the wall, with the distributed load."""
    vehicle = load.traffic
    heaviest = 0.0
    for train in vehicle.trains + (vehicle.lift_off if load.lift_off else ()):
        total = np.cumsum(train.axles)
        runs = np.triu(total[None, :] - total[:, None] + np.array(train.axles)[:, None])
        lengths = np.abs(np.subtract.outer(train.offsets, train.offsets))
        heaviest = max(heaviest, float((runs / (lengths + height)).max()))
    hammering = load.impact * dynamic
    return load.factor * (vehicle.uniform + hammering * (heaviest + vehicle.line_load) / lane)
