"""No place in a tile has a trip shorter than the tile's bound, and no plan beats the bound from direct trips."""

import itertools
import math
import time

import numpy as np
import pytest
import shapely

from facloc import Existing, Facility, Path, Scenario
from facloc.solver.floor.hall import Hall
from facloc.solver.progress import Progress, Question
from facloc.solver.routed.bounds import lengths_to
from facloc.solver.routed.estimates import Estimates
from facloc.solver.routed.stands import Stands
from facloc.solver.routed.straight import straight_bound
from facloc.solver.routed.traffic import Traffic
from facloc.travel.interface import Places
from tests.solver.routed.small_plants import any_norm, best_on_lattice, plant


def tiled(seed, travel):
    question = plant(seed, travel, norm=any_norm(seed), slanted=seed % 2, walled=seed % 3 == 0)
    stands = Stands(Hall(question), Progress(math.inf))
    estimates = Estimates(stands, Traffic.of(question), Progress(math.inf))
    return question.scenario, estimates, estimates.at_least(0, stands.of(0, stands.tiles), 60)


def somewhere_in(tiles, random):
    """Often on a side or in a corner, where two aisles can be as near."""
    shares = random.dirichlet(np.full(tiles.corners.shape[1], 0.3), len(tiles)) + 1e-9
    shares[(shares < 0.1) & (random.random((len(tiles), 1)) < 0.3)] = 0
    return np.einsum("tv,tvx->tx", shares / shares.sum(axis=1, keepdims=True), tiles.corners)


@pytest.mark.parametrize("travel", ["around_walls", "network"])
@pytest.mark.parametrize("seed", range(1, 10))
def test_bounds_hold_everywhere_in_a_tile(seed, travel):
    (scenario, estimates, tiles), random = tiled(seed, travel), np.random.default_rng(seed)
    inward = (np.arange(len(scenario.points)) % 2 == 1) & (travel == "network")
    to_points, between = (
        estimates.bounds.to_points(tiles, scenario.points, inward),
        estimates.bounds.between(tiles, tiles),
    )
    assert to_points.min(axis=1).mean() > 1 and between.mean() > 1
    for _ in range(6):
        xy, weights = somewhere_in(tiles, random), random.random(len(scenario.points)) ** 3
        true = lengths_to(estimates.traffic.travel, xy, scenario.points, inward)
        # Lengths within a millionth count as equal, which lets a leg go to a junction a few thousandths away.
        slack = 0.02 if travel == "network" else 1e-4
        assert ((to_points @ weights).min(axis=1) <= true @ weights + slack).all()
        others = Places.at(somewhere_in(tiles, random))
        assert (between <= estimates.traffic.travel.lengths(Places.at(xy), others) + slack).all()


@pytest.mark.parametrize("travel", ["around_walls", "network"])
@pytest.mark.parametrize("seed", range(1, 4))
def test_cutting_loses_no_floor(seed, travel):
    _, estimates, tiles = tiled(seed, travel)
    finer = estimates.finer(0, tiles)
    before, after = (shapely.convex_hull(shapely.multipoints(own.corners)) for own in (tiles, finer))
    assert len(finer) > len(tiles) or not tiles.sizes.any()
    assert shapely.area(after).sum() == pytest.approx(shapely.area(before).sum())
    assert shapely.union_all(shapely.buffer(after, 1e-6)).covers(shapely.multipoints(tiles.centres))


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize(
    ("travel", "service"), list(itertools.product(("around_walls", "network"), ("flows", "nearest")))
)
def test_no_plan_beats_the_bound_from_direct_trips(travel, service, seed):
    question = plant(seed, travel, service, 1 + seed % 2, ("total", "total", "worst")[seed % 3])
    bound = straight_bound(question, Progress(time.monotonic() + 120))
    assert bound <= best_on_lattice(question) * (1 + 1e-6) + 1e-9


def test_the_bound_from_direct_trips_counts_the_quickest_aisle():
    paths = (Path([(0, 0), (10, 0)], length=5), Path([(0, 0), (0, 4), (10, 4), (10, 0)]))
    scenario = Scenario(
        travel="network",
        paths=paths,
        existing=(Existing("Saw", 0, 0), Existing("Store", 10, 0)),
        facilities=(Facility("Press"),),
    )
    assert straight_bound(Question(scenario), Progress(time.monotonic() + 120)) == pytest.approx(5, rel=1e-3)
