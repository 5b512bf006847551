"""The file of records that `improve` writes to."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path

from experiments.harness import Case
from experiments.harness.results.records import Record, RecordBook
from experiments.suites.catalogue import Suite
from experiments.suites.shipped import check_match, shipped_path


class Ledger:
    """It begins with the better parts of the file's own records and the package's."""

    def __init__(self, suite: Suite, cases: Sequence[Case], folder: Path | None) -> None:
        self.path = folder / f"{suite.name}.jsonl" if folder else shipped_path(suite)
        self.records: dict[str, Record] = {}
        self._suite, self._cases = suite, cases
        self._read(self.path)
        self._read(shipped_path(suite))

    def keep(self, records: Iterable[Record]) -> None:
        """Merge and save. The file is read again first, as another command may have added to it."""
        self._read(self.path)
        self._merge(records)
        names = (case.name for case in self._cases if case.name in self.records)
        ordered = {name: self.records[name] for name in names}
        RecordBook(self._suite.name, self._suite.version, ordered).save(self.path)

    def _read(self, path: Path) -> None:
        if path.exists():
            book = RecordBook.load(path, "Restore the file, or delete it to begin again.")
            check_match(self._suite, self._cases, book, path)
            self._merge(book.records.values())

    def _merge(self, records: Iterable[Record]) -> None:
        for record in records:
            held = self.records.get(record.instance)
            self.records[record.instance] = held.merged(record) if held else record
