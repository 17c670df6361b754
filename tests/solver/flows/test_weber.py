from dataclasses import replace

import numpy as np
import pytest

from benchmarks.workshops import with_spreads, workshop
from facloc.basics.geometry import nearest_point
from facloc.solver.flows.costs import Costs
from facloc.solver.flows.decomposition import Decomposition
from facloc.solver.flows.mesh import mesh_nodes, node_heights
from facloc.solver.flows.options import Options
from facloc.solver.flows.weber import DirectWeber, SortedWeber
from facloc.solver.problem import build_problem
from tests.solver.flows.cases import NORMS, STANCES, case, no_hurry, scattered


def planes_at(webers, probes, positions):
    """For each facility, the highest of its tangents at `probes`, taken at its position."""
    tangents = [weber.tangents(probes) for weber in webers]
    return np.array(
        [(h + (s * (at - probes)).sum(axis=1)).max() for (h, s), at in zip(tangents, positions, strict=True)]
    )


@pytest.mark.parametrize("norm", NORMS[:3])
def test_prefix_sums_price_like_the_trips_one_by_one(norm):
    points, weights = scattered(0, 40).round(), np.arange(40.0)
    places = np.vstack([scattered(1, 30), points])
    expected = norm(places[:, None] - points) @ weights
    assert SortedWeber.of(norm, points, weights).tangents(places)[0] == pytest.approx(expected)
    assert DirectWeber(norm, points, weights).tangents(places)[0] == pytest.approx(expected)


@pytest.mark.parametrize("norm", NORMS)
@pytest.mark.parametrize("stance", STANCES)
def test_no_split_overstates_the_points_cost(norm, stance):
    costs = Costs(build_problem(replace(with_spreads(workshop(3, 150, 4, listed_flows=False)), norm=norm), stance))
    reference = 10 * scattered(0, 3)
    for_total, for_worst = (Decomposition(costs, worst, reference, no_hurry()) for worst in (False, True))
    for positions in [reference, *(10 * scattered(seed, 3) for seed in range(1, 6))]:
        probes = np.vstack([positions, 10 * scattered(9, 20)])
        total, worst = (costs.points_at(positions, worst)[1] for worst in (False, True))
        assert planes_at(for_total.webers, probes, positions).sum() <= total.sum() + 1e-8
        assert planes_at(for_total.affordable(1, 30), probes, positions).sum() <= total.sum() + 1e-8
        assert 0.97 * worst.max() <= planes_at(for_worst.webers, probes, positions).max() <= worst.max() + 1e-8
    tight = planes_at(for_total.webers, reference, reference).sum()
    assert tight == pytest.approx(costs.points_at(reference, False)[1].sum(), rel=1e-3)


@pytest.mark.parametrize("seed", range(0, 72, 3))
def test_mesh_and_rough_bounds_lie_below_the_weber_at_every_tilt(seed):
    problem = case(seed).problem
    options, tilts = Options.of(problem), np.vstack([[0, 0], 2 * (scattered(seed, 12) - 5)])
    webers = Decomposition(Costs(problem), False, scattered(0, len(problem.flows)), no_hurry()).webers
    rough = options.rough_costs(webers)[0]
    for facility, column in np.argwhere(options.alive):
        shape = options.shape[facility, column]
        corners = options.shapes.polygons[shape]
        inside = np.vstack([corners, nearest_point(corners, scattered(1, 200))])
        true = problem.norm(inside[:, None] - problem.points) @ problem.flows[facility]
        nodes = mesh_nodes(options.shapes, np.array([shape]))
        bounds = node_heights(webers[facility], nodes).ravel() + tilts @ nodes.reshape(-1, 2).T
        assert (bounds.min(axis=1) <= (true + tilts @ inside.T).min(axis=1) + 1e-9).all()
        assert rough[facility, column] <= true.min() + 1e-9
