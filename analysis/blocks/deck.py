"""How vertical loads on the road reach the blocks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...design.sections.fill import Fill
from ...geometry.arrays import Array, Indices, seen_from_above
from ...geometry.road import Road
from ..solvers.system import GROUND, downward
from .assembly import Surface
from .deck_kernel import cut_strips


@dataclass(frozen=True, eq=False)
class Deck:
    """Block `blocks[k]` lies under the road from `edges[k − 1]` to `edges[k]`; the ground is at both ends.

    A load spreads at `slope` (the tangent of the half-angle) down to the line of `surface`, plus `extra`
    m of length. With `columns`, the first and last of which stand on the ground, it goes to the two on
    either side by the lever rule.
    """

    edges: Array
    blocks: Indices
    surface: Array
    road: Road | None = None
    slope: float = 0.0
    extra: float = 0.0
    boussinesq: bool = False
    columns: Array | None = None

    @property
    def breaks(self) -> Array:
        """Between these, the effect of a point load is linear in its position."""
        return self.edges if self.columns is None else self.columns

    @cached_property
    def _profile(self) -> Array:
        """The surface without the parts that turn back under it."""
        return seen_from_above(self.surface)

    def depth(self, x: Array) -> Array:
        """From the road down to the masonry. Beyond the ends the masonry is taken as level."""
        if self.road is None:
            return np.zeros_like(x)
        return np.maximum(self.road.level(x) - np.interp(x, *self._profile.T), 0.0)

    @property
    def least_cover(self) -> float:
        return float(self.depth(self._profile[:, 0]).min())

    def spreads(self, contact: float) -> bool:
        return bool(contact or self.slope or self.extra)

    def half_length(self, x: Array, contact: Array | float) -> Array:
        """Half the length of the strip over which a load centred at x bears."""
        below = self.slope * self.depth(x) if self.slope else np.zeros_like(x)
        return np.maximum((contact + self.extra) / 2 + below, 0.0)

    def carry(self, x: Array, loads: Array, contact: Array | float = 0.0) -> tuple[Indices, Indices, Array]:
        """Entries for loads (kN) centred at x: the number of the load, the block, and the wrench on it."""
        owners = np.arange(len(x))
        if self.slope or self.extra or np.any(contact):
            owners, x, loads = self._spread(x, loads, np.maximum(self.half_length(x, contact), 1e-9))
        if self.columns is None:
            return owners, self.blocks[np.searchsorted(self.edges, x)], downward(loads, x)
        columns = self.columns
        bay = np.clip(np.searchsorted(columns, x) - 1, 0, len(columns) - 2)
        share = np.clip((x - columns[bay]) / (columns[bay + 1] - columns[bay]), 0.0, 1.0)
        standing = np.concatenate(
            [[GROUND], self.blocks[np.searchsorted(self.edges, columns[1:-1])], [GROUND]]
        )
        both = np.concatenate([bay, bay + 1])
        shared = np.concatenate([loads * (1 - share), loads * share])
        return np.tile(owners, 2), standing[both], downward(shared, columns[both])

    def _spread(self, x: Array, loads: Array, half: Array) -> tuple[Indices, Array, Array]:
        """Each strip cut at the breaks into pieces: their owners, centroids and loads."""
        breaks = self.breaks
        first = np.maximum(breaks.searchsorted(x - half, side="right") - 1, 0)
        last = np.minimum(breaks.searchsorted(x + half), len(breaks) - 1)
        x, loads = np.ascontiguousarray(x, float), np.ascontiguousarray(loads, float)
        return cut_strips(breaks, first, last, x, loads, half, self.slope if self.boussinesq else 0.0)


def deck_over(surfaces: Sequence[Surface], fill: Fill | None, road: Road | None, extra: float = 0.0) -> Deck:
    """The deck of surfaces that do not overlap in plan. A gap between them is the ground."""
    ordered = sorted(surfaces, key=lambda surface: float(surface.faces[..., 0].min()))
    edges, blocks, lines = [], [], []
    for surface in ordered:
        x = surface.faces[..., 0]
        forward = np.diff(x) > 0
        bearing = forward.any(axis=1)
        if not bearing.any():
            continue
        starts = np.where(forward, x[:, :-1], np.inf).min(axis=1)[bearing]
        edges += [starts, [x.max()]]
        blocks += [surface.blocks[bearing], np.array([GROUND])]
        lines.append(surface.faces.reshape(-1, 2))
    breaks, under = np.maximum.accumulate(np.concatenate(edges)), np.concatenate(blocks)
    kept = np.append(np.diff(breaks) > 1e-9, True)
    line = lines[0] if len(lines) == 1 else _upper_line(lines)
    slope = math.tan(math.radians(fill.dispersal)) if fill else 0.0
    if fill and fill.surfacing and fill.surfacing.dispersal is not None:
        extra += 2 * fill.surfacing.thickness * (math.tan(math.radians(fill.surfacing.dispersal)) - slope)
    boussinesq = fill is not None and fill.dispersal_model == "boussinesq"
    return Deck(
        breaks[kept], np.append(GROUND, under[kept]).astype(np.int64), line, road, slope, extra, boussinesq
    )


def _upper_line(lines: list[Array]) -> Array:
    points = np.concatenate([seen_from_above(line) for line in lines])
    points[:, 0] = np.maximum.accumulate(points[:, 0])
    return points
