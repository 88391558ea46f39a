"""A drawing that both the DXF and the PDF writer can render. Its lengths are in m."""

import cmath
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from ....geometry.arrays import Array, left_normals, norm
from ....geometry.edges import Arc, Edge, Line, Spline
from .lettering import in_mm, width_of


@dataclass(frozen=True)
class Layer:
    """An AutoCAD colour number, and a line width and any dashes in mm on the paper."""

    colour: int
    width: float
    dashes: tuple[float, ...] = ()


LAYERS = {
    "OUTLINE": Layer(7, 0.35),
    "STONES": Layer(7, 0.18),
    "SUPPORTS": Layer(8, 0.25),
    "CENTRING": Layer(1, 0.5),
    "ORDINATES": Layer(8, 0.13),
    "HIDDEN": Layer(8, 0.18, (2.0, 1.0)),
    "CENTRES": Layer(1, 0.13, (6.0, 1.0, 1.0, 1.0)),
    "DIMENSIONS": Layer(5, 0.13),
    "LABELS": Layer(7, 0.18),
    "MARKS": Layer(7, 0.18),
    "TITLE": Layer(7, 0.25),
}

# The width of an average letter over its height, with room to spare.
LETTER_WIDTH = 0.9

# In letter heights: from a line to the middle of the figures on it, and from a point to its witness line.
FIGURES_ABOVE = 0.9
WITNESS_GAP = 0.4

_SAME_AXES = np.eye(2)


@dataclass(frozen=True, eq=False)
class Stroke:
    """A line through close `points`. If it is curved, `edges` give it exactly.

    On paper, one with a `tone` is filled with that grey, from 0 for black to 1 for white.
    """

    layer: str
    points: Array
    edges: Sequence[Edge] = ()
    tone: float | None = None

    def placed(self, shift: Array, factor: float) -> "Stroke":
        edges = [moved(edge, shift, factor * _SAME_AXES) for edge in self.edges]
        return Stroke(self.layer, shift + factor * self.points, edges, self.tone)


@dataclass(frozen=True, eq=False)
class Label:
    """One line of text centred on `at`, or starting there; `height` is that of a capital."""

    text: str
    at: Array
    height: float
    angle: float = 0.0
    centred: bool = True
    layer: str = "LABELS"

    @property
    def ends(self) -> Array:
        turn = np.radians(self.angle)
        run = width_of(self.text, self.height) * np.array([np.cos(turn), np.sin(turn)])
        return np.asarray(self.at + (np.array([[0.0], [1.0]]) - self.centred / 2) * run)

    @property
    def room(self) -> shapely.Polygon:
        """The paper that its capitals cover."""
        turn = math.radians(self.angle)
        up = self.height / 2 * np.array([-math.sin(turn), math.cos(turn)])
        ends = self.ends
        return shapely.Polygon(np.concatenate([ends - up, ends[::-1] + up]))

    def placed(self, shift: Array, factor: float) -> "Label":
        at = shift + factor * self.at
        return Label(self.text, at, factor * self.height, self.angle, self.centred, self.layer)


@dataclass(frozen=True, eq=False)
class Dimension:
    """The distance between two points, drawn `offset` to the left of the way from `start` to `end`.

    `true_length` is written in its place where a view is not drawn at full size. In letter heights,
    `aside` is how far the figures stand from their usual place, along their line and up from it, and
    `gap` is how far the witness lines start from the points.
    """

    start: Array
    end: Array
    offset: float
    true_length: float | None = None
    aside: tuple[float, float] = (0.0, 0.0)
    gap: float = WITNESS_GAP

    @cached_property
    def line(self) -> Array:
        return np.stack([self.start, self.end]) + self.offset * left_normals(self.end - self.start)

    @property
    def text(self) -> str:
        return in_mm(self.true_length or float(norm(self.end - self.start)))

    def label(self, height: float) -> Label:
        """Its figures, which usually stand above the middle of its line."""
        return _above(self.text, self.line.mean(axis=0), self.end - self.start, height, self.aside)

    def segments(self, height: float) -> Array:
        """The ends of its line, of its two witness lines, and of its two ticks."""
        along, left = _frame(self.end - self.start, height)
        ends = self.line
        outward = math.copysign(1.0, self.offset) * left
        tick = 0.35 * (along + left)
        feet = np.array([self.start, self.end]) + self.gap * outward
        starts = np.concatenate([ends[:1], feet, ends - tick])
        stops = np.concatenate([ends[1:], ends + 0.6 * outward, ends + tick])
        return np.stack([starts, stops], axis=1)

    def placed(self, shift: Array, factor: float) -> "Dimension":
        start = shift + factor * self.start
        end = shift + factor * self.end
        return Dimension(start, end, factor * self.offset, self.true_length, self.aside, self.gap)


@dataclass(frozen=True, eq=False)
class Radius:
    """The radius of an arc through `point`. Its leader runs `reach` from there towards the centre."""

    centre: Array
    point: Array
    reach: float

    @property
    def length(self) -> float:
        return float(norm(self.centre - self.point))

    @property
    def line(self) -> Array:
        return np.stack([self.point, self.point + self.reach / self.length * (self.centre - self.point)])

    def label(self, height: float) -> Label:
        """Its figures, above the far end of its leader."""
        text = f"R{in_mm(self.length)}"
        inward = (self.centre - self.point) / self.length
        return _above(text, self.line[1] - (width_of(text, height) + height) / 2 * inward, inward, height)

    def segments(self, height: float) -> Array:
        """The ends of its leader, and of the barbs of its arrow."""
        start, end = self.line
        along, left = _frame(end - start, height)
        return np.array([[start, end], *([start, start + along + side * left] for side in (0.2, -0.2))])

    def placed(self, shift: Array, factor: float) -> "Radius":
        return Radius(shift + factor * self.centre, shift + factor * self.point, factor * self.reach)


@dataclass(frozen=True, eq=False)
class Drawing:
    """`lettering` is the height of the dimensions' text. Each writer finds its own place for the `notes`."""

    name: str
    notes: Sequence[str]
    strokes: Sequence[Stroke]
    labels: Sequence[Label]
    dimensions: Sequence[Dimension]
    lettering: float
    radii: Sequence[Radius] = ()

    @cached_property
    def lines(self) -> list[Array]:
        """The course of everything drawn. A stone's mark lies within its outline."""
        return [
            *(stroke.points for stroke in self.strokes),
            *(label.ends for label in self.labels if label.layer != "MARKS"),
            *(dimension.line for dimension in self.dimensions),
            *(dimension.label(self.lettering).ends for dimension in self.dimensions if dimension.aside[0]),
            *(radius.line for radius in self.radii),
        ]

    @cached_property
    def bounds(self) -> Array:
        """The lower left and upper right corners of the paper that it needs."""
        points = np.concatenate(self.lines)
        return np.stack([points.min(axis=0) - 2 * self.lettering, points.max(axis=0) + 2 * self.lettering])

    def placed(self, shift: Array, factor: float = 1.0) -> "Drawing":
        """The drawing with each point p at `shift + factor × p`."""
        return Drawing(
            self.name,
            self.notes,
            [stroke.placed(shift, factor) for stroke in self.strokes],
            [label.placed(shift, factor) for label in self.labels],
            [dimension.placed(shift, factor) for dimension in self.dimensions],
            factor * self.lettering,
            [radius.placed(shift, factor) for radius in self.radii],
        )

    def with_others(self, others: Iterable["Drawing"]) -> "Drawing":
        """One drawing of them all, with the name, notes and lettering of this one."""
        every = [self, *others]
        return replace(
            self,
            strokes=[stroke for drawing in every for stroke in drawing.strokes],
            labels=[label for drawing in every for label in drawing.labels],
            dimensions=[dimension for drawing in every for dimension in drawing.dimensions],
            radii=[radius for drawing in every for radius in drawing.radii],
        )


def point(x: float, y: float) -> Array:
    return np.array([x, y], float)


def line(layer: str, x0: float, y0: float, x1: float, y1: float) -> Stroke:
    return Stroke(layer, np.array([[x0, y0], [x1, y1]], float))


def box(
    layer: str, left: float, bottom: float, right: float, top: float, tone: float | None = None
) -> Stroke:
    corners = [[left, bottom], [right, bottom], [right, top], [left, top], [left, bottom]]
    return Stroke(layer, np.array(corners, float), tone=tone)


def closed(points: Array) -> Array:
    return np.concatenate([points, points[:1]])


def broken_by(labels: Sequence[Label], *strokes: Stroke) -> Iterator[Stroke]:
    """Lines, with a gap wherever they would run through lettering."""
    margins = np.array([label.height for label in labels]) / 4
    rooms = np.array([label.room for label in labels], object)
    for stroke in strokes:
        rest = shapely.LineString(stroke.points)
        for index in np.flatnonzero(shapely.dwithin(rooms, rest, margins)):
            rest = rest.difference(rooms[index].buffer(margins[index], join_style="mitre"))
        for part in shapely.get_parts(rest):
            if part.length:
                yield Stroke(stroke.layer, shapely.get_coordinates(part))


def moved(edge: Edge, origin: Array, axes: Array) -> Edge:
    """The edge with each point p at `origin + p @ axes`."""
    if isinstance(edge, Spline):
        return replace(edge, controls=origin + edge.controls @ axes)
    start = origin + edge.start @ axes
    end = origin + edge.end @ axes
    if isinstance(edge, Line):
        return Line(start, end)
    return Arc(start, origin + edge.middle @ axes, end)


def _frame(run: Array, height: float) -> tuple[Array, Array]:
    """Steps one letter high, along a line and to its left."""
    x, y = (height / math.hypot(*run.tolist()) * run).tolist()
    return np.array([x, y]), np.array([-y, x])


def _above(text: str, at: Array, run: Array, height: float, aside: tuple[float, float] = (0, 0)) -> Label:
    angle = upright(run)
    step = height * complex(aside[0], FIGURES_ABOVE + aside[1]) * cmath.rect(1, math.radians(angle))
    return Label(text, at + point(step.real, step.imag), height, angle)


def upright(direction: Array) -> float:
    """The angle in degrees at which text along a line reads from below or from the right."""
    return 90 - (90 - round(math.degrees(math.atan2(direction[1], direction[0])), 6)) % 180
