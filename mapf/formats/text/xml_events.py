"""XML as a stream of tags with line numbers. No entity is expanded, and no tree is built."""

from __future__ import annotations

import re
from typing import Any
from xml.parsers.expat import ErrorString

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser, ParseError

from mapf.formats.text.source import Source


class XmlReader:
    """The parser calls a subclass's `start(tag, attributes)`, `data(text)` and `end(tag)`."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self._parser: Any = DefusedXMLParser(target=self)

    @property
    def line(self) -> int:
        return int(self._parser.parser.CurrentLineNumber)

    def parse(self) -> None:
        source = self.source
        # The text is decoded already, and expat refuses a declaration with anything above it.
        text = re.sub(
            r"<\?xml\s[^>]{0,200}\?>", lambda m: "\n" * m[0].count("\n"), source.text, count=1
        )
        is_whole = False
        try:
            self._parser.feed(text)
            is_whole = True
            self._parser.close()
        except ParseError as error:
            cause = f"not valid XML ({ErrorString(error.code)})."
            hint = " Is the file cut short?" if is_whole else ""
            raise source.error(min(error.position[0], source.last_line), cause + hint) from None
        except DefusedXmlException:
            cause = "the file declares XML entities, which are refused as unsafe."
            raise source.error(self.line, cause) from None
