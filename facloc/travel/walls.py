"""The shortest ways around walls, by a visibility graph.

In every norm a shortest way bends only at corners. So a trip is straight, or it is the least of a leg to a corner
in sight, the way from that corner to another, and a leg from there.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from facloc.basics.types import Bools, Floats
from facloc.errors import ScenarioError
from facloc.norms import Norm
from facloc.travel.arrays import batches, distinct, group_starts
from facloc.travel.barriers import Barriers, Sight
from facloc.travel.headings import stepped
from facloc.travel.interface import Places, Travel
from facloc.travel.recent import Recent

# The ways between all corners take 12 bytes a pair, and seconds to find at this size.
WALL_CORNERS = 3_000
# A search passes this many arcs in the time that NumPy spends on one cell of a batch.
_ARCS_A_CELL = 10
_KEPT_TARGETS, _KEPT_TARGET_BYTES = 8, 16 * 2**20


class AroundWalls(Travel):
    """`pace` is what one unit of length counts for. All lengths here include it, and are the same both ways."""

    def __init__(self, barriers: Barriers, norm: Norm, pace: float = 1.0) -> None:
        self.barriers, self.norm, self.pace = barriers, norm, pace
        self.corners = barriers.corners
        if len(self.corners) > WALL_CORNERS:
            raise ScenarioError(
                f"The walls have {len(self.corners):,} corners to go round; the limit is {WALL_CORNERS:,}. "
                "Simplify round walls, or make pillars no-go zones."
            )
        self._sight = barriers.sight_from(self.corners)
        graph, count = self._visibility_graph(), len(self.corners)
        self.between, self._before = np.empty((count, count)), np.empty((count, count), np.int32)
        for rows in batches(count, graph.nnz // _ARCS_A_CELL):
            found = dijkstra(graph, indices=np.arange(count)[rows], return_predecessors=True)
            self.between[rows], self._before[rows] = found
        self._targets: Recent[Targets] = Recent(_KEPT_TARGETS, _KEPT_TARGET_BYTES, lambda kept: kept.onward.nbytes)

    def _visibility_graph(self) -> csr_array:
        """A taut way grazes each corner at which it bends, so the other lines need not be searched."""
        legs = np.empty((len(self.corners),) * 2)
        grazes = np.empty(legs.shape, bool)
        for rows in batches(len(legs), len(legs)):
            legs[rows], grazes[rows] = self.legs(self.corners[rows]), self.barriers.grazes(rows)
        is_seen = np.isfinite(legs)
        arcs = np.nonzero((is_seen | is_seen.T) & grazes & grazes.T)
        return csr_array((np.minimum(legs[arcs], legs.T[arcs]), arcs), shape=legs.shape)

    @property
    def nbytes(self) -> int:
        return int(self.between.nbytes + self._before.nbytes)

    def straight(self, starts: Floats, ends: Floats, clear: Bools) -> Floats:
        return np.where(clear, self.pace * self.norm(ends - starts), np.inf)

    def legs(self, xy: Floats) -> Floats:
        """Places by corners: the straight length, infinite where the corner is out of sight."""
        return self.straight(xy[:, None], self.corners, self._sight.sees(xy).T)

    def by_corners(self, xy: Floats, onward: Floats) -> Floats:
        """For each place and each column of `onward` (corners by anything), the least of a leg plus what follows."""
        least = np.full((len(xy), onward.shape[1]), np.inf)
        for rows in batches(len(xy), len(self.corners) * max(4, onward.shape[1] // 4)):
            place, corner = np.nonzero(self._sight.sees(xy[rows]).T)
            legs = self.pace * self.norm(xy[rows][place] - self.corners[corner])
            firsts = group_starts(place)
            least[rows][place[firsts]] = np.minimum.reduceat(onward[corner] + legs[:, None], firsts)
        return least

    def towards(self, xy: Floats) -> "Targets":
        """Fixed places, prepared for many questions."""

        def prepare() -> Targets:
            onward = np.ascontiguousarray(self.by_corners(xy, self.between).T)
            return Targets(self, xy.copy(), onward, self.barriers.sight_from(xy.copy()))

        return self._targets.get(xy.tobytes(), prepare)

    def lengths(self, starts: Places, ends: Places) -> Floats:
        if len(starts) < len(ends):
            return self.towards(starts.xy).lengths(ends.xy).T
        return self.towards(ends.xy).lengths(starts.xy)

    def trip_lengths(self, starts: Places, ends: Places) -> Floats:
        return self._trips(starts.xy, ends.xy)[0]

    def _trips(self, starts: Floats, ends: Floats) -> tuple[Floats, np.ndarray]:
        """Each trip's length and its last corner, which is -1 if it has none."""
        lengths = self.straight(starts, ends, self.barriers.is_clear(starts, ends))
        last = np.full(len(starts), -1)
        hidden = np.flatnonzero(np.isinf(lengths) & bool(len(self.corners)))
        hidden = hidden[np.lexsort(starts[hidden].T)]
        for rows in batches(len(hidden), len(self.corners)):
            trips = hidden[rows]
            (origins, origin), (goals, goal) = distinct(starts[trips]), distinct(ends[trips])
            ways = self.by_corners(origins, self.between)[origin] + self.legs(goals)[goal]
            lengths[trips], last[trips] = ways.min(axis=1), ways.argmin(axis=1)
        return lengths, last

    def routes(self, starts: Places, ends: Places) -> list[Floats]:
        return stepped(self.norm, self.taut_routes(starts, ends), self.barriers.is_clear)

    def taut_routes(self, starts: Places, ends: Places) -> list[Floats]:
        """Straight from corner to corner, whatever the norm."""
        lengths, lasts = self._trips(starts.xy, ends.xy)
        routes = [
            pair[: 2 * np.isfinite(length)] for pair, length in zip(super().routes(starts, ends), lengths, strict=True)
        ]
        bent = np.flatnonzero(np.isfinite(lengths) & (lasts >= 0))
        for rows in batches(len(bent), len(self.corners)):
            trips = bent[rows]
            firsts = (self.legs(starts.xy[trips]) + self.between[lasts[trips]]).argmin(axis=1)
            for trip, first in zip(trips, firsts, strict=True):
                corners = [first]
                while corners[-1] != lasts[trip]:
                    corners.append(self._before[lasts[trip], corners[-1]])
                routes[trip] = np.vstack([starts.xy[trip], self.corners[corners], ends.xy[trip]])
        return routes

    def obstacle(self, start: Floats, end: Floats, names: tuple[str, str]) -> str:
        for name, xy in zip(names, (start, end), strict=True):
            if cause := self.barriers.why_closed(xy):
                return f"{name} {cause}"
        return "the walls between them have no door"


@dataclass(frozen=True)
class Targets:
    """`onward` holds the length from every corner (rows) to every target, and `sight` what each target sees."""

    travel: AroundWalls
    xy: Floats
    onward: Floats
    sight: Sight

    def lengths(self, xy: Floats) -> Floats:
        """Places by targets."""
        lengths = self.travel.by_corners(xy, self.onward)
        for rows in batches(len(xy), 4 * len(self.xy)):
            straight = self.travel.straight(xy[rows, None], self.xy, self.sight.sees(xy[rows]).T)
            np.minimum(lengths[rows], straight, out=lengths[rows])
        return lengths
