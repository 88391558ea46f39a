"""The tasks that write files, in the folder where the commands would put them."""

from collections.abc import Iterable
from pathlib import Path

from ...analysis import assess
from ...analysis.basics.progress import task
from ...design import Design
from ..editing.folder import Folder
from ..editing.inputs import design_of
from .pictures import has_traffic, verdict_word
from .reports import Data, notes, table


def _results(request: dict[str, str]) -> Path:
    return Folder(Path(request["root"])).results_for(Path(request["path"]))


def _listed(paths: Iterable[Path], results: Path) -> Data:
    return {"folder": str(results), "files": [path.relative_to(results).as_posix() for path in paths]}


def _as_stated(design: Design) -> list[str]:
    stated = "This is the arch as the file states it. Adopt the result of a search to have that instead."
    return [] if design.optimise is None else [stated]


def export(request: dict[str, str]) -> Data:
    """Unlike the command, this gives the verdict too, since the page shows one beside it."""
    from ...outputs.fabrication.export import building_faults, export_stones
    from ...outputs.fabrication.sheets.templates import paper_advice
    from ...outputs.fabrication.stones.marks import cut_stones

    design, results = design_of(request), _results(request)
    with task("Exporting", total=5) as stages:
        stages.step("checking")
        assessment = assess(design)
        stages.step("cutting")
        work = cut_stones(design)
        faults = building_faults(work)
        is_sound = assessment.passes and not faults
        stages.step(weight=3)
        paths = export_stones(design, work, results, is_unfit=not is_sound)
    stones = f"The files of {len(work.stones):,} stones are"
    if is_sound:
        headline = f"{stones} written, and the bridge passes"
        headline += "" if has_traffic(assessment) else " under dead load only"
    else:
        headline = f"{stones} NOT FOR BUILDING"
        faults = faults or [f"The bridge {verdict_word(assessment)}. {assessment.governs} governs."]
    remarks = notes(Warnings=faults, Notes=[paper_advice(work), *_as_stated(design)])
    return {"headline": headline, "passes": is_sound, "notes": remarks} | _listed(paths, results)


def report(request: dict[str, str]) -> Data:
    from ...outputs.report.page import publish_report
    from ...outputs.report.results import compile_dossier

    design, results = design_of(request), _results(request)
    dossier = compile_dossier(design)
    outcomes = [[name, "pass" if passes else "FAIL"] for name, passes in dossier.outcomes.items()]
    return {
        "headline": f"The report finds that the design {'PASSES' if dossier.passes else 'FAILS'}",
        "passes": dossier.passes,
        "tables": [table("", ["Also checked", ""], outcomes)] if outcomes else [],
        "notes": notes(Notes=_as_stated(design)),
    } | _listed([publish_report(dossier, results)], results)
