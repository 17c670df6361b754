from dataclasses import replace

import numpy as np
import pytest

from facloc.basics import geometry
from facloc.solver.problem import build_problem
from facloc.solver.projection import Azimuthal
from tests.solver.nearest.exhaustive import great_circle, on_a_map, random_case


@pytest.mark.parametrize("board", [(5, 50, 0.01), (175, -40, 1), (-120, 10, 4), (-100, 58, 2)])
@pytest.mark.parametrize("seed", range(4))
def test_the_flat_map_loses_no_place_and_stretches_no_more_than_it_says(seed, board):
    scenario, _ = random_case(seed, "areas", "total")
    scenario = replace(scenario, existing=[replace(row, x_spread=1, y_spread=0.5) for row in scenario.existing])
    problem, random = build_problem(on_a_map(scenario, *board), "cautious"), np.random.default_rng(seed)
    chart = Azimuthal(problem, problem.metric)
    steps = random.uniform(-1, 1, problem.boxes.shape)
    ends = problem.points + steps * problem.boxes
    misfit = chart.forward(ends) - chart.flat.points - steps * chart.flat.boxes
    assert (np.hypot(*misfit.T) <= chart.box_error).all()
    for at, (cell, flat_cell) in enumerate(zip(problem.cells, chart.flat.cells, strict=True)):
        places = random.dirichlet(np.full(len(cell), 0.1), 300) @ cell
        images = chart.forward(places)
        assert geometry.nearest_point(flat_cell, images) == pytest.approx(images, abs=1e-7)
        assert chart.back(images[:5], np.full(5, at)) == pytest.approx(places[:5])
        real, flat = great_circle(places[:, None], ends), np.linalg.norm(images[:, None] - chart.forward(ends), axis=2)
        assert (real - 1e-7 <= flat).all()
        assert (flat <= chart.stretch * real + 1e-7).all()
