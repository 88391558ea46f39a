"""What the views of the general arrangement share."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ....geometry.arrays import Array
from ..sheets.clearing import cleared
from ..sheets.drawing import Drawing, Label, Stroke, line, point
from ..sheets.faces import Seen
from ..sheets.lettering import width_of
from ..stones.courses import Course
from ..stones.marks import Stonework

# As shares of the lettering: the usual height of a mark, and the least that can be read.
MARK = 0.8
LEAST_MARK = 0.6


@dataclass(frozen=True, eq=False)
class Bay:
    """One span with the supports on both sides, from x = `left` to `right`, and the courses in it."""

    work: Stonework
    index: int
    left: float
    right: float
    courses: Sequence[Course]

    @property
    def suffix(self) -> str:
        """For the title of a view."""
        return f" of span {self.index + 1}" if len(self.work.layout.spans) > 1 else ""


def bays_of(work: Stonework) -> Iterator[Bay]:
    middles = np.array([course.placed.points[:, 0].mean() for course in work.courses])
    supports = {shape.site.zone: shape.outline[:, 0] for shape in work.fabric.shapes}
    for index, ring in enumerate(work.fabric.rings):
        cells = [skewback.cell for skewback in work.fabric.skewbacks if skewback.index == index]
        own = shapely.get_coordinates([ring, *cells])[:, 0]
        x = np.concatenate([own, supports.get(index - 0.5, own), supports.get(index + 0.5, own)])
        inside = np.flatnonzero((middles >= x.min()) & (middles <= x.max()))
        yield Bay(work, index, float(x.min()), float(x.max()), [work.courses[row] for row in inside])


def marks_of(stones: Iterable[Seen], lettering: float) -> list[Label]:
    """Those that can be read."""
    return [stone.label(MARK * lettering) for stone in stones if stone.tallest >= LEAST_MARK * lettering]


def outline_of(shape: BaseGeometry, layer: str, sag: float) -> Iterator[Stroke]:
    """The lines of a shape, with no more points than `sag` calls for."""
    for part in shapely.get_parts(shape):
        rim = part.exterior if isinstance(part, shapely.Polygon) else part
        if rim.length > sag:
            yield Stroke(layer, shapely.get_coordinates(rim.simplify(sag)))


def titled(view: Drawing) -> Drawing:
    """With its figures clear, and its name above it, underlined."""
    view = cleared(view)
    height = 1.4 * view.lettering
    x, y = point(view.bounds[0, 0], view.bounds[1, 1]) + view.lettering * point(2, 1.5)
    rule = line("TITLE", x, y - 0.9 * height, x + width_of(view.name, height), y - 0.9 * height)
    return view.with_others(
        [Drawing("", (), [rule], [Label(view.name, point(x, y), height, 0, False)], (), 1)]
    )


def in_parts(stones: Sequence[Seen], room: Array) -> list[list[Seen]]:
    """The stones in groups that each fit `room`, in reading order."""
    centres = np.array([stone.centre for stone in stones])
    largest = np.max([np.ptp(stone.outline.points, axis=0) for stone in stones], axis=0)
    extent = np.ptp(centres, axis=0)
    counts = np.maximum(np.ceil(extent / np.maximum(room - largest, room / 4)), 1)
    cells = np.minimum((centres - centres.min(axis=0)) * counts // np.maximum(extent, 1e-9), counts - 1)
    parts = defaultdict(list)
    for stone, (column, row) in zip(stones, cells.tolist(), strict=True):
        parts[-row, column].append(stone)
    return [parts[key] for key in sorted(parts)]


def part_name(name: str, number: int, count: int) -> str:
    return name if count == 1 else f"{name}, part {number} of {count}"


def stones_view(name: str, stones: Sequence[Seen], lettering: float) -> Drawing:
    return Drawing(name, (), [stone.outline for stone in stones], marks_of(stones, lettering), (), lettering)
