"""A design as blocks under load, ready for the solvers."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from ...design import Design, InputError
from ...geometry.arrays import Array
from ...geometry.body import Body
from ..blocks.assembly import BUOYANCY, FACTORED_KINDS, KINDS, Assembly, Part, PartKind
from ..blocks.barrel import Barrel, add_barrel
from ..blocks.deck import Deck, deck_over
from ..blocks.fill import Level, add_fill
from ..blocks.spandrels import add_spandrels
from ..profiles.layout import Layout, layout_of
from ..solvers.system import Gauge, System
from ..supports.assemble import add_seats
from ..supports.assemble import is_supported as is_supported
from ..supports.narrowing import with_piers_balanced
from ..walls.stability import WallResult
from ..walls.weight import add_wall_pieces, add_walls, allow_for_steps, are_whole, may_act_apart

if TYPE_CHECKING:
    from ..strengthening.works import Works


@dataclass(frozen=True, eq=False)
class Structure:
    """`system` carries the unfactored dead load, of which `weights` holds each kind.

    `inertias` holds the wrenches of each kind at 1 g to the right. `outlines` are the blocks' polygons,
    `parts` and `link_parts` name the contacts and links, and `gauges` measure the thrust at the two ends.
    """

    design: Design
    layout: Layout
    system: System
    weights: Mapping[str, Array]
    inertias: Mapping[str, Array]
    deck: Deck
    barrels: tuple[Barrel, ...]
    outlines: tuple[Array, ...]
    parts: tuple[Part, ...]
    link_parts: tuple[Part, ...]
    gauges: tuple[Gauge, ...]
    masonry_volume: float
    notes: tuple[str, ...]
    added: tuple[Body, ...]
    lost_mortar: Array | None
    """The depth lost at the inner and outer end of each contact, if any is."""
    spared: Array
    """`Contacts.spared` before the piers were balanced, which each combination of factors does afresh."""
    works: "Works | None" = None
    """The record of the measures, if the design has any."""
    walls: WallResult | None = None
    wall_weights: Mapping[str, Array] = field(default_factory=dict)
    """What the walls add to each of `weights`, if the barrel under the wheels may have to do without it."""
    wall_inertias: Mapping[str, Array] = field(default_factory=dict)

    @property
    def is_resisted(self) -> bool:
        """Whether fill or backing resists movement. Reinforcement has passive links too."""
        return any(part.kind is PartKind.SOIL for part in self.link_parts)

    @property
    def inertia(self) -> Array:
        """The unfactored wrench on each block at 1 g to the right."""
        return np.asarray(sum(self.inertias.values()))

    def inertia_of(self, system: System) -> Array:
        """`inertia` in `system`, one of `factored()`. Each kind of mass is factored, at its own centroid."""
        factors, _ = min(self.factored(), key=lambda pair: float(np.abs(pair[1].dead - system.dead).max()))
        inertias = self.inertias
        if factors.get("walls") == 0:
            inertias = {kind: inertia - self.wall_inertias[kind] for kind, inertia in inertias.items()}
        return np.asarray(sum(factors.get(kind, 1.0) * inertia for kind, inertia in inertias.items()))

    def factored(self) -> list[tuple[dict[str, float], System]]:
        """The system under every combination of the partial factors on dead load.

        Any "water" is present (1) or absent (0): its lift helps a support to tip, but spares the ground.
        So are any `wall_weights`, as "walls".
        """
        weights = {kind: self.weights[kind] for kind in FACTORED_KINDS if self.weights[kind].any()}
        choices = [sorted(set(getattr(self.design.factors, kind))) for kind in weights]
        if self.weights[BUOYANCY].any():
            weights["water"] = self.weights[BUOYANCY]
            choices.append([1.0, 0.0])
        names = list(weights)
        if self.wall_weights:
            names.append("walls")
            choices.append([1.0, 0.0])
        systems = []
        for values in product(*choices):
            factors = dict(zip(names, values, strict=True))
            extra = [(factors[kind] - 1) * weight for kind, weight in weights.items() if factors[kind] != 1]
            if factors.get("walls") == 0:
                extra += [-factors.get(kind, 1.0) * weight for kind, weight in self.wall_weights.items()]
            systems.append((factors, self._with_more(extra) if extra else self.system))
        return systems

    def _with_more(self, extra: list[Array]) -> System:
        loaded = replace(self.system, dead=self.system.dead + sum(extra))
        return with_piers_balanced(loaded, self.spared, self.parts, self.layout)


def structure_of(design: Design, placed: Level | None = None, layout: Layout | None = None) -> Structure:
    """Build the structure. `placed` gives the level of the fill at each x while the bridge is unfinished."""
    try:
        return _build(design, layout or layout_of(design), placed)
    except InputError as error:
        raise InputError(error.key, error.problem, error.source or design.source) from None


def _build(design: Design, layout: Layout, placed: Level | None) -> Structure:
    assembly = Assembly(design.width, placed)
    works = None
    if design.measures:
        from ..strengthening.assemble import build

        works = build(assembly, design, layout)
        design = works.design
        layout = Layout(layout.spans, works.road)
        barrels = works.barrels
    else:
        add_seats(assembly, design, layout)
        barrels = [add_barrel(assembly, design, i, span.ring) for i, span in enumerate(layout.spans)]
    walls, wall_weights, wall_inertias = _add_walls(assembly, design, layout, barrels, works)
    if design.fill is not None and layout.road is not None:
        factors = design.factors
        lightest = min(
            1.0, *factors.fill, *factors.surfacing, *(factors.masonry if design.fill.backing else ())
        )
        add_fill(assembly, design.fill, layout.road, placed, lightest)
    if design.track is not None and design.fill is not None:
        assembly.extra_spread += design.track.extra_spread(design.fill)
    deck = deck_over(assembly.surfaces, design.fill, layout.road, assembly.extra_spread)
    if design.spandrels is not None:
        deck = add_spandrels(assembly, design, deck, built=placed is None)
    weights = {kind: assembly.total(kind) for kind in KINDS}
    system = System(
        np.asarray(sum(weights.values())), assembly.contacts(), assembly.links(), assembly.zones()
    )
    return Structure(
        design=design,
        layout=layout,
        system=with_piers_balanced(system, system.contacts.spared, assembly.parts, layout),
        spared=system.contacts.spared,
        weights=weights,
        inertias={kind: assembly.inertia(kind) for kind in FACTORED_KINDS},
        deck=deck,
        barrels=tuple(barrels),
        outlines=tuple(assembly.outlines),
        parts=tuple(assembly.parts),
        link_parts=tuple(assembly.link_parts),
        gauges=_gauges(assembly, barrels),
        masonry_volume=assembly.masonry_volume,
        notes=tuple(assembly.notes),
        added=tuple(assembly.added),
        lost_mortar=assembly.lost_mortar(),
        works=works,
        walls=walls,
        wall_weights=wall_weights,
        wall_inertias=wall_inertias,
    )


def _add_walls(
    assembly: Assembly, design: Design, layout: Layout, barrels: list[Barrel], works: "Works | None"
) -> tuple[WallResult | None, dict[str, Array], dict[str, Array]]:
    """The walls and, if the barrel may have to do without them, what they add to each weight and inertia."""
    if design.walls is None or layout.road is None:
        return None, {}, {}
    kinds = FACTORED_KINDS if may_act_apart(design) and are_whole(assembly.placed) else ()
    weights = {kind: assembly.total(kind) for kind in kinds}
    inertias = {kind: assembly.inertia(kind) for kind in kinds}
    if works is None:
        walls = add_walls(assembly, design, layout.road, layout.rings, assembly.surfaces)
    else:
        from ..strengthening.old_walls import corners_under_saddles, wall_footings

        walls = add_walls(assembly, design, layout.road, layout.rings, wall_footings(works))
        add_wall_pieces(assembly, design, layout.road, walls.section, *corners_under_saddles(works))
    for span, barrel in zip(layout.spans, barrels, strict=True):
        allow_for_steps(assembly, design, layout.road, walls.section, span.ring, barrel.blocks[-1])
    added_weights = {kind: assembly.total(kind) - weights[kind] for kind in kinds}
    added_inertias = {kind: assembly.inertia(kind) - inertias[kind] for kind in kinds}
    return walls, added_weights, added_inertias


def _gauges(assembly: Assembly, barrels: list[Barrel]) -> tuple[Gauge, ...]:
    """The thrust at the left end and at the right: through the springing, and any backing that bears."""
    gauges = []
    for span, end in ((0, 0), (len(barrels) - 1, -1)):
        if assembly.gauges:
            gauge = assembly.gauges[end]
        else:
            gauge = Gauge(tuple(barrels[span].joints[:, end].tolist()))
        backing = tuple((link, 1.0) for link in assembly.bearing.get((span, end), ()))
        gauges.append(replace(gauge, links=gauge.links + backing))
    return tuple(gauges)
