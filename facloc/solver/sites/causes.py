"""Why no plan exists, with names and numbers, and what would mend it."""

import math
from dataclasses import replace

import numpy as np

from facloc.basics.types import Floats, Ints
from facloc.basics.words import count, listing, number
from facloc.errors import ScenarioError
from facloc.plans.rules import home_regions, most_load
from facloc.scenario import Scenario
from facloc.solver.feasibility import closed_though_required
from facloc.solver.progress import Progress
from facloc.solver.sites import tuning
from facloc.solver.sites.incumbent import Effort
from facloc.solver.sites.measuring import Ruler
from facloc.solver.sites.posing import Posed
from facloc.solver.sites.siting import Sited, Siting
from facloc.solver.sites.solve import choose
from facloc.travel.words import no_route


def refuse_pins_without_distances(scenario: Scenario) -> None:
    homes = zip(scenario.facilities, home_regions(scenario), strict=True) if scenario.distances else ()
    if names := listing(row.name for row, region in homes if row.is_pinned and not region):
        raise ScenarioError(
            "A table of distances cannot be combined with a facility that stays on no candidate site: "
            f"{names}. Add a site at that very place, with its distances."
        )


def missing_routes(scenario: Scenario) -> str | None:
    table = scenario.arrays.distance_table
    if table is None or not (missing := np.isinf(table[: len(scenario.existing)])).any():
        return None
    points = np.flatnonzero(missing.any(axis=1))[:3]
    pairs = [(point, site) for point in points for site in np.flatnonzero(missing[point])[:3]][:3]
    named = [f"{scenario.existing[point].name} to {scenario.regions[site].name}" for point, site in pairs]
    total = int(missing.sum())
    more = [f"{total - len(named):,} more"] if total > len(named) else []
    return f"The table of distances lacks {count(total, 'pair')}, taken to have no route: {listing(named + more)}."


def capacity_shortfall(scenario: Scenario) -> str | None:
    """A lack of capacity that shows without any search. Coverage leaves points out instead."""
    arrays = scenario.arrays
    if scenario.objective == "coverage" or not arrays.has_capacities:
        return None
    demand, capacities, sites = arrays.demands.sum(), arrays.capacities, arrays.site_capacities
    if demand > most_load(capacities).sum():
        holders = listing(f"{row.name}: {number(row.capacity or 0)}" for row in scenario.facilities)
        return _too_little(demand, capacities.sum(), "the facilities", holders)
    largest = capacities.max()
    rows = zip(scenario.facilities, home_regions(scenario), strict=True)
    if scenario.regions and not any(row.home and not region for row, region in rows):
        best = np.argsort(-sites, kind="stable")[: len(capacities)]
        if demand > most_load(sites[best]).sum():
            holders = listing(f"{scenario.regions[at].name}: {number(sites[at])}" for at in best)
            who = "the sites" if len(best) == len(sites) else f"{_facilities(scenario)} on the largest sites"
            return _too_little(demand, sites[best].sum(), who, holders)
        largest = min(largest, sites.max())
    if not scenario.split_demand and len(large := np.flatnonzero(arrays.demands > most_load(largest))):
        return (
            f"Each point is served by one facility, and the largest capacity, {number(largest, 10)}, is too little for "
            f"{_with_values(scenario, large, arrays.demands)}. Add {rounded_up(arrays.demands.max() - largest)} "
            "to it, or let demand be split."
        )
    return None


def _too_little(demand: float, capacity: float, who: str, holders: str) -> str:
    return (
        f"The points need {number(demand, 10)} in all, but {who} can serve only {number(capacity, 10)} ({holders}), "
        f"which is {rounded_up(demand - capacity)} too little. Add that much capacity, or another facility."
    )


def proven_cause(posed: Posed, siting: Siting, progress: Progress) -> str:
    """Once the solver has shown that there is no plan: lift one kind of rule at a time, until there is one."""
    scenario, nothing = posed.scenario, np.zeros(len(siting.weights))
    unlimited = replace(siting, capacities=np.inf + siting.capacities, site_capacities=np.inf + siting.site_capacities)
    placing = replace(unlimited, objective="coverage", weights=nothing, radius=0, supply=None)
    if np.isinf(_solved(replace(placing, links=()), progress).bound):
        return placement_cause(scenario, siting)
    if siting.links and np.isinf(_solved(placing, progress).bound):
        names = listing(dict.fromkeys(scenario.facilities[end].name for link in siting.links for end in link[:2]))
        return f"No choice of sites for {names} keeps the gaps between them and gives each of their flows a route."
    if np.isfinite(siting.max_distance):
        longest = replace(siting, objective="worst", weights=nothing + 1, max_distance=np.inf, peaks=None, links=())
        if (found := _solved(_supplied(longest), progress)).sites is not None and found.cost > siting.reach:
            return _too_short(scenario, siting, found, progress)
    if siting.has_capacities and _solved(unlimited, progress, "quick").sites is not None:
        return room_cause(scenario, siting, progress)
    return _no_routes(posed, unlimited, progress)


def _solved(siting: Siting, progress: Progress, effort: Effort = "full") -> Sited:
    return choose(siting, progress.within(progress.remaining / 2), ties=False, effort=effort)


def _supplied(siting: Siting) -> Siting:
    """For a question of reach alone: a site that no supplier reaches serves nobody."""
    if siting.supply is None:
        return siting
    cut_off = np.where(np.isfinite(siting.supply), 0, np.inf)[:, None]
    return replace(siting, supply=None, lengths=lambda sites, points: siting.between(sites, points) + cut_off[sites])


def placement_cause(scenario: Scenario, siting: Siting) -> str:
    allowed = np.array([np.isfinite(row) for row in siting.opening])
    if stuck := listing(scenario.facilities[at].name for at in np.flatnonzero(~allowed.any(axis=1) & ~siting.optional)):
        return f"No site that {stuck} may use has a route for all its flows."
    required = np.flatnonzero(siting.required)
    # Allowed, as `unfilled_regions` has seen, but shut by the floor's rules or for lack of a route.
    if len(closed := np.setdiff1d(required, siting.regions[allowed.any(axis=0)])):
        return closed_though_required(listing(scenario.regions[at].name for at in closed))
    if not (names := listing(scenario.regions[at].name for at in required)):
        return "The sites from which the facilities' flows have a route cannot hold them all."
    return f"The facilities that may stand at {names} cannot fill them all at once. Allow more there, or require fewer."


def _too_short(scenario: Scenario, siting: Siting, found: Sited, progress: Progress) -> str:
    nearest = _nearest(siting, progress)
    far = _with_values(scenario, np.flatnonzero(nearest > siting.reach), nearest, 6)
    is_least = found.bound >= found.cost * (1 - 1e-6)
    return too_short(scenario, far and f"the nearest site is farther than that from {far}", found.cost, is_least)


def too_short(scenario: Scenario, out_of_reach: str, enough: float | None, is_least: bool = False) -> str:
    """`out_of_reach` says which points no place is near enough to, if any. `enough` is a limit that works."""
    unit, points = f" {scenario.distance_unit}".rstrip(), count(len(scenario.existing), "point")
    within = " within the capacities" * scenario.arrays.has_capacities
    cause = out_of_reach or f"{_facilities(scenario)} cannot then reach all {points}{within}"
    mend = "Allow longer trips"
    if enough is not None:
        mend = f"{'The shortest' if is_least else 'A'} limit that works is {rounded_up(enough)}{unit}"
    mend += "" if out_of_reach else "; or add facilities"
    return f"No trip may be longer than {number(scenario.max_distance or 0)}{unit}, but {cause}. {mend}."


def room_cause(scenario: Scenario, siting: Siting, progress: Progress) -> str:
    demands = siting.demands
    if siting.split_demand:
        cause = "the sites that they may use and that reach the points have too little room"
    else:
        largest = _with_values(scenario, np.argsort(-demands, kind="stable")[:4], demands)
        cause = f"no way of giving each point to one facility fits; the largest are {largest}"
    have = f"can serve {number(total)}" if math.isfinite(total := siting.capacities.sum()) else "have their sites' room"
    start = f"The {_facilities(scenario)} {have} and the points need {number(demands.sum(), 10)}, but {cause}."
    return start + _more_room(siting, progress)


def _more_room(siting: Siting, progress: Progress) -> str:
    """An amount that is enough, found by halving: every plan of the search shows one."""
    enough, too_little, asking = float(siting.demands.sum()), 0.0, replace(siting, objective="total")
    if siting.supply is None:
        asking = replace(
            asking,
            weights=0 * siting.weights,
            opening=[np.where(np.isfinite(row), 0, np.inf) for row in siting.opening],
        )
    while enough > 1.05 * too_little + 1e-9 * siting.demands.sum() and not progress.expired:
        more = math.sqrt(enough * max(too_little, 1e-7 * enough))
        roomier = replace(asking, capacities=siting.capacities + more, site_capacities=siting.site_capacities + more)
        found = choose(roomier, progress, effort="quick")
        if found.sites is None or found.served_by is None:
            too_little = more
        else:
            enough = min(more, _overload(siting, found))
    split = "" if siting.split_demand else " Letting demand be split may help too."
    return f" Adding {rounded_up(enough)} to each capacity would be enough.{split}"


def _overload(siting: Siting, plan: Sited) -> float:
    assert plan.sites is not None and plan.served_by is not None
    loads = (
        np.bincount(plan.served_by, siting.demands, len(plan.sites))
        if plan.shares is None
        else siting.demands @ plan.shares
    )
    by_region = np.bincount(siting.regions[plan.sites], loads, len(siting.slots))
    return float(max((loads - siting.capacities).max(), (by_region - siting.site_capacities).max()))


def _no_routes(posed: Posed, siting: Siting, progress: Progress) -> str:
    scenario, reaching = posed.scenario, _supplied(siting)
    sites = _usable_sites(siting)
    if len(lost := np.flatnonzero(np.isinf(_nearest(reaching, progress)))):
        names = listing(scenario.existing[at].name for at in lost)
        if siting.supply is not None and np.isfinite(siting.between(sites, lost[:100])).any(axis=0).all():
            return f"There is no route from any supplier to a site that reaches {names}."
        if scenario.distances:
            return f"The table of distances has no route from {names} to any site that a facility may use."
        why = _why(posed, int(sites[0]), int(lost[0]))
        return f"No site that a facility may use has a route to {names}. {why}"
    ones = np.ones(len(siting.weights))
    found = _solved(replace(reaching, objective="coverage", weights=ones, radius=np.inf, links=()), progress)
    if found.unserved is None or found.sites is None or not found.unserved.any() or found.bound < 1:
        return f"No plan with {_facilities(scenario)} keeps all the rules together. Add facilities, or lift a rule."
    left_out = np.flatnonzero(found.unserved)
    lengths = reaching.between(sites, left_out[:6])
    choices = (np.isfinite(lengths) & (lengths <= siting.reach)).sum(axis=0)
    named = [
        f"{scenario.existing[at].name} ({count(int(some), 'site')})"
        for at, some in zip(left_out, choices, strict=False)
    ]
    way = "With the routes in the table of distances" if scenario.distances else "With the routes that there are"
    return (
        f"{way}, {_facilities(scenario)} cannot reach all {count(len(ones), 'point')}. The plan that reaches most "
        f"leaves out {len(left_out):,}: {listing(named)}. Add facilities or routes."
    )


def _why(posed: Posed, site: int, point: int) -> str:
    scenario, region = posed.scenario, posed.places.rows[site]
    name = scenario.regions[region].name if region >= 0 else f"({', '.join(map(number, posed.places.xy[site]))})"
    return no_route(scenario, name, posed.places.xy[site], scenario.existing[point].name, scenario.points[point])


def _nearest(siting: Siting, progress: Progress) -> Floats:
    """Each point's shortest trip from a site that some facility may use; 0 if there was no time to measure it."""
    sites, ruler, nearest = _usable_sites(siting), Ruler(siting, progress), np.zeros(len(siting.weights))
    for points in np.array_split(ruler.everyone, 1 + len(sites) * len(nearest) // tuning.MOST_PAIRS):
        nearest[points] = ruler.matrix(sites, points, patient=True).min(axis=0, initial=np.inf)
        if progress.expired:
            break
    return nearest


def _usable_sites(siting: Siting) -> Ints:
    return np.flatnonzero(np.any([np.isfinite(row) for row in siting.opening], axis=0))


def _facilities(scenario: Scenario) -> str:
    return count(len(scenario.facilities), "facility", "facilities")


def _with_values(scenario: Scenario, points: Ints, values: Floats, digits: int = 10) -> str:
    return listing(f"{scenario.existing[at].name} ({number(values[at], digits)})" for at in points)


def rounded_up(amount: float) -> str:
    """Four digits, rounded up so that the amount as written is enough."""
    step = 10.0 ** (math.floor(math.log10(amount)) - 3) if amount > 0 else 1.0
    return number(math.ceil(amount / min(step, 1) * (1 - 1e-10)) * min(step, 1), 12)
