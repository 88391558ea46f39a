"""Every output of a design, written once all of them are known to be possible."""

from pathlib import Path

from ...analysis.basics.progress import task
from ...analysis.support_sizing.plan import Plan, at_widths
from ...analysis.support_sizing.sizing import has_unsized_supports, unstated
from ...design import Design, InputError
from ..fabrication.scale_model import scale_factor
from ..fabrication.stones.marks import cut_stones, require_square
from ..figures.files import write_drawings
from ..publishing.kinds import DRAWINGS, REPORT, STONES
from ..publishing.publish import publish, require_writable
from ..report.page import NAME, report_html
from ..report.results import Dossier
from .schemes import add_schemes, check_folder
from .search import add_search
from .stone_writer import StoneWriter


def check_deliverable(brief: Design, folder: Path, writer: StoneWriter, scale: str | None = None) -> None:
    """Raise now for what would otherwise be refused only after a long calculation."""
    require_square(brief)
    require_writable(folder, brief.input_files(), [NAME, "schedule.csv", "schedule.xlsx"])
    if scale is not None:
        scale_factor(scale)
    if brief.schemes:
        check_folder(brief, folder)
    if brief.optimise is not None and brief.stones is not None and not brief.open_keys:
        try:
            cut_stones(_at_usual_widths(brief))
        except InputError as error:
            # The search itself keeps to the limits of size and mass, and may change the ring.
            if error.key.startswith("stones.") and not error.key.startswith("stones.max_"):
                raise
    writer.require_kernel()


def _at_usual_widths(brief: Design) -> Design:
    """Sizing the supports of a first guess would be time lost."""
    return at_widths(brief, unstated(Plan(brief))) if has_unsized_supports(brief) else brief


def deliver(dossier: Dossier, folder: Path, writer: StoneWriter, scale: str | None = None) -> list[Path]:
    """Publish the search, the fabrication files, the drawings and the report, which is the last path."""
    search = dossier.search
    stated = search.design if search and search.design else dossier.brief
    built = dossier.assessment.design
    cut_stones(built)  # stones that cannot be cut are refused before anything is drawn
    with task("Writing", total=10) as work, publish(folder, stated, dossier.brief.input_files()) as results:
        work.step(weight=3)
        with writer.writing(results.set(STONES), built, scale, is_unfit=not dossier.passes):
            page = report_html(dossier)
            if search is not None:
                add_search(results, search)
            work.step(weight=2)
            write_drawings(results.set(DRAWINGS), dossier.assessment, dossier.support_charts)
            work.step(weight=4)
        work.step(weight=1)
        if dossier.strengthening is not None:
            add_schemes(results, dossier.strengthening, dossier.brief)
        results.set(REPORT).write(NAME, page)
    return results.paths
