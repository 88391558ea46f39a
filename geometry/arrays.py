"""Array types and plane geometry shared by every layer."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.int64]
Mask = NDArray[np.bool_]


def cross(a: Array, b: Array) -> Array:
    """The anticlockwise moment a × b of plane vectors held in the last axis."""
    return np.asarray(a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0])


def norm(vectors: Array) -> Array:
    """Lengths of plane vectors held in the last axis."""
    return np.asarray(np.hypot(vectors[..., 0], vectors[..., 1]))


def left_normals(tangents: Array) -> Array:
    """Unit vectors a quarter turn anticlockwise from the tangents."""
    return np.stack([-tangents[..., 1], tangents[..., 0]], axis=-1) / norm(tangents)[..., None]


def seen_from_above(faces: Array) -> Array:
    """The points of some upper faces as one line, without the ends that turn back under the rest."""
    line = faces.reshape(-1, 2)
    return line[np.argmin(line[:, 0]) : np.argmax(line[:, 0]) + 1]


def parts_below(outlines: Array, level: Array | float) -> Array:
    """Polygons shaped (count, corners, 2), with all that lies above the level of each flattened on to it."""
    level = np.reshape(level, (-1, 1, 1))
    run = np.roll(outlines, -1, axis=1) - outlines
    rise = run[..., 1:]
    share = np.clip((level - outlines[..., 1:]) / np.where(rise == 0, np.inf, rise), 0.0, 1.0)
    points = np.stack([outlines, outlines + share * run], axis=2).reshape(len(outlines), 2 * run.shape[1], 2)
    points[..., 1:] = np.minimum(points[..., 1:], level)
    return points


def polygon_properties(outlines: Array) -> tuple[Array, Array]:
    """Areas (positive if anticlockwise) and centroids of polygons shaped (..., corners, 2)."""
    # A fan of triangles from the first corner.
    x, y = (outlines[..., 1:, axis] - outlines[..., :1, axis] for axis in range(2))
    doubled = x[..., :-1] * y[..., 1:] - y[..., :-1] * x[..., 1:]
    areas = doubled.sum(axis=-1) / 2
    moments = np.stack([((z[..., :-1] + z[..., 1:]) * doubled).sum(axis=-1) for z in (x, y)], axis=-1) / 6
    return areas, outlines[..., 0, :] + moments / np.where(areas == 0, 1.0, areas)[..., None]
