"""The reductions from areas to finitely many sites lose no place."""

from dataclasses import replace

import numpy as np
import pytest

from facloc.solver.nearest.areas.pieces import Pieces
from facloc.solver.nearest.areas.reach import reaching_sites
from facloc.solver.nearest.pricing import Pricing
from facloc.solver.problem import build_problem
from tests.solver.nearest.exhaustive import NORMS, on_a_map, random_case

stances = pytest.mark.parametrize("stance", ["likely", "cautious", "optimistic"])


def vague_scenario(seed, norm):
    scenario, _ = random_case(seed, "areas", "coverage")
    points = [replace(row, x_spread=at % 3 / 2, y_spread=at % 2 / 2) for at, row in enumerate(scenario.existing)]
    return replace(scenario, existing=points, norm=norm)


def places_in(corners, random, count):
    return random.dirichlet(np.full(len(corners), 0.5), count) @ corners


def assert_corners_bound_the_inside(problem, pieces):
    pricing, random, floors = Pricing(problem), np.random.default_rng(0), pieces.floors(slice(None))
    for piece, cell in enumerate(pieces.cells):
        corners, weights = pieces.owner == piece, random.random((8, pricing.points)) ** 4
        real = weights @ pricing.lengths(np.full(30, cell), places_in(pieces.corners[corners], random, 30))
        assert ((weights @ floors[:, corners]).min(axis=1) <= real.min(axis=1) + 1e-9).all()


@stances
@pytest.mark.parametrize("norm", NORMS)
def test_a_piece_costs_at_least_its_cheapest_corner(norm, stance):
    problem = build_problem(vague_scenario(1, norm), stance)
    assert_corners_bound_the_inside(problem, Pieces.of(problem).halved().halved())


@pytest.mark.parametrize("stance", ["likely", "cautious"])
@pytest.mark.parametrize("board", [(170, 55, 2), (-100, -70, 9)])
def test_that_holds_on_the_sphere_too(board, stance):
    problem = build_problem(on_a_map(vague_scenario(2, NORMS[1]), *board), stance)
    assert_corners_bound_the_inside(problem, Pieces.of(problem).halved().halved().halved())


@stances
def test_cutting_at_kinks_ends_with_exact_corners_and_the_same_area(stance):
    problem = build_problem(vague_scenario(3, NORMS[3]), stance)
    pricing, pieces = Pricing(problem), Pieces.of(problem)

    def area(some):
        return sum((np.conj(outline) * np.roll(outline, -1)).imag.sum() for outline in some.outlines)

    whole = area(pieces)
    while len(finer := pieces.cut_at_kinks(np.ones(pricing.points), np.full(pricing.points, np.inf))) > len(pieces):
        pieces = finer
    assert area(pieces) == pytest.approx(whole)
    assert pieces.floors(slice(None)) == pytest.approx(pricing.lengths(pieces.cells[pieces.owner], pieces.corners))


@stances
@pytest.mark.parametrize("norm", NORMS)
@pytest.mark.parametrize("seed", range(3))
def test_some_site_reaches_whatever_any_place_reaches(seed, norm, stance):
    pricing, random = Pricing(build_problem(vague_scenario(seed, norm), stance)), np.random.default_rng(seed)
    radii = random.uniform(2, 8, pricing.points)
    cells, _, reached = reaching_sites(pricing, np.arange(pricing.points), radii)
    for cell, corners in enumerate(pricing.problem.cells):
        wanted = pricing.lengths(np.full(2000, cell), places_in(corners, random, 2000)) <= radii[:, None]
        assert (reached[:, cells == cell, None] >= wanted[:, None]).all(axis=0).any(axis=0).all()
