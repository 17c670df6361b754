"""The reductions from areas to finitely many sites lose no place."""

from dataclasses import replace

import numpy as np
import pytest

from facloc.solver.nearest.pieces import Pieces
from facloc.solver.nearest.pricing import Pricing
from facloc.solver.nearest.reach import reaching_sites
from facloc.solver.problem import build_problem
from facloc.solver.progress import Progress
from tests.solver.nearest.exhaustive import NORMS, on_a_map, random_case

stances = pytest.mark.parametrize("stance", ["likely", "cautious", "optimistic"])


def vague_scenario(seed, norm):
    scenario, _ = random_case(seed, "areas", "coverage")
    points = [replace(row, x_spread=at % 3 / 2, y_spread=at % 2 / 2) for at, row in enumerate(scenario.existing)]
    return replace(scenario, existing=points, norm=norm)


def places_in(corners, random, count):
    return random.dirichlet(np.full(len(corners), 0.5), count) @ corners


def assert_corners_bound_the_inside(problem, pieces):
    pricing, random = Pricing(problem), np.random.default_rng(0)
    floors = pieces.floors(pricing.ends).T
    for piece in range(len(pieces)):
        corners, weights = pieces.owner == piece, random.random((8, pricing.points)) ** 4
        real = weights @ pricing.lengths(places_in(pieces.corners[corners], random, 30)).T
        assert ((weights @ floors[:, corners]).min(axis=1) <= real.min(axis=1) + 1e-9).all()


@stances
@pytest.mark.parametrize("norm", NORMS)
def test_a_piece_costs_at_least_its_cheapest_corner(norm, stance):
    problem = build_problem(vague_scenario(1, norm), stance)
    assert_corners_bound_the_inside(problem, Pieces.of(problem).halved()[0].halved()[0])


@stances
@pytest.mark.parametrize("board", [(170, 55, 2), (-100, -70, 9)])
def test_that_holds_on_the_sphere_too(board, stance):
    problem = build_problem(on_a_map(vague_scenario(2, NORMS[1]), *board), stance)
    assert_corners_bound_the_inside(problem, Pieces.of(problem).halved()[0].halved()[0].halved()[0])


@stances
def test_cutting_at_kinks_ends_with_exact_corners_and_the_same_area(stance):
    problem = build_problem(vague_scenario(3, NORMS[3]), stance)
    pricing, pieces = Pricing(problem), Pieces.of(problem)

    def area(some):
        return sum(x @ np.roll(y, -1) - y @ np.roll(x, -1) for x, y in map(np.transpose, some.outlines))

    whole = area(pieces)
    pieces = pieces.linear(pricing.ends, np.full(pricing.points, np.inf), 10_000)
    assert area(pieces) == pytest.approx(whole)
    assert pieces.floors(pricing.ends) == pytest.approx(pricing.lengths(pieces.corners))


@stances
@pytest.mark.parametrize("norm", NORMS)
@pytest.mark.parametrize("seed", range(3))
def test_some_site_reaches_whatever_any_place_reaches(seed, norm, stance):
    pricing, random = Pricing(build_problem(vague_scenario(seed, norm), stance)), np.random.default_rng(seed)
    radii = random.uniform(2, 8, pricing.points)
    cells, _, reached = reaching_sites(pricing, pricing.ends, radii, Progress(np.inf))
    for cell, corners in enumerate(pricing.problem.cells):
        wanted = pricing.lengths(places_in(corners, random, 2000)) <= radii
        assert (reached[cells == cell, None] >= wanted).all(axis=2).any(axis=0).all()
