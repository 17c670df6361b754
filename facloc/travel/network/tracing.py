"""The points that trips pass on a network, and the stretches that lie within reach."""

import numpy as np

from facloc.basics.types import Floats, Ints
from facloc.travel.arrays import least_of_groups, runs
from facloc.travel.network.graph import Graph
from facloc.travel.network.joins import Joins
from facloc.travel.network.search import Search


def trace(search: Search, place: int, others: Joins) -> dict[int, Floats]:
    """For each other place that has a route: its points, from the foot of `place` to its own foot."""
    graph, own, xy = search.graph, search.joins, search.graph.xy
    lengths, before = search.tree(place)
    ports, exits = search.ports_of(others, leaving=search.backwards), search.ports
    totals = lengths[ports.junctions] + ports.costs
    reached = least_of_groups(ports.places, totals)
    reached = reached[np.isfinite(totals[reached])]
    least = dict(zip(ports.places[reached].tolist(), totals[reached], strict=True))
    exit_by = {int(exits.junctions[at]): at for at in np.flatnonzero(exits.places == place)}
    routes = {}
    for port, junctions in zip(reached, _ways(before, ports.junctions[reached], graph.junctions), strict=True):
        door = exit_by[junctions[0]]
        first = _to_junction(graph, own, exits.joins[door], exits.at_head[door])
        last = _to_junction(graph, others, ports.joins[port], ports.at_head[port])
        routes[int(ports.places[port])] = np.vstack([first, xy[_points_along(search, junctions)], last[::-1]])
    mine = own[own.places == place]
    for ones, twos, costs in search.within_links(mine, others):
        for one, two, cost in zip(ones, twos, costs, strict=True):
            if cost < least.get(other := int(others.places[two]), np.inf):
                start, end = mine.stretches[one], others.stretches[two]
                passed = xy[start + 1 : end + 1] if start <= end else xy[start:end:-1]
                least[other], routes[other] = cost, np.vstack([mine.feet[one], passed, others.feet[two]])
    return routes


def _ways(before: Ints, ends: Ints, junctions: int) -> list[Ints]:
    """The junctions on the way to each end. All ways are walked back together, a step at a time."""
    steps, walking = [(np.zeros(0, np.intp), ends[:0])], np.arange(len(ends))
    while len(walking):
        steps.append((walking, ends))
        goes_on = before[ends] < junctions
        walking, ends = walking[goes_on], before[ends[goes_on]]
    ways, passed = map(np.concatenate, zip(*reversed(steps), strict=True))
    return np.split(passed[np.argsort(ways, kind="stable")], np.cumsum(np.bincount(ways)))[:-1]


def _to_junction(graph: Graph, joins: Joins, join: int, at_head: bool) -> Floats:
    stretch, link = joins.stretches[join], joins.links[join]
    passed = (
        graph.xy[stretch + 1 : graph.lasts[link] + 1] if at_head else graph.xy[graph.firsts[link] : stretch + 1][::-1]
    )
    return np.vstack([joins.feet[join], passed])


def _points_along(search: Search, junctions: Ints) -> Ints:
    graph, costs = search.graph, search.arcs.costs
    tails, heads = junctions[:-1], junctions[1:]
    entries, step = runs(costs.indptr[tails], costs.indptr[tails + 1] - costs.indptr[tails])
    links = search.arcs.links[entries[costs.indices[entries] == heads[step]]]
    firsts, lasts = graph.firsts[links], graph.lasts[links]
    steps, link = runs(np.ones(len(links), np.intp), lasts - firsts)
    return np.where((graph.tails[links] == tails)[link], firsts[link] + steps, lasts[link] - steps)


def within_reach(search: Search, radius: float) -> Floats:
    """The stretches, and parts of stretches, that trips of at most `radius` reach: an array of pairs of points."""
    graph, joins = search.graph, search.joins
    left = radius - search.from_nearest(radius)
    inner = joins[(joins.fractions > 0) & (joins.fractions < 1)]
    every = np.arange(len(graph.costs))
    # Each link is entered at its tail, at its head, and wherever a place joins it.
    links = np.concatenate([every, every, inner.links])
    entries = np.concatenate([np.zeros(len(every)), np.ones(len(every)), inner.fractions])
    left = np.concatenate([left[graph.tails], left[graph.heads], radius - search.pace * inner.legs])
    links, entries, left = links[left >= 0], entries[left >= 0], left[left >= 0]
    spans = left / np.maximum(graph.costs[links], 1e-200)
    lows, highs = np.maximum(entries - spans * ~graph.one_way[links], 0), np.minimum(entries + spans, 1)
    first, last = graph.along[graph.firsts[links]], graph.along[graph.lasts[links]]
    lows, highs = _merged(*(first * (1 - fractions) + last * fractions for fractions in (lows, highs)))
    tails, heads = graph.along[graph.stretches], graph.along[graph.stretches + 1]
    begins = np.searchsorted(heads, lows, side="right")
    which, span = runs(begins, np.maximum(np.searchsorted(tails, highs) - begins, 0))
    shares = (np.array([lows[span], highs[span]]) - tails[which]) / np.maximum((heads - tails)[which], 1e-200)
    return np.stack([graph.on_stretches(graph.stretches[which], share) for share in np.clip(shares, 0, 1)], axis=1)


def _merged(lows: Floats, highs: Floats) -> tuple[Floats, Floats]:
    """Intervals that do not overlap, and cover the same."""
    lows, highs = np.sort(lows[lows < highs]), np.sort(highs[lows < highs])
    gaps = np.flatnonzero(lows[1:] > highs[:-1])
    return np.append(lows[:1], lows[gaps + 1]), np.append(highs[gaps], highs[-1:])
