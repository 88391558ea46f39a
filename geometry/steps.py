"""Stone that stands above the extrados: level steps, and a projecting keystone."""

from functools import lru_cache

import numpy as np

from .arrays import Array, Indices, parts_below, polygon_properties
from .errors import GeometryError
from .ring import Ring

# A keystone's beds are carried up to its level top only if they rise at least this steeply.
_LEAST_RISE = 0.25
_SLICES = 12


def keystone_of(ring: Ring) -> int:
    """The voussoir that closes the ring: the highest, or of equals the nearest to the middle."""
    heights = ring.intrados[:, ring.intrados.shape[1] // 2, 1]
    highest = np.flatnonzero(heights >= heights.max() - 1e-9)
    return int(np.clip(highest[len(highest) // 2], 1, ring.count - 2))


def backs(ring: Ring, stepped: bool, projection: float) -> Array:
    """The outer edge of each voussoir as it is cut, shaped like `Ring.extrados`.

    A step has a level top and upright sides, and touches the extrados; a voussoir that overhangs has none.
    The keystone keeps its beds up to a level top, `projection` above its extrados.
    """
    faces = ring.extrados
    ends = faces[:, [0, -1]]
    tops = ends.copy()
    tops[..., 1] = faces[..., 1].max(axis=1)[:, None]
    levelled = np.asarray(stepped & (np.diff(faces[..., 0], axis=1).min(axis=1) >= -1e-12))
    if projection or (stepped and ring.count % 2):
        key = keystone_of(ring)
        beds = ((ring.outer - ring.inner) / ring.depths[:, None])[key : key + 2]
        if beds[:, 1].min() >= _LEAST_RISE:
            heights = tops[key, :, 1] + projection - ends[key, :, 1]
            tops[key], levelled[key] = ends[key] + beds * (heights / beds[:, 1])[:, None], True
        elif projection:
            raise GeometryError(
                "keystone_projection", "the keystone's beds lie too flat to carry it; use more voussoirs"
            )
    corners = np.stack([ends[:, 0], tops[:, 0], tops[:, 1], ends[:, 1]], axis=1)
    return np.where(levelled[:, None, None], corners[:, np.minimum(np.arange(faces.shape[1]), 3)], faces)


def stone_above(ring: Ring, back: Array) -> tuple[Array, Array]:
    """The area and centroid of what lies between the extrados and `back` on each voussoir."""
    areas, centroids = polygon_properties(np.concatenate([ring.extrados, back[:, ::-1]], axis=1))
    some = areas > 1e-9 * ring.areas
    return np.where(some, areas, 0.0), np.where(some[:, None], centroids, ring.centroids)


@lru_cache(maxsize=32)  # sizing the supports weighs the same ring at every width
def slices_above(ring: Ring, stepped: bool, projection: float, level: float) -> tuple[Indices, Array, Array]:
    """The stone under `backs`, in level slices that do not cross `level`: voussoirs, areas and centroids."""
    outlines = np.concatenate([ring.extrados, backs(ring, stepped, projection)[:, ::-1]], axis=1)
    lowest = outlines[..., 1].min(axis=1)
    highest = outlines[..., 1].max(axis=1)
    cuts = np.vstack([np.linspace(lowest, highest, _SLICES + 1), np.clip(level, lowest, highest)])
    parts = [polygon_properties(parts_below(outlines, cut)) for cut in np.sort(cuts, axis=0)]
    areas = np.diff([area for area, _ in parts], axis=0)
    moments = np.diff([area[:, None] * centroid for area, centroid in parts], axis=0)
    some = areas > 1e-9 * ring.areas
    return np.nonzero(some)[1], areas[some], moments[some] / areas[some, None]


def whole_outlines(ring: Ring, back: Array) -> Array:
    """Each voussoir with its step as an anticlockwise polygon, in which points may repeat."""
    return np.concatenate([ring.intrados, back[:, ::-1]], axis=1)
