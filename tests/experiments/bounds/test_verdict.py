import itertools
from fractions import Fraction

import pandas as pd
import pytest

from experiments.analysis.reference import with_reference
from experiments.bounds.verdict import judge, sentence

MINE = "mine:solve"


def verdicts(claim, *instances):
    """Each instance is the (status, moves, lower bound) of my solver, then those of `sat`."""
    table = pd.DataFrame(
        [
            (f"i{number}", solver, *row)
            for number, rows in enumerate(instances)
            for solver, row in zip([MINE, "sat"], rows, strict=True)
        ],
        columns=["instance", "solver", "status", "moves", "lower_bound"],
    ).astype({"moves": float, "lower_bound": float})
    solved = table["status"].isin(["solved", "optimal"])
    table = table.assign(family="", vertices=9, agents=3, solved=solved)
    return judge(with_reference(table), MINE, claim)


HELD = ("solved", 20, 0), ("optimal", 10, 10)
REFUTED = ("solved", 21, 0), ("optimal", 10, 10)
OPEN = ("solved", 21, 0), ("timeout", 11, 10)
CRASHED = ("error", None, 0), ("optimal", 10, 10)
UNSOLVABLE = ("error", None, 0), ("unsolvable", None, 0)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (HELD, "held"),
        (REFUTED, "refuted"),
        (OPEN, "undecided"),
        (CRASHED, "undecided"),
        (UNSOLVABLE, "no-optimum"),
        ((("solved", 21, 0), ("timeout", 10, 3)), "refuted"),  # A shorter plan needs no proof.
        ((("solved", 20, 0), ("timeout", None, 10)), "held"),  # Nor a lower bound a plan.
        ((("optimal", 99, 99), ("timeout", None, 10)), "undecided"),  # Its word is no proof.
        ((("solved", 12, 0), ("error", None, None)), "undecided"),
        ((("solved", 12, 0), ("timeout", None, 13)), "undecided"),  # A bound that a plan beats.
        ((("solved", 12, 0), ("unsolvable", None, 12)), "undecided"),
        ((("timeout", 10, 0), ("optimal", 10, 10)), "undecided"),
        ((("timeout", 99, 0), ("optimal", 10, 10)), "undecided"),
        ((("unsupported", None, 0), ("optimal", 10, 10)), "undecided"),
        ((("unsolvable", None, 0), ("optimal", 10, 10)), "undecided"),
        ((("unsolvable", None, 0), ("timeout", None, 10)), "undecided"),
        ((("solved", 0, 0), ("optimal", 0, 0)), "held"),
        ((("solved", 2, 0), ("optimal", 0, 0)), "refuted"),
    ],
)
def test_one_instance(rows, expected):
    assert list(verdicts(2, rows)["verdict"]) == [expected]


@pytest.mark.parametrize("claim", ["1", "1.2", "1.4", "2.5"])
def test_a_verdict_is_given_exactly_when_every_possible_optimum_agrees(claim):
    triples = list(itertools.combinations_with_replacement(range(15), 3))
    rows = [(("solved", moves, 0), ("timeout", best, bound)) for bound, best, moves in triples]
    found = verdicts(float(claim), *rows)["verdict"]
    for (bound, best, moves), verdict in zip(triples, found, strict=True):
        holds = {moves <= Fraction(claim) * optimum for optimum in range(bound, best + 1)}
        assert holds == {"held": {True}, "refuted": {False}, "undecided": {True, False}}[verdict]


@pytest.mark.parametrize(
    ("instances", "not_run", "start"),
    [
        ([HELD, HELD], 0, "held on all 2 instances."),
        ([HELD, UNSOLVABLE], 0, "held on all 1 instances. Left out, as proved unsolvable: 1."),
        ([HELD, OPEN, REFUTED], 0, "refuted on 1 of 3 instances; undecided on 1; held on 1."),
        ([HELD, CRASHED], 0, "undecided on 1 of 2 instances; held on 1. Undecided because: the"),
        ([HELD], 2, "undecided on 2 of 3 instances; held on 1. Undecided because: not run yet (2)"),
        ([UNSOLVABLE], 0, "undecided, since every instance is proved unsolvable."),
    ],
)
def test_the_sentence(instances, not_run, start):
    assert sentence(verdicts(2, *instances), len(instances) + not_run).startswith(start)
