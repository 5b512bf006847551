"""YAML as a tree of text with line numbers. Nothing is constructed, and no alias is expanded.

Scalars stay text, as libMultiRobotPlanning reads them: a vertex `NO` is not False, nor `010` 8.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import yaml

from mapf.formats.text import limits
from mapf.formats.text.labels import shown
from mapf.formats.text.source import Source

TRUTH = dict.fromkeys(("true", "yes", "on", "y", "1"), True)
TRUTH |= dict.fromkeys(("false", "no", "off", "n", "0"), False)

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_MOST_FIELDS = 100
_KINDS = ("str", "int", "float", "bool", "null", "seq", "map", "python/tuple", "python/unicode")
_TAGS = {None, "!", *(f"tag:yaml.org,2002:{kind}" for kind in _KINDS)}


class Node(NamedTuple):
    line: int
    value: str | list[Node] | dict[str, Node] | None


def parse(source: Source) -> Node:
    try:
        events = yaml.parse(source.text.replace("\xa0", " "), _LOADER)  # Pasted from a web page.
        documents = [
            _node(source, next(events), events, {}, 1)
            for event in events
            if isinstance(event, yaml.DocumentStartEvent)
        ]
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        is_cut = line >= source.last_line and "expected" in str(error.problem)
        hint = " Is the file cut short?" if is_cut else ""
        if "\t" in "".join(source.text.split("\n", line)[line - 1 : line]):
            hint = " Indent with spaces, not tabs."
        cause = f"not valid YAML ({error.problem}).{hint}"
        raise source.error(min(line, source.last_line), cause) from None
    except yaml.reader.ReaderError as error:
        character = chr(error.character) if isinstance(error.character, int) else error.character
        line = source.line_at(source.text.find(character))
        raise source.error(line, f"YAML does not allow the character {character!r}.") from None
    documents = [document for document in documents if document.value is not None]
    if len(documents) > 1:
        raise source.error(documents[1].line, "a second document begins. Keep one to a file.")
    return documents[0] if documents else Node(1, None)


def _node(
    source: Source, event: Any, events: Iterator[Any], anchors: dict[str, Node], depth: int
) -> Node:
    line = event.start_mark.line + 1
    source.check_size(line, depth, limits.NESTING, "levels of nesting")
    if isinstance(event, yaml.AliasEvent):
        if event.anchor not in anchors:
            raise source.error(line, f"the alias {shown(event.anchor)} has no anchor above it.")
        return Node(line, anchors[event.anchor].value)
    if event.tag not in _TAGS:
        raise source.error(line, f"the tag {shown(event.tag)} is refused: only plain data is read.")
    if isinstance(event, yaml.ScalarEvent):
        is_null = not event.style and event.value in ("", "~", "null")
        node = Node(line, None if is_null else event.value.strip())
    else:
        items = []
        while not isinstance(item := next(events), yaml.CollectionEndEvent):
            items.append(_node(source, item, events, anchors, depth + 1))
        is_list = isinstance(event, yaml.SequenceStartEvent)
        node = Node(line, items if is_list else _mapping(source, items))
    if event.anchor is not None:
        anchors[event.anchor] = node
    return node


def _mapping(source: Source, items: list[Node]) -> dict[str, Node]:
    mapping: dict[str, Node] = {}
    for (line, key), value in zip(items[::2], items[1::2], strict=True):
        if not isinstance(key, str):
            raise source.error(line, "a key must be a name or a number.")
        if key in mapping:
            raise source.error(line, f"the key {shown(key)} is there twice.")
        mapping[key] = Node(line, value.value)
    return mapping


def fields(source: Source, node: Node, what: str) -> dict[str, Node]:
    """A mapping whose keys are the format's own words, in any case."""
    if not isinstance(node.value, dict):
        raise source.error(node.line, f"{what} must be a mapping, with lines like `key: value`.")
    # Aliases could otherwise have one huge mapping read again for every agent.
    source.check_size(node.line, len(node.value), _MOST_FIELDS, "keys")
    lowered = {key.lower(): value for key, value in node.value.items()}
    if len(lowered) < len(node.value):
        raise source.error(node.line, f"{what} has two keys that differ only in case.")
    return lowered


def items(source: Source, node: Node | None, what: str) -> list[Node]:
    """A list, which may be missing or left empty."""
    if node is None or node.value is None:
        return []
    if not isinstance(node.value, list):
        raise source.error(node.line, f"{what} must be a list.")
    return node.value


def pair(source: Source, node: Node, what: str) -> tuple[str, str]:
    match node.value:
        case [Node(_, str(first)), Node(_, str(second))]:
            return first, second
    raise source.error(node.line, f"expected {what}.")
