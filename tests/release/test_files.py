"""The instances, plans and maps of variables that the release wrote open whole."""

import json

import pytest

import mapf
from tests.release import STORED

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

PAIR, SET = (1, "b"), frozenset({1, 2})
PLAN = [("van", "gate", 7), (9, PAIR, 2.5), (9, 2.5, SET)]


@pytest.fixture
def instance():
    return mapf.load(STORED / "instance.json")


def test_an_instance(instance):
    assert list(instance.graph.nodes(data="pos")) == [
        ("gate", (0, 1.5)),
        *((vertex, None) for vertex in (7, PAIR, 2.5, SET)),
    ]
    ring = [("gate", 7), (7, PAIR), (PAIR, 2.5), (2.5, SET), (SET, "gate")]
    assert set(instance.graph.edges) == {*ring, (PAIR, "gate")}
    assert list(instance.starts.items()) == [("van", "gate"), (9, PAIR)]
    assert instance.goals == {"van": 7, 9: SET}


@pytest.mark.parametrize("name", ["plan.json", "steps.json", "plan.csv", "steps.csv"])
def test_a_plan(instance, name):
    assert mapf.load_plan(STORED / name, instance) == PLAN


@pytest.mark.parametrize("name", ["grid-answer.json", "grid-plan.txt"])
def test_a_grid_and_its_plan(name):
    grid = mapf.load(STORED / "grid.json")
    assert grid.graph.graph["grid"] == (2, 2)
    assert mapf.load_plan(STORED / name, grid) == [("a", (1, 0), (0, 0)), ("a", (0, 0), (0, 1))]


@pytest.mark.parametrize(
    ("variables", "model", "objective"),
    [
        ("order.cnf.map.json", "order.out", "moves"),
        ("mdd.wcnf.map.json", "mdd.out", "sum-of-costs"),
    ],
)
def test_a_map_of_variables(instance, variables, model, objective):
    result = mapf.decode(instance, STORED / variables, STORED / model)
    assert (result.status, result.objective, result.cost) == ("optimal", objective, 3)
    assert set(result.plan) == set(PLAN)


@pytest.mark.parametrize(
    ("name", "read"),
    [
        ("instance.json", lambda path, _: mapf.load(path)),
        ("plan.json", mapf.load_plan),
        ("order.cnf.map.json", lambda path, i: mapf.decode(i, path, STORED / "order.out")),
    ],
)
def test_a_version_from_the_future_is_refused(instance, tmp_path, name, read):
    (tmp_path / name).write_text(
        json.dumps(json.loads((STORED / name).read_text()) | {"version": 99})
    )
    with pytest.raises(ValueError, match="version 99"):
        read(tmp_path / name, instance)
