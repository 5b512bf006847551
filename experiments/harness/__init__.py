"""Runs solvers on instances, each run in its own process, into a folder that can be resumed.

    command.py      the flags that the commands share
    instances.py    generated families, and a user's folder of files
    experiment.py   `run_experiment`: hands out runs and records them
    agenda.py       which run comes next, and which are skipped
    folder.py       the result folder: settings, instances and plans
    rows.py         writes results.csv
    reader.py       reads it, even after a spreadsheet has saved it
    stats.py        stats.jsonl
    venues.py       where runs take place
    runner.py       `Runner`: single runs on this machine
    cluster.py      the same runs on Dask workers
    keeper.py       the small process that starts each run and enforces its limits
    loading.py      imports a solver, before any clock starts
    attempt.py      what happens inside a run: call the solver, and time it
    program.py      an outside program as a solver
    scoring.py      a result's cost under the experiment's objective and rules

Keepers import this package, so nothing here imports pandas or matplotlib.
"""

from experiments.harness.experiment import run_experiment
from experiments.harness.folder import plan_path
from experiments.harness.runner import Runner
from experiments.harness.spec import Aim, Case, Experiment, HarnessError, Limits, Report, Solver

__all__ = [
    "Aim",
    "Case",
    "Experiment",
    "HarnessError",
    "Limits",
    "Report",
    "Runner",
    "Solver",
    "plan_path",
    "run_experiment",
]
