"""Bound the total in areas: choose among the pieces' corners, drop the pieces that cannot pay, and cut the rest.

The bound holds for every place in the cells, not for a sample of them. Flows between facilities are left out.
"""

import numpy as np

from facloc.solver.nearest.areas.pieces import Pieces
from facloc.solver.nearest.incumbent import Incumbent
from facloc.solver.nearest.pricing import Pricing
from facloc.solver.nearest.sites import shortlist
from facloc.solver.nearest.sites.cheapest import MATRIX_ENTRIES, cheapest, first_payments
from facloc.solver.nearest.sites.choice import Choice, Chosen, choice_among
from facloc.solver.nearest.sites.relaxation import Relaxation, relax
from facloc.types import Bools

_MOST_ROUNDS = 40
_CORNERS_A_FACILITY = 600
_LIST_ENTRIES = 3_000_000


def prove_total_in_areas(best: Incumbent, largest_model: int) -> None:
    pricing, progress, pieces = best.pricing, best.progress, Pieces.of(best.pricing.problem)
    most = min(MATRIX_ENTRIES // pricing.points, max(_CORNERS_A_FACILITY * pricing.facilities, 8 * len(pieces.owner)))
    weights, payments, gaps = pricing.weights + pricing.problem.flows.sum(axis=0), None, []
    # A bound from a few large pieces is not worth its work.
    while len(pieces.owner) < min(most // 4, 40 * pricing.facilities) and len(finer := pieces.halved()) > len(pieces):
        pieces = finer
    for _ in range(_MOST_ROUNDS):
        if len(pieces.owner) > most or progress.expired:
            return
        choice, cells = _choice(pricing, pieces), pieces.cells[pieces.owner]
        payments = first_payments(choice, best.cost) if payments is None else payments
        relaxation = relax(choice, best.cost, best.cutoff, payments, 160, progress)
        payments = relaxation.payments
        bound, useful = _narrowed(choice, relaxation, best.cutoff)
        best.raise_bound(bound)
        if best.is_proven:
            return
        gaps.append(best.cost - best.bound)
        kept = pieces.only(np.logical_or.reduceat(useful, pieces.starts))
        if pricing.problem.norm.is_block:
            # A pair that costs more than this lifts the bound past the cutoff by itself.
            reach = (payments + best.cutoff - relaxation.bound) / np.maximum(pricing.weights, 1e-100)
            reach[pricing.problem.flows.any(axis=0)] = np.inf
            finer = kept.cut_at_kinks(weights, reach)
            finer = finer.cut_at_kinks(weights, reach) if 2 * len(finer.owner) <= most else finer
        else:
            finer = kept.halved()
            finer = finer.halved() if 2 * len(finer.owner) <= most else finer
        if len(finer) == len(kept) or len(finer.owner) > most or (len(gaps) > 3 and gaps[-1] > 0.8 * gaps[-3]):
            break
        pieces = finer
    sites = np.flatnonzero(useful)
    if len(finer) == len(kept):
        chosen = cheapest(choice.only(sites), best.cutoff, largest_model, progress)
        best.offer_chosen(chosen, cells[sites], pieces.corners[sites])
        best.raise_bound(chosen.bound)
    else:
        best.offer_chosen(Chosen(bound, relaxation.sites), cells, pieces.corners)


def _choice(pricing: Pricing, pieces: Pieces) -> Choice:
    problem, floors, cells = pricing.problem, pieces.floors(slice(None)), pieces.cells[pieces.owner]
    opening = problem.fixed_costs[cells] + (problem.flows @ floors if pricing.has_flows else 0)
    return choice_among(pricing, cells, pricing.weights[:, None] * floors, opening)


def _narrowed(choice: Choice, relaxation: Relaxation, cutoff: float) -> tuple[float, Bools]:
    """The bound, and the corners that a plan below the cutoff can use. Listing them all closes a duality gap."""
    if relaxation.bound >= cutoff:
        return cutoff, np.zeros(len(choice.regions), bool)
    rows = shortlist.placements(choice, relaxation, cutoff, _LIST_ENTRIES // len(choice.costs))
    if rows is None:
        return relaxation.bound, (relaxation.excess < cutoff - relaxation.bound).any(axis=0)
    standing = shortlist.standing_costs(choice, rows)
    if choice.room is None:
        costs = shortlist.nearest_costs(choice.costs, rows)
    else:
        prices = relaxation.prices[np.arange(rows.shape[1]), rows]
        costs, _ = shortlist.priced_costs(choice.costs, choice.demands, choice.room, rows, prices, cutoff - standing, 4)
    costs += standing
    useful = np.isin(np.arange(len(choice.regions)), rows[costs < cutoff])
    return max(relaxation.bound, float(costs.min(initial=cutoff))), useful
