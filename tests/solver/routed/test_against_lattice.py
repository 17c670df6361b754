"""A proven plan is no dearer than the best on a lattice, and no bound is above that."""

import numpy as np
import pytest

from facloc.solver.solve import answer
from tests.solver.routed.small_plants import any_norm, best_on_lattice, plant

# Far more than any of these takes, so that a slow machine gives the same answers.
SECONDS = 120


def check(question, step):
    result, known = answer(question, SECONDS), best_on_lattice(question, step)
    if result.status == "infeasible":
        assert known == np.inf
    else:
        assert result.status == "optimal"
        assert result.cost <= known * (1 + 1e-4) + 1e-9
        assert result.lower_bound <= known * (1 + 1e-6) + 1e-9


@pytest.mark.parametrize("seed", range(14))
def test_one_machine_is_proven_in_any_norm(seed):
    objective = ("total", "worst")[seed % 2]
    check(plant(seed, "around_walls", "flows", 1, objective, any_norm(seed), slanted=seed % 3 == 0), 0.5)


@pytest.mark.parametrize(("count", "seed"), [*((2, seed) for seed in range(8)), *((3, seed) for seed in range(2))])
def test_a_few_machines_are_proven_in_a_rectilinear_hall(count, seed):
    check(plant(seed, "around_walls", count=count), count - 1)


@pytest.mark.parametrize("seed", range(6))
def test_one_machine_along_aisles(seed):
    question = plant(seed, "network", "flows", 1, ("total", "worst")[seed % 2], walled=False)
    check(question, 0.5)


@pytest.mark.parametrize("seed", range(6))
def test_flows_between_facilities_on_the_nodes_of_a_network(seed):
    check(plant(seed, "network", "flows", 3, ("total", "worst")[seed % 2], on_nodes=True), 1)


@pytest.mark.parametrize("seed", range(6))
def test_one_store_under_nearest_service(seed):
    objective, travel = ("total", "worst", "coverage")[seed % 3], ("around_walls", "network")[seed % 4 == 0]
    check(plant(seed, travel, "nearest", 1, objective, any_norm(seed), walled=False), 0.5)


@pytest.mark.parametrize("seed", range(6))
def test_two_stores_in_a_rectilinear_hall(seed):
    check(plant(seed, "around_walls", "nearest", 2), 1)
