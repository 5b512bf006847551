"""Shortening a plan by solving a stretch of it again, as a problem of its own."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from random import Random
from typing import NamedTuple

from mapf.anytime.effort import watched
from mapf.problem import IntMove, Problem
from mapf.run import OutOfTime, Run

SECONDS = 0.1
SHORTEST_WINDOW = 12
MOST_SCANNED = 20_000

WindowSolver = Callable[[Problem, Run], object]
"""Offers its plans to the run, which holds the window's own moves."""


class Window(NamedTuple):
    """A stretch of a plan, reordered so that the `moves` to solve again come in a row."""

    before: list[IntMove]
    moves: list[IntMove]
    after: list[IntMove]


def solving_windows(problem: Problem, run: Run, solver: WindowSolver) -> Iterator[None]:
    """Solve one window a turn. Windows grow for as long as they take less than `SECONDS`."""
    rng = Random(0)
    length = 3.0 * SHORTEST_WINDOW
    while run.plan:
        plan = run.plan if isinstance(run.plan, list) else list(watched(run.plan, run))
        size = min(round(length), len(plan))
        first = max(0, min(rng.randint(-size // 2, len(plan) - size // 2), len(plan) - size))
        last = first + MOST_SCANNED
        window = cut_window(plan[first:last], size, rng.choice((4, 8, 16, size, size)))
        part, vertices, agents = _subproblem(problem, window.moves)
        # The part has a run of its own, for its lower bound says nothing about the whole.
        trial = Run(min(SECONDS, run.remaining()))
        trial.offer([(agents[a], vertices[u], vertices[v]) for a, u, v in window.moves])
        with suppress(OutOfTime):
            solver(part, trial)
        if trial.plan is not None and len(trial.plan) < len(window.moves):
            agent_of, vertex_of = part.agent_labels, part.vertex_labels
            moves = [(agent_of[a], vertex_of[u], vertex_of[v]) for a, u, v in trial.plan]
            run.offer([*plan[:first], *window.before, *moves, *window.after, *plan[last:]])
        if trial.remaining() < 0:
            length = max(SHORTEST_WINDOW, 0.7 * len(window.moves))
        elif len(window.moves) == size:
            length = min(size * (1.1 + 0.3 * trial.remaining() / SECONDS), MOST_SCANNED)
        yield


def cut_window(stretch: Sequence[IntMove], most_moves: int, most_agents: int) -> Window:
    """The first move and what follows from it, without the unrelated moves in between."""
    window = Window([], [], [])
    agents: set[int] = set()
    touched = {stretch[0][1]}
    delayed: set[int] = set()
    for index, move in enumerate(stretch):
        agent, source, target = move
        if len(window.moves) == most_moves:
            window.after.extend(stretch[index:])
            break
        if source not in delayed and target not in delayed:
            if source not in touched and target not in touched:
                window.before.append(move)
                continue
            if agent in agents or len(agents) < most_agents:
                agents.add(agent)
                touched.update((source, target))
                window.moves.append(move)
                continue
        delayed.update((source, target))
        window.after.append(move)
    return window


def _subproblem(
    problem: Problem, moves: Sequence[IntMove]
) -> tuple[Problem, dict[int, int], dict[int, int]]:
    """The movers, on the vertices that they touch, and the new numbers of both.

    Nobody else can be standing on those vertices.
    """
    touched = sorted({vertex for move in moves for vertex in move[1:]})
    vertices = {vertex: number for number, vertex in enumerate(touched)}
    starts = {agent: vertices[source] for agent, source, _ in reversed(moves)}
    goals = {agent: vertices[target] for agent, _, target in moves}
    part = Problem(
        tuple(tuple(vertices[v] for v in problem.successors[u] if v in vertices) for u in touched),
        tuple(starts[agent] for agent in goals),
        tuple(goals.values()),
        touched,
        tuple(goals),
    )
    return part, vertices, {agent: number for number, agent in enumerate(goals)}
