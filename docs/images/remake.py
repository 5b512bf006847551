"""Remake ears.png, depot.png and depot.gif. From the checkout: python -m docs.images.remake"""

import io
import tempfile
from pathlib import Path

import networkx as nx
from PIL import Image

import mapf
from tests.viz.chromium import chromium

HERE = Path(__file__).parent
FRAMES_A_MOVE = 3
FRAME_MS = 60


def record(path: Path) -> list[Image.Image]:
    """Photograph the real page at its slowest speed, one move a second, on a clock that we turn."""
    with chromium() as browser:
        page = browser.new_page(viewport={"width": 960, "height": 430}, offline=True)
        page.clock.install(time=0)
        page.goto(path.as_uri())
        page.clock.pause_at(60)
        page.select_option("#speed", "1")
        shots = [page.locator("main").screenshot()]
        page.click("#play")
        while page.inner_text("#play") == "Pause":
            page.clock.run_for(round(1000 / FRAMES_A_MOVE))
            shots.append(page.locator("main").screenshot())
    return [Image.open(io.BytesIO(shot)).convert("RGB") for shot in shots]


def draw_ears() -> None:
    places = {"a": (0, 1), "b": (1, 1), "c": (1, 0), "d": (0, 0)}
    places |= {"e": (2, 1), "f": (2, 0), "g": (3, 1), "h": (3.7, 0.5), "i": (3, 0)}
    graph: nx.DiGraph[str] = nx.DiGraph()
    graph.add_nodes_from((name, {"pos": place}) for name, place in places.items())
    for path in ("abcda", "befc", "eghif"):
        nx.add_path(graph, path)
    mapf.draw(mapf.Instance(graph, [], []), HERE / "ears.png", title="A basic cycle and two ears")


def main() -> None:
    draw_ears()
    instance = mapf.load(HERE.parents[1] / "examples" / "depot.json")
    mapf.draw(instance, HERE / "depot.png")
    optimum = mapf.solve(instance, "sat")
    plans = {"diBOX": mapf.solve(instance, "dibox").plan, "Optimum": optimum.plan}
    with tempfile.TemporaryDirectory() as folder:
        mapf.animate(instance, plans, Path(folder, "depot.html"))
        frames = record(Path(folder, "depot.html"))
    # With one palette for all, a frame stores only what has changed.
    palette = frames[0].quantize(48, Image.Quantize.FASTOCTREE)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    durations = [1000, *[FRAME_MS] * (len(rest) - 1), 2500]
    first.save(HERE / "depot.gif", save_all=True, append_images=rest, duration=durations, loop=0)


if __name__ == "__main__":
    main()
