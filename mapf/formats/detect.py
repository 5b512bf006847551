"""Which format a file is in. Its content decides; its extension helps only if nothing fits."""

from __future__ import annotations

import re
from importlib import import_module
from itertools import islice
from types import ModuleType

from mapf.formats import agents_table, csv_plan, edge_list, edge_table, movingai_scenario
from mapf.formats.labels import shown
from mapf.formats.source import Source
from mapf.formats.visualizer_plan import STEP

BY_EXTENSION = {
    ".json": "json_instance",
    ".dat": "dat",
    ".cpf": "cpf",
    ".yaml": "multirobot_yaml",
    ".yml": "multirobot_yaml",
    ".graphml": "graphml",
    ".map": "movingai_map",
    ".csv": "edge_table",
    ".edgelist": "edge_list",
}

_HEAD_LINES = 60
# Each is looked for in the first lines, stripped and in lower case. The first that fits wins.
_SIGNATURES = {
    "graphml": r"\A<(?:\?xml|!|(?:\w+:)?graphml)",
    "dat": r"^number\s+of\s+vertices\b.*(?:\nnumber|\Z)|^list\s+of\s+edges.*\n\(",
    "cpf": r"^v *=[,;]*$|^\([0-9]+:-1\)\[",
    "movingai_map": r"^type\s+octile|^(?:height|width)\b.*[0-9].{0,20}\n(?:height|width)\b",
    "movingai_scenario": r'^"?version\W++[0-9.]++\W*?(?:\Z|\n[0-9]+\W.*\.map|\nbucket)',
}
_YAML = re.compile(
    r"""^["']?(?:map|roadmap|agents)["']? *: *(?:[\[{#&!]|\n.*:|\n[-\[{]|\Z)"""
    r"|\A(?:%yaml|\{\s*[\w'])|^\w+:\n- ",
    re.MULTILINE,
)
_OURS = re.compile(r'"format"\s*:\s*"dibox-mapf-')
_JSON = re.compile(r'\s*(?:\{\s*(?:["}]|\Z)|\[\s*(?:[\[\]{]|\Z))')


def module_of(name: str) -> ModuleType:
    """Formats load on first use, so that a `.dat` file does not wait for YAML or XML."""
    return import_module(f"mapf.formats.{name}")


def instance_format(source: Source, *, for_agents: bool = False) -> str:
    """Name the module that reads `source`. `for_agents` says what the file was given as."""
    if _OURS.search(source.text, 0, 200):
        return "json_instance"
    if _JSON.match(source.text):
        is_yaml = re.search(r'"(?:road)?map"\s*:\s*\{', source.text)  # All JSON is YAML too.
        return "multirobot_yaml" if is_yaml else "json_instance"
    lines = [text[:1000] for _, text in islice(source.lines(), _HEAD_LINES)]
    head = "\n".join(text for text in lines if not text.startswith("#")).lower()
    for name, signature in _SIGNATURES.items():
        if re.search(signature, head, re.MULTILINE):
            return name
    if agents_table.find_header(source):
        return "agents_table"
    if not for_agents and (_is_plan_table(source) or STEP.search(head)):
        raise source.error(1, "this is a plan, not an instance. The instance comes first.")
    if not for_agents and edge_table.find_header(source):
        return "edge_table"
    if any(map(movingai_scenario.is_row, lines)):
        return "movingai_scenario"
    if _YAML.search(head):
        return "multirobot_yaml"
    suffix = source.path.suffix.lower()
    if for_agents:
        return "movingai_scenario" if suffix == ".scen" else "agents_table"
    if edge_list.recognises(source):
        return "edge_list"
    if suffix in BY_EXTENSION and suffix not in (".csv", ".edgelist"):
        return BY_EXTENSION[suffix]
    line, text = next(source.lines())
    raise source.error(
        line,
        f"no known format begins {shown(text)}. Expected .dat, .cpf, .map, .scen, GraphML, YAML, "
        "JSON, or an edge list such as a table with the header source,target.",
    )


def _is_plan_table(source: Source) -> bool:
    """A table of streets has names too, so only a column that says `agent` counts."""
    header = csv_plan.find_header(source)
    return header is not None and header.cells[header.columns["agent"]].lower() == "agent"


def plan_format(source: Source) -> str:
    if _JSON.match(source.text) or _OURS.search(source.text, 0, 200):
        return "json_plan"
    return "visualizer_plan" if STEP.search(source.text) else "csv_plan"
