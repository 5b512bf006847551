"""Writing a suite as files, for programs that cannot import it."""

from __future__ import annotations

import warnings
from pathlib import Path

import mapf
from experiments.analysis.results import write_table
from experiments.harness import HarnessError
from experiments.suites.shipped import Shipped
from experiments.suites.tables import by_instance
from mapf.core.problem import Problem


def write_suite(shipped: Shipped, folder: Path, extension: str) -> None:
    if folder.is_file() or any(path.is_file() for path in folder.rglob("*")):
        raise HarnessError(f"{folder} is not an empty folder. Choose another.")
    for part in ("instances", "plans"):
        (folder / part).mkdir(parents=True, exist_ok=True)
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        for case in shipped.cases:
            path = folder / "instances" / f"{case.name}.{extension}"
            plan = shipped.book.records[case.name].replayed(case.instance)
            try:
                mapf.save(case.instance, path)
            except ValueError as error:
                raise HarnessError(str(error)) from None
            # This format has labels of its own, in the same order, and the plan must use those.
            written = mapf.load(path) if extension == "dat" else case.instance
            plan = Problem.of(written).label(Problem.of(case.instance).unlabel(plan))
            mapf.save_plan(written, plan, folder / "plans" / f"{case.name}.json")
    for note in notes[:1]:  # What a format loses, it loses for every instance.
        warnings.warn(note.message, stacklevel=2)
    write_table(by_instance(shipped), folder / "records.csv")
