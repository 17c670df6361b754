"""Hand finitely many places to the site solver, and take back its plan and its bound."""

from dataclasses import replace
from functools import partial

import numpy as np

from facloc.basics.types import Floats, Ints
from facloc.solver.nearest import tuning
from facloc.solver.nearest.incumbent import Incumbent
from facloc.solver.nearest.pieces import Pieces
from facloc.solver.nearest.pricing import Assignment, Pricing
from facloc.solver.progress import Progress
from facloc.solver.sites.incumbent import Effort
from facloc.solver.sites.siting import Link, Sited, Siting
from facloc.solver.sites.solve import choose


def chosen(best: Incumbent, siting: Siting, cutoff: float, effort: Effort = "full") -> Sited:
    """Ties are left to the search wherever facilities can still move."""
    best.report()
    clock = Progress(best.progress.deadline)
    return choose(siting, clock, cutoff=cutoff, effort=effort, ties=not best.pricing.is_area.any())


def placing(sited: Sited, cells: Ints, places: Floats) -> tuple[Ints, Floats, Assignment]:
    assert sited.sites is not None and sited.served_by is not None and sited.unserved is not None
    assignment = Assignment(np.where(sited.unserved, -1, sited.served_by), sited.shares)
    return np.where(sited.sites >= 0, cells[sited.sites], -1), places[sited.sites], assignment


def solve_at_corners(best: Incumbent, pieces: Pieces) -> float | None:
    """The least cost of any plan in these pieces, as far as the cutoff; None unless finitely many places decide it.

    They do at candidate points, and for a block norm's total once the pieces are cut along its kinks.
    """
    pricing, problem, pieces = best.pricing, best.pricing.problem, pieces[pieces.cells >= 0]
    if pricing.is_area[pieces.cells].any():
        most = min(tuning.EXACT_PIECES, tuning.EXACT_ENTRIES // pricing.points)
        if not problem.norm.is_block or problem.links.any() or problem.objective != "total" or len(pieces) > most:
            return None
        held = pricing.cores[np.arange(pricing.points * (pricing.longest < np.inf))]
        ends = held + pricing.ends + pricing.suppliers
        if (
            linear := pieces.linear(ends, np.where(np.arange(len(ends)) < len(held), pricing.longest, np.inf), most)
        ) is None:
            return None
        pieces = linear
    if not len(pieces) or pricing.is_coverage:
        return None
    cells = pieces.cells[pieces.owner]
    distinct = np.unique(
        np.column_stack([cells, (pieces.corners / pricing.span).round(13)]), axis=0, return_index=True
    )[1]
    cells, places = cells[distinct], pieces.corners[distinct]
    siting = _with_every_cost(pricing, cells, places)
    if pricing.is_area.any():
        sited = chosen(best, siting, best.cutoff, "quick" if pricing.is_capacitated else "full")
    else:
        sited = chosen(best, siting, np.inf)
    if sited.sites is not None:
        best.offer_places(*placing(sited, cells, places))
    return sited.bound


def _with_every_cost(pricing: Pricing, cells: Ints, places: Floats) -> Siting:
    problem, lengths = pricing.problem, pricing.lengths(places)
    flows, peaks = np.zeros((2, pricing.facilities, len(places)))
    for facility in np.unique(pricing.flow_pairs[0]):
        costs = problem.flows[facility] * lengths
        flows[facility], peaks[facility] = costs.sum(axis=1), costs.max(axis=1)
    if pricing.longest < np.inf:
        lengths[pricing.overshoot(pricing.cores.lengths(places)) > 0] = np.inf

    def between(weight: float, starts: Ints, ends: Ints) -> Floats:
        return weight * problem.metric.distance(places[starts, None], places[ends])

    pairs, siting = zip(*pricing.link_pairs, strict=True), pricing.siting(cells, lengths)
    links = tuple(Link(int(one), int(other), partial(between, problem.links[one, other])) for one, other in pairs)
    return replace(siting, opening=siting.opening + flows, peaks=peaks, links=links, supply=pricing.supply(places))
