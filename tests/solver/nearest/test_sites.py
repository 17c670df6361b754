"""The discrete core on problems large enough to have a duality gap."""

import itertools
import math

import numpy as np
import pytest

from facloc.solver.nearest.sites import shortlist
from facloc.solver.nearest.sites.cheapest import THOROUGH, cheapest, first_payments
from facloc.solver.nearest.sites.choice import Choice
from facloc.solver.nearest.sites.relaxation import relax
from facloc.solver.nearest.sites.site_model import solve_model
from facloc.solver.progress import Progress

FOREVER = Progress(math.inf)
POINTS, SITES, FACILITIES = 7, 7, 3
seeds = pytest.mark.parametrize("seed", range(12))


def random_choice(seed):
    random = np.random.default_rng(seed)
    costs = random.integers(0, 20, (POINTS, SITES)) * (1 if seed % 3 else 0.37)
    kinds, demands = np.array([0, 0, 2 * (seed % 4 < 2)]), random.integers(0, 6, POINTS) * 1.0
    return Choice(
        costs=np.where(random.random(costs.shape) < 0.1, np.inf, costs),
        opening=np.where(random.random((3, SITES)) < 0.15, np.inf, random.integers(0, 6, (3, SITES)))[kinds],
        regions=np.array([0, 0, 1, 2, 3, 3, 4]),
        slots=np.array([1, 2, 1, 2, 1]),
        kinds=kinds,
        demands=demands,
        room=np.ceil(demands.sum() / 3) + np.array([1, 1, 3])[kinds] if seed % 2 else None,
    )


def every_plan(choice):
    """Each placement that fits the slots, and its cost with the best assignment."""
    rows = np.array(list(itertools.product(range(SITES), repeat=FACILITIES)))
    rows = rows[[(np.bincount(choice.regions[row], minlength=5) <= choice.slots).all() for row in rows]]
    deals = np.array(list(itertools.product(range(FACILITIES), repeat=POINTS)))
    if choice.room is not None:
        deals = deals[np.all([(deals == at) @ choice.demands <= choice.room[at] for at in range(FACILITIES)], axis=0)]
    serving = sum(choice.costs[point][rows][:, deals[:, point]] for point in range(POINTS)).min(axis=1)
    return rows, serving + choice.opening[np.arange(FACILITIES), rows].sum(axis=1)


@seeds
def test_no_plan_costs_less_than_the_bound_plus_its_excess(seed):
    choice = random_choice(seed)
    rows, costs = every_plan(choice)
    upper = costs.min() + 5
    relaxation = relax(choice, upper, upper, first_payments(choice, upper), 100, FOREVER)
    assert (relaxation.bound + relaxation.excess[np.arange(FACILITIES), rows].sum(axis=1) <= costs + 1e-9).all()
    assert relaxation.bound > 0.6 * costs.min()


@seeds
def test_the_shortlist_holds_every_plan_below_the_cutoff(seed):
    choice = random_choice(seed)
    rows, costs = every_plan(choice)
    cutoff = costs.min() + 4.5
    relaxation = relax(choice, cutoff, cutoff, first_payments(choice, cutoff), 100, FOREVER)
    listed = {
        tuple(sorted(zip(choice.kinds, row, strict=True)))
        for row in shortlist.placements(choice, relaxation, cutoff, 999)
    }
    assert {tuple(sorted(zip(choice.kinds, row, strict=True))) for row in rows[costs < cutoff]} <= listed
    assert len(listed) < len(rows)


@pytest.mark.parametrize("seed", range(1, 12, 2))
def test_capacity_prices_never_overstate_a_placement(seed):
    choice = random_choice(seed)
    rows, costs = every_plan(choice)
    rows, serving = rows[np.isfinite(costs)], costs[np.isfinite(costs)]
    serving -= shortlist.standing_costs(choice, rows)
    bounds, _ = shortlist.priced_costs(choice.costs, choice.demands, choice.room, rows, rows * 0.0, serving + 1, 30)
    assert (bounds <= serving + 1e-9).all()
    assert (bounds >= shortlist.nearest_costs(choice.costs, rows) - 1e-9).all()


@seeds
def test_the_model_and_the_whole_method_find_the_optimum(seed):
    choice = random_choice(seed)
    best = every_plan(choice)[1].min()
    for chosen in (solve_model(choice, FOREVER), cheapest(choice, best + 3, THOROUGH, FOREVER)):
        costs = choice.costs[:, chosen.sites]
        served_by = costs.argmin(axis=1) if chosen.served_by is None else chosen.served_by
        cost = costs[np.arange(POINTS), served_by].sum() + choice.opening[np.arange(FACILITIES), chosen.sites].sum()
        assert (chosen.bound, cost) == pytest.approx((best, best))
    assert cheapest(choice, best - 1e-3, THOROUGH, FOREVER).bound == pytest.approx(best - 1e-3)
