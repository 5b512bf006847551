"""A folder's rows, with those that `experiments.narrowing` added in its `narrowing-N`."""

from __future__ import annotations

import warnings
from pathlib import Path

import pandas as pd

from experiments.analysis.records import STORED, with_records
from experiments.analysis.reference import with_reference
from experiments.analysis.results import read_results
from experiments.harness import Aim, HarnessError, Solver
from experiments.harness.results.folder import RECORD, read_record
from experiments.harness.results.rows import RESULTS

NARROWING = Solver("auto (narrowing)", "auto")
ROUND_PREFIX = "narrowing-"


def read_narrowed(folder: Path) -> pd.DataFrame:
    """`with_reference` of the folder's rows, its rounds' and its records'. See also `own_rows`.

    Each row has the time `limit` of its run, and the `folder` that holds it and any plan.
    """
    settings = read_record(folder)["settings"]
    tables = [read_results(folder).assign(folder=str(folder))]
    names = [
        *map(round_name, settings.get("grown_from", [])),
        round_name(settings["instances"]["sha256"]),
    ]
    for place in sorted(record.parent for record in folder.glob(f"{ROUND_PREFIX}*/{RECORD}")):
        own = read_record(place)["settings"]
        # Rows are matched by name, and another instance's bound would make a false proof.
        if own["experiment"] not in names or Aim.of(own) != Aim.of(settings):
            raise HarnessError(f"{place} narrows another experiment. Move it away, or delete it.")
        if others := own["solvers"].keys() - {NARROWING.name}:
            note = f"{place} is only for narrowing, so its rows of {min(others)} are left out."
            warnings.warn(note, stacklevel=2)
        if _has_rows(place):
            rows = read_results(place).assign(folder=str(place))
            held = rows["instance"].isin(tables[0]["instance"])
            tables.append(rows[held & rows["solver"].eq(NARROWING.name)])
    return with_reference(with_records(pd.concat(tables, ignore_index=True), folder))


def own_rows(table: pd.DataFrame) -> pd.DataFrame:
    """The rows of the solvers that the experiment compares."""
    return table[~table["solver"].isin([NARROWING.name, STORED])]


def narrowing_note(table: pd.DataFrame) -> str:
    """A sentence on what the narrowing did, or nothing if there was none."""
    rows = table[table["solver"] == NARROWING.name]
    if rows.empty:
        return ""
    count = rows["instance"].nunique()
    return (
        f"auto narrowed {count:,} unproved instance{'s' * (count > 1)}, "
        f"with up to {rows['limit'].max():g} s each."
    )


def round_name(digest: str) -> str:
    """A round's name ties it to the instances that its folder had then."""
    return f"narrowing {digest[:12]}"


def _has_rows(place: Path) -> bool:
    """A round may be interrupted before its first run has ended."""
    path = place / RESULTS
    return path.is_file() and path.read_bytes().count(b"\n") > 1
