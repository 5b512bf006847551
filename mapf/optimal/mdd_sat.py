"""The `mdd-sat` solver: the paper's baseline. It raises a bound on the cost until a plan fits."""

from __future__ import annotations

import math
from collections.abc import Sequence

from mapf.dibox.solver import solve_short
from mapf.encodings.formula import Formula, FormulaTooLarge
from mapf.encodings.mdd import MddEncoding, check_objective, least_cost, read_steps
from mapf.encodings.routes import Route, routes_of
from mapf.graphs.classify import GraphClass, classify
from mapf.model import Status
from mapf.optimal.backend import DEFAULT_BACKEND, Backend, check_backend
from mapf.optimal.search import solve_search
from mapf.problem import IntMove, Problem
from mapf.run import Outcome, Run

Steps = list[list[IntMove]]

_TINY_CONFIGURATIONS = 500_000


def solve_mdd_sat(
    problem: Problem, run: Run, *, objective: str = "moves", backend: str = DEFAULT_BACKEND
) -> Outcome:
    """Find a cheapest plan under `objective`: "moves", "sum-of-costs" or "makespan"."""
    check_objective(objective)
    check_backend(backend)
    routes = routes_of(problem, run.check)
    try:
        return _Driver(problem, routes, run, objective, backend).solve()
    except FormulaTooLarge as error:
        run.stats["out_of_memory"] = 1
        way_out = "Use the solver 'sat'." if objective == "moves" else "Use fewer agents."
        return Outcome(Status.UNSUPPORTED, reason=f"{error} {way_out}")


class _Driver:
    """`refuted` counts the costs from `least` upward that no plan has."""

    def __init__(
        self, problem: Problem, routes: Sequence[Route], run: Run, objective: str, backend: str
    ) -> None:
        self.problem, self.routes, self.run = problem, routes, run
        self.objective, self.backend = objective, backend
        self.least = least_cost((route.distance for route in routes), objective)
        self.refuted = 0
        self.known_solvable = False
        run.stats["cost_lower_bound"] = self.least

    def solve(self) -> Outcome:
        steps = self._try_short_horizon() if self.objective == "moves" else None
        slack = 0
        while steps is None:
            steps = self._try_costs_up_to(slack)
            if steps is None and (proof := self._prove_unsolvable()):
                return proof
            # One formula serves several bounds, since building it takes longer than most calls.
            slack += 2 + slack // 3
        if self.objective == "moves":
            return Outcome(Status.OPTIMAL, [move for step in steps for move in step])
        return Outcome(Status.OPTIMAL, steps=steps)

    def _try_short_horizon(self) -> Steps | None:
        """Look for a plan of shortest paths in a small formula. A failure proves nothing."""
        horizon = 3 * max((route.distance for route in self.routes), default=0) // 2
        if horizon >= self.least:
            return None
        encoding = self._encode(0, horizon)
        with Backend(self.backend, self.run) as sat:
            sat.extend(encoding.formula)
            return _steps(encoding, sat.model()) if sat.solve() else None

    def _try_costs_up_to(self, slack: int) -> Steps | None:
        encoding = self._encode(slack)
        with Backend(self.backend, self.run) as sat:
            sat.extend(encoding.formula)
            while self.refuted <= slack:
                # The formula itself forbids the costs that have no digit.
                if sat.solve([-digit for digit in encoding.exceeds[self.refuted :]]):
                    return _steps(encoding, sat.model())
                self.refuted += 1
                self.run.stats["cost_lower_bound"] = self.least + self.refuted
                if self.objective == "moves":
                    self.run.raise_bound(self.least + self.refuted)
        return None

    def _encode(self, slack: int, horizon: int | None = None) -> MddEncoding:
        formula = Formula(self.run.check)
        encoding = MddEncoding(formula, self.problem, self.routes, self.objective, slack, horizon)
        self.run.stats.update(
            variables=formula.variables, clauses=formula.clauses, horizon=encoding.horizon
        )
        return encoding

    def _prove_unsolvable(self) -> Outcome | None:
        """No rising bound shows that there is no plan at all, so that takes another argument.

        Proposition 3 settles a ring, and an exhaustive search a tiny instance. Elsewhere the search
        gets a small share of the work that the last formula took.
        """
        if self.known_solvable:
            return None
        problem = self.problem
        aside = Run(self.run.remaining())  # So that they lend this solver neither plans nor bounds.
        if classify(problem.successors).kind is GraphClass.CYCLE:
            outcome = solve_short(problem, aside)
        elif math.perm(len(problem.successors), len(self.routes)) <= _TINY_CONFIGURATIONS:
            outcome = solve_search(problem, aside)
        else:
            outcome = solve_search(problem, aside, memory_mb=self.run.stats["clauses"] / 250_000)
        self.known_solvable = outcome.plan is not None
        return outcome if outcome.status is Status.UNSOLVABLE else None


def _steps(encoding: MddEncoding, model: Sequence[int]) -> Steps:
    names = encoding.formula.names
    return read_steps(names[literal][1] for literal in model if literal in names)
