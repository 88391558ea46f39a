"""One load case on one structure: its loads at any position, and the positions worth trying."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ...design import InputError
from ...design.sections.loads import Load
from ...design.sections.ways import Track
from ...design.vehicles import STRIP, Train
from ...geometry.arrays import Array, Indices, Mask
from ..model.structure import Structure
from ..solvers.system import LoadSet, System, expand_ranges, gather
from .nominal import Nominal
from .railway import on_sleepers
from .widths import cross_section, stated_width

# Distributed load is placed in cells no longer than a span over this, and no longer than a voussoir.
_CELLS = 200
# A spread axle is first tried at least this many times along a span.
_STATIONS = 100
# And at least this many positions along a span are tried on a known mechanism.
_AIMS = 200


@dataclass(frozen=True)
class Placement:
    """Where a load case stands, after every factor and for the whole `arch.width`.

    `position` is the x of the first axle. `axles` pairs x with kN, for each sleeper on a track; `uniform`, in
    kN/m, lies on each of `extents`; and `acceleration`, in g, is positive to the right. `nominal` holds the
    same vertical loads as they were stated.
    """

    position: float | None = None
    axles: tuple[tuple[float, float], ...] = ()
    uniform: float = 0.0
    extents: tuple[tuple[float, float], ...] = ()
    acceleration: float = 0.0
    nominal: Nominal = field(default_factory=Nominal)

    @property
    def acts_on_mass(self) -> bool:
        """Whether its loads change with the factors on dead load."""
        return self.acceleration != 0

    def describe(self, *, places: bool = True, multipliers: bool = True) -> str:
        """The real loads in words, with their `places` and their `multipliers`. Empty if there are none."""
        if self.acceleration:
            return f"{abs(self.acceleration):g} g to the {'right' if self.acceleration > 0 else 'left'}"
        nominal, loads = self.nominal, []
        if nominal.axles:
            x = sorted(round(x, 2) + 0.0 for x, _ in nominal.axles)
            where = ", ".join(f"{at:.2f}" for at in x) if len(x) <= 3 else f"{x[0]:.2f} to {x[-1]:.2f}"
            loads.append(nominal.axle_words() + f" at x = {where} m" * places)
        if lengths := nominal.lengths or self.extents:
            where = ", ".join(f"{start:z.2f} to {end:z.2f}" for start, end in lengths)
            loads.append(nominal.spread_words() + f" on x = {where} m" * places)
        words = " and ".join(loads)
        if nominal.name and places:
            words = f"{nominal.name}: {words}"
        if words and multipliers and nominal.multiplier_words():
            words += f" ({nominal.multiplier_words()})"
        return words


class Traffic:
    """The loads of `design.loads[index]`, or of `case` if the design does not list it.

    This is the one interface for axles, distributed loads and accelerations. A case either lists its
    `fixed_placements` or has its `positions` and `cells` searched. `wrenches` gives a placement's loads.

    Each train is fixed forces at fixed offsets, which `axle_factor` multiplies. Any distributed load stays
    `clearance` from the outermost of them.
    """

    def __init__(self, structure: Structure, index: int, case: Load | None = None) -> None:
        design = structure.design
        self.structure, self.deck, self.index = structure, structure.deck, index
        self._key = f"loads.{index + 1}" if case is None else "rating"
        self.case = case = case or design.loads[index]
        self.vehicle = vehicle = case.traffic
        self.factor = case.factor * design.factors.live
        # The mean span, with its share of the supports.
        self.span = float(self.deck.edges[-1] - self.deck.edges[0]) / len(design.arches)
        self.section = cross_section(structure)
        self.effective_width = self.section.effective_width if self.section else stated_width(structure, case)
        self.contact = case.contact or 0.0
        self.dynamic = 1.0
        self.clearance = vehicle.clearance
        self.trains = self._both_ways(vehicle.trains + (vehicle.lift_off if case.lift_off else ()))
        if design.track is not None and self.trains:
            self._put_on(design.track)
        if vehicle.has_fixed_lengths:
            self.contact = STRIP
        share = design.width / self.effective_width
        self.axle_factor = self.factor * case.impact * self.dynamic * share
        self.uniform = self.factor * (vehicle.uniform * design.width + vehicle.line_load * share)
        if self.clearance is not None:  # a train's distributed load is axles too, and hammers like them
            self.uniform *= case.impact * self.dynamic
        self._positions: dict[Train, Array] = {}
        self._aims: dict[Train, tuple[Array, LoadSet]] = {}
        self._stood: dict[tuple[Train, float], tuple[Indices, Array]] = {}
        self._require_on_bridge()

    def _put_on(self, track: Track) -> None:
        assert self.section is not None
        shortest = min(ring.clear_span for ring in self.structure.layout.rings)
        self.dynamic = track.dynamic_factor(shortest, self.section.cover)
        self.contact = track.sleepers.width
        self.trains = [on_sleepers(train, track.sleepers.spacing) for train in self.trains]
        if self.clearance is not None:
            self.clearance -= track.sleepers.spacing

    def _both_ways(self, trains: tuple[Train, ...]) -> list[Train]:
        """Each train with its further axles to the right of the first and, if that differs, to the left."""
        both = list(trains)
        for train in trains:
            mirror = train.reversed()
            if mirror.axles == train.axles and all(map(math.isclose, mirror.offsets, train.offsets)):
                continue
            if self.case.position is None:
                both.append(replace(train, offsets=tuple(-offset for offset in train.offsets)))
            elif self.case.vehicle is not None:  # a named vehicle may face either way where it stands
                both.append(mirror)
        return both

    def _require_on_bridge(self) -> None:
        """A load that misses the bridge would pass it, so it is taken for a mistake."""
        case, source = self.case, self.structure.design.source
        cure = (
            f"misses the bridge, which runs from x = {self.deck.edges[0]:.3f} to "
            f"{self.deck.edges[-1]:.3f} m; move it"
        )
        if self.contact > self.span:
            problem = 'is longer than a span; write millimetres as "300 mm", or give a uniform load'
            raise InputError(f"{self._key}.contact", problem, source)
        if case.position is not None:
            start, end = self.reach
            if not any(
                start <= case.position + offset <= end for train in self.trains for offset in train.offsets
            ):
                raise InputError(f"{self._key}.position", cure, source)
        if case.extent is not None and len(self.cells) < 2:
            raise InputError(f"{self._key}.extent", cure, source)

    @cached_property
    def clear_span(self) -> float:
        """The mean span between springings."""
        spans = self.structure.layout.spans
        return sum(span.length for span in spans) / len(spans)

    def span_numbers(self, x: Array) -> Indices:
        """Of the span under each x, from 0. A pier counts with the span to its left."""
        return np.searchsorted([span.origin[0] for span in self.structure.layout.spans[1:]], x)

    @cached_property
    def reach(self) -> tuple[float, float]:
        """The stretch of road from which a load can bear on the bridge."""
        ends = self.deck.breaks[[0, -1]]
        half = self.deck.half_length(ends, self.contact)
        for _ in range(3 if self.deck.slope else 0):  # a sloping road deepens beyond the end
            half = np.maximum(half, self.deck.half_length(ends + half * (-1, 1), self.contact))
        return float(ends[0] - half[0]), float(ends[1] + half[1])

    @property
    def is_linear(self) -> bool:
        """Whether the loads are linear between `positions`, so that the worst is one of them."""
        return self.case.position is not None or not (self.deck.spreads(self.contact) or self.clearance)

    @property
    def fixed_placements(self) -> list[Placement]:
        """An acceleration acts to the right or to the left. Empty for loads that must be searched."""
        if self.case.acceleration is None:
            return []
        return [Placement(acceleration=sign * self.case.acceleration * self.factor) for sign in (1, -1)]

    def wrenches(self, placement: Placement, system: System) -> Array:
        """The load on each block. `system` gives the factored weights that an acceleration acts on."""
        live = np.zeros_like(system.dead)
        if placement.acceleration:
            live += placement.acceleration * self.structure.inertia_of(system)
        if placement.axles:
            x, forces = np.array(placement.axles).T
            live += gather(*self.deck.carry(x, forces, self.contact)[1:], len(live))
        if placement.extents:
            middles = (self.cells[:-1] + self.cells[1:]) / 2
            live += self.pattern_load(np.searchsorted(np.ravel(placement.extents), middles) % 2 == 1)
        return live

    def positions(self, train: Train) -> Array:
        """Positions of the first axle that put each axle on both sides of each joint, or a fine grid."""
        if train not in self._positions:
            self._positions[train] = self._find_positions(train)
        return self._positions[train]

    def _find_positions(self, train: Train) -> Array:
        if self.case.position is not None:
            return np.array([self.case.position])
        breaks, offsets = self.deck.breaks, np.array(train.offsets)
        half = self.deck.half_length(breaks, self.contact) + 1e-9 * self.span
        sides = (np.concatenate([breaks - half, breaks + half])[:, None] - offsets).ravel()
        if self.is_linear:
            return np.unique(sides)
        step = self.span / _STATIONS
        start, end = self.reach[0] - offsets.max(), self.reach[1] - offsets.min()
        grid = np.linspace(start, end, int(min((end - start) / step, 400 * len(breaks))) + 2)
        if half.min() > 2 * step or train.real_lengths:  # a strip this wide does not feel single joints
            return grid
        return np.unique(np.concatenate([grid, sides]))

    @cached_property
    def cells(self) -> Array:
        """The edges of the cells of distributed load."""
        start, end = self.reach
        if self.case.extent is not None:
            start, end = max(start, self.case.extent[0]), min(end, self.case.extent[1])
        if start >= end:
            return np.zeros(0)
        grid = np.linspace(start, end, int(_CELLS * (end - start) / self.span) + 2)
        breaks = self.deck.breaks
        return np.unique(np.concatenate([grid, breaks[(breaks > start) & (breaks < end)]]))

    @cached_property
    def cell_loads(self) -> LoadSet:
        """The distributed load on each cell alone."""
        lengths = np.diff(self.cells)
        entries = self.deck.carry(self.cells[:-1] + lengths / 2, self.uniform * lengths)
        return LoadSet.from_entries(len(lengths), *entries, self._nothing)

    @cached_property
    def _cell_of_entry(self) -> Indices:
        return np.repeat(np.arange(len(self.cell_loads)), np.diff(self.cell_loads.starts))

    @property
    def _nothing(self) -> Array:
        return np.zeros_like(self.structure.system.dead)

    def pattern_load(self, pattern: Mask) -> Array:
        """The distributed load on the cells of `pattern`."""
        return self.cell_loads.total(pattern)

    def adverse(self, twists: Array) -> Mask:
        """The cells whose load helps to drive a mechanism."""
        work = self.cell_loads.works(twists)
        # An interior-point mechanism never stands quite still.
        return np.asarray(work > 1e-6 * np.maximum.reduce(np.abs(work), initial=0.0))

    def aim(self, twists: Array, trains: list[Train]) -> tuple[Train, float]:
        """The train and the position that do most work on a mechanism."""
        found = []
        for train in trains:
            if train not in self._aims:
                positions = self.positions(train)
                positions = positions[:: len(positions) // (_AIMS * len(self.structure.barrels)) | 1]
                self._aims[train] = positions, self.loads(train, positions)
            positions, loads = self._aims[train]
            works = loads.works(twists)
            most = works.argmax()
            found.append((works[most], train, float(positions[most])))
        return max(found, key=lambda aim: aim[0])[1:]

    def _cleared(self, train: Train, positions: Array) -> tuple[Indices, Indices]:
        """The range of cells that lie wholly within the clearance of the axles, at each position."""
        gap = self.clearance or 0.0
        first = np.searchsorted(self.cells, positions + min(train.offsets) - gap)
        last = np.searchsorted(self.cells, positions + max(train.offsets) + gap, side="right") - 1
        return np.minimum(first, len(self.cells) - 1), np.maximum(last, 0)

    def _axle_entries(self, train: Train, positions: Array) -> tuple[Indices, Indices, Array]:
        x = positions[:, None] + np.array(train.offsets)
        forces = np.zeros_like(x) + self.axle_factor * np.array(train.axles)
        owners, blocks, actions = self.deck.carry(x.ravel(), forces.ravel(), self.contact)
        return owners // len(train.axles), blocks, actions

    def live(self, train: Train | None, position: float, pattern: Mask | None) -> Array:
        """The wrench on each block from one placement."""
        if train is None:
            return self._nothing if pattern is None else self.pattern_load(pattern)
        live = np.zeros((self.structure.system.count, 3))
        if pattern is not None:
            live = self.pattern_load(self._outside(train, position, pattern))
        blocks, wrenches = self._standing(train, position)
        live[blocks] += wrenches
        return live

    def _standing(self, train: Train, position: float) -> tuple[Indices, Array]:
        """The blocks under a train, and their wrenches. Every question returns to the same positions."""
        found = self._stood.get((train, position))
        if found is None:
            _, blocks, actions = self._axle_entries(train, np.array([position]))
            wrenches = gather(blocks, actions, self.structure.system.count)
            loaded = np.flatnonzero(wrenches[:, 1])
            found = self._stood[train, position] = loaded, wrenches[loaded]
        return found

    def _outside(self, train: Train | None, position: float, pattern: Mask) -> Mask:
        """The pattern without the cells that a train keeps clear."""
        if train is None or self.clearance is None:
            return pattern
        (first,), (last,) = self._cleared(train, np.array([position]))
        kept = pattern.copy()
        kept[first:last] = False
        return kept

    def loads(self, train: Train, positions: Array, pattern: Mask | None = None) -> LoadSet:
        """The train at each position, with the distributed load on `pattern`."""
        owners, blocks, actions = self._axle_entries(train, positions)
        if pattern is None:
            return LoadSet.from_entries(len(positions), owners, blocks, actions, self._nothing)
        if self.clearance is not None:
            cells, (first, last) = self.cell_loads, self._cleared(train, positions)
            entries, under = expand_ranges(cells.starts[first], cells.starts[last])
            on = pattern[self._cell_of_entry[entries]]
            owners = np.concatenate([owners, under[on]])
            blocks = np.concatenate([blocks, cells.blocks[entries[on]]])
            actions = np.concatenate([actions, -cells.actions[entries[on]]])
        return LoadSet.from_entries(len(positions), owners, blocks, actions, self.pattern_load(pattern))

    def switched(
        self, train: Train | None, position: float, pattern: Mask, starts: Indices, stops: Indices
    ) -> LoadSet:
        """One placement, with each range of cells in turn switched on if it is off, or off if it is on."""
        signs = np.where(pattern, -1.0, 1.0)
        if train is not None and self.clearance is not None:
            (first,), (last,) = self._cleared(train, np.array([position]))
            signs[first:last] = 0.0
        return self.cell_loads.runs(signs, starts, stops, self.live(train, position, pattern))

    def placement(self, train: Train | None, position: float, pattern: Mask | None) -> Placement:
        extents: tuple[tuple[float, float], ...] = ()
        if pattern is not None:
            on = self._outside(train, position, pattern)
            ends = self.cells[np.flatnonzero(np.diff(on, prepend=False, append=False))].tolist()
            extents = tuple(zip(ends[::2], ends[1::2], strict=True))
        nominal = self._nominal(train, position)
        if train is None:
            return Placement(uniform=self.uniform, extents=extents, nominal=nominal)
        axles = zip(train.offsets, train.axles, strict=True)
        placed = tuple((position + offset, self.axle_factor * load) for offset, load in axles)
        return Placement(position, placed, self.uniform, extents, nominal=nominal)

    def _nominal(self, train: Train | None, position: float) -> Nominal:
        nominal = Nominal(
            line_load=self.vehicle.line_load,
            pressure=self.vehicle.uniform,
            contact=self.contact,
            partial=self.factor,
            impact=self.case.impact,
            dynamic=self.dynamic,
            width=self.structure.design.width / self.effective_width,
        )
        if train is None:
            return nominal
        if train.real_lengths:
            lengths = tuple((position + start, position + end) for start, end, _ in train.real_lengths)
            return replace(nominal, lengths=lengths, line_load=train.real_lengths[0][2])
        axles = train.real_axles or zip(train.offsets, train.axles, strict=True)
        return replace(nominal, name=train.name, axles=tuple((position + at, load) for at, load in axles))
