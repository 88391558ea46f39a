"""The figures from which a stone's face is set out: its corners, sides and curves."""

import math
import string
from collections.abc import Sequence

import numpy as np

from ....geometry.arrays import Array, left_normals, norm
from ....geometry.edges import Arc, Line
from ....geometry.slivers import inner_angles
from ..stones.courses import RING_ROLES
from ..stones.marks import Mark
from .drawing import Drawing, Label, line, point
from .faces import soffit_of
from .lettering import fitted, in_mm

_WIDTH = 180.0
_ROW = 4.4
_COLUMNS = {"Corner": 0, "x": 14, "y": 30, "Bevel": 46, "Side": 63, "Length": 76}


def corner_name(index: int) -> str:
    lap, letter = divmod(index, 26)
    return string.ascii_uppercase[letter] + str(lap or "")


def _side_name(index: int, count: int) -> str:
    return f"{corner_name(index)}–{corner_name((index + 1) % count)}"


def side_names(mark: Mark) -> list[str]:
    """What the mason calls each side of the face. Plain backs and upright joints have no name."""
    face = mark.face

    def is_bed(side: Array, bed: Array) -> bool:
        ends = side[[0, -1]]
        return bool(min(np.abs(ends - bed).max(), np.abs(ends[::-1] - bed).max()) <= face.tolerance)

    outer_ends = np.array([face.lower[1], face.upper[1]])
    soffit = soffit_of(face) if mark.role in RING_ROLES else []
    names = []
    for index, side in enumerate(face.sides):
        if is_bed(side, face.lower):
            names.append("lower bed")
        elif is_bed(side, face.upper):
            names.append("springing face" if mark.role == "skewback" else "upper bed")
        elif index in soffit:
            names.append("intrados")
        elif mark.role in RING_ROLES and (len(side) > 2 or is_bed(side, outer_ends)):
            names.append("extrados")
        elif mark.role == "wall" and len(side) > 2:
            names.append("on the arch")
        else:
            names.append("")
    return names


def side_captions(mark: Mark) -> list[list[str]]:
    """What may be written along each side, the best first: its name, with its radius if it has one."""
    captions = []
    for name, (first, *others) in zip(side_names(mark), mark.face.edges_by_side, strict=True):
        radius = f"R{in_mm(first.radius)}" if isinstance(first, Arc) and not others else ""
        captions.append([text for text in dict.fromkeys([f"{name} {radius}".strip(), name, radius]) if text])
    return captions


def curve_notes(mark: Mark) -> list[str]:
    """For each curved side, its radius if it has one, and its offsets from the chord."""
    face = mark.face
    notes = []
    for index, (side, name) in enumerate(zip(face.sides, side_names(mark), strict=True)):
        first, *others = face.edges_by_side[index]
        if isinstance(first, Line) and not others:
            continue
        chord = side[-1] - side[0]
        length = float(norm(chord))
        along = (side - side[0]) @ chord / length
        inward = (side - side[0]) @ left_normals(chord)
        sense = math.copysign(1.0, inward[np.argmax(np.abs(inward))])
        parts = 8 if np.abs(inward).max() > 0.03 * length else 4
        offsets = np.interp(length * np.arange(1, parts) / parts, along, sense * inward)
        curve = "hollow" if sense > 0 else "round"
        if isinstance(first, Arc) and not others:
            curve += f", radius {in_mm(first.radius)}"
        title = " ".join(filter(None, [_side_name(index, len(face.sides)), name]))
        notes.append(
            f"{title}: {curve}. Offsets from the chord at each {'eighth' if parts == 8 else 'quarter'} "
            f"from {corner_name(index)}: {', '.join(map(in_mm, offsets))}"
        )
    return notes


def corner_table(mark: Mark, notes: Sequence[str], left: float, top: float, bottom: float) -> Drawing:
    """A row for each corner and the side that leaves it, in one column or two, over the `notes`."""
    sides = mark.face.sides
    corners = np.array([side[0] for side in sides])
    lengths = norm(np.roll(corners, -1, axis=0) - corners)
    angles = inner_angles(corners)
    notes = [
        *notes,
        "x and y run from the left and the foot of the face. Bevels and lengths are those of chords.",
    ]
    columns = 1 if (len(sides) + len(notes)) * _ROW <= top - bottom else 2
    rows = math.ceil(len(sides) / columns)
    pitch = min(_ROW, (top - bottom) / (rows + len(notes)))
    height = min(2.2, 0.65 * pitch)
    labels = []

    def add_row(column: int, row: int, cells: Sequence[str], places: Sequence[float]) -> None:
        for text, place in zip(cells, places, strict=True):
            if text:
                at = point(left + column * (_WIDTH / 2 + 2) + place, top - row * pitch)
                labels.append(Label(text, at, height, centred=False))

    for column in range(columns):
        add_row(column, 0, list(_COLUMNS), list(_COLUMNS.values()))
    for index, name in enumerate(side_names(mark)):
        column, row = divmod(index, rows)
        x, y = map(in_mm, corners[index])
        side = _side_name(index, len(sides))
        cells = [corner_name(index), x, y, f"{angles[index]:.2f}°", side, in_mm(lengths[index])]
        add_row(column, row + 1, [*cells, name if columns == 1 else ""], [*_COLUMNS.values(), 94])
    for row, note in enumerate(notes, start=rows + 1):
        text, tall = fitted(note, height, _WIDTH)
        labels.append(Label(text, point(left, top - row * pitch), tall, centred=False))
    rule = line("ORDINATES", left, top - pitch / 2, left + _WIDTH, top - pitch / 2)
    return Drawing("", (), [rule], labels, (), height)
