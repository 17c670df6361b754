from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog

from facloc import Existing, Facility, Flow, Norm, Region, solve
from facloc.examples import example
from facloc.fuzzy.widths import paper_widths
from tests.scenarios import NORMS, plan_of, two_bays


def example_1(spread, facilities):
    exact = example("paper-example-1")
    return replace(
        exact,
        existing=[replace(point, x_spread=spread, y_spread=spread) for point in exact.existing],
        regions=[replace(region, spread=spread) for region in exact.regions],
        facilities=exact.facilities[:facilities],
    )


def test_linked_facilities_have_width_zero_and_are_told_why():
    scenario = example_1(0.4, facilities=2)
    result = solve(scenario)
    assert result.widths == {"cost": pytest.approx(8), "facilities": {"X1": [0, 0], "X2": [0, 0]}}
    assert "X1 and X2 have width 0 by construction" in paper_widths(scenario, result.plan).notes[0]


def test_the_cost_width_can_be_zero_while_the_real_cost_varies():
    result = solve(example_1(0.4, facilities=1))
    assert result.widths == {"cost": 0, "facilities": {"X1": pytest.approx([0.4, 0.4])}}
    assert result.cost_range[1] - result.cost_range[0] > 4


@pytest.mark.parametrize(
    ("changes", "note"),
    [({"norm": Norm("chebyshev")}, "have no solution"), ({"norm": Norm("euclidean")}, "not a block norm")],
)
def test_no_width_is_invented(changes, note):
    scenario = two_bays(existing=[Existing("Lathe", 0, 0, x_spread=1), Existing("Saw", 9, 0)], **changes)
    widths = paper_widths(scenario, plan_of(Press=("West", 2, 0)))
    assert widths.as_dict() is None
    assert note in widths.notes[0]


@pytest.mark.parametrize("seed", range(40))
def test_widths_match_problem_17_written_out_in_full(seed):
    random, norm = np.random.default_rng(seed), NORMS[seed % 4]
    spreads, weights, sides = random.uniform(0.6, 1, (4, 2)), random.uniform(1, 5, 4), random.uniform(0, 1, 4)
    if seed % 8 == 1:
        spreads[:, 1] = spreads[:, 0] + 0.05
    scenario = two_bays(
        norm=norm,
        existing=[Existing(f"P{at}", at, 0, 1, *spread) for at, spread in enumerate(spreads)],
        regions=[Region("West", 2, 4, 0, 2, None, 1, 0, *sides)],
        facilities=[Facility("Press")],
        flows=[Flow("Press", f"P{at}", weight) for at, weight in enumerate(weights)],
    )
    steps = np.abs(norm.extreme_points).T
    full = linprog(
        [0, 0, *np.repeat(weights, steps.shape[1])],
        A_eq=np.hstack([np.tile(np.eye(2), (4, 1)), np.kron(np.eye(4), steps)]),
        b_eq=spreads.ravel(),
        bounds=[(0, sides[:2].min()), (0, sides[2:].min())] + [(0, None)] * (4 * steps.shape[1]),
    )
    cost = paper_widths(scenario, plan_of(Press=("West", 2, 0))).cost
    assert cost == (pytest.approx(full.fun, abs=1e-7) if full.success else None)
