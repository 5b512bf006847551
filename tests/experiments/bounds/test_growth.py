import pandas as pd

from experiments.analysis.intervals import Estimate
from experiments.bounds.growth import GRAPHS, against_cubic, complete_sizes, growth_cases


def test_a_size_with_a_failed_or_missing_run_is_left_out_whole():
    runs = [(10, True)] * GRAPHS + [(20, True), (30, True)] * (GRAPHS - 1) + [(20, False)]
    kept = complete_sizes(pd.DataFrame(runs, columns=["vertices", "solved"]))
    assert list(kept["vertices"]) == [10] * GRAPHS


def test_only_the_whole_interval_decides_against_cubic():
    assert against_cubic(Estimate(2.5, 2.1, 2.9)) == "below cubic"
    assert against_cubic(Estimate(2.7, 2.3, 3.1)) == "not distinguishable from cubic"
    assert against_cubic(Estimate(3.5, 3.1, 3.9)) == "above cubic"


def test_every_case_has_two_blanks_and_a_seed_of_its_own():
    cases = list(growth_cases([6, 7, 30], seed=1))
    assert {case.instance.blanks for case in cases} == {2}
    assert len({case.seed for case in cases}) == 3 * GRAPHS
