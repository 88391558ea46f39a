"""Where the spandrel walls of a strengthened bridge stand. No measure lengthens them or lifts their feet."""

from dataclasses import replace

import numpy as np

from ...geometry.arrays import Array, Indices, polygon_properties
from ..blocks.assembly import Surface
from ..supports.assemble import is_supported
from ..supports.shapes import shapes_of
from .layers import bearing_rings
from .works import Works


def wall_footings(works: Works) -> list[Surface]:
    """The upper faces within the ends of the bridge as built. Those of supports keep their old level."""
    old_tops = new_tops = np.zeros((0, 2))
    if is_supported(works.design):
        seated = works.layout_with(bearing_rings(works))
        old_tops = np.concatenate([shape.top for shape in shapes_of(works.stated, works.layout)])
        new_tops = np.concatenate([shape.top for shape in shapes_of(works.design, seated)])
    built = np.concatenate([old_tops[:, 0], *(ring.extrados[..., 0].ravel() for ring in works.layout.rings)])

    def as_built(surface: Surface) -> Surface:
        x = surface.faces[..., 0]
        y = surface.faces[..., 1]
        if not surface.retaining:
            y = y - np.interp(x, new_tops[:, 0], new_tops[:, 1] - old_tops[:, 1])
        return replace(surface, faces=np.stack([np.clip(x, built.min(), built.max()), y], axis=-1))

    return [as_built(surface) for surface in works.assembly.surfaces]


def corners_under_saddles(works: Works) -> tuple[Indices, Array, Array]:
    """The wall that a saddle's end overhangs on each side of a support: its block, area and centroid."""
    heads = []
    corners = []
    if works.layers and is_supported(works.design):
        saddled = shapes_of(works.design, works.layout_with(works.rings))
        for old, new in zip(shapes_of(works.stated, works.layout), saddled, strict=True):
            site = old.site
            for side, span in enumerate((site.left, site.right)):
                if span is not None and new.top[side, 1] > old.top[side, 1]:
                    heads.append(works.assembly.seats[span][1 - side])
                    corners.append([old.top[side], new.top[side], (new.top[side, 0], old.top[side, 1])])
    areas, centroids = polygon_properties(np.reshape(corners, (-1, 3, 2)))
    return np.array(heads, np.int64), np.abs(areas), centroids
