"""Hands out an experiment's runs, and records each as it ends."""

from __future__ import annotations

import json
import pickle
import queue
import warnings
from collections.abc import Callable, Collection, Container, Iterable, Mapping
from concurrent.futures import Future
from contextlib import closing
from dataclasses import asdict, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from experiments.harness.results import folder as store
from experiments.harness.results.catalogue import Catalogue, Entry, joined, setting_of
from experiments.harness.results.own_output import OutputWatch
from experiments.harness.results.reader import read_rows
from experiments.harness.results.records import records_in
from experiments.harness.results.rows import CUT_OFF, RESULTS, Row
from experiments.harness.results.writer import FolderWriter, store_instances
from experiments.harness.running.agenda import Agenda, Job
from experiments.harness.running.environment import environment, version_of
from experiments.harness.running.executors import Venue, open_venue
from experiments.harness.running.progress import show_progress
from experiments.harness.spec import (
    Case,
    Experiment,
    HarnessError,
    Origin,
    References,
    Report,
    Request,
    Solver,
)
from mapf import Result, Status

Run = tuple[str, str]


def run_experiment(
    experiment: Experiment,
    out: Path | None = None,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Path:
    """Run whatever the folder `out` still lacks, and return the folder.

    Without `out`, it is under results/. `jobs` runs go at once (default: one for each core),
    unless `scheduler` is the address of a Dask cluster.
    """
    solvers, extend = _by_name(experiment.solvers), experiment.extensible and out is not None
    grow, certifying = experiment.grows and out is not None, _certifying(experiment, solvers)
    given, pickled = _pack(experiment.cases)
    here, limits = replace(Origin.here(), objective=experiment.aim.objective), experiment.limits
    with open_venue(jobs, scheduler) as venue:
        own = [solver for solver in solvers.values() if not solver.built_in or solver.options]
        digests = zip(own, venue.fingerprints(own, here), strict=True)
        sources = {s.name: digest for s, digest in digests if digest or not s.built_in}
        settings = _settings(experiment, solvers.values(), sources, given)
        folder = out or store.default_folder(experiment.name, settings)
        # Refuse before anything is created.
        every_solver = store.record_for(folder, settings, extend, grow)["settings"]["solvers"]
        if experiment.certify and not certifying and every_solver.keys() == solvers.keys():
            raise HarnessError(
                "--certify needs a solver that writes certificates: auto, or sat with a Glucose "
                "back end."
            )
        folder.mkdir(parents=True, exist_ok=True)
        with store.locked(folder):
            record = store.record_for(folder, settings, extend, grow)
            before = record["settings"]
            catalogue, names = joined(folder, before, given)
            instances = dict(zip(names, pickled, strict=True))
            _note_other_versions(folder, record, settings["dibox-mapf"])
            kept = read_rows(folder / RESULTS, before, catalogue.__contains__)
            _note_late_keeping(folder, settings, len(kept))
            if experiment.references is not None:
                _take_references(experiment.references, folder, record)
            to_beat = {r.instance: r.best.moves for _, r in records_in(folder, record, catalogue)}
            agenda, settled, total = _agenda(experiment, catalogue, instances, solvers, kept)
            if not agenda.ready and all(job[:2] in settled for job, _ in agenda.skipped):
                store_instances(folder, instances)  # They may have been deleted to save room.
                return folder
            record = store.grown(record, setting_of(catalogue), settings["timeout"])
            record["runs"].append(_sitting(len(kept), limits.timeout, venue, here))
            writer = FolderWriter(folder, before, record, kept, catalogue, instances)
            outputs = OutputWatch(solvers.values(), sources)

            def note_outputs() -> None:
                if outputs.forget_written(record["settings"]["sources"]):
                    store.write_record(folder, record)

            def request(job: Job) -> Request:
                run = instances[job.instance], solvers[job.solver], limits, here
                return Request(
                    *run,
                    before["keep_plans"],
                    experiment.aim,
                    certify=job.solver in certifying,
                    to_beat=to_beat.get(job.instance, 0),
                )

            title = f"{experiment.name} -> {folder}"
            done = [status for status in settled.values() if status != Status.SKIPPED]
            with closing(writer), show_progress(title, total, done) as tick:

                def keep(job: Job, report: Report) -> None:
                    note_outputs()
                    if settled.get(job[:2]) != report.result.status:
                        writer.keep(job.instance, job.solver, report)
                    tick(report.result.status)

                try:
                    _work_through(agenda, venue, request, keep, note_outputs)
                finally:
                    note_outputs()
    return folder


def _take_references(references: References, folder: Path, record: dict[str, Any]) -> None:
    references.copy_to(folder)
    if references.suite not in record.setdefault("suites", []):
        record["suites"].append(references.suite)
        if (folder / store.RECORD).exists():  # There may be nothing to run, and so no later write.
            store.write_record(folder, record)


def _agenda(
    experiment: Experiment,
    catalogue: Catalogue,
    instances: Container[str],
    solvers: Collection[str],
    kept: Iterable[Row],
) -> tuple[Agenda, dict[Run, str], int]:
    """The runs to make, the status of each row that holds under this limit, and the total.

    Whether to skip a run is decided anew, since more instances or time can change it. The rows of
    the folder's other instances have a say in that.
    """
    settled, again = {}, set()
    for row in (row for row in kept if row["solver"] in solvers):
        run, status = (str(row["instance"]), str(row["solver"])), str(row["status"])
        if row["limit"] == experiment.limits.timeout or status not in CUT_OFF:
            settled[run] = status
        elif status == Status.TIMEOUT:
            again.add(run)
    done = {run: status for run, status in settled.items() if status != Status.SKIPPED}
    jobs = [
        Job(name, solver, entry.family, entry.agents)
        for name, entry in catalogue.items()
        for solver in solvers
        if name in instances or (name, solver) in done
    ]
    return Agenda(jobs, done, experiment.skip, again), settled, len(jobs)


def _by_name(given: Iterable[str | Solver]) -> dict[str, Solver]:
    solvers: dict[str, Solver] = {}
    for solver in map(Solver.of, given):
        if solvers.setdefault(solver.name, solver) != solver:
            raise HarnessError(f"Two solvers are both called {solver.name}. Start each with NAME=.")
    if not solvers:
        raise HarnessError("Name at least one solver, as in --solvers dibox,sat.")
    return solvers


def _certifying(experiment: Experiment, solvers: Mapping[str, Solver]) -> set[str]:
    if not experiment.certify:
        return set()
    if not experiment.aim.is_default:
        raise HarnessError(f"--certify is for moves under the pebble rule, not {experiment.aim}.")
    return {name for name, solver in solvers.items() if solver.certifies}


def _work_through(
    agenda: Agenda,
    venue: Venue,
    request: Callable[[Job], Request],
    keep: Callable[[Job, Report], None],
    meanwhile: Callable[[], None],
) -> None:
    running: dict[Future[Report], Job] = {}
    finished: queue.SimpleQueue[Future[Report]] = queue.SimpleQueue()
    while agenda.ready or agenda.skipped or running:
        while agenda.skipped:
            job, reason = agenda.skipped.popleft()
            keep(job, Report(Result(Status.SKIPPED, reason=reason)))
        for _ in range(min(len(agenda.ready), venue.capacity() - len(running))):
            job = agenda.ready.popleft()
            future = venue.submit(request(job))
            running[future] = job
            future.add_done_callback(finished.put)
        if running:
            try:
                future = finished.get(timeout=1)  # Wake to see whether the cluster has grown.
            except queue.Empty:
                meanwhile()
                continue
            job, report = running.pop(future), venue.report(future)
            keep(job, report)
            agenda.finish(job, report.result.status)


def _pack(cases: Iterable[Case]) -> tuple[Catalogue, list[bytes]]:
    """With each instance pickled: a tenth of the memory, and ready to send."""
    entries, pickled = {}, []
    for case in cases:
        # As it will read back from results.csv, even if a file's name is not UTF-8.
        name = case.name.encode(errors="backslashreplace").decode().replace("\r", "\\r")
        if name in entries:
            raise HarnessError(f"Two instances are both named {name!r}.")
        entries[name] = Entry.of(case)
        pickled.append(pickle.dumps(case.instance))
    if not entries:
        raise HarnessError("There are no instances to run.")
    return entries, pickled


def _settings(
    experiment: Experiment,
    solvers: Iterable[Solver],
    sources: Mapping[str, str],
    cases: Catalogue,
) -> dict[str, Any]:
    """All that could change a row, as it reads back from JSON."""
    settings = {
        "experiment": experiment.name,
        "solvers": {s.name: {k: v for k, v in asdict(s).items() if k != "code"} for s in solvers},
        "sources": sources,
        "timeout": float(experiment.limits.timeout),
        "memory_mb": experiment.limits.memory_mb,
        "instances": setting_of(cases),
        "skip": experiment.skip,
        "stats": list(experiment.stats),
        "keep_plans": experiment.keep_plans or experiment.certify,
        **({"certify": True} if experiment.certify else {}),
        **({"keep_stats": True} if experiment.keep_stats else {}),
        "dibox-mapf": version_of("dibox-mapf"),
        **({} if experiment.aim.is_default else asdict(experiment.aim)),
    }
    return dict(json.loads(json.dumps(settings)))


def _note_other_versions(folder: Path, record: Mapping[str, Any], version: str) -> None:
    if (first := record["settings"]["dibox-mapf"]) != version:
        warnings.warn(
            f"{folder} was begun by dibox-mapf {first}, and this is {version}. Its rows are kept. "
            "To measure this version alone, choose another folder with --out.",
            stacklevel=2,
        )


def _note_late_keeping(folder: Path, settings: Mapping[str, Any], rows: int) -> None:
    stored = store.read_record(folder)["settings"] if rows else settings
    for key in store.KEEPING:
        if settings.get(key) and not stored.get(key):
            what = key.removeprefix("keep_")
            note = f"The {rows} rows in {folder} were made without keeping {what}. To have a run's"
            warnings.warn(f"{note} {what}, delete its row and it is made again.", stacklevel=2)


def _sitting(rows_before: int, timeout: float, venue: Venue, origin: Origin) -> dict[str, Any]:
    started = datetime.now(UTC).isoformat(timespec="seconds")
    sitting = {"started": started, "rows_before": rows_before, "hash_seed": origin.hash_seed}
    return {**sitting, "timeout": timeout, **environment(), **venue.describe()}
