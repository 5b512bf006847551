import math
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

import mapf
from mapf.viz.labels import Paper
from mapf.viz.scene import BASIC_CYCLE, PLAIN, Scene, caption


def scene_of(graph):
    return Scene.of(mapf.Instance(graph, [], []))


def triangle(*attributes, **of_graph):
    graph = nx.DiGraph(**of_graph)
    graph.add_nodes_from(enumerate(attributes))
    nx.add_cycle(graph, range(3))
    return graph


@pytest.mark.parametrize("unit", [1, 1e-9, 1e12])
def test_coordinates_keep_their_shape_with_north_up(unit):
    scene = scene_of(
        triangle(*({"pos": (x * unit, y * unit)} for x, y in [(0, 0), (4, 0), (0, 3)]))
    )
    assert np.allclose((scene.points - scene.points[0]) * 3, [(0, 0), (4, 0), (0, -3)])


@pytest.mark.parametrize(("crs", "span"), [("EPSG:4326", 1), (None, 0.01)])
def test_degrees_of_longitude_shrink_with_latitude(crs, span):
    places = [{"x": "10", "y": "60"}, {"x": 10 + 2 * span, "y": 60}, {"x": 10, "y": 60 + span}]
    origin, east, north = scene_of(triangle(*places, crs=crs)).points
    assert math.dist(origin, east) == pytest.approx(math.dist(origin, north), rel=0.02)


def test_a_grid_keeps_its_cells_and_its_walls():
    graph = nx.grid_2d_graph(3, 2)
    graph.graph["grid"] = (5, 2)
    scene = scene_of(graph)
    assert scene.points.tolist() == [list(cell) for cell in graph]
    assert scene.bounds()[1].tolist() == [4.5, 1.5]


@pytest.mark.parametrize("last", [None, "12", (1, math.nan), (1, 2, 3), ("a", "b"), (0, 0)])
def test_missing_or_useless_coordinates_give_way_to_a_layout(last):
    points = scene_of(triangle({"pos": (0, 0)}, {"pos": (0, 0)}, {"pos": last})).points
    sides = [math.dist(points[a], points[a - 1]) for a in range(3)]
    assert sides == pytest.approx([1, 1, 1], abs=0.05)


@pytest.mark.parametrize("vertices", [9, 20, 30, 90])
def test_each_ear_has_one_colour_unlike_those_that_hold_its_ends(vertices):
    scene = scene_of(mapf.random_graph(vertices, seed=vertices))
    colour_of = scene.edge_colours()
    holder = dict.fromkeys(scene.ears[0], BASIC_CYCLE)
    assert {colour_of[edge] for edge in pairwise(scene.ears[0])} == {BASIC_CYCLE}
    for ear in scene.ears[1:]:
        (colour,) = {colour_of[edge] for edge in pairwise(ear)}
        assert colour not in (PLAIN, holder[ear[0]], holder[ear[-1]])
        holder.update(dict.fromkeys(ear[1:-1], colour))
    assert len(holder) == vertices


def test_a_graph_without_ears_is_plain_and_names_the_cause():
    scene = scene_of(nx.path_graph(["a", "hub", "c"]))
    assert set(scene.edge_colours().values()) == {PLAIN}
    assert "hub" in scene.why_no_ears


def test_captions_keep_letters_and_escape_the_rest():
    assert caption("Zürich 車\x00\ud800") == "Zürich 車\\x00\\ud800"


def test_labels_of_one_vertex_do_not_cover_one_another():
    paper, size = Paper(np.array([200.0, 200])), np.array([30.0, 10])
    centres = [paper.place(np.array([100.0, 100]), size, 10)[0] for _ in range(4)]
    for number, centre in enumerate(centres):
        assert all((abs(centre - other) >= size - 1).any() for other in centres[:number])
