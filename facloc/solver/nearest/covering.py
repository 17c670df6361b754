"""Coverage, the worst trip and the longest allowed trip, as covering problems on the sites that reach the most.

For the worst trip each problem asks whether every trip can cost less than a threshold. Few trips decide that, so it
starts with a handful and adds those that each answer leaves out: a "no" for some is a "no" for all.
"""

from dataclasses import replace

import numpy as np

from facloc.basics.types import Floats, Ints
from facloc.solver.nearest import tuning
from facloc.solver.nearest.at_sites import chosen, placing
from facloc.solver.nearest.incumbent import Incumbent
from facloc.solver.nearest.pricing import Layout
from facloc.solver.nearest.reach import covering_sites, reaching_sites
from facloc.solver.sites.siting import Siting


def prove_coverage(best: Incumbent) -> bool:
    """False if the sites are too many."""
    pricing, rows = best.pricing, np.flatnonzero(best.pricing.weights > 0)
    if not (found := covering_sites(pricing, rows, best.progress)):
        return False
    cells, places, reached = found
    lengths = np.full((len(cells), pricing.points), 2.0)
    lengths[:, rows] -= reached
    sited = chosen(best, replace(pricing.siting(cells, lengths), radius=1.5), best.cost)
    if sited.sites is not None:
        cells, places, assignment = placing(sited, cells, places)
        best.offer_places(cells, places, assignment if pricing.turns_away else None, covered=assignment.served_by >= 0)
    best.raise_bound(sited.bound)
    return True


def find_any_plan(best: Incumbent) -> None:
    """A plan that keeps the capacities and the longest allowed trip, or an infinite bound."""
    _Thresholds(best).settle(np.inf)


def prove_worst(best: Incumbent) -> None:
    thresholds, is_small = _Thresholds(best), best.pricing.points * best.pricing.facilities < tuning.FEW_PAIRS
    for share in tuning.THRESHOLDS[-2 * is_small :]:
        while (threshold := share * best.cutoff) > best.bound:
            if not thresholds.settle(threshold):
                # What the questions leave out decides here, so only lower thresholds can still give a bound.
                for _ in range(tuning.BISECTIONS):
                    middle = (best.bound + min(threshold, best.cutoff)) / 2
                    threshold = threshold if thresholds.settle(middle) else middle
                return


class _Thresholds:
    """Trips are the points' own, which any facility may make, and then the listed flows to points."""

    def __init__(self, best: Incumbent) -> None:
        self._best, self._pricing, pricing = best, best.pricing, best.pricing
        facility, point = pricing.flow_pairs
        self._points = np.append(np.arange(pricing.points), point)
        self._owners = np.append(np.full(pricing.points, -1), facility)
        self._weights = np.append(pricing.weights, pricing.problem.flows[facility, point])
        self._rows = np.zeros(1, np.intp)

    def settle(self, threshold: float) -> bool:
        """Raise the bound to the threshold, or find a plan that is about as cheap. False if neither can be done."""
        best, pricing = self._best, self._pricing
        rows = np.union1d(self._rows, self._too_dear(best.layout, threshold))
        while not best.progress.expired and (question := self._question(rows, threshold)):
            (siting, cells, places), is_whole = question, len(question[0].weights) == pricing.points
            sited, self._rows = chosen(best, siting, np.inf), self._rows if is_whole else rows
            if sited.sites is None:
                best.raise_bound(threshold if sited.bound == np.inf else 0)
                return sited.bound == np.inf
            cells, places, assignment = placing(sited, cells, places)
            layout = best.offer_places(cells, places, assignment if is_whole else None)
            if best.cutoff < threshold:
                return True
            more = np.union1d(rows, self._too_dear(layout, threshold))
            if len(more) == len(rows) and (is_whole or not pricing.is_capacitated):
                break
            rows = more if len(more) > len(rows) else np.union1d(rows, np.arange(pricing.points))
        return False

    def _question(self, rows: Ints, threshold: float) -> tuple[Siting, Ints, Floats] | None:
        """The covering problem on these trips, with its sites' cells and places."""
        pricing, points, owners = self._pricing, self._points[rows], self._owners[rows]
        radii = threshold / np.maximum(self._weights[rows], 1e-100)
        longest = np.where(owners < 0, pricing.longest, np.inf)
        if not pricing.ends.side:
            radii, longest = np.minimum(radii, longest), np.full(len(rows), np.inf)
        dear, far = np.flatnonzero(radii < pricing.span), np.flatnonzero(longest < pricing.span)
        zones = pricing.ends[points[dear]] + pricing.cores[points[far]]
        if not (found := reaching_sites(pricing, zones, np.append(radii[dear], longest[far]), self._best.progress)):
            return None
        cells, places, reached = found
        costs = np.zeros((len(cells), len(rows)))
        costs[:, dear] = np.where(reached[:, : len(dear)], 0, np.inf)
        costs[:, far] += np.where(reached[:, len(dear) :], 0, np.inf)
        opening = np.where(pricing.allowed[:, cells], 0, np.inf)
        np.add.at(opening, owners[owners >= 0], costs.T[owners >= 0])
        own, siting = points[owners < 0], pricing.siting(cells, costs[:, owners < 0])
        demands = siting.demands[own] * (len(own) == pricing.points)
        return (
            replace(siting, objective="total", weights=np.ones(len(own)), demands=demands, opening=opening),
            cells,
            places,
        )

    def _too_dear(self, layout: Layout, threshold: float) -> Ints:
        """A few trips of each facility that break the threshold or the limit: the worst, then the farthest off."""
        pricing, built, found = self._pricing, np.flatnonzero(layout.cells >= 0), []
        nearest = built[pricing.lengths(layout.positions[built]).argmin(axis=0)]
        servers = np.append(nearest, self._owners[pricing.points :])
        excess = self._weights * pricing.ends[self._points].lengths(layout.positions, servers) / threshold
        if pricing.longest < np.inf:
            likely = pricing.cores.lengths(layout.positions[built]).min(axis=0)
            excess[: pricing.points] = np.maximum(excess[: pricing.points], likely / (pricing.longest or 1e-100))
        places = pricing.problem.points[self._points] @ (1, 1j)
        for facility in built:
            members = np.flatnonzero((servers == facility) & (excess > 1))
            members = members[np.argsort(-excess[members], kind="stable")[: max(3, len(members) // 3)]]
            apart = np.full(len(members), np.inf)
            for _ in range(min(tuning.NEW_TRIPS, len(members))):
                found.append(members[apart.argmax()])
                apart = np.minimum(apart, np.abs(places[members] - places[found[-1]]))
        return np.array(found, np.intp)
