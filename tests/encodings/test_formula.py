from itertools import product

import pytest
from pysat.solvers import Solver

from mapf.encodings import formula as formulas
from mapf.encodings.formula import Formula, FormulaTooLarge


def allowed(formula, variables):
    """The values of these variables that some model has."""
    with Solver("glucose4", list(formula)) as solver:
        return {
            values
            for values in product([0, 1], repeat=len(variables))
            if solver.solve(
                [v if value else -v for v, value in zip(variables, values, strict=True)]
            )
        }


def where(size, condition):
    return {values for values in product([0, 1], repeat=size) if condition(values)}


@pytest.mark.parametrize("size", [2, 6, 7, 9])
def test_at_most_one(size):
    formula = Formula()
    picks = [formula.new() for _ in range(size)]
    formula.at_most_one(picks)
    assert allowed(formula, picks) == where(size, lambda values: sum(values) <= 1)


def test_less_than():
    formula = Formula()
    bits = [formula.new() for _ in range(7)]
    formula.less_than(bits[:3], bits[3:6], bits[6])
    assert allowed(formula, bits) == where(
        7, lambda values: values[:3] < values[3:6] or not values[6]
    )


@pytest.mark.parametrize("most", range(8))
def test_sums_stop_at_their_limit(most):
    weights = [1, 3, 2, 2, 1, 4]
    formula = Formula()
    picks = [formula.new() for _ in weights]
    numbers = [[], [], []]
    for index, (pick, weight) in enumerate(zip(picks, weights, strict=True)):
        numbers[index // 2] = formula.add_one_of(numbers[index // 2], {weight: pick}, most)
    formula.limit_sum(numbers, most)
    assert allowed(formula, picks) == where(
        6, lambda values: sum(w for w, value in zip(weights, values, strict=True) if value) <= most
    )


def test_stops_growing_past_the_limit_even_if_no_estimate_foresaw_it(monkeypatch):
    monkeypatch.setattr(formulas, "MOST_CLAUSES", 100)
    with pytest.raises(FormulaTooLarge):
        Formula().new_number(20_000)
