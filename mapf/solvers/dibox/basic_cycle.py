"""SolveBasicCycle (Algorithm 2) and BringAgentsTogether (Section 6.4).

Algorithm 2 reads the configuration that it changes. This follows the goal's order instead, and
skips pairs that are neighbours already. Blanks inside the first ear keep their places, and the
cleanup is skipped if the ear's last inner vertex is blank.
"""

from __future__ import annotations

from itertools import pairwise

from mapf.graphs.ears import EarDecomposition
from mapf.solvers.dibox.board import BLANK, Board, Configuration, agents_on
from mapf.solvers.dibox.cycle import (
    arc,
    places_on,
    pseudo_reverse_global_step,
    pseudo_reverse_individual_step,
    rotate_until,
    shift_agents_in_cycle,
    starting_at,
)


def solve_basic_cycle(board: Board, ears: EarDecomposition, goal: Configuration) -> None:
    """Order the agents of L0 with the help of L1, then rotate them to their goals."""
    cycle = ears.basic_cycle
    for minnie, mickey in pairwise(agents_on(goal, cycle)):
        board.check()
        if starting_at(agents_on(board.occupant, cycle), minnie)[1] != mickey:
            bring_agents_together(board, ears, mickey, minnie)
    shift_agents_in_cycle(board, cycle, places_on(cycle, goal))


def bring_agents_together(board: Board, ears: EarDecomposition, mickey: int, minnie: int) -> None:
    """Put Mickey right ahead of Minnie in L0. The others keep their order, and L1 its agents."""
    ear, ride = ears.ear(1), ears.cycle(1)
    displaced = board.occupant[ear[-2]]

    _depart(board, ears, mickey)
    for target, source in pairwise(reversed(ear)):  # Mickey's admission into the ride.
        if not board.is_blank(source):
            board.move(source, target)
    _depart(board, ears, minnie)
    pseudo_reverse_global_step(board, ride)  # The joint ride.
    if displaced != BLANK:  # The cleanup.
        rotate_until(board, ears.basic_cycle, displaced, ear[-1])
        pseudo_reverse_individual_step(board, ride, displaced)


def _depart(board: Board, ears: EarDecomposition, agent: int) -> None:
    """Rotate L0 until `agent` is at the entrance of L1 and the exit is blank."""
    cycle, ear = ears.basic_cycle, ears.ear(1)
    way_back = arc(cycle, ear[-1], ear[0])
    if board.position[agent] == ear[0] and not board.count_blanks(way_back):
        board.push(starting_at(cycle, ear[0]))  # No blank can pass the agent, so it takes a lap.
    rotate_until(board, cycle, agent, ear[0])
    board.push(way_back)
