"""MoveAgentInSubgraph-v1 (Appendix B.1, Algorithms 6 to 11), after Wu and Grumbach.

A call is a generator that yields the target of each recursive call that it makes, and None after
each rotation. The calls in progress are kept in a dict, so Python's recursion limit plays no part.
A call ends when the agent first reaches its target, even in the middle of a rotation.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Iterator
from functools import partial

from mapf.graphs.ear_search import Check
from mapf.graphs.ears import EarDecomposition, Prefix
from mapf.solvers.dibox.move_agent.one_blank import OneBlank

Call = Iterator[int | None]


def prepare(subgraph: Prefix, target: int, check: Check) -> Callable[[OneBlank], None]:
    """Nothing to prepare: the procedure never leaves the ears of the agent, blank and target."""
    return partial(move_agent, ears=subgraph.ears, target=target)


def move_agent(state: OneBlank, ears: EarDecomposition, target: int) -> None:
    """Take the agent to any target. Case010 recurses twice, so this may take exponential time."""
    calls: dict[int, Call] = {}
    calls[target] = _call(state, ears, target, calls)
    while calls:
        state.check()
        if state.agent in calls:
            # A call ends when the agent first reaches its target, whatever it is in the middle of.
            while calls.popitem()[0] != state.agent:
                pass
        elif (inner_target := next(calls[next(reversed(calls))])) is not None:
            calls[inner_target] = _call(state, ears, inner_target, calls)


def _call(state: OneBlank, ears: EarDecomposition, t: int, targets: Container[int]) -> Call:
    """Algorithm 6. Each turn of the loop is one of its tail calls."""
    level = ears.level

    def rotate(k: int, until: Callable[[], bool] = lambda: False) -> None:
        state.rotate(ears.cycle(k), lambda: state.agent in targets or until())

    def leave(k: int) -> None:
        rotate(k, until=lambda: level[state.agent] < k and level[state.blank] < k)

    def bring_blank_to_exit(k: int) -> None:
        is_blank = state.blank.__eq__
        state.bring_blank(ears.prefix(k).path(ears.ear(k)[-1], is_blank, avoiding=state.agent))

    while True:
        s, b = state.agent, state.blank
        k = max(level[s], level[t], level[b])
        if k == 0:  # BasicCycleCase
            rotate(0)
        elif level[s] == k:
            if level[b] < k:
                bring_blank_to_exit(k)
            if level[t] < k:  # Case10g
                leave(k)
            else:  # Case11g
                rotate(k)
        elif level[t] < k:  # Case001
            leave(k)
        elif level[b] == k:  # Case011, which goes on as Case010 if the agent is off the cycle.
            if s in ears.cycle(k):
                rotate(k)
            else:
                leave(k)
        else:  # Case010
            yield ears.ear(k)[-1]
            yield ears.ear(k)[0]
            bring_blank_to_exit(k)  # The agent came from the exit, so the blank can go there.
            rotate(k)
        yield None
