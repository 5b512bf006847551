import math

import pytest
from scipy import stats

from experiments.analysis.intervals import growth_of, mean_of
from experiments.analysis.summary import summarise
from tests.experiments.helpers import table_of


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


def test_the_interval_of_a_mean_is_students():
    sample = [3, 1, 4, 1, 5, 9]
    assert mean_of(sample)[1:] == pytest.approx(stats.ttest_1samp(sample, 0).confidence_interval())


def test_too_small_a_sample_has_no_interval():
    assert math.isnan(mean_of([]).value)
    assert math.isnan(mean_of([7]).low)
    assert math.isnan(growth_of([5, 5], [1, 2]).value)
