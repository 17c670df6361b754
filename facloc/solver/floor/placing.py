"""The cheapest free place for one facility while the others stand still.

Along each axis a rectilinear cost is least at the weighted median of the anchors. So within any free rectangle it is
least at that median or on a side, and the cheapest place is a crossing of the median's lines and the obstacles' sides.
For other costs the same crossings, and some more, make a shortlist that the pricing ranks.
"""

from dataclasses import dataclass

import numpy as np

from facloc.basics.types import Bools, Floats
from facloc.solver import carving
from facloc.solver.floor import tuning
from facloc.solver.floor.hall import HOME, Area, Hall, Layout
from facloc.solver.floor.pricing import Pricing

Spot = tuple[int, Floats]  # an area, and a place in it
# A weight that makes fees count for little, and how many times dearer than all else an empty required region is made.
_OVERRIDING, _DETERRENT = 1e6, 1e6


@dataclass(frozen=True)
class Pulls:
    anchors: Floats
    weights: Floats

    def median(self) -> Floats:
        order = self.anchors.argsort(axis=0)
        x, y = (self.weights[order].cumsum(axis=0) >= self.weights.sum() / 2).argmax(axis=0)
        return np.array([self.anchors[order[x, 0], 0], self.anchors[order[y, 1], 1]])

    def along(self, lines: Floats, axis: int) -> Floats:
        anchors = self.anchors[:, axis]
        if len(lines) * len(anchors) < tuning.PRICED_AT_ONCE:
            return np.asarray(np.abs(lines[:, None] - anchors) @ self.weights)
        order = anchors.argsort()
        anchors, weights, lines = anchors[order] - anchors[0], self.weights[order], lines - anchors[0]
        mass, moment = (np.append(0, values.cumsum()) for values in (weights, weights * anchors))
        behind = anchors.searchsorted(lines)
        return np.asarray(lines * (2 * mass[behind] - mass[-1]) - (2 * moment[behind] - moment[-1]))

    def at(self, places: Floats) -> Floats:
        return self.along(places[:, 0], 0) + self.along(places[:, 1], 1)


class Placer:
    """Places are ranked by max(peak, `tolerated`) + `tie` × (travel + fees)."""

    def __init__(self, hall: Hall, pricing: Pricing, random: np.random.Generator) -> None:
        self.hall, self.pricing, self.random = hall, pricing, random
        self.tie, self.tolerated = 1.0, 0.0

    def cheapest(self, layout: Layout, at: int, noise: float = 0.0, *, barging: bool = False) -> Spot | None:
        """The facility itself must be `NOWHERE`. One that is `barging` ignores all others that may move."""
        anchors, weights = self.pricing.pulls(layout.xy, at)
        if not len(weights):
            anchors, weights = self._anywhere(layout, at)[None], np.full(1, 1e-12)
        pulls = Pulls(anchors, weights * (1 + (noise + 1e-9) * self.random.uniform(-1, 1, len(weights))))
        return self._best(layout, at, pulls, self.pricing.is_separable, barging)

    def coveted(self, layout: Layout, at: int, target: Floats) -> Spot | None:
        """The place nearest to a target that nothing fixed blocks, whatever it costs."""
        return self._best(layout, at, Pulls(target[None], np.full(1, _OVERRIDING)), True, True)

    def beside(self, layout: Layout, at: int, target: Floats) -> Spot | None:
        """The free place nearest to a target, whatever it costs."""
        return self._best(layout, at, Pulls(target[None], np.full(1, _OVERRIDING)), True, False)

    def tucked_away(self, layout: Layout, at: int, axis: int) -> Spot | None:
        """The free place that is lowest along this axis, and then along the other."""
        low, high = carving.bounds_of(self.hall.rooms.outer_wall).reshape(2, 2)
        # Along the other axis, the second anchor cancels nearly all of the first one's pull.
        anchors = np.array([low, np.where(np.arange(2) == axis, low, high)])
        return self._best(layout, at, Pulls(anchors, _OVERRIDING * np.array([1, 0.999])), True, False)

    def _anywhere(self, layout: Layout, at: int) -> Floats:
        known = (place for place in (layout.xy[at], self.hall.homes[at]) if not np.isnan(place[0]))
        return next(known, self.hall.rooms.outer_wall.mean(axis=0))

    def _best(self, layout: Layout, at: int, pulls: Pulls, is_exact: bool, barging: bool) -> Spot | None:
        hall, areas, median = self.hall, self.hall.areas(at), pulls.median()
        region_fees, near = self._region_fees(layout, barging), np.flatnonzero(hall.gaps[at] > -np.inf)
        near = near[layout.is_placed[near] & (hall.pinned[near] | (not barging))]
        found: list[tuple[int, Floats, Floats]] = []  # an area, places in it, and their costs by the pulls
        best, fees = np.inf, {}
        if hall.may_stay[at] and (barging or not hall.in_the_way(layout, at, HOME, hall.homes[at]).any()):
            home, fees[HOME] = hall.homes[at, None], region_fees[hall.home_regions[at]]
            if fees[HOME] < np.inf:
                found.append((HOME, home, pulls.at(home) * (1 - 1e-8) + fees[HOME]))
                best = found[0][2][0]
        if hall.may_move(layout, at) and areas:
            starts = np.minimum(np.maximum(median, areas.bounds[:, :2]), areas.bounds[:, 2:])
            area_fees = region_fees[areas.regions] + hall.moving_costs[at]
            least = pulls.at(starts) + area_fees + 1e-9 * self.random.random(len(areas))
            for index in least.argsort().tolist():
                if least[index] >= (best if is_exact else np.inf if len(found) < tuning.AREAS_PRICED else -np.inf):
                    break
                area = areas[index]
                reach = layout.half[near] + hall.half(at, area.turned) + hall.gaps[at, near, None]
                centres = layout.xy[near]
                boxes = np.concatenate([area.boxes, np.concatenate([centres - reach, centres + reach], axis=1)])
                places, costs = self._free_places(at, area, boxes, starts[index], pulls, is_exact)
                if len(places):
                    fees[index] = area_fees[index]
                    found.append((index, places, costs + area_fees[index]))
                    best = min(best, found[-1][2].min())
        if not found:
            return None
        if is_exact:
            index, places, costs = min(found, key=lambda row: row[2].min())
            return index, places[costs.argmin()]
        return self._priced(layout, at, found, fees)

    def _region_fees(self, layout: Layout, barging: bool) -> Floats:
        """Infinite for a full region. While a required one is empty, no other is cheaper."""
        hall = self.hall
        if len(hall.slots) == 1:
            return hall.region_costs
        taken = hall.taken(layout)
        fees = np.where(barging | (taken < hall.slots), hall.region_costs, np.inf)
        if (wanted := hall.required & (taken == 0)).any():
            fees[~wanted] += _DETERRENT * (hall.region_costs.max() + self.pricing.price(layout.xy)[1] + 1e3)
        return fees

    def _priced(self, layout: Layout, at: int, found: list[tuple[int, Floats, Floats]], fees: dict[int, float]) -> Spot:
        indices = np.concatenate([np.full(len(places), index) for index, places, _ in found])
        places, guesses = (np.concatenate([row[column] for row in found]) for column in (1, 2))
        if len(places) > (most := self.pricing.shortlist(at)):
            guesses[indices == HOME] = -np.inf
            guesses[self.random.integers(len(places), size=most // 3)] = -np.inf
            kept = np.sort(guesses.argpartition(most)[:most])
            indices, places = indices[kept], places[kept]
        peaks, travel = self.pricing.prices(layout.xy, at, places)
        for index, fee in fees.items():
            travel[indices == index] += fee
        chosen = (np.maximum(peaks, self.tolerated) + self.tie * travel).argmin()
        return int(indices[chosen]), places[chosen]

    def _free_places(
        self, at: int, area: Area, boxes: Floats, start: Floats, pulls: Pulls, is_exact: bool
    ) -> tuple[Floats, Floats]:
        """Trial places that are free, with their costs by the pulls; only the cheapest crossing if that `is_exact`."""
        most = tuning.NEAREST_OBSTACLES
        while len(boxes) > most:
            distances = np.maximum(boxes[:, :2] - start, start - boxes[:, 2:]).max(axis=1)
            radius = max(np.partition(distances, most)[most], 0.0)
            window = np.clip(np.append(start - radius, start + radius).reshape(2, 2), *area.bounds.reshape(2, 2))
            near = boxes[distances < radius] if radius else boxes[distances < 0][:most]
            places, costs = self._crossings(at, area, window.ravel(), near, start, pulls, is_exact)
            if len(places) or most >= tuning.MOST_OBSTACLES:
                return places, costs
            most *= 4
        return self._crossings(at, area, area.bounds, boxes, start, pulls, is_exact)

    def _crossings(
        self, at: int, area: Area, window: Floats, boxes: Floats, start: Floats, pulls: Pulls, is_exact: bool
    ) -> tuple[Floats, Floats]:
        slack, through = self.hall.slack, np.concatenate([boxes.reshape(-1, 2), window.reshape(2, 2), start[None]])
        if not is_exact:
            heaviest = pulls.anchors[pulls.weights.argsort()[-tuning.ANCHOR_LINES :]]
            blends = self.random.dirichlet(np.ones(len(heaviest)), tuning.ANCHOR_LINES) @ heaviest
            through = np.concatenate([through, heaviest, blends])
        xs, ys = through.T if is_exact else map(np.append, through.T, self.pricing.lines(at))
        xs = carving.distinct(np.minimum(np.maximum(xs, window[0]), window[2]), slack)
        ys = carving.distinct(np.minimum(np.maximum(ys, window[1]), window[3]), slack)
        closed = carving.covered(xs, ys, boxes, slack)
        if area.sides:
            closed |= _outside(xs, ys, *area.sides, slack)
        costs = pulls.along(xs, 0)[:, None] + pulls.along(ys, 1)
        if is_exact:
            costs[closed] = np.inf
            x, y = divmod(int(costs.argmin()), len(ys))
            any_free = 0 if closed[x, y] else 1
            places, costs = np.array([[xs[x], ys[y]]])[:any_free], costs[x, y, None][:any_free]
        else:
            columns, rows = np.nonzero(~closed)
            places, costs = np.column_stack([xs[columns], ys[rows]]), costs[columns, rows]
        if is_exact and not area.sides:
            return places, costs
        more = np.concatenate([self.pricing.more_places(at, xs, ys), _on_sides(area, xs, ys)])
        more = more[((more >= window[:2] - slack) & (more <= window[2:] + slack)).all(axis=1)]
        more = more[area.holds(more, slack) & ~carving.inside_any(more, boxes, slack)]
        return np.concatenate([places, more]), np.append(costs, pulls.at(more))


def _outside(xs: Floats, ys: Floats, normals: Floats, offsets: Floats, slack: float) -> Bools:
    """Each side leaves a line along y an upper limit, a lower limit, or nothing."""
    room, rise = offsets + slack - xs[:, None] * normals[:, 0], normals[:, 1]
    top = (room[:, rise > 0] / rise[rise > 0]).min(axis=1, initial=np.inf, keepdims=True)
    bottom = (room[:, rise < 0] / rise[rise < 0]).max(axis=1, initial=-np.inf, keepdims=True)
    return np.asarray((ys > top) | (ys < bottom) | (room[:, rise == 0] < 0).any(axis=1, keepdims=True))


def _on_sides(area: Area, xs: Floats, ys: Floats) -> Floats:
    """A slanted area's corners, and where the lines cross its sides."""
    if not area.sides:
        return np.empty((0, 2))
    found, edges = [area.corners], np.roll(area.corners, -1, axis=0) - area.corners
    for axis, lines in enumerate((xs, ys)):
        shares = (lines[:, None] - area.corners[:, axis]) / np.where(edges[:, axis] != 0, edges[:, axis], np.inf)
        line, edge = np.nonzero((shares > 0) & (shares < 1))
        found.append(area.corners[edge] + shares[line, edge, None] * edges[edge])
    return np.concatenate(found)
