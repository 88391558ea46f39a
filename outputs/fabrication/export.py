"""Every file for fabrication and setting out."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from ...analysis.basics.progress import Progress, steps
from ...analysis.checks.fit_to_build import first_instability
from ...analysis.walls.notes import wall_warnings
from ...design import Design
from ...geometry.arrays import Array
from ..publishing.kinds import STONES
from ..publishing.publish import FileSet, publish
from ..tables.spreadsheets import write_csv, write_xlsx
from .arrangement.sheets import general_arrangement
from .picture import write_picture
from .scale_model import scale_factor, write_model
from .sheets.cards import stone_cards
from .sheets.dxf import write_dxf, write_dxf_sheets
from .sheets.elevation import centring, elevation, on_a3
from .sheets.pdf import write_sheets
from .sheets.sheet import Stamp
from .sheets.templates import cad_templates, printed_templates
from .sheets.tiles import write_tiled
from .solids.kernel import require_kernel
from .solids.mesh_files import write_glb, write_stl
from .solids.meshes import FINE, mark_prism, meshes_of, prism
from .solids.step import Part, extrude, write_assembly, write_part
from .stones.bodies import merged
from .stones.courses import stones_of
from .stones.marks import Stonework, cut_stones
from .tables import order, schedule, setting_out


def export(
    design: Design,
    folder: str | os.PathLike[str],
    *,
    scale: float | str | None = None,
    progress: Progress | None = None,
) -> list[Path]:
    """Write the solids, schedule, cards, templates and drawings into `folder`, and return their paths.

    `scale`, such as "1:50", adds a model for a 3D printer. `progress(done, total)` is called as work goes on.
    This does not check that the arch stands.

    An earlier export is replaced only once every new file is whole, and the results of another design leave
    with it. A file of the user's that is in the way is moved to replaced/. Raises `InputError` if the stones
    cannot be cut or the folder cannot be written.
    """
    return export_stones(design, cut_stones(design), Path(folder), scale, progress)


def export_stones(
    design: Design,
    work: Stonework,
    folder: Path,
    scale: float | str | None = None,
    progress: Progress | None = None,
    *,
    is_unfit: bool = False,
) -> list[Path]:
    """As `export`, where `work` is the stones of `design`, already cut."""
    with publish(folder, design) as results:
        write_stones(results.set(STONES), work, scale, progress, is_unfit=is_unfit)
    return sorted(results.paths, key=lambda path: (path.parent.parts, path.name))


def building_faults(work: Stonework) -> list[str]:
    """Why these stones must not be built, whatever the loads: a ring or a wall that does not stand."""
    faults = [f"{cure} These files are not for building." for cure in wall_warnings(work.fabric.walls)]
    if fault := first_instability(work.design):
        faults.insert(0, f"{fault}, so these files are not for building.")
    return faults


def write_stones(
    files: FileSet,
    work: Stonework,
    scale: float | str | None = None,
    progress: Progress | None = None,
    *,
    is_unfit: bool = False,
) -> None:
    """Add every file for fabrication and setting out to a set of results.

    If the design `is_unfit`, every sheet says that it is not for building.
    """
    factor = None if scale is None else scale_factor(scale)
    fabric = work.fabric
    sides = [
        setting_out.soffit_sides(span.ring, whole, fabric.tolerance)
        for span, whole in zip(work.layout.spans, fabric.rings, strict=True)
    ]
    soffits = [np.concatenate(lengths) for lengths in sides]
    stamp = Stamp.of(work.design, is_unfit)
    require_kernel()
    stages: list[tuple[str, Callable[[], None]]] = [
        ("solids", lambda: _solids(files, work)),
        ("meshes", lambda: _meshes(files, work)),
        ("tables", lambda: _tables(files, work, soffits)),
        ("templates", lambda: _templates(files, work, stamp)),
        ("cards", lambda: write_sheets(files.path("stone-cards.pdf"), stamp, stone_cards(work))),
        ("setting out", lambda: _setting_out(files, work, stamp, sides)),
        ("general arrangement", lambda: _arrangement(files, work, stamp)),
        ("picture", lambda: write_picture(files.path("bridge.png"), work)),
    ]
    if factor is not None:
        stages.append(("model", lambda: write_model(files, work, soffits, factor)))
    for done, (_, write) in enumerate(steps("Writing", stages, lambda stage: stage[0]), start=1):
        write()
        if progress is not None:
            progress(done, len(stages))


def _solids(files: FileSet, work: Stonework) -> None:
    parts = {}
    for mark in steps("Stone", work.marks):
        parts[mark] = Part(mark.name, mark.role, extrude(mark.face.edges, 0.0, mark.length))
        write_part(files.path(f"stones/{mark.name}.step"), parts[mark])
        write_stl(files.path(f"stones/{mark.name}.stl"), mark_prism(mark, FINE * work.fabric.tolerance))
    instances = [(stone.name, parts[stone.mark], stone.matrix) for stone in work.stones]
    instances += [
        (body.name, Part(body.name, body.role, extrude(body.edges, body.start, body.length)), np.eye(4))
        for body in work.fabric.regions
        if not body.is_scenery and not body.is_cut
    ]
    write_assembly(files.path("arch.step"), work.design.title, instances)


def _meshes(files: FileSet, work: Stonework) -> None:
    tolerance = work.fabric.tolerance
    supports = [region.polygon for region in work.fabric.regions if region.role == "support"]
    for name, polygons in (("arch.stl", work.fabric.rings), ("supports.stl", supports)):
        if polygons:
            mesh = prism(merged(polygons, tolerance), 0, work.design.width, FINE * tolerance)
            write_stl(files.path(name), mesh)
    write_glb(files.path("bridge.glb"), work.design.title, meshes_of(work))


def _tables(files: FileSet, work: Stonework, soffits: Sequence[Array]) -> None:
    rows = schedule.schedule_rows(work)
    write_csv(files.path("schedule.csv"), schedule.HEADER, rows)
    write_xlsx(files.path("schedule.xlsx"), schedule.HEADER, rows)
    write_csv(files.path("order.csv"), order.HEADER, order.order_rows(work))
    write_csv(files.path("setting-out/ordinates.csv"), *setting_out.ordinate_table(soffits))
    write_csv(files.path("setting-out/joints.csv"), *setting_out.joint_table(work))
    write_csv(files.path("setting-out/laying-order.csv"), *setting_out.laying_table(work))
    write_csv(files.path("setting-out/centring-load.csv"), *setting_out.load_table(work))


def _templates(files: FileSet, work: Stonework, stamp: Stamp) -> None:
    write_dxf(files.path("templates.dxf"), stamp, "Templates", cad_templates(work))
    write_tiled(files.path("templates.pdf"), stamp, printed_templates(work), stones_of(work.design).paper)


def _setting_out(files: FileSet, work: Stonework, stamp: Stamp, sides: Sequence[Sequence[Array]]) -> None:
    soffits = [np.concatenate(lengths) for lengths in sides]
    spans = range(len(soffits))
    elevations = [elevation(work, soffits, spans[index : index + 1]) for index in spans]
    centrings = [centring(work, index, sides[index]) for index in spans]
    whole = elevations[0] if len(spans) == 1 else elevation(work, soffits, spans)
    write_dxf(files.path("setting-out/elevation.dxf"), stamp, "Elevation", [whole])
    write_dxf(files.path("setting-out/centring.dxf"), stamp, "Centring", centrings)
    sheets = [on_a3(drawing) for drawing in (*elevations, *centrings)]
    write_sheets(files.path("setting-out/drawings.pdf"), stamp, sheets)


def _arrangement(files: FileSet, work: Stonework, stamp: Stamp) -> None:
    sheets = general_arrangement(work)
    write_sheets(files.path("setting-out/general-arrangement.pdf"), stamp, sheets)
    write_dxf_sheets(files.path("setting-out/general-arrangement.dxf"), stamp, sheets)
