"""The result folder: its record of settings and machines, its instances, and its plans."""

from __future__ import annotations

import hashlib
import itertools
import json
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any
from urllib.parse import quote

from experiments.harness.results.own_output import is_unedited
from experiments.harness.results.rows import RESULTS
from experiments.harness.spec import SHIPPED, Aim, HarnessError
from mapf.core.files import replacing
from mapf.core.problem import Problem
from mapf.formats.text import json_text
from mapf.formats.text.source import open_source

RECORD = "experiment.json"
FORMAT = "dibox-mapf-results"
VERSION = 3
"""A folder has the lowest version that holds it, so that older releases read what they can.

2 adds the aim, and solvers that their names do not tell from built-in ones. 3 is a folder that has
grown: `grown_from` has the digests of its earlier sets of instances, and with `first_timeout` each
row has a `limit` of its own, of which `timeout` is the longest.
"""
KEEPING = ("keep_plans", "keep_stats")
"""Settings that change no row. A folder may take one up later, and then holds to it."""
DEFAULT_PARENT = Path("results")
SAME_OR_ELSEWHERE = "Use the same settings to resume, or choose another folder with --out."

_UNSAFE = re.compile(r"[^\w +=,@()]")
_SETTING_NAMES = {
    "experiment": "another experiment",
    "solvers": "other solvers or options",
    "timeout": "another --timeout",
    "memory_mb": "another --memory",
    "skip": "another choice of --skip",
    "instances": "other instances: another --seed or --repeats, or other sizes or files",
    "objective": "another --objective",
    "rules": "other --rules",
    "certify": "another choice of --certify",
}

_NUMBER = (int, float)
_SHAPE = {
    "format": str,
    "version": int,
    "settings": {
        "experiment": str,
        "solvers": dict,
        "sources": dict,
        "timeout": _NUMBER,
        "memory_mb": int,
        "instances": {"count": int, "sha256": str},
        "skip": bool,
        "stats": [str],
        "keep_plans": bool,
        "dibox-mapf": str,
    },
    "order": [str],
    "suites": [str],
    "runs": [{"processor": str, "cores": int, "python": str}],
}
"""`order` lists the solvers as they were given, since a tool may sort an object's keys. `suites`
names those whose records the rows are judged by, and is absent if there are none."""
_GROWN = {"grown_from": [str], "first_timeout": _NUMBER}
_NOT_GROWN = {"grown_from": [], "first_timeout": 0}


def instance_path(folder: Path, instance: str) -> Path:
    return folder / "instances" / f"{file_name(instance)}.json"


def digest_of(family: str, problem: Problem) -> str:
    content = repr((family, problem.successors, problem.starts, problem.goals))
    return hashlib.sha256(content.encode()).hexdigest()


def instances_setting(digests: Mapping[str, str]) -> dict[str, Any]:
    """What the record says of the instances, given each one's `digest_of` by name."""
    content = repr(sorted(digests.items()))
    return {"count": len(digests), "sha256": hashlib.sha256(content.encode()).hexdigest()}


def plan_path(folder: Path, instance: str, solver: str) -> Path:
    """Where an experiment with `keep_plans` stores a run's plan, for `mapf.load_plan`."""
    return folder / "plans" / file_name(solver) / f"{file_name(instance)}.json"


def certificate_path(folder: Path, instance: str, solver: str) -> Path:
    return folder / "certificates" / file_name(solver) / f"{file_name(instance)}.cert.gz"


def file_name(name: str) -> str:
    safe = _UNSAFE.sub(lambda match: quote(match[0], "", errors="replace"), name)
    if len(safe.encode()) <= 200:
        return safe
    return f"{safe[:40]}-{hashlib.sha256(safe.encode()).hexdigest()[:16]}"


def read_record(folder: Path) -> dict[str, Any]:
    path = folder / RECORD
    if not path.is_file():
        raise HarnessError(f"{folder} is not a result folder: it has no {RECORD}.")
    source = open_source(path, HarnessError)
    record: dict[str, Any] = json_text.parse(source)
    advice = "Restore the file, or choose another folder with --out."
    if _misfit(record, {"format": str, "version": int}) is None and record["version"] > VERSION:
        raise HarnessError(
            f"{path} has format version {record['version']}, but this dibox-mapf reads up to "
            f"{VERSION}. Upgrade dibox-mapf."
        )
    whole: Any = {"suites": []} | record if isinstance(record, dict) else record
    if place := _misfit(whole, _SHAPE) or _misfit(_NOT_GROWN | record["settings"], _GROWN):
        raise HarnessError(f"{path} is damaged: {place} is missing or of the wrong type. {advice}")
    solvers = record["settings"]["solvers"]
    if record["format"] != FORMAT or sorted(record["order"]) != sorted(solvers):
        raise HarnessError(f"{path} is damaged: its format or its solvers are wrong. {advice}")
    if any(_misfit(solver, {"target": str}) for solver in solvers.values()):
        raise HarnessError(f"{path} is damaged: a solver has no target. {advice}")
    try:
        Aim.of(record["settings"])
    except HarnessError as error:
        raise HarnessError(f"{path} is damaged. {error} {advice}") from None
    record["settings"]["solvers"] = {name: solvers[name] for name in record["order"]}
    return record


def _misfit(value: Any, shape: Any, place: str = "") -> str | None:
    """The first place where `value` departs from `shape`, if any."""
    kind: Any = type(shape) if isinstance(shape, dict | list) else shape
    if not isinstance(value, kind):
        return place or "the outer object"
    if isinstance(shape, dict):
        parts = [
            (value.get(key), part, f"{place}.{key}".lstrip(".")) for key, part in shape.items()
        ]
    else:
        parts = [(item, shape[0], place) for item in value] if isinstance(shape, list) else []
    return next(filter(None, itertools.starmap(_misfit, parts)), None)


def write_record(folder: Path, record: Mapping[str, Any]) -> None:
    with replacing(folder / RECORD) as scratch:
        scratch.write_text(json.dumps(record, indent=1) + "\n")


def record_for(
    folder: Path, settings: dict[str, Any], extend: bool = False, grow: bool = False
) -> dict[str, Any]:
    """The folder's record, or a new one. Refuses a folder that holds anything else's rows.

    With `extend`, the solvers of `settings` join those of the folder. With `grow`, the instances
    may differ and the timeout may be longer, which the record takes up only in `grown`.
    """
    if not (folder / RECORD).exists():
        rows = folder / RESULTS
        if (rows.is_file() and rows.stat().st_size) or any(folder.glob("instances/*")):
            raise HarnessError(
                f"{folder} has rows or instances but no {RECORD}, so they may be someone else's. "
                "Choose another folder with --out."
            )
        return _with({"format": FORMAT, "version": 1, "runs": []}, settings)
    record = read_record(folder)
    old = record["settings"]
    stored, longer = _binding(old), settings["timeout"] > old["timeout"]
    free = {"solvers": extend, "instances": grow, "timeout": grow and longer}
    for key, value in _binding(settings).items():
        if (before := stored.get(key)) != value and not free.get(key):
            cause = _SETTING_NAMES.get(key, f"another setting of {key}")
            values = "" if isinstance(value, dict) else f" ({before}, not {value})"
            values += ", which can only be raised" * (grow and key == "timeout")
            raise HarnessError(f"{folder} holds results from {cause}{values}. {SAME_OR_ELSEWHERE}")
    for name in old["solvers"].keys() & settings["solvers"].keys():
        solver, source = old["solvers"][name], old["sources"].get(name, "")
        # The state of our own code is no setting.
        now = settings["sources"].get(name, "")
        edited = solver["target"] not in SHIPPED and not is_unedited(source, now)
        if (swapped := solver != settings["solvers"][name]) or edited:
            cause = "command or other options" if swapped else "version of your solver's file"
            advice = "Give this one a new name, as in --solvers v2=..., or choose"
            raise HarnessError(
                f"{folder} holds results from another {cause}, under the name {name}. "
                f"{advice if extend else 'Choose'} another folder with --out."
            )
    joined = {
        "solvers": old["solvers"] | settings["solvers"],
        "sources": settings["sources"] | old["sources"],
    }
    return _with(record, old | joined | {key: True for key in KEEPING if settings.get(key)})


def grown(record: dict[str, Any], instances: dict[str, Any], timeout: float) -> dict[str, Any]:
    """The record with these instances, which include its own, and this longest timeout."""
    old = record["settings"]
    settings = old | {"instances": instances, "timeout": timeout}
    if instances != old["instances"]:
        settings["grown_from"] = [*old.get("grown_from", []), old["instances"]["sha256"]]
    if timeout != old["timeout"]:
        settings.setdefault("first_timeout", old["timeout"])
    return _with(record, settings)


def _with(record: dict[str, Any], settings: dict[str, Any]) -> dict[str, Any]:
    solvers = settings["solvers"]
    named = all(s["target"] in (name, *SHIPPED) for name, s in solvers.items())
    needed = 1 if named and Aim.of(settings).is_default else 2
    version = max(record["version"], 3 if _GROWN.keys() & settings.keys() else needed)
    return record | {"version": version, "settings": settings, "order": list(solvers)}


def _binding(settings: Mapping[str, Any]) -> dict[str, Any]:
    """The settings that a resumed folder must share. Each solver is compared apart."""
    free = dict.fromkeys(("sources", "dibox-mapf", *KEEPING))
    names = dict.fromkeys(settings["solvers"])
    return {"certify": False, **settings, **asdict(Aim.of(settings)), **free, "solvers": names}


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


def unused_folder(parent: Path, prefix: str) -> Path:
    """The first of PREFIX1, PREFIX2, ... in `parent` that is not there yet."""
    places = (parent / f"{prefix}{number}" for number in itertools.count(1))
    return next(place for place in places if not os.path.lexists(place))


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Hold the folder, unless another harness does. The lock dies with its process."""
    from filelock import FileLock, Timeout  # Not at the top, because keepers import this package.

    # A soft lock would outlive a killed job, and bar its resumption from another machine.
    lock = FileLock(folder / ".lock", fallback_to_soft=False)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        raise HarnessError(
            f"Another experiment is running in {folder}. Wait for it to end, or choose another "
            "folder with --out."
        ) from None
    except (OSError, NotImplementedError):
        pass  # Some network file systems have no locks.
    try:
        yield
    finally:
        lock.release()
