"""Solve a choice by the cheapest means that settles it: a bound, a shortlist, or HiGHS on what the bound leaves."""

from dataclasses import replace

import numpy as np

from facloc.basics.types import Floats, Ints
from facloc.solver.nearest.sites import shortlist
from facloc.solver.nearest.sites.choice import Choice, Chosen
from facloc.solver.nearest.sites.relaxation import Relaxation, relax
from facloc.solver.nearest.sites.site_model import model_size, solve_model
from facloc.solver.progress import Progress

# The largest models, in pairs of a point and a site: one that HiGHS settles in a moment, and one that fits in memory.
QUICK, THOROUGH = 2_000, 80_000
MATRIX_ENTRIES = 4_000_000
# Rows times points that are cheaper to list than to bound, and the most that are listed at all.
_TRIVIAL_LIST, _LONGEST_LIST = 1_000_000, 40_000_000
_MOST_PACKINGS = 150
_WHOLE_MARGIN = 0.02


def cheapest(choice: Choice, cutoff: float, largest_model: int, progress: Progress) -> Chosen:
    """The best plan that costs less than `cutoff`, which lies just below a known plan's cost."""
    if choice.is_whole and (lower := np.ceil(cutoff) - 1 + _WHOLE_MARGIN) < cutoff:
        # A cheaper plan is cheaper by a whole unit.
        chosen = _cheapest(choice, lower, largest_model, progress)
        return replace(chosen, bound=min(cutoff, np.floor(chosen.bound - _WHOLE_MARGIN / 2) + 1))
    return _cheapest(choice, cutoff, largest_model, progress)


def _cheapest(choice: Choice, cutoff: float, largest_model: int, progress: Progress) -> Chosen:
    points = len(choice.costs)
    relaxation, bound = None, 0.0
    rows = shortlist.placements(choice, None, cutoff, _TRIVIAL_LIST // points // (1 if choice.room is None else 20))
    if rows is None:
        relaxation = _relaxed(choice, cutoff, progress)
        if (bound := relaxation.bound) >= cutoff or progress.expired:
            return Chosen(min(bound, cutoff))
        rows = shortlist.placements(choice, relaxation, cutoff, _LONGEST_LIST // points)
    if rows is not None and (chosen := _best_listed(choice, rows, relaxation, cutoff, progress)):
        return replace(chosen, bound=max(bound, chosen.bound))
    kept = np.arange(len(choice.regions))
    if relaxation is not None:
        choice, kept = _reduced(choice, relaxation, cutoff)
    if model_size(choice) > largest_model or progress.expired:
        return Chosen(bound)
    chosen = solve_model(choice, progress)
    sites = None if chosen.sites is None else kept[chosen.sites]
    return Chosen(max(bound, min(chosen.bound, cutoff)), sites, chosen.served_by)


def first_payments(choice: Choice, upper: float) -> Floats:
    """Each point's cost at a site about as far down its list as the nearest open one is likely to be."""
    rank = min(len(choice.regions) // (2 * len(choice.kinds)) + 1, len(choice.regions) - 1)
    return np.minimum(
        np.partition(choice.costs, rank, axis=1)[:, rank], choice.costs.min(axis=1) + 2 * upper / len(choice.costs)
    )


def _penalised(choice: Choice) -> Floats:
    """Costs with the limit on the shortfall priced in, which makes no allowed plan dearer."""
    if choice.shortfall is None:
        return choice.costs
    typical = choice.costs.sum(where=np.isfinite(choice.costs)) / len(choice.regions)
    price = 4 * typical / (choice.shortfall.max(axis=1).sum() or 1)
    return choice.costs + price * (choice.shortfall - choice.allowance / len(choice.costs))


def _relaxed(choice: Choice, cutoff: float, progress: Progress) -> Relaxation:
    choice = replace(choice, costs=_penalised(choice))
    steps = int(np.clip(1e9 / choice.costs.size, 200, 1000))
    return relax(choice, cutoff * 1.001, cutoff, first_payments(choice, cutoff), steps, progress)


def _reduced(choice: Choice, relaxation: Relaxation, cutoff: float) -> tuple[Choice, Ints]:
    """Without the placements and the pairs that alone would lift the bound to the cutoff."""
    spare = cutoff - relaxation.bound
    usable = relaxation.excess < spare
    costs = choice.costs
    if choice.shortfall is None or choice.room is not None:
        loss = _penalised(choice) - relaxation.payments[:, None]
        least = np.full(costs.shape, np.inf)
        for kind in np.unique(choice.kinds):
            forced = np.maximum(loss + choice.demands[:, None] * relaxation.prices[kind], 0)
            np.minimum(least, forced + relaxation.excess[kind], out=least)
        costs = np.where(least < spare, costs, np.inf)
    kept = np.flatnonzero(usable.any(axis=0))
    return replace(choice, costs=costs, opening=np.where(usable, choice.opening, np.inf)).only(kept), kept


def _best_listed(
    choice: Choice, rows: Ints, relaxation: Relaxation | None, cutoff: float, progress: Progress
) -> Chosen | None:
    """None if the capacities leave too many rows in doubt."""
    if choice.shortfall is not None:
        rows = rows[shortlist.nearest_costs(choice.shortfall, rows) <= choice.allowance]
    standing = shortlist.standing_costs(choice, rows)
    costs = standing + shortlist.nearest_costs(choice.costs, rows)
    if not (costs < cutoff).any():
        return Chosen(cutoff)
    if choice.room is None:
        return Chosen(float(costs.min()), rows[costs.argmin()])
    rows, standing = rows[costs < cutoff], standing[costs < cutoff]
    if rows.size * len(choice.costs) > _LONGEST_LIST:
        return None
    prices = np.zeros(rows.shape) if relaxation is None else relaxation.prices[np.arange(rows.shape[1]), rows]
    penalised = _penalised(choice)
    bounds, prices = shortlist.priced_costs(penalised, choice.demands, choice.room, rows, prices, cutoff - standing, 30)
    bounds += standing
    if (bounds < cutoff).sum() > _MOST_PACKINGS:
        return None
    best = Chosen(cutoff)
    for at in bounds.argsort(kind="stable"):
        if bounds[at] >= best.bound:
            break
        packed = _packed(
            choice, penalised, rows[at], prices[at], best.bound - bounds[at], best.bound - standing[at], progress
        )
        if progress.expired or (packed.bound < best.bound and packed.sites is None):
            return replace(best, bound=float(bounds[at]))
        if packed.bound + standing[at] < best.bound:
            best = Chosen(packed.bound + standing[at], rows[at], packed.served_by)
    return best


def _packed(
    choice: Choice, penalised: Floats, sites: Ints, prices: Floats, spare: float, cutoff: float, progress: Progress
) -> Chosen:
    """The best assignment to facilities on the given sites, among pairs whose regret at these prices is affordable."""
    priced, fixed = penalised[:, sites] + choice.demands[:, None] * prices, choice.only(sites).in_place()
    affordable = priced - priced.min(axis=1, keepdims=True) < spare
    if fixed.shortfall is None and np.median(fixed.costs.min(axis=1)) == 0:
        # Coverage packings are subset sums: far quicker to refute against the cutoff than to solve.
        fixed = replace(fixed, shortfall=np.where(np.isfinite(fixed.costs), fixed.costs, 0), allowance=cutoff)
    return solve_model(replace(fixed, costs=np.where(affordable, fixed.costs, np.inf)), progress)
