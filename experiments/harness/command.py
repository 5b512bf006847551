"""What the commands share: their flags, and how they report trouble."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from experiments.harness.running.experiment import run_experiment
from experiments.harness.spec import DEFAULT_MEMORY_MB, Experiment, HarnessError, Limits
from mapf import InvalidInstance
from mapf.cli.flag_groups import spread
from mapf.core.solver_spec import split_names


class Preset(StrEnum):
    QUICK = "quick"
    PAPER = "paper"


@dataclass(frozen=True)
class Scale:
    """How large an experiment is. `sizes` are the values along its x axis."""

    sizes: Sequence[int]
    repeats: int
    timeout: float

    def changed(
        self, sizes: str | None, flag: str, repeats: int | None, timeout: float | None
    ) -> Scale:
        """Apply the flags that were given; `flag` is the name of the one for sizes."""
        return Scale(
            self.sizes if sizes is None else numbers_in(sizes, flag),
            self.repeats if repeats is None else repeats,
            self.timeout if timeout is None else timeout,
        )


def _flag(name: str, value: str, text: str) -> object:
    return typer.Option(name, metavar=value, help=text, show_default=False)


SOLVERS_HELP = (
    "Built-in solvers, with options as in dibox[move_agent=bfs]; your own as module:function; or a "
    "program, as in './mine {instance.dat}'. With --out, they join those in that folder."
)

PresetFlag = Annotated[Preset, typer.Option(help="Sizes and limits; other flags override them.")]
RepeatsFlag = Annotated[
    int | None, _flag("--repeats", "N", "Instances for each agent count, or for each graph.")
]
SeedFlag = Annotated[int, typer.Option(metavar="N", min=0, help="Seed of the instances.")]
TimeoutFlag = Annotated[float | None, _flag("--timeout", "S", "Seconds for each run.")]
SecondsFlag = Annotated[float, typer.Option("--timeout", metavar="S", help="Seconds for each run.")]
"""`TimeoutFlag`, for a command whose default is one number, which --help then shows."""
InstancesFlag = Annotated[
    Path | None, _flag("--instances", "DIR", "Run the files in this folder instead.")
]
SuiteFlag = Annotated[
    str | None,
    _flag(
        "--suite",
        "NAME",
        "Run a standard suite (paper, large or layouts), and judge by its stored records.",
    ),
]
CountsFlag = Annotated[
    str | None,
    _flag("--counts", "COUNTS", "Run the first so many agents of each file, as in 10,20,30."),
]
DirectedFlag = Annotated[
    bool, typer.Option("--directed", help="Read the edges of .cpf files as one-way.")
]
LayerFlag = Annotated[
    str | None, _flag("--layer", "NAME", "Which graph of an Open-RMF or LIF file, such as L1/0.")
]
CertifyFlag = Annotated[
    bool,
    typer.Option(
        "--certify", help="Keep plans and certificates of the bounds, for experiments.recheck."
    ),
]
NarrowFlag = Annotated[
    float | None,
    _flag(
        "--narrow",
        "S",
        "Seconds for auto to seek a better plan and bound on each instance whose optimum is "
        "still unproved; 0 for none. Default: the same as --timeout, or 0 with --suite.",
    ),
]


@dataclass(frozen=True)
class Running:
    """The flags of every command that fills a result folder. See `with_running`."""

    memory: Annotated[int, typer.Option(metavar="MB", help="Megabytes for each run.")] = (
        DEFAULT_MEMORY_MB
    )
    jobs: Annotated[
        int | None, _flag("--jobs", "N", "Runs at once. Default: one for each core.")
    ] = None
    scheduler: Annotated[
        str | None, _flag("--scheduler", "ADDRESS", "Send the runs to this Dask scheduler.")
    ] = None
    out: Annotated[
        Path | None,
        _flag("--out", "DIR", "Folder to write or resume. Default: one under results/."),
    ] = None
    redraw: Annotated[
        Path | None,
        _flag("--redraw", "DIR", "Solve nothing; remake this folder's tables and figures."),
    ] = None
    keep_plans: Annotated[
        bool, typer.Option("--keep-plans", help="Store each run's plan, under plans/.")
    ] = False
    keep_stats: Annotated[
        bool, typer.Option("--keep-stats", help="Store each run's stats, in stats.jsonl.")
    ] = False

    def limits(self, timeout: float) -> Limits:
        return Limits(timeout, self.memory)

    def run(self, experiment: Experiment, folder: Path | None = None) -> Path:
        """Run what is missing from `folder`, or else from --out, and return the folder."""
        out = folder or self.out
        keep = experiment.keep_plans or self.keep_plans
        experiment = replace(experiment, keep_plans=keep, keep_stats=self.keep_stats)
        return run_experiment(experiment, out, jobs=self.jobs, scheduler=self.scheduler)

    def check_apart(self, instances: Path) -> None:
        """Results written among the instances would be taken for instances the next time."""
        if self.out is not None and self.out.resolve() == instances.resolve():
            raise HarnessError("--out must be another folder than --instances.")


def with_running(command: Callable[..., None]) -> Callable[..., None]:
    """Turn the command's first parameter, a `Running`, into one flag for each of its fields."""
    return spread(command, groups_last=True)


def main(*commands: Callable[..., None]) -> None:
    """Run a command with its parameters as flags. Bad input gets one sentence and exit code 2.

    Of several commands, the first argument names one.
    """
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=len(commands) > 1,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    for command in commands:
        app.command()(command)
    warnings.formatwarning = lambda message, *_: f"Warning: {message}\n"
    try:
        app()
    except (HarnessError, InvalidInstance) as error:
        print(error, file=sys.stderr)
        sys.exit(2)
    except MemoryError:
        print("Memory ran out.", file=sys.stderr)
        sys.exit(2)
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        print(f"{place}{error.strerror or error}.", file=sys.stderr)
        sys.exit(2)


def check_reading(reads_files: bool, directed: bool, layer: str | None) -> None:
    if not reads_files and (directed or layer is not None):
        raise HarnessError("--directed and --layer say how to read files, and none are given.")


def check_suite(**given: object) -> None:
    """Beside --suite, refuse each of these flags that is not None."""
    for flag, value in given.items():
        if value is not None:
            raise HarnessError(
                f"A suite's instances are fixed, so --suite takes no --{flag}. To run a part of "
                "it, give --vertices or --agents."
            )


def first_counts(counts: str | None, instances: Path | None, agents: str | None) -> list[int]:
    """The numbers of --counts, if it is given."""
    if counts is None:
        return []
    if instances is None:
        raise HarnessError("--counts needs --instances. For generated instances, give --agents.")
    if agents is not None:
        raise HarnessError("--agents picks whole files, and --counts cuts each one. Give only one.")
    return numbers_in(counts, "--counts")


def names_in(text: str) -> list[str]:
    """A comma-separated flag, without repeats.

    >>> names_in("sat, dibox,sat,")
    ['sat', 'dibox']
    """
    return split_names(text)


def numbers_in(text: str, flag: str) -> list[int]:
    """A flag of counts and ranges, in rising order.

    >>> numbers_in("12,2-4", "--agents")
    [2, 3, 4, 12]
    """
    numbers: set[int] = set()
    for part in names_in(text) or [""]:
        ends = part.split("-")
        readable = len(ends) <= 2 and all(end.isdecimal() and len(end) < 7 for end in ends)
        if not readable or not 0 < int(ends[0]) <= int(ends[-1]):
            raise HarnessError(f"{flag} takes counts from 1 up, such as 4,8,10-12, not {text!r}.")
        numbers.update(range(int(ends[0]), int(ends[-1]) + 1))
    return sorted(numbers)
