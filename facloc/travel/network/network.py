"""Travel along aisles or roads."""

import hashlib
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from facloc.basics.types import Floats, Ints
from facloc.travel.arrays import BATCH_CELLS, as_keys, distinct, runs
from facloc.travel.barriers import Barriers
from facloc.travel.headings import without_repeats
from facloc.travel.interface import Places, Travel
from facloc.travel.network.graph import Graph
from facloc.travel.network.joins import Joiner, Joins
from facloc.travel.network.memory import recall
from facloc.travel.network.search import Search
from facloc.travel.network.tracing import trace, within_reach
from facloc.travel.recent import Recent

# On a network with fewer links, searching again is as quick as looking an answer up.
_WORTH_REMEMBERING = 300
# A point's share of the graph, its arcs and its k-d tree, as measured.
_BYTES_A_POINT = 120
# Fewer places are joined in a moment, and would only push the long lists out.
_WORTH_KEEPING, _KEPT_JOINS, _KEPT_JOIN_BYTES = 50, 6, 32 * 2**20


class Network(Travel):
    """`pace` is what a unit of length counts for on the leg between a place and the network."""

    def __init__(self, graph: Graph, pace: float = 1.0, walls: Barriers | None = None) -> None:
        self.graph, self.pace, self.walls = graph, pace, walls
        self.search_work = len(graph.costs)
        self.nbytes = _BYTES_A_POINT * len(graph.xy)
        self._joins: Recent[tuple[np.ndarray, Joins]] = Recent(
            _KEPT_JOINS, _KEPT_JOIN_BYTES, lambda kept: 4 * kept[1].feet.nbytes
        )

    @cached_property
    def _joiner(self) -> Joiner:
        return Joiner(self.graph, self.walls)

    def joins(self, xy: Floats) -> Joins:
        """Solvers ask about the same many places again and again, so the joins of the last few lists are kept."""
        if len(xy) < _WORTH_KEEPING or np.isnan(xy).any():
            return self._joiner(xy)
        wanted = as_keys(xy)
        holding = (
            kept
            for _, kept in self._joins.items()
            if (kept[0].take(kept[0].searchsorted(wanted), mode="clip") == wanted).all()
        )
        if (kept := next(holding, None)) is None:
            places = distinct(xy)[0]
            kept = as_keys(places), self._joiner(places)
        (known, joins), at = kept, kept[0].searchsorted(wanted)
        self._joins.put(id(known), kept)
        firsts = joins.places.searchsorted(np.arange(len(known) + 1))
        rows, owners = runs(firsts[at], np.diff(firsts)[at])
        return replace(joins[rows], places=owners)

    def joins_on(self, stretches: Ints, shares: Floats) -> Joins:
        """Places on the network itself. `stretches` counts as the method of that name does."""
        graph, firsts = self.graph, self.graph.stretches[stretches]
        links, fractions, feet = (
            graph.links_of(firsts),
            graph.fractions(firsts, shares),
            graph.on_stretches(firsts, shares),
        )
        return Joins(np.arange(len(shares)), firsts, links, fractions, feet, np.zeros(len(shares)))

    @cached_property
    def digest(self) -> str:
        graph = self.graph
        digest = hashlib.sha256(repr((self.pace, graph.globe, self.walls and self.walls.zones)).encode())
        for array in (graph.xy, graph.firsts, graph.lasts, graph.costs, graph.one_way):
            digest.update(np.ascontiguousarray(array).data)
        return digest.hexdigest()

    def _search(self, xy: Floats, backwards: bool = False) -> Search:
        return Search(self.graph, self.pace, self.joins(xy), len(xy), backwards)

    def _matrix(self, starts: Floats, ends: Floats, limit: float = np.inf) -> Floats:
        return self.between(self.joins(starts), len(starts), self.joins(ends), len(ends), limit)

    def between(self, starts: Joins, rows: int, ends: Joins, columns: int, limit: float = np.inf) -> Floats:
        """The lengths between so many places that are joined already: one search for each on the side with fewer."""
        if rows <= columns:
            return Search(self.graph, self.pace, starts, rows).lengths(ends, columns, limit)
        return Search(self.graph, self.pace, ends, columns, backwards=True).lengths(starts, rows, limit).T

    def cheapest(self, xy: Floats, head_starts: Floats, backwards: bool) -> Floats:
        """For each place, the least over all places of a head start plus the trip from there: one search in all."""
        joins, least = self.joins(xy), head_starts.min()
        used = joins[np.isfinite(head_starts[joins.places])]
        legs = used.legs + (head_starts[used.places] - least) / self.pace
        search = Search(self.graph, self.pace, replace(used, places=0 * used.places, legs=legs), 1, backwards)
        return np.asarray(search.lengths(joins, len(xy))[0] + least)

    def lengths(self, starts: Places, ends: Places) -> Floats:
        if len(self.graph.costs) < _WORTH_REMEMBERING or len(starts) * len(ends) > 8 * BATCH_CELLS:
            return self._matrix(starts.xy, ends.xy)
        (origins, origin), (goals, goal) = distinct(starts.xy), distinct(ends.xy)
        return recall(self.digest, origins, goals, self._matrix)[np.ix_(origin, goal)]

    def lengths_up_to(self, starts: Places, ends: Places, limit: float) -> Floats:
        return self._matrix(starts.xy, ends.xy, max(limit, 0) * (1 + 1e-9))

    def trip_lengths(self, starts: Places, ends: Places) -> Floats:
        lengths = np.empty(len(starts))
        for trips, _ in _bundles(starts.xy, ends.xy):
            (origins, origin), (goals, goal) = distinct(starts.xy[trips]), distinct(ends.xy[trips])
            lengths[trips] = self.lengths(Places.at(origins), Places.at(goals))[origin, goal]
        return lengths

    def routes(self, starts: Places, ends: Places) -> list[Floats]:
        routes = [np.zeros((0, 2))] * len(starts)
        for trips, backwards in _bundles(starts.xy, ends.xy):
            near, far = (ends.xy[trips], starts.xy[trips]) if backwards else (starts.xy[trips], ends.xy[trips])
            hubs, hub = distinct(near)
            search, joins = self._search(hubs, backwards), self.joins(far)
            for place in range(len(hubs)):
                for at, passed in trace(search, place, joins[hub[joins.places] == place]).items():
                    route = without_repeats(np.vstack([near[at], passed, far[at]]))
                    routes[trips[at]] = route[::-1] if backwards else route
        return routes

    def candidate_places(self, points: Floats, bends: bool = True) -> Floats:
        """Where a facility without a size may stand: at the paths' points, and where these points join.

        Without `bends` only junctions and ends count, which loses nothing of the least total (Hakimi).
        """
        graph = self.graph
        own = graph.xy if bends else graph.xy[np.append(graph.firsts, graph.lasts)]
        return distinct(np.vstack([own, self.joins(points).feet]))[0]

    def stretches(self) -> Floats:
        """Every stretch, as a pair of points."""
        return self.graph.xy[self.graph.stretches[:, None] + (0, 1)]

    def reached(self, starts: Places, radius: float) -> Floats:
        """The stretches, cut where the radius ends, that a trip from any of the starts reaches."""
        return within_reach(self._search(starts.xy), radius) if len(starts) else np.zeros((0, 2, 2))

    def obstacle(self, start: Floats, end: Floats, names: tuple[str, str]) -> str:
        graph, joins = self.graph, self.joins(np.array([start, end]))
        way, ways = ("street", "roads") if graph.globe else ("aisle", "aisles or roads")
        for at, (name, xy) in enumerate(zip(names, (start, end), strict=True)):
            if self.walls and at not in joins.places:
                return (
                    f"{name} {self.walls.why_closed(xy) or 'has no aisle in sight: its room has no door towards one'}"
                )
        parts = graph.parts("weak")[graph.tails[joins.links]]
        if np.isin(parts[joins.places == 0], parts[joins.places == 1]).any():
            return f"every way there runs against a one-way {way}"
        return f"one of them is on an island of {ways} that meets none of the other's. They meet only at a shared point"


def _bundles(starts: Floats, ends: Floats) -> Iterator[tuple[Ints, bool]]:
    """Trips that few searches serve: each goes with its busier end, and is searched backwards if that is its end."""
    origin, goal = distinct(starts)[1], distinct(ends)[1]
    inward = np.bincount(goal)[goal] > np.bincount(origin)[origin]
    for backwards, hub in ((False, origin), (True, goal)):
        trips = np.flatnonzero(inward == backwards)
        bundle = np.unique(hub[trips], return_inverse=True)[1] // max(1, 4 * BATCH_CELLS // max(len(trips), 1))
        for number in range(bundle.max(initial=-1) + 1):
            yield trips[bundle == number], backwards
