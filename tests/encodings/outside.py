"""An outside solver, played by PySAT: it sees only the files."""

from pysat.examples.rc2 import RC2
from pysat.formula import CNF, WCNF
from pysat.solvers import Solver

import mapf


def model_of(path):
    """A model, and its cost if the formula is weighted; (None, None) for UNSAT."""
    if path.suffix == ".wcnf":
        with RC2(WCNF(from_file=path)) as solver:
            model = solver.compute()
            return (None, None) if model is None else (model, solver.cost)
    with Solver("glucose4", CNF(from_file=path).clauses) as solver:
        return (solver.get_model() if solver.solve() else None), None


def round_trip(instance, path, **options):
    """Encode, solve and decode. The result is None for UNSAT."""
    exported = mapf.encode(instance, path, **options)
    model, _ = model_of(path)
    if model is None:
        return None
    answer = path.with_suffix(".out")
    answer.write_text(f"s SATISFIABLE\nv {' '.join(map(str, model))} 0\n")
    return mapf.decode(instance, exported.map_path, answer)
