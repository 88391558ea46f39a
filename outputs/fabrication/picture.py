"""The bridge in perspective, stone by stone, as seen from the right bank."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np
import shapely

from ...geometry.arrays import Array, Indices, Mask, cross, left_normals, norm
from ...geometry.slivers import points_of
from .solids.meshes import COLOURS
from .stones.bodies import Region
from .stones.marks import Stonework

_WIDTH = 1800  # pixels
_SKY = ((0.93, 0.96, 0.98), (0.76, 0.86, 0.95))
_WATER = (0.42, 0.60, 0.70)
_MEADOW = (0.60, 0.70, 0.47)
_GRASS = (0.50, 0.62, 0.38)
_EARTH = (0.72, 0.68, 0.56)
_SUN = np.array([0.35, -0.65, 0.67])
_TOWARDS_EYE = np.array([0.0, -1.0, 0.0])
_LEAST_ARRIS = np.radians(15)
_UP = np.array([0.0, 0.0, 1.0])


@dataclass(frozen=True, eq=False)
class _Patch:
    """A polygon in space. Patches are painted in the order of `rank`."""

    rank: tuple[float, ...]
    points: Array
    colour: Array
    is_jointed: bool = False


# The layers of the painting, from the back.
_RIVER, _REFLECTION, _MEADOWS, _FAR_BANK, _SIDES, _FACES, _NEAR_BANK = range(7)


def _lit(colour: Array | tuple[float, ...], normal: Array) -> Array:
    return np.asarray(np.array(colour[:3]) * (0.76 + 0.34 * float(normal @ _SUN))).clip(0, 1)


def _mixed(colour: Array | tuple[float, ...], other: Array | tuple[float, ...], share: float) -> Array:
    return np.asarray((1 - share) * np.array(colour) + share * np.array(other))


def _at(points: Array, y: float) -> Array:
    return np.stack([points[:, 0], np.full(len(points), y), points[:, 1]], axis=-1)


def _smooth_runs(outward: Array, is_seen: Mask) -> list[Indices]:
    """The sides of a polygon that are seen, in runs with no arris. `outward` holds their normals."""
    is_bend = (outward * np.roll(outward, 1, axis=0)).sum(axis=1) > np.cos(_LEAST_ARRIS)
    runs_on = is_bend & is_seen & np.roll(is_seen, 1)
    order = np.roll(np.arange(len(outward)), -int(np.argmin(runs_on)))
    return [run for run in np.split(order, np.flatnonzero(~runs_on[order])[1:]) if is_seen[run[0]]]


class _Scene:
    """Every solid is a prism along Y, so its sides hide each other as they do in elevation."""

    def __init__(self, work: Stonework) -> None:
        self.work = work
        fabric = work.fabric
        self.width = work.design.width
        solids = [*fabric.masonry, *(r.polygon for r in fabric.regions if not r.is_scenery)]
        left, bottom, right, top = shapely.total_bounds(solids)
        if fabric.spandrel is not None:
            top = max(top, fabric.spandrel.road_line()[:, 1].max())
        self.size = max(right - left, top - bottom, self.width)
        self.target = np.array([(left + right) / 2, self.width / 2, (bottom + top) / 2])
        self.eye = self.target + self.size * np.array([0.5, -1.0, 0.0])
        self.eye[1] -= self.width / 2
        self.eye[2] = top + 0.11 * self.size
        levels = [shape.site.table.water_level for shape in fabric.shapes]
        self.water = max((level for level in levels if level is not None), default=None)
        self.floor = float(bottom if self.water is None else self.water)
        self.above = shapely.box(left, self.floor, right, top + self.size)
        self.sag = self.size / (5 * _WIDTH)
        # What runs right across the bridge, and so hides any side that lies against it.
        whole = [*fabric.masonry, *(r.polygon for r in fabric.regions if r.role == "wall")]
        self.solid = shapely.union_all([part.simplify(self.sag).buffer(2 * self.sag) for part in whole])
        # A parapet hides its own beds, but not the road or the top of the wall.
        parapets = [r.polygon.buffer(2 * self.sag) for r in fabric.regions if r.role == "parapet"]
        self.parapet = shapely.union_all(parapets)
        shapely.prepare([self.solid, self.parapet])
        self.extent = np.array(
            [[x, y, z] for x in (left, right) for y in (0, self.width) for z in (self.floor, top)]
        )

    def project(self, points: Array) -> Array:
        """On an upright picture plane, so that plumb lines stay plumb."""
        ahead = (self.target - self.eye) * [1, 1, 0]
        ahead /= np.linalg.norm(ahead)
        seen = (points - self.eye) @ np.array([np.cross(ahead, _UP), _UP, ahead]).T
        return np.asarray(seen[..., :2] / seen[..., 2:])

    def patches(self) -> list[_Patch]:
        """In the order of painting."""
        patches = [*self._masonry(), *self._scenery()]
        if self.water is not None:
            patches += [self._reflected(patch) for patch in patches if patch.rank[0] > _MEADOWS]
        return sorted(patches, key=lambda patch: patch.rank)

    def _masonry(self) -> Iterator[_Patch]:
        random = np.random.default_rng(0)
        for course, stones in self.work.rows.items():
            spans = [(stone.start, stone.start + stone.mark.length) for stone in stones]
            tints = random.normal(1, 0.035, (len(spans), 1)) * random.normal(1, 0.003, (len(spans), 3))
            yield from self._prisms(
                shapely.Polygon(course.placed.points), spans, tints * COLOURS[course.role][:3], True
            )
        for region in self.work.fabric.regions:
            if not region.is_cut:
                yield from self._body(region)

    def _body(self, region: Region) -> Iterator[_Patch]:
        if region.role == "bank" or (region.role in ("fill", "backing") and self.work.fabric.walls):
            return
        colour = np.array([COLOURS[region.role][:3]])
        yield from self._prisms(region.polygon, [(region.start, region.start + region.length)], colour, False)

    def _prisms(
        self, polygon: shapely.Polygon, spans: list[tuple[float, float]], colours: Array, is_jointed: bool
    ) -> Iterator[_Patch]:
        """The faces that can be seen of a row of prisms with one section."""
        dry = polygon if self.above.contains(polygon) else polygon.intersection(self.above)
        dry = dry.simplify(self.sag)
        if not isinstance(dry, shapely.Polygon) or dry.area < self.sag**2:
            return
        points = points_of(shapely.orient_polygons(dry))
        eye = self.eye[[0, 2]]
        reached = -np.inf
        for (start, end), colour in zip(spans, colours, strict=True):
            if start - reached > self.width / 10:
                # The near face hides all. One further back is painted in its turn among the sides.
                rank = (_FACES, 0.0) if start == 0 else (_SIDES, -float(norm(points - eye).mean()))
                if start == 0 or not self.solid.contains(dry.representative_point()):
                    yield _Patch(rank, _at(points, start), _lit(colour, _TOWARDS_EYE), is_jointed)
            reached = end
        following = np.roll(points, -1, axis=0)
        outward = -left_normals(following - points)
        middles = (points + following) / 2
        beyond = middles + (self.work.design.stones.joint if self.work.design.stones else 0.0) * outward
        cover = self.parapet if self.parapet.contains(dry) else self.solid
        is_open = ~shapely.contains_xy(cover, *(beyond + 3 * self.sag * outward).T)
        is_seen = is_open & (cross(eye - points, following - points) > 0)
        # The facets of a stone's curved side are one patch, or each would be outlined as if by a joint.
        for run in _smooth_runs(outward, is_seen) if is_jointed else np.flatnonzero(is_seen)[:, None]:
            line = np.concatenate([points[run], following[run[-1:]]])
            x, z = -left_normals(line[-1] - line[0])
            distance = float(norm(middles[run].mean(axis=0) - eye))
            for (start, end), colour in zip(spans, colours, strict=True):
                strip = np.concatenate([_at(line, start), _at(line[::-1], end)])
                lit = _lit(colour, np.array([x, 0.0, z]))
                yield _Patch((_SIDES, -distance, -start), strip, lit, is_jointed)

    def _scenery(self) -> Iterator[_Patch]:
        fabric = self.work.fabric
        shores = []
        for end, side in ((0, -1), (-1, 1)):
            springing = float(fabric.layout.spans[end].ring.inner[end, 0])
            x = springing if fabric.spandrel is None else fabric.spandrel.ends[end]
            run = 0.8 * abs(x - springing)
            shores.append(x - side * run)
            if fabric.spandrel is not None:
                yield from self._bank(x, side, float(fabric.spandrel.road.level(x)), run)
        # Meadows and the river between them, in strips that fade into the distance.
        distances = np.concatenate([[-0.55], np.geomspace(0.3, 300, 40)])
        middle = _EARTH if self.water is None else _WATER
        for near, far in pairwise(distances):
            haze = 0.8 * (1 - np.exp(-max(near, 0.0) / 6))
            y = self.size * np.array([near, near, far, far])
            x = self.target[0] + (self.size + np.maximum(y, 0)) * np.array([-6, 0.55, 0.55, -6])
            river = np.array(shores)[[0, 1, 1, 0]]
            left = np.minimum(x, shores[0])
            right = np.maximum(x, shores[1])
            for edges, layer in ((river, _RIVER), (left, _MEADOWS), (right, _MEADOWS)):
                strip = np.stack([edges, y, np.full(4, self.floor)], axis=-1)
                colour = middle if layer == _RIVER else _MEADOW
                yield _Patch((layer, -far), strip, _mixed(colour, _SKY[0], haze))

    def _bank(self, x: float, side: int, level: float, run: float) -> Iterator[_Patch]:
        """An embankment behind one end. It falls from the road in a quarter cone, `run` along each face."""
        spread = min(level - self.floor, self.size / 6)
        far = x + side * 0.6 * self.size
        turns = np.linspace(0, np.pi / 2, 25)
        for y, way, layer in ((self.width, 1, _FAR_BANK), (0.0, -1, _NEAR_BANK)):
            top = np.array([x, y, level])
            outward = np.stack([-side * np.sin(turns), way * np.cos(turns), 0 * turns], axis=-1)
            toes = np.array([x, y, self.floor]) + outward * [run, spread, 0]
            slope = np.array([top, toes[0], [far, *toes[0, 1:]], [far, y, level]])
            yield _Patch((layer, side), slope, _lit(_GRASS, (outward[0] + _UP) / 2**0.5))
            for step in range(len(turns) - 1):
                facet = np.array([top, toes[step], toes[step + 1]])
                rank = (layer, side - float(np.linalg.norm(toes[step] - self.eye)) / (10 * self.size))
                yield _Patch(rank, facet, _lit(_GRASS, (outward[step] + _UP) / 2**0.5))
        deck = np.array([[x, 0, level], [x, self.width, level], [far, self.width, level], [far, 0, level]])
        yield _Patch((_NEAR_BANK if side > 0 else _FAR_BANK, 2.0), deck, _lit(COLOURS["road"], _UP))

    def _reflected(self, patch: _Patch) -> _Patch:
        points = patch.points * [1, 1, -1] + [0, 0, 2 * self.floor]
        return _Patch((_REFLECTION, *patch.rank), points, _mixed(_WATER, patch.colour, 0.22))


def write_picture(path: Path, work: Stonework) -> None:
    """A PNG, the same every time. The banks and the water are scenery, and no part of the design."""
    from matplotlib.collections import PolyCollection
    from matplotlib.figure import Figure

    from ..figures.style import render

    scene = _Scene(work)
    patches = scene.patches()
    corners = scene.project(scene.extent)
    low = corners.min(axis=0)
    high = corners.max(axis=0)
    margin = (high - low).max() * np.array([0.03, 0.04])
    low -= margin
    high += margin
    high[1] = max(high[1], margin[1] * 2)  # the horizon
    span = high - low
    figure = Figure(figsize=_WIDTH / 100 * span / span.max(), dpi=100)
    axes = figure.add_axes((0, 0, 1, 1), xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    axes.set_axis_off()
    sky = np.linspace(_SKY[0], _SKY[1], 24)
    levels = np.append(low[1], np.linspace(0, high[1], len(sky) + 1)[1:])
    bands = [[(low[0], y), (high[0], y), (high[0], high[1]), (low[0], high[1])] for y in levels[:-1]]
    colours = np.array([*sky, *(patch.colour for patch in patches)])
    shades = np.array([1.0] * len(sky) + [0.62 if patch.is_jointed else 1.0 for patch in patches])
    outlines = [*map(np.array, bands), *(scene.project(patch.points) for patch in patches)]
    collection = PolyCollection(
        outlines, facecolors=colours, edgecolors=colours * shades[:, None], linewidths=0.6
    )
    axes.add_collection(collection, autolim=False)
    path.write_bytes(render(figure, "png", dpi=100))
