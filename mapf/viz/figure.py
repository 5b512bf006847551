"""A scene as a matplotlib figure. Lengths are in points, so marks and text keep their size."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from matplotlib.ticker import MaxNLocator

from mapf.viz.labels import Paper
from mapf.viz.layout import Floats
from mapf.viz.scene import BASIC_CYCLE, PLAIN, Scene, caption

INK, FAINT, WALL = "#1A1A1A", "#555555", "#DDDDDD"
MOST_NAMED_VERTICES = 250
MOST_NAMED_AGENTS = 300
LONGEST_NAME = 24
START_TAG = {"boxstyle": "round,pad=0.2,rounding_size=0.5", "fc": INK, "ec": INK, "lw": 0.5}
GOAL_TAG = {"boxstyle": "square,pad=0.2", "fc": "white", "ec": INK, "lw": 0.5}


@dataclass(frozen=True)
class Sheet:
    """The axes to draw on, the vertices' places there, and sizes that suit their spacing."""

    axes: Axes
    size: Floats
    points: Floats
    spacing: float
    longest_name: int

    @property
    def roomy(self) -> bool:
        """Whether there is room for a circle on every vertex and two lanes on an edge."""
        return self.spacing >= 28

    @property
    def radius(self) -> float:
        return 1.5 + 0.11 * self.spacing

    @property
    def font(self) -> float:
        return max(min(4.7 + self.spacing / 12, 1.6 * self.spacing / self.longest_name, 10), 5.5)


def render(scene: Scene, title: str | None) -> Figure:
    """Build the whole figure. The title and the legend lie outside it, so save it tight."""
    figure = Figure()
    sheet = _sheet(figure, scene)
    _draw_edges(sheet, scene)
    _draw_vertices(sheet, scene)
    _write_names(sheet, scene)
    _explain(sheet, scene, title)
    return figure


def letters_without_glyphs(figure: Figure) -> str:
    """The characters in the figure's text that its font cannot draw."""
    known = get_font(findfont(FontProperties())).get_charmap()
    letters = {letter for text in figure.findobj(Text) for letter in text.get_text()}
    return "".join(sorted(c for c in letters if c != "\n" and ord(c) not in known))


def _sheet(figure: Figure, scene: Scene) -> Sheet:
    low, high = scene.bounds()
    vertices = max(len(scene.points), 20)
    longest_side = min(160 * vertices**0.5, 2400)
    spacing = min(80 * (20 / vertices) ** 0.36, longest_side / max(*(high - low), 1))
    margin = 12.0 if scene.grid else 56.0
    size = (high - low) * spacing + 2 * margin
    figure.set_size_inches(*size / 72)
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, size[0]), ylim=(size[1], 0), frameon=False)
    labels = (*scene.problem.agent_labels, *_named_vertices(scene))
    longest_name = max([1, *(len(_name(label)) for label in labels)])
    sheet = Sheet(axes, size, (scene.points - low) * spacing + margin, spacing, longest_name)
    if scene.grid is None:
        axes.set_axis_off()
    else:
        _draw_grid(sheet, scene.grid, margin)
    return sheet


def _draw_grid(sheet: Sheet, grid: tuple[int, int], margin: float) -> None:
    corners = np.array([(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)])
    walls = sheet.size / 2 + corners * (sheet.size - 2 * margin)
    floor = sheet.points[:, None] + corners * sheet.spacing
    for squares, colour in ((walls[None], WALL), (floor, "white")):
        sheet.axes.add_collection(PolyCollection(list(squares), color=colour, linewidth=0.5))
    sheet.axes.xaxis.tick_top()
    sheet.axes.tick_params(length=0, pad=0, labelsize=9, labelcolor=FAINT)
    for axis, cells in zip((sheet.axes.xaxis, sheet.axes.yaxis), grid, strict=True):
        ticks = MaxNLocator(integer=True, steps=[1, 2, 5, 10]).tick_values(0, max(cells - 1, 1))
        shown = [int(tick) for tick in ticks if 0 <= tick < cells]
        axis.set_ticks([margin + (t + 0.5) * sheet.spacing for t in shown], list(map(str, shown)))


def _draw_edges(sheet: Sheet, scene: Scene) -> None:
    colour_of = scene.edge_colours()
    colours = np.array(list(colour_of.values()))
    two_way = np.array([(v, u) in colour_of for u, v in colour_of], dtype=bool)
    tails, heads = sheet.points[scene.edges[:, 0]], sheet.points[scene.edges[:, 1]]
    length = np.maximum(np.linalg.norm(heads - tails, axis=1), 1e-9)[:, None]
    along = (heads - tails) / length
    across = along[:, ::-1] * (-1, 1)
    lane = across * (two_way * sheet.roomy * 0.3 * sheet.radius)[:, None]
    tails, heads = tails + lane, heads + lane
    # An arrowhead sits part-way along its edge, where no start or goal can hide it.
    arrow = np.minimum(4.5 + 0.07 * sheet.spacing, 0.5 * length)
    tips = (tails + heads) / 2 + along * arrow * (0.5 + 0.6 * two_way[:, None])
    bases = tips - along * arrow
    arrows = np.stack([tips, bases + across * arrow * 0.4, bases - across * arrow * 0.4], axis=1)
    for colour in dict.fromkeys([PLAIN, *reversed(scene.ear_colours)]):
        chosen = colours == colour
        width = sheet.spacing * {PLAIN: 0.01, BASIC_CYCLE: 0.03}.get(colour, 0.02) + 0.45
        gaps = np.full_like(tails[chosen], np.nan)
        line = np.stack([tails[chosen], heads[chosen], gaps], axis=1).reshape(-1, 2)
        sheet.axes.add_line(Line2D(line[:, 0], line[:, 1], color=colour, linewidth=width))
        pointed = list(arrows[chosen & (sheet.roomy | ~two_way)])
        sheet.axes.add_collection(PolyCollection(pointed, color=colour, linewidth=0, zorder=2))


def _draw_vertices(sheet: Sheet, scene: Scene) -> None:
    def mark(points: Floats, radius: float, **style: Any) -> None:
        sheet.axes.scatter(points[:, 0], points[:, 1], s=(2 * radius) ** 2, zorder=3, **style)

    outlines = [PLAIN] * len(sheet.points)
    for ear, colour in reversed(list(zip(scene.ears, scene.ear_colours, strict=True))):
        for vertex in ear:  # The first ear to reach a vertex holds it.
            outlines[vertex] = colour
    starts, goals = (sheet.points[list(v)] for v in (scene.problem.starts, scene.problem.goals))
    line = 0.45 + sheet.spacing / 80
    mark(goals, 1.3 * sheet.radius, marker="s", color="white", linewidth=0)
    if sheet.roomy:
        mark(sheet.points, sheet.radius, facecolor="white", edgecolor=outlines, linewidth=line)
    else:
        mark(sheet.points, 0.06 * sheet.spacing, color=outlines, linewidth=0)
    mark(goals, 1.3 * sheet.radius, marker="s", facecolor="none", edgecolor=INK, linewidth=line)
    mark(starts, 0.9 * sheet.radius, color=INK, linewidth=0)


def _write_names(sheet: Sheet, scene: Scene) -> None:
    problem = scene.problem
    paper = Paper(sheet.size)
    tails, heads = sheet.points[scene.edges[:, 0]], sheet.points[scene.edges[:, 1]]
    paper.add_lines(tails, heads)
    if sheet.roomy:
        paper.add_marks((tails + heads) / 2, 0.5 * sheet.radius)  # The arrowheads.
    marked = slice(None) if sheet.roomy else [*problem.starts, *problem.goals]
    paper.add_marks(sheet.points[marked], sheet.radius)

    def write_beside(vertex: int, text: str, font: float, **style: Any) -> None:
        anchor = sheet.points[vertex]
        size = np.array([_width(text, font), font]) + 0.5 * font
        centre, far = paper.place(anchor, size, 1.3 * sheet.radius)
        if far:
            x, y = np.stack([anchor, centre]).T
            sheet.axes.add_line(Line2D(x, y, color=FAINT, linewidth=0.5, linestyle=":"))
        _write(sheet, centre, text, font, **style)

    if len(problem.starts) <= MOST_NAMED_AGENTS:
        agents = map(_name, problem.agent_labels)
        for name, start, goal in zip(agents, problem.starts, problem.goals, strict=True):
            write_beside(start, name, sheet.font, color="white", bbox=START_TAG)
            write_beside(goal, name, sheet.font, color=INK, bbox=GOAL_TAG)
    names = [_name(label) for label in _named_vertices(scene)]
    font = sheet.font - 1
    fit = sheet.roomy and all(_width(name, font) < 1.8 * sheet.radius for name in names)
    for vertex, name in enumerate(names):
        if fit:
            colour = "white" if vertex in problem.starts else FAINT
            _write(sheet, sheet.points[vertex], name, font, color=colour)
        else:
            write_beside(vertex, name, font, color=FAINT)


def _named_vertices(scene: Scene) -> Sequence[object]:
    """All of them or none. A grid's cells are named by its axes."""
    named = scene.grid is None and len(scene.points) <= MOST_NAMED_VERTICES
    return scene.problem.vertex_labels if named else ()


def _name(label: object) -> str:
    text = caption(label)
    half = LONGEST_NAME // 2  # Long names tend to differ at one end.
    return text if len(text) <= LONGEST_NAME else f"{text[:half]}…{text[1 - half :]}"


def _width(text: str, font: float) -> float:
    return text_to_path.get_text_width_height_descent(text, FontProperties(size=font), False)[0]


def _write(sheet: Sheet, centre: Floats, text: str, font: float, **style: Any) -> None:
    x, y = centre
    sheet.axes.text(x, y, text, size=font, ha="center", va="center_baseline", zorder=4, **style)


def _explain(sheet: Sheet, scene: Scene, title: str | None) -> None:
    font = float(np.clip(sheet.size[0] / 90, 9, 18))
    width = max(sheet.size[0], 360)
    agents = len(scene.problem.starts)
    facts = f"Vertices: {len(scene.points):,}. Edges: {len(scene.edges):,}. Agents: {agents:,}"
    facts += ", too many to name." if agents > MOST_NAMED_AGENTS else "."
    if scene.why_no_ears:
        facts += f" {caption(scene.why_no_ears)}"
    keys = _keys(sheet, scene, font)
    legend = sheet.axes.legend(
        handles=keys,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        ncols=min(len(keys), int(width / (10 * font))),
        title=textwrap.fill(facts, int(width / (0.55 * font)), max_lines=4),
        fontsize=font,
        title_fontsize=font,
        frameon=False,
    )
    legend.get_title().set(color=FAINT, multialignment="center")
    if title is not None:
        lines = [caption(line) for line in str(title).splitlines()]
        letters = int(width / (0.75 * font))
        heading = "\n".join(textwrap.fill(line, letters, max_lines=4) for line in lines)
        sheet.axes.set_title(heading, size=1.35 * font)


def _keys(sheet: Sheet, scene: Scene, font: float) -> Sequence[Artist]:
    def key(label: str, colour: str, **style: Any) -> Line2D:
        return Line2D([], [], label=label, color=colour, markersize=font, **style)

    keys = [
        key("start", INK, marker="o", linestyle=""),
        key("goal", INK, marker="s", linestyle="", markerfacecolor="white"),
    ]
    derived = scene.ear_colours[1:]
    if scene.ears:
        keys.append(key("basic cycle", BASIC_CYCLE, linewidth=3))
    if len(set(derived)) == len(derived):
        keys += [key(f"ear {n}", colour, linewidth=2) for n, colour in enumerate(derived, start=1)]
    else:
        keys.append(key(f"{len(derived):,} ears, in colour", derived[0], linewidth=2))
    colour_of = scene.edge_colours()
    if scene.ears and PLAIN in colour_of.values():
        keys.append(key("other edges", PLAIN, linewidth=1))
    if not sheet.roomy and any((v, u) in colour_of for u, v in colour_of):
        keys.append(key("no arrow: two-way", PLAIN, linewidth=1))
    return keys
