"""The stones of `skewback design`, written by a process of their own."""

from contextlib import closing

import psutil
import pytest
from helpers.whole_bridges import whole_bridge

from skewback.design import InputError
from skewback.outputs.files import stone_writer
from skewback.outputs.files.stone_writer import StoneWriter
from skewback.outputs.publishing.kinds import STONES
from skewback.outputs.publishing.publish import publish

DESIGN = whole_bridge(walls=None, stones={"supports": None})
# These hold the time at which they were written.
DATED = (".step", ".dxf", ".xlsx")


def write(folder, writer, design=DESIGN, meanwhile=lambda: None):
    with closing(writer), publish(folder, design) as results:
        writer.require_kernel()
        with writer.writing(results.set(STONES), design, None, is_unfit=False):
            meanwhile()
    return {
        path.relative_to(folder): path.suffix in DATED or path.read_bytes()
        for path in results.paths
        if path.stat().st_size
    }


@pytest.fixture(scope="module")
def written_here(tmp_path_factory):
    return write(tmp_path_factory.mktemp("here"), StoneWriter())


@pytest.fixture
def apart(monkeypatch):
    """A writer, and its process."""
    monkeypatch.setattr(stone_writer, "cores", lambda: 2)
    before = set(psutil.Process().children())
    writer = StoneWriter(apart=True)
    with closing(writer):
        started = set(psutil.Process().children()) - before
        (process,) = (each for each in started if "resource_tracker" not in " ".join(each.cmdline()))
        yield writer, process


def test_another_process_writes_the_same_files(tmp_path, apart, written_here, monkeypatch):
    monkeypatch.setattr("skewback.outputs.fabrication.export.write_stones", None)
    writer, process = apart
    assert write(tmp_path, writer) == written_here
    assert not process.is_running()


def test_the_files_are_written_even_if_that_process_is_killed(tmp_path, apart, written_here):
    writer, process = apart
    assert write(tmp_path, writer, meanwhile=process.kill) == written_here


def test_ctrl_c_ends_that_process_and_leaves_no_file(tmp_path, apart):
    def press():
        raise KeyboardInterrupt

    writer, process = apart
    with pytest.raises(KeyboardInterrupt):
        write(tmp_path, writer, meanwhile=press)
    assert not process.is_running()
    assert not [path for path in tmp_path.rglob("*") if path.is_file() and path.stat().st_size]


def test_a_fault_in_the_design_comes_back_with_its_key(tmp_path, apart):
    with pytest.raises(InputError) as raised:
        write(tmp_path, apart[0], DESIGN.replace({"stones.max_size": 0.2}))
    assert raised.value.key == "stones.max_size"
