from experiments.analysis.summary import summarise
from experiments.optimality.figures import Comparison
from tests.experiments.helpers import table_of


def test_an_exact_solver_that_finished_only_the_easy_instances_has_no_mean_plan():
    table = table_of(
        *(("easy", 4, solver, "optimal", 10, 10) for solver in ("sat", "mdd-sat")),
        ("easy", 4, "dibox", "solved", 20, 5),
        ("hard", 4, "sat", "optimal", 90, 90),
        *(("hard", 4, solver, "timeout", None, 5) for solver in ("mdd-sat", "dibox")),
    )
    summary = summarise(table)
    comparison = Comparison.of(table, summary, {"solvers": [], "timeout": 1})
    assert set(comparison.comparable(summary)["solver"]) == {"sat", "dibox"}
