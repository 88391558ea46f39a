"""Writes the stones, in this process or in one of its own while this one draws the report.

Little is imported here, so that the other process can start before this one has loaded its libraries.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future
from contextlib import contextmanager, suppress
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, TypeVar

from ...optimise.basics.parallel import Workers, cores
from ..fabrication.solids.kernel import require_kernel

if TYPE_CHECKING:
    from ...design import Design
    from ..publishing.publish import FileSet

Result = TypeVar("Result")


class StoneWriter:
    """If it works `apart`, it must be closed. Whatever its process dies on is done here instead."""

    def __init__(self, apart: bool = False) -> None:
        self._workers = Workers(1) if apart and cores() > 1 else None
        self._kernel = self._begin(require_kernel)
        self._begin(_load_writers)

    def require_kernel(self) -> None:
        """Raise `InputError` if no STEP file could be written."""
        _outcome(self._kernel, require_kernel)

    @contextmanager
    def writing(
        self, files: "FileSet", design: "Design", scale: str | None, is_unfit: bool
    ) -> Iterator[None]:
        """The files are whole when the block ends. If it fails, nothing more is written."""
        write = partial(_written, files, design, scale, is_unfit)
        try:
            job = self._begin(write)
            yield
            files.catch_up(_outcome(job, write))
        finally:
            self.close()

    def close(self) -> None:
        if self._workers is not None:
            self._workers.close()
            self._workers = None

    def _begin(self, work: Callable[[], Result]) -> Future[Result] | None:
        if self._workers is not None:
            with suppress(BrokenExecutor):
                return self._workers.submit(work)
        return None


def _outcome(job: Future[Result] | None, here: Callable[[], Result]) -> Result:
    if job is not None:
        with suppress(BrokenExecutor):
            return job.result()
    return here()


def _load_writers() -> None:
    import_module("..fabrication.export", __package__)


def _written(files: "FileSet", design: "Design", scale: str | None, is_unfit: bool) -> "FileSet":
    from ..fabrication.export import write_stones
    from ..fabrication.stones.marks import cut_stones

    write_stones(files, cut_stones(design), scale, is_unfit=is_unfit)
    return files
