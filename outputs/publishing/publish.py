"""The one way to write results into a folder.

    with publish(folder, design) as results:
        files = results.set(STONES)
        write_csv(files.path("schedule.csv"), header, rows)
        files.write("notes.txt", text)
    return results.paths

The files are gathered out of sight, and enter the folder together when the block ends without an error.
"""

import os
import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from ...design import Design, InputError
from ...design.atomic import refuse_inputs, unwritable
from ...design.files import to_toml
from ...design.replaced import is_real_folder, set_aside
from .kinds import Kind
from .lock import locked, make_way_for_lock
from .manifest import Entry, hash_of, read_manifest, require_plain, subject_of
from .moves import GATHERED, INTENT, PENDING, commit, refuse_open
from .plan import obstacle


class FileSet:
    """The new files of one kind. Names are relative to the results folder, with / between their parts."""

    def __init__(self, folder: Path, subjects: Sequence[str]) -> None:
        self.names: list[str] = []
        self._vacant: list[str] = []
        self._folder = folder
        self._subjects = tuple(subjects)

    def path(self, name: str) -> Path:
        """Where to write the file that will be `name`."""
        require_plain(name)
        if name not in self.names:
            self.names.append(name)
        path = self._folder / GATHERED / name
        path.parent.mkdir(parents=True, exist_ok=True)
        return path

    def write(self, name: str, contents: str | bytes) -> None:
        """Write bytes, or text as UTF-8."""
        self.path(name).write_bytes(contents.encode() if isinstance(contents, str) else contents)

    def write_design(self, name: str, design: Design) -> None:
        """Write a design file, whose paths lead to its surveys from where it will lie."""
        self.write(name, to_toml(design, (self._folder / name).parent))

    def vacate(self, name: str) -> None:
        """Let no file stay under this name, where it would be mistaken for one of the set."""
        self._vacant.append(name)

    def catch_up(self, copy: "FileSet") -> None:
        """Take in what was added to a copy of this set, in another process."""
        self.names = copy.names
        self._vacant = copy._vacant

    def entry(self) -> Entry:
        hashes = {}
        for name in self.names:
            digest = hash_of(self._folder / GATHERED / name)
            if digest is None:
                raise RuntimeError(f"{name} was not written")
            hashes[name] = digest
        return Entry(subjects=self._subjects, files=hashes, vacant=tuple(self._vacant))


class Results:
    """The sets that one command publishes."""

    def __init__(self, folder: Path, design: Design | None) -> None:
        self.sets: dict[str, FileSet] = {}
        self._folder = folder
        self._design = design

    def set(self, kind: Kind, also_of: Iterable[Design] = ()) -> FileSet:
        """Begin the set that replaces the folder's earlier one. It also covers the designs of `also_of`."""
        designs = [*([] if self._design is None else [self._design]), *also_of]
        self.sets[kind.name] = FileSet(self._folder, list(dict.fromkeys(map(subject_of, designs))))
        return self.sets[kind.name]

    @property
    def paths(self) -> list[Path]:
        """Where the files lie once they are published, in the order in which they were written."""
        return [self._folder / name for files in self.sets.values() for name in files.names]


@contextmanager
def publish(folder: Path, design: Design | None = None, inputs: Iterable[Path] = ()) -> Iterator[Results]:
    """Gather the results of `design`, as it was stated, and then put them all in `folder`.

    Earlier files of the same kinds, and results of other designs, are removed if the manifest proves them
    ours and unchanged. Anything else in the way is moved to replaced/, with a warning to the "skewback"
    logger. Raises `InputError`, having changed nothing, if the folder cannot be written, or if a file
    in the way is open, or is one of `inputs` or of the design's own files.
    """
    protected = (*inputs, *(() if design is None else design.input_files()))
    with _explaining(folder), locked(folder):
        _finish_earlier(folder, protected)
        try:
            results = Results(folder, design)
            yield results
            commit(folder, {kind: files.entry() for kind, files in results.sets.items()}, protected)
        finally:
            if not (folder / INTENT).exists():
                shutil.rmtree(folder / PENDING, ignore_errors=True)


def require_writable(folder: Path, inputs: Iterable[Path] = (), names: Iterable[str] = ()) -> None:
    """Raise now what `publish` would raise for files of these names, before a long calculation."""
    inputs = tuple(inputs)
    with _explaining(folder), locked(folder):
        for name in names:
            if (found := obstacle(folder, name)) is not None:
                refuse_inputs(folder / found, inputs)
                refuse_open(folder / found)


def claim(folder: Path, name: str, start: bytes, inputs: Iterable[Path] = (), lock: str = "") -> Path:
    """The path of a file that grows in place, such as a study, and so has no hash in the manifest.

    Anything there that does not begin as `start` does is moved to replaced/. `lock` names its own lock.
    """
    path = folder / name
    with _explaining(folder), locked(folder):
        if lock:
            make_way_for_lock(folder, lock)
        if os.path.lexists(path) and not _begins(path, start):
            refuse_inputs(path, inputs)
            set_aside(folder, name)
    return path


def _begins(path: Path, start: bytes) -> bool:
    """A file that was cut short within `start` counts."""
    if not path.is_file():
        return False
    with path.open("rb") as stream:
        return start.startswith(stream.read(len(start)))


def _finish_earlier(folder: Path, inputs: Sequence[Path]) -> None:
    """Finish the moves of a command that was killed among them, and drop whatever else it left."""
    if not os.path.lexists(folder / PENDING):
        return
    if not is_real_folder(folder / PENDING):
        set_aside(folder, PENDING)
        return
    intent = read_manifest(folder / INTENT)
    if intent is not None and all(map(is_real_folder, filter(Path.is_dir, (folder / PENDING).rglob("*")))):
        # If they cannot be finished, the files that did move are unlisted, and so are treated as the user's.
        with suppress(InputError):
            commit(folder, intent, inputs)
    shutil.rmtree(folder / PENDING)


@contextmanager
def _explaining(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise unwritable(folder, error) from None
    except InputError as error:
        if error.source is None or not Path(error.source).is_relative_to(folder / PENDING):
            raise
        raise InputError(error.key, error.problem, folder) from None
