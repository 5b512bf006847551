"""Ordinary files from other programs are read whole, or said to be of an unknown format."""

import networkx as nx
import pytest

import mapf
from tests.formats.samples import (
    CPF,
    DAT,
    EDGE_LIST,
    GRID,
    MAP,
    RING_CPF,
    SCEN,
    outline,
    put,
    read,
    refusal,
)
from tests.support import DATA, needs_data


@pytest.mark.parametrize(("directed", "moves"), [(False, 1), (True, 2)])
def test_a_cpf_is_one_way_only_if_the_user_says_so(tmp_path, directed, moves):
    instance = mapf.load(*put(tmp_path, RING_CPF), directed=directed)
    assert mapf.solve(instance, "search").moves == moves


def test_a_one_way_cpf_may_have_a_dead_end(tmp_path):
    instance, notes = read(tmp_path, CPF, directed=True)
    assert (set(instance.graph.edges), notes) == ({(0, 1), (1, 2), (0, 2)}, "")


def test_a_cpf_that_looks_one_way_gets_a_warning(tmp_path):
    assert "add --directed" in read(tmp_path, RING_CPF + "{1,0} (-1)\n")[1]
    assert read(tmp_path, RING_CPF + "{1,0} (-1)\n", directed=True)[1] == ""
    assert read(tmp_path, RING_CPF + "{1,0} (-1)\n", undirected=True)[1] == ""
    assert read(tmp_path, RING_CPF + "{1,0}\n{2,1}\n{0,2}\n")[1] == ""


def test_directed_on_other_formats(tmp_path):
    instance, notes = read(tmp_path, MAP, SCEN, directed=True)
    assert (outline(instance), "ignored --directed" in notes) == (GRID, True)
    assert read(tmp_path, "a b\nb c\n", count=0, directed=True)[1] == ""
    assert "Choose one" in refusal(tmp_path, EDGE_LIST, directed=True, undirected=True)


@pytest.mark.parametrize("size", ["0\t0", "2\t3", "30\t2", "-1\t-1"])
@pytest.mark.parametrize("rows", [1, 2])
def test_a_scenario_with_a_wrong_size_is_used_if_its_cells_are_open(tmp_path, size, rows):
    instance, notes = read(tmp_path, MAP, SCEN.replace("\t3\t2\t", f"\t{size}\t", rows))
    assert (outline(instance), instance.graph.graph["grid"]) == (GRID, (3, 2))
    assert "but first is 3 x 2. Every start and goal is an open cell" in notes


def test_every_row_of_a_scenario_with_a_wrong_size_must_fit(tmp_path):
    scenario = SCEN.replace("\t3\t2\t", "\t9\t9\t") + "0\tm.map\t9\t9\t7\t7\t1\t0\t8\n"
    message = refusal(tmp_path, MAP, scenario, count=1)
    assert "for a map of 9 x 9" in message
    assert "(7, 7) on line 4 is not an open cell" in message


def test_stations_are_open_cells(tmp_path):
    instance, notes = read(tmp_path, MAP.replace("...\n@..", "E.S\n@EE"), SCEN)
    assert (outline(instance), notes) == (GRID, "")


def graphml(tmp_path, **attributes):
    graph = nx.DiGraph()
    graph.add_node("a", **attributes)
    instance, notes = read(tmp_path, "\n".join(nx.generate_graphml(graph)), count=0)
    return instance.graph.nodes["a"].get("pos"), notes


@pytest.mark.parametrize("name", ["coords", "Coordinates", "pos", "position"])
@pytest.mark.parametrize(
    "point", ["-1.5,2", " -1.5 2\n", "(-1.5, 2)", "[-15e-1, 2, 7]", "-1,5;2", "-1,5 2,0"]
)
def test_a_graphml_position_in_one_attribute(tmp_path, name, point):
    assert graphml(tmp_path, **{name: point}) == ((-1.5, 2), "")


@pytest.mark.parametrize(
    "attributes", [{"coords": "1"}, {"coords": "1,2,3,4"}, {"coords": "a,b"}, {"x": "?", "y": 1}]
)
def test_a_graphml_position_is_not_dropped_in_silence(tmp_path, attributes):
    position, notes = graphml(tmp_path, **attributes)
    assert (position, "ignored the position of 1 node" in notes) == (None, True)


FOREIGN = [
    "3,5\n2\n2\n900\n.....\nre@er\n.....\n",
    "Some words that say nothing\nof any graph at all\n",
    "7\n12\n31\n",
]
SUFFIXES = ["", ".map", ".dat", ".cpf", ".scen", ".yaml", ".json", ".graphml", ".csv"]


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("text", FOREIGN)
def test_another_format_is_unknown_whatever_its_extension(tmp_path, text, suffix):
    with pytest.raises(mapf.InvalidInstance, match=r"line 1: .*format is unknown") as caught:
        mapf.load(*put(tmp_path, text, suffix=suffix))
    assert "cut short" not in str(caught.value)


@pytest.mark.parametrize("text", FOREIGN)
def test_agents_in_another_format(tmp_path, text):
    with pytest.raises(mapf.InvalidInstance, match="format is unknown"):
        mapf.load(*put(tmp_path, MAP, text, suffix=".scen"))


@pytest.mark.parametrize(
    ("text", "suffix"), [(MAP[:21], ".map"), (DAT[:26], ".dat"), (CPF[:10], ".cpf")]
)
def test_a_known_format_can_still_be_cut_short(tmp_path, text, suffix):
    with pytest.raises(mapf.InvalidInstance, match="cut short"):
        mapf.load(*put(tmp_path, text, suffix=suffix))


@needs_data
@pytest.mark.filterwarnings("ignore:.*Every start and goal is an open cell")
def test_the_reference_files():
    faults = DATA / "faults"
    for instance, moves in (
        (mapf.load(faults / "no-size.scen"), 2),
        (mapf.load(faults / "stations.map", faults / "stations-agents.csv"), 4),
        (mapf.load(faults / "one-way.cpf"), 1),
        (mapf.load(faults / "one-way.cpf", directed=True), 2),
    ):
        assert mapf.solve(instance, "search").moves == moves
    graph = mapf.load(faults / "coords.graphml", count=0).graph
    assert [pos for _, pos in graph.nodes(data="pos")] == [(0, 0), (4.5, 0), (2, 3)]
    assert len(mapf.load(DATA / "rules" / "warehouse_20_0.scen", count=5).agents) == 5
