"""Tables as people save them: any separator, columns in any order or case, a title above."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import TYPE_CHECKING, NamedTuple

from mapf.formats.csv_text import from_text
from mapf.formats.labels import listed, shown
from mapf.formats.source import Source

if TYPE_CHECKING:
    from _csv import Reader

Columns = Mapping[str, Sequence[str]]
"""Each column's name, and the other names that it goes by."""

_SEPARATORS = ",;\t| "
_TITLE_LINES = 50
_END = "\0"  # No source holds this character.


class Header(NamedTuple):
    line: int
    separator: str
    cells: list[str]
    index: dict[str, int]


def find_header(source: Source, required: Columns, optional: Columns) -> Header | None:
    """Find the first line that names all of the required columns."""
    for line, text in islice(source.lines(strip=False), _TITLE_LINES):
        for separator in _SEPARATORS:
            try:
                cells = [cell.strip() for cell in next(_reader([text], separator))]
            except csv.Error:
                continue
            keys = [_key(cell) for cell in cells]
            index = {
                column: found[0]
                for column, aliases in {**required, **optional}.items()
                if (found := [keys.index(name) for name in (column, *aliases) if name in keys])
            }
            is_prose = separator == " " and min(index.values(), default=0) > 0
            if required.keys() <= index.keys() and not is_prose:
                for position in index.values():
                    if keys.count(keys[position]) > 1:
                        raise source.error(line, f"two columns are named {shown(cells[position])}.")
                return Header(line, separator, cells, index)
    return None


def read_rows(
    source: Source, header: Header, why: str = ""
) -> Iterator[tuple[int, dict[str, str]]]:
    """Yield each row's line and its named cells. `why` ends the warning about other columns."""
    source.skip_title(header.line)
    ignored: set[int] = set()
    others = [i for i in range(len(header.cells)) if i not in header.index.values()]
    for line, cells in _cells(source, header):
        if cells[0].startswith("#") and not any(cells[1:]):
            source.warn(line, "skipped as a comment.")
        elif cells == header.cells:
            source.warn(line, "skipped, as it repeats the header.")
        elif any(cells[len(header.cells) :]):
            raise source.error(
                line,
                f"the row has {len(cells)} cells, but the header has {len(header.cells)}. "
                f"Put quotes round a name that holds {header.separator!r}.",
            )
        else:
            _check_complete(source, header, line, cells)
            ignored.update(i for i in others if i < len(cells) and cells[i])
            yield line, {column: from_text(cells[i]) for column, i in header.index.items()}
    # An unnamed first column is the row number that pandas and R write.
    if names := [
        header.cells[i] or f"column {i + 1}" for i in sorted(ignored) if i or header.cells[i]
    ]:
        source.warn(header.line, f"ignored {listed(names, 'the column')}{why}.")


def _check_complete(source: Source, header: Header, line: int, cells: list[str]) -> None:
    for column, position in header.index.items():
        if position >= len(cells) or not cells[position]:
            hint = " Is the file cut short?" if line == source.last_line else ""
            raise source.error(line, f"the row has no {column}.{hint}")
        if "\n" in cells[position]:
            raise source.error(line, f"the {column} runs over two lines. Is a quote missing?")
    is_short = len(cells) < len(header.cells) and header.cells[-1]
    if is_short and not source.text.endswith("\n") and line == source.last_line:
        raise source.error(line, "the last row lacks some cells. Is the file cut short?")


def _cells(source: Source, header: Header) -> Iterator[tuple[int, list[str]]]:
    lines = islice(io.StringIO(source.text), header.line, None)
    # An unclosed quote swallows all that follows, so the end is marked by a row that must arrive.
    reader = _reader(chain(lines, [_END]), header.separator)
    line = header.line + 1
    try:
        for row in reader:
            if row == [_END]:
                return
            if row and row[-1].endswith(_END):
                break
            cells = [cell.strip() for cell in row]
            if any(cells):
                yield line, cells
            line = header.line + reader.line_num + 1
    except csv.Error:
        pass  # A cell grew past the csv module's limit, which has the same cause.
    raise source.error(line, "a quote is never closed, or a cell is too long.")


def _reader(lines: Iterable[str], separator: str) -> Reader:
    if separator == " ":
        lines = (line.strip().replace("\t", " ") for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _key(cell: str) -> str:
    return re.sub(r"[\s_.\-]+", " ", cell.lstrip("#:").casefold()).strip()


def write_rows(rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()
