"""The values that describe an experiment, one run, and its outcome."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Protocol, Self

from mapf import Instance, Result
from mapf.core import compiled
from mapf.core.rules import Rules, rules_named
from mapf.core.schedule import check_objective
from mapf.core.solver_spec import names_function, with_options
from mapf.solvers.registry import CERTIFYING, COMPILED, SOLVERS, TIMED
from mapf.solvers.user_program import Program, is_command

DEFAULT_MEMORY_MB = 4096
BOUND = "cost_lower_bound"

_LABEL = re.compile(r"\s*(\w[\w.+-]*)\s*=(.*)", re.DOTALL)
_FOR_ALL = ("timeout", "rules", "certificate", "on_progress")
"""Keywords of `mapf.solve` that are no one solver's to choose."""

SHIPPED = {
    "experiments.anytime:run_auto": "experiments.benchmarks.anytime:run_auto",
    "experiments.anytime:run_improve": "experiments.benchmarks.anytime:run_improve",
    "experiments.obstacles:move_first_agent": (
        "experiments.paper.one_agent.solver:move_first_agent"
    ),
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
    """`target` is a solver of `mapf.solve`, a `module:function` or a command. Rows use `name`.

    With `obstacles`, only the first agent has a goal and the others may end anywhere (Section 7).
    `code` is a pickled mapping that holds the functions of `__main__`, which no run could import.
    """

    name: str
    target: str
    options: Mapping[str, Any] = field(default_factory=dict)
    obstacles: bool = False
    code: bytes = b""

    @classmethod
    def of(cls, solver: str | Solver) -> Solver:
        """From text: `NAME=`, if wanted, and then a solver with its `[options]`, or a command.

        >>> Solver.of("bfs=dibox[move_agent=bfs]").options, Solver.of("./mine -i {instance}").name
        ({'move_agent': 'bfs'}, './mine')
        """
        if isinstance(solver, Solver):
            return solver
        labelled = _LABEL.fullmatch(solver)
        label, text = (labelled[1], labelled[2].strip()) if labelled else ("", solver.strip())
        try:
            target, options = (text, {}) if is_command(text) else with_options(text)
            name = Program.of(text).name if is_command(text) else text
        except ValueError as error:
            raise HarnessError(str(error)) from None
        if not (target in SOLVERS or names_function(target) or is_command(target)):
            raise HarnessError(f"There is no solver {target!r}. {_advice(target)}")
        for option in _FOR_ALL if target in SOLVERS else _FOR_ALL[:2]:
            if option in options:
                raise HarnessError(f"In {text}, {option} is not for one solver to choose.")
        return cls("program", target, options).called(label or name)

    def called(self, name: str) -> Solver:
        """Under that name, if it is one, as it will read back from results.csv."""
        name = " ".join(name.split()) or self.name
        if name in SOLVERS and (self.target, self.options) != (name, {}):
            raise HarnessError(f"{name} is a built-in solver. Give yours another name, with NAME=.")
        return replace(self, name=name)

    @property
    def is_program(self) -> bool:
        return is_command(self.target)

    @property
    def functions(self) -> list[str]:
        """Each `module:function` to import: the solver itself, or a built-in one's options."""
        return list(
            filter(names_function, self.options.values() if self.built_in else [self.place])
        )

    @property
    def built_in(self) -> bool:
        return self.target in SOLVERS

    @property
    def may_compile(self) -> bool:
        """Whether it may call compiled code. Loading that takes a second, and 50 MB."""
        return not self.is_program and (self.target in COMPILED or bool(self.functions))

    def warm_ups(self, objective: str) -> tuple[Callable[[], None], ...]:
        """What loads its compiled code. No run for moves waits for the code that counts time."""
        counts_time = self.options.get("objective", objective) != "moves"
        for_time = counts_time and (self.may_compile or self.target in TIMED)
        return (compiled.warm_up,) * self.may_compile + (compiled.warm_up_for_time,) * for_time

    @property
    def certifies(self) -> bool:
        from mapf.solvers.exact.sat.recorder import CERTIFYING_BACKENDS  # It loads PySAT.

        backend = self.options.get("backend")
        return self.target in CERTIFYING and backend in (None, *CERTIFYING_BACKENDS)

    @property
    def place(self) -> str:
        """The `module:function` to import, unless the solver is built in."""
        return SHIPPED.get(self.target, self.target)


def is_ours(name: str, target: str) -> bool:
    """Whether a stored solver's bounds are believed. An experiment's own has a plain name."""
    return target in SOLVERS or (target in SHIPPED and ":" not in name)


def _advice(target: str) -> str:
    module, _, function = target.partition(":")
    if module in SOLVERS:
        return f"A colon does not give options to {module}. Write {module}[name=value]."
    if "=" in module:
        return (
            f"{module.rpartition('=')[0].strip()!r} cannot be a solver's name. Start it with a "
            "letter or a digit, and use only those and _ . + -"
        )
    if function:
        return "Name your own as Python imports it: mine:solve for `solve` in mine.py."
    return (
        f"Choose from {', '.join(SOLVERS)}, or name your own as module:function, or give a "
        "command such as './mine {instance.dat} {plan}'."
    )


@dataclass(frozen=True)
class Case:
    """An instance under a name that is unique in its experiment, and the seed that made it."""

    name: str
    instance: Instance
    family: str = ""
    seed: int | None = None


class References(Protocol):
    """Stored plans and bounds that an experiment is judged by."""

    @property
    def suite(self) -> str: ...

    def copy_to(self, folder: Path) -> None: ...


@dataclass(frozen=True)
class Experiment:
    """Every solver on every case.

    `cases` is read once, so it may be a generator. With `skip`, a solver that hits a limit on all
    of a family's cases with some number of agents is not tried on those with more. `stats` names
    the entries of `Result.stats` that become columns. `keep_plans` stores each verified plan,
    and `keep_stats` all of each run's stats. If `extensible`, a folder that is named may hold other
    solvers, and these join them. If it `grows`, that folder may hold other instances too, which
    these join, and a shorter timeout: what timed out is then run again. `certify` stores the plans,
    and each certificate of a bound that a solver can give. The folder gets a copy of `references`,
    so that it says the same when a later release draws it again. A plan that beats one is stored.
    """

    name: str
    cases: Iterable[Case]
    solvers: Sequence[str | Solver]
    limits: Limits
    skip: bool = False
    stats: Sequence[str] = ()
    keep_plans: bool = False
    aim: Aim = field(default_factory=Aim)
    keep_stats: bool = False
    extensible: bool = False
    certify: bool = False
    grows: bool = False
    references: References | None = None


@dataclass(frozen=True)
class Origin:
    """What a run takes from the harness, wherever it is made.

    It works in `folder`, where a user's module is looked for first. `hash_seed` is its
    PYTHONHASHSEED, fixed by default so that a solver that iterates over a set repeats itself.
    Its solver is loaded for the experiment's `objective`.
    """

    folder: str
    hash_seed: str
    start_method: str
    objective: str = "moves"

    @classmethod
    def here(cls) -> Self:
        start_method = os.environ.get("MAPF_START_METHOD") or "fork"
        if start_method not in ("fork", "spawn"):
            raise HarnessError(f"MAPF_START_METHOD must be fork or spawn, not {start_method!r}.")
        return cls(os.getcwd(), os.environ.get("PYTHONHASHSEED") or "0", start_method)


@dataclass(frozen=True)
class Request:
    """One run, complete enough for another machine. `instance` is pickled.

    `scratch` is a folder for a program's files or a certificate. The keeper makes and removes it.
    A plan with fewer moves than `to_beat` is kept, even without `keep_plan`.
    """

    instance: bytes
    solver: Solver
    limits: Limits
    origin: Origin
    keep_plan: bool
    aim: Aim = field(default_factory=Aim)
    scratch: str = ""
    certify: bool = False
    to_beat: int = 0


@dataclass(frozen=True)
class Report:
    """What became of a run. `moves` is the length of a verified plan, even if that was not kept.

    `certificate` is the gzipped file itself, as a worker may share no disk with the harness.
    """

    result: Result
    moves: int | None = None
    peak_mb: float | None = None
    certificate: bytes | None = None
    cpu_seconds: float | None = None

    @property
    def busy_seconds(self) -> float:
        """The CPU time of the run's own process, or the clock's if it had to be killed."""
        return self.result.seconds if self.cpu_seconds is None else self.cpu_seconds
