"""Judging a solver by a suite's records, from each command and from Python."""

from dataclasses import replace
from unittest.mock import Mock

import pandas as pd
import pytest

import experiments
import mapf
from experiments.bounds.command import bounds
from experiments.harness import HarnessError
from experiments.harness.results.folder import read_record, write_record
from experiments.optimality import report
from experiments.optimality.command import optimality
from experiments.paper.command import paper
from experiments.suites.catalogue import SUITES
from tests.experiments.helpers import own, run_command

PART = ("--suite", "paper", "--vertices", 20, "--agents", 4, "--jobs", 1)
NAME = "v20_a4_1"
STORED = "The references are stored: the records of the suite paper (version 1), made with"


@pytest.fixture(autouse=True)
def no_figures(monkeypatch):
    monkeypatch.setattr(report, "_draw", lambda *_: None)


def said(capsys):
    out, err = capsys.readouterr()
    return " ".join(out.split()), err


def test_only_the_given_solver_runs_and_every_output_names_the_records(package, tmp_path, capsys):
    out = tmp_path / "out"
    assert run_command(optimality, *PART, "--out", out) == 0
    text = said(capsys)[0]
    assert text.startswith(STORED)
    assert set(pd.read_csv(out / "results.csv")["solver"]) == {"dibox"}
    assert not list(out.glob("narrowing-*")) + list(out.glob("plans/*"))
    assert "references are stored" in (out / "table.tex").read_text()
    assert pd.read_csv(out / "summary.csv")["references"].str.contains("suite paper").all()

    optimum = mapf.solve(package.instance(NAME), "search").moves
    package.weaken(NAME)  # The folder has its own copy.
    rows = experiments.load(out).set_index("instance")
    assert STORED in said(capsys)[1]
    assert (
        f"Over all 10 that it finished, the mean ratio of dibox is {rows['ratio'].mean():.2f}."
        in text
    )
    assert (len(rows), rows["optimum"].count(), rows["optimum"][NAME]) == (10, 10, optimum)

    (out / "records" / "paper.jsonl").write_text("{}")
    assert run_command(optimality, "--redraw", out) == 2
    assert "damaged. Repeat the command with --suite" in said(capsys)[1]
    (out / "records" / "paper.jsonl").unlink()
    with pytest.raises(HarnessError, match="is missing"):
        experiments.load(out)
    assert run_command(optimality, *PART, "--out", out) == 0


def test_records_count_only_for_their_own_instances(package, tmp_path):
    out = tmp_path / "out"
    flags = "--solvers", "dibox", "--seed", 1, "--repeats", 2, "--narrow", 0, "--out", out
    assert run_command(optimality, *PART[2:], *flags) == 0
    before = experiments.load(out)
    package.path.parent.rename(out / "records")
    write_record(out, read_record(out) | {"suites": ["paper"]})
    assert before["instance"].isin(["v20_a4_0", NAME]).all()
    pd.testing.assert_frame_equal(experiments.load(out), before)


def test_a_plan_that_beats_a_record_is_announced_and_saved(package, tmp_path, capsys):
    out, optimum, weak = tmp_path / "out", package.records[NAME].best.moves, package.weaken(NAME)
    assert run_command(optimality, *PART, "--solvers", f"mine={own('best')}", "--out", out) == 0
    (path,) = out.glob("plans/*/*")
    assert said(capsys)[0].endswith(
        f"NEW RECORD on {NAME}: mine has a verified plan of {optimum} moves, and the record has "
        f"{weak}. Saved as {path}."
    )
    mapf.verify(package.instance(NAME), mapf.load_plan(path, package.instance(NAME)))
    # The folder's records also judge a later command that names no suite.
    flags = "--solvers", f"later={own('best')}", "--no-skip", "--timeout", 60, "--narrow", 0
    assert run_command(optimality, *PART[2:], *flags, "--out", out) == 0
    assert [plan.stem for plan in out.glob("plans/later/*")] == [NAME]


def test_a_plan_below_a_recorded_bound_is_a_contradiction(package, tmp_path, capsys):
    out, optimum = tmp_path / "out", package.records[NAME].best.moves
    package.weaken(NAME, bound=optimum + 1)
    assert run_command(optimality, *PART, "--solvers", own("best"), "--out", out) == 1
    assert "CONTRADICTION in 1 of the rows" in said(capsys)[1]
    assert experiments.load(out).set_index("instance")["bound"][NAME] <= optimum


def test_a_claim_that_a_record_refutes_is_a_contradiction_too(tmp_path, capsys):
    assert run_command(optimality, *PART, "--solvers", own("boastful"), "--out", tmp_path) == 0
    assert "optimal, but the stored record has a verified plan" in said(capsys)[1]


def test_a_recorded_plan_of_another_length_stops_the_run(package, tmp_path, capsys):
    package.change(NAME, best=package.records[NAME].best.moves + 1)
    assert run_command(optimality, *PART, "--out", tmp_path / "out") == 2
    assert said(capsys)[1].startswith(f"The record of {NAME} is damaged")


@pytest.mark.parametrize("flags", [("--rules", "standard"), ("--certify",)])
def test_records_are_not_used_where_they_do_not_hold(tmp_path, flags):
    few = "--suite", "paper", "--vertices", 20, "--agents", 1, "--solvers", "sat", "--jobs", 1
    with pytest.warns(UserWarning, match="only its instances are used"):
        assert run_command(optimality, *few, *flags, "--out", tmp_path) == 0
    assert "record" not in experiments.load(tmp_path)


@pytest.mark.parametrize("command", [optimality, bounds])
@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (("--seed", 1), "takes no --seed"),
        (("--repeats", 0), "takes no --repeats"),
        (("--instances", "."), "takes no --instances"),
        (("--agents", 21), "no such instance. It has 20 vertices with 1, 2,"),
    ],
)
def test_flags_that_would_change_a_suite_are_refused(command, flags, cause, capsys):
    assert run_command(command, "--suite", "paper", *flags) == 2
    assert cause in said(capsys)[1]


def test_a_claim_is_refuted_with_the_recorded_plan(package, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("experiments.bounds.check.MOST_DRAWN", 0)
    out = tmp_path / "out"
    assert run_command(bounds, *PART, "--ratio", 1, "--out", out) == 0
    text = said(capsys)[0]
    assert STORED in text
    assert "Verdict: refuted" in text
    assert set(pd.read_csv(out / "results.csv")["solver"]) == {"dibox"}
    assert not list(out.glob("growth-*")) + list(out.glob("*/hunt-*"))
    shorter = out / "ratio-1" / "refutations" / NAME / "shorter.json"
    assert len(mapf.load_plan(shorter, package.instance(NAME))) == package.records[NAME].best.moves


def test_python_saves_a_new_record_even_without_a_folder(package, tmp_path, monkeypatch, capsys):
    monkeypatch.setitem(SUITES, "paper", replace(SUITES["paper"], agents={20: [4]}, graphs=2))
    monkeypatch.setattr("experiments.python_api.DEFAULT_PARENT", tmp_path / "results")
    rows = experiments.run(suite="paper", solvers=own("best"), jobs=1)
    assert list(rows["ratio"]) == [1, 1]
    assert not (tmp_path / "results").exists()
    package.weaken(NAME)
    experiments.run(suite="paper", solvers=own("best"), jobs=1)
    (path,) = tmp_path.glob("results/new-records-1/plans/*/*")
    assert f"Saved as {path}." in said(capsys)[1]
    monkeypatch.setattr("experiments.narrowing.narrow", Mock(side_effect=KeyboardInterrupt))
    with pytest.raises(KeyboardInterrupt):
        experiments.run(suite="paper", solvers=own("best"), jobs=1)
    assert list(tmp_path.glob("results/new-records-2/plans/*/*"))
    for arguments in ({}, {"instances": "paper"}, {"instances": [], "suite": "paper"}):
        with pytest.raises(HarnessError, match="either instances or a suite"):
            experiments.run(solvers="dibox", **arguments)


def test_the_large_graphs_get_a_figure_and_a_finding(tmp_path, monkeypatch):
    monkeypatch.setitem(SUITES, "large", replace(SUITES["large"], agents={80: [20, 72]}))
    assert run_command(paper, "--sections", "large", "--out", tmp_path, "--jobs", 1) == 0
    assert (tmp_path / "large.png").exists()
    page = " ".join((tmp_path / "README.md").read_text().split())
    assert "provably above 4.5 with 72 agents." in page
    assert "The references are stored" in page
