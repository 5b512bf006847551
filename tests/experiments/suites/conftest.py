import shutil
from dataclasses import replace

import pytest

from experiments.harness.results.records import RecordBook, packed
from experiments.suites import shipped
from mapf import solve


class Package:
    """A copy of the shipped records, which a test may change."""

    def __init__(self, folder):
        self.path = folder / "records" / "paper.jsonl"

    @property
    def records(self):
        return RecordBook.load(self.path, "").records

    def change(self, name, **parts):
        """Give these parts of a record other moves, with a checksum that fits."""
        record = self.records[name]
        findings = {part: replace(getattr(record, part), moves=n) for part, n in parts.items()}
        self._put(replace(record, **findings))

    def weaken(self, name, bound=0):
        """Put diBOX's plan and this bound in a record's place. Returns the plan's moves."""
        instance, record = self.instance(name), self.records[name]
        plan = solve(instance, "dibox").plan
        assert len(plan) > record.best.moves
        best = replace(record.best, moves=len(plan))
        self._put(replace(record, best=best, plan=packed(instance, plan), certifying=0))
        self.change(name, bound=bound, certified=0)
        return len(plan)

    def instance(self, name):
        return next(c.instance for c in shipped.Shipped.named("paper").cases if c.name == name)

    def _put(self, record):
        RecordBook("paper", 1, {**self.records, record.instance: record}).save(self.path)


@pytest.fixture
def package(tmp_path, monkeypatch):
    shutil.copytree(shipped.PACKAGE / "records", tmp_path / "package" / "records")
    monkeypatch.setattr(shipped, "PACKAGE", tmp_path / "package")
    return Package(tmp_path / "package")
