"""Names in CSV cells, kept as text by spreadsheets, which would otherwise run them as formulas."""

from __future__ import annotations

import re

# An apostrophe is escaped too, or a name that starts with one could not be told from an escape.
_NEEDS_ESCAPE = re.compile(r"\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|['\t\r\n]")


def as_text(value: object) -> str:
    """Put an apostrophe before a name that a spreadsheet would take for a formula.

    >>> as_text("=1+1"), as_text("van2"), as_text(-3)
    ("'=1+1", 'van2', '-3')
    """
    text = str(value)
    is_number = isinstance(value, int | float)
    return f"'{text}" if not is_number and _NEEDS_ESCAPE.match(text) else text


def from_text(cell: str) -> str:
    """Undo `as_text`.

    >>> from_text("'=1+1"), from_text("'s-Hertogenbosch")
    ('=1+1', "'s-Hertogenbosch")
    """
    return cell[1:] if cell.startswith("'") and _NEEDS_ESCAPE.match(cell, 1) else cell
