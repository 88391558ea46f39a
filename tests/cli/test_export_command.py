import builtins
import json
import subprocess
import sys
from pathlib import Path

import pypdf
import pytest
from helpers.common import EXAMPLES, command, command_json

from skewback.outputs.fabrication import export as exporting

ARCH = """
[arch]
shape = "{}"
span = 2
rise = 0.6
thickness = 0.2
voussoirs = 5
[masonry]
unit_weight = 22
"""


@pytest.fixture
def files(tmp_path):
    """A circular design of one mark, and an elliptic one of three."""
    for shape in ("circular", "elliptic"):
        (tmp_path / f"{shape}.toml").write_text(ARCH.format(shape))
    return tmp_path / "circular.toml", tmp_path / "elliptic.toml"


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*.*") if path.is_file()}


def test_the_example_prints_json_and_nothing_else(tmp_path, capfd, monkeypatch):
    monkeypatch.chdir(tmp_path)
    code, out, err = command(capfd, "export", EXAMPLES / "stone-arch.toml", "--json")
    written = {Path(name) for name in json.loads(out)["files"]}
    assert (code, err) == (0, "")
    assert written == set(contents(Path("results"))) - {Path("results/stone-arch/.skewback/manifest.json")}
    assert {Path("results/stone-arch", name) for name in ("arch.step", "stones/K01.stl")} < written


SEMICIRCLE = ARCH.format("circular").replace("rise = 0.6", "rise = 1")
UPRIGHT_JOINTS = ARCH.format("flat").replace("rise = 0.6", "skewback_angle = 0") + "friction = 0.3"


@pytest.mark.parametrize(
    ("text", "falls"),
    [(SEMICIRCLE, False), (SEMICIRCLE.replace("0.2", "0.05"), True), (UPRIGHT_JOINTS, True)],
    ids=["stands", "thin", "unclamped"],
)
def test_an_arch_that_would_fall_is_warned_of(tmp_path, capsys, text, falls):
    (tmp_path / "arch.toml").write_text(text)
    arguments = ("export", tmp_path / "arch.toml", "--out", tmp_path / "out")
    code, printed, _ = command(capsys, *arguments)
    assert (code, "DOES NOT STAND" in printed) == (falls, falls)
    code, result = command_json(capsys, *arguments)
    assert (code, "DOES NOT STAND" in result["warnings"][0]) == (falls, falls)
    assert (tmp_path / "out" / "arch.step").exists()
    for drawing in (tmp_path / "out").rglob("*.dxf"):
        assert ("NOT FOR BUILDING" in drawing.read_text(encoding="utf-8")) == falls
    for drawing in (tmp_path / "out").rglob("*.pdf"):
        assert ("NOT FOR BUILDING" in pypdf.PdfReader(drawing).pages[-1].extract_text()) == falls


def test_parallel_joints_in_layers_are_not_for_building(tmp_path, capsys):
    (tmp_path / "arch.toml").write_text(
        UPRIGHT_JOINTS.replace("[arch]", "[arch]\nrings = 2\nring_friction = 0.6")
    )
    code, printed, _ = command(capsys, "export", tmp_path / "arch.toml", "--out", tmp_path / "out")
    assert code == 1 and "too nearly parallel" in printed


def test_a_repeat_leaves_no_stale_stones_and_keeps_other_files(tmp_path, capsys, files):
    out = tmp_path / "new" / "folder"
    assert command(capsys, "export", files[1], "--out", out, "--scale", "50")[0] == 0
    (out / "stones" / "quarry notes.step").write_text("mine")
    code, printed, _ = command(capsys, "export", files[0], "--out", out)
    assert code == 0 and "5 stones of 1 mark" in printed
    assert {path.name for path in (out / "stones").iterdir()} == {"V01.step", "V01.stl", "quarry notes.step"}
    assert {path.name for path in out.iterdir() if path.is_dir()} == {".skewback", "stones", "setting-out"}


def test_an_interrupted_export_leaves_the_earlier_one_whole(tmp_path, capsys, monkeypatch, files):
    out, replace, moves = tmp_path / "out", Path.replace, []
    command(capsys, "export", files[1], "--out", out)
    before = contents(out)

    def interrupt(*arguments):
        raise KeyboardInterrupt

    def interrupt_third_arrival(source, target):
        moves.append(target in before)
        return interrupt() if moves[-1] and sum(moves) == 3 else replace(source, target)

    for owner, name, fault in (
        (exporting, "write_sheets", interrupt),
        (Path, "replace", interrupt_third_arrival),
    ):
        with monkeypatch.context() as patch:
            patch.setattr(owner, name, fault)
            assert command(capsys, "export", files[0], "--out", out)[0] == 130
        assert contents(out) == before


def test_a_folder_that_cannot_be_written_is_an_error(tmp_path, capsys, files):
    code, out, err = command(capsys, "export", files[0], "--out", files[1] / "below a file")
    assert (code, out) == (2, "") and "cannot be written" in err


def test_an_input_is_never_overwritten(tmp_path, capsys, files):
    given = files[0].rename(tmp_path / "schedule.csv")
    code, _, err = command(capsys, "export", given, "--out", tmp_path)
    assert code == 2 and "would overwrite an input" in err
    assert given.read_text() == ARCH.format("circular")


@pytest.mark.parametrize("scale", ["0", "-5", "1:0.5", "2:1", "nan", "inf", "big"])
def test_a_bad_scale_writes_nothing(tmp_path, capsys, files, scale):
    code, _, err = command(capsys, "export", files[0], "--out", tmp_path / "out", f"--scale={scale}")
    assert code == 2 and "--scale" in err
    assert not (tmp_path / "out").exists()


def test_a_missing_system_library_names_its_package(tmp_path, capsys, monkeypatch, files):
    real = builtins.__import__

    def without_gl(name, *arguments, **options):
        if name == "OCP":
            raise ImportError("libGL.so.1: cannot open shared object file: No such file or directory")
        return real(name, *arguments, **options)

    monkeypatch.setattr(builtins, "__import__", without_gl)
    code, _, err = command(capsys, "export", files[0], "--out", tmp_path / "out")
    assert code == 2 and "apt install libgl1" in err
    assert not (tmp_path / "out").exists()


def test_meshes_need_no_cad_kernel(files):
    script = (
        "import sys; from skewback.design import load;"
        "from skewback.outputs.fabrication.solids.meshes import bridge_meshes;"
        "print(len(bridge_meshes(load(sys.argv[1])).instances), 'OCP' in sys.modules)"
    )
    result = subprocess.run(
        [sys.executable, "-c", script, files[0]], capture_output=True, text=True, check=True
    )
    assert result.stdout.split() == ["5", "False"]
