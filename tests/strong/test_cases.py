import networkx as nx
import pytest

import mapf
from experiments.harness import HarnessError
from experiments.harness.layouts import graph_file_cases, layout_cases


def test_agents_are_placed_on_the_main_component_of_a_file(tmp_path):
    path = tmp_path / "yard.csv"
    path.write_text("source,target\na,b\nb,c\nc,a\nc,d\nd,c\nd,exit\n")
    cases = list(graph_file_cases(path, [1, 4], repeats=3))
    assert [len(case.instance.agents) for case in cases] == [1, 1, 1, 4, 4, 4]
    assert {case.family for case in cases} == {"yard"}
    assert len({case.name for case in cases}) == 6
    assert all(set(case.instance.goals.values()) == set("abcd") for case in cases[3:])
    with pytest.raises(mapf.InvalidInstance, match="5 agents cannot stand on the 4"):
        list(graph_file_cases(path, [5], repeats=1))


def test_the_generated_family_is_strongly_connected_but_not_biconnected():
    for case in layout_cases([5], repeats=10):
        assert nx.is_strongly_connected(case.instance.graph)
        assert not nx.is_biconnected(case.instance.graph.to_undirected())
    with pytest.raises(HarnessError, match="up to 29"):
        list(layout_cases([30], repeats=1))
