"""From a layout to the answer: who serves each point, and what that costs by the siting's own objective."""

import numpy as np

from facloc.basics.types import Floats, Ints
from facloc.solver.sites import tuning
from facloc.solver.sites.choice import sums
from facloc.solver.sites.measuring import Ruler
from facloc.solver.sites.packing import Packing, with_slack
from facloc.solver.sites.siting import Sited, Siting


def cheapest_trips(siting: Siting, ruler: Ruler, sites: Ints) -> tuple[Ints, Floats]:
    """For each point, which of these sites serves it most cheaply, and the length. Out of reach, the nearest."""
    owner, length = np.full(len(ruler.everyone), -1), np.full(len(ruler.everyone), np.inf)
    step = 1 + tuning.MOST_PAIRS // max(len(sites), 1)
    for start in range(0, len(owner) if len(sites) else 0, step):
        points = ruler.everyone[start : start + step]
        lengths = ruler.matrix(sites, points, patient=True)
        chosen = lengths.argmin(axis=0)
        if siting.supply is not None:
            costs = np.where(lengths <= siting.reach, lengths + siting.supply[sites, None], np.inf)
            chosen = np.where(np.isfinite(costs.min(axis=0)), costs.argmin(axis=0), chosen)
        owner[points], length[points] = chosen, lengths[chosen, points - start]
    return np.where(np.isfinite(length), owner, -1), length


def served(siting: Siting, ruler: Ruler, facilities: Ints, sites: Ints, packing: Packing | None) -> Sited:
    """The plan with these facilities on these sites. Its cost is infinite if it leaves out a point that it may not."""
    order = facilities.argsort()
    owner, length = cheapest_trips(siting, ruler, sites[order])
    owner, splits = np.append(order, -1)[owner], packing.splits if packing else {}
    unserved = ~(np.isfinite(length) & (length <= siting.reach))
    if packing:
        packed = _with_weightless(siting, ruler, facilities, sites, packing)
        for facility in np.unique(packed[(packed != owner) & (packed >= 0)]):
            points = np.flatnonzero((packed == facility) & (packed != owner))
            length[points] = ruler.matrix(sites[[facility]], points, patient=True)[0]
        owner, unserved = np.where(packed >= 0, packed, owner), packed < 0
    if unserved.any() and siting.objective != "coverage":
        return Sited(0.0)
    is_used = np.isin(np.arange(len(sites)), owner[~unserved if siting.has_capacities else owner >= 0])
    is_used |= sum(splits.values(), np.zeros(len(sites))) > 0
    placed = np.full(len(siting.optional), -1)
    is_kept = is_used | ~siting.optional[facilities] | siting.required[siting.regions[sites]]
    placed[facilities[is_kept]] = sites[is_kept]
    if len(strays := np.flatnonzero((owner >= 0) & ~np.append(is_kept, True)[owner])):
        nearest = cheapest_trips(siting, ruler, sites[is_kept])[0]
        owner[strays] = np.append(np.flatnonzero(is_kept), -1)[nearest[strays]]
    counted = np.flatnonzero((owner >= 0) & ~(unserved & siting.has_capacities) & (siting.weights > 0))
    cost, total = _costs(siting, ruler, placed, sites, owner, length, splits, counted)
    spread = {point: sums(facilities, shares, len(placed)) for point, shares in splits.items()}
    cost = float(siting.weights[unserved].sum()) if siting.objective == "coverage" else cost
    return Sited(0.0, placed, np.append(facilities, -1)[owner], spread, unserved, cost, total)


def _costs(
    siting: Siting,
    ruler: Ruler,
    placed: Ints,
    sites: Ints,
    owner: Ints,
    length: Floats,
    splits: dict[int, Floats],
    counted: Ints,
) -> tuple[float, float]:
    """The objective, unless that is coverage, and the total."""
    supply = np.zeros(len(sites)) if siting.supply is None else siting.supply[sites]
    longest, paid = np.zeros((2, len(owner)))
    longest[counted], paid[counted] = length[counted], length[counted] + supply[owner[counted]]
    for point in np.intersect1d(list(splits), counted).astype(int).tolist():
        used = np.flatnonzero(splits[point])
        lengths = ruler.matrix(sites[used], np.array([point]), patient=True)[:, 0]
        longest[point], paid[point] = lengths.max(), splits[point][used] @ (lengths + supply[used])
    built = np.flatnonzero(placed >= 0).tolist()
    ends = ((link, placed[[link.first]], placed[[link.second]]) for link in siting.links)
    links = [link.costs(here, there).item() for link, here, there in ends if min(here[0], there[0]) >= 0]
    total = float(siting.weights @ paid + sum(siting.opening[at][placed[at]] for at in built) + sum(links))
    if siting.objective != "worst":
        return total, total
    peaks = [] if siting.peaks is None else [siting.peaks[at][placed[at]] for at in built]
    return float(max([(siting.weights * longest).max(), *links, *peaks])), total


def _with_weightless(siting: Siting, ruler: Ruler, facilities: Ints, sites: Ints, packing: Packing) -> Ints:
    """No objective minds where a weightless point goes, but a planner does: to the nearest facility with room."""
    owner, demands, regions = packing.served_by.copy(), siting.demands, siting.regions[sites]
    points = np.setdiff1d(np.flatnonzero(siting.weights == 0), list(packing.splits))
    if not len(points) or not len(sites):
        return owner
    loads, lengths = packing.loads(demands), ruler.matrix(sites, points, patient=True).T
    free = np.append(with_slack(siting.capacities[facilities]) - loads, np.inf)
    shared = np.append(with_slack(siting.site_capacities) - np.bincount(regions, loads, len(siting.slots)), np.inf)
    regions, lengths = np.append(regions, -1), np.where(lengths <= siting.reach, lengths, np.inf)
    for at in np.flatnonzero((owner[points] != lengths.argmin(axis=1)) & np.isfinite(lengths.min(axis=1))).tolist():
        point, demand = points[at], demands[points[at]]
        free[owner[point]] += demand
        shared[regions[owner[point]]] += demand
        options = np.where(demand <= np.minimum(free, shared[regions])[:-1], lengths[at], np.inf)
        if options.min() < np.append(lengths[at], np.inf)[owner[point]]:
            owner[point] = options.argmin()
        free[owner[point]] -= demand
        shared[regions[owner[point]]] -= demand
    return owner
