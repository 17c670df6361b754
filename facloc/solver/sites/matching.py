"""The cheapest way to put the facilities that are still free into the slots that are still free, at given values."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from facloc.basics.types import Floats, Ints
from facloc.solver.sites.choice import Choice


class Vacancies:
    """Values are matrices over `kinds` and `sites`, and a placement is a row and a column for each facility."""

    def __init__(self, choice: Choice) -> None:
        self._fixed = choice.fixed_kinds, choice.fixed_sites
        least, most, slots, needy = choice.left(*self._fixed)
        self.kinds, sites = np.flatnonzero(choice.usable.any(axis=1)), np.flatnonzero(choice.usable.any(axis=0))
        self.sites = sites[choice.regions[sites].argsort(kind="stable")]
        block = self.kinds[:, None], self.sites
        self.opening = np.where(choice.usable[block], choice.opening[block], np.inf)
        regions, self._starts, self.region_of = np.unique(
            choice.regions[self.sites], return_index=True, return_inverse=True
        )
        self.least, self.most = least[self.kinds], most[self.kinds]
        self.slots, self.needy = np.minimum(slots[regions], self.most.sum()), needy[regions]
        self._slot_region = np.repeat(np.arange(len(regions)), self.slots)
        self._needed = (self.slots.cumsum() - self.slots)[self.needy]
        self._is_possible = bool(
            self.least.sum() == least.sum() <= self.slots.sum()
            and len(self._needed) == needy.sum() <= self.most.sum()
            and min(slots.min(initial=0), most.min(initial=0)) >= 0
        )

    def cheapest(self, values: Floats) -> tuple[Ints, Ints] | None:
        """None if the facilities cannot all be placed, or the required regions not all be used."""
        if not self._is_possible:
            return None
        if not len(self.kinds):
            return self.kinds, self.sites
        by_slot = self._by_region(values)[:, self._slot_region]
        found = self._alike(by_slot[0]) if len(self.kinds) == 1 else self._unlike(by_slot)
        if found is None:
            return None
        rows, regions = found[0], self._slot_region[found[1]]
        if len(self._starts) == len(self.sites):
            return rows, regions
        return rows, np.where(self.region_of == regions[:, None], values[rows], np.inf).argmin(axis=1)

    def facilities(self, rows: Ints, columns: Ints) -> tuple[Ints, Ints]:
        """A placement's kinds and sites, after those of the fixed facilities."""
        return np.append(self._fixed[0], self.kinds[rows]), np.append(self._fixed[1], self.sites[columns])

    def _by_region(self, values: Floats) -> Floats:
        return values if len(self._starts) == len(self.sites) else np.minimum.reduceat(values, self._starts, axis=1)

    def _alike(self, by_slot: Floats) -> tuple[Ints, Ints]:
        by_slot[self._needed] = -np.inf
        count = min(max(np.count_nonzero(by_slot < 0), self.least[0]), self.most[0])
        return np.zeros(count, np.intp), by_slot.argpartition(max(count - 1, 0))[:count]

    def _unlike(self, by_slot: Floats) -> tuple[Ints, Ints] | None:
        rows = np.repeat(np.arange(len(self.kinds)), self.most)
        slots, optional = np.arange(by_slot.shape[1]), self.most - self.least
        if len(self._needed):
            by_slot[:, self._needed] -= 2 * len(rows) * _largest(by_slot)
        if len(slots) > 4 * len(rows):
            slots = np.unique(by_slot.argpartition(len(rows), axis=1)[:, : len(rows)])
        # One more column for each facility that may stay unbuilt.
        unbuilt = np.where(rows[:, None] == np.repeat(np.arange(len(self.kinds)), optional), 0, np.inf)
        try:
            columns = linear_sum_assignment(np.hstack([by_slot[:, slots][rows], unbuilt]))[1]
        except ValueError:
            return None
        built = columns < len(slots)
        taken = slots[columns[built]]
        return (rows[built], taken) if not len(self._needed) or np.isin(self._needed, taken).all() else None

    def duals(self, values: Floats, rows: Ints, columns: Ints) -> tuple[float, Floats]:
        """A floor under every placement's value, and how much each facility on each site adds to it at least.

        Each kind gets the least price, and each region the least rent, at which nobody would rather move. Any prices
        give a valid floor; these give the value of the cheapest placement.
        """
        if not len(self.kinds):
            return 0.0, values
        by_region, regions = self._by_region(values), self.region_of[columns]
        is_short = np.bincount(rows, minlength=len(self.kinds)) < self.most
        prices = np.where(is_short, 0, -2 * len(self.kinds) * _largest(by_region))
        lowest = np.where(self.needy & (np.bincount(regions, minlength=len(self.needy)) == 1), -np.inf, 0)
        for _ in range(len(self.kinds) + 1):
            rents, before = np.maximum((prices[:, None] - by_region).max(axis=0), lowest), prices.copy()
            np.maximum.at(prices, rows, by_region[rows, regions] + rents[regions])
            if (prices == before).all():
                break
        rents = np.maximum((prices[:, None] - by_region).max(axis=0), np.where(self.needy, -np.inf, 0))
        floor = np.minimum(prices * self.least, prices * self.most).sum() - np.maximum(rents * self.slots, rents).sum()
        return float(floor), values - prices[:, None] + rents[self.region_of]


def _largest(values: Floats) -> float:
    return float(np.abs(values).max(initial=0, where=np.isfinite(values))) or 1.0
