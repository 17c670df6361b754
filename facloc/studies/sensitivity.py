"""Which give or take matters most: how far each one alone can swing a plan's cost."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from heapq import nlargest

import numpy as np

from facloc.basics.types import Floats, Ints
from facloc.fuzzy.ranges import extreme
from facloc.plans.evaluation import likely_cost
from facloc.result import Plan
from facloc.scenario import Scenario
from facloc.studies.stability import fitted_plan
from facloc.travel.trips import Trips, reach, trips_of


@dataclass(frozen=True)
class Swing:
    input: str
    swing: float


def largest_swings(scenario: Scenario, plan: Plan, alpha: float, most: int) -> list[Swing]:
    trips = trips_of(scenario, plan)
    found = [*_data_swings(scenario, trips, alpha, most), *_edge_swings(scenario, plan, alpha)]
    noise = 1e-9 * max(likely_cost(scenario, plan), 1e-3)
    return nlargest(most, (one for one in found if one.swing > noise), key=lambda one: one.swing)


def _data_swings(scenario: Scenario, trips: Trips, alpha: float, most: int) -> Iterator[Swing]:
    pairs, names, m = trips.pairs, scenario.arrays.names, len(scenario.existing)

    def costs(weights: Floats, distances: Floats) -> Floats:
        if scenario.objective == "coverage":
            return weights * (distances > reach(scenario))
        return (
            weights * distances
            if scenario.objective == "worst"
            else scenario.rate * weights * (distances + trips.supply)
        )

    def ranked(inputs: Ints, low: Floats, high: Floats) -> Iterator[tuple[int, float]]:
        swings = _swings(inputs, costs(pairs.weight, trips.distance), low, high, scenario.objective == "worst")
        return ((int(at), float(swings[at])) for at in np.argsort(-swings)[:most])

    if not len(pairs):
        return
    exact_weights = replace(trips, pairs=replace(pairs, spread=np.zeros(len(pairs))))
    near, far = (extreme(scenario, exact_weights, alpha, side).distances for side in (-1, 1))
    for at, swing in ranked(pairs.other, costs(pairs.weight, near), costs(pairs.weight, far)):
        yield Swing(f"Position of {names[at]}", swing)

    # A point's own weight is one input, however many facilities it applies to.
    is_own = (
        np.arange(len(pairs)) < len(trips.shares)
        if scenario.service == "nearest"
        else np.full(len(pairs), scenario.flows is None)
    )
    inputs = np.where(is_own, pairs.other, len(names) + np.arange(len(pairs)))
    light, heavy = (costs(pairs.weight + side * (1 - alpha) * pairs.spread, trips.distance) for side in (-1, 1))
    for at, swing in ranked(inputs, light, heavy):
        if (row := at - len(names)) < 0:
            yield Swing(f"Weight of {names[at]}", swing)
        else:
            yield Swing(f"Trips from {names[m + pairs.facility[row]]} to {names[pairs.other[row]]}", swing)


def _swings(inputs: Ints, likely: Floats, low: Floats, high: Floats, is_worst: bool) -> Floats:
    """For each input, the change in the objective when its own trips go from `low` to `high`."""
    if not is_worst:
        return np.bincount(inputs, high - low).astype(float)
    largest = np.zeros((3, inputs.max() + 2))
    for row, values in zip(largest, (likely, low, high), strict=True):
        np.maximum.at(row, inputs, values)
    second, first = np.sort(largest[0])[-2:]
    others = np.where(np.arange(largest.shape[1]) == largest[0].argmax(), second, first)
    return (np.maximum(largest[2], others) - np.maximum(largest[1], others))[:-1]


def _edge_swings(scenario: Scenario, plan: Plan, alpha: float) -> Iterator[Swing]:
    """An edge matters when it can move in past a facility, which then has to give way."""
    likely = likely_cost(scenario, plan)
    for at, placement in enumerate(plan.placements):
        if (shrunk := fitted_plan(scenario, plan, alpha - 1, only=at)) and shrunk != plan:
            cost = likely_cost(scenario, shrunk)
            yield Swing(f"Edges of {placement.region} around {placement.facility}", abs(cost - likely))
