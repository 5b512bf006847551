"""`results.csv`: one line for each run, appended when the run ends."""

from __future__ import annotations

import csv
import io
import os
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from experiments.harness.spec import HarnessError
from mapf import Status
from mapf.formats.csv_text import as_text, from_text

RESULTS = "results.csv"
COLUMNS = (
    *("instance", "family", "seed", "vertices", "agents", "solver"),
    *("status", "moves", "lower_bound", "seconds", "peak_mb", "reason"),
)
TEXT_COLUMNS = ("instance", "family", "solver", "status", "reason")

_STATUSES = frozenset(Status)


def read_rows(path: Path) -> list[dict[str, str]]:
    """The complete rows, with names as they were before escaping."""
    data = path.read_bytes()
    try:
        text = data[: data.rfind(b"\n") + 1].decode("utf-8-sig")
    except UnicodeDecodeError:
        raise HarnessError(f"{path} is not UTF-8 text. Restore it, or start afresh.") from None
    reader = csv.reader(io.StringIO(text, newline=""))
    header = next(reader, COLUMNS)
    if tuple(header[: len(COLUMNS)]) != COLUMNS:
        raise HarnessError(f"{path}, line 1: the columns must start with {','.join(COLUMNS)}.")
    rows = []
    for cells in filter(None, reader):
        row = dict(zip(header, cells, strict=False))
        if len(cells) != len(header) or row["status"] not in _STATUSES:
            raise HarnessError(
                f"{path}, line {reader.line_num}: this row is damaged. Delete the line, and the "
                "same command will run it again."
            )
        for column in TEXT_COLUMNS:
            row[column] = from_text(row[column])
        rows.append(row)
    return rows


class RowWriter:
    def __init__(self, file: BinaryIO, columns: Sequence[str]) -> None:
        self._file, self._columns, self._synced = file, columns, 0.0

    def append(self, row: Mapping[str, object]) -> None:
        cells = (row.get(column) for column in self._columns)
        line = io.StringIO()
        csv.writer(line, lineterminator="\n").writerow(
            as_text(cell) if isinstance(cell, str) and cell else cell for cell in cells
        )
        self._file.write(line.getvalue().encode(errors="backslashreplace"))
        self._file.flush()
        # Flushing survives a kill. Syncing, which a power cut needs, is too slow for every row.
        if time.monotonic() > self._synced + 1:
            os.fsync(self._file.fileno())
            self._synced = time.monotonic()


@contextmanager
def locked(path: Path) -> Iterator[BinaryIO]:
    """Open the file to append, unless another harness has. The lock dies with its process."""
    with path.open("a+b") as file:
        if sys.platform != "win32":
            import fcntl

            with suppress(OSError):  # Some network file systems have no locks.
                try:
                    fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                except BlockingIOError:
                    raise HarnessError(
                        f"Another experiment is running in {path.parent}. Wait for it to end, or "
                        "choose another folder with --out."
                    ) from None
        yield file


def continue_rows(file: BinaryIO, stats: Sequence[str]) -> RowWriter:
    """Drop a last line that a kill cut short, and write the header if there is none."""
    file.seek(0)
    complete = file.read().rfind(b"\n") + 1
    file.truncate(complete)
    columns = (*COLUMNS, *stats)
    writer = RowWriter(file, columns)
    if not complete:
        writer.append({column: column for column in columns})
    return writer
