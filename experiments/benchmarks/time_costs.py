"""Plans for the sum of costs and the makespan, against peers, optima and another commit."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Annotated, Any

import pandas as pd
import typer

import mapf
from experiments.analysis.faulty_rows import report_trouble
from experiments.analysis.reference import with_reference
from experiments.analysis.results import read_results
from experiments.benchmarks.crowded.cases import ladder_cases, sizes_in
from experiments.benchmarks.crowded.commit import PREFIX, replayed, resolved, run_commit
from experiments.benchmarks.published import rows_of
from experiments.harness import Aim, Case, Experiment, HarnessError, Limits, plan_path
from experiments.harness import command as flags
from experiments.harness import run_experiment as run
from mapf.core.schedule import cost_of

OBJECTIVES = ("sum-of-costs", "makespan")
AIMS = [Aim(objective, rules) for rules, objective in product(("pebble", "standard"), OBJECTIVES)]
SIZES = "40:10,40:20,40:30,200:50,200:100,200:150"
LARGE_AGENTS = 1000

_LACAM3 = "-m {instance.map} -i {agents} -N {count} -t {whole_seconds} -o {plan.txt}"
_CBSH2 = "-m {instance.map} -a {agents} -k {count} -t {timeout} --outputPaths {plan.txt}"
_FIRST_PLAN = "first_plan_seconds"
_SHOWN = ["instance", "rules", "objective", "cost", "cost_lower_bound"]


def _flag(value: str, text: str) -> Any:
    return typer.Option(metavar=value, help=text, show_default=False)


def time_costs(
    grid: Annotated[
        list[str] | None, _flag("FILE:COUNT", "A scenario's first agents, for auto and LaCAM3.")
    ] = None,
    lacam3: Annotated[Path | None, _flag("PATH", "LaCAM3's executable.")] = None,
    optima: Annotated[Path | None, _flag("CSV", "Optima, as for experiments.published.")] = None,
    generated: Annotated[int, _flag("N", "Generated digraphs of each of --sizes.")] = 0,
    sizes: Annotated[str, typer.Option(metavar="V:A,...", help="Vertices and agents.")] = SIZES,
    against: Annotated[
        str | None, _flag("COMMIT", "Pack the plans of this commit's auto on those digraphs.")
    ] = None,
    large: Annotated[
        Path | None, _flag("FILE", "An instance whose graph gets 1,000 agents.")
    ] = None,
    prove: Annotated[
        list[str] | None,
        _flag("FILE:COUNT", "A scenario's first agents, for mdd-sat and CBSH2-RTC."),
    ] = None,
    cbsh2: Annotated[Path | None, _flag("PATH", "CBSH2-RTC's executable.")] = None,
    timeout: Annotated[float | None, _flag("S", "Another limit than each part's own.")] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Folder to write or resume.")] = Path(
        "results/time_costs"
    ),
) -> None:
    """Run the parts that the flags name, one run at a time, and say which targets are met.

    Exits 1 if a plan, a bound or a proof is wrong. LaCAM3 starts threads, so to give it one core,
    start the command with `taskset -c 0`.

    \b
    Example:
      python -m experiments.time_costs --generated 1 --sizes 40:20 --against HEAD~1
    """
    if not (grid or optima or generated or large or prove):
        raise HarnessError("Name a part: --grid, --optima, --generated, --large or --prove.")
    grids, proofs = (list(map(_first_agents, texts or ())) for texts in (grid, prove))
    bench, commit = _Bench(out, timeout), None if against is None else resolved(against)
    if grids:
        _against_lacam3(bench, grids, lacam3)
    if optima is not None:
        _against_optima(bench, optima)
    if generated:
        _on_digraphs(bench, list(ladder_cases(sizes_in(sizes), generated, seed=0)), commit)
    if large is not None:
        _at_scale(bench, large)
    if proofs:
        _against_cbsh2(bench, proofs, cbsh2)
    if bench.has_faults:
        sys.exit(1)


@dataclass
class _Bench:
    out: Path
    timeout: float | None
    has_faults: bool = False

    def folder(self, part: str, aim: Aim) -> Path:
        return self.out / f"{part}-{aim.rules}-{aim.objective}"

    def rows(
        self, part: str, aim: Aim, cases: Iterable[Case], solvers: Sequence[str], seconds: float
    ) -> pd.DataFrame:
        """The first solver's rows. Any other's cost and seconds are columns beside them."""
        limits = Limits(seconds if self.timeout is None else self.timeout)
        experiment = Experiment("time_costs", cases, solvers, limits, stats=[_FIRST_PLAN], aim=aim)
        table = read_results(folder := run(experiment, self.folder(part, aim), jobs=1))
        self.has_faults |= report_trouble(with_reference(table), folder)
        is_ours = table["solver"] == solvers[0]
        peer = table.loc[~is_ours, ["instance", "cost", "seconds"]]
        return table[is_ours].merge(peer, "left", "instance", suffixes=("", "_of_peer"))


def _against_lacam3(bench: _Bench, cases: list[Case], program: Path | None) -> None:
    solvers = ["auto", *([f'lacam3="{program}" {_LACAM3}'] if program else [])]
    lines = pd.concat(bench.rows("grid", aim, cases, solvers, 5) for aim in AIMS[2:])
    lines["share"] = lines["cost"] / lines["cost_of_peer"]
    _show(lines, "status", "cost_of_peer", "share")
    if program:
        _judge("At most 1.05 of LaCAM3's cost", lines["share"] <= 1.05)


def _against_optima(bench: _Bench, path: Path) -> None:
    published, parts = list(rows_of(path)), []
    if not published:
        raise HarnessError(f"{path} has no rows.")
    for aim in AIMS:
        costs = {
            f"{path.parent / row.scenario}:{row.agents}": row.cost
            for row in published
            if (row.objective, row.rules) == (aim.objective, aim.rules)
        }
        if cases := list(map(_first_agents, costs)):
            rows = bench.rows("optima", aim, cases, ["auto"], 2)
            optimum = dict(zip((case.name for case in cases), costs.values(), strict=True))
            parts.append(rows.assign(optimum=rows["instance"].map(optimum)))
    lines = pd.concat(parts)
    lines["ratio"] = (lines["cost"] / lines["optimum"]).fillna(float("inf"))
    groups = lines.assign(proved=lines["status"] == "optimal").groupby(["rules", "objective"])
    summary = groups.agg(
        rows=("ratio", "size"),
        proved=("proved", "sum"),
        mean=("ratio", "mean"),
        worst=("ratio", "max"),
    )
    print("", summary.to_string(float_format="{:.4f}".format), sep="\n")
    mean = lines["ratio"].mean()
    _judge(f"A mean of at most 1.02 of the optimum (it is {mean:.4f})", pd.Series([mean <= 1.02]))
    is_sound = (lines["ratio"] >= 1) & (lines["cost_lower_bound"] <= lines["optimum"])
    _judge("No plan below the optimum, and no bound above it", is_sound)
    bench.has_faults |= not is_sound.all()


def _on_digraphs(bench: _Bench, cases: list[Case], commit: str | None) -> None:
    lines = pd.concat(bench.rows("generated", aim, cases, ["auto"], 10) for aim in AIMS)
    lines["gap"] = lines["cost"] / lines["cost_lower_bound"]
    if commit is None:
        return _show(lines, "gap")
    folder = bench.folder("generated", AIMS[0])
    run_commit(commit, folder, jobs=1)
    theirs, packed = folder / f"{PREFIX}{commit}", {}
    planned = set(replayed(folder, theirs).dropna(subset="moves")["instance"])
    for case in (case for case in cases if case.name in planned):
        plan = mapf.load_plan(plan_path(theirs, case.name, "auto"), case.instance)
        for aim in AIMS:
            steps = mapf.pack(plan, aim.rules).steps
            packed[case.name, aim.rules, aim.objective] = cost_of(steps, aim.objective)
    keys = lines[_SHOWN[:3]].itertuples(index=False)
    lines["packed"] = [packed.get(key, float("inf")) for key in keys]
    lines["share"] = lines["cost"] / lines["packed"]
    _show(lines, "gap", "packed", "share")
    _judge(f"Never worse than the packed plan of {commit[:7]}", lines["share"] <= 1)


def _at_scale(bench: _Bench, path: Path) -> None:
    graph = mapf.load(path, count=1).graph
    if len(graph) < LARGE_AGENTS:
        raise HarnessError(f"{path} has {len(graph)} vertices, too few for --large.")
    cases = [Case(path.stem, mapf.random_instance(graph, LARGE_AGENTS, seed=0))]
    lines = pd.concat(bench.rows("large", aim, cases, ["auto"], 10) for aim in AIMS)
    _show(lines, _FIRST_PLAN, "seconds", "peak_mb")
    _judge("A first plan in 5 s, under 1 GB", (lines[_FIRST_PLAN] <= 5) & (lines["peak_mb"] < 1000))


def _against_cbsh2(bench: _Bench, cases: list[Case], program: Path | None) -> None:
    solvers = ["mdd-sat", *([f'cbsh2="{program}" {_CBSH2}'] if program else [])]
    lines = bench.rows("prove", Aim("sum-of-costs", "standard"), cases, solvers, 10)
    _show(lines, "status", "seconds", "cost_of_peer", "seconds_of_peer")
    _judge("Proved within the limit", lines["status"] == "optimal")


def _first_agents(text: str) -> Case:
    file, _, count = text.rpartition(":")
    if not (file and count.isdecimal()):
        raise HarnessError(f"Give a file and a number of agents, as in my.scen:100, not {text!r}.")
    with warnings.catch_warnings(action="ignore"):  # Some published scenarios misstate a width.
        return Case(f"{Path(file).stem}-{count}", mapf.load(file, count=int(count)))


def _show(lines: pd.DataFrame, *columns: str) -> None:
    shown = lines[[*_SHOWN, *columns]].round(2)
    print("", shown.to_string(index=False, na_rep="-", float_format="{:.10g}".format), sep="\n")


def _judge(target: str, is_met: pd.Series[bool]) -> None:
    """A row without a figure counts as a miss."""
    met = int(is_met.fillna(False).sum())
    print(f"{target}: {'met' if met == len(is_met) else f'missed in {len(is_met) - met} rows'}.")


if __name__ == "__main__":
    flags.main(time_costs)
