"""One small instance in each format, and what the tests of the readers share."""

import pytest

import mapf
from mapf.formats.instances.files import read_instance

DAT = """anonymous
NUMBER OF VERTICES:4
NUMBER OF EDGES:5
LIST OF EDGES:
(1,2)
(2,3)
(3,1)
(3,4)
(4,2)
LIST OF AGENTS:2
(q1,1,3)
(q2,2,4)
"""
CPF = """V =
(0:-1)[2:0:0]
(1:-1)[0:1:1]
(2:-1)[1:2:2]
E =
{0,1} (-1)
{1,2} (-1)
{0,2} (-1)
"""
RING_CPF = """V =
(0:-1)[0:1:1]
(1:-1)[1:0:0]
(2:-1)[0:0:0]
E =
{0,1} (-1)
{1,2} (-1)
{2,0} (-1)
"""
MAP = "type octile\nheight 2\nwidth 3\nmap\n...\n@..\n"
SCEN = "version 1\n0\tm.map\t3\t2\t0\t0\t2\t1\t2.41421356\n0\tm.map\t3\t2\t2\t0\t1\t1\t1.41421356\n"
EDGES = "source,target\n1,2\n2,3\n3,1\n3,4\n4,2\n"
EDGE_LIST = "1 2 {}\n2 3 {}\n3 1 {}\n3 4 {}\n4 2 {}\n"
AGENTS = "agent,start,goal\nq1,1,3\nq2,2,4\n"
GRAPHML = """<?xml version='1.0' encoding='utf-8'?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="d0" for="node" attr.name="x" attr.type="string"/>
<key id="d1" for="node" attr.name="y" attr.type="string"/>
<graph edgedefault="directed">
<node id="1"><data key="d0">-122.5</data><data key="d1">37.25</data></node>
<node id="2"/><node id="3"/><node id="4"/>
<edge source="1" target="2"/>
<edge source="2" target="3"/>
<edge source="3" target="1"/>
<edge source="3" target="4"/>
<edge source="4" target="2"/>
</graph>
</graphml>
"""
ROADMAP = """roadmap:
  undirected: False
  allow_wait_actions: True
  edges:
    - [1, 2]
    - [2, '3']
    - [3, 1]
    - [3, 4]
    - [4, 2]
agents:
  - name: q1
    start: 1
    goal: 3
  - name: q2
    start: '2'
    goal: 4
"""
GRID_YAML = """map:
  dimensions: [3, 2]
  obstacles:
    - [0, 1]
agents:
  - {name: 0, start: [0, 0], goal: [2, 1]}
  - {name: 1, start: [2, 0], goal: [1, 1]}
"""
JSON = """{
"format": "dibox-mapf-instance", "version": 1,
"vertices": [1, 2, 3, {"id": 4, "pos": [0, 1]}],
"edges": [[1, 2], [2, 3], [3, 1], [3, 4],
  [4, 2]],
"agents": [
  {"name": "q1", "start": 1, "goal": 3},
  {"name": "q2", "start": "2", "goal": 4}]
}
"""


def outline(instance):
    """Edges and agents as text, which every format can hold."""
    edges = {(str(u), str(v)) for u, v in instance.graph.edges}
    agents = [(str(a), str(instance.starts[a]), str(instance.goals[a])) for a in instance.agents]
    return edges, agents


def _both_ways(*edges):
    return {(str(a), str(b)) for u, v in edges for a, b in ((u, v), (v, u))}


DIGRAPH = (
    {("1", "2"), ("2", "3"), ("3", "1"), ("3", "4"), ("4", "2")},
    [("q1", "1", "3"), ("q2", "2", "4")],
)
TRIANGLE = _both_ways((0, 1), (1, 2), (0, 2)), [("1", "2", "1"), ("2", "0", "2")]
GRID = (
    _both_ways(
        ((0, 0), (1, 0)), ((1, 0), (2, 0)), ((1, 0), (1, 1)), ((2, 0), (2, 1)), ((1, 1), (2, 1))
    ),
    [("0", "(0, 0)", "(2, 1)"), ("1", "(2, 0)", "(1, 1)")],
)

SAMPLES = {
    "dat": ((DAT,), DIGRAPH),
    "cpf": ((CPF,), TRIANGLE),
    "movingai": ((MAP, SCEN), GRID),
    "edge table": ((EDGES, AGENTS), DIGRAPH),
    "edge list": ((EDGE_LIST, AGENTS), DIGRAPH),
    "graphml": ((GRAPHML, AGENTS), DIGRAPH),
    "roadmap": ((ROADMAP,), DIGRAPH),
    "grid yaml": ((GRID_YAML,), GRID),
    "json": ((JSON,), DIGRAPH),
}
"""Each format's files, and their outline."""


def put(folder, *contents, suffix=""):
    """Write the files `first` and `second`, whose names tell nothing of their format."""
    paths = [folder / f"{name}{suffix}" for name in ("first", "second")[: len(contents)]]
    for path, content in zip(paths, contents, strict=True):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return paths


def read(folder, *contents, **options):
    """The instance, and its warnings as one text."""
    instance, _, notes = read_instance(*put(folder, *contents), **options)
    return instance, "\n".join(notes).replace(f"{folder}/", "")


def refusal(folder, *contents, **options):
    with pytest.raises(mapf.InvalidInstance) as caught:
        mapf.load(*put(folder, *contents), **options)
    return str(caught.value).replace(f"{folder}/", "")
