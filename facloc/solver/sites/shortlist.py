"""List every layout that a relaxation leaves open, and bound them all in bulk.

With few facilities this is far quicker than branching, and it is exact where no capacity binds.
"""

from typing import NamedTuple

import numpy as np

from facloc.basics.types import Floats, Ints
from facloc.solver.sites import tuning
from facloc.solver.sites.choice import Choice
from facloc.solver.sites.relaxation import Relaxation


class Listed(NamedTuple):
    """The facilities, fixed ones first, and the multipliers that give the bound."""

    bound: float
    kinds: Ints
    sites: Ints
    payments: Floats


def shortlist(choice: Choice, relaxation: Relaxation, cutoff: float) -> list[Listed] | None:
    """The layouts that may cost less than the cutoff, best first; None if there are too many to list."""
    vacancies, points, fixed = relaxation.vacancies, len(choice.fallback), len(choice.fixed_sites)
    kind_rows = np.repeat(np.arange(len(vacancies.kinds)), vacancies.most)
    most = tuning.LISTING_WORK // (points + 100) // (2 * (fixed + len(kind_rows)) if choice.is_capacitated else 1)
    if len(kind_rows) > tuning.LISTED_FACILITIES:
        return None
    if (columns := _placements(relaxation, kind_rows, cutoff, most)) is None:
        return None
    # Site -1 is a facility left unbuilt, which serves nobody and costs nothing.
    kinds = np.append(choice.fixed_kinds, vacancies.kinds[kind_rows])
    rows = np.column_stack([np.tile(choice.fixed_sites, (len(columns), 1)), np.append(vacancies.sites, -1)[columns]])
    sites = np.unique(rows[rows >= 0])
    if len(sites) * points > tuning.MOST_PAIRS:
        return None
    table, place = np.vstack([choice.pairs.dense(sites), choice.fallback]), np.full(len(choice.regions) + 1, len(sites))
    table, place[sites] = np.minimum(table, choice.fallback), np.arange(len(sites))
    standing = _standing_costs(choice, kinds, rows)
    bounds = standing + _nearest_costs(table, place[rows if choice.is_capacitated else rows[:, fixed:]])
    kept = np.flatnonzero(bounds < cutoff)
    rows, bounds, prices = rows[kept], bounds[kept], np.zeros((len(kept), len(kinds)))
    if choice.is_capacitated:
        prices[:, :fixed] = relaxation.fixed_prices
        prices[:, fixed:] = _padded(relaxation.prices)[kind_rows, columns[kept]]
        room = choice.room(kinds, rows) * (rows >= 0)
        serving = _priced_costs(choice, table, place[rows], room, prices, cutoff - standing[kept])
        bounds = np.maximum(bounds, standing[kept] + serving)
    best = bounds.argsort(kind="stable")[: np.count_nonzero(bounds < cutoff) if choice.is_capacitated else 1]
    if len(best) > tuning.MOST_LISTED:
        return None

    def listed(at: int) -> Listed:
        priced = table[place[rows[at]]] + prices[at, :, None] * choice.demands
        built = rows[at] >= 0
        return Listed(bounds[at], kinds[built], rows[at, built], np.minimum(priced.min(axis=0), choice.fallback))

    return [listed(at) for at in best]


def _padded(matrix: Floats) -> Floats:
    return np.column_stack([matrix, np.zeros(len(matrix))])


def _placements(relaxation: Relaxation, kind_rows: Ints, cutoff: float, most: int) -> Ints | None:
    """Rows of one column of the vacancies for each facility, those of a kind in one order only."""
    vacancies, spare = relaxation.vacancies, cutoff - relaxation.bound
    unbuilt, excess = len(vacancies.sites), _padded(relaxation.excess)
    regions, slots = np.append(vacancies.region_of, -1), np.append(vacancies.slots, len(kind_rows))
    rows, spent = np.zeros((1, 0), np.intp), np.zeros(1)
    for kind, count in enumerate(vacancies.most):
        columns = np.flatnonzero(excess[kind, :unbuilt] < spare)
        columns = np.append(columns[excess[kind, columns].argsort(kind="stable")], unbuilt)
        ranks = np.zeros(len(rows), np.intp)
        for number in range(count):
            if len(rows) * len(columns) > 8 * most or rows.size > 16 * most:
                return None
            # Those of the kind that must still follow add at least as much.
            owed = vacancies.least[kind] - number
            fits = max(owed, 1) * excess[kind, columns] < spare - spent[:, None]
            fits &= np.arange(len(columns)) >= ranks[:, None]
            fits[:, -1] &= owed <= 0
            parent, ranks = np.nonzero(fits)
            child = regions[columns[ranks]]
            has_slot = (regions[rows][parent] == child[:, None]).sum(axis=1) < slots[child]
            parent, ranks = parent[has_slot], ranks[has_slot]
            rows, spent = np.column_stack([rows[parent], columns[ranks]]), spent[parent] + excess[kind, columns[ranks]]
    rows = rows[relaxation.standing + _padded(relaxation.values)[kind_rows, rows].sum(axis=1) < cutoff]
    for region in np.flatnonzero(vacancies.needy):
        rows = rows[(regions[rows] == region).any(axis=1)]
    return rows if len(rows) <= most else None


def _standing_costs(choice: Choice, kinds: Ints, rows: Ints) -> Floats:
    """What each row costs before any point is served."""
    costs = choice.opening[kinds, rows].sum(axis=1, where=rows >= 0)
    for link in choice.links:
        ends = np.hstack([rows[:, kinds == link.first], rows[:, kinds == link.second]])
        if ends.shape[1] == 2 and (built := (ends >= 0).all(axis=1)).any():
            (here, first), (there, second) = (np.unique(end, return_inverse=True) for end in ends[built].T)
            costs[built] += link.costs(here, there)[first, second]
    return costs


def _nearest_costs(table: Floats, rows: Ints) -> Floats:
    """What serving the points costs in each row, without capacities."""
    found, step = np.empty(len(rows)), max(1, tuning.BLOCK // 2 // table.shape[1])
    for start in range(0, len(rows), step):
        chunk = rows[start : start + step]
        # Neighbouring rows differ only in their last site.
        is_new = np.append(True, (chunk[1:, :-1] != chunk[:-1, :-1]).any(axis=1))
        nearest = table[chunk[is_new, :-1]].min(axis=1, initial=np.inf)[is_new.cumsum() - 1]
        found[start : start + step] = np.minimum(nearest, table[chunk[:, -1]], out=nearest).sum(axis=1)
    return found


def _priced_costs(choice: Choice, table: Floats, rows: Ints, room: Floats, prices: Floats, cutoffs: Floats) -> Floats:
    """A bound on serving the points within the capacities in each row. `prices` climb until it reaches its cutoff.

    At any prices u >= 0 that cost is at least Σ_i min_j (cost_ji + demand_i u_j) - Σ_j room_j u_j.
    """
    best, demands = np.full(len(rows), -np.inf), choice.demands
    step = max(1, tuning.BLOCK // (table.shape[1] * rows.shape[1]))
    for start in range(0, len(rows), step):
        live = np.arange(start, min(start + step, len(rows)))
        trial, pace = prices[live], np.ones(len(live))
        for _ in range(tuning.LISTED_PRICE_STEPS):
            priced = table[rows[live].T] + trial.T[..., None] * demands
            least = np.minimum(priced.min(axis=0), choice.fallback)
            bound = least.sum(axis=1) - (trial * room[live]).sum(axis=1)
            better = bound > best[live]
            best[live[better]], prices[live[better]] = bound[better], trial[better]
            takers = (priced == least) & (least < choice.fallback)
            overload = np.einsum("jtm,tm->tj", takers, demands / np.maximum(takers.sum(axis=0), 1)) - room[live]
            overload[(trial <= 0) & (overload < 0)] = 0
            length = (overload**2).sum(axis=1)
            going = (bound < cutoffs[live]) & (length > 0)
            if not going.any():
                break
            pace = np.where(better, np.minimum(1.2 * pace, 2), 0.6 * pace)[going]
            live, aim = live[going], (cutoffs[live] + 1e-4 * np.abs(cutoffs[live]) - bound)[going]
            trial = np.maximum(trial[going] + (1.5 * pace * aim / length[going])[:, None] * overload[going], 0)
    return best
