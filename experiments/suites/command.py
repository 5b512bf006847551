"""The four commands of `python -m experiments.suites`."""

from __future__ import annotations

import math
import sys
from pathlib import Path
from typing import Annotated

import typer

from experiments.harness import HarnessError, Limits
from experiments.harness.results.folder import DEFAULT_PARENT
from experiments.harness.results.records import Record
from experiments.harness.running.environment import usable_cores
from experiments.suites.catalogue import SUITES, suite_named
from experiments.suites.improving import Effort, bettered, shorter_plans
from experiments.suites.ledger import Ledger
from experiments.suites.proving import prove_again
from experiments.suites.shipped import Shipped, chosen

_SUITE = typer.Argument(metavar="SUITE", help=f"One of {', '.join(SUITES)}.")
Names = Annotated[
    list[str] | None,
    typer.Argument(metavar="[INSTANCE]...", help="Such as v20_a12_0. Default: all of the suite."),
]


def show(suite: Annotated[str | None, _SUITE] = None, names: Names = None) -> None:
    """Print the records of suites, or of instances."""
    from experiments.suites import tables  # Not at the top, because pandas loads slowly.

    suites = [Shipped.named(name) for name in ([suite] if suite else SUITES)]
    for shipped in suites:
        print(f"Stored: {shipped.book.description}.")
    if names:
        for case in chosen(suites[0].suite, suites[0].cases, names):
            print(_described(suites[0].book.records[case.name]))
    else:
        print(f"\n{tables.by_size(suites[0]) if suite else tables.by_suite(suites)}")
        print(f"\n{tables.KEY}")


def export(
    suite: Annotated[str, _SUITE],
    out: Annotated[Path, typer.Argument(metavar="DIR", help="A new or empty folder.")],
    extension: Annotated[
        str,
        typer.Option("--format", metavar="EXT", help="Of the instances, such as dat or graphml."),
    ] = "json",
) -> None:
    """Write a suite's instances, plans and records as files."""
    from experiments.suites.exporting import write_suite  # It loads pandas.

    shipped = Shipped.named(suite)
    write_suite(shipped, out, extension.lstrip(".").lower())
    print(f"Wrote {len(shipped.cases)} instances to {out / 'instances'}.")
    print(f"Beside it, plans/ and records.csv hold {shipped.book.description}.")


def prove(
    suite: Annotated[str, _SUITE],
    names: Names = None,
    timeout: Annotated[
        float, typer.Option(metavar="S", help="Seconds for each proof, apart from its check.")
    ] = 300,
    quick: Annotated[
        bool, typer.Option("--quick", help="Prove only the certified bound, which takes seconds.")
    ] = False,
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="The evidence goes to DIR/SUITE/INSTANCE.")
    ] = DEFAULT_PARENT / "proofs",
) -> None:
    """Prove records again, with a certificate.

    It replays the plan, and writes and checks a new certificate. The exit code is 0 if every record
    was proved, and 1 if not.
    """
    seconds = Limits(timeout).timeout
    shipped, proved = Shipped.named(suite), 0
    cases = chosen(shipped.suite, shipped.cases, names)
    print(f"Stored: {shipped.book.description}.")
    for case in cases:
        record = shipped.book.records[case.name]
        print(_described(record), flush=True)
        proved += prove_again(case.instance, record, out / suite / case.name, seconds, quick)
    print(f"{'Certified bounds' if quick else 'Records'} proved again: {proved} of {len(cases)}.")
    if proved < len(cases):
        sys.exit(1)


def improve(
    suite: Annotated[str, _SUITE],
    names: Names = None,
    timeout: Annotated[
        float, typer.Option(metavar="S", help="Seconds for auto on each open instance.")
    ] = 60,
    sat_timeout: Annotated[
        float,
        typer.Option(metavar="S", help="Seconds for sat to write a certificate, before its check."),
    ] = 3,
    plans: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Also take the shorter plans of this result folder."),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write DIR/SUITE.jsonl. Default: into the package."),
    ] = None,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Default: one for each core.")
    ] = None,
) -> None:
    """Make the missing records, and better the others. None gets worse.

    An instance that has had as much time already is passed over, unless it is named.
    """
    if not (0 <= timeout < math.inf and 0 <= sat_timeout < math.inf):
        raise HarnessError("--timeout and --sat-timeout take seconds, or 0 to skip that step.")
    definition = suite_named(suite)
    every = list(definition.cases())
    cases, ledger = chosen(definition, every, names), Ledger(definition, every, out)
    before = dict(ledger.records)
    # Saving at once shows a folder that cannot be written before any time is spent.
    ledger.keep(shorter_plans(plans, cases, before) if plans else [])
    effort, tasks = Effort(sat_timeout, timeout), []
    for case in cases:
        record = ledger.records.get(case.name)
        own = effort if names else effort.beyond(record)
        if record is None or own != Effort(0, 0):
            tasks.append((case, record, own))
    for count, record in enumerate(bettered(tasks, jobs or usable_cores()), start=1):
        ledger.keep([record])
        print(f"{count}/{len(tasks)} {_described(ledger.records[record.instance])}", flush=True)
    gains = sum(
        name not in before or record.values != before[name].values
        for name, record in ledger.records.items()
    )
    print(f"New or better records: {gains}. They are in {ledger.path}.")


def _described(record: Record) -> str:
    parts = {"plan": record.best, "bound": record.bound, "certified": record.certified}
    findings = (f"{name} {f.moves} ({f.solver}, {f.seconds:.1f} s)" for name, f in parts.items())
    return f"{record.instance}: {', '.join(findings)}"
