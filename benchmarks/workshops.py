"""Seeded workshops on a floor of 100 by 100: scattered machines, bays that do not overlap, and sparse flows."""

import itertools
import math
from dataclasses import replace

import numpy as np

from facloc import Existing, Facility, Flow, Norm, Region, Scenario

FLOOR = 100.0
# The norm of the paper's Example 2.
BLOCK = Norm("block", ((0, 1), (math.sqrt(3) / 2, 0.5), (1, 0), (math.sqrt(3) / 2, -0.5)))


def workshop(
    new: int, existing: int, bays: int, seed: int = 0, *, polygons: bool = False, listed_flows: bool = True
) -> Scenario:
    """Without `listed_flows` every pair has weight 1, as in the paper."""
    random = np.random.default_rng([seed, new, existing, bays])
    places = random.uniform(0, FLOOR, (existing, 2)).round(2).tolist()
    machines = tuple(Existing(f"P{at + 1}", x, y) for at, (x, y) in enumerate(places))
    facilities = tuple(Facility(f"X{at + 1}") for at in range(new))
    regions = _bays(random, bays, polygons)
    flows = _flows(random, facilities, machines) if listed_flows else None
    name = f"{new} x {existing} x {bays}"
    return Scenario(name=name, existing=machines, regions=regions, facilities=facilities, flows=flows)


def with_spreads(scenario: Scenario, seed: int = 0) -> Scenario:
    """Give or take up to 2 on every coordinate, 0.5 on every side and 30% on half the weights."""
    random = np.random.default_rng(seed)
    return replace(
        scenario,
        existing=tuple(
            replace(point, x_spread=random.uniform(0, 2), y_spread=random.uniform(0, 2)) for point in scenario.existing
        ),
        regions=tuple(replace(region, spread=random.uniform(0, 0.5)) for region in scenario.regions),
        flows=scenario.flows
        and tuple(replace(flow, weight_spread=0.3 * flow.weight * (random.random() < 0.5)) for flow in scenario.flows),
    )


def overlapping(scenario: Scenario) -> Scenario:
    """Every rectangular bay grown by 20 on each side."""
    grown = (Region(row.name, *(row.sides + 20 * np.array([-1, 1, -1, 1])).tolist()) for row in scenario.regions)
    return replace(scenario, regions=tuple(grown))


def _bays(random: np.random.Generator, count: int, polygons: bool) -> tuple[Region, ...]:
    side = math.ceil(math.sqrt(count))
    pitch, regions = FLOOR / side, []
    for at, square in enumerate(random.permutation(side**2)[:count]):
        size = random.uniform(0.2, 0.7, 2) * pitch
        low = np.array(divmod(square, side)) * pitch + random.uniform(0, pitch - size)
        if polygons:
            angles = (np.arange(5) + random.uniform(0, 0.8, 5)) * 2 * np.pi / 5
            corners = low + size / 2 * (1 + np.column_stack([np.cos(angles), np.sin(angles)]))
            regions.append(Region(f"S{at + 1}", polygon=corners.round(2).tolist()))
        else:
            (x_min, y_min), (x_max, y_max) = low.round(2).tolist(), (low + size).round(2).tolist()
            regions.append(Region(f"S{at + 1}", x_min, x_max, y_min, y_max))
    return tuple(regions)


def _flows(
    random: np.random.Generator, facilities: tuple[Facility, ...], machines: tuple[Existing, ...]
) -> tuple[Flow, ...]:
    share = 0.4 if len(machines) < 500 else 0.2
    to_machines = [
        Flow(facility.name, machine.name, int(random.integers(1, 10)))
        for facility, machine in itertools.product(facilities, machines)
        if random.random() < share
    ]
    between = [
        Flow(first.name, second.name, int(random.integers(1, 20)))
        for first, second in itertools.combinations(facilities, 2)
        if random.random() < 0.27
    ]
    return (*to_machines, *between)
