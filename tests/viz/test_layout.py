import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import pdist

import mapf
from mapf.viz.layout import ALL_PAIRS_UP_TO, clutter, spread

SQUARE = np.array([(0.0, 0), (1, 0), (1, 1), (0, 1)])


def laid_out(graph):
    edges = np.array(nx.convert_node_labels_to_integers(graph).edges, dtype=np.intp).reshape(-1, 2)
    return spread(len(graph), edges), edges


def test_clutter_counts_crossings_and_edges_through_vertices():
    assert clutter(SQUARE, np.array([(0, 1), (1, 2), (2, 3), (0, 3), (0, 2)])) == 0
    assert clutter(SQUARE, np.array([(0, 2), (1, 3)])) == 1
    assert clutter(np.array([(0.0, 0), (1, 0.1), (2, 0)]), np.array([(0, 2)])) == 3


@pytest.mark.parametrize("graph", [nx.cycle_graph(12), nx.ladder_graph(6), nx.star_graph(6)])
def test_simple_planar_graphs_have_no_crossing(graph):
    assert clutter(*laid_out(graph)) == 0


@pytest.mark.parametrize(
    "graph",
    [
        mapf.random_graph(20, seed=3),
        nx.empty_graph(5),
        nx.empty_graph(2),
        nx.complete_graph(6),
        nx.disjoint_union(nx.cycle_graph(4), nx.path_graph(3)),
    ],
)
def test_vertices_stay_apart_and_in_the_same_place_each_time(graph):
    points, _ = laid_out(graph)
    assert pdist(points).min() > 0.25
    assert np.array_equal(points, laid_out(graph)[0])


def test_a_large_grid_is_unfolded_from_its_pivots_alone():
    graph = nx.grid_2d_graph(42, 25)
    assert len(graph) > ALL_PAIRS_UP_TO
    points, _ = laid_out(graph)
    assert np.corrcoef(pdist(points), pdist(list(graph)))[0, 1] > 0.98
    assert pdist(points).min() > 0.25
