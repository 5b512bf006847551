"""The result folder: its record of settings and machines, its instances, and its plans."""

from __future__ import annotations

import hashlib
import itertools
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any
from urllib.parse import quote

from experiments.harness.rows import RESULTS
from experiments.harness.spec import HarnessError
from mapf.files import replacing

RECORD = "experiment.json"
FORMAT = "dibox-mapf-results"
VERSION = 1
DEFAULT_PARENT = Path("results")

_SETTING_NAMES = {
    "experiment": "another experiment",
    "solvers": "other solvers or options",
    "sources": "another version of your solver's file",
    "timeout": "another --timeout",
    "memory_mb": "another --memory",
    "skip": "another choice of --skip",
    "instances": "other instances",
    "dibox-mapf": "another version of dibox-mapf",
}


def instance_path(folder: Path, instance: str) -> Path:
    return folder / "instances" / f"{_file_name(instance)}.json"


def plan_path(folder: Path, instance: str, solver: str) -> Path:
    """Where an experiment with `keep_plans` stores a run's plan, for `mapf.load_plan`."""
    return folder / "plans" / _file_name(solver) / f"{_file_name(instance)}.json"


def _file_name(name: str) -> str:
    safe = "".join(
        c if c.isalnum() or c in " +=,@()" else quote(c, "", errors="replace") for c in name
    )
    if len(safe.encode()) <= 200:
        return safe
    return f"{safe[:40]}-{hashlib.sha256(safe.encode()).hexdigest()[:16]}"


def read_record(folder: Path) -> dict[str, Any]:
    path = folder / RECORD
    if not path.is_file():
        raise HarnessError(f"{folder} is not a result folder: it has no {RECORD}.")
    try:
        record: dict[str, Any] = json.loads(path.read_bytes())
        newer = record["format"] == FORMAT and record["version"] > VERSION
        whole = newer or (
            record["settings"].keys() >= _SETTING_NAMES.keys() and isinstance(record["runs"], list)
        )
    except (AttributeError, KeyError, TypeError, ValueError):
        whole = False
    if not whole:
        raise HarnessError(f"{path} is damaged. Restore it, or choose another folder with --out.")
    if newer:
        raise HarnessError(
            f"{path} has format version {record['version']}, but this dibox-mapf reads up to "
            f"{VERSION}. Upgrade dibox-mapf."
        )
    return record


def write_record(folder: Path, record: Mapping[str, Any]) -> None:
    with replacing(folder / RECORD) as scratch:
        scratch.write_text(json.dumps(record, indent=1) + "\n")


def record_for(folder: Path, settings: dict[str, Any]) -> dict[str, Any]:
    """The folder's record, or a new one. Refuses a folder that holds anything else's rows."""
    if not (folder / RECORD).exists():
        rows = folder / RESULTS
        if (rows.is_file() and rows.stat().st_size) or any(folder.glob("instances/*")):
            raise HarnessError(
                f"{folder} has rows or instances but no {RECORD}, so they may be someone else's. "
                "Choose another folder with --out."
            )
        return {"format": FORMAT, "version": VERSION, "settings": settings, "runs": []}
    record = read_record(folder)
    for key, value in settings.items():
        if (before := record["settings"].get(key)) != value:
            cause = _SETTING_NAMES.get(key, "other settings")
            values = "" if isinstance(value, dict) else f" ({before}, not {value})"
            raise HarnessError(
                f"{folder} holds results from {cause}{values}. Use the same settings to resume, "
                "or choose another folder with --out."
            )
    return record


def default_folder(name: str, settings: dict[str, Any]) -> Path:
    """The first of results/NAME, results/NAME-2, ... that is new or has these settings."""
    for number in itertools.count(1):
        folder = DEFAULT_PARENT / (name if number == 1 else f"{name}-{number}")
        try:
            record_for(folder, settings)
        except HarnessError:
            continue
        break
    return folder
