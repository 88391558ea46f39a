"""Saddles and linings: bonded to the ring, a ring of their own, or weight alone."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from ...design.measures.ring import Layer, Saddle
from ...geometry.arrays import Array, polygon_properties, seen_from_above
from ...geometry.body import BodyKind
from ...geometry.errors import GeometryError
from ...geometry.ring import Ring, build_ring, face_line
from ...geometry.thickness import Law, tapered
from ..blocks.assembly import Surface
from ..blocks.barrel import add_interface
from ..profiles.spans import Span
from .finding import Finding
from .works import LaidLayer, Ply, Works, bodies_between

# A layer that stops short of a springing runs out to nothing over this many times its thickness.
RUN_OUT = 2.0

Stretches = tuple[tuple[float, float], ...]


def _law(thicknesses: Sequence[float], stretches: Stretches, length: float) -> Law:
    full = tapered(thicknesses)

    def law(u: Array) -> Array:
        inside = np.zeros_like(u)
        for start, end in stretches:
            from_ends = np.minimum(u - (start or -math.inf), (end if end < 1 else math.inf) - u)
            inside = np.maximum(inside, from_ends)
        return np.minimum(full(u), inside * length / RUN_OUT)

    return law


@lru_cache(maxsize=32)  # each temporary state asks for the same layer again
def _offset(span: Span, thicknesses: tuple[float, ...], stretches: Stretches, above: bool) -> Ring:
    old, profile = span.ring, span.profile
    law = _law(thicknesses, stretches, profile.curve.length)
    inside = profile.inside if above else lambda u: profile.inside(u) - law(u)
    outside = (lambda u: profile.outside(u) + law(u)) if above else profile.outside
    new = build_ring(profile.curve, old.count, inside, outside).moved(*span.origin)
    if above:
        return Ring(old.outer, new.outer, old.extrados, new.extrados)
    return Ring(new.inner, old.inner, new.intrados, old.intrados)


def _layer_ring(works: Works, measure: Layer, index: int, above: bool) -> Ring:
    stretches = tuple(works.stretches(measure, index))
    if measure.seated and stretches[0][0] > 0 and stretches[-1][1] < 1:
        raise works.fault(measure, "seated", "the extent reaches no springing to be seated on; make it false")
    try:
        return _offset(works.layout.spans[index], measure.thicknesses, stretches, above)
    except GeometryError as error:
        raise works.fault(measure, "thickness", error.problem) from None


def set_out_layer(works: Works, measure: Layer) -> None:
    """Give each span its new face, so that the supports and the fill can be fitted to it."""
    above = isinstance(measure, Saddle)
    for index in measure.span_indices(works.design):
        layer, ring = _layer_ring(works, measure, index, above), works.rings[index]
        works.layers.append(LaidLayer(measure, index, layer, above))
        if above:
            _require_cover(works, measure, layer)
            works.rings[index] = replace(ring, outer=layer.outer, extrados=layer.extrados)
            works.dig_over(measure, np.hstack([layer.intrados, layer.extrados]), layer.areas > 1e-12)
        else:
            works.rings[index] = replace(ring, inner=layer.inner, intrados=layer.intrados)
            works.findings += _clearances(works.title("Lining", index), layer)
        name = works.title(measure.type.capitalize(), index)
        kind = BodyKind.SADDLE if above else BodyKind.LINING
        bodies = bodies_between(name, kind, face_line(layer.intrados), face_line(layer.extrados))
        works.record(measure, works.design.width * float(layer.areas.sum()), bodies)
    works.note(*_notes(works, measure))


def bearing_rings(works: Works) -> list[Ring]:
    """The rings that the supports' heads are fitted to. A saddle that is weight alone only lies on them."""
    rings = list(works.rings)
    for laid in works.layers:
        if laid.measure.is_weight:
            rings[laid.index] = replace(rings[laid.index], outer=laid.ring.inner, extrados=laid.ring.intrados)
    return rings


def _require_cover(works: Works, measure: Layer, layer: Ring) -> None:
    if works.road is None:
        return
    x, y = face_line(layer.extrados).T
    if (excess := float((y - works.top_of_fill(x)).max())) > 1e-9:
        problem = f"is {excess:.3g} m too much to fit under the road; reduce it, or add a raised-road measure"
        raise works.fault(measure, "thickness", problem)


def _clearances(name: str, lining: Ring) -> list[Finding]:
    old, new = face_line(lining.extrados), face_line(lining.intrados)
    opening, lost = -float(polygon_properties(old)[0]), float(lining.areas.sum())
    findings = [
        Finding(f"{name}: headroom lost at the crown", float(old[:, 1].max() - new[:, 1].max()), "m"),
        Finding(f"{name}: clear span lost", float(old[-1, 0] - old[0, 0] - new[-1, 0] + new[0, 0]), "m"),
        Finding(f"{name}: waterway lost", lost, "m²"),
    ]
    if opening > lost:
        findings.append(
            Finding(f"{name}: share of the opening above the springings", 100 * lost / opening, "%")
        )
    return findings


def build_layer(works: Works, measure: Layer) -> None:
    """Add the layer's weight and its part in the joints, and put the fill on a saddle's back."""
    assembly = works.assembly
    for laid in (laid for laid in works.layers if laid.measure is measure):
        assembly.masonry_volume += assembly.width * float(laid.ring.areas.sum())
        if measure.is_weight:
            _add_as_fill(works, laid)
            continue
        ply = _add_ring(works, laid) if measure.is_ring else works.plies[laid.index][-laid.above]
        if measure.bonded:
            _deepen(works, laid, ply)
        volumes = assembly.width * laid.ring.areas
        assembly.add_weight("masonry", ply.blocks, measure.unit_weight * volumes, laid.ring.centroids)
        if laid.above:
            assembly.surfaces[works.surfaces[laid.index]] = Surface(laid.ring.extrados, ply.blocks)


def _add_as_fill(works: Works, laid: LaidLayer) -> None:
    """Each voussoir and support carries what lies vertically above it, as it does under fill."""
    assembly = works.assembly
    back = seen_from_above(face_line(laid.ring.extrados))
    x, y = np.maximum.accumulate(back[:, 0]), back[:, 1]

    def cover(number: int, faces: Array, levels: Array) -> None:
        surface, tops = assembly.surfaces[number], faces.copy()
        tops[..., 1] = np.maximum(levels, faces[..., 1])
        # Chord by chord, since one that turns back, as on a horseshoe, carries nothing.
        strips = np.stack([faces[:, :-1], faces[:, 1:], tops[:, 1:], tops[:, :-1]], axis=2)
        areas, centroids = polygon_properties(strips.reshape(-1, 4, 2))
        weights = laid.measure.unit_weight * assembly.width * np.maximum(areas, 0.0)
        assembly.add_weight("masonry", np.repeat(surface.blocks, strips.shape[1]), weights, centroids)
        assembly.surfaces[number] = replace(surface, faces=tops)

    cover(works.surfaces[laid.index], laid.ring.intrados, np.interp(laid.ring.intrados[..., 0], x, y))
    for number, surface in enumerate(assembly.surfaces):
        if surface.blocks[0] in works.assembly.seats[laid.index]:
            top = surface.faces[0]
            stations = np.concatenate([top[:, 0], x, x[[0, -1]] + (-1e-9, 1e-9)])  # its ends are upright
            stations = np.unique(np.clip(stations, top[0, 0], top[-1, 0]))
            faces = np.stack([stations, np.interp(stations, *top.T)], axis=-1)[None]
            cover(number, faces, np.interp(stations, x, y, left=-np.inf, right=-np.inf))


def bearing_depths(laid: LaidLayer) -> Array:
    """What a bonded layer adds to each joint, as a vector towards the extrados."""
    added = laid.ring.outer - laid.ring.inner
    if not laid.measure.seated:
        added[[0, -1]] = 0.0
    return added


def _deepen(works: Works, laid: LaidLayer, ply: Ply) -> None:
    """One joint runs through both materials, with the strength and the friction of the weaker."""
    assembly, measure, row = works.assembly, laid.measure, int(ply.joints[0])
    old, added = assembly.part_contacts(row), bearing_depths(laid)
    new = replace(old, outer=old.outer + added) if laid.above else replace(old, inner=old.inner - added)
    mixed = np.abs(added).max(axis=1) > 1e-9
    strength = np.minimum(
        old.crushing / old.area, np.where(mixed, 1000 * (measure.strength or np.inf), np.inf)
    )
    friction = np.minimum(old.friction, np.where(mixed, measure.friction or np.inf, np.inf))
    assembly.replace_contacts(row, replace(new, crushing=strength * new.area, friction=friction))
    face = laid.ring.extrados[:, ::-1] if laid.above else laid.ring.intrados
    for block, line in zip(ply.blocks, face, strict=True):
        lower, upper = np.split(assembly.outlines[block], 2)
        assembly.outlines[block] = np.concatenate([lower, line] if laid.above else [line, upper])


def _add_ring(works: Works, laid: LaidLayer) -> Ply:
    assembly, masonry, measure, ring = works.assembly, works.design.masonry, laid.measure, laid.ring
    if (ring.depths < 1e-4).any():
        raise works.fault(measure, "bonded", "the apex leaves this layer no whole ring; bond it")
    name, plies = works.title(measure.type, laid.index), works.plies[laid.index]
    blocks = assembly.add_blocks(ring.outlines, laid.index)
    left, right = works.assembly.seats[laid.index]
    chain = np.concatenate([[left], blocks, [right]])
    strength, friction = measure.strength or masonry.strength, measure.friction or masonry.friction
    joints = assembly.add_contacts(
        name, chain[:-1], chain[1:], ring.inner, ring.outer, strength=strength, friction=friction
    )
    ply = Ply(blocks, joints)
    lower, upper = (plies[-1], ply) if laid.above else (ply, plies[0])
    add_interface(
        assembly,
        f"between the ring and the {name}",
        lower.blocks,
        upper.blocks,
        ring if laid.above else works.layout.spans[laid.index].ring,
        min(strength, masonry.strength) if strength and masonry.strength else None,
        measure.interface_friction or 0.0,
    )
    plies.insert(len(plies) if laid.above else 0, ply)
    return ply


def _notes(works: Works, measure: Layer) -> list[str]:
    name, masonry = measure.type, works.design.masonry
    if measure.is_ring:
        notes = [
            f"The {name} is a ring of its own, jointed as the old one is. They may slide on one another at a "
            f"friction of {measure.interface_friction or 0:g}, in the geometrical factor too."
        ]
    elif measure.bonded:
        notes = [
            f"The {name} is bonded: each joint runs through it, with no tension and with the weaker "
            "material's limits, and the geometrical factor narrows the whole depth."
        ]
        if measure.bond_strength is None:
            notes.append(f"The {name}'s bond is taken to hold. Give bond_strength to have it checked.")
        else:
            notes.append(f"The {name}'s bond is checked at the required collapse factor, and no higher.")
    else:
        return [f"The {name} is neither bonded nor seated, so it counts as weight alone."]
    if measure.seated:
        notes.append(f"The {name} bears on seats that are widened for it, and are as firm as the old ones.")
    else:
        notes.append(f"The {name} is not seated, so the thrust must pass through the old springing joints.")
    for key in ("strength", "friction"):
        if getattr(masonry, key) is not None and getattr(measure, key) is None:
            notes.append(f"The {name} has no {key} of its own, and is given that of the old masonry.")
    return notes
