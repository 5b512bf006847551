"""Proving a record again. Only its plan is taken from the record, and that is replayed."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import chain
from pathlib import Path

import mapf
from experiments.harness.results.records import Record
from mapf import Instance, Move, Result, Status
from mapf.core.problem import Problem
from mapf.core.run import Outcome, OutOfTime, Run
from mapf.core.verified_result import supervise
from mapf.graphs.goal_distances import Guide
from mapf.solvers.anytime.tactics import proving
from mapf.solvers.anytime.turns import Tactic, take_turns
from mapf.solvers.exact.sat.groups import SECONDS_PER_AGENT, bounding_by_groups

_ROUNDS = 12
"""Of groups, each with twice the time. The last would outlast any limit that one waits for."""


def prove_again(
    instance: Instance, record: Record, folder: Path, seconds: float, whole: bool
) -> bool:
    """Print each step, and leave the evidence in `folder`. Returns whether all was proved.

    The certificate is for the certified part of the bound, or with `whole` for all of it.
    """
    plan, bound = record.replayed(instance), record.bound.moves
    folder.mkdir(parents=True, exist_ok=True)
    files = [folder / name for name in ("instance.json", "bound.cert.gz", "plan.json")]
    mapf.save(instance, files[0])
    mapf.save_plan(instance, plan, files[2])
    _say(f"The plan is valid, and has {len(plan)} moves.")

    goal = bound if whole else record.certified.moves
    result = _certifying(instance, goal, seconds, files[1])
    proved = certified = mapf.check(instance, files[1]).lower_bound
    _say(f"A new certificate is valid: no plan has fewer than {certified} moves.")
    _say("To check both again: mapf check {} {} --plan {}".format(*files))
    if goal <= certified < bound:
        result = _without_certificate(instance, plan, bound, seconds)
        proved = max(certified, result.lower_bound)
        _say(f"Without a certificate, our solvers prove that no plan has fewer than {proved}.")

    if result.plan is not None and len(result.plan) < bound:
        _say(f"CONTRADICTION: a valid plan has {len(result.plan)} moves. Please report this bug.")
        return False
    if certified < goal or proved < bound:
        lacking = f"a certificate for {goal}" if certified < goal else f"the bound {bound}"
        _say(f"NOT PROVED: {seconds:g} s did not give {lacking}. Try a longer --timeout.")
        return False
    optimum = f"is {proved}" if proved == len(plan) else f"lies from {proved} to {len(plan)}"
    _say(f"The record holds: the optimum {optimum}.")
    return True


def _certifying(instance: Instance, goal: int, seconds: float, path: Path) -> Result:
    def stop_at_goal(bound: int, _: int | None) -> None:
        if bound >= goal:
            raise OutOfTime

    path.unlink(missing_ok=True)  # If the new one cannot be written, an old one must not pass.
    return mapf.solve(instance, "sat", seconds, certificate=path, on_progress=stop_at_goal)


def _without_certificate(
    instance: Instance, plan: Sequence[Move], goal: int, seconds: float
) -> Result:
    """The two sources of `auto`'s bound, without its search for plans."""

    def work(problem: Problem, run: Run) -> Outcome:
        run.offer(problem.unlabel(plan))
        guide, times = Guide(problem, run), (SECONDS_PER_AGENT * 2**n for n in range(_ROUNDS))
        groups = chain.from_iterable(bounding_by_groups(guide, each) for each in times)
        tactics = [Tactic(turns, 1, math.inf) for turns in (proving(problem, run), groups)]
        for outcome in take_turns(tactics, run):
            if outcome is not None or run.lower_bound >= goal:
                break
            run.check()
        return Outcome(Status.SOLVED, run.plan)

    return supervise(instance, Run(seconds), work, "moves")


def _say(line: str) -> None:
    print(f"  {line}", flush=True)
