"""Facilities that can trade places without changing anything."""

from dataclasses import replace

import numpy as np

from facloc.scenario import Scenario


def twin_groups(scenario: Scenario) -> list[int]:
    """For each facility, the index of the first one that is interchangeable with it."""
    m, n, pairs = len(scenario.existing), len(scenario.facilities), scenario.arrays.flows
    # Weight and spread as one complex number, so that one comparison covers both.
    m = m if len(pairs) else 0
    traffic = np.zeros((n, m + n), complex)
    np.add.at(traffic, (pairs.facility, pairs.other), pairs.weight + 1j * pairs.spread)
    traffic[:, m:] += traffic[:, m:].T.copy()
    kept_apart = {name for row in scenario.gaps for name in (row.source, row.target)}
    looks = [
        replace(row, name=row.name * (row.name in kept_apart), allowed_regions=tuple(sorted(row.allowed_regions)))
        for row in scenario.facilities
    ]

    def are_twins(first: int, second: int) -> bool:
        if looks[first] != looks[second]:
            return False
        differs = traffic[first] != traffic[second]
        differs[[m + first, m + second]] = False
        return not differs.any()

    return [next(first for first in range(at + 1) if are_twins(first, at)) for at in range(n)]
