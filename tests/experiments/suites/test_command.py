"""`python -m experiments.suites`: showing, writing, proving and improving records."""

from dataclasses import replace

import pandas as pd
import pytest

import mapf
from experiments.harness import Case, Experiment, HarnessError, Limits, run_experiment
from experiments.harness.instances import folder_cases
from experiments.harness.results.records import RecordBook
from experiments.suites.catalogue import SUITES
from experiments.suites.command import export, improve, prove, show
from experiments.suites.improving import Effort
from mapf.core.run import Outcome
from tests.experiments.helpers import own, run_command

NAME = "v20_a8_1"


@pytest.fixture
def few(monkeypatch):
    monkeypatch.setitem(SUITES, "paper", replace(SUITES["paper"], agents={20: [8]}, graphs=2))


def test_show_counts_what_is_proved(package, few, capsys):
    assert run_command(show, "paper") == 0
    assert "all 2 2 2 1.00" in " ".join(capsys.readouterr().out.split())
    moves = package.weaken(NAME, bound=10)
    assert run_command(show, "paper") == 0
    assert f"all 2 1 1 {(moves / 10) ** 0.5:.2f}" in " ".join(capsys.readouterr().out.split())
    assert run_command(show, "paper", "v20_a8_7") == 2
    assert "no instance 'v20_a8_7'" in capsys.readouterr().err


@pytest.mark.filterwarnings("ignore:.*are lost")
@pytest.mark.parametrize("extension", ["json", "dat", "graphml", "csv", "edgelist"])
def test_exported_plans_solve_the_exported_instances(few, tmp_path, capsys, extension):
    assert run_command(export, "paper", tmp_path, "--format", "nonsense") == 2
    assert run_command(export, "paper", tmp_path, "--format", extension) == 0
    table = pd.read_csv(tmp_path / "records.csv")
    assert list(table["instance"]) == ["v20_a8_0", NAME]
    cases = folder_cases(tmp_path / "instances")
    for row, instance in zip(table.itertuples(), (case.instance for case in cases), strict=True):
        plan = mapf.load_plan(tmp_path / "plans" / f"{row.instance}.json", instance)
        mapf.verify(instance, plan)
        assert len(plan) == row.best
    assert run_command(export, "paper", tmp_path) == 2
    assert "is not an empty folder" in capsys.readouterr().err


def test_prove_leaves_evidence_and_fails_on_a_false_bound(package, tmp_path, capsys):
    optimum, flags = package.records[NAME].best.moves, ("paper", NAME, "--out", tmp_path)
    assert run_command(prove, *flags) == 0
    assert f"the optimum is {optimum}." in capsys.readouterr().out
    place = tmp_path / "paper" / NAME
    checked = mapf.check(mapf.load(place / "instance.json"), place / "bound.cert.gz")
    assert checked.lower_bound == optimum

    moves = package.weaken(NAME, bound=optimum)
    assert run_command(prove, *flags) == 0
    assert f"lies from {optimum} to {moves}." in capsys.readouterr().out
    assert run_command(prove, *flags, "--quick") == 0
    assert mapf.check(package.instance(NAME), place / "bound.cert.gz").lower_bound < optimum

    package.change(NAME, bound=optimum + 1)
    assert run_command(prove, *flags) == 1
    assert "CONTRADICTION" in capsys.readouterr().out


def test_groups_prove_what_the_certificate_does_not_reach(package, tmp_path, capsys, monkeypatch):
    name = "v40_a34_0"
    distances = mapf.solve(package.instance(name), "dibox").lower_bound
    package.weaken(name, bound=distances + 1)
    monkeypatch.setattr("experiments.suites.proving.prove", lambda *_: Outcome(mapf.Status.TIMEOUT))
    assert run_command(prove, "paper", name, "--out", tmp_path) == 0
    assert "Without a certificate, groups of agents prove" in capsys.readouterr().out
    package.change(name, certified=distances + 1)
    assert run_command(prove, "paper", name, "--out", tmp_path) == 1


def test_prove_says_when_time_ran_out(tmp_path, capsys):
    assert run_command(prove, "paper", "v20_a18_0", "--timeout", 0.01, "--out", tmp_path) == 1
    assert "NOT PROVED: 0.01 s did not give the bound" in capsys.readouterr().out


def test_improve_makes_the_records_again(package, few, capsys):
    shipped = package.records
    package.path.unlink()
    assert run_command(improve, "paper", "--jobs", 1) == 0
    assert {n: r.values for n, r in package.records.items()} == {
        name: shipped[name].values for name in ("v20_a8_0", NAME)
    }
    assert run_command(improve, "paper") == 0
    assert capsys.readouterr().out.splitlines()[-1].startswith("New or better records: 0.")


def test_improve_only_ever_betters_a_record(package, tmp_path):
    hard, before = "v40_a38_0", package.records
    package.weaken(NAME)
    stored = package.path.read_bytes()
    flags = "--timeout", 0.2, "--sat-timeout", 0, "--out", tmp_path / "mine", "--jobs", 1
    assert run_command(improve, "paper", hard, NAME, *flags) == 0
    after = RecordBook.load(tmp_path / "mine" / "paper.jsonl", "").records
    assert package.path.read_bytes() == stored
    assert after.keys() == before.keys()
    assert after[hard].best.moves <= before[hard].best.moves
    assert after[hard].bound == before[hard].bound
    assert after[hard].certified == before[hard].certified
    assert after[NAME].best.moves < package.records[NAME].best.moves


def test_time_that_a_record_has_had_is_not_spent_again(package):
    hard, easy = package.records["v40_a38_0"], package.records[NAME]
    assert Effort(3, 60).beyond(hard) == Effort(0, 0) == Effort(900, 900).beyond(easy)
    assert Effort(3, 900).beyond(hard) == Effort(0, 900)


def test_more_time_for_sat_certifies_more_of_a_searched_record(package):
    hard = "v40_a38_0"
    before = package.records[hard]
    package.change(hard, certified=0)
    assert run_command(improve, "paper", hard, "--timeout", 0, "--sat-timeout", 0.2) == 0
    after = package.records[hard]
    assert 0 < after.certified.moves <= before.bound.moves
    assert (after.best, after.plan, after.bound) == (before.best, before.plan, before.bound)


def test_improve_takes_a_users_plan_but_none_that_contradicts_a_bound(package, tmp_path, capsys):
    optimum, case = package.records[NAME].best.moves, Case(NAME, package.instance(NAME))
    experiment = Experiment("any", [case], [f"mine={own('best')}"], Limits(60), keep_plans=True)
    folder = run_experiment(experiment, tmp_path / "run", jobs=1)
    flags = "paper", "--plans", folder, "--timeout", 0, "--sat-timeout", 0

    package.weaken(NAME, bound=optimum + 1)
    stored = package.path.read_bytes()
    assert run_command(improve, *flags) == 2
    assert f"CONTRADICTION on {NAME}" in capsys.readouterr().err
    assert package.path.read_bytes() == stored

    package.change(NAME, bound=1)
    assert run_command(improve, *flags) == 0
    record = package.records[NAME]
    assert (record.best.moves, record.best.solver, record.bound.moves) == (optimum, "mine", 1)
    assert len(record.replayed(case.instance)) == optimum
    with pytest.raises(HarnessError, match="damaged"):
        record.replayed(package.instance("v20_a8_0"))
