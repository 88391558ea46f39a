"""What the fill does to the blocks under it: its weight, its pressure and its passive resistance."""

from collections.abc import Callable

import numpy as np

from ...design import InputError
from ...design.sections.fill import Fill, Void
from ...geometry.arrays import Array, Indices, Mask
from ...geometry.road import Road
from ..solvers.system import GROUND, wrenches
from .assembly import Assembly, PartKind, Surface

Level = Callable[[Array], Array]
# The width across the bridge at each point (x, y).
Width = Callable[[Array, Array], Array | float]


def add_fill(
    assembly: Assembly, fill: Fill, road: Road, placed: Level | None = None, resistance: float = 1.0
) -> None:
    """Load every surface up to the road, or up to the level `placed` while it is being built.

    `resistance` scales the passive limits, for a partial factor that lightens the fill.
    """
    top = _top_of(road, placed)
    for surface in assembly.surfaces:
        _add_weight(assembly, fill, road, top, surface)
        if fill.pressure_coefficient:  # the head of a pier between unequal springings slopes, and takes some
            _add_pressure(assembly, fill, road, top, surface, lambda x, y: assembly.width)
        if surface.retaining and (fill.passive or fill.backing):
            _add_resistance(assembly, fill, road, top, surface, resistance)
    for number, void in enumerate(fill.voids, 1):
        _require_buried(assembly, fill, road, void, number)


def take_off_pressure(assembly: Assembly, fill: Fill, road: Road) -> None:
    """Cancel the pressure of `add_fill` on the width that spandrel walls take up."""

    def lost(x: Array, y: Array) -> Array | float:
        return assembly.width_of_fill(x, y) - assembly.width

    if fill.pressure_coefficient:
        for surface in assembly.surfaces:
            _add_pressure(assembly, fill, road, _top_of(road, assembly.placed), surface, lost)


def _top_of(road: Road, placed: Level | None) -> Level:
    return road.level if placed is None else lambda x: np.minimum(road.level(x), placed(x))


def fill_layers(
    fill: Fill, road: Road, top: Level, x: Array, y: Array
) -> list[tuple[str, float, Array, Array]]:
    """Above each point (x, y): the kind, unit weight, bottom and top of each layer.

    Voids weigh less than nothing.
    """
    ceiling = np.maximum(top(x), y)
    base = np.clip(road.level(x) - fill.surfacing.thickness, y, ceiling) if fill.surfacing else ceiling
    backed = np.clip(fill.backing.height, y, base) if fill.backing else y
    solids = [("fill", fill.unit_weight, backed, base)]
    if fill.backing:
        solids.append(("masonry", fill.backing.unit_weight, y, backed))
    layers = list(solids)
    for void in fill.voids:
        half = np.sqrt(np.maximum(void.diameter**2 / 4 - (x - void.x) ** 2, 0.0))
        for kind, weight, low, high in solids:
            layers.append(
                (kind, -weight, np.clip(void.y - half, low, high), np.clip(void.y + half, low, high))
            )
    if fill.surfacing:
        layers.append(("surfacing", fill.surfacing.unit_weight, base, ceiling))
    return layers


def _add_weight(assembly: Assembly, fill: Fill, road: Road, top: Level, surface: Surface) -> None:
    x, y, dx, _ = surface.samples
    plan = np.maximum(dx, 0.0) * assembly.width
    for kind, unit_weight, low, high in fill_layers(fill, road, top, x, y):
        volumes = (high - low) * plan
        total = volumes.sum(axis=1)
        moments = np.stack([(volumes * x).sum(axis=1), (volumes * (low + high)).sum(axis=1) / 2], axis=1)
        assembly.add_weight(
            kind, surface.blocks, unit_weight * total, moments / np.maximum(total, 1e-300)[:, None]
        )
        if kind == "masonry":
            assembly.masonry_volume += float(np.sign(unit_weight) * total.sum())


def _vertical_stress(fill: Fill, road: Road, top: Level, x: Array, y: Array) -> Array:
    return np.asarray(
        sum(weight * (high - low) for _, weight, low, high in fill_layers(fill, road, top, x, y))
    )


def _add_pressure(
    assembly: Assembly, fill: Fill, road: Road, top: Level, surface: Surface, width: Width
) -> None:
    """Horizontal forces, towards the arch: where the extrados climbs to the right, they push to the right."""
    x, y, _, dy = surface.samples
    level = np.minimum(top(x), _returned(assembly, surface, x, dy))
    exposed = (y < level) & (y > _top_of_backing(fill)) & ~_before_void(fill, surface, x, y, dy)
    layers = fill_layers(fill, road, lambda _: level, x, y)
    stresses = [(kind, weight * (high - low)) for kind, weight, low, high in layers]
    if assembly.relief is not None:
        stresses.append(("fill", -assembly.relief(x)))
    for kind, stress in stresses:
        push = fill.pressure_coefficient * stress * dy * width(x, y) * exposed
        actions = np.stack([push.sum(axis=1), np.zeros(len(push)), -(push * y).sum(axis=1)], axis=1)
        assembly.add_load(kind, surface.blocks, actions)


def _top_of_backing(fill: Fill) -> float:
    return fill.backing.height if fill.backing else -np.inf


def _add_resistance(
    assembly: Assembly, fill: Fill, road: Road, top: Level, surface: Surface, resistance: float
) -> None:
    """Over a pier, only the pier can take the reaction.

    At an end, soil runs on into the ground. Backing stands on its abutment, which takes what it adds.
    Backing that `bears` gives its share without moving, so that is not passive.
    """
    middle = surface.faces[:, surface.faces.shape[1] // 2]
    (x, y), backing = middle.T, _top_of_backing(fill)
    climb = surface.faces[:, -1, 1] - surface.faces[:, 0, 1]
    vertical = _vertical_stress(fill, road, top, x, y) - (assembly.relief(x) if assembly.relief else 0.0)
    # The pressure already applied as a load is part of the passive limit.
    spare = fill.passive * fill.passive_coefficient - fill.pressure_coefficient * (y > backing)
    soil = whole = resistance * np.maximum(spare, 0.0) * np.maximum(vertical, 0.0)
    firm = np.zeros_like(soil)
    if fill.backing and fill.backing.resistance:
        backed = fill.backing.resistance * (y <= np.minimum(backing, top(x)))
        whole = np.maximum(soil, backed)
        if fill.backing.bears:  # unless a trench cuts it off from its support
            firm = backed * (y <= _returned(assembly, surface, x, climb))
    span = round(assembly.zones()[surface.blocks[0]])
    seats = np.where(climb > 0, *assembly.seats[span])
    over_pier = np.where(climb > 0, span > 0, span < len(assembly.seats) - 1)
    grounded = np.where(over_pier | (seats == GROUND), 0.0, soil)
    bearing = np.minimum(firm, whole - grounded)
    areas = climb * assembly.width_of_fill(x, y) * ~_before_void(fill, surface, x, y, climb)
    # Each voussoir has two shares: the ground's, and its seat's.
    bearers = np.column_stack([np.full(len(x), GROUND), seats]).ravel()
    limits = np.column_stack([grounded * areas, (whole - grounded - bearing) * areas]).ravel()
    _add_pushes(assembly, np.repeat(surface.blocks, 2), bearers, np.repeat(middle, 2, axis=0), limits)
    for end, haunch in ((0, climb > 0), (-1, climb < 0)):
        links = _add_pushes(assembly, surface.blocks, seats, middle, bearing * areas * haunch, passive=False)
        assembly.bearing.setdefault((span, end), []).extend(links.tolist())


def _before_void(fill: Fill, surface: Surface, x: Array, y: Array, climb: Array) -> Mask:
    """The points of the extrados that face an opening, across which nothing pushes."""
    span, facing = np.ptp(surface.faces[..., 0]), np.zeros(x.shape, bool)
    for void in fill.voids:
        behind = (x - void.x) * np.sign(climb)
        facing |= (abs(y - void.y) < void.diameter / 2) & (behind > 0) & (behind < span)
    return facing


def _returned(assembly: Assembly, surface: Surface, x: Array, climb: Array) -> Array:
    """The level up to which unfinished fill can press at each x. It must reach the bank, or cross a pier."""
    placed, centre = assembly.placed, surface.faces[..., 0].mean()
    if placed is None:
        return np.full_like(x, np.inf)
    ends = [other.faces[[0, -1], :, 0].mean(axis=1) for other in assembly.surfaces if other.retaining]
    left = max((last for _, last in ends if last < centre), default=x.min())
    right = min((first for first, _ in ends if first > centre), default=x.max())
    stations = np.unique(np.append(x, [left, right]))
    levels, at = placed(stations), np.searchsorted(stations, x)
    return np.where(
        climb > 0, np.minimum.accumulate(levels)[at], np.minimum.accumulate(levels[::-1])[::-1][at]
    )


def _add_pushes(
    assembly: Assembly, blocks: Indices, bearers: Indices, points: Array, limits: Array, passive: bool = True
) -> Indices:
    """Horizontal links from 0 to `limits`, in kN to the right, that react on the `bearers`."""
    kept = np.abs(limits) > 1e-9 * np.abs(limits).max()
    if not kept.any():
        return np.zeros(0, np.int64)
    pushes = np.sign(limits[kept])[:, None] * np.array([1.0, 0.0])
    actions = wrenches(pushes, points[kept])
    ends = [(blocks[kept], actions)]
    if (bearers[kept] != GROUND).any():
        ends.append((bearers[kept], -actions))
    name = "passive" if passive else "backing"
    low = np.zeros(kept.sum())
    return assembly.add_links(name, low, np.abs(limits[kept]), ends, passive=passive, kind=PartKind.SOIL)


def _require_buried(assembly: Assembly, fill: Fill, road: Road, void: Void, number: int) -> None:
    points = np.concatenate([surface.faces.reshape(-1, 2) for surface in assembly.surfaces])
    radius, key = void.diameter / 2, f"fill.voids.{number}"
    under = points[np.abs(points[:, 0] - void.x) < radius]
    if not points[:, 0].min() - radius < void.x < points[:, 0].max() + radius:
        raise InputError(key, "lies beyond the bridge; move it over a haunch")
    if len(under) and (
        under[:, 1].min() > void.y or np.hypot(*(under - (void.x, void.y)).T).min() < radius - 1e-6
    ):
        raise InputError(key, "cuts into the masonry or lies under it; raise it or make it smaller")
    if void.y + radius > road.level(void.x) - (fill.surfacing.thickness if fill.surfacing else 0.0) + 1e-6:
        raise InputError(key, "breaks through the road; lower it or make it smaller")
