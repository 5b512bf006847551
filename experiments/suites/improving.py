"""Making a suite's records, and bettering them. No record ever gets worse."""

from __future__ import annotations

import multiprocessing
import signal
import time
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import mapf
from experiments.harness import Aim, Case, HarnessError, plan_path
from experiments.harness.results.catalogue import Entry
from experiments.harness.results.folder import read_record
from experiments.harness.results.records import Finding, Record, packed
from experiments.suites.proving import certify
from mapf import Result
from mapf.core import compiled


@dataclass(frozen=True)
class Effort:
    """Seconds for `sat` to write a certificate, and then for `auto` if the instance is open."""

    certifying: float
    searched: float

    def beyond(self, record: Record | None) -> Effort:
        """Without the steps that cannot better this record, or that it has had for as long."""
        if record is None:
            return self
        uncertified = record.certified.moves < record.best.moves
        return Effort(
            self.certifying * (uncertified and self.certifying > record.certifying),
            self.searched * (record.is_open and self.searched > record.searched),
        )


Task = tuple[Case, Record | None, Effort]


def bettered(tasks: Sequence[Task], jobs: int) -> Iterator[Record]:
    """Each task's record, as soon as it is done."""
    if not tasks:
        return
    compiled.warm_up()  # Or else every worker would compile.
    # Ctrl-C is for this process, which then ends the workers.
    with multiprocessing.Pool(jobs, signal.signal, (signal.SIGINT, signal.SIG_IGN)) as pool:
        yield from pool.imap_unordered(_bettered, tasks)


def shorter_plans(
    folder: Path, cases: Sequence[Case], records: Mapping[str, Record]
) -> Iterator[Record]:
    """A record for each plan in a result folder that beats one. Its bounds are not taken."""
    from experiments.analysis.narrowing import read_narrowed  # It loads pandas.

    settings, table = read_record(folder)["settings"], read_narrowed(folder)
    if not (aim := Aim.of(settings)).is_default:
        raise HarnessError(f"A record is about moves under the pebble rule, not {aim}.")
    instances = {case.name: case.instance for case in cases if case.name in records}
    for row in table[table["instance"].isin(instances)].to_dict("records"):
        name, solver = row["instance"], row["solver"]
        path = plan_path(Path(row["folder"]), name, solver)
        if not row["moves"] < records[name].best.moves:
            continue
        if not path.exists():
            warnings.warn(f"{folder} did not keep the plan of {solver} on {name}.", stacklevel=2)
            continue
        try:
            plan = mapf.load_plan(path, instances[name])
            mapf.verify(instances[name], plan)
        except mapf.InvalidPlan as error:
            raise HarnessError(f"{path} is no plan for this suite's {name}. {error}") from None
        best = Finding(len(plan), solver, settings["dibox-mapf"], round(row["seconds"], 3))
        yield replace(records[name], best=best, plan=packed(instances[name], plan))


def _bettered(task: Task) -> Record:
    case, record, effort = task
    instance = case.instance
    # `strong` is complete on every suite, so even the shortest effort leaves a plan.
    record = record or _found(case, None, "strong", partial(mapf.solve, instance, "strong"))
    if effort.certifying:
        record = record.merged(_certified(case, record, effort.certifying))
    if effort.searched and record.is_open:
        if record.searched:
            name, solve = "improve", partial(mapf.improve, instance, record.replayed(instance))
        else:
            name, solve = "auto", partial(mapf.solve, instance, "auto")
        found = _found(case, record, name, partial(solve, timeout=effort.searched))
        record = record.merged(replace(found, searched=effort.searched))
    return record


def _certified(case: Case, record: Record, seconds: float) -> Record:
    with TemporaryDirectory(prefix="mapf-") as scratch:
        path = Path(scratch, "certificate")
        if record.searched:  # `auto` has sought a plan for longer than `sat` could.
            solve = partial(certify, case.instance, seconds, path)
        else:
            solve = partial(mapf.solve, case.instance, "sat", seconds, certificate=path)
        found = _found(case, record, "sat", solve)
        checked = replace(found.bound, moves=mapf.check(case.instance, path).lower_bound)
    return replace(found, certified=checked, certifying=seconds)


def _found(case: Case, record: Record | None, solver: str, solve: Callable[..., Result]) -> Record:
    """What one run finds, with the time at which it reached its plan and its bound."""
    plans: dict[int | None, float] = {}
    bounds: dict[int | None, float] = {}
    started = time.perf_counter()

    def note(bound: int, moves: int | None) -> None:
        bounds.setdefault(bound, time.perf_counter() - started)
        plans.setdefault(moves, time.perf_counter() - started)

    def finding(moves: int, times: dict[int | None, float]) -> Finding:
        return Finding(moves, solver, mapf.__version__, round(times.get(moves, result.seconds), 3))

    result = solve(on_progress=note)
    bound = finding(result.lower_bound, bounds)
    if result.plan is not None:
        best, plan = finding(len(result.plan), plans), packed(case.instance, result.plan)
    elif record is not None:
        best, plan = record.best, record.plan
    else:
        raise RuntimeError(f"{solver} has no plan for {case.name}. {result.reason}")
    return Record(case.name, Entry.of(case).digest, best, bound, finding(0, {}), 0, 0, plan)
