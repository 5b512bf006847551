"""The values that describe an experiment, one run, and its outcome."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from mapf import Instance, Result
from mapf.solvers import SOLVERS

DEFAULT_MEMORY_MB = 4096

SHIPPED = {
    "experiments.anytime:run_auto": "experiments.anytime:run_auto",
    "experiments.anytime:run_improve": "experiments.anytime:run_improve",
    "experiments.obstacles:move_first_agent": "experiments.one_agent.solver:move_first_agent",
}
"""The experiments' own solvers: the target that result folders store, and where it is now.

A key never changes. Like a built-in solver, each may be moved or edited and its folders resume.
"""


class HarnessError(ValueError):
    """The experiment cannot start or go on. The message says why, and what to do."""


@dataclass(frozen=True)
class Limits:
    """What one run may use: wall-clock seconds, and resident megabytes."""

    timeout: float
    memory_mb: int = DEFAULT_MEMORY_MB

    def __post_init__(self) -> None:
        if not 0 < self.timeout < math.inf:
            raise HarnessError(f"The timeout must be more than 0 seconds, not {self.timeout:g}.")
        if self.memory_mb <= 0:
            raise HarnessError(f"The memory limit must be more than 0 MB, not {self.memory_mb}.")


@dataclass(frozen=True)
class Solver:
    """`target` is a solver of `mapf.solve` or a `module:function`; `name` is what rows call it.

    With `obstacles`, only the first agent has a goal and the others may end anywhere (Section 7).
    """

    name: str
    target: str
    options: Mapping[str, Any] = field(default_factory=dict)
    obstacles: bool = False

    @classmethod
    def of(cls, solver: str | Solver) -> Solver:
        if isinstance(solver, Solver):
            return solver
        if solver not in SOLVERS and ":" not in solver:
            raise HarnessError(
                f"There is no solver {solver!r}. Choose from {', '.join(SOLVERS)}, "
                "or name your own as module:function."
            )
        return cls(solver, solver)

    @property
    def built_in(self) -> bool:
        return self.target in SOLVERS

    @property
    def place(self) -> str:
        """The `module:function` to import, unless the solver is built in."""
        return SHIPPED.get(self.target, self.target)


@dataclass(frozen=True)
class Case:
    """An instance under a name that is unique in its experiment, and the seed that made it."""

    name: str
    instance: Instance
    family: str = ""
    seed: int | None = None


@dataclass(frozen=True)
class Experiment:
    """Every solver on every case.

    `cases` is read once, so it may be a generator. With `skip`, a solver that hits a limit on all
    of a family's cases with some number of agents is not tried on those with more. `stats` names
    the entries of `Result.stats` that become columns. `keep_plans` stores each verified plan.
    """

    name: str
    cases: Iterable[Case]
    solvers: Sequence[str | Solver]
    limits: Limits
    skip: bool = False
    stats: Sequence[str] = ()
    keep_plans: bool = False


@dataclass(frozen=True)
class Request:
    """One run, complete enough for another machine. `instance` is pickled; `folder` is where a
    user's module is looked for first."""

    instance: bytes
    solver: Solver
    limits: Limits
    folder: str
    keep_plan: bool


@dataclass(frozen=True)
class Report:
    """What became of a run. `moves` is the length of a verified plan, even if that was not kept."""

    result: Result
    moves: int | None = None
    peak_mb: float | None = None
