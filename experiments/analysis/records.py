"""The stored records that a result folder is judged by, as rows beside its own."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

import mapf
from experiments.harness import Aim, plan_path
from experiments.harness.results.catalogue import joined
from experiments.harness.results.folder import read_record
from experiments.harness.results.records import book_path, folder_book, records_in
from mapf import Status

STORED = "the stored record"
"""In place of a solver's name. The `folder` of such a row is the file that holds the record."""


def with_records(table: pd.DataFrame, folder: Path) -> pd.DataFrame:
    """Add a row for each record of an instance in `table`.

    Every row of that instance gains `record`, the moves of the recorded plan, and `references`,
    which says where the record is from.
    """
    if not (stored := list(_rows(folder))):
        return table
    instances = table[["instance", "family", "seed", "vertices", "agents"]]
    rows = instances.drop_duplicates("instance").merge(pd.DataFrame(stored), on="instance")
    about = rows[["instance", "moves", "references"]].rename(columns={"moves": "record"})
    both = pd.concat([table, rows.drop(columns="references")], ignore_index=True)
    return both.merge(about, on="instance", how="left")


def _rows(folder: Path) -> Iterator[dict[str, Any]]:
    experiment = read_record(folder)
    if not experiment.get("suites") or not Aim.of(experiment["settings"]).is_default:
        return
    catalogue, _ = joined(folder, experiment["settings"], {})
    for book, record in records_in(folder, experiment, catalogue):
        yield {
            "instance": record.instance,
            "solver": STORED,
            "status": (Status.SOLVED if record.is_open else Status.OPTIMAL).value,
            "moves": record.best.moves,
            "lower_bound": record.bound.moves,
            "reason": "",
            "solved": True,
            "built_in": True,
            "folder": str(book_path(folder, book.suite)),
            "references": book.description,
        }


def plan_file(row: pd.Series[Any]) -> Path:
    folder = Path(row["folder"])
    return folder if row["solver"] == STORED else plan_path(folder, row["instance"], row["solver"])


def plan_of(row: pd.Series[Any], instance: mapf.Instance) -> Sequence[Any]:
    """The plan of a run that kept one, or of a record."""
    path = plan_file(row)
    if row["solver"] != STORED:
        return mapf.load_plan(path, instance)
    return folder_book(path.parents[1], path.stem).records[row["instance"]].replayed(instance)


def stored_note(table: pd.DataFrame) -> str:
    """A sentence on the records that these rows or their summary rest on, if there are any."""
    books = table["references"].dropna().unique() if "references" in table else []
    return f"The references are stored: {'; and '.join(books)}." if len(books) else ""


def beating(table: pd.DataFrame) -> pd.DataFrame:
    """The best row of each instance on which a run has a shorter plan than the record's."""
    shorter = table[table["moves"] < table["record"]] if "record" in table else table.iloc[:0]
    return shorter.sort_values("moves", kind="stable").drop_duplicates("instance").sort_index()


def new_records(table: pd.DataFrame) -> str:
    """A line for each of `beating`."""
    lines = []
    for _, row in beating(table).iterrows():
        path = plan_file(row)
        fate = f"Saved as {path}" if path.exists() else "To save it, delete its row and run again"
        lines.append(
            f"NEW RECORD on {row['instance']}: {row['solver']} has a verified plan of "
            f"{row['moves']:.0f} moves, and the record has {row['record']:.0f}. {fate}."
        )
    return "\n".join(lines)
