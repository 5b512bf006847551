"""Loading and saving instances."""

from __future__ import annotations

from pathlib import Path

from mapf.formats import dat, json_instance
from mapf.formats.draft import build
from mapf.formats.output import Output, write_files
from mapf.formats.source import StrPath, open_source
from mapf.model import Instance


def load(path: StrPath) -> Instance:
    """Read an instance."""
    source = open_source(path)
    draft = (json_instance if source.text.lstrip().startswith("{") else dat).read(source)
    return build(draft, source, draft.agents or [])


def save(instance: Instance, path: StrPath) -> None:
    """Write an instance."""
    output = Output(Path(path))
    writer = dat if output.path.suffix == ".dat" else json_instance
    write_files({output.path: writer.write(instance, output)})
