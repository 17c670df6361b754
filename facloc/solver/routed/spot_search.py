"""Simulated annealing over a finite list of spots, whose lengths are looked up instead of being found again.

A step takes a few facilities out and puts each back on its cheapest free spot. The first may barge in and evict others.
"""

import numpy as np

from facloc.basics.types import Bools, Floats, Ints
from facloc.solver.progress import Progress
from facloc.solver.routed import tuning
from facloc.solver.routed.bounds import lengths_to
from facloc.solver.routed.clock import watch
from facloc.solver.routed.estimates import Estimates
from facloc.solver.routed.tiles import Tiles
from facloc.travel.arrays import distinct
from facloc.travel.network.network import Network

# A trip without a route costs so much that the layouts with the fewest come first, and show what is in the way.
_NO_ROUTE, _ALL_ROUTED = 1e100, 1e60
# Lengths are found for this many pairs of places at a time.
_BLOCK = 60_000
_NOWHERE = -1


class SpotSearch:
    """A layout gives each facility's spot. Its score is the facilities without one, the worst trip and the total."""

    def __init__(self, estimates: Estimates, spots: list[Tiles]) -> None:
        self._stands, self._hall, self._traffic = estimates.stands, estimates.stands.hall, estimates.traffic
        self._spots, self._random = spots, np.random.default_rng(0)
        self._is_worst, self._tie = self._traffic.objective == "worst", 1.0
        self._xy, place = distinct(np.vstack([own.low for own in spots]))
        self._places = np.split(place, np.cumsum([len(own) for own in spots])[:-1])
        self._alone = [np.minimum(estimates.alone(at, own), _NO_ROUTE) for at, own in enumerate(spots)]
        self._sides = [(own.low.T.copy(), self._stands.halves[own.stands].T.copy()) for own in spots]
        self._stays = [self._stands.stays[own.stands] for own in spots]
        self._regions = [self._stands.regions[own.stands] for own in spots]
        # Even a flow without weight needs a route.
        links, travel = np.maximum(self._traffic.links, 1e-20), self._traffic.travel
        self._is_one_way = isinstance(travel, Network) and bool(travel.graph.one_way.any())
        self._links = [
            [(k, links[ends], ends[1] == j) for k in range(len(spots)) for ends in ((j, k), (k, j)) if links[ends] >= 0]
            for j in range(len(spots))
        ]
        is_large = isinstance(travel, Network) and len(travel.graph.costs) > tuning.TILED_STRETCHES
        self._block = 1 if is_large else 1 + _BLOCK // len(self._xy)
        self._known: dict[tuple[int, bool], Floats] = {}
        self._masks: dict[tuple[int, int, int], Bools] = {}
        self._best = np.full(len(spots), _NOWHERE)
        self._score = (np.inf, np.inf, np.inf)

    @property
    def best(self) -> Tiles | None:
        """A spot for each facility. Some trips may have no route."""
        if self._score[0]:
            return None
        return Tiles.joined([own[spot : spot + 1] for own, spot in zip(self._spots, self._best, strict=True)])

    def _lengths(self, at: int, spot: int, leaving: bool) -> Floats:
        """Between this spot and every place."""
        block, column = divmod(int(self._places[at][spot]), self._block)
        if (key := (block, leaving and self._is_one_way)) not in self._known:
            if len(self._known) * self._block * len(self._xy) > tuning.KEPT_LENGTHS:
                self._known.clear()
            ends = self._xy[block * self._block :][: self._block]
            lengths = lengths_to(self._traffic.travel, self._xy, ends, np.full(len(ends), key[1]))
            self._known[key] = np.minimum(lengths.T, _NO_ROUTE, order="C")
        return np.asarray(self._known[key][column])

    def _costs(self, layout: Ints, at: int, noise: float) -> tuple[Floats, Floats]:
        peaks, totals = self._alone[at]
        for other, weight, is_inward in self._links[at]:
            if layout[other] != _NOWHERE:
                misjudged = weight * (1 + noise * (2 * self._random.random() - 1))
                costs = misjudged * self._lengths(other, layout[other], is_inward).take(self._places[at])
                peaks = np.maximum(peaks, costs) if self._is_worst else peaks
                totals = totals + self._traffic.rate * costs
        return peaks * self._is_worst, totals

    def _too_near(self, at: int, other: int, spot: int) -> Bools:
        if (key := (at, other, spot)) not in self._masks:
            if len(self._masks) * len(self._spots[at]) > tuning.KEPT_LENGTHS:
                self._masks.clear()
            (xy, halves), (their_xy, their_halves), hall = self._sides[at], self._sides[other], self._hall
            gaps = np.abs(xy - their_xy[:, spot, None]) - halves - their_halves[:, spot, None]
            both_stay = self._stays[at] & self._stays[other][spot]
            needed = np.where(both_stay, hall.listed_gaps[at, other], hall.gaps[at, other])
            self._masks[key] = np.maximum(gaps[0], gaps[1]) < needed - 2 * hall.slack
        return self._masks[key]

    def _taken(self, layout: Ints) -> Ints:
        regions = [self._regions[at][spot] for at, spot in enumerate(layout) if spot != _NOWHERE]
        return np.bincount(np.array(regions, np.intp), minlength=len(self._hall.slots))

    def _put(self, layout: Ints, at: int, noise: float, barging: bool = False) -> bool:
        hall, placed = self._hall, np.flatnonzero(layout != _NOWHERE).tolist()
        peaks, totals = self._costs(layout, at, noise)
        costs = np.maximum(peaks, 0.98 * self._score[1] * (self._score[0] == 0) * (noise > 0.2)) + self._tie * totals
        if barging:
            costs *= self._random.uniform(1, 1 + noise, len(costs))
        near = [other for other in placed if hall.gaps[at, other] > -np.inf]
        for other in near:
            if not barging or hall.pinned[other]:
                costs[self._too_near(at, other, layout[other])] = np.inf
        if hall.counts_as_move[at] and hall.most_moves < hall.count:
            moves = sum(hall.counts_as_move[k] and not self._stays[k][layout[k]] for k in placed)
            costs[~self._stays[at] & (moves >= hall.most_moves)] = np.inf
        if len(hall.slots) > 1:
            taken = self._taken(layout)
            is_open, wanted = (taken < hall.slots) | barging, hall.required & (taken == 0)
            costs[~(wanted if wanted.sum() >= hall.count - len(placed) else is_open)[self._regions[at]]] = np.inf
        if not len(costs) or costs[spot := costs.argmin()] == np.inf:
            return False
        if barging:
            layout[[other for other in near if self._too_near(at, other, layout[other])[spot]]] = _NOWHERE
            region = self._regions[at][spot]
            rivals = [k for k in placed if layout[k] != _NOWHERE and self._regions[k][layout[k]] == region]
            if rivals and len(rivals) >= hall.slots[region]:
                layout[self._random.choice(rivals)] = _NOWHERE
        layout[at] = spot
        return True

    def _scored(self, layout: Ints) -> tuple[float, float, float]:
        spots, peak, total = layout.tolist(), 0.0, 0.0
        for at in np.flatnonzero(layout != _NOWHERE).tolist():
            flows = [
                weight * self._lengths(other, spots[other], is_inward)[self._places[at][spots[at]]]
                for other, weight, is_inward in self._links[at]
                if other < at and spots[other] != _NOWHERE
            ]
            peak = max(peak, self._alone[at][0, spots[at]], *flows) * self._is_worst
            total += self._alone[at][1, spots[at]] + self._traffic.rate * sum(flows)
        faults = spots.count(_NOWHERE)
        if self._hall.required.any():
            faults += int(self._hall.required[self._taken(layout) == 0].sum())
        if (score := (faults, float(f"{peak:.12g}"), total)) < self._score:
            self._best, self._score = layout, score
        return score

    def start(self, progress: Progress) -> None:
        layout = self._best.copy()
        for at in np.argsort([len(own) for own in self._spots], kind="stable").tolist():
            watch(progress)
            self._put(layout, at, 0.0)
        _, peak, total = self._scored(layout)
        if peak and total and max(peak, total) < _ALL_ROUTED:
            self._tie = tuning.TIE_WEIGHT * peak / total

    def consider(self, spots: list[Tiles]) -> None:
        """A layout on these same spots that was found elsewhere."""
        pairs = zip(self._spots, spots, strict=True)
        misses = [np.abs(own.low - one.low).sum(axis=1) + (own.stands != one.stands) for own, one in pairs]
        self._scored(np.array([row.argmin() for row in misses]))

    def anneal(self, steps: int, progress: Progress) -> None:
        """From the best layout. It cools in so many steps, or by the deadline if that comes first."""
        random, free, seconds = self._random, np.flatnonzero(~self._hall.pinned), progress.remaining
        layout, score = self._best, self._score
        for step in range(steps if len(free) else 0):
            if progress.expired:
                return
            done = max(step / steps, 1.1 * (1 - progress.remaining / seconds) - 0.1)
            unit = self._score[1] / 2 + self._tie * self._score[2] / len(free)
            temperature = unit * tuning.HOT * (tuning.COLD / tuning.HOT) ** done if unit < _ALL_ROUTED else 0
            trial, noise = layout.copy(), tuning.NOISE * random.random()
            removed = random.permutation(free)[: random.integers(tuning.MOST_REMOVED) + 1]
            trial[removed] = _NOWHERE
            if random.random() < 0.5:
                self._put(trial, removed[0], noise, barging=True)
            for at in random.permutation(np.flatnonzero(trial == _NOWHERE)).tolist():
                if not self._put(trial, at, noise * random.random()) and not score[0]:
                    break
            new = self._scored(trial)
            rise = 0.0 if new[0] else new[1] - score[1] + self._tie * (new[2] - score[2])
            if new[0] < score[0] or (new[0] == score[0] and rise <= temperature * random.exponential()):
                layout, score = trial, new
