"""The values that describe an experiment, one run, and its outcome."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

from mapf import Instance, Result
from mapf.rules import Rules, rules_named
from mapf.schedule import check_objective
from mapf.solvers import SOLVERS

DEFAULT_MEMORY_MB = 4096

LOWER_BOUNDS = range(10**15)
"""Those that a row may hold. A spreadsheet keeps 15 digits."""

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
class Aim:
    """What an experiment's plans are judged by, and its claims are about."""

    objective: str = "moves"
    rules: str = "pebble"

    def __post_init__(self) -> None:
        try:
            check_objective(self.objective)
            rules_named(self.rules)
        except ValueError as error:
            raise HarnessError(str(error)) from None

    @classmethod
    def of(cls, settings: Mapping[str, Any]) -> Self:
        """From a folder's settings or from a row. The default aim is in neither."""
        return cls(**{key: settings[key] for key in ("objective", "rules") if key in settings})

    @property
    def is_default(self) -> bool:
        return self == Aim()

    @property
    def noun(self) -> str:
        return self.objective.replace("-", " ")

    def __str__(self) -> str:
        return f"{self.noun} under {Rules(self.rules).phrase}"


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
        module, _, function = solver.partition(":")
        words = f"{module}.{function}".split(".")
        if solver in SOLVERS or all(word.isidentifier() for word in words):
            return cls(solver, solver)
        if module in SOLVERS:
            advice = f"A colon does not give options to {module}: it is for module:function."
        elif function:
            advice = "Name your own as Python imports it: mine:solve for `solve` in mine.py."
        else:
            advice = f"Choose from {', '.join(SOLVERS)}, or name your own as module:function."
        raise HarnessError(f"There is no solver {solver!r}. {advice}")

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
    aim: Aim = field(default_factory=Aim)


@dataclass(frozen=True)
class Origin:
    """What a run takes from the harness, wherever it is made.

    It works in `folder`, where a user's module is looked for first. `hash_seed` is its
    PYTHONHASHSEED, fixed by default so that a solver that iterates over a set repeats itself.
    """

    folder: str
    hash_seed: str
    start_method: str

    @classmethod
    def here(cls) -> Self:
        start_method = os.environ.get("MAPF_START_METHOD") or "fork"
        if start_method not in ("fork", "spawn"):
            raise HarnessError(f"MAPF_START_METHOD must be fork or spawn, not {start_method!r}.")
        return cls(os.getcwd(), os.environ.get("PYTHONHASHSEED") or "0", start_method)


@dataclass(frozen=True)
class Request:
    """One run, complete enough for another machine. `instance` is pickled."""

    instance: bytes
    solver: Solver
    limits: Limits
    origin: Origin
    keep_plan: bool
    aim: Aim = field(default_factory=Aim)


@dataclass(frozen=True)
class Report:
    """What became of a run. `moves` is the length of a verified plan, even if that was not kept."""

    result: Result
    moves: int | None = None
    peak_mb: float | None = None
