"""The records that the package ships are true, and a change to them or their instances shows."""

import json
import random

import pytest

import experiments
import mapf
from experiments.analysis.results import read_results
from experiments.harness import HarnessError
from experiments.harness.command import Preset
from experiments.harness.results.catalogue import Entry, setting_of
from experiments.optimality.design import SCALES, both_families
from experiments.suites.catalogue import SUITES
from experiments.suites.proving import prove_again
from experiments.suites.shipped import PACKAGE, Shipped
from mapf.core.problem import Problem
from mapf.graphs.solvability.decide import blanks_always_enough
from tests.experiments.helpers import ROOT


def digest_of_all(cases):
    return setting_of({case.name: Entry.of(case) for case in cases})["sha256"][:16]


@pytest.mark.parametrize(
    ("name", "version", "count", "digest"),
    [
        ("paper", 1, 470, "1bd3d8c9617d2c9f"),
        ("large", 1, 90, "fbe67aa7319d04d3"),
        ("layouts", 1, 60, "b31617938e783227"),
    ],
)
def test_a_version_of_a_suite_never_changes(name, version, count, digest):
    cases = list(SUITES[name].cases())
    assert (SUITES[name].version, len(cases), digest_of_all(cases)) == (version, count, digest)


def test_the_suite_paper_is_that_of_figures_7_and_8():
    figures = both_families(SCALES[Preset.PAPER], seed=0)
    assert digest_of_all(SUITES["paper"].cases()) == digest_of_all(figures)
    assert len(experiments.suite("paper")["v40_a38_9"].agents) == 38


def test_layouts_are_as_full_as_is_always_solvable():
    needed = {}
    for case in SUITES["layouts"].cases():
        size, blanks = (
            len(case.instance.graph),
            blanks_always_enough(Problem.of(case.instance).successors),
        )
        needed[size] = max(needed.get(size, 0), blanks)
    assert {size: size - max(counts) for size, counts in SUITES["layouts"].agents.items()} == needed


@pytest.mark.parametrize("name", SUITES)
def test_every_plan_is_valid_and_every_open_instance_had_a_minute(name):
    shipped = Shipped.named(name)
    for case in shipped.cases:
        record = shipped.book.records[case.name]
        plan = record.replayed(case.instance)
        mapf.verify(case.instance, plan)
        assert len(plan) == record.best.moves
        assert record.searched >= 60 or not record.is_open


@pytest.mark.parametrize("name", SUITES)
def test_a_sample_of_the_bounds_is_proved_again(name, tmp_path):
    shipped = Shipped.named(name)
    records = shipped.book.records
    quick = [
        case
        for case in shipped.cases
        if (record := records[case.name]).certified.moves == record.bound.moves
        and 0.02 < record.certified.seconds < 0.4
    ]
    for case in random.Random(0).sample(quick, 4):
        assert prove_again(case.instance, records[case.name], tmp_path, 60)
        checked = mapf.check(case.instance, tmp_path / "bound.cert.gz")
        assert checked.lower_bound == records[case.name].bound.moves


@pytest.mark.parametrize("name", ["paper", "layouts"])
def test_a_search_of_configurations_finds_the_same_optima(name):
    shipped = Shipped.named(name).only("5", "20")
    for case in shipped.cases:
        optimum = mapf.solve(case.instance, "search").moves
        assert shipped.book.records[case.name].values == (optimum, optimum, optimum)


def test_no_run_behind_the_figures_contradicts_a_record():
    rows, records = (
        read_results(ROOT / "paper_figures/data/optimality"),
        Shipped.named("paper").book.records,
    )
    assert rows["solver"].eq("mdd-sat-plain").sum() == len(records)
    for row in rows.itertuples():
        assert not row.lower_bound > records[row.instance].best.moves
        assert not row.moves < records[row.instance].bound.moves


def test_the_records_leave_the_package_small():
    assert sum(path.stat().st_size for path in (PACKAGE / "records").iterdir()) < 2 * 10**6


def refusal(name="paper"):
    with pytest.raises(HarnessError) as error:
        experiments.suite(name)
    assert "\n" not in str(error.value)
    return str(error.value)


def test_a_changed_generator_is_noticed(monkeypatch):
    generate = mapf.random_instance
    monkeypatch.setattr(mapf, "random_instance", lambda g, n, seed: generate(g, n, seed=seed + 1))
    assert refusal().startswith("The generator has changed: v20_a1_0 of the suite paper")


def one_more_move(line):
    record = json.loads(line)
    for part in ("best", "bound"):
        record[part]["moves"] += 1
    return json.dumps(record)


@pytest.mark.parametrize(
    "damage", [one_more_move, lambda line: line[:-30], lambda _: "[]", lambda _: '{"a": 1}']
)
def test_a_damaged_record_is_noticed(package, damage):
    lines = package.path.read_text().splitlines()
    package.path.write_text("\n".join([*lines[:7], damage(lines[7]), *lines[8:]]))
    assert "paper.jsonl, line 8: this record is damaged." in refusal()


def test_a_file_that_is_cut_short_or_newer_or_of_another_suite_is_noticed(package):
    text = package.path.read_text()
    package.path.write_text("\n".join(text.splitlines()[:-1]))
    assert "has 469 of its 470 records" in refusal()
    package.path.write_text(text.replace('"version": 1', '"version": 2', 1))
    assert "format version 2" in refusal()
    package.path.write_text(package.path.with_stem("large").read_text())
    assert "of the suite large, not for version 1 of paper" in refusal()
    package.path.unlink()
    assert "paper.jsonl is missing" in refusal()
    assert "Choose from paper, large, layouts" in refusal("huge")


def test_the_line_ends_of_windows_are_no_damage(package):
    before = package.records
    package.path.write_bytes(b"\xef\xbb\xbf" + package.path.read_bytes().replace(b"\n", b"\r\n"))
    assert package.records == before
