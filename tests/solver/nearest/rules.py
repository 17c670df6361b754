"""Each rule of a depot study, as a random change to a small scenario."""

from dataclasses import replace

import numpy as np

from facloc import Supplier
from tests.solver.nearest.exhaustive import random_case


def _demand(scenario):
    return sum(row.demand for row in scenario.existing)


def area_capacities(scenario, whole):
    half = _demand(scenario) // 2
    return {"regions": [replace(row, capacity=half + whole(0, 4), slots=whole(1, 2)) for row in scenario.regions]}


def required_areas(scenario, whole):
    return {"regions": [replace(row, required=whole(0, 2) == 0) for row in scenario.regions]}


def optional_facilities(scenario, whole):
    linked = {name for flow in scenario.flows or () for name in (flow.source, flow.target)}
    cost, rows = whole(0, 30), scenario.facilities
    return {"facilities": [replace(row, optional=row.name not in linked, fixed_cost=cost) for row in rows]}


def todays_places(scenario, whole):
    """Off the lattice of areas, so that they stand in none."""
    rows = scenario.facilities
    moved = [replace(row, today_x=whole(0, 12), today_y=-0.5, moving_cost=whole(0, 25)) for row in rows[:2]]
    return {"facilities": [*moved, *rows[2:]]}


def tight_capacities(scenario, whole):
    share = _demand(scenario) // len(scenario.facilities)
    return {"facilities": [replace(row, capacity=share + whole(0, 2)) for row in scenario.facilities]}


def split_demand(scenario, whole):
    return {"split_demand": True, **tight_capacities(scenario, whole)}


def longest_trip(scenario, whole):
    return {"max_distance": whole(3, 9)}


def suppliers(scenario, whole):
    return {
        "suppliers": [Supplier(f"S{at}", whole(-3, 15), whole(-3, 15), whole(1, 6) / 8) for at in range(whole(1, 2))]
    }


def money_and_detour(scenario, whole):
    return {"rate": whole(1, 6) / 2, "detour": 1.25}


RULES = (
    area_capacities,
    required_areas,
    optional_facilities,
    todays_places,
    tight_capacities,
    split_demand,
    longest_trip,
    suppliers,
    money_and_detour,
)


def case_with(rules, seed, objective):
    needs_areas = area_capacities in rules or required_areas in rules
    scenario, stance = random_case(seed, "areas" if needs_areas or seed % 2 else "anywhere", objective)
    random = np.random.default_rng(seed)
    for rule in rules:
        scenario = replace(scenario, **rule(scenario, lambda low, high: int(random.integers(low, high + 1))))
    return scenario, stance
