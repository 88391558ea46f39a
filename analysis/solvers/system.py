"""Rigid blocks, the contacts between them and the loads on them: all that a solver sees.

A wrench is (Fx, Fy, anticlockwise moment about the origin) in kN and kNm. A twist is the matching
(u, v, ω), so that their dot product is work.
"""

from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Self

import numpy as np

from ...geometry.arrays import Array, Indices, Mask, cross, norm
from . import load_kernel

GROUND = -1
_PAST_GROUND = np.array([3, 4, 5])
_ONE_LOAD = np.zeros(2, np.int64)
_NO_BLOCKS = np.zeros(0, np.int64)
_NO_ACTIONS = np.zeros((0, 3))


def wrenches(forces: Array, points: Array) -> Array:
    """Forces (..., 2) acting at points (..., 2)."""
    return np.concatenate([forces, cross(points, forces)[..., None]], axis=-1)


def downward(weights: Array, x: Array) -> Array:
    """Vertical loads at abscissae x."""
    result = np.zeros((len(weights), 3))
    result[:, 1] = -weights
    result[:, 2] = -weights * x
    return result


def gather(blocks: Indices, loads: Array, count: int) -> Array:
    """The total on each of `count` blocks. What falls on the ground is left out."""
    slots = 3 * blocks[:, None] + _PAST_GROUND
    total = np.bincount(slots.ravel(), loads.ravel(), 3 * count + 3)
    return np.asarray(total[3:].reshape(count, 3), float)


@dataclass(frozen=True, eq=False)
class Contacts:
    """Plane joints that carry no tension, one row each.

    The tangent runs from `inner` to `outer`, and the normal is a quarter turn clockwise from it, from
    block `first` into block `second`. The force on `second` is N along the normal and S along the
    tangent, at e towards `outer` from the middle; M = N e. The limits are

        |M| ≤ N (t/2) (1 − N/crushing)    and    |S| ≤ cohesion + friction N,

    with `crushing` and `cohesion` in kN; `crushing` and `friction` may be infinite. For the geometrical
    factor a `geometric` contact is narrowed and neither crushes nor slides; any other keeps its limits.
    `spared` is the share of its inner half, then of its outer half, that this narrowing leaves alone.
    """

    first: Indices
    second: Indices
    inner: Array
    outer: Array
    width: Array
    crushing: Array
    friction: Array
    cohesion: Array
    geometric: Mask
    spared: Array = field(default_factory=lambda: np.zeros((0, 2)))

    def __post_init__(self) -> None:
        if not len(self.spared):
            object.__setattr__(self, "spared", np.zeros((len(self), 2)))

    def __len__(self) -> int:
        return len(self.first)

    def shares(self, ratio: float) -> Array:
        """How much of each inner and outer half may hold the thrust line, for F = 1/`ratio`."""
        return np.where(self.geometric[:, None], self.spared + (1 - self.spared) * ratio, 1.0)

    @cached_property
    def half_depth(self) -> Array:
        return norm(self.outer - self.inner) / 2

    @cached_property
    def middle(self) -> Array:
        return (self.inner + self.outer) / 2

    @cached_property
    def tangent(self) -> Array:
        return (self.outer - self.inner) / (2 * self.half_depth[:, None])

    @cached_property
    def normal(self) -> Array:
        return np.asarray(self.tangent[:, ::-1] * [1.0, -1.0])

    @property
    def area(self) -> Array:
        return 2 * self.half_depth * self.width

    @cached_property
    def stacks(self) -> "Stacks":
        return _find_stacks(self)

    def take(self, rows: Indices | Mask) -> Self:
        return type(self)(*(getattr(self, column.name)[rows] for column in fields(self)))


@dataclass(frozen=True, eq=False)
class Stacks:
    """Geometric contacts that lie end to end, as the joints of several rings do, and so form one section.

    The geometrical factor also confines their resultant to the middle of the whole section. Otherwise a
    ring split into layers, each thrusting along its own middle, would score above the same ring intact.
    Contact `members[k]` belongs to section `owners[k]`, `offsets[k]` along the tangent from its middle.
    """

    members: Indices
    owners: Indices
    offsets: Array
    half_depth: Array

    def __len__(self) -> int:
        return len(self.half_depth)


def _find_stacks(contacts: Contacts) -> Stacks:
    if contacts.geometric.all():  # layers touch through contacts that are not geometric
        return Stacks(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0), np.zeros(0))
    runs: list[list[int]] = []
    rows = np.flatnonzero(contacts.geometric & ~contacts.spared.any(axis=1)).tolist()
    starts, ends = (
        [tuple(key) for key in np.round(np.hstack([points, contacts.tangent / 100]), 6).tolist()]
        for points in (contacts.inner, contacts.outer)
    )
    beginning = {starts[row]: row for row in rows}
    following = {row: beginning[ends[row]] for row in rows if beginning.get(ends[row], row) != row}
    for row in sorted(set(following) - set(following.values())):
        runs.append([row])
        while runs[-1][-1] in following:
            runs[-1].append(following[runs[-1][-1]])
    members = np.array([row for run in runs for row in run], np.int64)
    owners = np.repeat(np.arange(len(runs)), [len(run) for run in runs]).astype(np.int64)
    inner, outer = contacts.inner[[run[0] for run in runs]], contacts.outer[[run[-1] for run in runs]]
    offsets = ((contacts.middle[members] - (inner + outer)[owners] / 2) * contacts.tangent[members]).sum(
        axis=1
    )
    return Stacks(members, owners, offsets, norm(outer - inner) / 2)


@dataclass(frozen=True, eq=False)
class Links:
    """Forces of fixed line and free size between `low` ≤ 0 and `high` ≥ 0: ties, strips, soil.

    Entry k puts `actions[k]` on `blocks[k]` for each kN of link `owners[k]`. A `passive` link needs
    movement to act, so it counts for the collapse factor, and not for standing or the geometrical factor.
    """

    low: Array = field(default_factory=lambda: np.zeros(0))
    high: Array = field(default_factory=lambda: np.zeros(0))
    passive: Mask = field(default_factory=lambda: np.zeros(0, bool))
    owners: Indices = field(default_factory=lambda: np.zeros(0, np.int64))
    blocks: Indices = field(default_factory=lambda: np.zeros(0, np.int64))
    actions: Array = field(default_factory=lambda: np.zeros((0, 3)))

    def __len__(self) -> int:
        return len(self.low)


@dataclass(frozen=True)
class Gauge:
    """What "the thrust" sums: the horizontal force across `contacts`, plus each link times its weight."""

    contacts: tuple[int, ...]
    links: tuple[tuple[int, float], ...] = ()

    def reading(self, system: "System", forces: Array, link_forces: Array) -> float:
        """The thrust in one state, in kN."""
        contacts, rows = system.contacts, list(self.contacts)
        thrust = forces[rows, 0] @ contacts.normal[rows, 0] + forces[rows, 1] @ contacts.tangent[rows, 0]
        return float(thrust + sum(weight * link_forces[link] for link, weight in self.links))


@dataclass(frozen=True, eq=False)
class System:
    """Blocks under their `dead` wrenches. `zones` numbers each block's span; a pier is half way between."""

    dead: Array
    contacts: Contacts
    links: Links
    zones: Array

    @property
    def count(self) -> int:
        return len(self.dead)

    @cached_property
    def weight(self) -> float:
        """The size of the dead load, by which programmes are scaled."""
        return magnitude(self.dead) or 1.0

    def with_contacts(self, **changes: Array) -> "System":
        return replace(self, contacts=replace(self.contacts, **changes))  # type: ignore[arg-type]


def magnitude(loads: Array) -> float:
    return float(np.abs(loads[:, :2]).sum())


def expand_ranges(starts: Indices, stops: Indices) -> tuple[Indices, Indices]:
    """Every integer of each range [start, stop), and the number of the range that it came from."""
    sizes = np.maximum(stops - starts, 0)
    owners = np.repeat(np.arange(len(sizes)), sizes)
    return np.arange(len(owners)) + (starts - np.cumsum(sizes) + sizes)[owners], owners


@dataclass(frozen=True, eq=False)
class LoadSet:
    """Many live loads. Load i is `shared`, plus entries `starts[i]` to `starts[i + 1]`."""

    starts: Indices
    blocks: Indices
    actions: Array
    shared: Array

    @classmethod
    def from_entries(
        cls, count: int, owners: Indices, blocks: Indices, actions: Array, shared: Array
    ) -> Self:
        """Entries in any order, each with the number of its load. Those on the ground are dropped."""
        kept = np.flatnonzero(blocks != GROUND)
        kept = kept[np.argsort(owners[kept], kind="stable")]
        return cls(np.searchsorted(owners[kept], np.arange(count + 1)), blocks[kept], actions[kept], shared)

    @classmethod
    def of_one(cls, live: Array) -> Self:
        return cls(_ONE_LOAD, _NO_BLOCKS, _NO_ACTIONS, live)

    @classmethod
    def from_dense(cls, loads: Array) -> Self:
        """From an array shaped (loads, blocks, 3)."""
        owners, blocks = np.nonzero(loads.any(axis=2))
        return cls.from_entries(len(loads), owners, blocks, loads[owners, blocks], np.zeros(loads.shape[1:]))

    def __len__(self) -> int:
        return len(self.starts) - 1

    @cached_property
    def arrays(self) -> tuple[Indices, Indices, Array, Array]:
        """In the one layout for which the kernels are compiled."""
        return (
            np.ascontiguousarray(self.starts, np.int64),
            np.ascontiguousarray(self.blocks, np.int64),
            np.ascontiguousarray(self.actions, float),
            np.ascontiguousarray(self.shared, float),
        )

    def dense(self, index: int) -> Array:
        mine = slice(self.starts[index], self.starts[index + 1])
        return self.shared + gather(self.blocks[mine], self.actions[mine], len(self.shared))

    def works(self, twists: Array) -> Array:
        """The work of each load, without the shared one, on a mechanism."""
        return load_kernel.works(*self.arrays[:3], np.ascontiguousarray(twists))

    def total(self, chosen: Mask) -> Array:
        """The shared load and the chosen ones together."""
        total = self.shared.copy()
        load_kernel.add(*self.arrays[:3], chosen, total)
        return total

    def runs(self, weights: Array, firsts: Indices, stops: Indices, shared: Array) -> "LoadSet":
        """The weighted sum of each run of loads, from one of `firsts` up to its stop, on top of `shared`."""
        return LoadSet(*load_kernel.sums_of_runs(*self.arrays[:3], weights, firsts, stops), shared)

    def take(self, indices: Indices) -> "LoadSet":
        entries, owners = expand_ranges(self.starts[indices], self.starts[indices + 1])
        starts = np.searchsorted(owners, np.arange(len(indices) + 1))
        return LoadSet(starts, self.blocks[entries], self.actions[entries], self.shared)

    def scaled(self, factor: float) -> "LoadSet":
        if factor == 1:
            return self
        return replace(self, actions=factor * self.actions, shared=factor * self.shared)
