"""Clustered demand with candidate sites, and the usual questions about it."""

from dataclasses import replace

import numpy as np

from facloc import Existing, Facility, Norm, Region, Scenario


def median(points: int, sites: int, count: int, seed: int = 0) -> Scenario:
    """Towns of unequal size on a square of side 100. Points and sites are drawn alike, a tenth of them outside."""
    random = np.random.default_rng([seed, points, sites])
    towns = int(4 + points**0.5 / 2)
    centres, widths = random.uniform(0, 100, (towns, 2)), random.uniform(1, 6, (towns, 1))
    town = random.choice(towns, points + sites, p=random.dirichlet(np.ones(towns)))
    places = centres[town] + widths[town] * random.normal(size=(len(town), 2))
    is_rural = random.random(len(town)) < 0.1
    places[is_rural] = random.uniform(0, 100, (is_rural.sum(), 2))
    xy, people = places.round(3).tolist(), random.integers(1, 100, points).tolist()
    return Scenario(
        service="nearest",
        norm=Norm("euclidean"),
        existing=tuple(Existing(f"P{at}", xy[at][0], xy[at][1], weight) for at, weight in enumerate(people)),
        regions=tuple(Region(f"S{at}", x, x, y, y) for at, (x, y) in enumerate(xy[points:])),
        facilities=tuple(Facility(f"F{at}") for at in range(count)),
    )


def coverage(scenario: Scenario, radius: float) -> Scenario:
    return replace(scenario, objective="coverage", radius=radius)


def centre(scenario: Scenario) -> Scenario:
    return replace(scenario, objective="worst")


def fixed_cost(scenario: Scenario) -> Scenario:
    """Every facility is optional, and sites cost so much that about half of them are built."""
    typical = 60 * scenario.arrays.weights.sum() / len(scenario.facilities) ** 1.5
    costs = (typical * np.random.default_rng(0).uniform(0.7, 1.3, len(scenario.regions))).round().tolist()
    return replace(
        scenario,
        regions=tuple(replace(row, fixed_cost=cost) for row, cost in zip(scenario.regions, costs, strict=True)),
        facilities=tuple(replace(row, optional=True) for row in scenario.facilities),
    )


def with_capacity(scenario: Scenario, share: float, split: bool = False) -> Scenario:
    """The facilities together can serve this share of the demand."""
    capacity = round(share * scenario.arrays.demands.sum() / len(scenario.facilities))
    facilities = tuple(replace(row, capacity=capacity) for row in scenario.facilities)
    return replace(scenario, facilities=facilities, split_demand=split)
