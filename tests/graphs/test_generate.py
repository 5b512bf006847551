import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mapf


@given(st.integers(7, 60), st.integers(1, 4), st.integers(0, 6), st.floats(0, 1), st.integers())
def test_graphs_are_strongly_biconnected_and_of_the_size_asked(size, fewest, spread, two_way, seed):
    ears = (fewest, fewest + spread)
    graph = mapf.random_graph(size, ears=ears, chords=spread, two_way=two_way, seed=seed)
    assert len(graph) == size
    assert nx.is_strongly_connected(graph)
    assert nx.is_biconnected(graph.to_undirected())


def test_ears_keep_to_their_sizes():
    # Each ear adds one more edge than vertices.
    assert mapf.random_graph(20, ears=(3, 3)).number_of_edges() == 20 + 5
    assert {mapf.random_graph(11, ears=(3, 5), seed=s).size() for s in range(20)} == {11 + 2}


def test_a_seed_fixes_the_instance():
    def made(seed):
        instance = mapf.random_instance(mapf.random_graph(20, seed=seed), 5, seed=seed)
        return list(instance.graph.edges), instance.starts, instance.goals

    assert made(1) == made(1) != made(2)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"cycle": 2}, "basic cycle"),
        ({"ears": (3, 2)}, "Ears"),
        ({"chords": 1000}, "room for"),
        ({"two_way": 2}, "probability"),
    ],
)
def test_impossible_graphs_are_refused(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        mapf.random_graph(10, **arguments)


@pytest.mark.parametrize("vertices", [6, 7, 12, 200])
def test_a_layout_is_strongly_connected_and_has_a_bridge(vertices):
    for seed in range(20):
        graph = mapf.random_layout(vertices, seed=seed)
        assert list(graph) == list(range(vertices))
        assert nx.is_strongly_connected(graph)
        assert nx.has_bridges(graph.to_undirected())
        assert list(graph.edges) == list(mapf.random_layout(vertices, seed=seed).edges)


def test_scrambling_makes_that_many_legal_moves():
    ring = nx.cycle_graph(50, nx.DiGraph)
    instance = mapf.random_instance(ring, 30, scramble=40)
    assert sum((instance.goals[a] - instance.starts[a]) % 50 for a in instance.agents) == 40
    stuck = mapf.random_instance(nx.path_graph(5, nx.DiGraph), 2, scramble=100)
    assert sorted(stuck.goals.values()) == [3, 4]
