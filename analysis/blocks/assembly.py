"""Collects blocks, contacts, links and weights, part by part, for `structure.py` to freeze."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from enum import Enum
from functools import cached_property

import numpy as np

from ...geometry.arrays import Array, Indices, Mask
from ...geometry.body import Body
from ..solvers.system import GROUND, Contacts, Gauge, Links, downward, gather

# The kinds of dead load that have mass, each with its own partial factor.
FACTORED_KINDS = ("masonry", "fill", "surfacing")
# The lift of water takes no factor, but may be absent.
BUOYANCY = "buoyancy"
KINDS = (*FACTORED_KINDS, BUOYANCY)
# Two-point Gauss rule along each chord: exact for the weight and moments of a trapezium.
_GAUSS = (0.5 - 0.5 / 3**0.5, 0.5 + 0.5 / 3**0.5)


class PartKind(Enum):
    """What a run of contacts or links belongs to. Its name is only for people to read."""

    RING = "the joints of a ring or a layer"
    INTERFACE = "between two rings"
    SUPPORT = "the beds of a pier or an abutment"
    SPANDREL = "the masonry over a ring, where it is counted"
    SOIL = "the passive resistance of fill or backing"
    MEASURE = "ties and reinforcement"


@dataclass(frozen=True)
class Part:
    """A named run of contacts or links. A `chain` of contacts is in order, so a thrust line joins them."""

    name: str
    start: int
    stop: int
    kind: PartKind
    chain: bool = True


@dataclass(frozen=True, eq=False)
class Surface:
    """Upper faces, on which fill and traffic bear.

    `faces[i]` is a line of points that runs from left to right over block `blocks[i]`; where it turns
    back, as on a horseshoe, it carries no vertical load. Earth presses only on a `retaining` surface.
    """

    faces: Array
    blocks: Indices
    retaining: bool = True

    @cached_property
    def samples(self) -> tuple[Array, Array, Array, Array]:
        """Points x, y shaped (blocks, samples), and the step dx, dy that each stands for."""
        x, y = self.faces[..., 0], self.faces[..., 1]
        dx, dy = np.diff(x), np.diff(y)
        return (
            np.concatenate([x[:, :-1] + share * dx for share in _GAUSS], axis=1),
            np.concatenate([y[:, :-1] + share * dy for share in _GAUSS], axis=1),
            np.concatenate([dx, dx], axis=1) / 2,
            np.concatenate([dy, dy], axis=1) / 2,
        )


class Assembly:
    """The one mutable step between a design and its frozen structure."""

    def __init__(self, width: float, placed: Callable[[Array], Array] | None = None) -> None:
        self.width = width
        self.placed = placed  # the level of the fill at each x while the bridge is unfinished
        self.outlines: list[Array] = []
        self.surfaces: list[Surface] = []
        self.seats = [(GROUND, GROUND)]  # the two blocks from which each span springs
        self.parts: list[Part] = []
        self.link_parts: list[Part] = []
        self.gauges: list[Gauge] = []
        self.bearing: dict[tuple[int, int], list[int]] = {}  # by span and end (0 or −1): links of backing
        self.notes: list[str] = []
        self.added: list[Body] = []  # material that measures add, for drawing
        self.losses: list[tuple[Indices, Array]] = []  # contacts, and the mortar lost at each end
        self.masonry_volume = 0.0
        self.walled: Callable[[Array, Array], Array] | None = None  # the walls' share of the width at x, y
        self.extra_spread = 0.0  # m added to the length over which every live load bears
        self.relief: Callable[[Array], Array] | None = None  # kN/m² that a light slab takes off the fill
        self._zones: list[Array] = []
        self._contacts: list[Contacts] = []
        self._links: list[Links] = []
        self._loads: dict[str, list[tuple[Indices, Array]]] = {}
        self._inertias: dict[str, list[tuple[Indices, Array]]] = {}

    def width_of_fill(self, x: Array, y: Array) -> Array | float:
        """At each point, between any spandrel walls."""
        if self.walled is None:
            return self.width
        return self.width * (1 - self.walled(x, y))

    def add_blocks(self, outlines: Array | Sequence[Array], zone: float) -> Indices:
        """Weightless blocks with these polygons, which are for drawing; returns their numbers."""
        first = len(self.outlines)
        self.outlines.extend(outlines)
        self._zones.append(np.full(len(outlines), zone, float))
        return np.arange(first, len(self.outlines))

    def add_weight(self, kind: str, blocks: Indices, weights: Array, centroids: Array) -> None:
        """Weights in kN, with their inertia. They may be negative, to take material away."""
        self.add_load(kind, blocks, downward(weights, centroids[:, 0]))
        inertia = np.zeros((len(blocks), 3))
        inertia[:, 0] = weights
        inertia[:, 2] = -weights * centroids[:, 1]
        self._inertias.setdefault(kind, []).append((blocks, inertia))

    def add_load(self, kind: str, blocks: Indices, actions: Array) -> None:
        """Dead wrenches that have no mass."""
        self._loads.setdefault(kind, []).append((blocks, actions))

    def add_contacts(
        self,
        name: str,
        first: Indices,
        second: Indices,
        inner: Array,
        outer: Array,
        *,
        strength: Array | float | None,
        friction: Array | float | None,
        cohesion: Array | float = 0.0,
        geometric: bool | Mask = True,
        spared: Array | None = None,
        chain: bool = True,
        kind: PartKind = PartKind.RING,
    ) -> Indices:
        """Contacts across the whole width, as `system.Contacts` orients them. Stresses are in MPa."""
        count, start = len(first), self.parts[-1].stop if self.parts else 0
        per_mpa = 1000 * self.width * np.hypot(*(outer - inner).T)
        self._contacts.append(
            Contacts(
                first,
                second,
                inner,
                outer,
                np.full(count, self.width),
                per_mpa * (np.inf if strength is None else strength),
                np.full(count, np.inf if friction is None else friction, float),
                per_mpa * cohesion,
                np.full(count, geometric),
                np.zeros((count, 2)) if spared is None else spared,
            )
        )
        self.parts.append(Part(name, start, start + count, kind, chain))
        return np.arange(start, start + count)

    def _part_of(self, row: int) -> int:
        return next(index for index, part in enumerate(self.parts) if part.start <= row < part.stop)

    def part_contacts(self, row: int) -> Contacts:
        """The contacts of the part that holds contact `row`."""
        return self._contacts[self._part_of(row)]

    def replace_contacts(self, row: int, contacts: Contacts) -> None:
        """Put as many others in the place of `part_contacts(row)`."""
        self._contacts[self._part_of(row)] = contacts

    def add_links(
        self,
        name: str,
        low: Array,
        high: Array,
        ends: Sequence[tuple[Indices, Array]],
        *,
        passive: bool = False,
        kind: PartKind = PartKind.MEASURE,
    ) -> Indices:
        """Links, each of which puts one wrench per kN on one block for each item of `ends`."""
        count, start = len(high), self.link_parts[-1].stop if self.link_parts else 0
        numbers = np.arange(start, start + count)
        blocks, actions = (np.concatenate(column) for column in zip(*ends, strict=True))
        self._links.append(
            Links(low, high, np.full(count, passive), np.tile(numbers, len(ends)), blocks, actions)
        )
        self.link_parts.append(Part(name, start, start + count, kind, False))
        return numbers

    def total(self, kind: str) -> Array:
        """The wrench on each block from one of `KINDS`."""
        return self._summed(self._loads.get(kind, []))

    def inertia(self, kind: str) -> Array:
        """The wrench on each block from one of `FACTORED_KINDS`, at 1 g to the right."""
        return self._summed(self._inertias.get(kind, []))

    def _summed(self, loads: list[tuple[Indices, Array]]) -> Array:
        if not loads:
            return np.zeros((len(self.outlines), 3))
        blocks, actions = (np.concatenate(column) for column in zip(*loads, strict=True))
        return gather(blocks, actions, len(self.outlines))

    def lost_mortar(self) -> Array | None:
        if not self.losses:
            return None
        lost = np.zeros((self.parts[-1].stop, 2))
        for rows, depths in self.losses:
            lost[rows] = depths
        return lost

    def zones(self) -> Array:
        return np.concatenate(self._zones)

    def contacts(self) -> Contacts:
        return Contacts(
            *(np.concatenate([getattr(c, f.name) for c in self._contacts]) for f in fields(Contacts))
        )

    def links(self) -> Links:
        if not self._links:
            return Links()
        return Links(*(np.concatenate([getattr(k, f.name) for k in self._links]) for f in fields(Links)))
