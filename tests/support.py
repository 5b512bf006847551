"""What many test files share: the reference data, tiny random instances, and brute force."""

import csv
import json
import random
from collections import deque
from pathlib import Path

import networkx as nx
import pytest

import mapf

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="the reference data is not present")


def digraph(vertices, edges):
    graph = nx.DiGraph()
    graph.add_nodes_from(range(vertices))
    graph.add_edges_from(edges)
    return graph


def small_cases():
    """(name, instance, fewest moves or None) for each reference case."""
    for line in (DATA / "small-cases.jsonl").read_text().splitlines():
        case = json.loads(line)
        graph = digraph(case["vertices"], case["edges"])
        yield case["name"], mapf.Instance(graph, case["starts"], case["goals"]), case["optimum"]


def paper_optima():
    """The rows of the reference optima, by instance name."""
    with (DATA / "paper-optima.csv").open() as file:
        return {row["instance"]: row for row in csv.DictReader(file)}


def tiny_instance(seed, most_vertices=7, most_agents=5):
    """A digraph of any shape, often around a cycle so that many are solvable."""
    rng = random.Random(seed)
    vertices = rng.randint(2, most_vertices)
    density = rng.choice([0.05, 0.15, 0.3, 0.5])
    pairs = [(u, v) for u in range(vertices) for v in range(vertices) if u != v]
    graph = digraph(vertices, [pair for pair in pairs if rng.random() < density])
    if rng.random() < 0.7:
        nx.add_cycle(graph, rng.sample(range(vertices), rng.randint(vertices - 1, vertices)))
    return mapf.random_instance(graph, rng.randint(1, min(vertices, most_agents)), seed=seed)


def brute_force(instance):
    """The fewest moves, or None, by breadth-first search over configurations."""
    start, goal = tuple(instance.starts.values()), tuple(instance.goals.values())
    successors = {vertex: list(targets) for vertex, targets in instance.graph.adjacency()}
    moves = {start: 0}
    queue = deque([start])
    while queue:
        configuration = queue.popleft()
        if configuration == goal:
            return moves[goal]
        for agent, vertex in enumerate(configuration):
            for target in successors[vertex]:
                following = (*configuration[:agent], target, *configuration[agent + 1 :])
                if target not in configuration and following not in moves:
                    moves[following] = moves[configuration] + 1
                    queue.append(following)
    return None
