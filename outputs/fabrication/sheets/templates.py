"""Full-size templates of the stones' faces."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from ....geometry.arrays import left_normals, norm, polygon_properties
from ....geometry.stone import Face
from ..stones.courses import ARCH_ROLES, RING_ROLES, stones_of
from ..stones.marks import Mark, Stonework
from ..tables.schedule import millimetres, radius_at
from .clearing import cleared
from .drawing import LETTER_WIDTH, Dimension, Drawing, Label, Stroke, closed, upright
from .tiles import pages_by_paper

_LETTERING = 0.004


def cad_templates(work: Stonework) -> list[Drawing]:
    """One for each mark. Of the stones of a support or wall that share a face, the first is dimensioned."""
    drawings = []
    dimensioned = set()
    for mark in work.marks:
        drawing = template([mark])
        is_repeat = mark.role not in ARCH_ROLES and mark.face in dimensioned
        drawings.append(replace(drawing, dimensions=()) if is_repeat else drawing)
        dimensioned.add(mark.face)
    return drawings


def printed_templates(work: Stonework) -> list[Drawing]:
    """One for all the marks with a face. A straight-sided stone of a support or wall needs only its card."""
    groups: dict[Face, list[Mark]] = {}
    for mark in work.marks:
        if mark.role in ARCH_ROLES or not mark.face.outline.corners.all():
            groups.setdefault(mark.face, []).append(mark)
    return [template(marks) for marks in groups.values()]


def paper_advice(work: Stonework) -> str:
    """How many pages the full-size templates take, and which papers would need fewer."""
    paper = stones_of(work.design).paper
    pages = pages_by_paper(printed_templates(work))
    advice = f"The full-size templates take {pages[paper]:,} page{'s' * (pages[paper] > 1)} of {paper}."
    family = [name for name in pages if name[0] != "A"] if paper[0] != "A" else []
    fewest = pages[paper]
    better = []
    for name in (*family, "A3", "A2", "A1", "A0"):
        if pages[name] < fewest:
            fewest = pages[name]
            better.append(f'{fewest:,} of "{name}"')
    if not better:
        return f"{advice} No paper would need fewer."
    return f"{advice} With stones.paper they would take {', '.join(better)}."


def template(marks: Sequence[Mark]) -> Drawing:
    """The face that these marks share, lying on its lower bed. A curve is dimensioned by its chord."""
    face = marks[0].face
    lettering = min(_LETTERING, float(face.size.max()) / 30)
    dimensions = []
    is_rectangle = len(face.sides) == 4 and face.area > (1 - 1e-9) * face.size.prod()
    for side in face.sides[:2] if is_rectangle else face.sides:
        chord = side[-1] - side[0]
        if norm(chord) > 5 * lettering:
            proud = float(((side[0] - side) @ left_normals(chord)).max())
            dimensions.append(Dimension(side[0], side[-1], -proud - 3 * lettering))
    outline = Stroke("OUTLINE", closed(face.outline.points), face.edges)
    drawing = Drawing(marks[0].name, (), [outline], _labels(marks, 1.5 * lettering), dimensions, lettering)
    return drawing if is_rectangle else cleared(drawing)


def _labels(marks: Sequence[Mark], tallest: float) -> list[Label]:
    """Lettered inside the outline, so that it stays on the template once that is cut out."""
    face = marks[0].face
    lines = [f"{mark.name}: {mark.count} off, {millimetres(mark.length):g} long" for mark in marks]
    if marks[0].role not in ARCH_ROLES:
        return _plain_labels(face, lines, tallest)
    lines.append(f"beds at {abs(face.taper):.2f}°")
    for side, corner in zip(("intrados", "extrados"), face.lower, strict=True):
        radius = millimetres(radius_at(face, corner))
        lines += [f"{side} R {radius:.10g}"] if radius else []
    depth = float(norm(face.lower[1] - face.lower[0]))
    room = min(face.area / face.size[0], face.size[1])
    height = min(tallest, room / (2 * len(lines) + 6), 0.7 * depth / LETTER_WIDTH / max(map(len, lines)))
    centre = polygon_properties(face.outline.points)[1]
    angle = np.radians(face.taper / 2 if marks[0].role in RING_ROLES else 0.0)
    up = 1.8 * height * np.array([-np.sin(angle), np.cos(angle)])
    labels = [
        Label(text, centre + ((len(lines) - 1) / 2 - row) * up, height, float(np.degrees(angle)))
        for row, text in enumerate(lines)
    ]
    labels.append(Label("lower bed", face.lower.mean(axis=0) + np.array([0.0, height]), 0.7 * height))
    soffit = face.sides[-1]
    chord = soffit[-1] - soffit[0]
    if marks[0].role in RING_ROLES and face.bevels and norm(chord) > 8 * height:
        middle = soffit[len(soffit) // 2] if len(soffit) > 2 else soffit.mean(axis=0)
        labels.append(Label("intrados", middle + height * left_normals(chord), 0.7 * height, upright(chord)))
    return labels


def _plain_labels(face: Face, lines: Sequence[str], tallest: float) -> list[Label]:
    """In the widest part of a face of any shape."""
    spoke = shapely.maximum_inscribed_circle(shapely.Polygon(face.outline.points), face.size.min() / 50)
    centre = shapely.get_coordinates(spoke)[0]
    lines = [*lines, "this way up"]
    height = min(tallest, 1.4 * spoke.length / max(1.8 * len(lines), LETTER_WIDTH * max(map(len, lines))))
    return [
        Label(text, centre + np.array([0.0, 1.8 * height * ((len(lines) - 1) / 2 - row)]), height)
        for row, text in enumerate(lines)
    ]
