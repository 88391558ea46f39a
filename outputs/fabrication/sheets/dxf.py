"""Drawings as DXF at full size, in mm."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ....analysis.basics.progress import steps
from ....geometry.arrays import Array
from ....geometry.edges import Arc, Edge, Line
from ..text import one_line
from .drawing import LAYERS, WITNESS_GAP, Dimension, Drawing, Label, Radius, Stroke, moved, point
from .lettering import width_of
from .sheet import BLOCK_HEIGHT, BLOCK_WIDTH, LETTERING, Sheet, Stamp, framed, title_block

# Sizes are in mm on the paper. Text sits above the line, and its ends are ticked.
_DIMENSION_STYLE = {
    "dimtxsty": "PLAIN",
    "dimtxt": LETTERING,
    "dimasz": LETTERING,
    "dimtsz": 0.5 * LETTERING,
    "dimexo": WITNESS_GAP * LETTERING,
    "dimexe": 0.6 * LETTERING,
    "dimgap": 0.4 * LETTERING,
    "dimtad": 1,
    "dimtih": 0,
    "dimtoh": 0,
    "dimclrd": LAYERS["DIMENSIONS"].colour,
    "dimclre": LAYERS["DIMENSIONS"].colour,
    "dimdec": 1,
    "dimzin": 8,
    "dimlfac": 1.0,
    "dimdsep": ord("."),
}


def write_dxf(path: Path, stamp: Stamp, subject: str, drawings: Sequence[Drawing]) -> None:
    """Each drawing is a group under its name. One stays on its own axes; several are laid out in rows."""
    scale = 1000 * max(drawing.lettering for drawing in drawings) / LETTERING
    document = _document(scale)
    notes = [_notes(drawing) for drawing in drawings]
    boxes = np.array([_box(drawing, lines) for drawing, lines in zip(drawings, notes, strict=True)])
    shifts = _in_rows(boxes) if len(drawings) > 1 else np.zeros((1, 2))
    for index, drawing in enumerate(steps("Drawing", drawings)):
        entities = _add(document, drawing, shifts[index])
        entities += [_label(document.modelspace(), label, shifts[index]) for label in notes[index]]
        document.groups.new(drawing.name).extend(entities)
    low = (boxes[:, 0] + shifts).min(axis=0) - scale / 1000 * point(0, BLOCK_HEIGHT)
    high = np.maximum((boxes[:, 1] + shifts).max(axis=0), low + scale / 1000 * point(BLOCK_WIDTH, 0))
    _add(document, title_block(stamp, subject, "Full size", "1 of 1").placed(low, scale / 1000), np.zeros(2))
    _save(document, path, low, high)


def write_dxf_sheets(path: Path, stamp: Stamp, sheets: Sequence[Sheet]) -> None:
    """Framed sheets side by side, the first on its own axes. Each has a layout that plots it to scale."""
    document = _document(sheets[0].scale)
    corner = sheets[0].corner
    tallest = 0.0
    for number, sheet in enumerate(steps("Sheet", sheets), start=1):
        size = sheet.size * sheet.scale / 1000
        _add(document, framed(sheet, stamp, number, len(sheets)), corner - sheet.corner)
        layout = document.layouts.new(f"Sheet {number}")
        layout.page_setup(size=tuple(sheet.size), margins=(0, 0, 0, 0), units="mm")
        view = tuple(1000 * (corner + size / 2))
        layout.add_viewport(tuple(sheet.size / 2), tuple(sheet.size), view, 1000 * size[1])
        corner = corner + point(1.05 * size[0], 0)
        tallest = max(tallest, size[1])
    document.layouts.delete("Layout1")
    _save(document, path, sheets[0].corner, corner + point(0, tallest))


def _document(scale: float) -> Any:
    """Dashes, and any dimension that the user adds, suit a plot at 1:`scale`."""
    from ezdxf.filemanagement import new

    document = new("R2010", units=4)  # 4 is mm
    for name, layer in LAYERS.items():
        added = document.layers.add(name, color=layer.colour, lineweight=round(100 * layer.width))
        if layer.dashes:
            pattern = [length * (-1) ** index for index, length in enumerate(layer.dashes)]
            document.linetypes.add(name, [sum(layer.dashes), *pattern])
            added.dxf.linetype = name
    document.styles.add("PLAIN", font="arial.ttf")
    document.dimstyles.new("PLAIN").update_dxf_attribs(_DIMENSION_STYLE | {"dimscale": scale})
    document.header["$DIMSTYLE"] = "PLAIN"
    document.header["$LTSCALE"] = scale
    document.header["$PSLTSCALE"] = 0
    return document


def _save(document: Any, path: Path, low: Array, high: Array) -> None:
    document.modelspace().reset_extents((*(1000 * low), 0.0), (*(1000 * high), 0.0))
    document.set_modelspace_vport(1000 * float((high - low).max()), tuple(500 * (low + high)))
    document.saveas(path)


def _notes(drawing: Drawing) -> list[Label]:
    corner = drawing.bounds[0]
    height = drawing.lettering
    return [
        Label(one_line(text), corner - [0.0, 2 * height * row], height, centred=False)
        for row, text in enumerate(drawing.notes, start=1)
    ]


def _box(drawing: Drawing, notes: Sequence[Label]) -> Array:
    low, high = drawing.bounds
    width = max((width_of(note.text, note.height) for note in notes), default=0.0)
    foot = low - point(0, 2 * drawing.lettering * len(notes))
    return np.array([foot - 4 * drawing.lettering, [max(high[0], low[0] + width), high[1]]])


def _in_rows(boxes: Array) -> Array:
    """The shift of each box into a grid that reads from the top left, a whole number of mm each way."""
    cell = np.ptp(boxes, axis=1).max(axis=0)
    row, column = np.divmod(np.arange(len(boxes)), math.ceil(math.sqrt(len(boxes))))
    return np.asarray(np.stack([column, row.max() - row], axis=-1) * cell - boxes[:, 0]).round(3)


def _add(document: Any, drawing: Drawing, shift: Array) -> list[Any]:
    space = document.modelspace()
    style = _style(document, 1000 * drawing.lettering / LETTERING)
    return [
        *(entity for stroke in drawing.strokes for entity in _stroke(space, stroke, shift)),
        *(_label(space, label, shift) for label in drawing.labels),
        *(_dimension(space, dimension, style, drawing.lettering, shift) for dimension in drawing.dimensions),
        *(_radius(space, radius, style, drawing.lettering, shift) for radius in drawing.radii),
    ]


def _style(document: Any, scale: float) -> str:
    """The name of a dimension style for a plot at 1:`scale`."""
    if math.isclose(scale, document.dimstyles.get("PLAIN").dxf.dimscale):
        return "PLAIN"
    name = f"PLAIN-{scale:.3g}"
    if name not in document.dimstyles:
        document.dimstyles.new(name).update_dxf_attribs(_DIMENSION_STYLE | {"dimscale": scale})
    return name


def _stroke(space: Any, stroke: Stroke, shift: Array) -> list[Any]:
    attributes = {"layer": stroke.layer}
    if stroke.edges:
        return [
            _edge(space, moved(edge, 1000 * shift, 1000 * np.eye(2)), attributes) for edge in stroke.edges
        ]
    points = (1000 * (stroke.points + shift)).tolist()
    if len(points) == 2:
        return [space.add_line(*points, attributes)]
    is_closed = points[0] == points[-1]
    corners = points[:-1] if is_closed else points
    return [space.add_lwpolyline(corners, "xy", close=is_closed, dxfattribs=attributes)]


def _edge(space: Any, edge: Edge, attributes: dict[str, str]) -> Any:
    if isinstance(edge, Line):
        return space.add_line(edge.start.tolist(), edge.end.tolist(), attributes)
    if isinstance(edge, Arc):
        centre = edge.centre
        start, end = (math.degrees(math.atan2(y, x)) for x, y in (edge.start - centre, edge.end - centre))
        return space.add_arc(centre.tolist(), edge.radius, start, end, edge.anticlockwise, attributes)
    return space.add_open_spline(edge.controls.tolist(), 3, edge.knots.tolist(), attributes)


def _label(space: Any, label: Label, shift: Array) -> Any:
    from ezdxf.enums import TextEntityAlignment as Align

    attributes = {"layer": label.layer, "style": "PLAIN"}
    text = space.add_text(
        _escaped(label.text), height=1000 * label.height, rotation=label.angle, dxfattribs=attributes
    )
    return text.set_placement(
        (1000 * (label.at + shift)).tolist(),
        align=Align.MIDDLE_CENTER if label.centred else Align.MIDDLE_LEFT,
    )


def _escaped(text: str) -> str:
    """CAD programs read %%d, ^J and \\U+00B0 as codes; each is broken up so that it shows as typed."""
    text = re.sub(r"%{2,}", lambda run: "%%%" * len(run[0]), one_line(text)).replace("^", "^ ")
    return re.sub(r"\\(?=[UM]\+)", r"\\U+005C", text, flags=re.IGNORECASE)


def _dimension(space: Any, dimension: Dimension, style: str, height: float, shift: Array) -> Any:
    if (dimension.end - dimension.start).round(9).tolist() < [0.0, 0.0]:  # or its text would be upside down
        dimension = replace(dimension, start=dimension.end, end=dimension.start, offset=-dimension.offset)
    drawn = space.add_aligned_dim(
        (1000 * (dimension.start + shift)).tolist(),
        (1000 * (dimension.end + shift)).tolist(),
        1000 * dimension.offset,
        dimstyle=style,
        override={"dimexo": dimension.gap * LETTERING} if dimension.gap != WITNESS_GAP else None,
        dxfattribs={"layer": "DIMENSIONS"},
    )
    if any(dimension.aside):
        drawn.set_location((1000 * (dimension.label(height).at + shift)).tolist())
    drawn.render()
    return drawn.dimension


def _radius(space: Any, radius: Radius, style: str, height: float, shift: Array) -> Any:
    inward = (radius.centre - radius.point) / radius.length
    under_figures = radius.point + float((radius.label(height).at - radius.point) @ inward) * inward
    drawn = space.add_radius_dim(
        (1000 * (radius.centre + shift)).tolist(),
        radius=1000 * radius.length,
        location=(1000 * (under_figures + shift)).tolist(),
        dimstyle=style,
        override={"dimtmove": 1, "dimtsz": 0, "dimcen": 0, "dimtofl": 0},
        dxfattribs={"layer": "DIMENSIONS"},
    )
    drawn.render()
    return drawn.dimension
