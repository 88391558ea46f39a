"""What the `[stones]` table means for the analysis."""

from bisect import bisect_left
from collections.abc import Callable
from functools import cache

import numpy as np

from ...design import Design, InputError
from ...design.sections.arch import DEFAULT_VOUSSOIRS, MAX_VOUSSOIRS
from ...design.units import GRAVITY
from ...geometry.arrays import Array, Indices, left_normals, polygon_properties
from ...geometry.errors import GeometryError
from ...geometry.ring import Ring
from ...geometry.steps import backs, slices_above, stone_above, whole_outlines
from ...geometry.stone import least_blocks
from ..basics.search1d import bracket

_FIRST_TRY = 33


def density(design: Design) -> float:
    """Of the masonry, in kg/m³."""
    return design.masonry.unit_weight * 1000 / GRAVITY


def stone_backs(design: Design, ring: Ring) -> Array:
    """The outer edge of each voussoir as it is cut: its extrados, a step, or the keystone's top."""
    stones = design.stones
    if stones is None or (stones.extrados == "smooth" and not stones.keystone_projection):
        return ring.extrados
    try:
        return backs(ring, stones.extrados == "stepped", stones.keystone_projection)
    except GeometryError as error:
        raise InputError(f"stones.{error.dimension}", error.problem, design.source) from None


def added_stone(design: Design, ring: Ring) -> tuple[Array, Array]:
    """The area and centroid, for each voussoir, of stone that stands above the extrados in place of fill."""
    back = stone_backs(design, ring)
    return (np.zeros(ring.count), ring.centroids) if back is ring.extrados else stone_above(ring, back)


def added_slices(design: Design, ring: Ring) -> tuple[Indices, Array, Array]:
    """`added_stone` in slices, with the voussoir of each. A slice is wholly in any backing, or out of it."""
    stones = design.stones
    if stones is None or stone_backs(design, ring) is ring.extrados:
        return np.zeros(0, np.int64), np.zeros(0), np.zeros((0, 2))
    backing = design.fill.backing if design.fill else None
    level = backing.height if backing else -np.inf
    return slices_above(ring, stones.extrados == "stepped", stones.keystone_projection, level)


def overrun(design: Design, index: int, ring: Ring) -> tuple[float, str]:
    """The largest stone of a span over its limit, and the key of that limit. Mortar counts as stone."""
    stones, rings = design.stones, design.arches[index].rings
    assert stones is not None
    layers = [ring.layer(layer / rings, (layer + 1) / rings) for layer in range(rings)]
    outlines = [layer.outlines for layer in layers[:-1]]
    faces = np.concatenate([*outlines, whole_outlines(layers[-1], stone_backs(design, ring))])
    shares = [(0.0, "")]
    if stones.max_mass is not None:
        volume = polygon_properties(faces)[0].max() * stones.bond_across(design.width).length
        shares.append((float(volume * density(design) / stones.max_mass), "stones.max_mass"))
    if stones.largest is not None:
        blocks = _bedded_blocks(faces, ring) if stones.on_natural_bed else least_blocks(faces)
        shares.append((float(blocks.max() / stones.largest), "stones.max_size"))
    return max(shares)


def _bedded_blocks(faces: Array, ring: Ring) -> Array:
    """The sides of the block round each voussoir of each layer, squared to the line between its beds."""
    beds = (ring.outer - ring.inner) / ring.depths[:, None]
    across = left_normals(np.tile(beds[:-1] + beds[1:], (len(faces) // ring.count, 1)))
    return np.asarray(np.ptp(faces @ np.stack([across, left_normals(across)], axis=-1), axis=1))


def voussoir_count(design: Design, index: int, build: Callable[[int], Ring]) -> int:
    """The count of voussoirs of one span, for the analysis and the stones alike.

    Unless the file states it, a limit on size or mass gives the least odd count that keeps within it.
    """
    stones, arch = design.stones, design.arches[index]
    if stones is None:
        return arch.voussoirs or DEFAULT_VOUSSOIRS
    if arch.voussoirs or not stones.limited:
        return stones.stated_count(arch)

    @cache
    def excess(pairs: int) -> tuple[float, str]:
        try:
            return overrun(design, index, build(2 * pairs + 1))
        except InputError:  # too few voussoirs to form the keystone
            return np.inf, "stones.keystone_projection"

    if stones.largest and (depth := build(_FIRST_TRY).depths.max() / arch.rings) > stones.largest:
        depth += 2 * (stones.saw_allowance or 0.0)
        problem = f"is less than the {depth:.3g} m depth of a stone; raise it, or make the ring thinner"
        raise InputError("stones.max_size", problem, design.source)

    def is_enough(pairs: float) -> bool:
        """For 2 × `pairs` + 1 voussoirs."""
        return excess(int(pairs))[0] <= 1

    most = (MAX_VOUSSOIRS - 1) // 2
    found = bracket(is_enough, 0, _FIRST_TRY // 2, most)
    if found is None:
        key = excess(most)[1]
        cure = "shorten stones.length" if key == "stones.max_mass" else "make the ring thinner"
        problem = f"is exceeded even with {2 * most + 1} voussoirs; raise it, or {cure}"
        raise InputError(key, problem, design.source)
    too_few, enough = map(int, found)
    pairs = bisect_left(range(enough), True, lo=too_few + 1, key=is_enough)
    return 2 * pairs + 1
