"""Keeps lettering clear of lines, and of other lettering."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from ....geometry.arrays import Array, left_normals, norm
from .drawing import FIGURES_ABOVE, Dimension, Drawing, Label
from .lettering import width_of

# The paper left round lettering, as a share of its height.
_CLEAR = 0.15
# In letter heights: how much further from their line figures must stand to pass over its witness lines.
_OVER_WITNESSES = 0.45


def line_strings(lines: Sequence[Array]) -> Array:
    """Each run of points as a Shapely line."""
    if not len(lines):
        return np.empty(0, object)
    owners = np.repeat(np.arange(len(lines)), [len(points) for points in lines])
    return np.asarray(shapely.linestrings(np.concatenate(lines), indices=owners))


def dimension_lines(dimensions: Iterable[Dimension], height: float) -> Array:
    """Their lines, witness lines and ticks, as Shapely lines."""
    return line_strings([segment for dimension in dimensions for segment in dimension.segments(height)])


def is_clear(label: Label, taken: Array) -> bool:
    return not shapely.dwithin(label.room, taken, _CLEAR * label.height).any()


def moved_clear(label: Label, places: Iterable[Array], taken: Array) -> Label:
    """Where it is if that is clear, or else at the first of `places` that is. Failing both, where it is."""
    if is_clear(label, taken):
        return label
    return next((moved for at in places if is_clear(moved := replace(label, at=at), taken)), label)


def cleared(drawing: Drawing) -> Drawing:
    """With the figures of each dimension in a clear place, and no witness line through a label."""
    if not drawing.dimensions:
        return drawing
    height = drawing.lettering
    labels = [*drawing.labels, *(radius.label(height) for radius in drawing.radii)]
    rooms = np.array([label.room for label in labels], object)
    dimensions = [_short_of_labels(dimension, rooms, height) for dimension in drawing.dimensions]
    lines = [stroke.points for stroke in drawing.strokes] + [radius.line for radius in drawing.radii]
    fixed = shapely.STRtree([*rooms, *line_strings(lines), *dimension_lines(dimensions, height)])
    figures = np.array([dimension.label(height).room for dimension in dimensions])
    crowded = set(fixed.query(figures, "dwithin", _CLEAR * height)[0].tolist())
    first, second = shapely.STRtree(figures).query(figures, "dwithin", _CLEAR * height)
    for index in sorted(crowded | set(first[first != second].tolist())):
        others = np.delete(figures, index)
        for aside in _places(dimensions[index], height):
            moved = replace(dimensions[index], aside=aside)
            label = moved.label(height)
            if not len(fixed.query(label.room, "dwithin", _CLEAR * height)) and is_clear(label, others):
                dimensions[index] = moved
                figures[index] = label.room
                break
    return replace(drawing, dimensions=dimensions)


def _short_of_labels(dimension: Dimension, rooms: Array, height: float) -> Dimension:
    """Its witness lines start beyond any label in their way."""
    witnesses = shapely.multilinestrings(dimension.segments(height)[1:3])
    crossed = rooms[shapely.intersects(witnesses, rooms)]
    if not len(crossed):
        return dimension
    outward = np.sign(dimension.offset) * left_normals(dimension.end - dimension.start)
    reach = float(((shapely.get_coordinates(crossed) - dimension.start) @ outward).max())
    return replace(dimension, gap=min(reach + 2 * _CLEAR * height, abs(dimension.offset)) / height)


def _places(dimension: Dimension, height: float) -> Iterator[tuple[float, float]]:
    """For its figures, the best first: between its ends, then across its line, then beyond an end."""
    half = float(norm(dimension.end - dimension.start)) / height / 2
    figures = width_of(dimension.text, 1.0) / 2
    spare = half - figures - 0.5
    slides = [0.0, *(share * spare for share in (0.5, -0.5, 1.0, -1.0) if spare > 0)]
    below = -2 * FIGURES_ABOVE
    for lift in (0.0, _OVER_WITNESSES, below, below - _OVER_WITNESSES):
        yield from ((slide, lift) for slide in slides)
    for beyond in (0.7, 1.7):
        for lift in (0.0, below):
            yield from ((way * (half + figures + beyond), lift) for way in (1, -1))
