"""What facilities cost at least in their tiles, and the finer tiles that bring this closer to the truth."""

from functools import cached_property

import numpy as np

from facloc.basics.types import Floats, Ints
from facloc.solver.floor.tiles import shortest_across
from facloc.solver.progress import Progress
from facloc.solver.routed import tuning
from facloc.solver.routed.aisle_bounds import AisleBounds
from facloc.solver.routed.bounds import Bounds, WallBounds
from facloc.solver.routed.clock import watch
from facloc.solver.routed.stands import Stands
from facloc.solver.routed.tiles import Tiles
from facloc.solver.routed.traffic import Traffic
from facloc.travel.arrays import as_keys, batches, distinct
from facloc.travel.network.network import Network
from facloc.travel.trips import weighted
from facloc.travel.walls import AroundWalls


def shifted(lengths: Floats, shifts: Floats) -> Floats:
    """Bounds at the tiles' corners on max(length + shift, 0). Clipping single corners would overstate the mixture."""
    if not shifts.any():
        return lengths
    lengths = lengths + shifts
    return np.where((lengths.mean(axis=1, keepdims=True) > 0) | (shifts >= 0), lengths, 0.0)


class Estimates:
    """Costs are pairs, as in `Pricing`: the worst trip, and the total. For spots they are the true costs."""

    def __init__(self, stands: Stands, traffic: Traffic, progress: Progress) -> None:
        self.stands, self.traffic, self._progress, travel = stands, traffic, progress, traffic.travel
        self.bounds, self._width = Bounds(travel, stands.slack), 1
        if isinstance(travel, AroundWalls):
            self.bounds = WallBounds(travel, stands.slack)
        elif isinstance(travel, Network) and not stands.is_finite:
            self._width = len(travel.graph.stretches)
            self.bounds = AisleBounds(travel, stands.slack) if self._width <= tuning.TILED_STRETCHES else self.bounds
        self.smallest = tuning.SMALLEST_TILE * np.ptp(stands.hall.rooms.outer_wall, axis=0).max() + 10 * stands.slack

    @property
    def work_of_a_spot(self) -> int:
        """Of measuring the trips from one spot to every point."""
        travel = self.traffic.travel
        corners = len(travel.corners) if isinstance(travel, AroundWalls) else 0
        return tuning.LINK_WORK * travel.search_work + len(self.traffic.points) * (1 + corners)

    def batches(self, tiles: Tiles, ends: int) -> list[slice]:
        """On a large network each call searches from every end, so spots are measured in few calls."""
        corners = tiles.corners.shape[1]
        return list(batches(len(tiles), max(ends, 2) // 8 if corners == 1 else 2 * corners * (ends + self._width)))

    def lengths(self, traffic: Traffic, trips: Ints, tiles: Tiles) -> Floats:
        """Tiles by corners by trips to fixed points, before their shifts."""
        watch(self._progress)
        return self.bounds.to_points(tiles, traffic.points[traffic.other[trips]], traffic.inward[trips])

    def alone(self, at: int, tiles: Tiles) -> tuple[Floats, Floats]:
        """Of its flows to fixed points, and its fees."""
        peaks, totals = self.at_corners(at, tiles)
        return peaks, np.maximum(totals.min(axis=1), 0) + self.stands.fees[at, tiles.stands]

    def at_corners(self, at: int, tiles: Tiles) -> tuple[Floats, Floats]:
        """The peak for each tile, and the travel at each of its corners."""
        traffic, trips = self.traffic, self.traffic.fixed(at)
        peaks, totals = np.zeros(len(tiles)), np.zeros(tiles.corners.shape[:2])
        for rows in self.batches(tiles, len(trips)) if len(trips) else ():
            lengths = shifted(self.lengths(traffic, trips, tiles[rows]), traffic.shifts[traffic.other[trips]])
            costs = weighted(traffic.weight[trips], lengths)
            peaks[rows], totals[rows] = costs.min(axis=1).max(axis=1, initial=0), traffic.rate * costs.sum(axis=2)
        return peaks, totals

    def together(self, j: int, k: int, first: Tiles, second: Tiles) -> tuple[Floats, Floats]:
        """Of the flows between two facilities; infinite where they are in each other's way."""
        watch(self._progress)
        links, travel = self.traffic.links, self.traffic.travel
        peaks = totals = np.where(self.stands.clashes(j, k, first, second), np.inf, 0.0)
        for weight, is_back in ((links[j, k], False), (links[k, j], True)):
            if not np.isnan(weight):
                lengths = self.bounds.between(second, first).T if is_back else self.bounds.between(first, second)
                if isinstance(travel, AroundWalls) and (first.sizes.any() or second.sizes.any()):
                    across = shortest_across(travel.norm, self.stands.needed(j, k, first, second))
                    lengths = np.maximum(lengths, travel.pace * np.minimum(across[..., 0], across[..., 1]))
                costs = weighted(weight, lengths)
                peaks, totals = np.maximum(peaks, costs), totals + self.traffic.rate * costs
        return peaks, totals

    @property
    def can_sweep(self) -> bool:
        return isinstance(self.traffic.travel, Network) and self.stands.is_finite and self.traffic.objective == "total"

    @cached_property
    def _places(self) -> Floats:
        return distinct(self.stands.tiles.low)[0]

    def swept(self, j: int, k: int, first: Tiles, values: Floats, second: Tiles) -> Floats:
        """For each spot of k, a bound on the least of j's values plus their flows, by searching the network for it."""
        watch(self._progress)
        network, links, keys = self.traffic.travel, self.traffic.rate * self.traffic.links, as_keys(self._places)
        assert isinstance(network, Network)
        ways = [(weight, is_back) for weight, is_back in ((links[j, k], False), (links[k, j], True)) if weight > 0]
        total, starts = sum(weight for weight, _ in ways), np.full(len(keys), np.inf)
        np.minimum.at(starts, keys.searchsorted(as_keys(first.low)), values / total)
        least = np.sum([weight * network.cheapest(self._places, starts, back) for weight, back in ways], axis=0)
        return np.asarray(least[keys.searchsorted(as_keys(second.low))])

    def finer(self, at: int, tiles: Tiles, traffic: Traffic | None = None) -> Tiles:
        """Each is cut where its trips' lengths bend, and where its cost does. What is still long is halved."""
        traffic, slack, parts = traffic or self.traffic, self.stands.slack, []
        trips = traffic.fixed(at)
        is_level = traffic.objective == "worst" or (traffic.shifts < 0).any() or np.isfinite(traffic.limit).any()
        for rows in self.batches(tiles, len(trips)):
            part, whole = tiles[rows].cut(self.bounds.kinks(tiles[rows], traffic.points[traffic.other[trips]]), slack)
            if is_level and len(trips):
                part, before = part.cut(_level(traffic, trips, self.lengths(traffic, trips, part)), slack)
                whole = whole[before]
            is_long = part.sizes > tuning.SHRINKAGE * tiles[rows].sizes[whole]
            parts.append(part.cut(part.halving() * is_long[:, None], slack)[0])
        return Tiles.joined(parts)

    def at_least(self, at: int, tiles: Tiles, count: int, traffic: Traffic | None = None) -> Tiles:
        """The largest are cut finer until there are about so many."""
        while len(tiles) < 0.9 * count and (longest := tiles.sizes.max(initial=0)) > self.smallest:
            order = np.argsort(-tiles.sizes, kind="stable")
            chosen = min(np.count_nonzero(tiles.sizes > longest / 3), 1 + (count - len(tiles)) // 3)
            tiles = Tiles.joined([tiles[order[chosen:]], self.finer(at, tiles[order[:chosen]], traffic)])
        return tiles


def _level(traffic: Traffic, trips: Ints, lengths: Floats) -> Floats:
    """For `Tiles.cut`: where a trip reaches its limit, or its shift uses it up, or another becomes the worst."""
    shifts, weights, rows = traffic.shifts[traffic.other[trips]], traffic.weight[trips], np.arange(len(lengths))
    lengths = np.where(lengths < np.inf, lengths, np.nan)
    lines = [lengths - traffic.limit[trips], np.where(shifts < 0, lengths + shifts, np.nan)]
    if traffic.objective == "worst":
        costs = np.nan_to_num(weights * (lengths + shifts))
        binding = costs[rows, :, costs.min(axis=1).argmax(axis=1)]
        rival = costs[rows, :, costs[rows, binding.argmin(axis=1)].argmax(axis=1)]
        lines.append((binding - rival)[..., None] / (weights.max() or 1))
    values = np.nan_to_num(np.concatenate(lines, axis=2), neginf=0.0)
    return np.asarray(values[rows, :, np.minimum(values.max(axis=1), -values.min(axis=1)).argmax(axis=1)])
