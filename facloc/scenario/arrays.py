"""A scenario's tables as arrays, in the order of their rows."""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from facloc.basics.types import Bools, Floats, Ints
from facloc.scenario.fields import Fields


@dataclass(frozen=True)
class Pairs:
    """Pairs that carry cost. `other` counts through the m existing points and then the new facilities.

    A trip runs from the facility to the other end unless it is `inward`, which only a network tells apart.
    """

    facility: Ints
    other: Ints
    weight: Floats
    spread: Floats
    inward: Bools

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
        self.site_capacities: Floats = np.array(
            [np.inf if row.capacity is None else row.capacity for row in scenario.regions], float
        )
        self.has_capacities = bool(np.isfinite(self.capacities).any() or np.isfinite(self.site_capacities).any())
        self.names = [row.name for row in existing] + [row.name for row in scenario.facilities]
        self.index = {name: at for at, name in enumerate(self.names)}
        self.region_index = {region.name: at for at, region in enumerate(scenario.regions)}
        self.flows = self._flows(scenario)
        self.has_spreads = bool(
            self.point_spreads.any()
            or self.flows.spread.any()
            or (scenario.service == "nearest" and self.weight_spreads.any())
        )
        self._distances, self._regions = scenario.distances, scenario.regions
        self._suppliers = [row.name for row in scenario.suppliers]

    def _flows(self, scenario: Fields) -> Pairs:
        """Listed or implied flows that touch a facility, each once. The trips of `nearest` depend on the plan."""
        m, n = len(scenario.existing), len(scenario.facilities)
        if scenario.flows is None and scenario.service == "flows":
            facility, other = np.divmod(np.arange(n * m), max(m, 1))
            first, second = np.triu_indices(n, 1)
            ones, outward = np.ones(len(first)), np.zeros(len(first), bool)
            to_existing = Pairs(facility, other, self.weights[other], self.weight_spreads[other], np.zeros(n * m, bool))
            return to_existing + Pairs(first, m + second, ones, 0 * ones, outward)
        rows = [
            (self.index[row.source], self.index[row.target], row.weight, row.weight_spread)
            for row in scenario.flows or ()
        ]
        table = np.array(rows, float).reshape(-1, 4)
        table = table[table[:, :2].max(axis=1, initial=0) >= m]
        source, target = table[:, :2].T.astype(np.intp)
        inward = np.where(np.minimum(source, target) < m, source < m, source > target)
        codes = np.where(inward, (target - m) * (m + n) + source, (source - m) * (m + n) + target)
        distinct, pair = np.unique(2 * codes + (inward & (scenario.travel == "network")), return_inverse=True)
        weight, spread = (np.bincount(pair, column, len(distinct)).astype(float) for column in table[:, 2:].T)
        facility, other = np.divmod(distinct // 2, m + n)
        return Pairs(facility, other, weight, spread, distinct % 2 == 1)

    @cached_property
    def distance_table(self) -> Floats | None:
        """The existing points and then the suppliers, by regions; infinite where no route is listed."""
        if not self._distances:
            return None
        m = len(self.points)
        row_of = {name: m + at for at, name in enumerate(self._suppliers)} | dict(
            zip(self.names, range(m), strict=False)
        )
        table = np.full((m + len(self._suppliers), len(self.region_index)), np.inf)
        rows = [row_of[row.source] for row in self._distances]
        columns = [self.region_index[row.target] for row in self._distances]
        table[rows, columns] = [row.distance for row in self._distances]
        return table

    @cached_property
    def region_bounds(self) -> tuple[Floats, Floats]:
        """The lower left and upper right corner of a box round each region."""
        boxes = [
            row.sides if row.polygon is None else np.sort(row.corners, axis=0)[[0, -1]].T.ravel()
            for row in self._regions
        ]
        sides = np.array(boxes, float).reshape(-1, 4)
        return sides[:, ::2], sides[:, 1::2]
