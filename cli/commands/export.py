"""`skewback export`."""

from typing import TYPE_CHECKING, Annotated

import typer

from ..common import File, Json, Out, finish, out_folder, print_files, print_json, progress, say

if TYPE_CHECKING:
    from ...design import Design

Scale = Annotated[
    str | None,
    typer.Option("--scale", metavar="1:N", help="Also write a model at this scale for a 3D printer."),
]


def command(file: File, out: Out = None, scale: Scale = None, as_json: Json = False) -> None:
    """Write the stones as STEP and STL, with their schedule, cards, templates and drawings."""
    from ...design import load
    from ...outputs.fabrication.export import building_faults, export_stones
    from ...outputs.fabrication.sheets.templates import paper_advice
    from ...outputs.fabrication.stones.marks import cut_stones

    design = load(file)
    with progress("Exporting", total=4) as stages:
        stages.step("cutting")
        work = cut_stones(design)
        faults = building_faults(work)
        stages.step(weight=3)
        files = export_stones(design, work, out_folder(file, out), scale, is_unfit=bool(faults))
    warnings = faults + _warnings(design, work.design)
    if as_json:
        print_json({"files": files, "warnings": warnings, "templates": paper_advice(work)})
        finish(not faults)
    marks = f"{len(work.marks):,} mark{'s' if len(work.marks) > 1 else ''}"
    say(f"{work.design.title}: {len(work.stones):,} stones of {marks}", "bold")
    print_files(files)
    say(paper_advice(work))
    for warning in warnings:
        say(f"Warning: {warning}", "yellow")
    finish(not faults)


def _warnings(stated: "Design", cut: "Design") -> list[str]:
    warnings = ["Exporting does not check the arch against its loads or [check]; `skewback assess` does."]
    if (cut.piers, cut.abutments) != (stated.piers, stated.abutments):
        warnings.append("Supports of unstated width were sized; `skewback supports` shows how.")
    if stated.optimise is not None:
        warnings.append(
            "This is the arch as the file states it; `skewback design` exports the optimised one."
        )
    return warnings
