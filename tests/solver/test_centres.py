import numpy as np
import pytest

from facloc import Existing, Facility, Placement, Region, Scenario, Zone
from facloc.basics import geometry
from facloc.plans.evaluation import evaluate
from facloc.result import Plan
from facloc.rows import Gap
from facloc.solver.centres import Rooms
from facloc.solver.problem import build_problem

OUTLINES = [
    [(0, 0), (8, 0), (8, 6), (0, 6)],
    [(0, 0), (8, 0), (8, 2), (4, 2), (4, 6), (0, 6)],
    [(0, 0), (8, 1), (7, 6), (4, 4), (1, 6)],
]
OBSTACLES = [[(3, 0), (4, 0), (4, 2), (3, 2)], [(2, 2), (4, 2), (3, 4)]]


@pytest.mark.parametrize("seed", range(18))
def test_the_cells_hold_exactly_the_places_that_pass_the_recheck(seed):
    random, origin = np.random.default_rng(seed), np.array([500_000.1, 5_400_000.3]) * (seed % 2)
    sizes = random.integers(0, 3, (3, 2)).tolist() if seed % 5 else [(2, 1), (1, 1), (0, 0)]
    places = (random.integers(0, 7, (2, 2)) + origin).tolist()
    scenario = Scenario(
        zones=[
            Zone("Hall", "outline", (OUTLINES[seed % 3] + origin).tolist()),
            Zone("Pit", "no-go", (OBSTACLES[seed // 9] + origin).tolist()),
        ],
        existing=[Existing(f"E{at}", *places[at], width=sizes[at][0], depth=sizes[at][1]) for at in range(2)],
        facilities=[Facility("New", width=sizes[2][0], depth=sizes[2][1])],
        gaps=[Gap("New", "E0", 1)] if seed % 4 == 1 else [],
        clearance=0.5 * (seed % 4 == 3),
    )
    points = origin + np.mgrid[0:8.5:0.5, 0:6.5:1].reshape(2, -1).T
    in_cells = np.zeros(len(points), bool)
    for cell in Rooms(scenario).of(0).cells():
        in_cells |= np.abs(geometry.nearest_point(cell, points) - points).max(axis=1) < 1e-6
    passes = [not evaluate(scenario, Plan((Placement("New", None, *point),))).violations for point in points.tolist()]
    assert points[in_cells != passes].tolist() == []


def test_an_exact_fit_keeps_its_cell():
    scenario = Scenario(
        zones=[Zone("Hall", "outline", [(0, 0), (0.7, 0), (0.7, 0.2), (0, 0.2)])],
        existing=[Existing("A", 0.1, 0.1, width=0.2, depth=0.2), Existing("B", 0.6, 0.1, width=0.2, depth=0.2)],
        facilities=[Facility("New", width=0.2, depth=0.3, may_turn=True)],
    )
    problem = build_problem(scenario)
    assert problem.turned.tolist() == [True]
    assert problem.cells[0] == pytest.approx(np.array([(0.35, 0.1)]))


def test_a_site_on_the_edge_of_the_hall_is_kept_and_one_under_a_machine_is_not():
    scenario = Scenario(
        zones=[Zone("Hall", "outline", OUTLINES[1])],
        existing=[Existing("Lathe", 2, 2, width=2, depth=2)],
        regions=[Region("Edge", 4, 4, 2, 2), Region("Under", 2, 2, 2, 2), Region("Yard", 6, 6, 4, 4)],
        facilities=[Facility("Tap")],
    )
    assert build_problem(scenario).cell_region.tolist() == [0]
