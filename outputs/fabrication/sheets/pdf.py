"""Drawings on the pages of a PDF file. Lengths on the paper are in mm."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from ....analysis.basics.progress import steps
from ....geometry.arrays import Array
from ..text import one_line
from .drawing import LAYERS, Dimension, Drawing, Label, Radius, Stroke
from .lettering import CAPITAL, font, width_of
from .sheet import Sheet, Stamp, framed

_POINTS = 72 / 25.4
_DIMENSION_COLOUR = (0.1, 0.25, 0.6)
_FAINT = ("ORDINATES", "HIDDEN", "CENTRES")


def write_sheets(path: Path, stamp: Stamp, sheets: Sequence[Sheet]) -> None:
    """Each sheet as a page, with its frame, title block and bookmark."""
    canvas = new_canvas(path, stamp.title)
    for number, sheet in enumerate(steps("Sheet", sheets), start=1):
        factor = 1000 / sheet.scale
        start_page(canvas, sheet.size)
        bookmark(canvas, sheet.subject)
        canvas.translate(*(-factor * sheet.corner))
        draw(canvas, framed(sheet, stamp, number, len(sheets)), factor)
        canvas.showPage()
    canvas.save()


def new_canvas(path: Path, title: str) -> Any:
    from reportlab import rl_config
    from reportlab.pdfgen.canvas import Canvas

    rl_config.useA85 = 0  # binary streams are smaller, and take half the time
    canvas: Any = Canvas(str(path), pageCompression=1, invariant=1)
    canvas.setTitle(one_line(title))
    canvas.setAuthor("")
    canvas.setCreator("Skewback")
    canvas.setViewerPreference("PrintScaling", "None")
    return canvas


def start_page(canvas: Any, size: Array) -> None:
    canvas.setPageSize(tuple(size * _POINTS))
    canvas.scale(_POINTS, _POINTS)
    canvas.setLineWidth(0.15)


def bookmark(canvas: Any, name: str) -> None:
    key = f"page{canvas.getPageNumber()}"
    canvas.bookmarkPage(key)
    canvas.addOutlineEntry(name, key)


def draw(canvas: Any, drawing: Drawing, factor: float) -> None:
    """Draw with `factor` mm of paper to the drawing's unit."""
    canvas.saveState()
    canvas.setLineJoin(1)
    _strokes(canvas, drawing.strokes, factor)
    canvas.setFillGray(0)
    _labels(canvas, drawing.labels, factor)
    parts: list[Dimension | Radius] = [*drawing.dimensions, *drawing.radii]
    if parts:
        canvas.setLineWidth(LAYERS["DIMENSIONS"].width)
        canvas.setDash([])
        canvas.setStrokeColorRGB(*_DIMENSION_COLOUR)
        canvas.setFillColorRGB(*_DIMENSION_COLOUR)
        segments = factor * np.concatenate([part.segments(drawing.lettering) for part in parts])
        canvas.addLiteral(" ".join(map(_path, segments)) + " S")
        _labels(canvas, [part.label(drawing.lettering) for part in parts], factor)
    canvas.restoreState()


def _path(points: Array) -> str:
    """PDF's own operators, since ReportLab's paths take ten times as long to format."""
    return ("%.3f %.3f m" + " %.3f %.3f l" * (len(points) - 1)) % tuple(points.ravel().tolist())


def _strokes(canvas: Any, strokes: Sequence[Stroke], factor: float) -> None:
    layer = None
    for stroke in strokes:
        if stroke.layer != layer:
            layer = stroke.layer
            canvas.setLineWidth(LAYERS[layer].width)
            canvas.setDash(list(LAYERS[layer].dashes))
            canvas.setStrokeGray(0.35 if layer in _FAINT else 0.0)
        points = factor * stroke.points
        if len(points) > 12:
            thinned = shapely.simplify(shapely.linestrings(points), 0.01, preserve_topology=False)
            points = shapely.get_coordinates(thinned)
        if stroke.tone is None:
            canvas.addLiteral(f"{_path(points)} S")
        else:
            canvas.addLiteral(f"{stroke.tone:.2f} g {_path(points)} B")


def _labels(canvas: Any, labels: Sequence[Label], factor: float) -> None:
    text = canvas.beginText()
    text.setFont(font(), 1.0)
    for label in labels:
        shown = label.text if label.text.isprintable() else one_line(label.text)
        height = factor * label.height
        cosine = math.cos(math.radians(label.angle))
        sine = math.sin(math.radians(label.angle))
        back = width_of(shown, height) / 2 if label.centred else 0.0
        x, y = label.at.tolist()
        x = factor * x - back * cosine + height / 2 * sine
        y = factor * y - back * sine - height / 2 * cosine
        size = height / CAPITAL
        text.setTextTransform(size * cosine, size * sine, -size * sine, size * cosine, x, y)
        text.textLine(shown)
    canvas.drawText(text)
