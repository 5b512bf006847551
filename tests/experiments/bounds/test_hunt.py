import pickle
import random
from concurrent.futures import Future

import pytest

import mapf
from experiments.bounds.evidence import Evidence
from experiments.bounds.hunt import Scales, climb, shrink
from experiments.bounds.mutations import MUTATIONS, Sketch, reductions
from experiments.harness import Limits, Report
from tests.support import brute_force, tiny_instance

START = Sketch.of(mapf.random_instance(mapf.random_graph(9, ears=(1, 3), seed=1), 4, seed=2))


class ThisProcess:
    """A venue without processes or limits, which makes hundreds of runs quick."""

    def submit(self, request):
        future = Future()
        future.set_result(Report(mapf.solve(pickle.loads(request.instance), request.solver.target)))
        return future

    def report(self, future):
        return future.result()


def scales():
    return Scales(ThisProcess(), "dibox", "search", Limits(10))


@pytest.fixture(scope="module")
def climbed():
    return list(climb(scales(), [START], 100, seed=0))


def test_changes_give_valid_instances_and_reductions_smaller_ones():
    rng, effective = random.Random(0), set()
    for sketch in (Sketch.of(tiny_instance(seed)) for seed in range(60)):
        mutants = {mutation: mutation(sketch, rng) for mutation in MUTATIONS if sketch.edges}
        effective |= {mutation for mutation, mutant in mutants.items() if mutant != sketch}
        smaller = list(reductions(sketch))
        assert all(other.size < sketch.size for other in smaller)
        assert all(Sketch.of(s.instance()) == s for s in [*mutants.values(), *smaller])
    assert effective == set(MUTATIONS)


def test_the_climb_raises_the_true_ratio_without_growing_the_graph(climbed):
    ratios = [evidence.ratio for evidence in climbed]
    assert len(ratios) == 100
    assert ratios == sorted(ratios)
    assert ratios[-1] > 2 * scales().weigh([START], 1)[START].ratio
    worst = climbed[-1].instance
    assert ratios[-1] == mapf.solve(worst, "dibox").moves / brute_force(worst)
    assert len(worst.graph) <= START.vertices


def test_the_seed_decides_the_hunt(climbed):
    def path(found):
        return [Sketch.of(evidence.instance) for evidence in found]

    assert path(climb(scales(), [START], 40, seed=0)) == path(climbed[:40])
    assert path(climb(scales(), [START], 40, seed=1)) != path(climbed[:40])


def test_shrinking_ends_on_a_refutation_that_no_reduction_keeps(climbed):
    *_, small = shrink(scales(), climbed[-1], claim=2)
    assert len(small.instance.graph) < len(climbed[-1].instance.graph)
    assert mapf.solve(small.instance, "dibox").moves > 2 * brute_force(small.instance)
    for instance in (sketch.instance() for sketch in reductions(Sketch.of(small.instance))):
        moves = mapf.solve(instance, "dibox").moves
        assert moves is None or moves <= 2 * brute_force(instance)


def test_within_the_claim_shrinking_keeps_the_ratio(climbed):
    found = climbed[0]
    ratios = [evidence.ratio for evidence in shrink(scales(), found, claim=1000)]
    assert min(ratios) >= found.ratio > 1


def test_a_refutation_met_while_shrinking_is_never_given_up():
    class Rigged:
        """The start's ratio is 1.1. Only the last reduction in its first batch passes 1.2."""

        lucky = None

        def weigh(self, sketches, wanted):
            self.lucky = self.lucky or sketches[-1]
            return {s: evidence(s, 125 if s == self.lucky else 110) for s in sketches}

    def evidence(sketch, moves):
        return Evidence(sketch.instance(), [None] * moves, [None] * 100)

    assert [found.ratio for found in shrink(Rigged(), evidence(START, 110), claim=1.2)] == [1.25]
