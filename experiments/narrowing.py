"""Narrowing: `auto` gets a run on each instance whose optimum the solvers left unproved.

It works for the experiment's objective and rules. Its plan and bound tighten the reference for
every ratio, and it is not one of the solvers compared.

Each round is a result folder of its own, `narrowing-N`, so the experiment's rows and settings stay
as they were, and a longer round can follow a shorter one. `analysis.narrowing` reads them.
"""

from __future__ import annotations

import math
from pathlib import Path

import mapf
from experiments.analysis.narrowing import NARROWING, ROUND_PREFIX, read_narrowed, round_name
from experiments.analysis.reference import is_built_in
from experiments.harness import Aim, Case, Experiment, HarnessError
from experiments.harness.command import Running
from experiments.harness.results.folder import instance_path, read_record, unused_folder
from mapf import Status


def seconds_to_narrow(flag: float | None, timeout: float) -> float:
    if flag is not None and not 0 <= flag < math.inf:
        raise HarnessError(f"--narrow takes seconds, or 0 for no narrowing, not {flag:g}.")
    return timeout if flag is None else flag


def narrow(running: Running, folder: Path, seconds: float) -> None:
    """Give `auto` that long on each unproved instance, unless it has had as long already."""
    if not seconds:
        return
    settings = read_record(folder)["settings"]
    table = read_narrowed(folder)
    unsolvable = table["status"].eq(Status.UNSOLVABLE) & is_built_in(table) & ~table["refuted"]
    tried = table["solver"].isin([NARROWING.name, NARROWING.target])
    tried &= (table["limit"] >= seconds) & table["status"].ne(Status.SKIPPED)
    if Aim.of(settings).objective != "moves":
        tried &= table["folder"].isin(list(filter(_knew_time, table["folder"].unique())))
    settled = table["instance"][table["optimum"].notna() | unsolvable | tried]
    left = table[~table["instance"].isin(settled)].drop_duplicates("instance")
    if left.empty:
        return
    cases = (
        Case(name, mapf.load(instance_path(folder, name)), family)
        for name, family in zip(left["instance"], left["family"], strict=True)
    )
    experiment = Experiment(
        round_name(settings["instances"]["sha256"]),
        cases,
        [NARROWING],
        running.limits(seconds),
        keep_plans=settings["keep_plans"] or "record" in table,  # It may beat one.
        aim=Aim.of(settings),
        certify=settings.get("certify", False),
    )
    running.run(experiment, unused_folder(folder, ROUND_PREFIX))


def _knew_time(folder: str) -> bool:
    """Until version 0.3.0, `auto` counted moves whatever the objective."""
    return bool(read_record(Path(folder))["settings"]["dibox-mapf"] != "0.1.0")
