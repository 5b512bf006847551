"""A folder's rows as its files prove them: plans replayed, certificates checked, nothing solved."""

from __future__ import annotations

import time
from collections.abc import Hashable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

import mapf
from experiments.analysis.reference import with_reference
from experiments.harness.folder import certificate_path, instance_path, plan_path
from experiments.harness.progress import show_progress
from mapf import Instance, Status
from mapf.checker.world import World

Row = Mapping[Hashable, Any]

_COLUMNS = ["moves", "lower_bound", "unsolvable", "certificate_bytes", "check_seconds", "fault"]


def rechecked(table: pd.DataFrame, folder: Path) -> pd.DataFrame:
    """`read_narrowed`'s table, with each plan's length and each bound taken from the files.

    Without a certificate, a bound is the sum of shortest distances. `fault` says what is wrong with
    a row's files, and a file with a fault counts for nothing.
    """
    found = {}
    with show_progress("recheck", len(table), []) as tick:
        for name, rows in table.groupby("instance", sort=False):
            instance = mapf.load(instance_path(folder, str(name)))
            distances = sum(filter(None, World(instance).shortest))
            for index, row in rows.to_dict("index").items():
                plan, proof = _replayed(instance, row), _checked(instance, row)
                fault = " ".join(filter(None, (plan.get("fault"), proof.get("fault"))))
                found[index] = {"lower_bound": distances} | plan | proof | {"fault": fault}
                tick("faulty" if fault else "valid")
    files = pd.DataFrame.from_dict(found, orient="index").reindex(columns=_COLUMNS)
    table = table.assign(**{name: files[name] for name in _COLUMNS})
    unproved = table["status"].eq(Status.UNSOLVABLE) & ~table["unsolvable"].eq(True)
    solved = table["solved"] & table["moves"].notna()
    return with_reference(table.assign(built_in=table["built_in"] & ~unproved, solved=solved))


def _replayed(instance: Instance, row: Row) -> dict[str, Any]:
    if pd.isna(row["moves"]):
        return {}
    path = plan_path(Path(row["folder"]), row["instance"], row["solver"])
    try:
        plan = mapf.load_plan(path, instance)
        mapf.verify(instance, plan)
    except (mapf.InvalidPlan, OSError) as error:
        return {"fault": _fault(path, error)}
    if len(plan) != row["moves"]:
        return {"fault": f"{path} has {len(plan)} moves, but its row has {row['moves']:.0f}."}
    return {"moves": len(plan)}


def _checked(instance: Instance, row: Row) -> dict[str, Any]:
    path = certificate_path(Path(row["folder"]), row["instance"], row["solver"])
    if not path.exists():
        return {}
    started = time.perf_counter()
    try:
        verdict = mapf.check(instance, path)
    except (mapf.InvalidCertificate, OSError) as error:
        return {"fault": _fault(path, error)}
    return {
        "lower_bound": verdict.lower_bound,
        "unsolvable": verdict.unsolvable,
        "certificate_bytes": path.stat().st_size,
        "check_seconds": time.perf_counter() - started,
    }


def _fault(path: Path, error: Exception) -> str:
    text = f"{error.strerror}." if isinstance(error, OSError) else str(error)
    return text if str(path) in text else f"{path}: {text}"
