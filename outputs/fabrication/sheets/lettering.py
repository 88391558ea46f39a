"""The font of the drawings, and how much room its text takes. A height is that of a capital."""

from functools import cache, lru_cache
from pathlib import Path

from ..text import one_line

# The height of a capital of DejaVu Sans over the font size.
CAPITAL = 0.729
# The least share of its height to which text is shrunk to fit.
SMALLEST = 2 / 3


@cache
def font() -> str:
    """Matplotlib's DejaVu Sans, embedded: the PDF standard fonts lack most accented letters.

    It is wider than the Arial of the DXF files, so what fits on a PDF sheet fits there too.
    """
    from matplotlib import get_data_path
    from reportlab.pdfbase.pdfmetrics import registerFont
    from reportlab.pdfbase.ttfonts import TTFont

    registerFont(TTFont("DejaVuSans", str(Path(get_data_path(), "fonts", "ttf", "DejaVuSans.ttf"))))
    return "DejaVuSans"


def width_of(text: str, height: float) -> float:
    return height * _width_over_height(text)


@lru_cache(maxsize=4096)
def _width_over_height(text: str) -> float:
    from reportlab.pdfbase.pdfmetrics import stringWidth

    return float(stringWidth(text, font(), 1 / CAPITAL))


def fitted(text: str, height: float, room: float) -> tuple[str, float]:
    """One line and its height: made up to a third smaller to fit, and then cut short."""
    shown = one_line(text)
    width = width_of(shown, height)
    if width > room:
        height *= max(room / width, SMALLEST)
    while (width := width_of(shown, height)) > room * (1 + 1e-9):
        shown = shown[: int(len(shown) * room / width) - 2] + "…"
    return shown, height


def wrapped(text: str, height: float, room: float) -> list[str]:
    """Lines no wider than `room`, broken between words."""
    from reportlab.lib.utils import simpleSplit

    return list(simpleSplit(one_line(text), font(), height / CAPITAL, room))


def in_mm(metres: float) -> str:
    """To a tenth, with no needless zero. A length midway between two tenths always goes the same way."""
    return f"{round(round(1000 * float(metres), 6), 1) + 0.0:.1f}".removesuffix(".0")
