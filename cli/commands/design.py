"""`skewback design`."""

import sys
from collections import Counter
from collections.abc import Callable
from contextlib import closing, suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

import typer

from ..common import File, Json, Out, finish, out_folder, print_files, print_json, progress, say
from ..interrupts import INTERRUPTED, keeping_finished_work
from ..search_options import Fresh, Jobs, Storage, Study, keep_search, print_search, run_search
from .export import Scale
from .report import print_outcomes

if TYPE_CHECKING:
    from ...design import Design
    from ...optimise.candidates.results import SearchResult
    from ...outputs.files.stone_writer import StoneWriter
    from ...outputs.report.results import Dossier


def command(
    file: File,
    out: Out = None,
    scale: Scale = None,
    jobs: Jobs = None,
    storage: Storage = None,
    study: Study = None,
    fresh: Fresh = False,
    as_json: Json = False,
) -> None:
    """Do the whole job: optimise if asked, assess, size the supports, and write every output."""
    from ...design import load
    from ...outputs.files.stone_writer import StoneWriter

    brief, folder = load(file), out_folder(file, out)
    _check_options(
        brief, {"--jobs": jobs not in (None, 1), "--storage": storage, "--study": study, "--fresh": fresh}
    )
    # A search gives another process the time to load its libraries.
    with closing(StoneWriter(apart=brief.optimise is not None and jobs != 1)) as writer:
        find = partial(_search, brief, folder, jobs, storage, study, fresh)
        dossier, files = _whole_job(brief, folder, scale, find, writer, as_json)
    if as_json:
        _print_json(dossier, files)
    else:
        _print_text(dossier, folder, files)
    finish(dossier.passes)


def _whole_job(
    brief: "Design",
    folder: Path,
    scale: str | None,
    find: Callable[[], tuple["SearchResult", list[Path]]],
    writer: "StoneWriter",
    as_json: bool,
) -> tuple["Dossier", list[Path]]:
    from ...design import InputError
    from ...outputs.files.design import check_deliverable, deliver
    from ...outputs.report.results import compile_dossier

    check_deliverable(brief, folder, writer, scale)
    search, studies = None, list[Path]()
    searching = 0 if brief.optimise is None else 12
    examining = 12 if brief.schemes or brief.tolerances else 1
    with progress("", total=searching + examining + 2) as work:
        work.step(weight=searching)
        if brief.optimise is not None:
            search, studies = find()
            if search.interrupted or search.assessment is None:
                _end_with_search(search, folder, studies, as_json)
            if not as_json:
                print_search(search)
        try:
            work.step(weight=examining)
            dossier = compile_dossier(brief, search)
            work.step(weight=2)
            return dossier, studies + deliver(dossier, folder, writer, scale)
        except BaseException as stop:
            with suppress(InputError):
                _keep_finished(stop, brief, search, folder)
            raise


def _search(
    brief: "Design", folder: Path, jobs: int | None, storage: str | None, study: str | None, fresh: bool
) -> tuple["SearchResult", list[Path]]:
    from ...optimise.studies.study import ChangedDesign

    run = partial(run_search, brief, folder, jobs=jobs, storage=storage, study=study)
    try:
        return run(fresh=fresh)
    except ChangedDesign:
        if storage is not None or study is not None:
            raise
        # This command replaces all its results, and the folder's own study is one of them.
        print("The design file has changed, so the search begins again.", file=sys.stderr)
        return run(fresh=True)


def _keep_finished(stop: BaseException, brief: "Design", search: "SearchResult | None", folder: Path) -> None:
    """A winner is worth keeping even if it cannot be cut, and so are the schemes sized before Ctrl-C."""
    from ...analysis.basics.progress import Interrupted
    from ...optimise.schemes.results import Strengthening
    from ...outputs.files.schemes import write_schemes

    if search is not None:
        keep_search(search, folder)
    if isinstance(stop, Interrupted) and isinstance(stop.finished, Strengthening):
        design = search.design if search and search.design else brief
        with keeping_finished_work():
            write_schemes(stop.finished, design, folder, tables_only=True)


def _end_with_search(search: "SearchResult", folder: Path, studies: list[Path], as_json: bool) -> NoReturn:
    files = keep_search(search, folder) + studies
    if as_json:
        print_json({"passes": False, "assessment": None, "files": files, "search": search})
    else:
        print_search(search)
        print_files(files)
    raise typer.Exit(INTERRUPTED if search.interrupted else 1)


def _check_options(brief: "Design", given: dict[str, object]) -> None:
    from ...design import InputError

    for option in (option for option, value in given.items() if value and brief.optimise is None):
        raise InputError(
            option, "applies to a search, and the file has no [optimise]; remove it", brief.source
        )


def _print_json(dossier: "Dossier", files: list[Path]) -> None:
    print_json(
        {
            "passes": dossier.passes,
            "assessment": dossier.assessment,
            "files": files,
            "search": dossier.search,
            "supports": dossier.supports,
            "strengthening": dossier.strengthening,
            "robustness": dossier.robustness,
            "crosscheck": dossier.crosscheck,
        }
    )


def _print_text(dossier: "Dossier", folder: Path, files: list[Path]) -> None:
    from ...outputs.fabrication.sheets.templates import paper_advice
    from ...outputs.fabrication.stones.marks import cut_stones
    from ..tables.assessment import print_assessment
    from ..tables.schemes import print_strengthening
    from ..tables.supports import print_supports
    from .robust import print_robustness

    print_assessment(dossier.assessment, brief=True)
    say()
    if dossier.supports is not None:
        print_supports(dossier.supports, brief=True)
        say()
    if dossier.strengthening is not None:
        print_strengthening(dossier.strengthening)
        say()
    if dossier.robustness is not None:
        print_robustness(dossier.robustness)
    places = Counter(path.parent for path in files if path.parent != folder)
    names = sorted(path.name for path in files if path.parent == folder)
    say(f"Wrote in {folder}", "bold")
    say(f"  {', '.join(names)}")
    say(f"  {', '.join(f'{place.name}/ ({count} files)' for place, count in sorted(places.items()))}")
    say(f"  {paper_advice(cut_stones(dossier.assessment.design))}\n")
    print_outcomes(dossier)
    verdict = "passes" if dossier.passes else "FAILS, so its files are not for building"
    say(f"The design {verdict}. Open {files[-1]}", "bold green" if dossier.passes else "bold red")
