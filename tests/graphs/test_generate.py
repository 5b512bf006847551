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
