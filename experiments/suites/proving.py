"""Proving a record again. Only its plan is taken from the record, and that is replayed."""

from __future__ import annotations

from pathlib import Path

import mapf
from experiments.harness.results.records import Record
from mapf import Instance, Result, Status
from mapf.core.problem import Problem
from mapf.core.run import Outcome, OutOfTime, Progress, Run
from mapf.core.verified_result import supervise
from mapf.graphs.goal_distances import Guide
from mapf.solvers.certified_result import solve_certified
from mapf.solvers.exact.sat.groups import SECONDS_PER_AGENT, bounding_by_groups
from mapf.solvers.exact.sat.solver import prove

_ROUNDS = 12
"""Of groups, each with twice the time. The last would outlast any limit that one waits for."""


def prove_again(
    instance: Instance, record: Record, folder: Path, seconds: float, quick: bool = False
) -> bool:
    """Print each step, and leave the evidence in `folder`. Returns whether the record held.

    With `quick`, only the certified bound is proved.
    """
    plan, goal = record.replayed(instance), (record.certified if quick else record.bound).moves
    folder.mkdir(parents=True, exist_ok=True)
    files = [folder / name for name in ("instance.json", "bound.cert.gz", "plan.json")]
    mapf.save(instance, files[0])
    mapf.save_plan(instance, plan, files[2])
    _say(f"The plan is valid, and has {len(plan)} moves.")

    files[1].unlink(missing_ok=True)  # If the new one cannot be written, an old one must not pass.
    result = certify(instance, seconds, files[1], _stopping_at(goal))
    proved = certified = mapf.check(instance, files[1]).lower_bound
    _say(f"A new certificate is valid: no plan has fewer than {certified} moves.")
    _say("To check both again: mapf check {} {} --plan {}".format(*files))
    if result.plan is not None and len(result.plan) < record.bound.moves:
        _say(f"CONTRADICTION: a valid plan has {len(result.plan)} moves. Please report this bug.")
        return False
    if record.certified.moves <= certified < goal:
        proved = max(certified, _bound_by_groups(instance, goal, seconds))
        if proved > certified:
            _say(f"Without a certificate, groups of agents prove the bound {proved}.")
    if proved < goal:
        _say(f"NOT PROVED: {seconds:g} s did not give the bound {goal}. Try a longer --timeout.")
        return False
    optimum = f"is {proved}" if proved == len(plan) else f"lies from {proved} to {len(plan)}"
    _say(f"Proved: the optimum {optimum}.")
    return True


def certify(instance: Instance, seconds: float, path: Path, on_progress: Progress) -> Result:
    """`sat`'s proof alone. On a crowded graph, `sat` spends much of its time seeking plans."""
    return solve_certified(instance, prove, path, seconds, on_progress, None, None)


def _bound_by_groups(instance: Instance, goal: int, seconds: float) -> int:
    """The other source of `auto`'s bound."""

    def work(problem: Problem, run: Run) -> Outcome:
        guide = Guide(problem, run)
        for doublings in range(_ROUNDS):
            for _ in bounding_by_groups(guide, SECONDS_PER_AGENT * 2**doublings):
                run.check()
        return Outcome(Status.TIMEOUT)

    return supervise(instance, Run(seconds, _stopping_at(goal)), work, "moves").lower_bound


def _stopping_at(goal: int) -> Progress:
    def stop(bound: int, _: int | None) -> None:
        if bound >= goal:
            raise OutOfTime

    return stop


def _say(line: str) -> None:
    print(f"  {line}", flush=True)
