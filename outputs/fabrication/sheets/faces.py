"""Stones as they are seen on a drawing: each an outline with its mark inside."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from ....geometry.arrays import Array, left_normals, norm, polygon_properties
from ....geometry.edges import Line
from ....geometry.stone import Face
from ..stones.courses import RING_ROLES, Course, natural_bed
from ..stones.marks import Stonework
from .drawing import Label, Stroke, box, closed, moved, point, upright
from .lettering import width_of

_LEVEL = np.array([1.0, 0.0])
_MOST_SHRINKS = 12


@dataclass(frozen=True, eq=False)
class Seen:
    """A stone's `mark` goes at `centre`. It has `room` along the direction `along`, and across it."""

    outline: Stroke
    mark: str
    centre: Array
    along: Array
    room: tuple[float, float]

    def heights(self) -> tuple[float, float]:
        """The tallest lettering that fits along, and across."""
        length = width_of(self.mark, 1.0) + 0.5
        first, second = self.room
        return min(first / length, second / 1.4), min(second / length, first / 1.4)

    @property
    def tallest(self) -> float:
        return max(self.heights())

    def label(self, height: float) -> Label:
        """At this height, or as near to it as fits."""
        along, across = (min(height, most) for most in self.heights())
        direction = self.along if along >= across else left_normals(self.along)
        return Label(self.mark, self.centre, max(along, across), upright(direction), layer="MARKS")


def seen_square(mark: str, left: float, bottom: float, right: float, top: float) -> Seen:
    centre = point((left + right) / 2, (bottom + top) / 2)
    return Seen(box("STONES", left, bottom, right, top), mark, centre, _LEVEL, (right - left, top - bottom))


def on_near_face(work: Stonework, course: Course) -> Seen:
    """The stone of a course that shows on the face at Y = 0."""
    placed = course.placed
    face = placed.face
    mark = work.rows[course][0].mark
    edges = []
    if course.role in RING_ROLES or not all(isinstance(edge, Line) for edge in mark.face.edges):
        edges = [moved(edge, placed.origin, placed.axes) for edge in mark.face.edges]
    along = _LEVEL
    centre = polygon_properties(face.outline.points)[1]
    room = (float(face.size[0]), float(face.size[1]))
    if course.role in RING_ROLES:
        along = natural_bed(course.role, face)[0]
        depth = float(norm(np.stack([face.lower[1] - face.lower[0], face.upper[1] - face.upper[0]])).mean())
        room = (depth, face.area / max(depth, float(face.size[0])))
        if len(soffit_of(face)) > 1:  # the centroid of a pointed keystone can lie under it
            spoke = shapely.maximum_inscribed_circle(shapely.Polygon(face.outline.points), depth / 50)
            centre = shapely.get_coordinates(spoke)[0]
    elif face.area < 0.99 * face.size.prod():
        centre, room = _widest_part(shapely.Polygon(face.outline.points))
    outline = Stroke("STONES", closed(placed.points), edges)
    seen = Seen(outline, mark.name, placed.origin + centre @ placed.axes, along @ placed.axes, room)
    return _within_outline(seen) if course.role in RING_ROLES else seen


def _within_outline(seen: Seen) -> Seen:
    """With less room, if its mark could cross its outline, as at the mitre of a pointed arch."""
    face = shapely.Polygon(seen.outline.points)
    for _ in range(_MOST_SHRINKS):
        ways = zip(seen.heights(), (seen.along, left_normals(seen.along)), strict=True)
        rooms = [Label(seen.mark, seen.centre, height, upright(way)).room for height, way in ways]
        if face.contains(rooms).all():
            break
        seen = replace(seen, room=(0.85 * seen.room[0], 0.85 * seen.room[1]))
    return seen


def soffit_of(face: Face) -> list[int]:
    """Which sides of a voussoir's face are its intrados, from the upper bed round to the lower."""
    starts = np.array([side[0] for side in face.sides])
    first, last = (int(np.argmin(norm(starts - bed[0]))) for bed in (face.upper, face.lower))
    return [(first + step) % len(starts) for step in range((last - first) % len(starts))]


def _widest_part(face: shapely.Polygon) -> tuple[Array, tuple[float, float]]:
    """The middle and size of a level strip through the largest circle in a face."""
    left, bottom, right, top = face.bounds
    spoke = shapely.maximum_inscribed_circle(face, (top - bottom) / 50)
    x, y = shapely.get_coordinates(spoke)[0]
    half = 0.5 * spoke.length
    for level in (y - half, y + half):
        runs = shapely.get_parts(face.intersection(shapely.LineString([(left, level), (right, level)])))
        left, _, right, _ = min(runs, key=lambda run: run.distance(shapely.Point(x, level))).bounds
    return point((left + right) / 2, y), (right - left, 2.8 * half)
