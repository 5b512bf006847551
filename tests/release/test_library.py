"""Every public name of the release, with every argument, as a program of that time calls it."""

import inspect

import networkx as nx
import pytest

import mapf

# What may be given by position, in order, and then what must be given by name.
PARAMETERS = {
    "Instance": ("graph starts goals", ""),
    "Move": ("agent source target", ""),
    "Result": ("status plan lower_bound seconds reason", "objective cost steps stats"),
    "animate": ("instance plans path", ""),
    "decode": ("instance map_path model_path", ""),
    "decompose": ("graph ears timeout", ""),
    "draw": ("instance path", "title"),
    "encode": ("instance path", "encoding bound objective visits"),
    "improve": ("instance plan timeout", "on_progress"),
    "load": ("path agents count", "undirected lanes"),
    "load_plan": ("path instance", ""),
    "pack": ("plan", ""),
    "random_graph": ("vertices", "ears cycle chords two_way seed"),
    "random_instance": ("graph agents", "seed"),
    "save": ("instance path", ""),
    "save_plan": ("instance plan path", "parallel"),
    "solve": ("instance solver timeout", "on_progress"),
    "verify": ("instance plan", ""),
}
BACKENDS = (
    "glucose4 glucose3 glucose42 cadical153 cadical195 maplechrono maplecm maplesat minisat22"
)
STATUSES = "optimal solved unsolvable timeout unsupported out-of-memory error skipped"
GRAPH = nx.DiGraph(["ab", "bc", "cd", "da", "ce", "ea"])
LOOP = mapf.Instance(GRAPH, starts={"van": "a", "bus": "b"}, goals={"van": "c", "bus": "b"})


@pytest.mark.parametrize("name", PARAMETERS)
def test_parameters_keep_their_names_and_places(name):
    signature = inspect.signature(getattr(mapf, name))
    positional, named = map(str.split, PARAMETERS[name])
    given = signature.bind(*positional, **{key: key for key in named}).arguments
    assert name in mapf.__all__
    assert given == {key: key for key in positional + named}


def test_values_and_errors():
    assert (LOOP.agents, LOOP.blanks, nx.is_frozen(LOOP.graph)) == (("van", "bus"), 3, True)
    assert (LOOP.starts["van"], LOOP.goals["van"]) == ("a", "c")
    for status in [
        "optimal",
        "solved",
        "unsolvable",
        "timeout",
        "unsupported",
        "out-of-memory",
        "error",
        "skipped",
    ]:
        assert mapf.Status[status.upper().replace("-", "_")] == status
    own = mapf.Result(mapf.Status.SOLVED, [mapf.Move("van", "a", "b")])
    assert (own.moves, own.lower_bound, own.reason, own.objective) == (1, 0, "", "moves")
    assert mapf.Interrupted(own).result is own
    assert issubclass(mapf.Interrupted, KeyboardInterrupt)
    assert issubclass(mapf.InvalidInstance, ValueError)
    assert issubclass(mapf.InvalidPlan, ValueError)
    with pytest.raises(mapf.InvalidInstance):
        mapf.Instance(GRAPH, "ab", "cc")
    with pytest.raises(mapf.InvalidPlan):
        mapf.verify(LOOP, own.plan)


@pytest.mark.parametrize(
    ("solver", "options"),
    [
        ("auto", {}),
        ("search", {"memory_mb": 64}),
        *((s, {"backend": name}) for s in ("sat", "mdd-sat") for name in BACKENDS.split()),
    ],
)
def test_the_exact_solvers(solver, options):
    bounds = []
    result = mapf.solve(LOOP, solver, 60, on_progress=lambda *pair: bounds.append(pair), **options)
    assert (result.status, result.moves, result.cost, result.lower_bound) == ("optimal", 6, 6, 6)
    assert result.seconds > 0
    assert {len(pair) for pair in bounds} == {2}
    mapf.verify(LOOP, result.plan)


@pytest.mark.parametrize(("objective", "cost"), [("sum-of-costs", 7), ("makespan", 4)])
def test_the_objectives(objective, cost):
    result = mapf.solve(LOOP, "mdd-sat", objective=objective)
    assert (result.status, result.objective, result.cost) == ("optimal", objective, cost)
    assert sum(map(len, result.steps)) == result.moves
    schedule = mapf.pack(result.plan)
    assert (len(schedule.steps), schedule.makespan, schedule.sum_of_costs) == (4, 4, 7)


@pytest.mark.parametrize("solver", ["dibox", "dibox-long"])
@pytest.mark.parametrize("move_agent", ["quadratic", "recursive", "bfs"])
def test_dibox_and_its_stats(solver, move_agent):
    result = mapf.solve(LOOP, solver, move_agent=move_agent)
    phases = ("derived", "cycle", "return")
    assert sum(result.stats[f"{phase}_moves"] for phase in phases) == result.moves
    others = {"ears", "shortest_ear", "longest_ear", "decomposition_seconds"}
    assert {f"{phase}_seconds" for phase in phases} | others <= result.stats.keys()


def test_shorter_plans():
    long = mapf.solve(LOOP, "dibox")
    assert mapf.solve(LOOP, "dibox-tuned").moves <= long.moves
    assert mapf.improve(LOOP, long.plan, timeout=60).moves == 6


def test_a_seed_gives_the_same_instance():
    graph = mapf.random_graph(7, ears=(1, 2), cycle=3, chords=1, two_way=0.2, seed=4)
    instance = mapf.random_instance(graph, 2, seed=5)
    assert (
        " ".join(f"{u}{v}" for u, v in sorted(graph.edges))
        == "01 05 06 12 13 14 20 21 30 31 34 45 50 65"
    )
    assert (instance.starts, instance.goals) == ({0: 4, 1: 2}, {0: 5, 1: 2})


@pytest.mark.parametrize("ears", ["short", "long"])
def test_ears(ears):
    found = mapf.decompose(GRAPH, ears=ears)
    assert (len(found.basic_cycle), [len(ear) for ear in found.derived]) == (4, [3])


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("suffix", "beside"),
    [
        *((suffix, None) for suffix in ("json", "dat", "cpf", "yaml")),
        *((suffix, "x-agents.csv") for suffix in ("graphml", "csv", "edgelist")),
        ("map", "x.scen"),
    ],
)
def test_every_format(tmp_path, suffix, beside):
    graph = nx.grid_2d_graph(2, 2) if suffix == "map" else nx.cycle_graph(4)
    first, *_ = vertices = list(graph)
    across = next(v for v in vertices if v != first and v not in graph[first])
    mapf.save(mapf.Instance(graph, [first], [across]), tmp_path / f"x.{suffix}")
    loaded = mapf.load(tmp_path / f"x.{suffix}", beside and tmp_path / beside)
    assert (loaded.graph.number_of_edges(), mapf.solve(loaded, "search").moves) == (8, 2)


def test_formulas_and_pictures(tmp_path):
    exported = mapf.encode(LOOP, tmp_path / "f.wcnf", bound=6)
    assert exported.map_path == tmp_path / "f.wcnf.map.json"
    assert f"\np wcnf {exported.variables} {exported.clauses} " in (tmp_path / "f.wcnf").read_text()
    assert "UNSAT" in exported.meaning[0]
    mapf.draw(LOOP, tmp_path / "loop.svg", title="A loop")
    assert "A loop" in (tmp_path / "loop.svg").read_text("utf-8")
    plan = mapf.solve(LOOP, "search").plan
    for name, plans in (("one.html", plan), ("titled.html", {"The best": plan})):
        mapf.animate(LOOP, plans, tmp_path / name)
        assert ("The best" in (tmp_path / name).read_text("utf-8")) == (name == "titled.html")
