"""Measures in the fill: a raised road, a slab, backing and new fill."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from ...design.measures.base import BaseMeasure
from ...design.measures.fill import NewBacking, NewFill, RaisedRoad, Slab
from ...design.sections.fill import Backing
from ...geometry.arrays import Array, Indices, Mask, seen_from_above
from ...geometry.body import BodyKind
from ...geometry.ring import face_line
from ...geometry.road import Road
from ..walls.weight import walls_on
from .works import Trench, Works, bodies_between, runs

Level = Callable[[Array], Array]


def _bottomless(x: Array) -> Array:
    return np.full_like(x, -np.inf)


def columns(works: Works) -> tuple[Array, Array, Array, Indices]:
    """Narrow columns over all the masonry: the x and y of each foot, its area in plan, and its block."""
    parts = []
    for surface in works.assembly.surfaces:
        middles = (surface.faces[:, 1:] + surface.faces[:, :-1]) / 2
        plan = np.maximum(np.diff(surface.faces[..., 0]), 0.0) * works.assembly.width
        blocks = np.repeat(surface.blocks, plan.shape[1])
        parts.append((middles[..., 0].ravel(), middles[..., 1].ravel(), plan.ravel(), blocks))
    x, y, plan, blocks = (np.concatenate(column) for column in zip(*parts, strict=True))
    return x, y, plan, blocks


def volume_between(works: Works, low: Level, high: Level) -> float:
    """Of the space between two levels that is neither masonry nor a void."""
    x, y, plan, _ = columns(works)
    bottom = np.maximum(low(x), y)
    top = np.maximum(high(x), bottom)
    heights = _height_between_walls(works, x, bottom, top)
    for void in works.fill.voids:
        half = np.sqrt(np.maximum(void.diameter**2 / 4 - (x - void.x) ** 2, 0.0))
        floor, roof = np.clip([void.y - half, void.y + half], bottom, top)
        heights -= _height_between_walls(works, x, floor, roof)
    return float(heights @ plan)


def _height_between_walls(works: Works, x: Array, bottom: Array, top: Array) -> Array:
    """The mean over the barrel's width of the height that any spandrel walls leave free."""
    if works.design.walls is None or works.road is None:
        return top - bottom
    section = walls_on(works.assembly, works.design, works.road, works.layout.rings).section
    level = works.road.level(x)
    return top - bottom - section.between(level - top, level - bottom)[0] / section.half_width


def _back(works: Works) -> Array:
    """The top of all the masonry, as one line that never turns back."""
    lines = sorted((face_line(s.faces) for s in works.assembly.surfaces), key=lambda line: line[:, 0].min())
    line = np.concatenate([seen_from_above(line) for line in lines])
    line[:, 0] = np.maximum.accumulate(line[:, 0])
    return line


def _record(
    works: Works, measure: BaseMeasure, name: str, low: Level, high: Level, kind: BodyKind = BodyKind.INFILL
) -> float:
    x, y = _back(works).T
    bottom = np.maximum(low(x), y)
    lower, upper = (np.stack([x, level], axis=-1) for level in (bottom, np.maximum(high(x), bottom)))
    volume = volume_between(works, low, high)
    works.record(measure, volume, bodies_between(name, kind, lower, upper))
    return volume


def _top_of_backing(works: Works) -> Level:
    backing = works.fill.backing
    return _bottomless if backing is None else lambda x: np.minimum(backing.height, works.top_of_fill(x))


def raise_road(works: Works, measure: RaisedRoad) -> None:
    assert works.road is not None
    works.road = Road(works.road.points + np.array([0.0, measure.height]))
    works.note(
        f"The road is raised by {measure.height:g} m with fill. Its approaches and parapets are not priced."
    )


def record_raised_road(works: Works, measure: RaisedRoad) -> None:
    def old_top(x: Array) -> Array:
        return np.maximum(works.formation(x, works.layout.road), _top_of_backing(works)(x))

    _record(works, measure, "Raised road", old_top, works.top_of_fill)


def make_room_for_slab(works: Works, measure: Slab) -> None:
    works.slab = measure.thickness
    x, y = np.concatenate([face_line(span.ring.extrados) for span in works.layout.spans]).T
    excess = float((y - works.top_of_fill(x)).max())
    for void in works.fill.voids:
        excess = max(excess, void.y + void.diameter / 2 - float(works.top_of_fill(np.array(void.x))))
    if excess > 1e-9:
        problem = f"is {excess:.3g} m too much to fit under the road; reduce it, or add a raised-road measure"
        raise works.fault(measure, "thickness", problem)


def build_slab(works: Works, measure: Slab) -> None:
    """The core fills up to the road, so the fill that the slab displaces is taken away again."""
    assembly, fill = works.assembly, works.fill
    if fill.backing is not None and fill.backing.height > works.top_of_fill(_back(works)[:, 0]).min():
        raise works.fault(measure, "thickness", "reaches down into the backing; reduce one of them")
    x, _, plan, blocks = columns(works)

    def cast(x: Array) -> Array:
        level = np.inf if assembly.placed is None else assembly.placed(x)
        return np.asarray(np.clip(level - works.top_of_fill(x), 0, works.slab))

    if (lighter := fill.unit_weight - measure.unit_weight) > 0:
        assembly.relief = lambda x: lighter * cast(x)
    depth = cast(x)
    centroids = np.stack([x, works.top_of_fill(x) + depth / 2], axis=-1)
    assembly.add_weight("masonry", blocks, measure.unit_weight * depth * plan, centroids)
    assembly.add_weight("fill", blocks, -fill.unit_weight * depth * plan, centroids)
    _record(works, measure, "Slab", works.top_of_fill, works.formation, BodyKind.SLAB)
    spread = measure.spread or 2 * measure.thickness * math.tan(math.radians(measure.dispersal))
    assembly.extra_spread += spread - 2 * measure.thickness * math.tan(math.radians(fill.dispersal))
    how = "by bending" if measure.spread else f"at {measure.dispersal:g}°"
    works.note(
        f"The slab spreads each load over {spread:.3g} m of the span {how}, and not across the width. It "
        f"rests on the fill, carries nothing to the supports, and must run {spread / 2:.3g} m past each end."
    )
    if measure.spread:
        works.note(
            "The collapse factor takes the slab to hold. Its load factor in bending is a separate limit."
        )


def add_backing(works: Works, measure: NewBacking) -> None:
    backing = Backing(
        height=measure.height,
        unit_weight=measure.unit_weight,
        resistance=measure.resistance,
        bears=measure.bears,
    )
    works.change_fill(backing=backing)
    _record(works, measure, "Backing", _bottomless, _top_of_backing(works))
    x, y = _back(works).T
    for start, stop in runs(y < measure.height):
        works.trenches.append(Trench(measure, float(x[start]), float(x[stop - 1])))
    works.note("The thrust line may not enter the backing. If it is bonded, describe it as a haunch saddle.")


def replace_fill(works: Works, measure: NewFill) -> None:
    stated = measure.given("unit_weight", "dispersal", "friction_angle")
    kept = [key for key in ("dispersal", "friction_angle") if key not in stated and getattr(works.fill, key)]
    old = works.fill
    works.change_fill(**{key: getattr(measure, key) for key in stated})
    most = old.passive_coefficient * old.unit_weight / (works.fill.passive_coefficient * measure.unit_weight)
    if most < old.passive:
        works.change_fill(passive=most)
        works.note("The new fill resists with no more than the full K_p of the old soil behind it.")
    _record(works, measure, "New fill", _top_of_backing(works), works.top_of_old_fill)
    x = _back(works)[:, 0]
    works.trenches.append(Trench(measure, float(x[0]), float(x[-1])))
    works.note(f"Fill of {measure.unit_weight:g} kN/m³ replaces all that lies over the masonry.")
    works.note(*(f"The new fill has no {key} of its own, and is given that of the old." for key in kept))


def in_trenches(trenches: list[Trench], x: Array) -> Mask:
    dug = np.zeros(np.shape(x), bool)
    for trench in trenches:
        dug |= (x >= trench.start - 1e-9) & (x <= trench.end + 1e-9)
    return dug


def excavation(works: Works, measures: Sequence[BaseMeasure]) -> float:
    """The m³ dug from under the old road for some of the measures, with upright sides, each counted once."""
    old, mine = works.layout.road, {id(measure) for measure in measures}
    if old is None:
        return 0.0
    trenches = [trench for trench in works.trenches if id(trench.measure) in mine]
    skimmed = any(isinstance(measure, Slab) for measure in measures)

    def floor(x: Array) -> Array:
        return np.where(in_trenches(trenches, x), -np.inf, works.top_of_fill(x) if skimmed else old.level(x))

    saddles = [laid.ring.areas.sum() for laid in works.layers if laid.above and id(laid.measure) in mine]
    return volume_between(works, floor, old.level) + float(sum(saddles)) * works.assembly.width
