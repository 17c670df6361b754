"""A quick way to give the points to standing facilities that have capacities.

Full facilities raise a price on each unit of demand until enough points prefer another. What overload remains is
evicted, and moving one point or exchanging two then uses up the waste. Where demand may be split, the points that
fit nowhere whole are poured into the room that is left.
"""

import time
from dataclasses import dataclass

import numpy as np

from facloc.basics.types import Floats, Ints
from facloc.solver.sites import tuning


@dataclass(frozen=True)
class Packing:
    served_by: Ints  # (m,) -1 if left out; of a split point, the facility with the largest share
    splits: dict[int, Floats]  # for each split point, its (n,) shares
    prices: Floats  # (n,) of a unit of capacity
    cost: float = np.nan

    @property
    def shares(self) -> Floats | None:
        """Points by facilities, if any point is split."""
        if not self.splits:
            return None
        shares = (self.served_by[:, None] == np.arange(len(self.prices))).astype(float)
        shares[list(self.splits)] = list(self.splits.values())
        return shares

    def costs(self, trips: Floats, fallback: Floats) -> Floats:
        """What each point costs, given facilities by points."""
        costs, served = fallback.copy(), np.flatnonzero(self.served_by >= 0)
        costs[served] = trips[self.served_by[served], served]
        for point, shares in self.splits.items():
            costs[point] = shares[shares > 0] @ trips[shares > 0, point]
        return costs

    def within(self, trips: Floats) -> "Packing":
        """Without the points whose trips are no longer allowed."""
        served_by = np.where(np.isinf(self.costs(trips, np.zeros(len(self.served_by)))), -1, self.served_by)
        splits = {point: shares for point, shares in self.splits.items() if served_by[point] >= 0}
        return Packing(served_by, splits, np.zeros(len(self.prices)))

    def loads(self, demands: Floats) -> Floats:
        whole = demands.copy()
        whole[list(self.splits)] = 0
        loads = np.bincount(self.served_by + 1, whole, len(self.prices) + 1)[1:]
        return loads + sum(demands[point] * shares for point, shares in self.splits.items())


def with_slack(capacities: Floats) -> Floats:
    """Half of what the recheck allows, so that a sum taken in another order passes it too."""
    return capacities * (1 + 5e-13) + 5e-8


def shared_room(capacities: Floats, groups: Ints, group_capacities: Floats) -> Floats:
    """Each facility's room, once the capacity of a site is divided among those that stand there."""
    limit = with_slack(group_capacities[groups])
    room = np.minimum(with_slack(capacities), limit)
    claimed = np.bincount(groups, room)[groups]
    return room * np.divide(limit, claimed, out=np.ones(len(room)), where=claimed > limit)


def pack(
    costs: Floats,
    demands: Floats,
    room: Floats,
    fallback: Floats | None = None,
    split: bool = False,
    start: Ints | None = None,
    deadline: float = np.inf,
) -> Packing:
    """`costs` are facilities by points, and `fallback` is what leaving a point out costs. No room is ever exceeded."""
    count, points = costs.shape
    fallback = np.full(points, np.inf) if fallback is None else fallback
    dearest = max(float(part.max(initial=0, where=np.isfinite(part))) for part in (costs, fallback)) or 1.0
    # Being left out is one more facility, without a limit. Of those that must be served it takes the smallest.
    outside = np.where(np.isfinite(fallback), fallback, 1e3 * dearest * (1 + demands / (demands.max() or 1)))
    burdens, room = np.column_stack([costs.T, outside]), np.append(room, np.inf)
    if demands.max() > room.min():
        burdens[demands[:, None] > room] = np.inf
    served_by, prices = burdens.argmin(axis=1), np.zeros(count + 1)
    if (np.bincount(served_by, demands, count + 1) > room).any():
        if start is None:
            _raise_prices(burdens, demands, room, served_by, prices, deadline)
        else:
            served_by = np.where((start >= 0) & np.isfinite(burdens[np.arange(points), start]), start, count)
        _evict(burdens, demands, room, served_by, prices)
        for _ in range(tuning.EXCHANGE_ROUNDS):
            if time.monotonic() > deadline or not _exchange(burdens, demands, room, served_by, prices):
                break
        if not split:
            _refill(burdens, demands, room, served_by)
    splits = _pour(costs, demands, room, served_by, fallback) if split else {}
    served_by[served_by == count] = -1
    packing = Packing(served_by, splits, prices[:-1])
    return Packing(served_by, splits, prices[:-1], float(packing.costs(costs, fallback).sum()))


def _leavers(
    burdens: Floats, demands: Floats, served_by: Ints, prices: Floats, full: int, overload: float
) -> tuple[Ints, Ints, float]:
    """The points that mind least to leave a full facility, where they would go, and the last one's regret a unit."""
    members = np.flatnonzero((served_by == full) & (demands > 0))
    priced = burdens[members] + demands[members, None] * prices
    staying = priced[:, full].copy()
    priced[:, full] = np.inf
    others = priced.argmin(axis=1)
    regrets = (priced[np.arange(len(members)), others] - staying) / demands[members]
    order = regrets.argsort()
    leaving = order[: np.searchsorted(demands[members[order]].cumsum(), overload) + 1]
    return members[leaving], others[leaving], float(regrets[leaving[-1]])


def _raise_prices(
    burdens: Floats, demands: Floats, room: Floats, served_by: Ints, prices: Floats, deadline: float
) -> None:
    points, count = burdens.shape
    rises = min(count * int(np.clip(points / count / 10, 2, 100)), tuning.PRICING_WORK // points)
    for _ in range(rises):
        overload = np.bincount(served_by, demands, count) - room
        full = int(overload.argmax())
        if overload[full] <= 0 or time.monotonic() > deadline:
            return
        leaving, others, regret = _leavers(burdens, demands, served_by, prices, full, overload[full])
        # The last to leave would otherwise be tied, and come straight back.
        prices[full] = (prices[full] + max(regret, 0)) * (1 + 1e-6) + 1e-30
        served_by[leaving] = others


def _evict(burdens: Floats, demands: Floats, room: Floats, served_by: Ints, prices: Floats) -> None:
    """Send what does not fit, largest first, to the cheapest place with room."""
    free, homeless = room - np.bincount(served_by, demands, len(room)), []
    for full in np.flatnonzero(free < 0):
        leaving = _leavers(burdens, demands, served_by, prices, int(full), -free[full])[0]
        free[full] += demands[leaving].sum()
        homeless += leaving.tolist()
    for point in sorted(homeless, key=lambda point: -demands[point]):
        served_by[point] = np.where(free >= demands[point], burdens[point], np.inf).argmin()
        free[served_by[point]] -= demands[point]


def _exchange(burdens: Floats, demands: Floats, room: Floats, served_by: Ints, prices: Floats) -> bool:
    """One round of moves of a point and exchanges of two, each taken if it still fits. True if any was."""
    rows = np.arange(len(served_by))
    free, now = room - np.bincount(served_by, demands, len(room)), burdens[rows, served_by]
    before = served_by.copy()
    away = np.flatnonzero(burdens.min(axis=1) < now)
    change = np.where(demands[away, None] <= free, burdens[away] - now[away, None], 0)
    gains, targets = change.min(axis=1), change.argmin(axis=1)
    for at in gains.argsort()[: np.count_nonzero(gains < 0)].tolist():
        if demands[point := away[at]] <= free[targets[at]]:
            free[served_by[point]] += demands[point]
            free[targets[at]] -= demands[point]
            served_by[point] = targets[at]
    border = rows
    if len(rows) > tuning.BORDER_POINTS:
        regrets = burdens + demands[:, None] * prices
        own = regrets[rows, served_by]
        regrets[rows, served_by] = np.inf
        border = (regrets.min(axis=1) - own).argsort()[: tuning.BORDER_POINTS + 2 * len(room)]
    homes, sizes = served_by[border], demands[border]
    swaps = burdens[border][:, homes] - burdens[border, homes, None]
    swaps[sizes[:, None] - sizes > free[homes]] = np.inf
    swaps = swaps + swaps.T
    gains, partners, moved = swaps.min(axis=1), swaps.argmin(axis=1), set[int]()
    for one in gains.argsort()[: np.count_nonzero(gains < 0)].tolist():
        other = int(partners[one])
        shift = sizes[one] - sizes[other]
        if moved.isdisjoint((one, other)) and shift <= free[homes[other]] and -shift <= free[homes[one]]:
            free[homes[other]] -= shift
            free[homes[one]] += shift
            served_by[border[one]], served_by[border[other]] = homes[other], homes[one]
            moved |= {one, other}
    return bool((before != served_by).any())


def _refill(burdens: Floats, demands: Floats, room: Floats, served_by: Ints) -> None:
    """Let each facility choose anew among its least valuable points and the most valuable that are left out."""
    outside = len(room) - 1
    for facility in range(outside if (served_by == outside).any() else 0):
        gains, own = burdens[:, outside] - burdens[:, facility], np.flatnonzero(served_by == facility)
        if not len(others := np.flatnonzero((served_by == outside) & (gains > 0))):
            continue
        worth = (gains / np.maximum(demands, 1e-100)).round(9)
        loose = own[worth[own].argsort(kind="stable")[: tuning.REFILLED_POINTS]]
        points = np.append(loose, others[(-worth[others]).argsort(kind="stable")[: tuning.REFILLED_POINTS]])
        chosen = points[
            _knapsack(demands[points], gains[points], room[facility] - demands[own].sum() + demands[loose].sum())
        ]
        if gains[chosen].sum() > gains[loose].sum():
            served_by[loose], served_by[chosen] = outside, facility


def _knapsack(sizes: Floats, gains: Floats, room: float) -> list[int]:
    """By dynamic programming. Sizes are rounded up, unless they are whole and small."""
    is_exact = room <= tuning.KNAPSACK_STEPS and (sizes == np.rint(sizes)).all()
    left = max(int(room), 0) if is_exact else tuning.KNAPSACK_STEPS
    steps = (sizes if is_exact else np.ceil(sizes / max(room, 1e-100) * left)).clip(max=left + 1).astype(int).tolist()
    best, chosen = np.zeros((len(sizes) + 1, left + 1)), []
    for item, step in enumerate(steps):
        best[item + 1] = best[item]
        np.maximum(best[item, step:], best[item, : left + 1 - step] + gains[item], out=best[item + 1, step:])
    for item in reversed(range(len(steps))):
        if best[item + 1, left] > best[item, left]:
            chosen.append(item)
            left -= steps[item]
    return chosen


def _pour(costs: Floats, demands: Floats, room: Floats, served_by: Ints, fallback: Floats) -> dict[int, Floats]:
    count, splits = len(costs), {}
    room = room[:count].clip(max=2 * demands.sum())
    slack = with_slack(room) - room
    free = room - slack - np.bincount(served_by, demands, count + 1)[:count]
    for point in np.flatnonzero((served_by == count) & (demands > 0)).tolist():
        order = costs[:, point].argsort()
        order = order[(costs[order, point] < fallback[point]) & (free > slack)[order]]
        if len(order) and free[order].sum() + slack[order].min() / 2 >= demands[point]:
            poured, shares = np.minimum(free[order].cumsum(), demands[point]), np.zeros(count)
            shares[order] = np.diff(poured / poured[-1], prepend=0)
            free -= demands[point] * shares
            splits[point], served_by[point] = shares, shares.argmax()
    return splits
