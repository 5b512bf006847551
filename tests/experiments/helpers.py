"""Small experiments, made-up rows, and ways to wait for other processes."""

import pickle
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import psutil
import pytest

import mapf
from experiments.analysis.reference import with_reference
from experiments.harness import Case, Experiment, Limits
from experiments.harness.command import main

ROOT = Path(__file__).resolve().parents[2]
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="it sends POSIX signals")


def own(name):
    return f"tests.experiments.solvers:{name}"


def instance_with(agents, seed=0):
    return mapf.random_instance(mapf.random_graph(10, seed=seed), agents, seed=seed)


def cases_with(*counts):
    return [Case(f"a{count}", instance_with(count), "small", 0) for count in counts]


def gated_experiment(folder):
    """Five runs, of which the third waits for the file `open` in `folder`."""
    cases = cases_with(1, 2, 3, 4, 5)
    for case in cases:
        case.instance.graph.graph["folder"] = str(folder)
    return Experiment("gated", cases, [own("gated")], Limits(60))


@contextmanager
def gated_harness(folder, scheduler=None):
    """A harness in its own process, held at the gate, and the processes of its waiting run."""
    script = (
        "import pickle, sys, experiments.harness as h\n"
        "from experiments.harness.command import main\n"
        f"main(lambda: h.run_experiment(*pickle.load(sys.stdin.buffer), jobs=1, {scheduler=}))"
    )
    command = [sys.executable, "-c", script]
    harness = subprocess.Popen(command, cwd=ROOT, stdin=subprocess.PIPE, process_group=0)
    try:
        with harness.stdin:
            pickle.dump((gated_experiment(folder), folder / "out"), harness.stdin)
        yield harness, waiting_processes(folder)
    finally:
        harness.kill()
        harness.wait()


def waiting_processes(folder):
    """The keeper, the run and the run's helper, once `gated` has stopped at its gate."""
    wait_until((folder / "pids").exists)
    return [psutil.Process(int(pid)) for pid in (folder / "pids").read_text().split()]


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)


def all_gone(processes):
    def gone(process):
        try:
            return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return all(map(gone, processes))


def run_command(command, *arguments):
    """Run an experiment's command in this process, and return its exit code."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "argv", ["experiment", *map(str, arguments)])
        patch.setattr("warnings.formatwarning", None)
        with pytest.raises(SystemExit) as ending:
            main(command)
    return ending.value.code


def table_of(*rows):
    """Rows of (instance, agents, solver, status, moves, lower bound), with their reference."""
    columns = ["instance", "agents", "solver", "status", "moves", "lower_bound"]
    table = pd.DataFrame(rows, columns=columns).astype({"moves": float, "lower_bound": float})
    solved = table["status"].isin(["optimal", "solved"])
    return with_reference(
        table.assign(family="20 vertices", vertices=20, seconds=1.0, solved=solved)
    )
