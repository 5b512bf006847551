import pytest

import mapf
from mapf.verify import verify_steps


@pytest.mark.parametrize("seed", range(10))
def test_packed_steps_are_valid_and_none_could_be_earlier(seed):
    instance = mapf.random_instance(mapf.random_graph(20, seed=seed), 8, seed=seed)
    plan = mapf.solve(instance, "dibox").plan
    schedule = mapf.pack(plan)
    verify_steps(instance, schedule.steps)
    assert sorted(move for step in schedule.steps for move in step) == sorted(plan)
    for earlier, step in zip(schedule.steps, schedule.steps[1:], strict=False):
        busy = {vertex for move in earlier for vertex in move[1:]}
        assert all(busy & set(move[1:]) for move in step)
