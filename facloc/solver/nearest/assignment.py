"""Who serves each point once the facilities stand: the nearest, or with capacities a quick packing.

Full facilities raise a price on each unit of demand until enough points prefer another. Indivisible points leave
some overload and some waste, which moving one point or exchanging two then removes.
"""

import numpy as np

from facloc.basics.types import Floats, Ints
from facloc.solver.nearest.pricing import Layout, Pricing, Score

_BORDER_POINTS = 64


def assigned(pricing: Pricing, cells: Ints, positions: Floats, target: float, start: Ints | None = None) -> Layout:
    """`start` is an assignment to improve on; `target` is the worst trip aimed at."""
    trips = pricing.lengths(cells, positions)
    served_by, demands = trips.argmin(axis=1), pricing.problem.demands
    if pricing.is_capacitated and (np.bincount(served_by, demands, len(cells)) > pricing.room).any():
        burdens = pricing.burdens(trips, target)
        if start is None:
            start = _evicted(burdens, demands, pricing.room, capacity_prices(burdens, demands, pricing.room))
        served_by = _exchanged(burdens, demands, pricing.room, start)
    return pricing.priced(cells, positions, served_by, trips[np.arange(pricing.points), served_by])


def unlimited(pricing: Pricing, cells: Ints, positions: Floats) -> Score:
    """The score if no capacity bound, which no assignment beats."""
    return pricing.priced(cells, positions, pricing.lengths(cells, positions).argmin(axis=1)).score._replace(fault=0.0)


def nearest_with_room(pricing: Pricing, layout: Layout) -> Layout:
    """No objective minds where a weightless or uncritical point goes, but a planner does."""
    trips, demands = pricing.lengths(layout.cells, layout.positions), pricing.problem.demands
    served_by, away = layout.served_by.copy(), np.flatnonzero(~pricing.shared)
    free = pricing.room - np.bincount(served_by, demands, pricing.facilities)
    while True:
        nearer = trips[away] < trips[away, served_by[away], None]
        wanted = (nearer & (demands[away, None] <= free)).any(axis=1)
        if not wanted.any():
            return pricing.priced(layout.cells, layout.positions, served_by)
        for point in away[wanted]:
            free[served_by[point]] += demands[point]
            options = np.where(demands[point] <= free, trips[point], np.inf)
            if options.min() < trips[point, served_by[point]]:
                served_by[point] = options.argmin()
            free[served_by[point]] -= demands[point]
        away = away[nearer.any(axis=1)]


def capacity_prices(burdens: Floats, demands: Floats, room: Floats) -> Floats:
    prices, served_by = np.zeros(len(room)), burdens.argmin(axis=1)
    for _ in range(len(room) * int(np.clip(min(len(burdens) / len(room) / 10, 1e7 / burdens.size), 2, 30))):
        overload = np.bincount(served_by, demands, len(room)) - room
        full = int(overload.argmax())
        if overload[full] <= 0:
            break
        members = np.flatnonzero((served_by == full) & (demands > 0))
        priced = burdens[members] + demands[members, None] * prices
        staying = priced[:, full].copy()
        priced[:, full] = np.inf
        regrets = (priced.min(axis=1) - staying) / demands[members]
        order = regrets.argsort()
        leaving = order[: np.searchsorted(np.cumsum(demands[members[order]]), overload[full]) + 1]
        if not np.isfinite(regrets[leaving[-1]]):
            break
        prices[full] += max(regrets[leaving[-1]], 0)
        served_by[members[leaving]] = priced[leaving].argmin(axis=1)
    return prices


def _evicted(burdens: Floats, demands: Floats, room: Floats, prices: Floats) -> Ints:
    """The choices at these prices, with the points that do not fit sent, largest first, where there is room."""
    priced = burdens + demands[:, None] * prices
    served_by = priced.argmin(axis=1)
    free = room - np.bincount(served_by, demands, len(room))
    homeless = []
    for full in np.flatnonzero(free < 0):
        members = np.flatnonzero((served_by == full) & (demands > 0))
        regrets = np.sort(priced[members], axis=1)[:, :2] @ [-1, 1] if len(room) > 1 else demands[members]
        members = members[(regrets / demands[members]).argsort()]
        leaving = members[: np.searchsorted(np.cumsum(demands[members]), -free[full]) + 1]
        free[full] += demands[leaving].sum()
        homeless += leaving.tolist()
    for point in sorted(homeless, key=lambda point: -demands[point]):
        fits = free >= demands[point]
        served_by[point] = np.where(fits, burdens[point], np.inf).argmin() if fits.any() else free.argmax()
        free[served_by[point]] -= demands[point]
    return served_by


def _exchanged(burdens: Floats, demands: Floats, room: Floats, start: Ints) -> Ints:
    served_by, rows = start.copy(), np.arange(len(start))
    smallest = demands[demands > 0].min()
    penalty, noise = 1e3 * (np.ptp(burdens) or 1) / smallest, 1e-13 * burdens.max()
    room = np.minimum(room, demands.sum())
    for _ in range(int(np.clip(1e7 / burdens.size, 1, 100))):
        excess = np.bincount(served_by, demands, len(room)) - room
        over = np.maximum(excess, 0)
        change = burdens - burdens[rows, served_by, None]
        shifts = change + penalty * (np.maximum(excess + demands[:, None], 0) - over)
        shifts += penalty * (np.maximum(excess[served_by] - demands, 0) - over[served_by])[:, None]
        shifts[rows, served_by] = change[rows, served_by] = np.inf
        point, facility = divmod(int(shifts.argmin()), len(room))
        border = rows if len(rows) <= _BORDER_POINTS else change.min(axis=1).argsort()[:_BORDER_POINTS]
        homes = served_by[border]
        swaps = change[border][:, homes]
        swaps += penalty * (np.maximum(excess[homes] + demands[border, None] - demands[border], 0) - over[homes])
        swaps = swaps + swaps.T
        first, second = divmod(int(swaps.argmin()), len(border))
        if min(shifts[point, facility], swaps[first, second]) >= -noise:
            break
        if shifts[point, facility] <= swaps[first, second]:
            served_by[point] = facility
        else:
            served_by[border[[first, second]]] = homes[[second, first]]
    return served_by
