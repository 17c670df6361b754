"""List every way to place the facilities that a relaxation leaves open, and bound each one in bulk.

With few facilities this is far quicker than branching, and it is exact wherever no capacity binds.
"""

import numpy as np

from facloc.basics.types import Floats, Ints
from facloc.solver.nearest.sites.choice import Choice
from facloc.solver.nearest.sites.relaxation import Relaxation

_CHUNK_ENTRIES = 100_000
_MOST_EXTENSIONS = 6_000_000


def placements(choice: Choice, relaxation: Relaxation | None, cutoff: float, most: int) -> Ints | None:
    """Rows of one site per facility, interchangeable facilities in one order only; None if there are too many."""
    excess = np.where(np.isfinite(choice.opening), 0.0, np.inf) if relaxation is None else relaxation.excess
    spare = 1.0 if relaxation is None else cutoff - relaxation.bound
    rows, spent = np.zeros((1, 0), np.intp), np.zeros(1)
    for facility, kind in enumerate(choice.kinds):
        sites = np.flatnonzero(excess[facility] < spare)
        if len(rows) * len(sites) > _MOST_EXTENSIONS:
            return None
        fits = excess[facility, sites] < spare - spent[:, None]
        if len(twins := np.flatnonzero(choice.kinds[:facility] == kind)):
            fits &= sites >= rows[:, twins[-1], None]
        tenants = np.zeros(fits.shape, np.int8)
        for earlier in rows.T:
            tenants += choice.regions[earlier, None] == choice.regions[sites]
        fits &= tenants < choice.slots[choice.regions[sites]]
        if np.count_nonzero(fits) > 4 * most:
            return None
        parent, child = np.nonzero(fits)
        rows, spent = np.column_stack([rows[parent], sites[child]]), spent[parent] + excess[facility, sites[child]]
    if relaxation is not None:
        rows = rows[relaxation.payments.sum() + _sum_over(relaxation.values, rows) < cutoff]
    return rows if len(rows) <= most else None


def standing_costs(choice: Choice, rows: Ints) -> Floats:
    """What each row costs before any point is served."""
    costs = _sum_over(choice.opening, rows)
    if choice.links is not None and choice.between is not None:
        for first, second in zip(*np.nonzero(np.triu(choice.links)), strict=True):
            link = choice.links[first, second] * choice.between[rows[:, first], rows[:, second]]
            costs += np.where(link <= choice.link_limit, link, np.inf)
    return costs


def nearest_costs(costs: Floats, rows: Ints) -> Floats:
    """What serving the points costs in each row, without capacities."""
    by_site, found = np.ascontiguousarray(costs.T), np.empty(len(rows))
    step = max(1, _CHUNK_ENTRIES // max(len(costs), 1))
    for start in range(0, len(rows), step):
        chunk = rows[start : start + step]
        # Neighbouring rows differ only in their last site.
        is_new = np.append(True, (chunk[1:, :-1] != chunk[:-1, :-1]).any(axis=1))
        nearest = by_site[chunk[is_new, :-1]].min(axis=1, initial=np.inf)[is_new.cumsum() - 1]
        found[start : start + step] = np.minimum(nearest, by_site[chunk[:, -1]], out=nearest).sum(axis=1)
    return found


def priced_costs(
    costs: Floats, demands: Floats, room: Floats, rows: Ints, prices: Floats, cutoffs: Floats, steps: int
) -> tuple[Floats, Floats]:
    """A bound on serving the points within the capacities in each row, and the prices that give it.

    At any prices u >= 0 that cost is at least Σ_i min_j (cost_ij + demand_i u_j) - Σ_j capacity_j u_j.
    Each row's prices climb from `prices` until it reaches its cutoff.
    """
    by_site, count = np.ascontiguousarray(costs.T), rows.shape[1]
    best, best_prices = np.full(len(rows), -np.inf), prices.copy()
    chunk = max(1, 4 * _CHUNK_ENTRIES // (len(costs) * count))
    for start in range(0, len(rows), chunk):
        open_rows = np.arange(start, min(start + chunk, len(rows)))
        trial, pace = prices[open_rows], np.ones(len(open_rows))
        for _ in range(steps):
            priced = by_site[rows[open_rows].T] + trial.T[..., None] * demands
            least = priced.min(axis=0)
            bound = least.sum(axis=1) - trial @ room
            better = bound > best[open_rows]
            best[open_rows[better]], best_prices[open_rows[better]] = bound[better], trial[better]
            takers = priced == least
            overload = np.einsum("jtm,tm->tj", takers, demands / takers.sum(axis=0)) - room
            overload[(trial <= 0) & (overload < 0)] = 0
            length = (overload**2).sum(axis=1)
            going = (bound < cutoffs[open_rows]) & (length > 0)
            if not going.any():
                break
            pace = np.where(better, np.minimum(1.2 * pace, 2), 0.6 * pace)[going]
            open_rows, aim = open_rows[going], (cutoffs[open_rows] + 1e-4 * np.abs(cutoffs[open_rows]) - bound)[going]
            trial = np.maximum(trial[going] + (1.5 * pace * aim / length[going])[:, None] * overload[going], 0)
    return best, best_prices


def _sum_over(table: Floats, rows: Ints) -> Floats:
    return table[np.arange(rows.shape[1]), rows].sum(axis=1)
