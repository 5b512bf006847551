"""A benchmark of the animation, two plans of 100,000 moves each: python -m tests.viz.frame_rate"""

import random
import statistics
import tempfile
import time
from pathlib import Path

import networkx as nx

import mapf
from tests.viz.chromium import chromium

# Milliseconds between frames, for 3 s, while the plan plays or the slider jumps at every frame.
FRAMES = """async (speed) => {
  const [slider, play] = ["slider", "play"].map((id) => document.getElementById(id));
  const seek = (move) => {
    slider.value = move;
    slider.dispatchEvent(new Event("input"));
  };
  seek(0);
  if (speed) {
    document.getElementById("speed").value = speed;
    play.click();
  }
  const times = [await new Promise(requestAnimationFrame)];
  while (times.at(-1) - times[0] < 3000) {
    if (!speed) seek((times.length * 61803) % slider.max);
    times.push(await new Promise(requestAnimationFrame));
  }
  seek(0);
  return times.slice(1).map((time, frame) => time - times[frame]);
}"""


def random_walk(graph, agents, moves=100_000):
    """An instance, and a valid plan for it of exactly so many moves."""
    rng = random.Random(0)
    successors = {vertex: list(targets) for vertex, targets in graph.adjacency()}
    starts = rng.sample(list(graph), agents)
    at, occupied, plan = list(starts), set(starts), []
    while len(plan) < moves:
        agent = rng.randrange(agents)
        if (target := rng.choice(successors[at[agent]])) not in occupied:
            plan.append((agent, at[agent], target))
            occupied ^= {at[agent], target}
            at[agent] = target
    return mapf.Instance(graph, starts, at), plan


def main():
    grid = nx.grid_2d_graph(114, 50)
    grid.graph["grid"] = (114, 50)
    cases = [(mapf.random_graph(40), 38), (mapf.random_graph(200), 198), (grid, 200)]
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        path = Path(folder, "plans.html")
        for graph, agents in cases:
            instance, plan = random_walk(graph, agents)
            mapf.animate(instance, {"one": plan, "other": plan}, path)
            page = browser.new_page(offline=True)
            started = time.perf_counter()
            page.goto(path.as_uri())
            seconds = time.perf_counter() - started
            print(f"{instance}: {path.stat().st_size / 1e6:.1f} MB, opens in {seconds:.2f} s")
            for speed in (10, 3000, None):
                gaps = page.evaluate(FRAMES, speed)
                doing = f"{speed} moves/s" if speed else "seeking"
                rate = 1000 / statistics.mean(gaps)
                print(f"  {doing}: {rate:.0f} frames/s, longest frame {max(gaps):.0f} ms")
            page.close()


if __name__ == "__main__":
    main()
