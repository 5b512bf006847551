"""An incremental PySAT solver that obeys a run's deadline and Ctrl-C."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Self

from pysat.solvers import Solver

from mapf.run import Run

# Only solvers with assumptions, cores and conflict budgets; that rules out Kissat and Lingeling.
BACKENDS = (
    "cadical153",
    "cadical195",
    "glucose3",
    "glucose4",
    "glucose42",
    "maplechrono",
    "maplecm",
    "maplesat",
    "minisat22",
)
DEFAULT_BACKEND = "glucose4"

# A call is cut into slices of work, not of time, so that the answer does not depend on the clock.
_SLICE_CONFLICTS = 1000
_SLICE_PROPAGATIONS = 1_000_000
_CLAUSES_BETWEEN_CHECKS = 4096


def check_backend(name: str) -> None:
    if name not in BACKENDS:
        raise ValueError(f"There is no SAT back end {name!r}. Choose from {', '.join(BACKENDS)}.")


class Backend:
    """Use as a context manager, which frees the solver's memory."""

    def __init__(self, name: str, run: Run) -> None:
        check_backend(name)
        self._run = run
        self._solver = Solver(name=name)
        # On the main thread CaDiCaL's wrapper answers Ctrl-C with a jump that breaks the solver.
        self._thread = ThreadPoolExecutor(1) if name.startswith("cadical") else None
        self.add = self._solver.solver.add_clause  # Skips a layer of Python on the hottest call.

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        if self._thread is not None:
            self._thread.shutdown()
        self._solver.delete()

    def extend(self, clauses: Iterable[Sequence[int]]) -> None:
        for count, clause in enumerate(clauses):
            self.add(clause)
            if not count % _CLAUSES_BETWEEN_CHECKS:
                self._run.check()

    def solve(self, assumptions: Sequence[int] = ()) -> bool:
        """Is there a model with these literals true? Raises `OutOfTime`."""
        while (answer := self.attempt(assumptions)) is None:
            pass
        return answer

    def attempt(self, assumptions: Sequence[int], conflicts: int = _SLICE_CONFLICTS) -> bool | None:
        """One slice of `solve`; None if it ends undecided."""
        self._run.check()
        self._solver.conf_budget(conflicts)
        answer: bool | None
        if self._thread is not None:
            answer = self._thread.submit(self._solver.solve_limited, assumptions).result()
        else:
            self._solver.prop_budget(_SLICE_PROPAGATIONS)
            answer = self._solver.solve_limited(assumptions, expect_interrupt=True)
        return answer

    def model(self) -> list[int]:
        """After a yes: variable v is true if `model[v - 1] > 0`. Unused ones may be missing."""
        return self._solver.get_model() or []

    def core(self) -> list[int]:
        """After a no: assumptions that cannot all hold. Empty if the clauses alone cannot."""
        return self._solver.get_core() or []
