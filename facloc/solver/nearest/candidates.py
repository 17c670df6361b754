"""Proofs when every facility stands on a candidate point, and the tie-break that follows them."""

from dataclasses import replace

import numpy as np

from facloc.basics.types import Floats, Ints
from facloc.solver.nearest.incumbent import Incumbent
from facloc.solver.nearest.lengths import lengths
from facloc.solver.nearest.pricing import TIE, Pricing
from facloc.solver.nearest.sites.cheapest import cheapest
from facloc.solver.nearest.sites.choice import Choice, choice_among


def prove_total(best: Incumbent, largest_model: int) -> None:
    choice = total_choice(best.pricing)
    best.raise_bound(_improve(best, choice, best.cutoff, largest_model))


def prove_coverage(best: Incumbent, largest_model: int) -> None:
    cells = np.arange(len(best.pricing.problem.cells))
    choice = choice_among(best.pricing, cells, _shortfall(best.pricing))
    best.raise_bound(_improve(best, choice, best.cutoff, largest_model))


def break_ties(best: Incumbent, largest_model: int) -> bool:
    """Find the lowest total among the plans that cost no more. True if that is settled."""
    pricing, limit = best.pricing, best.cost * (1 + TIE / 2)
    if pricing.problem.objective == "worst":
        choice = total_choice(pricing, limit)
    else:
        shortfall = np.minimum(_shortfall(pricing), pricing.weights[:, None])
        choice = replace(total_choice(pricing), shortfall=shortfall, allowance=limit)
    cutoff = best.layout.score.total * (1 - 1e-7)
    return cutoff <= 0 or _improve(best, choice, cutoff, largest_model) >= best.layout.score.total * (1 - 1e-6)


def total_choice(pricing: Pricing, limit: float = np.inf) -> Choice:
    """The total, among plans in which no trip costs more than `limit`."""
    problem, (cells, places) = pricing.problem, candidate_sites(pricing)
    costs = weighted(pricing, pricing.lengths(cells, places))
    costs[costs > limit] = np.inf
    opening = np.tile(problem.fixed_costs, (pricing.facilities, 1))
    for facility in np.unique(pricing.flow_pairs[0]):
        ends = np.flatnonzero(problem.flows[facility])
        trips = lengths(problem, places, problem.points[ends, None], problem.boxes[ends, None])
        flows = problem.flows[facility, ends, None] * trips
        opening[facility] += np.where(flows.max(axis=0) <= limit, flows.sum(axis=0), np.inf)
    choice = choice_among(pricing, cells, costs, opening)
    if not problem.links.any():
        return choice
    return replace(
        choice, links=problem.links, between=problem.metric.distance(places[:, None], places), link_limit=limit
    )


def candidate_sites(pricing: Pricing) -> tuple[Ints, Floats]:
    return np.arange(len(pricing.problem.cells)), np.vstack(pricing.problem.cells)


def weighted(pricing: Pricing, trips: Floats) -> Floats:
    """Even a weightless point needs a route."""
    routed = np.isfinite(trips)
    return np.where(routed, pricing.weights[:, None] * np.where(routed, trips, 0), np.inf)


def _shortfall(pricing: Pricing) -> Floats:
    trips = pricing.lengths(*candidate_sites(pricing))
    return weighted(pricing, np.where(np.isfinite(trips), trips > pricing.radius, np.inf))


def _improve(best: Incumbent, choice: Choice, cutoff: float, largest_model: int) -> float:
    """Offer the choice's best plan below the cutoff, and return its bound."""
    chosen = cheapest(choice, cutoff, largest_model, best.progress)
    best.offer_chosen(chosen, *candidate_sites(best.pricing))
    return chosen.bound
