"""Prove the worst trip by asking whether every point can be served at less than a threshold.

Each question is a covering problem. Few points decide it, so it starts with a handful and adds those that each
answer leaves out (Chen and Chen, 2009): a "no" for some of the points is a "no" for all. Capacities need them all.
"""

from dataclasses import replace

import numpy as np

from facloc.basics.types import Floats, Ints
from facloc.solver.nearest.areas.reach import reaching_sites
from facloc.solver.nearest.candidates import candidate_sites, total_choice
from facloc.solver.nearest.incumbent import Incumbent
from facloc.solver.nearest.pricing import Layout, Pricing, as_complex
from facloc.solver.nearest.sites.cheapest import cheapest
from facloc.solver.nearest.sites.choice import Choice, Chosen, choice_among
from facloc.solver.nearest.sites.site_model import model_size, solve_model


def prove_worst(best: Incumbent, largest_model: int) -> None:
    pricing = best.pricing
    rows = np.arange(pricing.points) if pricing.is_capacitated else _dearest(pricing, best.layout, 0.0, 4)
    # Bold thresholds improve the plan in long strides, and leave a bound behind if time runs out.
    for share in (0.97, 1.0) if pricing.points * pricing.facilities < 3000 else (0.8, 0.92, 0.98, 1.0):
        while (threshold := share * best.cutoff) > best.bound:
            asked = None if best.progress.expired else _question(pricing, rows, threshold)
            if asked is None:
                return
            best.report()
            chosen = _answer(best, asked[0], largest_model)
            if chosen.bound == np.inf:
                best.raise_bound(threshold)
                break
            before, layout = best.cost, best.offer_chosen(chosen, *asked[1:])
            missed = np.zeros(0, np.intp) if layout is None else _dearest(pricing, layout, threshold, 2)
            if np.isin(missed, rows).all() and best.cost >= before:
                return
            rows = np.union1d(rows, missed)


def _question(pricing: Pricing, rows: Ints, threshold: float) -> tuple[Choice, Ints, Floats] | None:
    """The covering problem on these points, with its sites' cells and places."""
    if not pricing.is_area.any():
        choice = total_choice(pricing, threshold)
        costs, opening = (np.where(np.isfinite(part), 0.0, np.inf) for part in (choice.costs[rows], choice.opening))
        return replace(choice, costs=costs, opening=opening), *candidate_sites(pricing)
    weighty = pricing.weights[rows] > 0
    radii = np.minimum(threshold / pricing.weights[rows[weighty]], 2 * pricing.span)
    if (found := reaching_sites(pricing, rows[weighty], radii)) is None:
        return None
    cells, places, reached = found
    costs = np.zeros((len(rows), len(cells)))
    costs[weighty] = np.where(reached, 0, np.inf)
    return choice_among(pricing, cells, costs), cells, places


def _answer(best: Incumbent, question: Choice, largest_model: int) -> Chosen:
    """An infinite bound is a no."""
    if not np.isfinite(question.costs).any(axis=1).all():
        return Chosen(np.inf)
    if best.pricing.is_capacitated and not best.pricing.has_flows:
        # Without flows between facilities every plan costs 0.
        chosen = cheapest(question, 1.0, largest_model, best.progress)
        return Chosen(np.inf) if chosen.bound > 0.5 else chosen
    return solve_model(question, best.progress) if model_size(question) <= largest_model else Chosen(0.0)


def _dearest(pricing: Pricing, layout: Layout, above: float, each: int) -> Ints:
    """A few of each facility's points that cost at least `above`: the dearest, then the farthest from those."""
    trips = pricing.own_trips(layout.cells, layout.positions, layout.served_by)
    costs = np.where(np.isfinite(trips), pricing.weights * np.nan_to_num(trips, posinf=0), np.inf)
    places, found = as_complex(pricing.problem.points), []
    for facility in range(pricing.facilities):
        members = np.flatnonzero((layout.served_by == facility) & (costs >= above))
        members = members[np.argsort(-costs[members], kind="stable")[: max(each, len(members) // 3)]]
        apart = np.full(len(members), np.inf)
        for _ in range(min(each, len(members))):
            found.append(members[apart.argmax()])
            apart = np.minimum(apart, np.abs(places[members] - places[found[-1]]))
    return np.unique(np.array(found, np.intp))
