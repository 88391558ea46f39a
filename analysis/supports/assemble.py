"""Adds piers and abutments to the system of blocks."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from ...design import Design
from ...design.sections.supports import WATER, Abutment
from ...geometry.arrays import Indices, parts_below, polygon_properties
from ..blocks.assembly import BUOYANCY, Assembly, PartKind, Surface
from ..profiles.layout import Layout
from ..solvers.system import GROUND, downward
from .beds import is_coursed
from .earth import add_earth, earth_notes
from .narrowing import spared_under
from .rigid import is_rigid
from .shapes import Shape, shapes_of


def is_supported(design: Design) -> bool:
    """Whether piers or abutments are part of the system. A pier beside a single span is not."""
    return len(design.arches) > 1 or bool(design.abutments)


def add_seats(assembly: Assembly, design: Design, layout: Layout) -> None:
    """Add any piers and abutments, and seat each span on them."""
    if is_supported(design):
        assembly.seats = add_supports(assembly, design, layout)


def add_supports(assembly: Assembly, design: Design, layout: Layout) -> list[tuple[int, int]]:
    """Add every pier and abutment, and return the two blocks from which each span springs."""
    heads = {}
    for shape in shapes_of(design, layout):
        site = shape.site
        rigid = is_rigid(site.table)
        blocks = np.array([GROUND]) if rigid else add_support(assembly, design, shape, site.spans)
        heads[site.zone] = int(blocks[-1])
        if shape.top[1, 0] > shape.top[0, 0]:
            assembly.surfaces.append(Surface(shape.loaded_face[None], blocks[-1:], retaining=False))
        if isinstance(site.table, Abutment) and layout.road is not None and not rigid:
            add_earth(assembly, design, layout.road, shape, blocks)
        assembly.notes.extend(note for note in _notes(design, shape) if note not in assembly.notes)
    return [(heads.get(i - 0.5, GROUND), heads.get(i + 0.5, GROUND)) for i in range(len(layout.spans))]


def add_support(assembly: Assembly, design: Design, shape: Shape, spans: Iterable[int]) -> Indices:
    """The masonry and joints of one support, on which `spans` bear. Returns its blocks, from the base up."""
    site, table, masonry = shape.site, shape.site.table, design.masonry
    blocks = assembly.add_blocks([*shape.courses, shape.head], site.zone)
    shaft, head = polygon_properties(shape.courses), polygon_properties(shape.head[None])
    areas, centroids = (np.concatenate(pair) for pair in zip(shaft, head, strict=True))
    weight = table.unit_weight or masonry.unit_weight
    assembly.add_weight("masonry", blocks, weight * design.width * areas, centroids)
    assembly.masonry_volume += design.width * float(areas.sum())
    if table.water_level is not None:
        areas, centroids = polygon_properties(parts_below(shape.courses, table.water_level))
        assembly.add_load(BUOYANCY, blocks[:-1], downward(-WATER * design.width * areas, centroids[:, 0]))
        if shape.bed_angle:  # the head may then reach below the springing
            areas, centroids = polygon_properties(parts_below(shape.head[None], table.water_level))
            assembly.add_load(BUOYANCY, blocks[-1:], downward(-WATER * design.width * areas, centroids[:, 0]))

    strength = np.full(len(blocks), masonry.strength or math.inf)
    friction = np.full(len(blocks), masonry.friction or math.inf)
    strength[0] = min(strength[0], (table.bearing_pressure or math.inf) / 1000)
    friction[0] = min(friction[0], table.base_friction or math.inf)
    assembly.add_contacts(
        site.name,
        np.append(GROUND, blocks[:-1]),
        blocks,
        shape.beds[:, 1],
        shape.beds[:, 0],
        strength=strength,
        friction=friction,
        spared=spared_under(shape, spans),
        kind=PartKind.SUPPORT,
    )
    return blocks


def _notes(design: Design, shape: Shape) -> Iterator[str]:
    site = shape.site
    table = site.table
    if any(abutment.beds == "inclined" for abutment in design.abutments):
        yield "Supports are rigid courses as wide as the barrel, on ground that does not settle."
    else:
        yield "Supports are rigid, level courses as wide as the barrel, on ground that does not settle."
    if isinstance(table, Abutment) and table.beds == "inclined":
        yield (
            f"The beds of the {site.name} fan out from a level base to {shape.bed_angle:.1f}° under the "
            "springing, rising towards the back. No level joint may run through it."
        )
    if is_coursed(design):
        yield (
            "Every bed that is cut through a support is analysed. Those behind a skewback stop against it, "
            "and no crack is taken to step through the bond."
        )
    if site.is_pier:
        yield "The geometrical factor narrows each bed of a pier, and less on the side of any heavier span."
    else:
        yield (
            "The geometrical factor narrows the back half of each bed of an abutment, and its front edge by "
            "only as much as the ring's springing."
        )
    if table.base_friction is not None or table.bearing_pressure is not None:
        yield (
            "base_friction and bearing_pressure are taken as design values: they must hold under dead load, "
            "and with the live load times the required collapse factor."
        )
    if table.water_level is not None:
        yield f"Still water at y = {table.water_level:g} m stands on both sides of [{site.key}] and lifts it."
        yield "The bridge is tried both in its water and dry (water 1 and 0), and the worse result is given."
    if isinstance(table, Abutment):
        yield from earth_notes(design, table, site.key)
