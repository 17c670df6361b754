"""Bound the total in areas: choose among the pieces' corners, drop the pieces that cannot pay, and cut the rest.

The bound holds for every place in the cells, not for a sample of them.
"""

import numpy as np

from facloc.basics.types import Floats, Ints
from facloc.solver.nearest.areas.pieces import Pieces
from facloc.solver.nearest.assignment import assigned
from facloc.solver.nearest.incumbent import Incumbent
from facloc.solver.nearest.pricing import Pricing
from facloc.solver.nearest.sites import shortlist
from facloc.solver.nearest.sites.cheapest import MATRIX_ENTRIES, cheapest, first_payments
from facloc.solver.nearest.sites.choice import Choice, choice_among
from facloc.solver.nearest.sites.relaxation import Relaxation, relax

_MOST_ROUNDS, _STEPS_A_ROUND = 60, 120
_CUTS_A_FACILITY, _CORNERS_A_FACILITY = 12, 600
_LIST_ENTRIES = 2_000_000
# Points times corners times steps, over all rounds. Beyond this the search's plan stands with the bound so far.
_MOST_WORK = 1_200_000_000
# A useful bound takes about this many times the first round's work.
_USUAL_WORK = 20


def prove_total_in_areas(best: Incumbent, largest_model: int) -> None:
    pricing, progress, pieces = best.pricing, best.progress, Pieces.of(best.pricing.problem)
    most = min(MATRIX_ENTRIES // pricing.points, max(_CORNERS_A_FACILITY * pricing.facilities, 8 * len(pieces.owner)))
    # A bound from a few large pieces is not worth its work.
    free = int((~pricing.is_fixed).sum())
    while len(pieces.owner) < 40 * free and len(halves := pieces.halved()) > len(pieces):
        pieces = halves
    # With one facility to place and no capacities, a point pays what the others would cost it, and that is exact.
    steps = _STEPS_A_ROUND // 2 if pricing.is_capacitated else 1 if free == 1 < pricing.facilities else _STEPS_A_ROUND
    effort = pricing.points * (steps + 20) * (3 if pricing.is_capacitated else 1)
    if _USUAL_WORK * effort * len(pieces.owner) > _MOST_WORK:
        return
    payments, gaps, work = None, [], 0
    for _ in range(_MOST_ROUNDS):
        work += effort * len(pieces.owner)
        if len(pieces.owner) > most or work > _MOST_WORK or progress.expired:
            return
        choice, cells = _choice(pricing, pieces), pieces.cells[pieces.owner]
        if steps == 1:
            payments = choice.costs[:, np.isfinite(choice.opening[pricing.is_fixed]).any(axis=0)].min(axis=1)
        elif payments is None:
            payments = first_payments(choice, best.cost)
        relaxation = relax(choice, best.cost, best.cutoff, payments, steps, progress)
        payments = relaxation.payments
        _try_relaxed_plan(best, cells[relaxation.sites], pieces.corners[relaxation.sites])
        bound, excess = _narrowed(pricing, pieces, choice, relaxation, best.cutoff)
        # The pieces that were dropped are only known to cost as much as the cutoff.
        best.raise_bound(min(bound, best.cutoff))
        if best.is_proven:
            return
        finer = _finer(
            pricing, pieces, np.minimum.reduceat(excess, pieces.starts), payments + best.cutoff - relaxation.bound
        )
        if finer is None:
            sites = np.flatnonzero(np.isfinite(excess))
            chosen = cheapest(choice.only(sites), best.cutoff, largest_model, progress)
            best.offer_chosen(chosen, cells[sites], pieces.corners[sites])
            best.raise_bound(chosen.bound)
            return
        gaps.append(best.cost - bound)
        if len(gaps) > 3 and gaps[-1] > 0.85 * gaps[-4]:
            return
        pieces = finer


def _try_relaxed_plan(best: Incumbent, cells: Ints, places: Floats) -> None:
    if assigned(best.pricing, cells, places, np.inf).score.cost < 1.02 * best.cost:
        best.offer_settled(cells, places, None)


def _finer(pricing: Pricing, pieces: Pieces, excess: Floats, affordable: Floats) -> Pieces | None:
    """Without the hopeless pieces, and with those cut that hold the bound down. None if all are exact already.

    A trip that costs its point more than is `affordable` lifts the bound past the cutoff by itself.
    """
    problem = pricing.problem
    reach = np.where(problem.flows.any(axis=0), np.inf, affordable / np.maximum(pricing.weights, 1e-100))

    by_kinks = problem.norm.is_block and not problem.links.any()

    def cut(some: Pieces) -> Pieces:
        return some.cut_at_kinks(pricing.weights + problem.flows.sum(axis=0), reach) if by_kinks else some.halved()

    hopeful, rank = np.isfinite(excess), excess.argsort(kind="stable").argsort()
    for count in _CUTS_A_FACILITY * (~pricing.is_fixed).sum() * 4 ** np.arange(8):
        lowest, rest = pieces.only(hopeful & (rank < count)), pieces.only(hopeful & (rank >= count))
        if len(lowest) and len(finer := cut(lowest)) > len(lowest):
            return cut(finer) + rest
        if not len(rest):
            break
    return None


def _choice(pricing: Pricing, pieces: Pieces) -> Choice:
    problem, floors, cells = pricing.problem, pieces.floors(slice(None)), pieces.cells[pieces.owner]
    opening = problem.fixed_costs[cells] + (problem.flows @ floors if pricing.has_flows else 0)
    return choice_among(pricing, cells, pricing.weights[:, None] * floors, opening)


def _narrowed(
    pricing: Pricing, pieces: Pieces, choice: Choice, relaxation: Relaxation, cutoff: float
) -> tuple[float, Floats]:
    """The bound, and by how much each corner exceeds it: infinitely if no plan below the cutoff can use it.

    Listing the placements closes a duality gap, and is the only step that sees the flows between facilities.
    """
    links = pricing.problem.links
    most = _LIST_ENTRIES * (10 if links.any() else 1) // max(len(choice.costs), 30)
    rows = shortlist.placements(choice, relaxation, cutoff, most)
    if rows is None:
        excess = relaxation.excess.min(axis=0)
        return relaxation.bound, np.where(excess < cutoff - relaxation.bound, excess, np.inf)
    standing = shortlist.standing_costs(choice, rows)
    for first, second in zip(*pricing.link_pairs, strict=True) if pricing.is_flat else ():
        standing += links[first, second] * pieces.floors_between(rows[:, first], rows[:, second])
    costs = standing + shortlist.nearest_costs(choice.costs, rows)
    rows, standing, costs = rows[costs < cutoff], standing[costs < cutoff], costs[costs < cutoff]
    if choice.room is not None and rows.size * len(choice.costs) <= 3 * _LIST_ENTRIES:
        prices = relaxation.prices[np.arange(rows.shape[1]), rows]
        priced, _ = shortlist.priced_costs(
            choice.costs, choice.demands, choice.room, rows, prices, cutoff - standing, 4
        )
        costs = np.maximum(costs, standing + priced)
    bound, excess = float(costs.min(initial=cutoff)), np.full(len(choice.regions), np.inf)
    np.minimum.at(excess, rows[costs < cutoff], costs[costs < cutoff, None] - bound)
    return max(relaxation.bound, bound), excess
