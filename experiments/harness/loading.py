"""Importing a solver, so that no run is charged for it."""

from __future__ import annotations

import gc
import hashlib
import inspect
import os
import pkgutil
import sys
import traceback
from contextlib import suppress
from pathlib import Path

import mapf
from experiments.harness.spec import HarnessError, Solver
from mapf.solvers import SOLVERS


def load(solver: Solver, folder: str) -> str:
    """Enter `folder` and import the solver. For a user's, return a digest of its file."""
    with suppress(OSError):  # A worker without a shared disk stays where it is.
        os.chdir(folder)
        os.environ["PWD"] = folder
    sample, digest = mapf.random_instance(mapf.random_graph(8), 3), ""
    if solver.built_in:
        # Solvers import much on first use. Whatever goes wrong here goes wrong in the runs too,
        # where it is reported.
        with suppress(Exception):
            mapf.solve(sample, solver.target, 1, **solver.options)
    else:
        sys.path.insert(0, folder)
        digest = _import(solver)
    gc.freeze()  # Else a run's collector would visit all this, and copy every page that it shares.
    return digest


def _import(solver: Solver) -> str:
    try:
        function = pkgutil.resolve_name(solver.place)
    except BaseException as error:
        raise HarnessError(
            f"Cannot load the solver {solver.target}: {describe(error)}. Name it as "
            "module:function, with module.py in the current folder or installed."
        ) from None
    if not callable(function):
        raise HarnessError(f"The solver {solver.target} is not a function.")
    source = getattr(sys.modules[solver.place.partition(":")[0]], "__file__", None)
    if source is None or not Path(source).is_file():
        return ""
    return hashlib.sha256(Path(source).read_bytes()).hexdigest()


def stops_itself(solver: Solver) -> bool:
    """Whether the solver is told its time limit."""
    return solver.built_in or takes(solver, "timeout")


def takes(solver: Solver, parameter: str) -> bool:
    """Whether the solver's function has a parameter of that name."""
    place = SOLVERS[solver.target] if solver.built_in else solver.place
    try:
        return parameter in inspect.signature(pkgutil.resolve_name(place)).parameters
    except ValueError:  # Compiled functions may have no signature.
        return False


def describe(error: BaseException) -> str:
    """An exception in one line, with the place that raised it, unless that is our own call."""
    text = f"{type(error).__name__}: {error}".removesuffix(": ")
    frames = traceback.extract_tb(error.__traceback__)
    if not frames:
        return text
    file = Path(frames[-1].filename)
    ours = file.parent == Path(__file__).parent or file == Path(pkgutil.__file__)
    if ours or frames[-1].filename.startswith("<"):
        return text
    return f"{text} ({file.name}, line {frames[-1].lineno})"
