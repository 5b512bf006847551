import math
import re

import numpy as np
import pytest
from scipy import stats

from experiments.analysis.intervals import growth_of, mean_of
from experiments.analysis.summary import summarise
from tests.experiments.helpers import ROOT, table_of


def test_timeouts_are_counted_and_their_plans_stay_out_of_the_means():
    table = table_of(
        ("i", 2, "dibox", "solved", 20, 5),
        ("j", 2, "dibox", "solved", 60, 5),
        ("i", 2, "sat", "optimal", 10, 10),
        ("j", 2, "sat", "timeout", 30, 15),
    )
    dibox, sat = summarise(table).to_dict("records")
    assert (sat["runs"], sat["solved"], sat["timeout"], sat["moves"]) == (2, 1, 1, 10)
    assert (dibox["moves"], dibox["pairs"], dibox["ratio"]) == (40, 1, 2)
    assert (dibox["ratio_at_least"], dibox["ratio_at_most"]) == (2, 3)


def test_the_interval_of_a_mean_is_students_on_the_logarithm_of_its_excess():
    sample = [3, 1, 4, 1, 5, 9]
    excess = np.mean(sample) - 1
    ends = stats.t.interval(0.95, 5, math.log(excess), stats.sem(sample) / excess)
    assert mean_of(sample, floor=1)[1:] == pytest.approx(1 + np.exp(ends))
    assert mean_of([1, 1, 1], floor=1) == (1, 1, 1)
    assert mean_of([0, 0]) == (0, 0, 0)


def test_the_interval_holds_the_mean_of_skewed_ratios_about_as_often_as_it_says():
    samples = 1 + np.random.default_rng(0).exponential(size=(1000, 10))
    held = [low <= 2 <= high for _, low, high in (mean_of(sample, 1) for sample in samples)]
    assert 0.92 < np.mean(held) < 0.98


def test_no_limit_of_a_ratio_is_below_one_and_the_released_names_remain():
    rows = [
        (n, 2, "dibox", "solved", moves, 10) for n, moves in zip("abc", (10, 10, 90), strict=True)
    ]
    summary = summarise(table_of(*rows, *((n, 2, "sat", "optimal", 10, 10) for n in "abc")))
    assert (summary.filter(regex="^ratio") >= 1).all(axis=None)
    for name in ("seconds", "moves", "ratio", "ratio_at_least", "ratio_at_most"):
        for end in ("low", "high"):
            assert summary[f"{name}_{end}"].equals(summary[f"{name}_ci_{end}"])


def test_too_small_a_sample_has_no_interval():
    assert math.isnan(mean_of([]).value)
    assert math.isnan(mean_of([7]).low)
    assert math.isnan(growth_of([5, 5], [1, 2]).value)


def test_the_manual_explains_every_column():
    section = (ROOT / "docs/experiments.md").read_text("utf-8").partition("## The statistics")[2]
    explained = set(re.findall(r"`([\w-]+)`", " ".join(re.findall(r"(?m)^\|[^|]*", section))))
    rows = table_of(("i", 2, "dibox", "solved", 20, 5)).assign(references="a suite's records")
    columns = summarise(rows).columns
    assert {
        re.sub(r".*?(?=(_ci)?_(low|high)$)", "NAME", name, count=1) for name in columns
    } == explained
