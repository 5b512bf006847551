import math

import pytest

from experiments.analysis.reference import contradictions
from tests.experiments.helpers import table_of

DIBOX = ("i", 2, "dibox", "solved", 30, 8)


def test_a_ratio_needs_a_proven_optimum():
    row = table_of(DIBOX, ("i", 2, "sat", "optimal", 10, 10)).iloc[0]
    assert (row["optimum"], row["ratio"], row["ratio_low"], row["ratio_high"]) == (10, 3, 3, 3)


def test_without_the_optimum_a_timeout_still_narrows_the_ratio():
    row = table_of(DIBOX, ("i", 2, "sat", "timeout", 15, 10)).iloc[0]
    assert math.isnan(row["ratio"])
    assert (row["ratio_low"], row["ratio_high"]) == (2, 3)


def test_a_users_plan_counts_but_its_claims_do_not():
    row = table_of(DIBOX, ("i", 2, "my:solver", "optimal", 15, 15)).iloc[0]
    assert (row["best"], row["bound"]) == (15, 8)
    assert math.isnan(row["optimum"])


def test_an_instance_that_starts_solved_has_ratio_one():
    assert table_of(("i", 2, "dibox", "solved", 0, 0)).iloc[0]["ratio"] == 1


@pytest.mark.parametrize("solver", ["sat", "my:solver"])
@pytest.mark.parametrize(
    ("claim", "words"),
    [
        (("optimal", 31, 31), "calls 31 moves optimal"),
        (("timeout", None, 31), "gives the lower bound 31"),
        (("unsolvable", None, 20), "says that no plan exists"),
    ],
)
def test_a_refuted_claim_is_reported_and_not_used(solver, claim, words):
    table = table_of(DIBOX, ("i", 2, solver, *claim))
    expected = f"i: {solver} {words}, but dibox has a verified plan of 30 moves."
    assert contradictions(table) == [expected]
    assert list(table["bound"]) == [8, 8]


def test_rows_that_agree_raise_no_alarm():
    rows = [DIBOX, ("i", 2, "sat", "optimal", 30, 30), ("j", 2, "sat", "unsolvable", None, 4)]
    assert contradictions(table_of(*rows)) == []
