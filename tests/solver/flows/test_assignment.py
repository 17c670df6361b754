import itertools

import numpy as np
import pytest

from facloc.solver.flows import tuning
from facloc.solver.flows.assignment import Assignment, Seats, bottleneck


def table(seed):
    random = np.random.default_rng(seed)
    n, region, slots = random.integers(1, 5), np.sort(random.integers(5, size=6)), random.integers(1, 3, 5)
    costs = np.where(random.random((n, 6)) < 0.3, np.inf, random.integers(6, size=(n, 6)))
    required = random.random(5) < seed % 3 * 0.2
    valid = [
        choice
        for choice in itertools.product(range(6), repeat=n)
        if ((taken := np.bincount(region[[*choice]], minlength=5)) <= slots).all() and (taken >= required).all()
    ]
    return costs, Seats(region, slots, required, n), {choice: costs[np.arange(n), choice] for choice in valid}


@pytest.mark.parametrize("seed", range(90))
def test_value_and_forced_values_match_exhaustive_search(seed, monkeypatch):
    monkeypatch.setattr(tuning, "MANY_SEATS", seed % 2 * 1000)
    costs, seats, paid = table(seed)
    found = Assignment(costs, seats)
    assert found.value == min((parts.sum() for parts in paid.values()), default=np.inf)
    if found.value < np.inf:
        assert paid[tuple(found.choice)].sum() == found.value
        forced = np.full(costs.shape, np.inf)
        for choice, parts in paid.items():
            np.minimum.at(forced, (np.arange(len(costs)), choice), parts.sum())
        assert found.forced().tolist() == forced.tolist()


@pytest.mark.parametrize("seed", range(20))
def test_reduced_costs_never_overstate_a_choice(seed):
    costs, seats, paid = table(seed)
    if (found := Assignment(costs, seats)).value == np.inf:
        assert all(parts.sum() == np.inf for parts in paid.values())
        return
    reduced = found.reduced(3.0)
    assert reduced.min() >= -1e-9
    for choice, parts in paid.items():
        assert found.value + reduced[np.arange(len(costs)), choice].sum() <= parts.sum() + 1e-9


@pytest.mark.parametrize("seed", range(20))
def test_the_bottleneck_matches_exhaustive_search(seed):
    costs, seats, paid = table(seed)
    assert bottleneck(costs, seats) == min((parts.max() for parts in paid.values()), default=np.inf)
