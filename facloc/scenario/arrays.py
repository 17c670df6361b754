"""A scenario's tables as arrays, in the order of their rows."""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from facloc.basics.types import Floats, Ints
from facloc.scenario.fields import Fields


@dataclass(frozen=True)
class Pairs:
    """Pairs that carry cost. `other` counts through the m existing points and then the new facilities."""

    facility: Ints
    other: Ints
    weight: Floats
    spread: Floats

    def __add__(self, more: "Pairs") -> "Pairs":
        return Pairs(*(np.concatenate([getattr(self, part.name), getattr(more, part.name)]) for part in fields(self)))

    def __len__(self) -> int:
        return len(self.facility)


class Arrays:
    def __init__(self, scenario: Fields) -> None:
        existing = scenario.existing
        rows = [(row.x, row.y, row.x_spread, row.y_spread, row.weight, row.weight_spread) for row in existing]
        table = np.array(rows, float).reshape(-1, 6)
        self.points: Floats = table[:, 0:2]
        self.point_spreads: Floats = table[:, 2:4]
        self.weights: Floats = table[:, 4]
        self.weight_spreads: Floats = table[:, 5]
        self.demands: Floats = np.array([row.weight if row.demand is None else row.demand for row in existing], float)
        self.capacities: Floats = np.array(
            [np.inf if row.capacity is None else row.capacity for row in scenario.facilities], float
        )
        self.names = [row.name for row in existing] + [row.name for row in scenario.facilities]
        self.index = {name: at for at, name in enumerate(self.names)}
        self.region_index = {region.name: at for at, region in enumerate(scenario.regions)}
        self.flows = self._flows(scenario)
        self.has_spreads = bool(
            self.point_spreads.any()
            or self.flows.spread.any()
            or (scenario.service == "nearest" and self.weight_spreads.any())
        )
        self._distances = scenario.distances

    def _flows(self, scenario: Fields) -> Pairs:
        """Listed or implied flows, each pair once. The trips of `nearest` service depend on the plan."""
        m, n = len(scenario.existing), len(scenario.facilities)
        if scenario.flows is None and scenario.service == "flows":
            facility, other = np.divmod(np.arange(n * m), max(m, 1))
            first, second = np.triu_indices(n, 1)
            between_new = Pairs(first, m + second, np.ones(len(first)), np.zeros(len(first)))
            return Pairs(facility, other, self.weights[other], self.weight_spreads[other]) + between_new
        flows = scenario.flows or ()
        ends = np.array([(self.index[flow.source], self.index[flow.target]) for flow in flows], np.intp).reshape(-1, 2)
        low, high = ends.min(axis=1), ends.max(axis=1)
        codes = np.where(low < m, (high - m) * (m + n) + low, (low - m) * (m + n) + high)
        distinct, pair = np.unique(codes, return_inverse=True)
        weight = np.bincount(pair, [flow.weight for flow in flows], len(distinct)).astype(float)
        spread = np.bincount(pair, [flow.weight_spread for flow in flows], len(distinct)).astype(float)
        facility, other = np.divmod(distinct, m + n)
        return Pairs(facility, other, weight, spread)

    @cached_property
    def distance_table(self) -> Floats | None:
        """Existing points by regions, infinite where no route is listed. None if the norm measures distance."""
        if not self._distances:
            return None
        table = np.full((len(self.points), len(self.region_index)), np.inf)
        rows = [self.index[row.source] for row in self._distances]
        columns = [self.region_index[row.target] for row in self._distances]
        table[rows, columns] = [row.distance for row in self._distances]
        return table
