"""One A4 card for each mark, from which the stone can be made. Lengths on the paper are in mm."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ....geometry.arrays import Array, left_normals, norm, polygon_properties
from ....geometry.stone import Face
from ..stones.courses import KINDS, RING_ROLES, Role, natural_bed, stones_of
from ..stones.marks import Mark, Stone, Stonework
from ..tables.sizes import Block, sawn_block
from .card_tables import corner_name, corner_table, curve_notes, side_captions
from .clearing import cleared, dimension_lines, moved_clear
from .drawing import Dimension, Drawing, Label, Stroke, box, broken_by, closed, line, point, upright
from .faces import soffit_of
from .lettering import fitted, in_mm, width_of, wrapped
from .sheet import Sheet, standard_scales
from .stone_picture import stone_picture

_TEXT = 2.3
_ROW = 4.4
_FACE_MIDDLE = point(66, 134)
_FACE_ROOM = point(80, 70)
_SIDE_MIDDLE = 155.0
_SIDE_ROOM = 60.0
_ROOMY = 16.0  # a dimension this long has room for any figures
_FACTS_LEFT = 200.0
_FACTS_WIDTH = 84.0
_BESIDE_VIEWS = line("TITLE", 197, 26, 197, 200)
_UNDER_VIEWS = line("TITLE", 10, 82, 197, 82)
# For a corner's letter, the best first: out from the corner, and to the left of that.
_LETTER_PLACES = np.array([[4.6, 0], [6.5, 0], [3, 2.8], [3, -2.8], [3, 4], [3, -4], [1.5, 4], [1.5, -4]])


def stone_cards(work: Stonework) -> list[Sheet]:
    laid: dict[Mark, list[Stone]] = {mark: [] for mark in work.marks}
    for stone in work.stones:
        laid[stone.mark].append(stone)
    faces: dict[tuple[Face, Role], Drawing] = {}
    return [_card(work, mark, stones, faces) for mark, stones in laid.items()]


def _card(
    work: Stonework, mark: Mark, stones: Sequence[Stone], faces: dict[tuple[Face, Role], Drawing]
) -> Sheet:
    """`faces` keeps the view and table of each face, for the marks that share it."""
    block = sawn_block(work.design, mark)
    scale = next(standard_scales(float((1000 * np.ptp(block.corners, axis=0) / _FACE_ROOM).max())))
    factor = 1000 / scale
    shift = _FACE_MIDDLE - factor * (block.corners.min(axis=0) + block.corners.max(axis=0)) / 2
    kind = KINDS[mark.role]
    heading = [
        Label(mark.name, point(14, 193), 6.0, centred=False),
        Label(f"{kind}: {mark.count} off", point(20 + width_of(mark.name, 6.0), 192), 4.0, centred=False),
        Label("Face, as it lies on its bed", point(14, 184), _TEXT, centred=False),
        Label("Seen from the left", point(_SIDE_MIDDLE, 184), _TEXT),
    ]
    if (mark.face, mark.role) not in faces:
        table = corner_table(mark, curve_notes(mark), left=14, top=78, bottom=29)
        faces[mark.face, mark.role] = _face_view(mark, block, shift, factor).with_others([table])
    parts = [
        faces[mark.face, mark.role],
        _side_view(mark, shift, factor),
        stone_picture(mark, point(242, 171), point(76, 50)),
        _facts(work, mark, block, stones),
    ]
    card = Drawing(mark.name, (), [_UNDER_VIEWS], heading, (), _TEXT).with_others(parts)
    return Sheet(f"Stone card {mark.name}", "A4", scale, card.placed(np.zeros(2), 1 / factor), np.zeros(2))


def _centre_of_gravity(at: Array) -> list[Stroke]:
    turns = np.linspace(0, 2 * np.pi, 17)
    rim = at + 1.6 * np.stack([np.cos(turns), np.sin(turns)], axis=1)
    quarters = [np.concatenate([[at], rim[start : start + 5], [at]]) for start in (0, 8)]
    return [Stroke("STONES", rim, tone=1.0), *(Stroke("STONES", quarter, tone=0.0) for quarter in quarters)]


def _face_view(mark: Mark, block: Block, shift: Array, factor: float) -> Drawing:
    """The face in its sawn block, ruled along the natural bed, with its corners lettered."""
    outline = shift + factor * mark.face.outline.points
    polygon = shapely.Polygon(outline)
    centre = polygon_properties(outline)[1]
    sides = [shift + factor * side for side in mark.face.sides]
    taken = [shapely.Point(centre).buffer(2, quad_segs=2)]
    labels = []
    dimensions = []
    for side, captions in zip(sides, side_captions(mark), strict=True):
        chord = side[-1] - side[0]
        length = float(norm(chord))
        inward = left_normals(chord)
        depths = (side - side[0]) @ inward
        # A side in a re-entrant corner has no room for a dimension. The table gives it.
        if length > 11 and ((outline - side[0]) @ inward).min() > depths.min() - 2:
            dimensions.append(Dimension(side[0], side[-1], float(depths.min()) - 10, length / factor))
        at = (side[0] + side[-1]) / 2 + (depths.max() + 2.2) * inward
        for caption in captions:
            label = Label(caption, at, 1.8, upright(chord))
            run = shapely.LineString(label.ends)
            room = run.buffer(1.4, cap_style="flat")
            if run.length < length and polygon.contains(room) and not shapely.intersects(room, taken).any():
                labels.append(label)
                taken.append(run.buffer(1.4, cap_style="square"))
                break
    ruled = polygon.buffer(-1.5).difference(shapely.union_all(taken))
    letters = _corner_letters(sides, np.array([*dimension_lines(dimensions, _TEXT), polygon]))
    edge = Stroke("OUTLINE", closed(outline), tone=0.95)
    view = cleared(Drawing("", (), [edge], [*labels, *letters], dimensions, _TEXT))
    written = [*letters, *(dimension.label(_TEXT) for dimension in view.dimensions)]
    strokes = [
        *broken_by(written, Stroke("HIDDEN", closed(shift + factor * block.corners))),
        edge,
        *_bedding(ruled, natural_bed(mark.role, mark.face), centre),
        *_centre_of_gravity(centre),
    ]
    return replace(view, strokes=strokes)


def _bedding(inside: BaseGeometry, axes: Array, centre: Array) -> Iterator[Stroke]:
    along, across = axes
    rules = centre + np.arange(-16, 17)[:, None, None] * 4 * across + np.array([[-200], [200]]) * along
    for rule in shapely.get_parts(shapely.intersection(inside, shapely.multilinestrings(rules))):
        if rule.length:
            yield Stroke("ORDINATES", shapely.get_coordinates(rule))


def _corner_letters(sides: Sequence[Array], taken: Array) -> list[Label]:
    """Each just outside its corner, clear of what is `taken`. Of close corners, the first is lettered."""
    labels: list[Label] = []
    for index, side in enumerate(sides):
        before = sides[index - 1]
        outward = -left_normals(side[1] - side[0]) - left_normals(before[-1] - before[-2])
        outward /= norm(outward)
        at, *others = side[0] + _LETTER_PLACES @ np.array([outward, left_normals(outward)])
        label = moved_clear(Label(corner_name(index), at, _TEXT), others, taken)
        if all(norm(label.at - other.at) > 3.2 for other in labels):
            labels.append(label)
    return labels


def _side_view(mark: Mark, shift: Array, factor: float) -> Drawing:
    """The length and height. A stone too long for the card is drawn broken."""
    half = min(factor * mark.length, _SIDE_ROOM) / 2
    left = _SIDE_MIDDLE - half
    right = _SIDE_MIDDLE + half
    outline = shift + factor * mark.face.outline.points
    bottom = float(outline[:, 1].min())
    top = float(outline[:, 1].max())
    strokes = [box("OUTLINE", left, bottom, right, top, 0.95)]
    body = shapely.Polygon(outline).buffer(-0.01)
    for x, y in outline[mark.face.outline.corners].tolist():
        if bottom + 0.1 < y < top - 0.1:
            hidden = body.intersects(shapely.LineString([(0, y), (x, y)]))
            strokes.append(line("HIDDEN" if hidden else "STONES", left, y, right, y))
    if factor * mark.length > _SIDE_ROOM:
        levels = np.linspace(bottom - 1.5, top + 1.5, 9)
        strokes += [
            Stroke("STONES", np.stack([x + 0.8 * (-1) ** np.arange(9), levels], axis=1))
            for x in (right - 9, right - 7)
        ]
    strokes += _centre_of_gravity(point(_SIDE_MIDDLE, polygon_properties(outline)[1][1]))
    dimensions = [
        Dimension(point(left, bottom), point(right, bottom), -9, mark.length),
        Dimension(point(right, bottom), point(right, top), -9, (top - bottom) / factor),
    ]
    view = Drawing("", (), [*strokes, _BESIDE_VIEWS], (), dimensions, _TEXT)
    return cleared(view) if min(right - left, top - bottom) < _ROOMY else view


def _kilograms(mass: float) -> str:
    return f"{mass:,.0f} kg" if mass >= 100 else f"{mass:.3g} kg"


def _facts(work: Stonework, mark: Mark, block: Block, laid: Sequence[Stone]) -> Drawing:
    stones = stones_of(work.design)
    x, y = polygon_properties(mark.face.outline.points)[1]
    rows = [
        ("Number off", str(mark.count)),
        ("Length", f"{in_mm(mark.length)}, both ends square"),
        ("Mass", f"{_kilograms(mark.mass)} ({mark.volume:.3g} m³)"),
        ("Centre of gravity", f"x {in_mm(x)}, y {in_mm(y)}, at mid-length. Lift over it"),
        ("Natural bed", _natural_bed_text(mark)),
        *_angle_rows(mark),
        ("Tolerance", f"±{1000 * stones.tolerance:g}"),
        ("Joints", f"{1000 * stones.joint:g}, already taken off" if stones.joint else "Dry"),
        (
            "Sawn block",
            f"{in_mm(block.length)} long × {in_mm(block.depth)} × {in_mm(block.height)} high on bed",
        ),
        ("Saw allowance", f"{in_mm(stones.saw_allowance or 0.0)} on every face"),
        ("Waste", f"{max(0.0, 1 - mark.volume / block.volume):.0%} of {block.volume:.3g} m³"),
        ("Laid in", _places(work, laid)),
    ]
    labels = []
    level = 138.0
    room = _FACTS_WIDTH - 30
    for name, value in rows:
        labels.append(Label(name, point(_FACTS_LEFT, level), _TEXT, centred=False))
        lines = wrapped(value, _TEXT, room)
        if len(lines) > 3:
            lines[2:] = [fitted(" ".join(lines[2:]), 1.5 * _TEXT, room)[0]]
        for text in lines:
            labels.append(Label(text, point(_FACTS_LEFT + 30, level), _TEXT, centred=False))
            level -= _ROW - 0.6
        level -= 1.2
    footnote = "Sizes are in mm. The dashed line is the sawn block."
    labels.append(Label(footnote, point(_FACTS_LEFT, 29), 1.9, centred=False))
    return Drawing("", (), (), labels, (), _TEXT)


def _natural_bed_text(mark: Mark) -> str:
    if mark.role in RING_ROLES:
        return "As ruled: midway between the beds, square to the thrust"
    if mark.role == "skewback":
        return "As ruled: along the springing face, square to the thrust"
    return "As ruled: level as drawn"


def _angle_rows(mark: Mark) -> Iterator[tuple[str, str]]:
    face = mark.face
    if mark.role not in RING_ROLES:
        return
    yield "Between beds", f"{abs(face.taper):.2f}°"
    if face.bevels is not None:
        bevels = "{:.2f}° lower, {:.2f}° upper".format(*face.bevels)
        if len(soffit := soffit_of(face)) > 1:  # the table's are then from other lines
            ends = map(corner_name, (soffit[0], (soffit[-1] + 1) % len(face.sides)))
            bevels += ", from the straight line {}–{}".format(*ends)
        yield "Bevels", bevels


def _places(work: Stonework, laid: Sequence[Stone]) -> str:
    parts = dict.fromkeys(stone.course.part or f"span {stone.course.span}" for stone in laid)
    where = ", ".join(parts)
    if len(work.layout.spans) == 1 and not laid[0].course.part:
        where = "the ring"
    if laid[0].mark.role == "skewback":
        return f"Under {where}"
    numbers = sorted({stone.course.number for stone in laid})
    listed = ", ".join(map(str, numbers)) if len(numbers) <= 6 else f"from {numbers[0]} to {numbers[-1]}"
    return f"Course{'s' * (len(numbers) > 1)} {listed} of {where}"
