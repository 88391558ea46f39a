"""`skewback design` and `skewback report`."""

from pathlib import Path

import pytest
from helpers.common import command, command_json, road_bridge

from skewback.analysis import assess
from skewback.design import load, save

SEARCH = {"minimise": "masonry_volume", "seed": 1, "vary": {"arch": {"thickness": {"min": 0.3, "max": 1.2}}}}
THICK_JOINTS = {"arch.voussoirs": 41, "stones": {"joint": 0.4}}


def design_file(folder, changes=None):
    return save(road_bridge({"arch.voussoirs": 9} | (changes or {})), folder / "bridge.toml")


def test_design_optimises_and_writes_every_output_of_the_winner(tmp_path, capsys):
    out = tmp_path / "new" / "results"
    stale, mine = out / "drawings" / "movement.png", out / "drawings" / "notes.txt"
    stale.parent.mkdir(parents=True)
    stale.touch(), mine.touch()
    code, result = command_json(capsys, "design", design_file(tmp_path, {"optimise": SEARCH}), "--out", out)
    files, best = {Path(name) for name in result["files"]}, load(out / "best.toml")
    assert code == 0 and result["passes"]
    assert result["assessment"]["geometric_factor"] == pytest.approx(2, rel=1e-3)
    assert result["assessment"]["masonry_volume"] == pytest.approx(assess(best).masonry_volume)
    names = (
        "arch.step",
        "arch.stl",
        "schedule.csv",
        "elevation.png",
        "elevation.svg",
        "drawings/factors.svg",
    )
    assert {out / name for name in names} <= files and all(path.stat().st_size for path in files)
    report = (out / "report.html").read_text(encoding="utf-8")
    assert 'id="search"' in report and best.fingerprint() in report
    assert mine.exists() and not stale.exists()
    assert "NOT FOR BUILDING" not in (out / "templates.dxf").read_text(encoding="utf-8")


def test_the_sheets_of_a_design_that_fails_say_so(tmp_path, capsys):
    file = design_file(tmp_path, {"arch.thickness": 0.3, "loads.position": 2.5})
    assert command(capsys, "design", file, "--out", tmp_path / "out")[0] == 1
    assert "NOT FOR BUILDING" in (tmp_path / "out" / "templates.dxf").read_text(encoding="utf-8")


def test_a_failing_arch_gets_its_report_and_exit_code_1(tmp_path, capsys):
    file = design_file(tmp_path, {"arch.thickness": 0.3, "loads.position": 2.5, "optimise": SEARCH})
    code, result = command_json(capsys, "report", file, "--out", tmp_path / "out")
    assert code == 1 and result["files"] == [str(tmp_path / "out" / "report.html")]
    report = Path(result["files"][0]).read_text(encoding="utf-8")
    assert "<strong>FAILS</strong>" in report and "[optimise] table was not run" in report


@pytest.mark.parametrize(
    ("name", "changes", "options", "key"),
    [
        ("design", THICK_JOINTS, [], "stones.joint"),
        ("design", THICK_JOINTS | {"optimise": SEARCH}, [], "stones.joint"),
        ("design", {"loads.position": 99, "optimise": SEARCH}, [], "loads.1.position"),
        ("design", {"optimise": SEARCH}, ["--scale", "huge"], "--scale"),
        ("design", {}, ["--fresh"], "--fresh"),
        ("report", {"loads.position": 99}, [], "loads.1.position"),
    ],
)
def test_bad_input_writes_nothing(tmp_path, capsys, name, changes, options, key):
    code, out, err = command(
        capsys, name, design_file(tmp_path, changes), "--out", tmp_path / "out", *options
    )
    assert (code, out) == (2, "") and key in err
    assert not (tmp_path / "out").exists()


def test_a_folder_that_cannot_be_made_is_an_error(tmp_path, capsys):
    file = design_file(tmp_path, {"loads": None})
    code, _, err = command(capsys, "report", file, "--out", file / "out")
    assert code == 2 and "cannot be written" in err


def test_design_searches_again_when_its_file_has_changed(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("skewback.outputs.files.design.deliver", lambda *arguments: [])
    volumes = []
    for axle in (40, 60):
        file = design_file(tmp_path, {"optimise": SEARCH, "loads.axles": [axle]})
        volumes.append(
            command_json(capsys, "design", file, "--out", tmp_path / "out")[1]["assessment"]["masonry_volume"]
        )
    assert volumes[0] < volumes[1]
    changed = design_file(tmp_path, {"optimise": SEARCH})
    changed.write_text(changed.read_text().replace("span = 10", "span = 11"))
    assert command(capsys, "design", changed, "--out", tmp_path / "out", "--study", "bridge")[0] == 2
