"""The near face of a bay, with its dimensions, levels, and radii with their centres."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ....geometry.arrays import Array, norm, seen_from_above
from ....geometry.edges import Arc
from ..sheets.drawing import Dimension, Drawing, Label, Radius, Stroke, broken_by, line, moved, point
from ..sheets.elevation import course_numbers
from ..sheets.faces import Seen
from ..sheets.lettering import in_mm
from ..stones.courses import RING_ROLES, stones_of
from .views import Bay, outline_of, stones_view

# Arcs whose centres and radii agree to this share of the radius are one.
_SAME_ARC = 1e-4
_MOST_ARCS = 6


@dataclass(frozen=True, eq=False)
class Sweep:
    """A circular length of the intrados or extrados. `points` are the middles of its `courses`."""

    face: str
    centre: Array
    radius: float
    points: list[Array]
    courses: list[int]


def sweeps_of(bay: Bay) -> list[Sweep]:
    """The arcs that two or more voussoirs share, those of the intrados first."""
    rings = bay.work.design.arches[bay.index].rings
    sweeps: list[Sweep] = []
    for course in bay.courses:
        if course.role not in RING_ROLES or course.span != bay.index + 1:
            continue
        face = bay.work.rows[course][0].mark.face
        for edge in face.edges:
            if not isinstance(edge, Arc):
                continue
            name = "extrados" if edge.anticlockwise else "intrados"
            if course.ring != (rings if edge.anticlockwise else 1):
                continue
            arc = moved(edge, course.placed.origin, course.placed.axes)
            assert isinstance(arc, Arc)
            _join(sweeps, Sweep(name, arc.centre, arc.radius, [arc.middle], [course.number]))
    shared = [sweep for sweep in sweeps if len(set(sweep.courses)) > 1]
    shared.sort(key=lambda sweep: (sweep.face != "intrados", min(p[0] for p in sweep.points)))
    return shared if len(shared) <= _MOST_ARCS else []


def _join(sweeps: list[Sweep], new: Sweep) -> None:
    for sweep in sweeps:
        if norm(sweep.centre - new.centre) + abs(sweep.radius - new.radius) < _SAME_ARC * new.radius:
            sweep.points.extend(new.points)
            sweep.courses.extend(new.courses)
            return
    sweeps.append(new)


def centre_names(sweeps: Sequence[Sweep]) -> list[str]:
    """Concentric arcs share a name."""
    centres: list[Array] = []
    names = []
    for sweep in sweeps:
        near = [norm(centre - sweep.centre) < _SAME_ARC * sweep.radius for centre in centres]
        if not any(near):
            centres.append(sweep.centre)
        names.append(f"C{[*near, True].index(True) + 1}")
    return names


def face_view(bay: Bay, stones: Sequence[Seen], cuts: dict[str, float], lettering: float) -> Drawing:
    """`cuts` holds the letter and x of each section."""
    view = stones_view(f"Elevation{bay.suffix}: near face", stones, lettering)
    bodies = list(_bodies(bay, lettering))
    points = np.concatenate([stroke.points for stroke in (*view.strokes, *bodies)])
    floor = float(points[:, 1].min())
    top = float(points[:, 1].max())
    ring = bay.work.layout.spans[bay.index].ring
    dimensions = _dimensions(bay, floor, lettering)
    numbers = Drawing("", (), bodies, course_numbers(ring, dimensions, lettering), dimensions, lettering)
    radii = _radii(bay, floor, numbers)
    written = [
        *view.labels,
        *numbers.labels,
        *radii.labels,
        *(radius.label(lettering) for radius in radii.radii),
    ]
    start, end = ring.inner[[0, -1]]
    chord = list(broken_by(written, line("CENTRES", start[0], start[1], end[0], start[1])))
    levels = _levels(bay, float(points[:, 0].max()), lettering)
    springing = Drawing("", (), chord, (), (), lettering)
    return view.with_others([numbers, springing, levels, radii, _cuts(cuts, top, lettering)])


def _bodies(bay: Bay, lettering: float) -> Iterator[Stroke]:
    """What is not cut into stones. The steps of a wall are one face, and the road behind it is hidden."""
    fabric = bay.work.fabric
    sag = lettering / 200
    regions = [region for region in fabric.regions if not region.is_cut and not region.is_scenery]
    shown: list[BaseGeometry] = [
        r.polygon for r in regions if r.role != "wall" and (r.start == 0 or fabric.walls is None)
    ]
    shown.append(shapely.union_all([r.polygon for r in regions if r.role == "wall" and r.start == 0]))
    for shape in shown:
        if not shape.is_empty:
            _, bottom, _, top = shape.bounds
            window = shapely.box(bay.left - sag, bottom - 1, bay.right + sag, top + 1)
            yield from outline_of(shapely.line_merge(shape.boundary.intersection(window)), "SUPPORTS", sag)
    if fabric.spandrel is not None and fabric.walls is None:
        road = fabric.spandrel.road
        x = np.unique(np.clip([-np.inf, *road.points[:, 0], np.inf], bay.left, bay.right))
        yield Stroke("SUPPORTS", np.stack([x, road.level(x)], axis=-1))


def _dimensions(bay: Bay, floor: float, lettering: float) -> list[Dimension]:
    """A chain of the span and supports at the springing, their bases if they differ, and the rise."""
    ring = bay.work.layout.spans[bay.index].ring
    start, end = ring.inner[[0, -1]]
    shapes = [shape for shape in bay.work.fabric.shapes if bay.index in shape.site.spans]
    chain = [start[0], end[0]]
    for shape in shapes:
        behind = shape.site.right == bay.index
        if shape.site.is_pier:
            other = bay.work.layout.spans[bay.index + (-1 if behind else 1)].ring
            chain.append(other.inner[-1 if behind else 0, 0])
        else:
            chain.append(shape.top[0 if behind else 1, 0])

    # The rows pass under any centre that would lie among them.
    depths = [floor - sweep.centre[1] for sweep in sweeps_of(bay) if _is_marked(bay, sweep, floor)]
    drop = max([0.0, *(depth for depth in depths if depth < 15 * lettering)])

    def level(left: float, right: float, row: int) -> Dimension:
        return Dimension(point(left, floor), point(right, floor), -drop - 4 * row * lettering)

    dimensions = [level(left, right, 1) for left, right in pairwise(sorted(chain))]
    bases = [shape.beds[0, :, 0] for shape in shapes]
    splayed = [x for x in bases if np.abs(np.subtract.outer(x, chain)).min(axis=1).max() > 1e-4]
    dimensions += [level(left, right, 2) for left, right in splayed]
    if shapes:
        dimensions.append(level(bay.left, bay.right, 3 if splayed else 2))
    soffit = ring.intrados.reshape(-1, 2)
    summit = soffit[np.argmax(soffit[:, 1])]
    if summit[1] - start[1] > 10 * lettering:
        joint = ring.inner[np.argmin(norm(ring.inner - summit)), 0]  # clear of the course numbers
        dimensions.append(Dimension(point(summit[0], start[1]), summit, float(summit[0] - joint)))
    return [dimension for dimension in dimensions if norm(dimension.end - dimension.start) > 1e-6]


def _named_levels(bay: Bay) -> list[tuple[float, str]]:
    fabric = bay.work.fabric
    ring = fabric.layout.spans[bay.index].ring
    soffit = ring.intrados.reshape(-1, 2)
    summit = soffit[:, 1].max()
    # The crown is that of the soffit: the extrados of a tapered ring can be higher on either side of it.
    crown = float(soffit[soffit[:, 1] > summit - 1e-9, 0].mean())
    back = seen_from_above(ring.extrados)
    levels = [(summit, "soffit at crown"), (np.interp(crown, *back.T), "extrados at crown")]
    if stones_of(fabric.design).keystone_projection:
        whole = fabric.rings[bay.index]
        plumb = shapely.LineString([(crown, summit), (crown, whole.bounds[3])])
        levels.append((whole.intersection(plumb).bounds[3], "top of keystone"))

    def both(name: str, left: float | None, right: float | None) -> None:
        if left is not None and right is not None and abs(left - right) < 5e-4:
            levels.append((left, name))
        else:
            sides = ((left, f"left {name}"), (right, f"right {name}"))
            levels.extend((level, text) for level, text in sides if level is not None)

    both("springing", ring.inner[0, 1], ring.inner[-1, 1])
    shapes = {shape.site.zone: shape for shape in fabric.shapes}
    pair = [shapes.get(bay.index + side) for side in (-0.5, 0.5)]
    both("base", *(None if shape is None else float(shape.beds[0, 0, 1]) for shape in pair))
    both("water", *(None if shape is None else shape.site.table.water_level for shape in pair))
    if fabric.spandrel is not None:
        road = float(fabric.spandrel.road.level(crown))
        levels.append((road, "road at crown"))
        if fabric.design.walls and fabric.design.walls.parapet:
            levels.append((road + fabric.design.walls.parapet.height, "parapet at crown"))
    if fabric.design.spandrels is not None:
        levels.append((fabric.design.spandrels.deck_level, "top of columns"))
    return sorted((float(level), name) for level, name in levels)


def _levels(bay: Bay, edge: float, lettering: float) -> Drawing:
    """To the right of the face. Names that would crowd are led upwards."""
    strokes = []
    labels = []
    clear = -np.inf
    for level, name in _named_levels(bay):
        clear = max(level, clear + 1.8 * lettering)
        leader = np.array([[1, 0], [4, 0], [6, 0], [7, 0]]) * lettering + point(edge, level)
        leader[2:, 1] = clear
        pointer = point(edge, level) + lettering * np.array([[2.5, 0], [2.1, 0.7], [2.9, 0.7], [2.5, 0]])
        strokes += [Stroke("ORDINATES", leader), Stroke("STONES", pointer)]
        text = f"{round(level, 3) + 0.0:+.3f} {name}"
        labels.append(Label(text, point(edge + 7.5 * lettering, clear), lettering, centred=False))
    return Drawing("", (), strokes, labels, (), lettering)


def _is_marked(bay: Bay, sweep: Sweep, floor: float) -> bool:
    """Whether its centre lies near enough to be drawn."""
    x, y = sweep.centre
    return bool(bay.left <= x <= bay.right and y > floor - (bay.right - bay.left) / 8)


def _leaders(bay: Bay, sweep: Sweep, lettering: float) -> Iterator[Radius]:
    """The places for a radius, the best first. Each runs through a joint, between two course numbers."""
    ring = bay.work.layout.spans[bay.index].ring
    points = np.array(sorted(sweep.points, key=lambda p: p[0]))
    is_inner = sweep.face == "intrados"
    joints = ring.inner if is_inner else ring.outer
    for share in (0.3, 0.2, 0.15, 0.4, 0.8) if is_inner else (0.7, 0.8, 0.85, 0.6, 0.2):
        joint = int(np.argmin(norm(joints - points[int(share * len(points))])))
        outward = (joints[joint] - sweep.centre) / norm(joints[joint] - sweep.centre)
        reach = 13 * lettering + (0.0 if is_inner else ring.depths[joint])
        is_radial = outward @ (ring.outer[joint] - ring.inner[joint]) > 0.99 * ring.depths[joint]
        if reach < sweep.radius and is_radial:  # the joint at a pointed apex is not
            yield Radius(sweep.centre, sweep.centre + sweep.radius * outward, float(reach))


def _radii(bay: Bay, floor: float, written: Drawing) -> Drawing:
    """Those that can be written clear of other figures, and the near centres. The notes give them all."""
    lettering = written.lettering
    taken: list[BaseGeometry] = [label.room for label in written.labels]
    taken += [dimension.label(lettering).room for dimension in written.dimensions]
    taken += [shapely.LineString(dimension.line) for dimension in written.dimensions]
    sweeps = sweeps_of(bay)
    strokes = []
    labels: list[Label] = []
    radii = []
    for sweep, name in zip(sweeps, centre_names(sweeps), strict=True):
        for radius in _leaders(bay, sweep, lettering):
            room = radius.label(lettering).room
            if not shapely.dwithin(room, taken, lettering / 4).any():
                radii.append(radius)
                taken += [room, shapely.LineString(radius.line)]
                break
        x, y = sweep.centre
        if _is_marked(bay, sweep, floor) and name not in [label.text for label in labels]:
            arm = 1.2 * lettering
            strokes += [line("STONES", x - arm, y, x + arm, y), line("STONES", x, y - arm, x, y + arm)]
            at = point(x + 1.8 * lettering, y - 1.1 * lettering)
            while any(norm(at - label.at) < 2.4 * lettering for label in labels):
                at = at + point(2.6 * lettering, 0)
            labels.append(Label(name, at, lettering))
    return Drawing("", (), strokes, labels, (), lettering, radii)


def radius_notes(bay: Bay) -> Iterator[str]:
    sweeps = sweeps_of(bay)
    origin = bay.work.layout.spans[bay.index].ring.inner[0]
    for sweep, name in zip(sweeps, centre_names(sweeps), strict=True):
        x, y = map(in_mm, sweep.centre - origin)
        is_alone = sum(other.face == sweep.face for other in sweeps) == 1
        where = "" if is_alone else f", courses {min(sweep.courses)} to {max(sweep.courses)}"
        yield (
            f"{sweep.face.capitalize()} radius {in_mm(sweep.radius)}{where}: centre {name} is at "
            f"x {x}, y {y} from the left springing."
        )
    for face, table in (("intrados", "ordinates.csv"), ("extrados", "joints.csv")):
        if all(sweep.face != face for sweep in sweeps):
            yield f"The {face} has no single radius: set it out from {table}."


def _cuts(cuts: dict[str, float], top: float, lettering: float) -> Drawing:
    strokes = [line("CENTRES", x, top + 0.5 * lettering, x, top + 3.5 * lettering) for x in cuts.values()]
    labels = [Label(letter, point(x, top + 4.8 * lettering), 1.4 * lettering) for letter, x in cuts.items()]
    return Drawing("", (), strokes, labels, (), lettering)
