import re
import shutil
import subprocess
import sys

import pytest

import mapf
from experiments.analysis.results import read_results
from experiments.optimality.command import optimality
from tests.experiments.helpers import ROOT, instance_with, own, run_command
from tests.support import brute_force


@pytest.fixture
def no_figures(monkeypatch):
    """Drawing takes most of a small experiment's time, and one test of it is enough."""
    for name in ("draw_overview", "draw_family"):
        monkeypatch.setattr(f"experiments.optimality.report.{name}", lambda *_: None)


@pytest.fixture
def files(tmp_path):
    (tmp_path / "files").mkdir()
    for agents in (3, 5):
        mapf.save(instance_with(agents), tmp_path / "files" / f"a{agents}.json")
    return tmp_path / "files"


def test_the_documented_solver_runs_from_the_current_folder(tmp_path, files):
    page = (ROOT / "docs" / "your-solver.md").read_text(encoding="utf-8")
    (tmp_path / "greedy.py").write_text(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1])
    flags = ["--instances", files, "--solvers", "dibox,sat,greedy:solve", "--jobs", "1"]
    command = [sys.executable, "-m", "experiments.optimality", *flags]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr
    assert done.stdout.splitlines()[-1].startswith("The paper's 4.5 ")
    folder = tmp_path / "results" / "optimality"
    rows = read_results(folder).set_index(["solver", "instance"])
    assert rows["solved"].all()
    assert rows.loc[("sat", "a5"), "moves"] == brute_force(instance_with(5))
    assert (folder / "optimality.png").read_bytes().startswith(b"\x89PNG")
    assert (folder / "optimality-10-vertices.pdf").read_bytes().startswith(b"%PDF")


def test_a_second_run_and_a_redraw_solve_nothing(tmp_path, monkeypatch, capsys, no_figures):
    monkeypatch.chdir(tmp_path)
    flags = ["--agents", "2", "--repeats", "1", "--jobs", "1"]
    assert run_command(optimality, *flags) == 0
    folder = tmp_path / "results" / "optimality"
    rows, report = (folder / "results.csv").read_text(), capsys.readouterr().out
    assert set(read_results(folder)["solver"]) == {"dibox", "dibox-tuned", "sat", "mdd-sat"}
    assert run_command(optimality, *flags) == 0
    shutil.rmtree(folder / "instances")
    assert run_command(optimality, "--redraw", "results/optimality") == 0
    assert capsys.readouterr().out == report * 2
    assert (folder / "results.csv").read_text() == rows


def test_files_are_never_skipped_unless_asked(tmp_path, files, no_figures):
    flags = ["--instances", files, "--solvers", own("hang"), "--timeout", "0.05", "--jobs", "1"]
    for second, asked in (("timeout", []), ("skipped", ["--skip"])):
        assert run_command(optimality, *flags, *asked, "--out", tmp_path / second) == 0
        assert list(read_results(tmp_path / second)["status"]) == ["timeout", second]


def test_false_claims_are_reported_loudly(tmp_path, files, capsys, no_figures):
    solvers, out = f"search,{own('boastful')},{own('defeatist')}", tmp_path / "out"
    assert run_command(optimality, "--instances", files, "--solvers", solvers, "--out", out) == 0
    errors = capsys.readouterr().err
    assert re.search(r"CONTRADICTION.*a5: \S+boastful calls \d+ moves optimal", errors, re.DOTALL)
    assert "defeatist says that no plan exists" in errors

    for path in (out / "results.csv", out / "experiment.json"):
        path.write_text(path.read_text().replace(own("boastful"), "sat"))
    assert run_command(optimality, "--redraw", out) == 1
    assert "A built-in solver is wrong" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--instances", "absent"], "absent is not a folder"),
        (["--instances", "empty"], "holds no instance files"),
        (["--instances", "files"], "cut.json"),
        (["--instances", "files", "--out", "files"], "another folder"),
        (["--agents", "2-x"], "--agents takes counts"),
        (["--agents", "39"], "up to 38"),
        (["--repeats", "0"], "--repeats must be"),
        (["--timeout", "-1"], "timeout must be"),
        (["--jobs", "0", "--agents", "2"], "--jobs must be"),
        (["--solvers", ","], "at least one solver"),
        (["--solvers", "dibox,sat-solver"], "no solver 'sat-solver'"),
        (["--redraw", "files"], "not a result folder"),
        (["--out", "files/cut.json", "--agents", "2"], "cut.json"),
    ],
)
def test_bad_input_gets_one_line(tmp_path, files, monkeypatch, capsys, flags, words):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "empty").mkdir()
    (files / "cut.json").write_text((files / "a3.json").read_text()[:99])
    assert run_command(optimality, *flags) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert words in line
    assert not (tmp_path / "results").exists()
