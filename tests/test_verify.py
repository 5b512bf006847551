import networkx as nx
import pytest

import mapf
from mapf.verify import verify_steps

RING = mapf.Instance(nx.cycle_graph(4, nx.DiGraph), {"a": 0, "b": 1}, {"a": 1, "b": 2})
GOOD = [("b", 1, 2), ("a", 0, 1)]


@pytest.mark.parametrize(
    ("plan", "cause"),
    [
        (GOOD[::-1], "Move 1 .*agent b is on 1"),
        ([GOOD[0], ("a", 3, 0)], "Move 2 .*the agent is on 0"),
        ([("a", 0, 3)], "Move 1 .*no such edge"),
        ([("a", 0, 0)], "Move 1 .*no such edge"),
        ([("c", 1, 2)], "Move 1 .*no such agent"),
        ([("b", 1)], "Move 1 is"),
        ([("b", 1, [2])], "Move 1 is"),
        (GOOD[:1], "Agent a ends on 0, but its goal is 1"),
        ([*GOOD, ("b", 2, 3)], "Agent b ends on 3"),
        (None, "not None"),
    ],
)
def test_the_first_fault_is_named(plan, cause):
    with pytest.raises(mapf.InvalidPlan, match=cause):
        mapf.verify(RING, plan)


def test_following_into_a_vertex_takes_two_steps():
    verify_steps(RING, [GOOD[:1], GOOD[1:]])
    with pytest.raises(mapf.InvalidPlan, match="Step 1"):
        verify_steps(RING, [GOOD])
