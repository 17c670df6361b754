"""Dijkstra's search from places that join a network anywhere along its links."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from facloc.basics.types import Bools, Floats, Ints
from facloc.travel.arrays import batches, group_starts, least_of_groups, runs
from facloc.travel.network.graph import Graph
from facloc.travel.network.joins import Joins

# On a one-way link, a place that is behind another by no more than this share of it is level with it.
_LEVEL = 1e-9


@dataclass(frozen=True)
class Ports:
    """The junctions by which places are left, or reached, in the order of the places; and by which of their joins."""

    places: Ints
    junctions: Ints
    costs: Floats
    joins: Ints
    at_head: Bools  # of the join's link


class Search:
    """From each of `count` places, or with `backwards` towards each. `pace` is what a unit of a leg counts for."""

    def __init__(self, graph: Graph, pace: float, joins: Joins, count: int, backwards: bool = False) -> None:
        self.graph, self.pace, self.joins, self.count, self.backwards = graph, pace, joins, count, backwards
        self.arcs = graph.backwards if backwards else graph.forwards
        self.ports = self.ports_of(joins, leaving=not backwards)
        # Each place is one more node, with arcs to its ports and none that lead to it.
        costs, size = self.arcs.costs, graph.junctions + count
        rows = costs.nnz + np.searchsorted(self.ports.places, np.arange(1, count + 1))
        columns = np.concatenate([costs.indices, self.ports.junctions], dtype=np.int32)
        entries = (
            np.append(costs.data, self.ports.costs),
            columns,
            np.concatenate([costs.indptr, rows], dtype=np.int32),
        )
        self._matrix = csr_array(entries, shape=(size, size))

    def ports_of(self, joins: Joins, leaving: bool) -> Ports:
        graph, fractions = self.graph, joins.fractions
        one_way, at_junction = graph.one_way[joins.links], (fractions == 0) | (fractions == 1)
        by_tail = np.where(at_junction, fractions == 0, ~one_way | (not leaving))
        by_head = np.where(at_junction, fractions == 1, ~one_way | leaving)
        join, side = np.nonzero(np.column_stack([by_tail, by_head]))
        links = joins.links[join]
        junctions = np.where(side, graph.heads[links], graph.tails[links])
        costs = self.pace * joins.legs[join] + np.abs(side - fractions[join]) * graph.costs[links]
        kept = least_of_groups(joins.places[join] * graph.junctions + junctions, costs)
        return Ports(joins.places[join[kept]], junctions[kept], costs[kept], join[kept], side[kept] == 1)

    def lengths(self, others: Joins, count: int, limit: float = np.inf) -> Floats:
        """These places by the others. A length beyond the limit may come out longer than it is."""
        ports, lengths = self.ports_of(others, leaving=self.backwards), np.full((self.count, count), np.inf)
        firsts = group_starts(ports.places)
        for rows in batches(self.count, max(self._matrix.shape[0], len(ports.places))):
            sources = self.graph.junctions + np.arange(rows.start, rows.stop)
            to_junctions = dijkstra(self._matrix, indices=sources, limit=limit)
            by_ports = to_junctions[:, ports.junctions] + ports.costs
            lengths[rows, ports.places[firsts]] = np.minimum.reduceat(by_ports, firsts, axis=1)
        for own, other, costs in self.within_links(self.joins, others):
            np.minimum.at(lengths, (self.joins.places[own], others.places[other]), costs)
        return lengths

    def within_links(self, own: Joins, others: Joins) -> Iterator[tuple[Ints, Ints, Floats]]:
        """The trips that pass no junction: pairs of joins on one link, and what each costs."""
        mine, theirs = (np.flatnonzero((joins.fractions > 0) & (joins.fractions < 1)) for joins in (own, others))
        theirs = theirs[np.argsort(others.links[theirs], kind="stable")]
        firsts, stops = (np.searchsorted(others.links[theirs], own.links[mine], side) for side in ("left", "right"))
        for rows in batches(len(mine), 4 * (stops - firsts).max(initial=0)):
            at, owner = runs(firsts[rows], (stops - firsts)[rows])
            one, other = mine[rows][owner], theirs[at]
            ahead, links = (
                (others.fractions[other] - own.fractions[one]) * (-1 if self.backwards else 1),
                own.links[one],
            )
            costs = self.pace * (own.legs[one] + others.legs[other]) + np.abs(ahead) * self.graph.costs[links]
            yield one, other, np.where(self.graph.one_way[links] & (ahead < -_LEVEL), np.inf, costs)

    def tree(self, place: int) -> tuple[Floats, Ints]:
        """The length to each junction from one place, and the node before it on the way."""
        lengths, before = dijkstra(self._matrix, indices=self.graph.junctions + place, return_predecessors=True)
        return lengths, before

    def from_nearest(self, limit: float) -> Floats:
        """The length to each junction from the nearest place; infinite beyond the limit."""
        sources = self.graph.junctions + np.arange(self.count)
        return np.asarray(dijkstra(self._matrix, indices=sources, min_only=True, limit=limit)[: self.graph.junctions])
