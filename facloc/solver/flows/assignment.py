"""The linear assignment problem under the regions' slots, with what it would cost to overrule its answer."""

from functools import cached_property

import numpy as np
from scipy.optimize import linear_sum_assignment

from facloc.basics.types import Bools, Floats, Ints
from facloc.solver.flows import tuning


class Seats:
    """How a table's columns share slots. `region` is ascending, and indexes `slots` and `required`."""

    def __init__(self, region: Ints, slots: Ints, required: Bools, facilities: int) -> None:
        opens = np.ones(len(region), bool)
        opens[1:] = region[1:] != region[:-1]
        self.starts = np.flatnonzero(opens)
        self.group = np.cumsum(opens) - 1
        self.room = np.minimum(slots[region[self.starts]], facilities)
        self.group_of_seat = np.repeat(np.arange(len(self.room)), self.room)
        self.required = required[region[self.starts]]
        self.misses_required = min(int(self.required.sum()), facilities) < required.sum()

    def least(self, table: Floats) -> Floats:
        """The least entry among each region's columns."""
        return table if len(self.starts) == len(self.group) else np.minimum.reduceat(table, self.starts, axis=1)


class Assignment:
    """The cheapest choice of columns. Infinite costs forbid; `value` is infinite if no choice exists."""

    def __init__(self, costs: Floats, seats: Seats) -> None:
        self._costs, self._seats = costs, seats
        self._by_group = seats.least(costs)
        self._every = np.arange(len(costs))
        self.value = np.inf
        offered = seats.group_of_seat if len(seats.group_of_seat) < tuning.MANY_SEATS else self._seats_in_demand()
        if len(offered) < len(costs) or seats.misses_required:
            return
        try:
            self._groups = offered[linear_sum_assignment(self._by_group[:, offered])[1]]
            if seats.required.any():
                self._groups = self._filling_required()
        except ValueError:  # SciPy's way of saying infeasible
            return
        self._paid = self._by_group[self._every, self._groups]
        self.value = float(self._paid.sum())

    def _seats_in_demand(self) -> Ints:
        """No facility needs to look past its n cheapest regions."""
        room, n = self._seats.room, len(self._costs)
        wanted = np.argpartition(self._by_group, min(n, len(room)) - 1, axis=1)[:, :n]
        return np.repeat(np.arange(len(room)), np.minimum(np.bincount(wanted.ravel(), minlength=len(room)), room))

    def _filling_required(self) -> Ints:
        """The best choice that fills the required regions needs no other seats than the best that need not.

        Dummy facilities take the spare seats, but never the first of a required region.
        """
        required, n = self._seats.required, len(self._costs)
        counts = np.maximum(np.bincount(self._groups, minlength=len(required)), required)
        offered = np.repeat(np.arange(len(counts)), counts)
        dummy = np.where(required[offered] & (np.diff(offered, prepend=-1) > 0), np.inf, 0)
        table = np.vstack([self._by_group[:, offered], np.tile(dummy, (len(offered) - n, 1))])
        return offered[linear_sum_assignment(table)[1][:n]]

    @property
    def choice(self) -> Ints:
        return np.where(self._seats.group == self._groups[:, None], self._costs, np.inf).argmin(axis=1)

    @cached_property
    def _chains(self) -> Floats:
        """[k, j]: the cheapest chain of moves that turns k out and may refill j's seat (Floyd-Warshall).

        The last row and column stand for the spare seats.
        """
        n, room = len(self._costs), self._seats.room
        moves = self._by_group - self._paid[:, None]
        chains = np.zeros((n + 1, n + 1))
        chains[:n, :n] = moves[:, self._groups]
        taken = np.bincount(self._groups, minlength=len(room))
        chains[:n, n] = moves[:, taken < room].min(axis=1, initial=np.inf)
        chains[n, :n][(self._seats.required & (taken == 1))[self._groups]] = np.inf
        for via in range(n + 1):
            np.minimum(chains, chains[:, via, None] + chains[via], out=chains)
        return chains

    def _holders(self) -> Ints:
        """For each column, a facility in its region, or the spare seats' index if there is none."""
        holders = np.full(len(self._seats.room), len(self._costs))
        holders[self._groups] = self._every
        return holders[self._seats.group]

    def forced(self) -> Floats:
        """The value of the cheapest choice that uses each option."""
        return self._costs + self._chains[self._holders(), :-1].T + (self.value - self._paid)[:, None]

    def reduced(self, reach: float) -> Floats:
        """Reduced costs under seat prices from the middle of the optimal ones, which leaves few false ties.

        `reach` caps how far a price may move from the lowest optimal one.
        """
        lowest = -self._chains.min(axis=0)
        slack = np.minimum(self._chains + lowest - lowest[:, None], reach)
        prices = lowest + (slack.sum(axis=1) - slack.sum(axis=0)) / (2 * len(slack))
        return self._costs + prices[self._holders()] - (self._paid + prices[:-1])[:, None]


def bottleneck(costs: Floats, seats: Seats) -> float:
    """The least level such that some choice has no entry above it."""
    levels = np.unique(costs[(costs >= costs.min(axis=1, initial=np.inf).max()) & np.isfinite(costs)])
    low, high = 0, len(levels)
    while low < high:
        middle = (low + high) // 2
        if Assignment(np.where(costs <= levels[middle], 0.0, np.inf), seats).value == 0:
            high = middle
        else:
            low = middle + 1
    return float(levels[low]) if low < len(levels) else np.inf
