"""Lower bounds on trips along aisles, from tiles of floor beside them.

A *port* is a tile together with a stretch that may be the nearest somewhere in it. Through a port a trip is a leg,
which its tangent bounds, plus the way from the leg's foot, which is concave along the stretch between the places where
others join. The least over the ports is then concave too.
"""

from dataclasses import dataclass

import numpy as np

from facloc.basics.geometry import cross
from facloc.basics.types import Bools, Floats, Ints
from facloc.solver.routed import tuning
from facloc.solver.routed.bounds import Bounds
from facloc.solver.routed.tiles import Tiles
from facloc.travel.arrays import group_starts
from facloc.travel.network.network import Network


@dataclass(frozen=True)
class Ports:
    """In the order of the tiles. The last three are ports by corners."""

    tiles: Ints
    stretches: Ints  # counting through the graph's `stretches`
    is_blocked: Bools  # by a wall, at least in part
    spans: Floats  # the first and the last share at which a foot can be
    shares: Floats  # of the way along the stretch, below 0 and above 1 beyond its ends
    legs: Floats  # infinite where another stretch is nearer for certain
    lead: Floats  # how much longer the leg is than that to the tile's main stretch


class AisleBounds(Bounds):
    travel: Network

    def __init__(self, travel: Network, slack: float) -> None:
        super().__init__(travel, slack)
        graph, self._ends = travel.graph, travel.stretches()
        self._tails, self._runs = self._ends[:, 0], self._ends[:, 1] - self._ends[:, 0]
        self._drawn, links = np.hypot(*self._runs.T), graph.links_of(graph.stretches)
        self._costs, self._one_way = self._drawn * graph.costs[links] / graph.drawn[links], graph.one_way[links]

    def _feet(self, xy: Floats) -> tuple[Floats, Floats]:
        """For each place and stretch: the share at which the perpendicular falls, and the leg as a vector."""
        offsets = xy[..., None, :] - self._tails
        shares = (offsets * self._runs).sum(axis=-1) / self._drawn**2
        return shares, offsets - shares.clip(0, 1)[..., None] * self._runs

    def _ports(self, tiles: Tiles) -> Ports:
        (shares, vectors), middle = self._feet(tiles.corners), self._feet(tiles.centres)[1]
        legs, away = np.hypot(vectors[..., 0], vectors[..., 1]), np.hypot(middle[..., 0], middle[..., 1])
        normals = middle / np.maximum(away, self.slack)[..., None]
        tangents = away[:, None] + np.einsum("tvx,tsx->tvs", tiles.corners - tiles.centres[:, None], normals)
        is_blocked = self._blocked(tiles, vectors)
        main, rows = np.where(is_blocked, np.inf, away).argmin(axis=1), np.arange(len(tiles))
        is_sure, longest = ~is_blocked[rows, main], legs[rows, :, main][..., None]
        lead = np.where(is_sure[:, None, None], tangents - longest, -np.inf)
        # A stretch that is nowhere nearer than the main one counts only at the corners where it is as near.
        counts = (lead <= self.slack) | (lead.min(axis=1) < -self.slack)[:, None]
        for end, is_at_it in enumerate((shares.max(axis=1) <= 1e-9, shares.min(axis=1) >= 1 - 1e-9)):
            is_shared = (self._ends[None, :, None, end] == self._ends[main, None]).all(axis=3).any(axis=2)
            counts &= ~(is_at_it & is_shared & is_sure[:, None] & ~is_blocked)[:, None]
        counts[rows, :, main] = True
        tile, stretch = np.nonzero(counts.any(axis=1))
        own, is_blocked = np.s_[tile, :, stretch], is_blocked[tile, stretch]
        least, reach = np.where(counts[own], tangents[own], np.inf), np.where(is_sure, longest.max(axis=(1, 2)), np.inf)
        # Past a wall the foot need not be the perpendicular's, but the leg is no longer than that to the main stretch.
        play = np.where(is_blocked, reach[tile] / self._drawn[stretch], 0)
        spans = np.column_stack([shares[own].min(axis=1) - play, shares[own].max(axis=1) + play]).clip(0, 1)
        ports = Ports(tile, stretch, is_blocked, spans, shares[own], least, (legs - longest)[own])
        if not self.travel.walls:
            return ports
        ends = self._tails[stretch, None] + spans[..., None] * self._runs[stretch, None]
        is_seen = ~is_blocked | (stretch == main[tile])
        is_seen[~is_seen] = ~self.travel.walls.screens(tiles.corners[tile[~is_seen]], ends[~is_seen])
        return Ports(*(part[is_seen] for part in vars(ports).values()))

    def _blocked(self, tiles: Tiles, legs: Floats) -> Bools:
        """Tiles by stretches: whether a wall meets any of the straight legs."""
        if not self.travel.walls:
            return np.zeros((len(tiles), len(self._drawn)), bool)
        corners = np.broadcast_to(tiles.corners[:, :, None], legs.shape)
        fans = np.concatenate([corners, corners - legs], axis=1).swapaxes(1, 2)
        return self.travel.walls.meets_hulls(fans.reshape(-1, *fans.shape[2:])).reshape(len(tiles), -1)

    def _joining(self, ports: Ports, ends: Floats) -> tuple[Ints, Ints, Floats]:
        """The ends that join between a port's feet: the port, the end, and the share at which it joins."""
        joins, (low, high) = self.travel.joins(ends), ports.spans.T
        stretches = self.travel.graph.stretches.searchsorted(joins.stretches)
        drawn = self._drawn[stretches]
        shares, slack = np.hypot(*(joins.feet - self._tails[stretches]).T) / drawn, self.slack / drawn
        is_inside = (low[:, None] + slack < shares) & (shares < high[:, None] - slack)
        port, join = np.nonzero(is_inside & (ports.stretches[:, None] == stretches))
        return port, joins.places[join], shares[join]

    def _to_points(self, tiles: Tiles, ends: Floats, inward: Bools) -> Floats:
        network, ports = self.travel, self._ports(tiles)
        (low, high), count = ports.spans.T, tiles.corners.shape[1]
        shares = np.where(ports.is_blocked[:, None], ports.spans[:, np.arange(count) % 2], ports.shares.clip(0, 1))
        feet = network.joins_on(np.repeat(ports.stretches, count), shares.ravel())
        ways, joins = np.empty((len(feet.places), len(ends))), network.joins(ends)
        if not inward.all():
            ways[:] = network.between(feet, len(ways), joins, len(ends))
        if inward.any():
            ways[:, inward] = network.between(joins, len(ends), feet, len(ways)).T[:, inward]
        ways = ways.reshape(*shares.shape, -1)
        is_bent = np.repeat((ports.is_blocked | self._overhanging(ports).any(axis=1))[:, None], len(ends), axis=1)
        is_bent[self._joining(ports, ends)[:2]] = True
        least = np.maximum(ways.min(axis=1) - ((high - low) * self._costs[ports.stretches])[:, None], 0)
        lengths = np.where(is_bent[:, None], least[:, None], ways) + network.pace * ports.legs[..., None]
        return np.asarray(np.minimum.reduceat(lengths, group_starts(ports.tiles)))

    def _overhanging(self, ports: Ports) -> Bools:
        """Ports by the stretch's two ends: whether the tile lies on both sides of the perpendicular there."""
        slack, ends = (self.slack / self._drawn[ports.stretches])[:, None], np.array([0, 1])
        low, high = ports.shares.min(axis=1)[:, None], ports.shares.max(axis=1)[:, None]
        return np.asarray((low + slack < ends) & (ends < high - slack))

    def _between(self, starts: Tiles, ends: Tiles) -> Floats:
        leaving, arriving = self._ports(starts), self._ports(ends)
        if len(leaving.tiles) * len(arriving.tiles) > tuning.MOST_CELLS:
            return super()._between(starts, ends)
        feet, plays, legs = [], [], []
        for ports, first in ((leaving, 0.0), (arriving, 1.0)):
            # On a one-way stretch, only the first foot leads to all others, and only the last is reached from them.
            (low, high), anchors = ports.spans.T, np.where(self._one_way[ports.stretches], first, 0.5)
            feet.append(self.travel.joins_on(ports.stretches, low + anchors * (high - low)))
            plays.append((high - low) * np.maximum(anchors, 1 - anchors) * self._costs[ports.stretches])
            legs.append(self.travel.pace * ports.legs.min(axis=1).clip(0))
        ways = self.travel.between(feet[0], len(legs[0]), feet[1], len(legs[1]))
        lengths = np.maximum(ways - plays[0][:, None] - plays[1], 0) + legs[0][:, None] + legs[1]
        lengths = np.minimum.reduceat(lengths, group_starts(leaving.tiles))
        return np.asarray(np.minimum.reduceat(lengths, group_starts(arriving.tiles), axis=1))

    def kinks(self, tiles: Tiles, ends: Floats) -> Floats:
        """The last that crosses of: the stretch, the perpendicular at a join, a change of stretch, that at an end."""
        ports, values = self._ports(tiles), super().kinks(tiles, ends)
        stretches, drawn = ports.stretches, self._drawn[ports.stretches, None]
        (overhanging, end), (joined, _, shares) = np.nonzero(self._overhanging(ports)), self._joining(ports, ends)
        offsets = tiles.corners[ports.tiles] - self._tails[stretches, None]
        every = np.arange(len(stretches))
        for port, line in (
            (every, cross(self._runs[stretches, None], offsets) / drawn),
            (joined, (ports.shares[joined] - shares[:, None]) * drawn[joined]),
            (every, ports.lead),
            (overhanging, (ports.shares[overhanging] - end[:, None]) * drawn[overhanging]),
        ):
            crosses = (line.min(axis=1) < -self.slack) & (line.max(axis=1) > self.slack)
            values[ports.tiles[port[crosses]]] = line[crosses]
        return values
