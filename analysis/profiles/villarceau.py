"""Villarceau's arch: the centre line is a thrust line of the ring's real weight and of its fill."""

from collections.abc import Hashable

import numpy as np

from ...design import Design
from ...design.sections.arch import thickness_law
from ...geometry import shapes
from ...geometry.arrays import Array, cross
from ...geometry.curve import sheared
from ...geometry.errors import GeometryError
from ..blocks.assembly import KINDS, Assembly, Surface
from ..blocks.fill import add_fill
from ..walls.weight import add_walls
from .profile import Profile, Span, crown_depth, profile_around
from .road_level import road_over

_TERMS = 10
_JOINTS = 72
# The greatest eccentricity, as a share of the thickness, that is sought and that is accepted.
_SOUGHT, _ACCEPTED = 5e-5, 0.02
_KEPT = 32

# By everything that the profile depends on.
_found: dict[Hashable, Profile] = {}


def villarceau_profile(design: Design, index: int) -> Profile:
    """The profile of one span. Finding it is slow, and one design is set out many times, so it is kept."""
    walls = design.walls and (design.walls, design.factors, design.stones, design.carriageway, design.track)
    key = (index, design.arches, design.masonry, design.fill, walls)
    if (profile := _found.get(key)) is None:
        if len(_found) >= _KEPT:
            _found.clear()
        profile = _found[key] = _fitted(design, index)
    return profile


def _fitted(design: Design, index: int) -> Profile:
    """Inglis's curve, corrected by Gauss-Newton steps until the dead load's eccentricities vanish.

    The curve is smooth, so it cannot follow point loads: an open spandrel's columns are left out.
    """
    arch = design.arches[index]
    span, rise, thickness = arch.span, arch.rise, arch.thickness
    assert span is not None and rise is not None and thickness is not None
    depth, law = crown_depth(design, index), thickness_law(thickness)
    level = design.fill is None or not (design.fill.gradient or design.fill.voids)
    # Odd terms, times v (1 − v²), are symmetric.
    terms = np.arange(1, 2 * _TERMS, 2) if level and not arch.springing_step else np.arange(2 * _TERMS)

    # A ring that thickens from its crown has a smooth centre line only if its intrados is slightly pointed.
    apex = 0.0
    if arch.measured_on == "intrados":
        growth = float(np.diff(law(np.array([0.5, 0.5 + 1e-6])))[0]) / 1e-6
        apex = max(growth, 0.0) / shapes.inglis(span, rise, depth).length * span / 4

    def profile(weights: Array) -> Profile:
        corrections = np.zeros(2 * _TERMS)
        corrections[terms] = weights * rise
        curve = sheared(
            shapes.inglis(span, rise, depth, corrections.tolist(), apex), arch.springing_step / span
        )
        return profile_around(curve, law, arch.measured_on)

    def misfit(weights: Array) -> Array:
        return _eccentricities(design, index, profile(weights))

    weights = np.zeros(len(terms))
    errors = misfit(weights)
    for _ in range(12):
        if np.abs(errors).max() < _SOUGHT:
            break
        slopes = np.stack(
            [(misfit(weights + step) - errors) / 1e-7 for step in 1e-7 * np.eye(len(terms))], axis=1
        )
        step, before = np.linalg.lstsq(slopes, -errors, rcond=None)[0], errors @ errors
        for share in 0.5 ** np.arange(8):
            try:
                trial = misfit(weights + share * step)
            except GeometryError:
                continue
            if trial @ trial < before:
                weights, errors = weights + share * step, trial
                break
        if errors @ errors > 0.9 * before:
            break
    if np.abs(errors).max() > _ACCEPTED:
        raise GeometryError(
            "shape",
            "no smooth ring of this thickness follows its own thrust line; make it thinner or flatter",
        )
    return profile(weights)


def _eccentricities(design: Design, index: int, profile: Profile) -> Array:
    """At each joint, over its depth, for the thrust line that fits the middles best."""
    springing = sum(earlier.springing_step for earlier in design.arches[:index])
    span = Span(profile, profile.ring(_JOINTS), np.zeros(2)).moved(0.0, springing)
    ring, assembly = span.ring, Assembly(1.0)
    blocks = assembly.add_blocks(ring.outlines, 0)
    assembly.add_weight("masonry", blocks, design.masonry.unit_weight * ring.areas, ring.centroids)
    if design.fill is not None:
        assembly.surfaces.append(Surface(ring.extrados, blocks))
        road = road_over(design, [span])
        assert road is not None
        if design.walls is not None:
            add_walls(assembly, design, road, [ring], assembly.surfaces)
        # Voids are placed in the bridge's axes, which are this span's only if it is the only one.
        add_fill(
            assembly,
            design.fill if len(design.arches) == 1 else design.fill.model_copy(update={"voids": ()}),
            road,
        )
    passed = np.concatenate(
        [np.zeros((1, 3)), np.cumsum(sum(assembly.total(kind) for kind in KINDS), axis=0)]
    )
    middles, along = (ring.inner + ring.outer) / 2, ring.outer - ring.inner
    units = np.stack([-middles[:, 1], middles[:, 0], -np.ones(len(middles))], axis=1)
    moments = (units * passed).sum(axis=1)
    forces = passed + np.linalg.lstsq(units, -moments, rcond=None)[0]
    return np.asarray((units * forces).sum(axis=1) / cross(forces[:, :2], along))
