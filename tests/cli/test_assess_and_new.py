"""`skewback assess` and `skewback new`, and the exit codes that all commands share."""

import subprocess
import sys

import pytest
from helpers.common import EXAMPLES, command, command_json, road_bridge

from skewback.analysis import SolverError
from skewback.design import load, save
from skewback.design.examples import example_summaries


@pytest.fixture
def write(tmp_path):
    return lambda changes=None: save(
        road_bridge({"arch.voussoirs": 20} | (changes or {})), tmp_path / "bridge.toml"
    )


def test_a_straight_thrust_line_has_no_figure_for_its_thrust(write, capsys):
    flat = write({"arch.shape": "flat", "arch.rise": None})
    assert "Reactions (H, V): (unbounded, " in command(capsys, "assess", flat)[1]
    assert "(unbounded, " not in command(capsys, "assess", write())[1]


def test_json_has_the_promised_keys(write, capsys):
    code, result = command_json(capsys, "assess", write())
    assert code == 0
    assert {"stands", "passes", "geometric_factor", "collapse_factor", "masonry_volume"} <= set(result)
    assert {"weight", "geometric_factor", "thrust_min", "thrust_max"} <= set(result["dead"])
    assert {"name", "geometric_factor", "position", "collapse_factor", "collapse_position", "hinges"} <= set(
        result["loads"][0]
    )
    assert [hinge["face"] for hinge in result["loads"][0]["hinges"]] == ["intrados", "extrados"] * 2


def test_unbounded_and_undefined_values_are_strict_json(write, capsys):
    _, flat = command_json(capsys, "assess", write({"arch.shape": "flat", "arch.rise": None}))
    assert flat["collapse_factor"] == flat["dead"]["thrust_max"] == "unbounded"
    code, fallen = command_json(capsys, "assess", write({"arch.rise": 5, "arch.thickness": 0.1}))
    assert (code, fallen["stands"], fallen["collapse_factor"]) == (1, False, None)


def test_the_terminal_gives_the_verdict_first_and_keeps_names_as_text(write, capsys):
    code, out, _ = command(
        capsys, "assess", write({"name": "[red]Old\x1b[2J", "loads.axles": [120]}), "--joints"
    )
    assert code == 1
    assert out.startswith("[red]Old?[2J: FAILS")
    assert all(words in out for words in ("Stress (MPa)", "Assumed", "Not checked", "proved by"))


def test_the_fullest_example_prints_every_part(capsys):
    code, out, _ = command(capsys, "assess", EXAMPLES / "old-bridge.toml")
    assert code == 0
    assert all(
        words in out for words in ("Design thickness", "bare ring", "It falls at a spread", "Boussinesq")
    )


def test_bad_input_gives_one_line_and_exit_2(write, capsys):
    file = write({"arch.shape": "pointed"})
    code, out, err = command(capsys, "assess", file, "--json")
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert err.startswith(f"error: {file}: arch.rise: ")


def test_a_solver_failure_gives_exit_3_and_no_number(write, capsys, monkeypatch):
    def fail(*arguments):
        raise SolverError("the bounds disagree")

    monkeypatch.setattr("skewback.analysis.solvers.prover.prove", fail)
    code, out, err = command(capsys, "assess", write())
    assert (code, out) == (3, "")
    assert "the bounds disagree" in err and "Traceback" not in err


def test_assess_loads_no_heavy_library(write):
    heavy = {"cadquery", "matplotlib", "optuna", "pint", "scipy.optimize", "ezdxf", "shapely", "highspy"}
    script = (
        f"import sys; from skewback.cli.main import run; run(sys.argv[1:]); print({heavy} & set(sys.modules))"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, "assess", write()], capture_output=True, text=True, check=True
    )
    assert done.stdout.endswith("set()\n")


@pytest.mark.parametrize("name", sorted(set(example_summaries()) - {"inventory"}))
def test_every_example_loads_where_new_puts_it(name, tmp_path, capsys):
    assert command(capsys, "new", name, "--out", tmp_path)[0] == 0
    assert all(path.is_file() for path in load(tmp_path / f"{name}.toml").input_files())


def test_new_never_replaces_a_file(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert command_json(capsys, "new") == (0, {"files": ["road-bridge.toml"]})
    (tmp_path / "road-bridge.toml").write_text("mine")
    assert command(capsys, "new")[0] == 2
    assert (tmp_path / "road-bridge.toml").read_text() == "mine"
    assert "did you mean prestwood" in command(capsys, "new", "preswood")[2]


def test_a_narrow_failure_does_not_print_as_its_limit(write, capsys):
    factor = command_json(capsys, "assess", write())[1]["geometric_factor"]
    code, out, _ = command(capsys, "assess", write({"check.geometric_factor": factor + 1e-6}))
    assert code == 1 and f"{factor:.9f}" in out
