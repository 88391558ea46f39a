"""The dimensioned elevation, and the drawing of the centring."""

import math
from collections.abc import Sequence
from itertools import product

import numpy as np
import shapely

from ....analysis.blocks.centring import centring_load
from ....geometry.arrays import Array, left_normals, norm
from ....geometry.edges import fit_edges
from ....geometry.ring import Ring
from ....geometry.steps import keystone_of
from ..stones.courses import ARCH_ROLES, stones_of
from ..stones.marks import Stonework
from ..tables.schedule import millimetres
from ..tables.setting_out import ordinates
from .clearing import cleared, dimension_lines, is_clear, moved_clear
from .drawing import Dimension, Drawing, Label, Stroke, broken_by, point, upright
from .faces import Seen, on_near_face
from .lettering import fitted
from .sheet import BLOCK_HEIGHT, LETTERING, MARGIN, Sheet, landscape, standard_scales

# In mm on an A3 sheet: the room for the masonry, the middle of that room, and the least height of a mark.
_ROOM = np.array([340.0, 165.0])
_MIDDLE = np.array([210.0, 171.0])
_LEAST_MARK = 1.5


def _lettering(strokes: Sequence[Stroke]) -> float:
    """For the largest usual scale at which these fit on A3."""
    size = np.ptp(np.concatenate([stroke.points for stroke in strokes]), axis=0)
    scale = next(standard_scales(float((1000 * size / _ROOM).max()), (1, 2, 2.5, 5, 7.5)))
    return LETTERING / 1000 * scale


def on_a3(drawing: Drawing) -> Sheet:
    """At the scale that its lettering was chosen for, over its notes."""
    unit = drawing.lettering / LETTERING
    corner = drawing.bounds.mean(axis=0) - unit * _MIDDLE
    notes = []
    for row, note in enumerate(reversed(drawing.notes)):
        text, height = fitted(note, 2.2, landscape("A3")[0] - 2 * MARGIN - 8)
        notes.append(
            Label(text, point(MARGIN + 4, MARGIN + BLOCK_HEIGHT + 4 + 4.6 * row), height, centred=False)
        )
    whole = drawing.with_others([Drawing("", (), (), notes, (), 1.0).placed(corner, unit)])
    subject = drawing.notes[0].split(".")[0].split(":")[0]
    return Sheet(subject, "A3", round(1000 * unit, 9), whole, corner)


def elevation(work: Stonework, soffits: Sequence[Array], spans: range) -> Drawing:
    """The near face of these spans, counted from 0, on the bridge's axes, and the bodies beside them."""
    courses = [course for course in work.courses if course.role in ARCH_ROLES and course.span - 1 in spans]
    stones = [on_near_face(work, course) for course in courses]
    strokes = [stone.outline for stone in stones]
    x = np.concatenate([stroke.points[:, 0] for stroke in strokes])
    supports = []
    for region in work.fabric.regions:
        left, _, right, _ = region.polygon.bounds
        if region.role in ("support", "added", "column") and left <= x.max() and right >= x.min():
            strokes.append(Stroke("SUPPORTS", shapely.get_coordinates(region.polygon.exterior), region.edges))
            supports += [strokes[-1].points] if region.role == "support" else []
    # A viaduct is lettered for its spans' sake, as if each had a sheet of its own.
    height = _lettering(strokes if len(spans) == 1 else [Stroke("STONES", soffits[spans[0]])])
    least = _LEAST_MARK / LETTERING * height
    labels = []
    levels = []
    ends = (work.layout.spans[spans[0]].ring.inner[0, 0], work.layout.spans[spans[-1]].ring.inner[-1, 0])
    dimensions = [each for outline in supports for each in _support_dimensions(outline, ends, height)]
    for index in spans:
        ring = work.layout.spans[index].ring
        seats = [skewback.cell for skewback in work.fabric.skewbacks if skewback.index == index]
        own = _dimensions(ring, soffits[index], seats, height)
        dimensions += own
        labels += course_numbers(ring, own, height)
        start, end = ring.inner[[0, -1]]
        levels.append(Stroke("ORDINATES", np.array([start, [end[0], start[1]]])))
    lines = shapely.STRtree(dimension_lines(dimensions, height))
    labels += [_mark(stone, lines, 0.8 * height) for stone in stones if stone.tallest >= least]
    strokes += broken_by(labels, *levels)
    return cleared(Drawing("Elevation", _elevation_notes(work, spans), strokes, labels, dimensions, height))


def _mark(stone: Seen, lines: shapely.STRtree, height: float) -> Label:
    """A stone's mark, moved within the stone to clear any of the `lines`."""
    mark = stone.label(height)
    if not len(lines.query(mark.room, "dwithin", height / 4)):
        return mark
    face = shapely.Polygon(stone.outline.points)
    steps = sorted(product(range(-6, 7), range(-2, 3)), key=lambda step: math.hypot(*step))
    places = (mark.at + mark.height / 2 * point(*step) for step in steps)
    inside = (at for at in places if face.contains(shapely.Point(at)))
    return moved_clear(mark, inside, np.array([*lines.geometries[lines.query(face)], face.exterior]))


def course_numbers(ring: Ring, dimensions: Sequence[Dimension], height: float) -> list[Label]:
    """Under the soffit, as many as fit between each other and the `dimensions`."""
    middles = ring.intrados[:, ring.intrados.shape[1] // 2]
    beds = (ring.outer - ring.inner) / ring.depths[:, None]
    outward = (beds[:-1] + beds[1:]) / norm(beds[:-1] + beds[1:])[:, None]
    widths = 2 * ring.areas / (ring.depths[:-1] + ring.depths[1:])
    every = math.ceil(2 * height / float(np.median(widths)))
    labels: list[Label] = []
    for course in range(every - 1, ring.count, every):
        at = middles[course] - 2 * height * outward[course]
        if all(norm(at - other.at) > 1.4 * height for other in labels[-3:]):  # they crowd under an apex
            labels.append(Label(str(course + 1), at, 0.8 * height, upright(outward[course])))
    lines = dimension_lines(dimensions, height)
    return [label for label in labels if is_clear(label, lines)]


def _dimensions(
    ring: Ring, soffit: Array, seats: Sequence[shapely.Polygon], height: float
) -> list[Dimension]:
    """The clear span and rise, any step between the springings, and the depth of both springing joints."""
    start, end, summit = soffit[0], soffit[-1], soffit[np.argmax(soffit[:, 1])]
    level = np.array([end[0], start[1]])
    clear = min(soffit[:, 1].min(), ring.outer[:, 1].min()) - start[1] - 7 * height
    joint = ring.inner[np.argmin(norm(ring.inner - summit)), 0]  # clear of the course numbers
    dimensions = [
        Dimension(start, level, float(clear)),
        Dimension(np.array([summit[0], start[1]]), summit, float(summit[0] - joint)),
        Dimension(level, end, 6 * height),
    ]
    for index, side in ((0, 1), (-1, -1)):
        inner = ring.inner[index]
        outer = ring.outer[index]
        # Beyond any skewback, which has its own mark.
        own = [seat for seat in seats if seat.distance(shapely.Point((inner + outer) / 2)) < height / 100]
        depth = (shapely.get_coordinates(own) - inner) @ (side * left_normals(outer - inner))
        dimensions.append(
            Dimension(inner, outer, side * max(3 * height, depth.max(initial=0.0) + 2 * height))
        )
    return [dimension for dimension in dimensions if norm(dimension.end - dimension.start) > 1e-3 * height]


def _support_dimensions(outline: Array, ends: tuple[float, float], height: float) -> list[Dimension]:
    """The width of the base, and the height above it, which is written outside the springings at `ends`."""
    low, high = outline[:, 1].min(), outline[:, 1].max()
    base = outline[outline[:, 1] < low + 1e-3 * height, 0]
    left, right = np.array([base.min(), low]), np.array([base.max(), low])
    middle = (left + right) / 2
    rise = Dimension(middle, np.array([middle[0], high]), height)
    if middle[0] < ends[0]:
        rise = Dimension(left, point(left[0], high), 8 * height)
    elif middle[0] > ends[1]:
        rise = Dimension(right, point(right[0], high), -9 * height)
    return [Dimension(left, right, -4 * height), rise] if np.ptp(base) > height else [rise]


def _elevation_notes(work: Stonework, spans: range) -> list[str]:
    design, stones = work.design, stones_of(work.design)
    bond = stones.bond_across(design.width)
    rings = [work.layout.spans[index].ring for index in spans]
    counts = ", ".join(str(ring.count) for ring in rings[:12]) + (" …" if len(rings) > 12 else "")
    crowns = sorted({millimetres(ring.depths[keystone_of(ring)]) or 0.0 for ring in rings})
    which = f" of span {spans[0] + 1}" if len(spans) < len(design.arches) else ""
    mortar = (
        f"Joints are {millimetres(stones.joint):g} thick, half taken off each stone." if stones.joint else ""
    )
    across = f"{'running' if bond.running else 'stack'} bond of stones {millimetres(bond.length):g} long"
    across = across if bond.running or bond.across > 1 else "one stone"
    return [
        f"Elevation{which}. Dimensions are in mm, to the intrados and to the middle of each joint.",
        f"{counts} courses, numbered from the left. Joints beside the crown are "
        f"{', '.join(f'{depth:g}' for depth in crowns[:12])} deep. {mortar}",
        f"The barrel is {millimetres(design.width):g} wide, in {across}.",
        "Lay the courses from both springings by turns, and the keystone last. Marks are of the near face.",
    ]


def centring(work: Stonework, index: int, sides: Sequence[Array]) -> Drawing:
    """One span's centring, with the origin at its left springing."""
    sides = [side - sides[0][0] for side in sides]
    soffit, tolerance = np.concatenate(sides), work.fabric.tolerance
    profile = Stroke("CENTRING", soffit, [edge for side in sides for edge in fit_edges(side, tolerance)])
    height, points = _lettering([profile]), ordinates(soffit)
    base = np.array([[soffit[:, 0].min(), 0.0], [soffit[:, 0].max(), 0.0]])
    strokes = [Stroke("ORDINATES", base)]
    labels: list[Label] = []
    written = [math.inf]
    below = min(0.0, float(soffit[:, 1].min())) - 4 * height
    curve = shapely.LineString(soffit)
    extremes = sorted({0, len(points) - 1, int(points[:, 1].argmax())})
    for x, y in [*points[extremes].tolist(), *np.delete(points, extremes, axis=0).tolist()]:
        if abs(y) > tolerance:
            strokes.append(Stroke("ORDINATES", np.array([[x, 0.0], [x, y]])))
        nearest = min(abs(x - other) for other in written)
        if tolerance < nearest <= 1.2 * height:  # no room for its figures; the table has them
            continue
        if nearest > tolerance:
            labels.append(Label(f"{millimetres(x):.10g}", np.array([x, below]), height, 90))
        # Where the centring is steep, a height stands aside from it.
        taken = [curve, *(label.room for label in labels)]
        for step in math.copysign(height / 2, x - soffit[:, 0].mean()) * np.arange(8):
            label = Label(f"{millimetres(y):.10g}", point(x + step, y + 1.5 * height), height, 90, False)
            if not shapely.dwithin(label.room, taken, height / 10).any():
                labels.append(label)
                break
        written.append(x)
    # Under the overhang of a horseshoe, a height is written on the ordinate of the point above it.
    strokes = [*broken_by(labels, *strokes), profile]
    return Drawing(f"Centring{index + 1}", _centring_notes(work, index), strokes, labels, (), height)


def _centring_notes(work: Stonework, index: int) -> list[str]:
    load = centring_load(work.design, work.layout.spans[index].ring)
    which = f" of span {index + 1}" if len(work.layout.spans) > 1 else ""
    notes = [
        f"Centring{which}: the top of the lagging. Offsets and heights are in mm from the left springing.",
        "Cut the ribs less the thickness of the lagging, and add camber for their own deflection.",
        f"The ring weighs {load.weight[-1]:.4g} kN. With no friction the centring takes at most "
        f"{load.vertical.max():.4g} kN vertically, {np.abs(load.horizontal).max():.3g} kN sideways, "
        f"and {load.greatest.max():.3g} kN from one course.",
        "These loads are unfactored. Add workers, stacked stone, impact, wind and the centring's own weight.",
    ]
    if len(work.layout.spans) > 1:
        notes.append(
            "Strike no centring until every span is keyed: a pier is not checked for one span's thrust alone."
        )
    return notes
