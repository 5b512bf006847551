"""The commands for outside SAT solvers: `encode` and `decode`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import mapf
from mapf.cli import options, report, terminal
from mapf.cli.options import argument, option
from mapf.cli.plans import RulesFlag
from mapf.cli.workspace import Workspace
from mapf.formats.text.labels import counted


def encode(
    *,
    reading: options.Reading,
    out: Annotated[Path, option("--out", "FORMULA", "The file to write: .cnf or .wcnf.")],
    encoding: Annotated[str, option("--encoding", "NAME", "order (default) or mdd.")] = "order",
    bound: Annotated[int | None, option("--bound", "N", "The most that a plan may cost.")] = None,
    objective: options.Objective = "moves",
    rules: RulesFlag = "pebble",
    visits: Annotated[
        int | None,
        option("--visits", "N", "For order: how often an agent may enter one corridor."),
    ] = None,
    wcnf: Annotated[
        str | None,
        option("--wcnf", "FORM", "For .wcnf: classic (default), or the MaxSAT Evaluation's 2022."),
    ] = None,
) -> None:
    """Write a DIMACS formula for an outside SAT or MaxSAT solver.

    A map of the variables goes beside it, as FORMULA.map.json, for `mapf decode`. The command
    prints what each answer to the formula proves.

    \b
    Example:
      mapf encode examples/depot.json --bound 44 --out depot.cnf
      mapf encode examples/depot.json --encoding mdd --bound 44 --out depot.wcnf
    """
    workspace = Workspace.open(reading)
    workspace.check_output(out)
    workspace.check_output(Path(f"{out}.map.json"))
    exported = mapf.encode(
        workspace.instance,
        out,
        encoding=encoding,
        bound=bound,
        objective=objective,
        rules=rules,
        visits=visits,
        wcnf=wcnf,
    )
    sizes = f"{counted(exported.variables, 'variable')}, {counted(exported.clauses, 'clause')}"
    terminal.say(f"Wrote {out} and {exported.map_path}: {sizes}.")
    for sentence in exported.meaning:
        terminal.say(sentence)


def decode(
    *,
    reading: options.Reading,
    variables: Annotated[Path, argument("MAP", "The map of variables that `mapf encode` wrote.")],
    model: Annotated[Path, argument("MODEL", "What the SAT solver printed.")],
    output: options.Reporting,
) -> None:
    """Turn an outside solver's model into a verified plan.

    \b
    Example:
      kissat depot.cnf > model.txt
      mapf decode examples/depot.json depot.cnf.map.json model.txt --out plan.json
    """
    workspace = Workspace.open(reading)
    workspace.inputs += [variables, model]
    workspace.check_plan_output(output.out)
    result = mapf.decode(workspace.instance, variables, model)
    report.finish(workspace.instance, result, output)
