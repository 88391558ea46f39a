"""The bridge before it is cut: whole rings, supports, walls, added material, fill and road."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ....analysis.blocks.voussoir_count import stone_backs
from ....analysis.model.outlines import added_outlines, support_outlines
from ....analysis.model.structure import Structure, structure_of
from ....analysis.profiles.layout import Layout
from ....analysis.supports.shapes import Shape
from ....analysis.walls.stability import WallResult
from ....design import Design, InputError
from ....geometry.arrays import Array, seen_from_above
from ....geometry.body import Body, BodyKind
from ....geometry.ring import Ring, face_line
from ....geometry.slivers import enclosed, polygons_in
from ....geometry.steps import whole_outlines
from .bodies import BodyRole, Region, clear_of
from .courses import stones_of, tolerance_of
from .skewbacks import Skewback, skewbacks_of, support_shapes
from .walls import Spandrel

# Booleans snap to this grid, in m, so that sides which meet leave no hairline between them.
_GRID = 1e-10
# In spans: how far the approaches are drawn, and the thickness of a road that has no surfacing.
_APPROACH = 0.2
_ROAD = 0.005


@dataclass(frozen=True, eq=False)
class Fabric:
    """Of a design whose supports have their widths."""

    design: Design
    layout: Layout

    @cached_property
    def tolerance(self) -> float:
        return tolerance_of(self.layout)

    @cached_property
    def rings(self) -> list[shapely.Polygon]:
        """Each ring with its mortar, steps and keystone. Raises `InputError` if two spans overlap."""
        rings = [_whole_ring(self.design, span.ring) for span in self.layout.spans]
        for pier in range(1, len(rings)):
            if polygons_in(rings[pier - 1].intersection(rings[pier]), self.tolerance):
                key = "pier.width" if len(self.design.piers) == 1 else f"pier.{pier}.width"
                raise InputError(key, "is so narrow that two rings overlap; widen it", self.design.source)
        return rings

    @cached_property
    def shapes(self) -> tuple[Shape, ...]:
        return support_shapes(self.design, self.layout)

    @cached_property
    def skewbacks(self) -> list[Skewback]:
        return skewbacks_of(self.design, self.layout)

    @cached_property
    def masonry(self) -> list[shapely.Polygon]:
        """What the walls stand on: the rings, and the supports with their skewbacks."""
        supports = (part for shape in self.shapes for part in enclosed(shape.outline))
        return [*self.rings, *supports, *(skewback.cell for skewback in self.skewbacks)]

    @cached_property
    def _structure(self) -> Structure:
        return structure_of(self.design, layout=self.layout)

    @property
    def walls(self) -> WallResult | None:
        return None if self.design.walls is None else self._structure.walls

    @cached_property
    def footing(self) -> Array:
        """The top of each support, and the extrados of each span between its widest points."""
        lines = [shape.top for shape in self.shapes if shape.top[1, 0] > shape.top[0, 0]]
        lines += [seen_from_above(face_line(ring.extrados)) for ring in self.layout.rings]
        return np.concatenate(sorted(lines, key=lambda line: line[0, 0]))

    @cached_property
    def spandrel(self) -> Spandrel | None:
        road = self._structure.layout.road if self.design.measures else self.layout.road
        return None if road is None else Spandrel(road, self.footing)

    @cached_property
    def regions(self) -> list[Region]:
        """Every body but the rings and skewbacks, each less those and the regions before it."""
        return _Regions(self).every()

    @property
    def cut_volume(self) -> float:
        """Of all that is cut into stones, with its mortar."""
        area = sum(ring.area for ring in self.rings) + sum(skewback.cell.area for skewback in self.skewbacks)
        return float(area * self.design.width + sum(r.volume for r in self.regions if r.is_cut))


def _whole_ring(design: Design, ring: Ring) -> shapely.Polygon:
    outlines = whole_outlines(ring, stone_backs(design, ring))
    parts = [part for outline in outlines for part in enclosed(outline)]
    whole = max(polygons_in(shapely.union_all(parts, grid_size=_GRID)), key=lambda part: part.area)
    return shapely.Polygon(whole.exterior)


class _Regions:
    """Gathers the regions of a bridge. One that runs the whole width takes its room from those after it."""

    def __init__(self, fabric: Fabric) -> None:
        self.fabric = fabric
        self.design = fabric.design
        self.taken = [*fabric.rings, *(skewback.cell for skewback in fabric.skewbacks)]
        self.regions: list[Region] = []
        self.uses = Counter[str]()

    def every(self) -> list[Region]:
        for body in support_outlines(self.design):
            self._add_body(body, "support")
        added = added_outlines(self.design)
        infill = [b for b in added if self.fabric.walls and b.kind in (BodyKind.INFILL, BodyKind.SLAB)]
        for body in added:
            if body not in infill:
                self._add_body(body, "added")
        for body in _columns(self.design, self.fabric.footing):
            self._add_body(body, "column")
        if (spandrel := self.fabric.spandrel) is not None:
            self._add_walls(spandrel)
            for body in infill:
                self._add_between_walls(body.name, "added", shapely.MultiPolygon(enclosed(body.outline)))
            self._add_backing(spandrel)
            self._add_fill(spandrel)
        return self.regions

    def _clear(self, shape: BaseGeometry) -> list[shapely.Polygon]:
        return clear_of(shape, self.taken, self.fabric.tolerance)

    def _add(self, name: str, role: BodyRole, parts: list[shapely.Polygon], start: float, end: float) -> None:
        is_cut = stones_of(self.design).supports and role in ("support", "wall", "parapet")
        for part in parts if end > start else ():
            self.uses[name] += 1
            own = name if self.uses[name] == 1 else f"{name} ({self.uses[name]})"
            self.regions.append(Region(own, role, part, start, end - start, self.fabric.tolerance, is_cut))

    def _add_body(self, body: Body, role: BodyRole) -> None:
        shape = shapely.MultiPolygon(enclosed(body.outline))
        embedded = role == "added" and body.width is not None  # bars and ties run inside the masonry
        parts = polygons_in(shape, self.fabric.tolerance) if embedded else self._clear(shape)
        margin = (self.design.width - (body.width or self.design.width)) / 2
        self._add(body.name, role, parts, margin, self.design.width - margin)
        if body.width is None:
            self.taken += parts

    def _add_walls(self, spandrel: Spandrel) -> None:
        if self.fabric.walls is None or self.design.walls is None:
            return
        face = shapely.MultiPolygon(self._clear(spandrel.shape))
        for band, thickness in spandrel.steps(self.fabric.walls.section):
            self._add_pair("wall", polygons_in(face.intersection(band), self.fabric.tolerance), thickness)
        if (parapet := self.design.walls.parapet) is not None:
            self._add_pair("parapet", polygons_in(spandrel.band(-parapet.height, 0.0)), parapet.thickness)

    def _add_pair(self, role: BodyRole, parts: list[shapely.Polygon], thickness: float) -> None:
        self._add(f"Near {role}", role, parts, 0.0, thickness)
        self._add(f"Far {role}", role, parts, self.design.width - thickness, self.design.width)

    def _add_between_walls(self, name: str, role: BodyRole, shape: BaseGeometry) -> None:
        parts = self._clear(shape)
        walls = self.fabric.walls
        spandrel = self.fabric.spandrel
        if walls is None or spandrel is None:
            self._add(name, role, parts, 0.0, self.design.width)
        else:
            for band, thickness in spandrel.steps(walls.section):
                inside = polygons_in(band.intersection(shapely.MultiPolygon(parts)), self.fabric.tolerance)
                self._add(name, role, inside, thickness, self.design.width - thickness)
        self.taken += parts

    def _add_backing(self, spandrel: Spandrel) -> None:
        """It is a solid of its own only where the walls or the supports' stones complete the masonry."""
        fill = self.design.fill
        if fill is None or fill.backing is None or not (self.design.walls or stones_of(self.design).supports):
            return
        shape = spandrel.shape.difference(spandrel.band(-1.0, self._surfacing or 0.0, 1.0))
        for void in fill.voids:
            shape = shape.difference(shapely.Point(void.x, void.y).buffer(void.diameter / 2, quad_segs=180))
        # It is parted through each void, since a region has no holes.
        edges = sorted([*spandrel.ends, *(void.x for void in fill.voids)])
        for left, right in pairwise(edges):
            below = shapely.box(left, spandrel.footing[:, 1].min() - 1, right, fill.backing.height)
            self._add_between_walls("Backing", "backing", shape.intersection(below))

    @property
    def _surfacing(self) -> float | None:
        fill = self.design.fill
        return fill.surfacing.thickness if fill and fill.surfacing else None

    def _add_fill(self, spandrel: Spandrel) -> None:
        """With the road, from one approach to the other. Within the walls it is hidden, and left whole."""
        width = self.design.width
        verge = 0.0 if self.fabric.walls is None else self.fabric.walls.thickness
        overrun = _APPROACH * self.fabric.layout.longest
        road = spandrel.band(0.0, self._surfacing or _ROAD * self.fabric.layout.longest, overrun)
        self._add("Fill", "fill", self._clear(spandrel.shape.difference(road)), verge, width - verge)
        for name, bank in _approaches(self.fabric, spandrel, overrun):
            self._add(name, "bank", self._clear(bank.difference(road)), 0.0, width)
        kerb = self.design.walls.parapet.thickness if self.design.walls and self.design.walls.parapet else 0.0
        left, right = spandrel.ends
        bridge = shapely.box(left, road.bounds[1] - 1, right, road.bounds[3] + 1)
        self._add("Road", "road", self._clear(road.intersection(bridge)), verge, width - verge)
        self._add("Road", "road", polygons_in(road.difference(bridge)), kerb, width - kerb)


def _approaches(fabric: Fabric, spandrel: Spandrel, overrun: float) -> Iterator[tuple[str, BaseGeometry]]:
    """The ground behind each end of the bridge, from the foot of its masonry up to the road."""
    bases = {shape.site.zone: shape.beds[0] for shape in fabric.shapes}
    last = len(fabric.layout.spans) - 0.5
    for name, end, side, zone in (("Left approach", 0, -1, -0.5), ("Right approach", -1, 1, last)):
        ring = fabric.layout.spans[end].ring
        floor = bases[zone][0, 1] if zone in bases else min(ring.inner[end, 1], ring.outer[end, 1])
        x = spandrel.ends[end] + np.array([side * overrun, 0.0])
        top = np.stack([x, spandrel.road.level(x)], axis=-1)
        yield name, shapely.MultiPolygon(enclosed(np.concatenate([top, [[x[1], floor], [x[0], floor]]])))


def _columns(design: Design, footing: Array) -> Iterator[Body]:
    """Those of an open spandrel. The file gives the deck no thickness, so it is left out."""
    if (spandrels := design.spandrels) is None:
        return
    for number, middle in enumerate(spandrels.columns, start=1):
        left = middle - spandrels.column_thickness / 2
        right = middle + spandrels.column_thickness / 2
        x = np.unique(np.clip([left, *footing[:, 0], right], left, right))
        foot = np.stack([x, np.interp(x, footing[:, 0], footing[:, 1])], axis=-1)
        top = [[right, spandrels.deck_level], [left, spandrels.deck_level]]
        yield Body(f"Column {number}", np.concatenate([foot, top]), spandrels.column_width)
