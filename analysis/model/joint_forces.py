"""A proved answer as an engineer reads it: joint forces, hinges and reactions."""

import math
from dataclasses import dataclass, field

import numpy as np

from ...geometry.arrays import Array, cross
from ..basics.serialise import INTERNAL
from ..blocks.assembly import Part
from ..solvers.proof import Proof, joint_rates
from ..solvers.prover import Answer
from ..solvers.questions import MOST_THRUST
from ..solvers.system import GROUND
from .structure import Structure


@dataclass(frozen=True)
class Joint:
    """The thrust crosses joint `joint` of `part` at (x, y), `eccentricity` towards the extrados.

    Forces are in kN. `stress`, in MPa, is uniform over the part of the joint centred on the thrust, and
    unbounded if the thrust is at or beyond an edge.
    """

    part: str
    joint: int
    x: float
    y: float
    depth: float
    normal: float
    shear: float
    eccentricity: float
    stress: float


@dataclass(frozen=True)
class Hinge:
    """A joint that moves. `face` is the side on which it turns, or None if it only slides or opens."""

    part: str
    joint: int
    x: float
    y: float
    face: str | None
    slides: bool


@dataclass(frozen=True)
class Reaction:
    """The force from the ground through (x, y), in kN to the right and upwards."""

    part: str
    x: float
    y: float
    horizontal: float
    vertical: float


@dataclass(frozen=True)
class State:
    joints: tuple[Joint, ...] = field(repr=False)
    hinges: tuple[Hinge, ...]
    reactions: tuple[Reaction, ...]
    proof: Proof
    answer: Answer = field(metadata=INTERNAL, repr=False, compare=False)


def bounded_thrust(horizontal: float, answer: Answer) -> float:
    """Infinite for a straight thrust line, as in a flat arch, whose force is where the solver stopped."""
    return math.inf if abs(horizontal) > MOST_THRUST / 10 * answer.system.weight else horizontal


def thrust_points(answer: Answer) -> tuple[Array, Array]:
    """The eccentricity at each contact, and the point of the thrust. An unloaded contact gives its middle."""
    contacts, forces = answer.system.contacts, answer.solution.forces
    loaded = forces[:, 0] > 1e-9 * np.abs(forces[:, :2]).max()
    eccentricity = np.where(loaded, forces[:, 2], 0.0) / np.where(loaded, forces[:, 0], 1.0)
    return eccentricity, contacts.middle + eccentricity[:, None] * contacts.tangent


def _names(parts: tuple[Part, ...]) -> list[tuple[str, int]]:
    return [(part.name, number) for part in parts for number in range(part.stop - part.start)]


def state_of(structure: Structure, answer: Answer) -> State:
    contacts, forces, names = answer.system.contacts, answer.solution.forces, _names(structure.parts)
    eccentricity, points = thrust_points(answer)
    bearing = 2 * (contacts.half_depth - np.abs(eccentricity))
    inside = bearing > 1e-7 * contacts.half_depth
    stress = np.where(inside, forces[:, 0] / (1000 * contacts.width * np.where(inside, bearing, 1.0)), np.inf)
    table = np.column_stack([points, 2 * contacts.half_depth, forces[:, :2], eccentricity, stress]).tolist()
    joints = tuple(Joint(*name, *row) for name, row in zip(names, table, strict=True))
    reactions = []
    for row in np.flatnonzero((contacts.first == GROUND) | (contacts.second == GROUND)):
        sign = 1.0 if contacts.first[row] == GROUND else -1.0
        force = sign * (forces[row, 0] * contacts.normal[row] + forces[row, 1] * contacts.tangent[row])
        reactions.append(Reaction(names[row][0], *points[row].tolist(), *force.tolist()))
    return State(joints, hinges_of(structure, answer), tuple(reactions), answer.proof, answer)


def hinges_of(structure: Structure, answer: Answer) -> tuple[Hinge, ...]:
    """The moving joints of rings and supports. Interfaces between rings are left out."""
    if not 0 < abs(answer.demand) < math.inf:
        return ()
    contacts, points = answer.system.contacts, thrust_points(answer)[1]
    rates = joint_rates(answer.system, answer.solution.twists)
    turning = rates[:, 2] * contacts.half_depth
    least = 1e-6 * max(np.abs(turning).max(), np.abs(rates[:, 1] * np.isfinite(contacts.friction)).max())
    slides = (np.abs(rates[:, 1]) > least) & np.isfinite(contacts.friction)
    rings = {int(row) for barrel in structure.barrels for row in barrel.joints.ravel()}
    hinges = []
    for part in (part for part in structure.parts if part.chain):
        for row in range(part.start, part.stop):
            face = None
            if abs(turning[row]) > least:
                # An anticlockwise turn of the second block closes the outer end.
                towards = np.sign(turning[row]) * contacts.tangent[row]
                upright = row not in rings and abs(cross(towards, np.array([0.0, 1.0]))) > 0.999
                sides = ("left", "right") if upright else ("intrados", "extrados")
                face = sides[int(towards[0] > 0 if upright else turning[row] > 0)]
            if face or slides[row]:
                x, y = points[row].tolist()
                hinges.append(Hinge(part.name, row - part.start, x, y, face, bool(slides[row])))
    return tuple(hinges)
