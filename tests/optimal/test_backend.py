import threading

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


def test_the_deadline_does_not_wait_for_a_slice(monkeypatch):
    run, release = Run(), threading.Event()

    def endless_slice(*_):
        run.deadline = run.started
        release.wait(60)

    monkeypatch.setattr("mapf.optimal.backend._SECONDS_WITHOUT_THREAD", 0)
    monkeypatch.setattr(Backend, "_solve_slice", endless_slice)
    with pytest.raises(OutOfTime), Backend("glucose4", run) as solver:
        solver.attempt([])
    release.set()


def test_a_slice_can_assign_every_variable(monkeypatch):
    monkeypatch.setattr("mapf.optimal.backend._SLICE_PROPAGATIONS", 10)
    with Backend("minisat22", Run()) as solver:
        solver.extend([range(-1000, 0)])
        assert solver.attempt([])
