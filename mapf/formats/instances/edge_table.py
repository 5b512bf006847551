"""Edges as a table `source,target`. Each goes one way, unless Gephi's `type` column says not."""

from __future__ import annotations

from mapf.formats.instances.draft import Draft
from mapf.formats.instances.edge_graph import (
    NO_WEIGHTS,
    EdgeRow,
    check_length,
    check_writable,
    draft_of,
)
from mapf.formats.text import table
from mapf.formats.text.csv_text import as_text
from mapf.formats.text.output import Output
from mapf.formats.text.source import Source
from mapf.model import Instance

_ENDS = {
    "source": ("from", "src", "u", "tail", "node1", "source id", "source node", "from node"),
    "target": ("to", "dst", "v", "head", "node2", "target id", "target node", "to node"),
}


def find_header(source: Source) -> table.Header | None:
    return table.find_header(source, _ENDS, {})


def read(source: Source) -> Draft:
    check_length(source)
    header = table.find_header(source, _ENDS, {"type": ()})
    assert header is not None, "detection has found it"
    if "type" in header.columns and "directed" not in source.text.lower():
        del header.columns["type"]  # Some other kind of type, such as that of a road.
    edges = []
    for line, row in table.read_rows(source, header, f": {NO_WEIGHTS}"):
        if row["source"].startswith("#"):
            source.warn(line, "read as an edge, not as a comment.")
        edges.append(EdgeRow(line, row["source"], row["target"]))
        kind = row.get("type", "directed").lower()
        if kind == "undirected":
            edges.append(EdgeRow(line, row["target"], row["source"]))
        elif kind != "directed":
            raise source.error(line, "an edge's type is Directed or Undirected.")
    if not edges:
        raise source.error(header.line, "no edges follow the header. Is the file cut short?")
    return draft_of(source, edges)


def write(instance: Instance, output: Output) -> str:
    check_writable(instance, output)
    return table.write_rows([_ENDS, *(map(as_text, edge) for edge in instance.graph.edges)])
