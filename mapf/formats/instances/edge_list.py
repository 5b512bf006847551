"""networkx's edge list: `source target` on each line, perhaps with data, and `#` for comments."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from mapf.formats.instances.draft import Draft
from mapf.formats.instances.edge_graph import (
    NO_WEIGHTS,
    EdgeRow,
    check_length,
    check_writable,
    draft_of,
)
from mapf.formats.text.labels import shown
from mapf.formats.text.output import Output
from mapf.formats.text.source import Source
from mapf.model import Instance

_SAMPLE = 200
_NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:[.,][0-9]*)?|\.[0-9]+)(?:e[+-]?[0-9]+)?", re.IGNORECASE)
_GROUPED = r'"[^"]*"|\([^()]*\)'  # networkx writes a tuple as "(0, 1)", with its space.
_FIELDS = [re.compile(rf"(?:{_GROUPED}|[^{between}])++") for between in (r"\t", r"\s", ";", ",")]
_HAS_SEPARATOR = re.compile("[^(,;]*[,;]")


class _Row(NamedTuple):
    line: int
    text: str
    has_data: bool


def recognises(source: Source) -> bool:
    sample = [row._replace(text=row.text[:1000]) for row in islice(_rows(source), _SAMPLE)]
    fields = _best_split(sample)
    return 2 * sum(_is_edge(_split(row, fields)) for row in sample) > len(sample)


def read(source: Source) -> Draft:
    check_length(source)
    rows = list(_rows(source))
    fields = _best_split(rows[:_SAMPLE])
    cells = [_split(row, fields) for row in rows]
    first = _title_length(cells)
    for row, found in zip(rows[:first], cells, strict=False):
        if _is_edge(found[:2]) and {"source", "target"} & {cell.lower() for cell in found[:2]}:
            raise source.error(row.line, "the header must name both source and target.")
    source.skip_title(rows[first].line)
    rows, cells = rows[first:], cells[first:]
    for row, found in zip(rows, cells, strict=True):
        if not _is_edge(found):
            cause = f"expected an edge `source target`, not {shown(row.text)}."
            raise source.error(row.line, f"{cause} Names with spaces need quotes, or a CSV table.")
        if len(found) != len(cells[0]):
            cause = (
                f"the line has {len(found)} fields, but line {rows[0].line} has {len(cells[0])}."
            )
            raise source.error(row.line, f"{cause} Each line must be one edge.")
    if with_data := [row.line for row in rows if row.has_data or len(cells[0]) > 2]:
        source.warn(with_data[0], f"ignored the edges' weights or other data: {NO_WEIGHTS}.")
    edges = [EdgeRow(row.line, *found[:2]) for row, found in zip(rows, cells, strict=True)]
    return replace(draft_of(source, edges), says_direction=False)


def _rows(source: Source) -> Iterator[_Row]:
    for line, whole in source.lines():
        text = re.split(r"(?:^|\s)#|^%", whole, maxsplit=1)[0].strip()
        ends, brace, data = text.partition("{")
        if brace and data.endswith("}"):
            yield _Row(line, ends.rstrip(), data != "}")
        elif text:
            yield _Row(line, text, False)


def _best_split(sample: Sequence[_Row]) -> re.Pattern[str]:
    """The separator that makes edges of the most lines, and leaves no other in their ends."""

    def merit(fields: re.Pattern[str]) -> tuple[int, int]:
        edges = [cells for row in sample if _is_edge(cells := _split(row, fields))]
        return len(edges), sum(not any(map(_HAS_SEPARATOR.match, cells[:2])) for cells in edges)

    return max(_FIELDS, key=merit)


def _split(row: _Row, fields: re.Pattern[str]) -> list[str]:
    return [cell for field in fields.findall(row.text) if (cell := field.strip().strip('"'))]


def _is_edge(cells: Sequence[str]) -> bool:
    return len(cells) >= 2 and all(map(_NUMBER.fullmatch, cells[2:]))


def _title_length(cells: Sequence[Sequence[str]]) -> int:
    """Count the first lines that are words, and cannot be edges of the graph below them."""
    first = next(index for index, found in enumerate(cells) if _is_edge(found))
    below = {end for found in cells[first + 1 :] for end in found[:2]}
    is_words = not any(map(_NUMBER.fullmatch, cells[first][:2]))
    if is_words and below and all(map(_NUMBER.fullmatch, below)):
        first += 1
    beginnings = (found[0] for found in cells[:first] if found)
    return 0 if any(word in below or _NUMBER.fullmatch(word) for word in beginnings) else first


def write(instance: Instance, output: Output) -> str:
    for vertex in instance.graph:
        if re.search(r'[\s#%{",;()]', str(vertex)):
            raise output.error(f"this format cannot hold the label {shown(vertex)}. Use .csv.")
    check_writable(instance, output)
    return "".join(f"{u} {v}\n" for u, v in instance.graph.edges)
