"""The textbook models for candidate sites, handed straight to HiGHS. All facilities must be alike."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import block_array, csr_array, eye_array, kron

from facloc import Scenario
from facloc.basics.types import Floats
from facloc.travel.interface import Places
from facloc.travel.kinds import travel_of


@dataclass(frozen=True)
class Plain:
    cost: float
    is_proven: bool


def solve_plainly(scenario: Scenario, seconds: float) -> Plain:
    sites = Places.at(
        np.array([(row.x_min, row.y_min) for row in scenario.regions], float), np.arange(len(scenario.regions))
    )
    lengths = travel_of(scenario).lengths(sites, Places.at(scenario.points, np.arange(len(scenario.existing))))
    is_covering = scenario.objective == "coverage" and not scenario.arrays.has_capacities
    return (_covering if is_covering else _assigning)(scenario, lengths, seconds)


def _covering(scenario: Scenario, lengths: Floats, seconds: float) -> Plain:
    """Church and ReVelle: y opens a site, and u leaves a point uncovered."""
    (sites, points), count = lengths.shape, len(scenario.facilities)
    matrix = block_array(
        [[csr_array((scenario.radius or 0) >= lengths.T), eye_array(points)], [np.ones((1, sites)), None]]
    )
    rows = LinearConstraint(matrix, np.append(np.ones(points), count), np.append(np.full(points, np.inf), count))
    costs = np.append(np.zeros(sites), scenario.arrays.weights)
    return _solved(costs, np.arange(len(costs)) < sites, Bounds(0, 1), [rows], seconds)


def _assigning(scenario: Scenario, lengths: Floats, seconds: float) -> Plain:
    """The strong model: y opens a site, and x <= y serves a point from it."""
    (sites, points), count, facility = lengths.shape, len(scenario.facilities), scenario.facilities[0]
    arrays, covers = scenario.arrays, scenario.objective == "coverage"
    opening = np.array([row.fixed_cost + facility.fixed_cost for row in scenario.regions])
    is_open = lengths <= ((scenario.radius or 0) if covers else np.finfo(float).max)
    serving = -arrays.weights * is_open if covers else scenario.rate * arrays.weights * np.where(is_open, lengths, 0)

    def rows(on_sites: object, on_pairs: object, lower: float, upper: float) -> LinearConstraint:
        return LinearConstraint(block_array([[csr_array(on_sites), csr_array(on_pairs)]]), lower, upper)

    constraints = [
        rows(np.ones((1, sites)), (1, lengths.size), 0 if facility.optional else count, count),
        rows((points, sites), kron(np.ones((1, sites)), eye_array(points)), not covers, 1),
        rows(-kron(eye_array(sites), np.ones((points, 1))), eye_array(lengths.size), -np.inf, 0),
    ]
    if arrays.has_capacities:
        room = np.minimum(arrays.site_capacities, arrays.capacities[0])
        constraints.append(rows(-np.diag(room), kron(eye_array(sites), arrays.demands[None]), -np.inf, 0))
    is_whole = np.append(np.ones(sites), np.full(lengths.size, arrays.has_capacities and not scenario.split_demand))
    bounds = Bounds(0, np.append(np.ones(sites), is_open))
    found = _solved(np.append(opening * (not covers), serving), is_whole, bounds, constraints, seconds)
    return Plain(found.cost + covers * arrays.weights.sum(), found.is_proven)


def _solved(costs: Floats, is_whole: np.ndarray, bounds: Bounds, rows: list[LinearConstraint], seconds: float) -> Plain:
    """To the gap at which facloc says "proven"."""
    options = {"time_limit": seconds, "mip_rel_gap": 1e-6}
    found = milp(costs, integrality=is_whole, bounds=bounds, constraints=rows, options=options)
    return Plain(np.inf if found.x is None else found.fun, found.status == 0)
