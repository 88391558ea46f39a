"""Sheets of paper: their sizes, scales, frame and title block. Lengths on the paper are in mm."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ....design import Design
from ....design.sections.drawings import Drawings
from ....geometry.arrays import Array
from ..text import one_line
from .drawing import Drawing, Label, box, line, point
from .lettering import SMALLEST, fitted, width_of

# Short side first.
PAPERS = {
    "A4": (210.0, 297.0),
    "A3": (297.0, 420.0),
    "A2": (420.0, 594.0),
    "A1": (594.0, 841.0),
    "A0": (841.0, 1189.0),
    "letter": (215.9, 279.4),
    "tabloid": (279.4, 431.8),
}
MARGIN = 10.0
LETTERING = 2.5
BLOCK_WIDTH = 277.0
BLOCK_HEIGHT = 16.0
# The heights of the lettering in a title block, as shares of a row.
_CAPTION = 0.2
_ENTRY = 0.32


@dataclass(frozen=True)
class Stamp:
    """What every title block says of the design. `origin` is its file's name and the start of its hash."""

    title: str
    origin: str
    entries: Drawings
    is_unfit: bool = False

    @classmethod
    def of(cls, design: Design, is_unfit: bool = False) -> "Stamp":
        origin = design.fingerprint()[:12]
        if design.source is not None:
            origin = f"{origin} {design.source.name}"
        return cls(design.title, origin, design.drawings or Drawings(), is_unfit)


@dataclass(frozen=True, eq=False)
class Sheet:
    """A landscape sheet on which `drawing` is at 1:`scale`. `corner` is its lower left corner."""

    subject: str
    paper: str
    scale: float
    drawing: Drawing
    corner: Array

    @property
    def size(self) -> Array:
        return landscape(self.paper)


def landscape(paper: str) -> Array:
    return np.array(PAPERS[paper][::-1])


def standard_scales(least: float, steps: Sequence[float] = (1, 2, 2.5, 5)) -> Iterator[float]:
    """The N of each usual scale 1:N, from `least` upwards."""
    power = math.floor(math.log10(least))
    while True:
        scales = (round(step * 10.0**power, 12) for step in steps)
        yield from (scale for scale in scales if scale >= least)
        power += 1


def scale_text(scale: float) -> str:
    return f"1:{scale:g}" if scale >= 1 else f"{1 / scale:g}:1"


def framed(sheet: Sheet, stamp: Stamp, number: int, count: int) -> Drawing:
    """The sheet's drawing with its frame and title block."""
    width, height = sheet.size
    scale = f"{scale_text(sheet.scale)} on {sheet.paper}"
    block = title_block(stamp, sheet.subject, scale, f"{number} of {count}")
    block = block.placed(point(width - MARGIN - BLOCK_WIDTH, MARGIN))
    frame = Drawing("", (), [box("TITLE", MARGIN, MARGIN, width - MARGIN, height - MARGIN)], (), (), 1.0)
    return sheet.drawing.with_others([frame.with_others([block]).placed(sheet.corner, sheet.scale / 1000)])


def title_block(
    stamp: Stamp,
    subject: str,
    scale: str,
    sheet: str,
    size: tuple[float, float] = (BLOCK_WIDTH, BLOCK_HEIGHT),
) -> Drawing:
    """Two rows of boxes, in mm from the lower left corner."""
    entries = stamp.entries
    heading: list[tuple[str, str | None, int]] = [("Bridge", stamp.title, 46)]
    if stamp.is_unfit:
        heading = [("Bridge", stamp.title, 28), ("Status", "NOT FOR BUILDING", 18)]
    upper = [
        *heading,
        ("Drawing number", entries.number, 24),
        ("Revision", entries.revision, 8),
        ("Date", entries.date, 11),
        ("Sheet", sheet, 11),
    ]
    lower = [
        ("Subject", subject, 34),
        ("Scale", scale, 12),
        ("Design: hash and file", stamp.origin, 32),
        ("By", entries.by, 11),
        ("Checked", entries.checked, 11),
    ]
    width, height = size
    row = height / 2
    strokes = [box("TITLE", 0, 0, width, height), line("TITLE", 0, row, width, row)]
    labels = []
    for bottom, cells in ((row, upper), (0.0, lower)):
        left = 0.0
        for (caption, value, _), room in zip(cells, _widths(cells, width, row), strict=True):
            if left:
                strokes.append(line("TITLE", left, bottom, left, bottom + row))
            labels.append(
                Label(caption, point(left + 1, bottom + 0.8 * row), _CAPTION * row, 0, False, "TITLE")
            )
            if value and value.strip():
                text, tall = fitted(value, _ENTRY * row, room - 2)
                labels.append(Label(text, point(left + 1, bottom + 0.33 * row), tall, 0, False, "TITLE"))
            left += room
    return Drawing("Title", (), strokes, labels, (), LETTERING)


def _widths(cells: Sequence[tuple[str, str | None, int]], width: float, row: float) -> list[float]:
    """Each box has its usual percentage of the row, unless a long entry needs what others can spare.

    If all cannot fit, the first gives way.
    """
    usual = width / 100 * np.array([percent for _, _, percent in cells])
    captions = [width_of(caption, _CAPTION * row) for caption, _, _ in cells]
    entries = [width_of(one_line(value or ""), SMALLEST * _ENTRY * row) for _, value, _ in cells]
    needs = np.minimum(np.maximum(captions, entries) + 2, width / 2)
    needs[0] = min(needs[0], max(width - needs[1:].sum(), width / 5))
    if needs.sum() >= width:
        return list(needs * width / needs.sum())
    lack = np.maximum(needs - usual, 0)
    spare = np.maximum(usual - needs, 0)
    return list(usual + lack - spare * lack.sum() / spare.sum())
