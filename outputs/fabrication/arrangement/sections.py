"""Cross-sections of a bay, with the near face on the left."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import shapely

from ....design.sections.stones import NIB
from ....geometry.steps import keystone_of
from ..sheets.drawing import Dimension, Drawing, Label, box, line, point
from ..sheets.faces import Seen, seen_square
from ..sheets.lettering import width_of
from .views import Bay, stones_view


def cuts_of(bay: Bay) -> dict[str, float]:
    """The letter and x of each section: at the crown, and where the left wall is tallest."""
    fabric = bay.work.fabric
    ring = fabric.layout.spans[bay.index].ring
    crown = ring.intrados[keystone_of(ring), :, 0]
    cuts = {"A": _through_stones(bay, float(crown.mean()), float(np.ptp(crown)) / 4)}
    shapes = [shape for shape in fabric.shapes if shape.site.right == bay.index]
    if shapes:
        left, right = shapes[0].top[:, 0]
        cuts["B"] = _through_stones(bay, float(left + right) / 2, max(float(right - left), 0.0) / 4)
    elif fabric.walls is not None:
        cuts["B"] = _through_stones(bay, float(ring.centroids[ring.count // 8, 0]), float(ring.depths[0]) / 4)
    return cuts


def _through_stones(bay: Bay, x: float, reach: float) -> float:
    """The place near x that is furthest from every upright joint."""
    corners = np.concatenate([c.placed.points[c.placed.face.outline.corners, 0] for c in bay.courses])
    tried = x + reach * np.array([0, -1, 1, -2, 2, -3, 3, -4, 4]) / 4
    return float(tried[np.argmax(np.abs(tried[:, None] - corners).min(axis=1).round(6))])


def _heights(polygon: shapely.Polygon, x: float) -> Iterator[tuple[float, float]]:
    left, bottom, right, top = polygon.bounds
    if left < x < right:
        for run in shapely.get_parts(polygon.intersection(shapely.LineString([(x, bottom), (x, top)]))):
            if run.length:
                yield run.bounds[1], run.bounds[3]


def section_view(bay: Bay, letter: str, x: float, lettering: float) -> Drawing:
    work = bay.work
    width = work.design.width
    stones: list[Seen] = []
    for course in bay.courses:
        for low, high in _heights(shapely.Polygon(course.placed.points), x):
            row = work.rows[course]
            stones += [seen_square(s.mark.name, s.start, low, s.start + s.mark.length, high) for s in row]
    strokes = []
    labels = []
    for region in work.fabric.regions:
        for low, high in () if region.is_cut else _heights(region.polygon, x):
            name = region.name.split(" (")[0]
            end = region.start + region.length
            if region.role not in ("fill", "bank"):
                strokes.append(box("SUPPORTS", region.start, low, end, high))
            middle = point(region.start + region.length / 2, (low + high) / 2)
            if region.role == "fill":  # the walls may close in below
                middle[1] = max(middle[1], high - 1.5 * lettering)
            if high - low > 1.6 * lettering and region.length > width_of(name, 1.3 * lettering):
                labels.append(Label(name, middle, lettering))
    view = stones_view(f"Section {letter}–{letter}{bay.suffix}", stones, lettering)
    levels = np.concatenate([stroke.points[:, 1] for stroke in (*view.strokes, *strokes)])
    # The lowest stone stands half a joint above the base, from which the heights are measured.
    floor = float(min([levels.min(), *(low for part in work.fabric.masonry for low, _ in _heights(part, x))]))
    top = float(levels.max())
    strokes.append(line("CENTRES", width / 2, top + lettering, width / 2, top + 2.5 * lettering))
    dimensions = [Dimension(point(0, floor), point(width, floor), -4 * lettering)]
    dimensions += _wall_dimensions(bay, x, top, lettering)
    breaks = sorted({floor, top, *_breaks(bay, x)})
    chain = [(low, high) for low, high in pairwise(breaks) if high - low > 1e-3 * lettering]
    for number, (low, high) in enumerate(chain):
        # Short ones are staggered, so that their figures clear each other.
        offset = 4 + 3 * (high - low < 6 * lettering and number % 2)
        dimensions.append(Dimension(point(width, low), point(width, high), -offset * lettering))
    return view.with_others([Drawing("", (), strokes, labels, dimensions, lettering)])


def _breaks(bay: Bay, x: float) -> Iterator[float]:
    """The levels of the top of the masonry and of the road."""
    fabric = bay.work.fabric
    tops = [high for part in fabric.masonry for _, high in _heights(part, x)]
    if tops:
        yield max(tops)
    if fabric.spandrel is not None:
        yield float(fabric.spandrel.road.level(x))


def _wall_dimensions(bay: Bay, x: float, top: float, lettering: float) -> Iterator[Dimension]:
    """Above the section: the parapet on the right, and the wall at its top and at its foot on the left."""
    fabric = bay.work.fabric
    if fabric.walls is None or fabric.spandrel is None or fabric.design.walls is None:
        return
    width = fabric.design.width
    if (parapet := fabric.design.walls.parapet) is not None:
        yield Dimension(point(width - parapet.thickness, top), point(width, top), 2 * lettering)
    road = float(fabric.spandrel.road.level(x))
    depth = np.array(road - np.interp(x, *fabric.footing.T) - NIB * fabric.walls.section.course)
    thicknesses = sorted({fabric.walls.thickness, float(fabric.walls.section.thickness_at(depth))})
    for row, thickness in enumerate(thicknesses):
        yield Dimension(point(0, road), point(thickness, road), top - road + (2 + 3 * row) * lettering)
