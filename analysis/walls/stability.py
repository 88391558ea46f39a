"""A spandrel wall as a gravity wall on the edge of the ring: its factors, and the thickness that it needs."""

import bisect
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

import numpy as np

from ...design import Design
from ...design.measures.fill import Slab
from ...design.sections.arch import Masonry
from ...design.sections.fill import Fill
from ...design.sections.loads import Factors
from ...design.sections.stones import course_height
from ...design.sections.walls import Walls
from ...geometry.arrays import Array, seen_from_above
from ...geometry.ring import Ring
from ...geometry.road import Road
from ..basics.serialise import INTERNAL
from .section import WallSection, pressure_coefficient, surcharge, wall_unit_weight


@dataclass(frozen=True)
class WallResult:
    """The spandrel walls at their tallest. Lengths are in m, and `surcharge` is in kN/m².

    `thickness` is at the top, and `required_thickness` the least that passes. Each factor is the least over
    the bed joints: unbounded where the two walls meet, and for sliding undefined if no friction is given.
    """

    sized: bool
    passes: bool
    thickness: float
    foot_thickness: float
    required_thickness: float
    height: float
    pressure_coefficient: float
    surcharge: float
    overturning_factor: float
    sliding_factor: float | None
    section: WallSection = field(metadata=INTERNAL, repr=False)
    dynamic: float = field(metadata=INTERNAL, repr=False)


def check_walls(design: Design, road: Road, surface: Array, rings: Sequence[Ring]) -> WallResult:
    """Check, and size if need be, the walls that retain the fill from the points `surface` up to the road.

    `rings` are those that were built first, before any measure.
    """
    assert design.walls is not None and design.fill is not None
    dynamic = 1.0
    if design.track is not None:
        shortest = min(ring.clear_span for ring in rings)
        dynamic = design.track.dynamic_factor(shortest, float(_depths(road, surface).min()))
    footing = surface
    if design.measures:  # a saddle is cast between the walls, which still stand on the old ring
        footing = np.concatenate([surface, *(seen_from_above(ring.extrados) for ring in rings)])
    outline = _outline(design, road, surface, footing)
    wall = _GravityWall(
        walls=design.walls,
        fill=design.fill,
        masonry=design.masonry,
        partial=design.factors,
        slabs=tuple(measure for measure in design.measures if isinstance(measure, Slab)),
        outline=outline,
        unit_weight=wall_unit_weight(design),
        coefficient=pressure_coefficient(design),
        traffic=surcharge(design, outline.height, dynamic),
    )
    return _checked(wall, dynamic)


def _depths(road: Road, points: Array) -> Array:
    return np.asarray(road.level(points[:, 0]) - points[:, 1])


def _outline(design: Design, road: Road, surface: Array, footing: Array) -> WallSection:
    """The wall at its tallest, with its thickness still to be set."""
    assert design.walls is not None and design.fill is not None
    soil = surface
    if design.fill.backing is not None:
        soil = np.maximum(surface, [-np.inf, design.fill.backing.height])
    course = course_height(design)
    return WallSection(
        top=0.0,
        offset=design.walls.batter * course,
        course=course,
        half_width=design.width / 2,
        height=max(float(_depths(road, footing).max()), 1e-6),
        retained=max(float(_depths(road, soil).max()), 0.0),
    )


@dataclass(frozen=True)
class _GravityWall:
    """One metre of wall. What steadies it takes its least partial factor, and what pushes it its greatest.

    `coefficient` is that of the earth pressure, and `traffic` is the surcharge in kN/m².
    """

    walls: Walls
    fill: Fill
    masonry: Masonry
    partial: Factors
    slabs: tuple[Slab, ...]
    outline: WallSection
    unit_weight: float
    coefficient: float
    traffic: float

    @cached_property
    def _depths(self) -> Array:
        """Of the beds that can be the worst: the foot of each step, and the top of any backing."""
        return np.union1d(self.outline.levels[1:], [self.outline.retained])

    @cached_property
    def _push(self) -> tuple[Array, Array]:
        """The horizontal force above each bed, and its moment about that bed."""
        factors = self.partial
        soil = self.fill.unit_weight * max(factors.fill)
        uniform = self.traffic
        if self.fill.surfacing is not None:
            excess = self.fill.surfacing.unit_weight * max(factors.surfacing) - soil
            uniform += max(excess, 0.0) * self.fill.surfacing.thickness
        for slab in self.slabs:
            uniform += max(slab.unit_weight * max(factors.masonry) - soil, 0.0) * slab.thickness
        depth = self._depths
        pressed = np.minimum(depth, self.outline.retained)
        triangle = self.coefficient * soil * pressed**2 / 2
        rectangle = self.coefficient * uniform * pressed
        return triangle + rectangle, triangle * (depth - 2 * pressed / 3) + rectangle * (depth - pressed / 2)

    def _weight(self, section: WallSection) -> tuple[Array, Array]:
        """The weight on each bed, with the soil on the steps, and its moment about the face."""
        factors = self.partial
        stone = self.unit_weight * min(factors.masonry)
        soil = self.fill.unit_weight * min(factors.fill)
        if self.fill.backing is not None:
            soil = min(soil, self.fill.backing.unit_weight * min(factors.masonry))
        depth = self._depths
        thickness = section.thickness_at(depth)
        rise = np.diff(depth, prepend=0.0)
        weight = soil * thickness * depth + (stone - soil) * np.cumsum(thickness * rise)
        moment = (soil * thickness**2 * depth + (stone - soil) * np.cumsum(thickness**2 * rise)) / 2
        if (parapet := self.walls.parapet) is not None:
            load = stone * parapet.height * parapet.thickness
            weight = weight + load
            moment = moment + load * parapet.thickness / 2
        return weight, moment

    def factors(self, section: WallSection) -> tuple[float, float | None]:
        """The least against overturning, and the least against sliding."""
        masonry = self.masonry
        force, overturning = self._push
        weight, restoring = self._weight(section)
        if masonry.strength is not None:  # the wall turns about the middle of the stone that crushes
            restoring = np.maximum(restoring - weight**2 / (2000 * masonry.strength), 0.0)
        pushed = (section.thickness_at(self._depths) < section.half_width) & (force > 0)
        tipping = float((restoring[pushed] / overturning[pushed]).min(initial=math.inf))
        if masonry.friction is None:
            return tipping, None
        return tipping, masonry.friction * float((weight[pushed] / force[pushed]).min(initial=math.inf))

    def passes(self, top: float) -> bool:
        overturning, sliding = self.factors(replace(self.outline, top=top))
        holds = sliding is None or sliding >= self.walls.sliding_factor
        return holds and overturning >= self.walls.overturning_factor

    def least_thickness(self) -> float:
        """In whole centimetres, or millimetres on a small bridge. At worst the two walls meet."""
        step = 0.01 if self.outline.course >= 0.1 else 0.001
        thinnest = self.walls.parapet.thickness if self.walls.parapet else self.outline.course / 2
        half = self.outline.half_width
        counts = range(math.ceil(thinnest / step - 1e-9), math.ceil(half / step))
        first = bisect.bisect_left(counts, True, key=lambda count: self.passes(count * step))
        return min(round((counts.start + first) * step, 6), half)


@lru_cache(maxsize=16)
def _checked(wall: _GravityWall, dynamic: float) -> WallResult:
    """Sizing the supports builds the same walls at every width."""
    required = wall.least_thickness()
    section = replace(wall.outline, top=wall.walls.thickness or required)
    overturning, sliding = wall.factors(section)
    return WallResult(
        sized=wall.walls.thickness is None,
        passes=wall.passes(section.top),
        thickness=section.top,
        foot_thickness=float(section.thicknesses[-1]),
        required_thickness=required,
        height=section.height,
        pressure_coefficient=wall.coefficient,
        surcharge=wall.traffic,
        overturning_factor=overturning,
        sliding_factor=sliding,
        section=section,
        dynamic=dynamic,
    )
