from itertools import permutations
from random import Random

import networkx as nx
import pytest

import mapf
from mapf import Status
from mapf.optimal.refute import refuting, wrong_parity
from mapf.problem import Problem
from tests.anytime.shapes import CheckedRun
from tests.support import brute_force, digraph, tiny_instance


def test_parity_decides_the_five_puzzle():
    graph = nx.grid_2d_graph(2, 3)
    for goals in list(permutations(graph, 5))[::7]:
        instance = mapf.Instance(graph, list(graph)[:5], goals)
        assert wrong_parity(Problem.of(instance)) == (brute_force(instance) is None)


def test_parity_refutes_nothing_solvable():
    refuted = solvable = 0
    for seed in range(1500):
        rng = Random(seed)
        size, stray = rng.randint(2, 6), rng.choice((0, 0.2))
        pairs = permutations(range(size), 2)
        edges = [(u, v) for u, v in pairs if rng.random() < (0.7 if (u + v) % 2 else stray)]
        instance = mapf.random_instance(digraph(size, edges), size - 1, seed=seed)
        wrong, possible = wrong_parity(Problem.of(instance)), brute_force(instance) is not None
        assert not (wrong and possible)
        refuted += wrong
        solvable += possible
    assert min(refuted, solvable) > 200


def test_pairs_refute_nothing_solvable_and_leave_the_run_alone():
    refuted = 0
    for seed in range(300):
        run = CheckedRun(tiny_instance(seed))
        if mapf.solve(run.instance, "dibox").reason.startswith("Agent"):  # A goal is out of reach.
            continue
        if run.take(refuting(run.problem, run)) is not None:
            assert brute_force(run.instance) is None
            refuted += 1
        assert (run.plan, run.lower_bound) == (None, 0)
    assert refuted > 5


@pytest.mark.parametrize(
    ("graph", "agents", "cause"),
    [
        (nx.grid_2d_graph(5, 5), 24, "parity"),
        (nx.path_graph(60), 15, "Agent 1 cannot pass agent 0"),
    ],
)
def test_auto_refutes_one_swap(graph, agents, cause):
    first, second, *rest = starts = list(graph)[:agents]
    result = mapf.solve(mapf.Instance(graph, starts, [second, first, *rest]), timeout=120)
    assert result.status is Status.UNSOLVABLE
    assert cause in result.reason
