"""Screening for any norm, objective and hall: cut the options into tiles and drop those that no better plan can use.

A tile's trips cost at least what their tangents at its centre give anywhere in it. With those costs the tiles are
labels for the dual ascent. The survivors are cut smaller and screened again.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from facloc.basics import geometry
from facloc.basics.types import Floats, Ints
from facloc.norms import Norm
from facloc.solver import carving
from facloc.solver.floor import tuning
from facloc.solver.floor.ascent import Ascent
from facloc.solver.floor.hall import HOME, Hall
from facloc.solver.floor.options import Option
from facloc.solver.floor.pricing import Legs
from facloc.solver.progress import Progress

# The ascent's cutoff where costs are only 0 or infinite.
_ANY = 1.0


@dataclass(frozen=True)
class Tiles:
    """Of one facility."""

    option: Ints
    centre: Floats
    radius: Floats

    def __getitem__(self, which: Ints) -> "Tiles":
        return Tiles(self.option[which], self.centre[which], self.radius[which])

    def cut(self, most: int, smallest: float) -> "Tiles":
        """Halves the longest sides until there are about `most`."""
        option, centre, radius = self.option, self.centre.copy(), self.radius.copy()
        while len(option) < most and (longest := radius.max(axis=1)).max() > smallest:
            large = np.flatnonzero(longest > 0.7 * longest.max())[: most - len(option)]
            step = np.eye(2)[radius[large].argmax(axis=1)] * longest[large, None] / 2
            radius[large] -= step
            option, radius = np.append(option, option[large]), np.vstack([radius, radius[large]])
            centre = np.vstack([centre, centre[large] + step])
            centre[large] -= step
        return Tiles(option, centre, radius)


def shortest_across(norm: Norm, needed: Floats) -> Floats:
    """The least length of a vector whose x or y is at least as needed; by axis."""
    return np.asarray(np.maximum(needed, 0) / (norm.ball.max(axis=0) if norm.is_block else 1))


def side_by_side_bound(hall: Hall, legs: Legs) -> float:
    """No plan beats one in which all partners that may move stand as close as their sizes and gaps allow."""
    j, k = np.nonzero(np.triu(legs.links))
    may_turn = np.array([row.may_turn for row in hall.scenario.facilities])
    narrowest = np.where(may_turn[:, None], hall.halves.min(axis=1, keepdims=True), hall.halves)
    anew = shortest_across(legs.norm, narrowest[j] + narrowest[k] + hall.gaps[j, k, None]).min(axis=1)
    costs = legs.links[j, k] * np.fmin(anew, legs.norm(hall.homes[j] - hall.homes[k]))
    return float(hall.least_fees + legs.rate * costs.sum() if legs.objective == "total" else costs.max(initial=0))


class Screening:
    """Keeps every plan whose total is at most `total` and whose worst trip is at most `peak`."""

    def __init__(self, hall: Hall, legs: Legs, options: list[list[Option]], total: float, peak: float) -> None:
        self._hall, self._legs, self._options = hall, legs, options
        self._total, self._peak = total * (1 + 1e-9) + 1e-9, peak * (1 + 1e-7) + 1e-9
        self._is_total = legs.objective == "total" or math.isfinite(total)
        self._tiles = []
        for own in options:
            low, high = np.array([carving.bounds_of(option.corners).reshape(2, 2) for option in own]).swapaxes(0, 1)
            self._tiles.append(Tiles(np.arange(len(own)), (low + high) / 2, (high - low) / 2))
        self.bound = 0.0  # on the total; infinite if no such plan exists

    def run(self, progress: Progress, most_tiles: int) -> list[list[Option]]:
        """The options that survive, shrunk to their surviving tiles."""
        hall, links = self._hall, self._legs.links
        pairs = np.argwhere(np.triu((links > 0) | ((hall.gaps > -np.inf) & (hall.count <= tuning.ALL_PAIRS_UP_TO))))
        most_tiles = min(most_tiles, math.isqrt(tuning.MOST_MESSAGE_CELLS // (len(pairs) + 1)))
        most_tiles = min(
            most_tiles, 1 + tuning.MOST_TANGENTS // (1 + int(np.bincount(self._legs.facility).max(initial=0)))
        )
        count, smallest = min(tuning.FIRST_TILES, most_tiles), np.ptp(hall.rooms.outer_wall, axis=0).max() / 400
        while count <= most_tiles and not progress.expired:
            self._tiles = [self._on_floor(at, tiles.cut(count, smallest)) for at, tiles in enumerate(self._tiles)]
            before = sum(len(tiles.option) for tiles in self._tiles)
            if max(len(tiles.option) for tiles in self._tiles) > 2 * most_tiles:
                break
            self._screen([(j, k) for j, k in pairs.tolist()], progress)
            if math.isinf(self.bound):
                return []
            if sum(len(tiles.option) for tiles in self._tiles) > tuning.TILES_KEPT * before:
                count = int(count * 2.4)
        return [self._shrunk(at) for at in range(hall.count)]

    def _screen(self, pairs: list[tuple[int, int]], progress: Progress) -> None:
        costs = []
        for at, tiles in enumerate(self._tiles):
            peaks, travel = self._alone(at, tiles)
            fees = np.array([option.fee for option in self._options[at]])[tiles.option]
            costs.append(np.where(peaks <= self._peak, (travel + fees) * self._is_total, np.inf))
        ascent, cutoff = Ascent(costs, pairs), self._total if self._is_total else _ANY
        tables: dict[tuple[int, int], tuple[Ints, Ints, Floats]] = {}

        def send(sender: int, receiver: int, values: Floats) -> Floats:
            j, k = sorted((sender, receiver))
            first, second = ascent.alive[j], ascent.alive[k]
            rows, columns, table = tables.get((j, k)) or (first, second, self._between(j, k, first, second))
            if table.shape != (len(first), len(second)):
                table = table[rows.searchsorted(first)][:, columns.searchsorted(second)]
            tables[j, k] = first, second, table
            return np.asarray((table + values[:, None]).min(axis=0) if sender == j else (table + values).min(axis=1))

        ascent.climb(lambda: send, cutoff, progress)
        if ascent.bound < cutoff:
            ascent.gather(send, cutoff, progress)
        self.bound = math.inf if ascent.bound >= cutoff else max(self.bound, ascent.bound)
        self._tiles = [tiles[alive] for tiles, alive in zip(self._tiles, ascent.alive, strict=True)]

    def _on_floor(self, at: int, tiles: Tiles) -> Tiles:
        keep = np.ones(len(tiles.option), bool)
        for index in set(tiles.option.tolist()):
            if not carving.is_upright(corners := self._options[at][index].corners):
                normals, offsets = geometry.half_planes(corners)
                nearest = tiles.centre @ normals.T - tiles.radius @ np.abs(normals).T
                keep &= (tiles.option != index) | (nearest <= offsets + self._hall.slack).all(axis=1)
        return tiles[np.flatnonzero(keep)]

    def _alone(self, at: int, tiles: Tiles) -> tuple[Floats, Floats]:
        """Lower bounds on the worst of its trips to fixed points, and on their total."""
        legs = self._legs
        trips = np.flatnonzero((legs.facility == at) & (legs.other < len(legs.points)))
        weights, points = legs.weight[trips], legs.points[legs.other[trips]]
        slopes = legs.norm.gradient(points, tiles.centre[:, None])
        lengths = (slopes * (tiles.centre[:, None] - points)).sum(axis=2)
        vague = (np.abs(slopes) * legs.spreads[legs.other[trips]]).sum(axis=2)
        each = lengths + legs.side * vague - (np.abs(slopes) * tiles.radius[:, None]).sum(axis=2)
        together = (lengths + min(legs.side, 0) * vague) @ weights - (np.abs(weights @ slopes) * tiles.radius).sum(
            axis=1
        )
        return (each * weights).max(axis=1, initial=0), legs.rate * np.maximum(together, 0)

    def _between(self, j: int, k: int, first: Ints, second: Ints) -> Floats:
        hall, norm, mine, theirs = self._hall, self._legs.norm, self._tiles[j][first], self._tiles[k][second]
        halves = [np.array([option.half for option in self._options[at]]) for at in (j, k)]
        stays = [np.array([option.area == HOME for option in self._options[at]]) for at in (j, k)]
        gaps = np.where(stays[0][:, None] & stays[1], hall.listed_gaps[j, k], hall.gaps[j, k])
        needed = (halves[0][:, None] + halves[1] + gaps[..., None])[mine.option][:, theirs.option]
        apart, play = theirs.centre - mine.centre[:, None], theirs.radius + mine.radius[:, None]
        across = np.where(np.abs(apart) + play >= needed - 2 * hall.slack, shortest_across(norm, needed), np.inf)
        lengths, weight = np.minimum(across[..., 0], across[..., 1]), self._legs.links[j, k]
        if not weight:
            return np.where(lengths < np.inf, 0.0, np.inf)
        slopes = norm.gradient(np.zeros(2), apart)
        tangents = slopes * apart - np.abs(slopes) * play
        costs = weight * np.maximum(lengths, tangents[..., 0] + tangents[..., 1])
        is_possible = (costs <= self._peak) & (costs < np.inf)
        return np.where(is_possible, self._legs.rate * costs if self._is_total else 0.0, np.inf)

    def _shrunk(self, at: int) -> list[Option]:
        tiles, kept = self._tiles[at], []
        least = self._alone(at, tiles)[int(self._is_total)]
        for index in sorted(set(tiles.option.tolist())):
            option, own = self._options[at][index], np.flatnonzero(tiles.option == index)
            box = np.append(
                (tiles.centre - tiles.radius)[own].min(axis=0), (tiles.centre + tiles.radius)[own].max(axis=0)
            )
            roomy = carving.corners_of(box + 1e3 * self._hall.slack * carving.OUTWARDS)
            for corners in carving.common_parts([option.corners], roomy):
                kept.append(replace(option, corners=corners, least=float(least[own].min())))
        return kept
