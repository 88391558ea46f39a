"""The weight of the walls and parapets on the blocks under them, less the fill whose place they take."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...design import Design
from ...geometry.arrays import Array, Indices, seen_from_above
from ...geometry.ring import Ring
from ...geometry.road import Road
from ..blocks.assembly import Assembly, Surface
from ..blocks.fill import Level, fill_layers, take_off_pressure
from ..blocks.voussoir_count import added_slices
from .section import WallSection, wall_unit_weight
from .stability import WallResult, check_walls


@dataclass(frozen=True)
class DugTo:
    """The level of fill that has been dug out from between walls, which stay whole."""

    level: Level

    def __call__(self, x: Array) -> Array:
        return self.level(x)


def may_act_apart(design: Design) -> bool:
    """Whether the bridge is also tried without the weight of its walls, which often steadies an arch.

    That weight lies on the barrel's edges. It may miss the strip that carries the wheels, and a barrel that
    is itself a strip of a wider one has no edges.
    """
    assert design.walls is not None
    if design.carriageway or design.track or design.rating:
        return True
    loads, _ = design.walls.traffic
    widths = [arch.effective_width for arch in design.arches] + [load.effective_width for load in loads]
    return any(width not in (None, design.width) for width in widths)


def are_whole(placed: Level | None) -> bool:
    """Whether the walls and parapets are complete when the fill is at the level `placed`."""
    return placed is None or isinstance(placed, DugTo)


def walls_on(assembly: Assembly, design: Design, road: Road, rings: Sequence[Ring]) -> WallResult:
    """The walls along every upper face of an assembly, whose spans were built as `rings`."""
    surface = np.concatenate([seen_from_above(surface.faces) for surface in assembly.surfaces])
    return check_walls(design, road, surface, rings)


def add_walls(
    assembly: Assembly, design: Design, road: Road, rings: Sequence[Ring], footings: Sequence[Surface]
) -> WallResult:
    """Size the walls if need be, and stand them on `footings`. Call this before the fill is added.

    On a new bridge the walls rise with the fill, and the parapets follow when it is complete.
    """
    assert design.fill is not None
    result = walls_on(assembly, design, road, rings)
    section = result.section
    walls = _Walls(assembly, design, road, section)
    for surface in footings:
        walls.stand_on(surface)
    assembly.walled = lambda x, y: section.thickness_at(road.level(x) - y) / section.half_width
    take_off_pressure(assembly, design.fill, road)
    return result


def allow_for_steps(
    assembly: Assembly, design: Design, road: Road, section: WallSection, ring: Ring, blocks: Indices
) -> None:
    """Under a wall, stone that stands proud of the extrados takes the place of wall, and not of fill."""
    voussoirs, areas, centroids = added_slices(design, ring)
    if len(voussoirs):
        add_wall_pieces(assembly, design, road, section, blocks[voussoirs], -areas, centroids)


def add_wall_pieces(
    assembly: Assembly,
    design: Design,
    road: Road,
    section: WallSection,
    blocks: Indices,
    areas: Array,
    centroids: Array,
) -> None:
    """Put small pieces of wall in the place of fill or backing. A negative area takes wall away."""
    assert design.fill is not None
    walls = _Walls(assembly, design, road, section)
    x, y = centroids.T
    volumes = 2 * areas * section.thickness_at(road.level(x) - y)
    walls.add("masonry", wall_unit_weight(design), blocks, volumes * (y <= walls.top(x)), centroids)
    buried = volumes * (y <= walls.top_of_fill(x))
    if (backing := design.fill.backing) is not None:
        backed = buried * (y <= backing.height)
        walls.add("masonry", -backing.unit_weight, blocks, backed, centroids)
        buried = buried - backed
    walls.add("fill", -design.fill.unit_weight, blocks, buried, centroids)


@dataclass(frozen=True, eq=False)
class _Walls:
    assembly: Assembly
    design: Design
    road: Road
    section: WallSection

    def top_of_fill(self, x: Array) -> Array:
        if self.assembly.placed is None:
            return self.road.level(x)
        return np.minimum(self.road.level(x), self.assembly.placed(x))

    def top(self, x: Array) -> Array:
        return self.road.level(x) if are_whole(self.assembly.placed) else self.top_of_fill(x)

    def add(self, kind: str, unit_weight: float, blocks: Indices, volumes: Array, centroids: Array) -> None:
        self.assembly.add_weight(kind, blocks, unit_weight * volumes, centroids)
        if kind == "masonry":
            self.assembly.masonry_volume += float(np.sign(unit_weight) * volumes.sum())

    def stand_on(self, surface: Surface) -> None:
        walls = self.design.walls
        fill = self.design.fill
        assert walls is not None and fill is not None
        x, y, run, _ = surface.samples
        level = self.road.level(x)
        # Of both walls. An assembly may stand for a strip of the barrel.
        lengths = 2 * np.maximum(run, 0.0) * self.assembly.width / self.design.width

        def add_columns(kind: str, unit_weight: float, areas: Array, moments: Array) -> None:
            """`moments` are those of the areas about the road, downwards."""
            volumes = (areas * lengths).sum(axis=1)
            totals = np.einsum("kij,ij->ik", [areas * x, areas * level - moments], lengths)
            self.add(
                kind, unit_weight, surface.blocks, volumes, totals / np.maximum(volumes, 1e-300)[:, None]
            )

        stone = wall_unit_weight(self.design)
        displaced = fill_layers(fill, self.road, self.top_of_fill, x, y)
        layers = [("masonry", stone, y, np.maximum(self.top(x), y))]
        layers += [(kind, -unit_weight, low, high) for kind, unit_weight, low, high in displaced]
        kinds, unit_weights, lows, highs = zip(*layers, strict=True)
        sections = self.section.between(level - np.array(highs), level - np.array(lows))
        for layer in zip(kinds, unit_weights, *sections, strict=True):
            add_columns(*layer)
        if walls.parapet is not None and are_whole(self.assembly.placed):
            areas = np.full_like(x, walls.parapet.height * walls.parapet.thickness)
            add_columns("masonry", stone, areas, -areas * walls.parapet.height / 2)
