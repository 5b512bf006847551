"""A file of records: for each instance of a suite, the shortest plan and the highest bounds known.

The package ships one for each suite, and a result folder has a copy of those that it is judged by.
docs/suites.md gives the format.
"""

from __future__ import annotations

import base64
import hashlib
import json
import struct
import zlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import mapf
from experiments.harness.results.catalogue import Catalogue
from experiments.harness.spec import HarnessError
from mapf import Instance, Move
from mapf.core.files import replacing
from mapf.formats.text.source import open_source

FORMAT = "dibox-mapf-records"
VERSION = 1


@dataclass(frozen=True)
class Finding:
    """The moves of a plan or of a lower bound, and the solver, version and time that gave them."""

    moves: int
    solver: str
    version: str
    seconds: float


@dataclass(frozen=True)
class Record:
    """`certified` is the part of `bound` whose certificate was checked.

    `digest` is the instance's `digest_of`, and `plan` is `best`'s, `packed`. `searched` and
    `certifying` are the longest times that `auto` and `sat` were given for it.
    """

    instance: str
    digest: str
    best: Finding
    bound: Finding
    certified: Finding
    searched: float
    certifying: float
    plan: str

    @property
    def is_open(self) -> bool:
        return self.bound.moves < self.best.moves

    @property
    def values(self) -> tuple[int, int, int]:
        """In rising order. The optimum lies between the last two."""
        return self.certified.moves, self.bound.moves, self.best.moves

    def merged(self, other: Self) -> Self:
        """The better of each part. A tie stays with this one."""
        shorter = min(self, other, key=lambda record: record.best.moves)
        bound = max(self.bound, other.bound, key=lambda finding: finding.moves)
        if bound.moves > shorter.best.moves:
            raise HarnessError(
                f"CONTRADICTION on {self.instance}: {bound.solver} gives the lower bound "
                f"{bound.moves}, but {shorter.best.solver} has a verified plan of "
                f"{shorter.best.moves} moves. Please report this bug."
            )
        return replace(
            shorter,
            bound=bound,
            certified=max(self.certified, other.certified, key=lambda finding: finding.moves),
            searched=max(self.searched, other.searched),
            certifying=max(self.certifying, other.certifying),
        )

    def replayed(self, instance: Instance) -> list[Move]:
        """The plan, once the verifier has passed it."""
        try:
            plan = _unpacked(instance, self.plan)
            mapf.verify(instance, plan)
        except (ValueError, LookupError, struct.error, zlib.error):
            plan = None
        if plan is None or len(plan) != self.best.moves:
            raise HarnessError(
                f"The record of {self.instance} is damaged: its plan is not a valid one of "
                f"{self.best.moves} moves."
            )
        return plan


def packed(instance: Instance, plan: Sequence[Move]) -> str:
    """A move's edge is enough, since only one agent stands at its source."""
    numbers = {edge: number for number, edge in enumerate(sorted(instance.graph.edges))}
    edges = struct.pack(f">{len(plan)}H", *(numbers[move[1:]] for move in plan))
    return base64.b64encode(zlib.compress(edges, 9)).decode()


def _unpacked(instance: Instance, text: str) -> list[Move]:
    edges, plan = sorted(instance.graph.edges), []
    occupants = {vertex: agent for agent, vertex in instance.starts.items()}
    for (number,) in struct.iter_unpack(">H", zlib.decompress(base64.b64decode(text))):
        source, target = edges[number]
        occupants[target] = occupants.pop(source)
        plan.append(Move(occupants[target], source, target))
    return plan


@dataclass(frozen=True)
class RecordBook:
    """The records of one version of a suite, by the name of the instance."""

    suite: str
    suite_version: int
    records: Mapping[str, Record]

    @cached_property
    def description(self) -> str:
        findings = (f for r in self.records.values() for f in (r.best, r.bound, r.certified))
        versions = " and ".join(sorted({finding.version for finding in findings}))
        suite = f"the suite {self.suite} (version {self.suite_version})"
        return f"the records of {suite}, made with dibox-mapf {versions}"

    def copy_to(self, folder: Path) -> None:
        self.save(book_path(folder, self.suite))

    def save(self, path: Path) -> None:
        head = {"format": FORMAT, "version": VERSION, "suite": self.suite}
        head |= {"suite_version": self.suite_version, "records": len(self.records)}
        lines = [head, *map(asdict, self.records.values())]
        text = "".join(json.dumps(line | {"checksum": _checksum(line)}) + "\n" for line in lines)
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as scratch:
            scratch.write_bytes(text.encode())

    @classmethod
    def load(cls, path: Path, advice: str) -> Self:
        """`advice` says what to do about a missing or damaged file."""
        if not path.exists():
            raise HarnessError(f"{path} is missing. {advice}")
        source, records = open_source(path, HarnessError), {}
        lines = source.lines()
        number, text = next(lines, (1, ""))
        try:
            head = json.loads(text)
            if head["format"] == FORMAT and head["version"] > VERSION:
                raise HarnessError(
                    f"{path} has format version {head['version']}, but this dibox-mapf reads up "
                    f"to {VERSION}. Upgrade dibox-mapf."
                )
            head = _checked(text)
            suite, suite_version, count = head["suite"], head["suite_version"], head["records"]
            for number, text in lines:  # noqa: B007 (The message names the line.)
                record = _record(_checked(text))
                records[record.instance] = record
        except HarnessError:
            raise
        except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
            raise source.error(number, f"this record is damaged. {advice}") from None
        if len(records) != count:
            raise HarnessError(f"{path} has {len(records)} of its {count} records. {advice}")
        return cls(suite, suite_version, records)


def records_in(
    folder: Path, experiment: Mapping[str, Any], catalogue: Catalogue
) -> Iterator[tuple[RecordBook, Record]]:
    """A result folder's records of its own instances. `experiment` is its experiment.json."""
    for suite in experiment.get("suites", []):
        book = folder_book(folder, suite)
        for name, record in book.records.items():
            # Another instance's bound would make a false proof, so the name is not enough.
            if name in catalogue and catalogue[name].digest == record.digest:
                yield book, record


def folder_book(folder: Path, suite: str) -> RecordBook:
    advice = f"Repeat the command with --suite {suite}, which writes the file again."
    book = RecordBook.load(path := book_path(folder, suite), advice)
    if book.suite != suite:
        raise HarnessError(f"{path} holds the records of the suite {book.suite}. {advice}")
    return book


def book_path(folder: Path, suite: str) -> Path:
    """In the package or in a result folder."""
    return folder / "records" / f"{suite}.jsonl"


def _checksum(line: Mapping[str, Any]) -> str:
    """A plan can be replayed, but only this shows that a digit of a bound has changed."""
    return hashlib.sha256(json.dumps(line, sort_keys=True).encode()).hexdigest()[:16]


def _checked(text: str) -> dict[str, Any]:
    line: dict[str, Any] = json.loads(text)
    if line.pop("checksum") != _checksum(line):
        raise ValueError
    return line


def _record(line: dict[str, Any]) -> Record:
    findings: dict[str, Any] = {key: Finding(**line[key]) for key in ("best", "bound", "certified")}
    record = Record(**line | findings)
    if sorted(record.values) != list(record.values):
        raise ValueError
    return record
