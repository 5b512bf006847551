"""A suite's records as tables: a line for each instance, or for each size."""

from __future__ import annotations

from dataclasses import asdict

import pandas as pd

from experiments.analysis.intervals import geometric_mean_of
from experiments.analysis.tables import Group, Section, Table
from experiments.suites.shipped import Shipped

KEY = """\
proved     instances whose plan meets the lower bound, and so is optimal
certified  those of them whose whole bound had its certificate checked
gap        plan / lower bound, in the geometric mean"""


def by_instance(shipped: Shipped) -> pd.DataFrame:
    lines = []
    for case in shipped.cases:
        record, instance = shipped.book.records[case.name], case.instance
        line = {"instance": case.name, "family": case.family, "seed": case.seed}
        line |= {"vertices": len(instance.graph), "agents": len(instance.agents)}
        for part in ("best", "bound", "certified"):
            finding = asdict(getattr(record, part))
            line[part] = finding.pop("moves")
            line |= {f"{part}_{key}": value for key, value in finding.items()}
        lines.append(line | {"digest": record.digest})
    return pd.DataFrame(lines)


def by_size(shipped: Shipped) -> Table:
    sections = []
    for family, lines in by_instance(shipped).groupby("family", sort=False):
        rows = [_row(str(agents), own) for agents, own in lines.groupby("agents")]
        sections.append(Section(str(family), [*rows, _row("all", lines)]))
    return _table("agents", sections)


def by_suite(suites: list[Shipped]) -> Table:
    rows = [_row(shipped.suite.name, by_instance(shipped)) for shipped in suites]
    return _table("suite", [Section("", rows)])


def _table(first: str, sections: list[Section]) -> Table:
    columns = [first, "instances", "proved", "certified", "gap"]
    return Table([Group("", columns)], sections)


def _row(title: str, lines: pd.DataFrame) -> list[str]:
    best = lines["best"]
    counts = len(lines), best.eq(lines["bound"]).sum(), best.eq(lines["certified"]).sum()
    gaps = (best / lines["bound"]).fillna(1)  # An agent may start on its goal.
    return [title, *map(str, counts), f"{geometric_mean_of(gaps).value:.2f}"]
