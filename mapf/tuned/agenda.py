"""The insertions that lie ahead, planned only as far as the search looks."""

from __future__ import annotations

import numpy as np

from mapf.dibox.board import BLANK, Board, Configuration
from mapf.graphs.ears import EarDecomposition
from mapf.problem import Problem
from mapf.tuned.fetch import Fetch
from mapf.tuned.order import rough_costs, with_best_ear_at
from mapf.tuned.outlook import FOLLOWERS, Insertion
from mapf.tuned.search import Beam
from mapf.tuned.stage import Stage


class Agenda:
    """Hands out the ears beyond the `core`, last first, and may reorder `ears` as it does.

    An ear is chosen, and its large tables are made, only when it comes into view.
    """

    def __init__(
        self,
        problem: Problem,
        ears: EarDecomposition,
        core: int,
        goal: Configuration,
        board: Board,
        *,
        reorder: bool,
    ) -> None:
        self.ears = ears
        self._predecessors, self._core, self._goal = problem.predecessors, core, goal
        self._check = board.check
        self._costs = rough_costs(problem.successors, board.check) if reorder else None
        self._queue: list[Insertion] = []
        self._unplanned = len(ears.derived)
        self._blank = board.occupant.index(BLANK)

    def beam_on(self, board: Board) -> Beam:
        """A beam of the board alone, with the agents of the ears not yet handed out."""
        unplanned = self.ears.derived[self._core : self._unplanned]
        agents = [each.agent for each in self._queue]
        agents += [self._goal[vertex] for ear in unplanned for vertex in ear[1:-1]]
        places = np.array([[board.position[agent] for agent in agents]], np.int16)
        return Beam(agents, places, np.zeros(1, np.intp), [])

    def next_ear(self, beam: Beam) -> list[Insertion]:
        """The insertions that fill the next ear, and at least `FOLLOWERS` more if there are any."""
        queue = self._queue
        while self._unplanned > self._core and (
            not queue or len(queue) <= queue[0].missing + FOLLOWERS
        ):
            queue += self._plan_ear(beam)
        self._queue = queue[queue[0].missing + 1 :]
        return queue

    def _plan_ear(self, beam: Beam) -> list[Insertion]:
        k, goal = self._unplanned, self._goal
        if self._costs is not None:
            place = dict(zip(beam.agents, beam.places[0].tolist(), strict=True))
            origin = {vertex: place[agent] for vertex, agent in enumerate(goal) if agent in place}
            self.ears = with_best_ear_at(k, self.ears, self._core, self._costs, origin)
        stage = Stage(self._predecessors, self.ears, k, self._blank)
        self._unplanned, self._blank = k - 1, stage.ear[0]
        *rest, first = (goal[vertex] for vertex in stage.ear[1:-1])
        insertions = [Insertion(first, Fetch(stage, self._check, first=True), len(rest))]
        if rest:
            fetch = Fetch(stage, self._check, first=False)
            insertions += reversed([Insertion(agent, fetch, i) for i, agent in enumerate(rest)])
        return insertions
