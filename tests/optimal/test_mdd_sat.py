import networkx as nx
import pytest

import mapf
from mapf.encodings import formula
from mapf.optimal.backend import BACKENDS
from tests.optimal.parallel_brute_force import parallel_optimum
from tests.support import DATA, brute_force, needs_data, paper_optima, tiny_instance

OBJECTIVES = ["moves", "sum-of-costs", "makespan"]
CROWDED = mapf.random_instance(mapf.random_graph(30, seed=1), 27, seed=1)


@pytest.mark.parametrize("objective", ["sum-of-costs", "makespan"])
def test_agrees_with_brute_force_of_the_parallel_model(objective):
    waits = 0
    for seed in range(200):
        instance = tiny_instance(seed, most_vertices=6, most_agents=3)
        optimum = parallel_optimum(instance, objective)
        result = mapf.solve(instance, "mdd-sat", objective=objective)
        assert result.status == ("unsolvable" if optimum is None else "optimal")
        assert result.cost == optimum
        if optimum is not None:
            assert result.stats["cost_lower_bound"] == optimum
            assert result.lower_bound <= brute_force(instance)
            waits += optimum > result.lower_bound
    assert waits


@needs_data
@pytest.mark.parametrize(
    ("objective", "column"), [("moves",) * 2, ("sum-of-costs", "sum_of_costs")]
)
def test_matches_the_reference_optima_with_four_agents(objective, column):
    for name, row in paper_optima().items():
        if "_a4_" in name:
            result = mapf.solve(
                mapf.load(DATA / "paper" / f"{name}.dat"), "mdd-sat", objective=objective
            )
            assert (result.status, result.cost) == ("optimal", int(row[column]))


def test_the_horizon_admits_a_plan_with_one_move_a_step():
    """With one blank nothing moves in parallel, so any shorter horizon would miss the optimum."""
    instance = mapf.Instance(nx.cycle_graph(7, nx.DiGraph), range(6), [2, 3, 4, 5, 6, 0])
    result = mapf.solve(instance, "mdd-sat")
    assert (result.moves, result.stats["horizon"], mapf.pack(result.plan).makespan) == (12, 12, 12)


@pytest.mark.parametrize(
    ("objective", "cost"), [("moves", 2), ("sum-of-costs", 3), ("makespan", 2)]
)
def test_nobody_enters_a_vertex_in_the_step_that_empties_it(objective, cost):
    instance = mapf.Instance(nx.path_graph(3, nx.DiGraph), [0, 1], [1, 2])
    assert mapf.solve(instance, "mdd-sat", objective=objective).cost == cost


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("agents", [[], [0, 1, 2]])
def test_nothing_to_do_costs_nothing(objective, agents):
    result = mapf.solve(
        mapf.Instance(nx.cycle_graph(3), agents, agents), "mdd-sat", objective=objective
    )
    assert (result.status, result.cost) == ("optimal", 0)


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_a_ring_too_large_to_search_is_settled_by_its_order(objective):
    instance = mapf.Instance(nx.cycle_graph(40), range(12), [1, 0, *range(2, 12)])
    assert mapf.solve(instance, "mdd-sat", objective=objective).status == "unsolvable"


@pytest.mark.parametrize("backend", BACKENDS)
def test_every_back_end_finds_the_optimum(backend):
    instance = mapf.Instance(nx.cycle_graph(3, nx.DiGraph), [0, 1], [2, 1])
    assert mapf.solve(instance, "mdd-sat", backend=backend).moves == 5


def test_a_timeout_keeps_a_true_bound():
    result = mapf.solve(CROWDED, "mdd-sat", timeout=0.2)
    assert (result.status, result.plan) == ("timeout", None)
    assert 0 < result.lower_bound <= mapf.solve(CROWDED, "dibox").moves


def test_gives_up_on_a_formula_that_is_too_large(monkeypatch):
    monkeypatch.setattr(formula, "MOST_CLAUSES", 1000)
    result = mapf.solve(CROWDED, "mdd-sat")
    assert (result.status, result.stats["out_of_memory"]) == ("unsupported", 1)
    assert "more than 1,000 clauses" in result.reason


@pytest.mark.parametrize("option", ["objective", "backend"])
def test_refuses_an_unknown_name(option):
    with pytest.raises(ValueError, match=r"'fuel'\. Choose from"):
        mapf.solve(CROWDED, "mdd-sat", **{option: "fuel"})
