"""diBOX on a strongly connected graph with cut vertices.

Push and Swap fills everything outside the largest block, the *core*, and diBOX orders the core.
On one-way edges, that takes far fewer moves than swapping agents there.
"""

from __future__ import annotations

import networkx as nx

from mapf.effort import watched
from mapf.graphs.distances import distances_from
from mapf.parts import (
    Solver,
    attempt,
    either_way,
    in_whole,
    mirrored,
    part_of,
    played_backward,
)
from mapf.planners.guide import Guide
from mapf.planners.pebbles import BLANK, Pebbles
from mapf.planners.push_swap import MOST_MOVES, send_home
from mapf.problem import Problem
from mapf.run import Run


def solve_around_core(problem: Problem, run: Run, dibox: Solver) -> None:
    """Offer a plan if this finds one. Failure proves nothing."""
    core = _largest_block(problem, run)
    if not 2 <= problem.blanks < len(core):
        return
    ending = _borrow_blanks(problem, core, run)
    goals = ending.position
    borrowed = Problem.unlabelled(problem.successors, problem.starts, goals)
    opening = Pebbles(borrowed, run)
    # The deepest goals come first, so that those who are home never wall off a goal.
    depth = distances_from(either_way(problem), min(core))
    outside = [agent for agent, goal in enumerate(goals) if goal not in core]
    outside.sort(key=lambda agent: -depth[goals[agent]])
    if not send_home(opening, Guide(borrowed, run), outside, MOST_MOVES):
        return
    first, last = opening.plan(MOST_MOVES), ending.plan(MOST_MOVES)
    if first is None or last is None:
        return
    inside = {agent: goal for agent, goal in enumerate(goals) if goal in core}
    part = part_of(problem, core, dict(enumerate(opening.position)), inside)
    trial = Run(0.9 * run.remaining())
    attempt(dibox, part, trial)
    if trial.plan is not None:
        run.offer([*first, *in_whole(part, watched(trial.plan, run)), *played_backward(last)])


def _largest_block(problem: Problem, run: Run) -> set[int]:
    """Each block of a strongly connected digraph is strongly biconnected. Rings are no use."""
    edges = ((u, v) for u, targets in enumerate(problem.successors) for v in targets)
    largest: set[int] = set()
    for block in nx.biconnected_component_edges(nx.Graph(watched(edges, run))):
        vertices = {vertex for edge in watched(block, run) for vertex in edge}
        if len(largest) < len(vertices) < len(block):
            largest = vertices
    return largest


def _borrow_blanks(problem: Problem, core: set[int], run: Run) -> Pebbles:
    """Move backward in time from the goals, until every blank is in the core."""
    pebbles = Pebbles(mirrored(problem), run)
    for vertex in sorted(core):
        if pebbles.occupant[vertex] != BLANK and not pebbles.vacate(vertex, (), core):
            break
    return pebbles
