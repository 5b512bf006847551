import pytest

from experiments.harness import Solver

_WITHOUT_KERNELS = ("tests.experiments.solvers:", "experiments.overhead:")


@pytest.fixture(autouse=True)
def cold_keepers(monkeypatch):
    """The tests' own solvers call no compiled code, and loading it costs each keeper a second."""
    may_compile = Solver.may_compile.fget
    needed = property(lambda s: may_compile(s) and not s.target.startswith(_WITHOUT_KERNELS))
    monkeypatch.setattr(Solver, "may_compile", needed)
