import pytest
from pysat.examples.genhard import PHP

from mapf.optimal.backend import BACKENDS, Backend
from mapf.run import OutOfTime, Run


@pytest.mark.parametrize("name", BACKENDS)
def test_a_hard_formula_ends_with_the_run(name):
    run = Run()
    with Backend(name, run) as solver:
        solver.extend(PHP(14).clauses)
        assert solver.attempt([], conflicts=10) is None
        run.deadline = run.started
        with pytest.raises(OutOfTime):
            solver.solve()


@pytest.mark.parametrize("name", BACKENDS)
def test_a_core_is_empty_only_if_the_clauses_alone_fail(name):
    with Backend(name, Run()) as solver:
        solver.extend([[1, 2], [3, 4]])
        assert not solver.solve([-3, -1, -2])
        assert sorted(solver.core()) == [-2, -1]
        solver.extend([[-1], [-2]])
        assert not solver.solve([-3])
        assert solver.core() == []
