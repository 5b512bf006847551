"""reLOC's `.cpf`: vertices `(v:-1)[starts:ends:ends]` from 0, and edges `{u,v} (-1)`.

The file does not tell whether an edge goes both ways, or only from u to v.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from mapf.formats.instances.draft import AgentRow, Draft
from mapf.formats.text import limits
from mapf.formats.text.labels import shown
from mapf.formats.text.output import Output, numbered
from mapf.formats.text.source import Source
from mapf.model import Instance

# reLOC's own marks for cycles follow the vertex and the edge. `< ... >` lists conflicts.
_VERTEX = re.compile(r"\((\d+)(?::-?\d+)+\)\[(-?\d+):(-?\d+)(?::(-?\d+))?\](<.*>)?")
_EDGE = re.compile(r"\{(\d+)[,;](\d+)\}(?:\(-?\d+\))?(<.*>)?")
_SPACE_AT_A_MARK = re.compile(r"(?<!\s)\s++(?!\d)|(?<![\d\s])\s++")

Lines = list[tuple[int, str]]


def read(source: Source) -> Draft:
    source.check_size(None, source.last_line, limits.VERTICES + limits.EDGES, "lines")
    vertex_lines, edge_lines = _sections(source)
    source.check_size(None, len(vertex_lines), limits.VERTICES, "vertices")
    source.check_size(None, len(edge_lines), limits.EDGES, "edges")
    vertices, agents = _vertices_and_agents(source, vertex_lines)
    edges = list(_edges(source, edge_lines, vertices))
    if conflicts := [line for line, text in vertex_lines + edge_lines if "<" in text]:
        cause = "ignored the conflicts in < >: here agents conflict only by sharing a vertex."
        source.warn(conflicts[0], cause)
    # The format has no counts, so this is the only sign of a cut between two lines.
    if alone := vertices.keys() - {end for edge in edges for end in edge}:
        source.warn(None, f"vertex {min(alone)} has no edges. If it should, the file is cut short.")
    return Draft(source, dict(vertices), edges, agents, says_direction=False, is_two_way=True)


def _sections(source: Source) -> tuple[Lines, Lines]:
    sections: list[Lines] = []
    for line, spaced in source.lines():
        text = _SPACE_AT_A_MARK.sub("", spaced).rstrip(",;")
        if len(sections) < 2 and text.upper() == ("V=", "E=")[len(sections)]:
            if not sections:
                source.skip_title(line)
            sections.append([])
        elif sections:
            sections[-1].append((line, text))
        elif _VERTEX.match(text):
            raise source.error(line, "the vertices need the heading `V =` above them.")
    if len(sections) < 2:
        heading = "`E =`" if sections else "`V =`"
        raise source.error(source.last_line, f"the file ends before {heading}. Is it cut short?")
    if not sections[1] and len(sections[0]) != 1:
        raise source.error(source.last_line, "no edges follow `E =`. Is the file cut short?")
    return sections[0], sections[1]


def _vertices_and_agents(source: Source, lines: Lines) -> tuple[dict[int, None], list[AgentRow]]:
    vertices: dict[int, None] = {}
    starts: dict[int, tuple[int, int]] = {}
    goals: dict[int, tuple[int, int]] = {}
    for line, text in lines:
        match = _VERTEX.fullmatch(text)
        if match is None:
            hint = " Sets of goals are not supported." if ":{" in text else ""
            raise source.error(line, f"expected (v:-1)[a:b:b], not {shown(text)}.{hint}")
        vertex, starting, ending, again = (
            source.integer(line, number or match[3], "an id") for number in match.groups()[:4]
        )
        if vertex in vertices:
            raise source.error(line, f"vertex {vertex} is listed twice.")
        if max(ending, 0) != max(again, 0):
            cause = f"vertex {vertex} is the goal of {ending} in one field and {again} in the next."
            raise source.error(line, f"{cause} The last two fields must agree.")
        vertices[vertex] = None
        for role, agent, placed in (("start", starting, starts), ("goal", ending, goals)):
            if agent in placed:
                cause = (
                    f"agent {agent} has a second {role}; its first is on line {placed[agent][0]}."
                )
                raise source.error(line, cause)
            if agent > 0:
                placed[agent] = line, vertex
    for agent in sorted(starts.keys() ^ goals.keys()):
        fault = "a start but no goal" if agent in starts else "a goal but no start"
        raise source.error((starts | goals)[agent][0], f"agent {agent} has {fault}.")
    agents = [AgentRow(line, a, start, goals[a][1]) for a, (line, start) in sorted(starts.items())]
    return vertices, agents


def _edges(source: Source, lines: Lines, vertices: dict[int, None]) -> Iterator[tuple[int, int]]:
    for line, text in lines:
        match = _EDGE.fullmatch(text)
        if match is None:
            hint = " Is the file cut short?" if line == source.last_line else ""
            raise source.error(line, f"expected {{u,v}} (-1), not {shown(text)}.{hint}")
        u, v = (source.integer(line, end, "a vertex") for end in match.groups()[:2])
        if u not in vertices or v not in vertices:
            unknown = v if u in vertices else u
            raise source.error(line, f"edge {{{u},{v}}} has the end {unknown}, which is not in V.")
        yield u, v


def write(instance: Instance, output: Output) -> str:
    graph = instance.graph
    if one_way := [(u, v) for u, v in graph.edges if not graph.has_edge(v, u)]:
        edge = " -> ".join(map(shown, one_way[0]))
        raise output.error(f"a .cpf reads as two-way, but {edge} is not. Use .dat or .json.")
    number = numbered(graph, 0, "vertices", output)
    agents = numbered(instance.agents, 1, "agents", output)
    output.drop_positions(instance)
    starting = {number[vertex]: agents[agent] for agent, vertex in instance.starts.items()}
    ending = {number[vertex]: agents[agent] for agent, vertex in instance.goals.items()}
    lines = [
        "V =",
        *(
            f"({v}:-1)[{starting.get(v, 0)}:{ending.get(v, 0)}:{ending.get(v, 0)}]"
            for v in range(len(graph))
        ),
        "E =",
        *(f"{{{number[u]},{number[v]}}} (-1)" for u, v in graph.edges if number[u] < number[v]),
    ]
    return "\n".join(lines) + "\n"
