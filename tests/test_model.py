import pickle
import subprocess
import sys

import networkx as nx
import pytest

import mapf

PATH = nx.path_graph("abc")


@pytest.mark.parametrize(
    ("graph", "starts", "goals", "cause"),
    [
        (PATH, "aa", "bc", "Agents 0 and 1 both have start 'a'"),
        (PATH, {"x": "a", "y": "b"}, {"x": "c", "y": "c"}, "Agents x and y both have goal 'c'"),
        (PATH, ["z"], ["a"], "start 'z', which is not a vertex"),
        (PATH, ["a"], [["a"]], r"goal \['a'\], which is not a vertex"),
        (PATH, "ab", "c", "Agent 1 has a start but no goal"),
        (PATH, {}, {"x": "a"}, "Agent x has a goal but no start"),
        (PATH, ["a"], {0: "b"}, "two sequences or two mappings"),
        (PATH, {"a", "b"}, ["a", "b"], "not set"),
        (PATH, None, None, "not NoneType"),
        ([("a", "b")], "a", "b", "networkx graph, not list"),
    ],
)
def test_a_bad_instance_names_its_cause(graph, starts, goals, cause):
    with pytest.raises(mapf.InvalidInstance, match=cause):
        mapf.Instance(graph, starts, goals)


def test_undirected_edges_count_both_ways_and_loops_and_parallels_not_at_all():
    instance = mapf.Instance(nx.MultiGraph([(1, 2), (1, 2), (2, 2)]), [], [])
    assert sorted(instance.graph.edges) == [(1, 2), (2, 1)]


def test_later_changes_to_the_graph_do_not_reach_the_instance():
    graph = nx.DiGraph([(1, 2)])
    instance = mapf.Instance(graph, [1], [2])
    graph.clear()
    assert list(instance.graph.edges) == [(1, 2)]


def test_goals_are_matched_by_name_and_survive_pickling():
    instance = mapf.Instance(PATH, {"x": "a", "y": "b"}, {"y": "c", "x": "b"})
    assert list(pickle.loads(pickle.dumps(instance)).goals.items()) == [("x", "b"), ("y", "c")]


def test_importing_mapf_loads_no_heavy_library():
    script = "import mapf, sys; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "mapf" in loaded
    assert not {"pandas", "seaborn", "matplotlib", "scipy", "networkx", "pysat"} & set(loaded)


def test_every_public_name_exists():
    assert all(callable(getattr(mapf, name)) for name in mapf.__all__)
