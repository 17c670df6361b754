"""Paths as a graph. A stretch runs from one point to the next, and a link from one junction to the next."""

from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from facloc.basics.sphere import Sphere, near_longitude
from facloc.basics.types import Bools, Floats, Ints
from facloc.rows import Path
from facloc.scenario.roads import Lines
from facloc.travel.arrays import as_keys, batches, least_of_groups


def lines_of(paths: tuple[Path, ...]) -> Lines:
    xy = np.fromiter(chain.from_iterable(point for path in paths for point in path.points), float).reshape(-1, 2)
    counts = np.array([len(path.points) for path in paths], np.intp)
    one_way = np.array([path.one_way for path in paths], bool)
    return Lines(xy, counts, one_way, np.array([path.speed for path in paths], float))


@dataclass(frozen=True)
class Arcs:
    """The cheapest link from junction to junction, as a sparse matrix, and for each of its entries which link it is."""

    costs: csr_array
    links: Ints


class Graph:
    """Link k runs through the points `xy[firsts[k]]` to `xy[lasts[k]]`, from junction `tails[k]` to `heads[k]`.

    `paces` is what a unit of each line's length counts for, and `given` replaces a line's drawn length unless NaN.
    """

    def __init__(
        self, lines: Lines, globe: Sphere | None, paces: Floats | float = 1.0, given: Floats | None = None
    ) -> None:
        self.globe = globe
        line = np.repeat(np.arange(len(lines.counts), dtype=np.int32), lines.counts)
        fresh = np.append(True, (line[1:] != line[:-1]) | (lines.xy[1:] != lines.xy[:-1]).any(axis=1))
        self.xy, line = lines.xy[fresh], line[fresh]
        goes_on = np.append(line[1:] == line[:-1], False)
        arrives = np.roll(goes_on, 1)
        self.stretches: Ints = np.flatnonzero(goes_on)  # each by its first point
        drawn = np.zeros(len(self.xy))
        for rows in batches(len(self.stretches), 8):
            tails = self.stretches[rows]
            drawn[tails] = self.straight(self.xy[tails], self.xy[tails + 1])
        self.along: Floats = np.cumsum(drawn) - drawn
        node = self._nodes()
        is_junction = np.bincount(node) > 1
        is_junction[node[goes_on != arrives]] = True
        self.firsts: Ints = np.flatnonzero(is_junction[node] & goes_on)
        self.lasts: Ints = np.flatnonzero(is_junction[node] & arrives)
        self.junctions = int(is_junction.sum())
        number = self._numbers(node, is_junction)
        self.tails, self.heads = number[node[self.firsts]], number[node[self.lasts]]
        self.lines: Ints = line[self.firsts].astype(np.intp)
        self.one_way = lines.one_way[self.lines]
        self.drawn: Floats = np.add.reduceat(drawn, self.firsts)
        if given is not None:
            totals = np.maximum(np.bincount(line, drawn, len(given)), 1e-300)
            paces = paces * np.where(np.isnan(given), 1, given / totals)
        self.costs: Floats = self.drawn * np.broadcast_to(paces, len(lines.counts))[self.lines]

    def _nodes(self) -> Ints:
        """A number for each point, the same for those at one position."""
        keys = as_keys(self.xy)
        if self.globe and keys.real.max(initial=0) >= 180:
            keys = np.where(keys.real >= 180, keys - 360, keys)
        # np.unique would do, with twice the memory.
        order = np.argsort(keys, kind="stable")
        keys, nodes = keys[order], np.zeros(len(keys), np.intp)
        nodes[order[1:]] = np.cumsum(keys[1:] != keys[:-1])
        return nodes

    def _numbers(self, node: Ints, is_junction: Bools) -> Ints:
        """Each junction's number, by node. Neighbours get near numbers, which halves the time of a large search."""
        some_point, numbers = np.zeros((2, len(is_junction)), np.intp)
        some_point[node] = np.arange(len(node))
        order = KDTree(self.xy[some_point[is_junction]], leafsize=64, balanced_tree=False).indices
        numbers[np.flatnonzero(is_junction)[order]] = np.arange(self.junctions)
        return numbers

    def straight(self, starts: Floats, ends: Floats) -> Floats:
        return self.globe.distance(starts, ends) if self.globe else np.hypot(*(ends - starts).T)

    def offsets(self, starts: Floats, ends: Floats) -> Floats:
        """The short way round, at the date line."""
        offsets = ends - starts
        if self.globe:
            offsets[..., 0] = near_longitude(offsets[..., 0], 0.0)
        return offsets

    def on_stretches(self, stretches: Ints, shares: Floats) -> Floats:
        """The positions at these shares of the way along."""
        tails, heads = self.xy[stretches], self.xy[stretches + 1]
        return np.where(shares[:, None] == 1, heads, tails + shares[:, None] * self.offsets(tails, heads))

    def links_of(self, stretches: Ints) -> Ints:
        return np.searchsorted(self.firsts, stretches, side="right") - 1

    def fractions(self, stretches: Ints, shares: Floats) -> Floats:
        """How far along their links the same positions are: exactly 0 and 1 at the junctions."""
        links = self.links_of(stretches)
        first, last = self.along[self.firsts[links]], self.along[self.lasts[links]]
        here = self.along[stretches] * (1 - shares) + self.along[stretches + 1] * shares
        return np.clip((here - first) / np.maximum(last - first, 1e-300), 0, 1)

    @cached_property
    def forwards(self) -> Arcs:
        return self._arcs(self.tails, self.heads)

    @cached_property
    def backwards(self) -> Arcs:
        return self._arcs(self.heads, self.tails) if self.one_way.any() else self.forwards

    def _arcs(self, tails: Ints, heads: Ints) -> Arcs:
        two_way = np.flatnonzero(~self.one_way)
        links = np.concatenate([np.arange(len(tails)), two_way])
        tails, heads = np.concatenate([tails, heads[two_way]]), np.concatenate([heads, tails[two_way]])
        kept = least_of_groups(tails * self.junctions + heads, self.costs[links])
        rows = np.searchsorted(tails[kept], np.arange(self.junctions + 1)).astype(np.int32)
        entries = (self.costs[links[kept]], heads[kept].astype(np.int32), rows)
        return Arcs(csr_array(entries, shape=(self.junctions, self.junctions)), links[kept])

    def parts(self, connection: str) -> Ints:
        """A number for each junction. Equal ones are connected: "strong"ly, both ways, or "weak"ly, somehow."""
        return np.asarray(connected_components(self.forwards.costs, connection=connection)[1], np.intp)

    def in_largest_part(self, connection: str) -> Bools:
        """For each link, whether it belongs to the part with the greatest length."""
        parts = self.parts(connection)
        tails, heads = parts[self.tails], parts[self.heads]
        largest = np.bincount(tails, self.drawn * (tails == heads)).argmax()
        return np.asarray((tails == largest) & (heads == largest))
