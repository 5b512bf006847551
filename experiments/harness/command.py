"""What the commands share: their flags, and how they report trouble."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from experiments.harness import HarnessError
from mapf import InvalidInstance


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


PresetFlag = Annotated[Preset, typer.Option(help="Sizes and limits; other flags override them.")]
RepeatsFlag = Annotated[
    int | None, _flag("--repeats", "N", "Instances for each agent count, or for each graph.")
]
SeedFlag = Annotated[int, typer.Option(metavar="N", min=0, help="Seed of the instances.")]
TimeoutFlag = Annotated[float | None, _flag("--timeout", "S", "Seconds for each run.")]
MemoryFlag = Annotated[int, typer.Option(metavar="MB", help="Megabytes for each run.")]
JobsFlag = Annotated[int | None, _flag("--jobs", "N", "Runs at once. Default: one for each core.")]
SchedulerFlag = Annotated[
    str | None, _flag("--scheduler", "ADDRESS", "Send the runs to this Dask scheduler.")
]
OutFlag = Annotated[
    Path | None, _flag("--out", "DIR", "Folder to write or resume. Default: one under results/.")
]
RedrawFlag = Annotated[
    Path | None, _flag("--redraw", "DIR", "Solve nothing; remake this folder's tables and figures.")
]


def main(command: Callable[..., None]) -> None:
    """Run `command` with its parameters as flags. Bad input gets one sentence and exit code 2."""
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.command()(command)
    warnings.formatwarning = lambda message, *_: f"Warning: {message}\n"
    try:
        app()
    except (HarnessError, InvalidInstance) as error:
        print(error, file=sys.stderr)
        sys.exit(2)
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        print(f"{place}{error.strerror or error}.", file=sys.stderr)
        sys.exit(2)


def check_apart(instances: Path, out: Path | None) -> None:
    """Results written among the instances would be taken for instances the next time."""
    if out is not None and out.resolve() == instances.resolve():
        raise HarnessError("--out must be another folder than --instances.")


def names_in(text: str) -> list[str]:
    """A comma-separated flag, without repeats.

    >>> names_in("sat, dibox,sat,")
    ['sat', 'dibox']
    """
    return list(dict.fromkeys(filter(None, map(str.strip, text.split(",")))))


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
