"""The comparison with the optimum, from a script or a notebook."""

from __future__ import annotations

import os
import shutil
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import cloudpickle
import pandas as pd

import mapf
from experiments import narrowing
from experiments.analysis.faulty_rows import report_trouble
from experiments.analysis.narrowing import own_rows, read_narrowed
from experiments.analysis.records import beating, new_records, stored_note
from experiments.analysis.reference import measure_of
from experiments.analysis.summary import summarise
from experiments.harness import Aim, Case, Experiment, HarnessError, Limits, Solver, run_experiment
from experiments.harness.command import Running
from experiments.harness.instances import folder_cases
from experiments.harness.results.folder import DEFAULT_PARENT, unused_folder
from experiments.harness.results.stats import read_stats
from experiments.harness.spec import DEFAULT_MEMORY_MB
from experiments.optimality.comparison import Comparison
from experiments.optimality.design import NAME, stored_settings
from experiments.optimality.figures import draw_overview
from experiments.optimality.report import as_shown
from experiments.optimality.view import View, panels_in
from experiments.suites.catalogue import SUITES
from experiments.suites.shipped import Shipped
from mapf.core.files import replacing
from mapf.core.solver_spec import function_named, split_names
from mapf.viz.inline import Picture

StrPath = str | os.PathLike[str]
Given = str | Callable[..., Any]

_MAIN = "__main__:"


def run(
    instances: StrPath
    | Iterable[mapf.Instance | StrPath]
    | Mapping[str, mapf.Instance]
    | None = None,
    solvers: str | Iterable[Given] | Mapping[str, Given] = (),
    timeout: float = 60,
    out: StrPath | None = None,
    *,
    suite: str | None = None,
    memory: int = DEFAULT_MEMORY_MB,
    jobs: int | None = None,
    objective: str = "moves",
    rules: str = "pebble",
    narrow: float = 0,
    keep_plans: bool = False,
) -> pd.DataFrame:
    """Run every solver on every instance, and return a row for each run, as `load` does.

    `instances` is a folder of files, a list of instances or files, or a mapping from name to
    instance. A solver is written as for --solvers, or is a function; a mapping gives each a name.
    Each run has its own process, `timeout` seconds and `memory` MB, and `jobs` go at once.

    With `out`, the rows are kept in that folder. A later call runs only what it lacks, such as one
    more solver, more instances, or the timeouts under a longer limit. `narrow` gives `auto` that
    many seconds on each instance whose optimum is unproved.

    In place of `instances`, `suite` names a standard suite, whose stored records then stand in for
    the optima. A plan that beats a record is announced, and saved even without `out`.
    """
    misplaced = isinstance(instances, str) and instances in SUITES and not os.path.exists(instances)
    if misplaced or (instances is None) == (suite is None):
        raise HarnessError("Give either instances or a suite, as in suite='paper'.")
    narrow = narrowing.seconds_to_narrow(narrow, timeout)
    if keep_plans and out is None:
        raise HarnessError("keep_plans needs a folder to keep them in. Give out=.")
    with TemporaryDirectory(prefix="mapf-") as scratch:
        folder = Path(scratch if out is None else out)
        if (
            isinstance(instances, str | os.PathLike)
            and Path(instances).resolve() == folder.resolve()
        ):
            raise HarnessError("out must be another folder than that of the instances.")
        stored = stored_settings(folder) or {}
        experiment = Experiment(
            NAME,
            _cases(instances),
            _solvers(solvers),
            Limits(timeout, memory),
            skip=stored.get("skip", False),
            keep_plans=keep_plans,
            aim=Aim(objective, rules),
            keep_stats=True,
            extensible=True,
            grows=True,
            certify=stored.get("certify", False),
        )
        try:
            with warnings.catch_warnings():  # Stats were not asked for, so their lack is no news.
                warnings.filterwarnings("ignore", ".* without keeping stats")
                judged = experiment if suite is None else Shipped.named(suite).judging(experiment)
                run_experiment(judged, folder, jobs=jobs)
            narrowing.narrow(Running(memory, jobs), folder, narrow)
        finally:
            if suite is not None and out is None:
                folder = _kept_for_new_records(folder)
        return load(folder)


def _kept_for_new_records(scratch: Path) -> Path:
    """A lasting copy of the folder if a row beats a record, and else the folder itself."""
    if not any(scratch.glob("**/plans/*/*")) or beating(read_narrowed(scratch)).empty:
        return scratch
    kept: Path = shutil.copytree(scratch, unused_folder(DEFAULT_PARENT, "new-records-"))
    print(f"A plan beats a record, so the results are kept in {kept}.", file=sys.stderr)
    return kept


def suite(name: str) -> dict[str, mapf.Instance]:
    """The instances of the standard suite `paper`, `large` or `layouts`, by name."""
    return {case.name: case.instance for case in Shipped.named(name).cases}


def load(folder: StrPath) -> pd.DataFrame:
    """A result folder's rows, with each instance's `optimum`, each run's `ratio`, and any stats.

    Stored references, new records, errors and contradictions are reported on standard error.
    """
    folder = Path(folder)
    table = read_narrowed(folder)
    for note in filter(None, (stored_note(table), new_records(table))):
        print(note, file=sys.stderr)
    report_trouble(table, folder)
    rows, stats = (
        own_rows(table).drop(columns="folder").reset_index(drop=True),
        read_stats(folder),
    )
    runs = zip(rows["instance"], rows["solver"], strict=True)
    more = pd.DataFrame([stats.get(run, {}) for run in runs])
    return rows.join(more.rename(columns={name: f"{name}_stat" for name in rows}))


def plot(
    rows: pd.DataFrame,
    path: StrPath | None = None,
    *,
    panels: str | Iterable[str] | None = None,
    plain: bool = False,
) -> Picture | None:
    """Draw the standard figure from rows of `run` or `load`, or from a selection of them.

    `path` ends in .png or .pdf. Without it, the picture is returned for a notebook to show.
    `panels` chooses charts among moves, ratio, time and timeouts; one fits a column of a paper.
    `plain` leaves out the caption, and the line at the paper's 4.5.
    """
    view = View(panels_in(panels), plain)
    suffix = ".png" if path is None else Path(path).suffix.lower()
    if suffix not in (".png", ".pdf"):
        raise ValueError(f"{path}: cannot tell the figure's format. End it in .png or .pdf.")
    if not isinstance(rows, pd.DataFrame) or not {"limit", "ratio", "solved"} <= set(rows):
        raise ValueError("plot takes the rows of experiments.run or load, with their columns.")
    if rows.empty:
        raise ValueError("There are no rows to plot.")
    aims = rows.reindex(columns=["objective", "rules"]).drop_duplicates()
    if len(aims) > 1:
        raise ValueError("These rows differ in their objective or rules. Plot each kind apart.")
    settings = {"solvers": list(rows["solver"].unique()), "timeout": rows["limit"].max()}
    settings |= {str(key): value for key, value in aims.iloc[0].dropna().items()}
    summary = summarise(rows, (measure_of(rows), "ratio"))
    comparison = as_shown(Comparison.of(rows, summary, settings), rows)
    with TemporaryDirectory(prefix="mapf-") as scratch:
        draw_overview(comparison, Path(scratch, NAME), view)
        drawn = Path(scratch, NAME + suffix)
        if path is None:
            return Picture(drawn.read_bytes())
        with replacing(path) as copy:
            shutil.copyfile(drawn, copy)
    return None


def _cases(instances: Any) -> Iterator[Case]:
    if isinstance(instances, str | os.PathLike) and Path(instances).is_dir():
        yield from folder_cases(Path(instances))
        return
    if isinstance(instances, str | os.PathLike | mapf.Instance):
        instances = [instances]
    named = isinstance(instances, Mapping)
    for name, instance in instances.items() if named else enumerate(instances):
        if isinstance(instance, str | os.PathLike):
            name, instance = name if named else Path(instance).stem, mapf.load(instance)
        elif not isinstance(instance, mapf.Instance):
            raise TypeError(f"Expected a mapf.Instance or a file, not {type(instance).__name__}.")
        elif not named:
            name = f"i{name}"  # Not a bare number, which a spreadsheet would rewrite.
        yield Case(str(name), instance, f"{len(instance.graph)} vertices")


def _solvers(solvers: Any) -> list[Solver]:
    if isinstance(solvers, str):
        solvers = split_names(solvers)
    if isinstance(solvers, Mapping):
        return [_solver(given, str(name)) for name, given in solvers.items()]
    return [_solver(given) for given in ([solvers] if callable(solvers) else solvers)]


def _solver(given: Given, name: str = "") -> Solver:
    """Functions that another process could not import travel with the solver, pickled."""
    functions = {}
    if callable(given):
        own, module = getattr(given, "__name__", ""), getattr(given, "__module__", "__main__")
        if module != "__main__" and getattr(sys.modules.get(module), own, None) is given:
            given = f"{module}:{own}"
        else:
            if not (name := name or own * own.isidentifier()):
                raise HarnessError("Give a lambda or a partial a name: solvers={'mine': function}.")
            functions["solver"], given = given, f"{_MAIN}solver"
    elif not isinstance(given, str):
        raise TypeError(f"A solver is text or a function, not {type(given).__name__}.")
    solver = Solver.of(given).called(name)
    for place in [] if functions else solver.functions:
        if place.startswith(_MAIN):
            outermost = place.removeprefix(_MAIN).partition(".")[0]
            function_named(place)
            functions[outermost] = getattr(sys.modules["__main__"], outermost)
    try:
        return replace(solver, code=cloudpickle.dumps(functions)) if functions else solver
    except Exception as error:
        raise HarnessError(
            f"The solver {solver.name} cannot be sent to another process ({error}). Put it in a "
            "module, and name it as module:function."
        ) from None
