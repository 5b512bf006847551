"""A suite's instances and the records that the package ships, each checked against the other."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from experiments.harness import Aim, Case, Experiment, HarnessError
from experiments.harness.command import numbers_in
from experiments.harness.results.catalogue import Entry
from experiments.harness.results.records import RecordBook, book_path
from experiments.suites.catalogue import Suite, suite_named

PACKAGE = Path(__file__).parent
REINSTALL = "Restore the file, or install dibox-mapf again."


@dataclass(frozen=True)
class Shipped:
    """Some or all of a suite's instances, and the records of all."""

    suite: Suite
    cases: list[Case]
    book: RecordBook

    @classmethod
    def named(cls, name: str) -> Self:
        suite = suite_named(name)
        path, cases = shipped_path(suite), list(suite.cases())
        book = RecordBook.load(path, REINSTALL)
        check_match(suite, cases, book, path)
        if missing := [case.name for case in cases if case.name not in book.records]:
            raise HarnessError(f"{path} has no record of {missing[0]}. {REINSTALL}")
        return cls(suite, cases, book)

    def only(self, agents: str | None, vertices: str | None) -> Self:
        """The part that --agents and --vertices choose."""
        cases = self.cases
        if agents is not None:
            counts = numbers_in(agents, "--agents")
            cases = [case for case in cases if len(case.instance.agents) in counts]
        if vertices is not None:
            counts = numbers_in(vertices, "--vertices")
            cases = [case for case in cases if len(case.instance.graph) in counts]
        if not cases:
            sizes = "; ".join(
                f"{size} vertices with {', '.join(map(str, counts))} agents"
                for size, counts in self.suite.agents.items()
            )
            raise HarnessError(f"The suite {self.suite.name} has no such instance. It has {sizes}.")
        return replace(self, cases=cases)

    def judging(self, experiment: Experiment) -> Experiment:
        """The experiment on these instances, and with their records if it can use them."""
        if records_apply(experiment.aim, experiment.certify):
            for case in self.cases:
                self.book.records[case.name].replayed(case.instance)
            return replace(experiment, cases=self.cases, references=self.book)
        cause = (
            "ship without certificates" if experiment.certify else f"are not for {experiment.aim}"
        )
        warnings.warn(f"The suite's records {cause}, so only its instances are used.", stacklevel=2)
        return replace(experiment, cases=self.cases)


def shipped_path(suite: Suite) -> Path:
    return book_path(PACKAGE, suite.name)


def records_apply(aim: Aim, certify: bool) -> bool:
    return aim.is_default and not certify


def check_match(suite: Suite, cases: Iterable[Case], book: RecordBook, path: Path) -> None:
    """A bound of another instance would make a false proof."""
    if (book.suite, book.suite_version) != (suite.name, suite.version):
        raise HarnessError(
            f"{path} is for version {book.suite_version} of the suite {book.suite}, not for "
            f"version {suite.version} of {suite.name}."
        )
    for case in cases:
        record = book.records.get(case.name)
        if record is not None and record.digest != Entry.of(case).digest:
            raise HarnessError(
                f"The generator has changed: {case.name} of the suite {suite.name} is not the "
                "instance that its record is for. Undo any edit to the generator, or report this "
                "with your version of Python."
            )


def chosen(suite: Suite, cases: Iterable[Case], names: Iterable[str] | None) -> list[Case]:
    """The cases of these names, or all if none is given."""
    by_name = {case.name: case for case in cases}
    for name in names or ():
        if name not in by_name:
            raise HarnessError(
                f"The suite {suite.name} has no instance {name!r}. Its names run from "
                f"{next(iter(by_name))} to {next(reversed(by_name))}."
            )
    return [by_name[name] for name in dict.fromkeys(names or by_name)]
