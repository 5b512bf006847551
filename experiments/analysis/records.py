"""The stored records that a result folder is judged by, as rows beside its own."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

import mapf
from experiments.harness import Aim, plan_path
from experiments.harness.results.catalogue import joined
from experiments.harness.results.records import RECORDS, RecordBook
from mapf import Status

STORED = "the stored record"
"""In place of a solver's name. The `folder` of such a row is the file that holds the record."""

_ADVICE = "Repeat the command with --suite, which writes the file again."


def with_records(table: pd.DataFrame, folder: Path, settings: Mapping[str, Any]) -> pd.DataFrame:
    """Add a row for each record of an instance in `table`.

    Every row of that instance gains `record`, the moves of the recorded plan, and `references`,
    which says where the record is from.
    """
    paths = sorted((folder / RECORDS).glob("[!.]*.jsonl")) if Aim.of(settings).is_default else []
    if not paths or not (stored := list(_rows(paths, folder, settings))):
        return table
    instances = table[["instance", "family", "seed", "vertices", "agents"]]
    rows = instances.drop_duplicates("instance").merge(pd.DataFrame(stored), on="instance")
    about = rows[["instance", "moves", "references"]].rename(columns={"moves": "record"})
    both = pd.concat([table, rows.drop(columns="references")], ignore_index=True)
    return both.merge(about.drop_duplicates("instance"), on="instance", how="left")


def _rows(
    paths: Sequence[Path], folder: Path, settings: Mapping[str, Any]
) -> Iterator[dict[str, Any]]:
    catalogue, _ = joined(folder, settings, {})
    for path in paths:
        book = RecordBook.load(path, _ADVICE)
        common = {"solver": STORED, "solved": True, "built_in": True, "reason": ""}
        common |= {"folder": str(path), "references": str(book)}
        for name, record in book.records.items():
            # Another instance's bound would make a false proof, so the name is not enough.
            if name in catalogue and catalogue[name].digest == record.digest:
                status = Status.SOLVED if record.is_open else Status.OPTIMAL
                found = {"moves": record.best.moves, "lower_bound": record.bound.moves}
                yield {"instance": name, "status": status.value, **found, **common}


def plan_file(row: pd.Series[Any]) -> Path:
    folder = Path(row["folder"])
    return folder if row["solver"] == STORED else plan_path(folder, row["instance"], row["solver"])


def plan_of(row: pd.Series[Any], instance: mapf.Instance) -> Sequence[Any]:
    """The plan of a run that kept one, or of a record."""
    if row["solver"] != STORED:
        return mapf.load_plan(plan_file(row), instance)
    return RecordBook.load(plan_file(row), _ADVICE).records[row["instance"]].replayed(instance)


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
