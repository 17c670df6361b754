"""Where places join a network: by a straight leg to the nearest point of any stretch, or to all that are as near."""

from dataclasses import dataclass, fields
from itertools import chain

import numpy as np
import shapely
from scipy.spatial import KDTree

from facloc.basics.geometry import cross
from facloc.basics.types import Floats, Ints
from facloc.travel.arrays import batches, group_starts, runs, unit_vectors
from facloc.travel.barriers import Barriers
from facloc.travel.network.graph import Graph

# Two points are equally near if their distances differ by less than this, in length units or in degrees.
_AS_NEAR, _AS_NEAR_DEGREES = 0.999e-6, 1e-11
# A small network is indexed more finely, because its stretches may be long and cross each other.
_PIECES_A_STRETCH, _FINE_PIECES = 8, 100_000

# Candidates for a join: the place, the stretch, and the share of the way along it.
Feet = tuple[Ints, Ints, Floats]


@dataclass(frozen=True)
class Joins:
    """One row for each join, in the order of the places. A place that walls shut in has none."""

    places: Ints
    stretches: Ints
    links: Ints
    fractions: Floats  # of the way along the link
    feet: Floats
    legs: Floats  # in length units

    def __getitem__(self, which: np.ndarray | slice) -> "Joins":
        return Joins(*(getattr(self, part.name)[which] for part in fields(self)))


class Joiner:
    """Stretches are cut into pieces of about equal length, whose middles go into a k-d tree."""

    def __init__(self, graph: Graph, walls: Barriers | None) -> None:
        self._graph, self._walls = graph, walls
        self._as_near = _AS_NEAR_DEGREES if graph.globe else _AS_NEAR + 4e-15 * np.abs(graph.xy).max()
        drawn, count = np.diff(graph.along)[graph.stretches], len(graph.stretches)
        self._piece = drawn.sum() / max(count / 2, min(_PIECES_A_STRETCH * count, _FINE_PIECES))
        counts = np.maximum(np.ceil(drawn / self._piece), 1).astype(np.intp)
        steps, owners = runs(np.zeros(count, np.intp), counts)
        self._stretches = graph.stretches[owners]
        middles = np.empty((len(owners), 3 if graph.globe else 2))
        for rows in batches(len(owners), 8):
            shares = (steps[rows] + 0.5) / counts[owners[rows]]
            middles[rows] = self._in_space(graph.on_stretches(self._stretches[rows], shares))
        self._tree = KDTree(middles, leafsize=32, balanced_tree=False, compact_nodes=False)
        if walls:
            self._sight = walls.sight_from(walls.corners)
            self._at_walls = self._where_walls_cut(walls)

    def _in_space(self, xy: Floats) -> Floats:
        return self._graph.globe.radius * unit_vectors(xy) if self._graph.globe else xy

    def __call__(self, xy: Floats) -> Joins:
        places, stretches, shares = self._nearest(xy)
        if self._walls:
            clear = self._walls.is_clear(xy[places], self._graph.on_stretches(stretches, shares))
            hidden = np.setdiff1d(places, places[clear])
            cells = len(self._graph.stretches) * (1 + len(self._walls.corners))
            found = [self._in_sight(xy, hidden[rows], self._walls) for rows in batches(len(hidden), cells)]
            places, stretches, shares = _together([(places[clear], stretches[clear], shares[clear]), *found])
        feet, graph = self._graph.on_stretches(stretches, shares), self._graph
        links, fractions = graph.links_of(stretches), graph.fractions(stretches, shares)
        joins = Joins(places, stretches, links, fractions, feet, graph.straight(xy[places], feet))
        return joins[np.argsort(places, kind="stable")]

    def _nearest(self, xy: Floats) -> Feet:
        """The nearest stretch has a piece whose middle is at most half a piece farther than the nearest middle."""
        places = np.flatnonzero(np.isfinite(xy).all(axis=1))
        spots = self._in_space(xy[places])
        # A flattened map measures a little differently from the globe, and its pieces differ a little in length.
        radii = self._tree.query(spots)[0] * (1.001 if self._graph.globe else 1) + 0.6 * self._piece + self._as_near
        counts, found = self._tree.query_ball_point(spots, radii, return_length=True), []
        for rows in batches(len(places), 8 * counts.max(initial=0)):
            near = self._tree.query_ball_point(spots[rows], radii[rows], return_sorted=True)
            stretches = self._stretches[np.fromiter(chain.from_iterable(near), np.intp)]
            owners = np.repeat(places[rows], counts[rows])
            once = group_starts(owners * len(self._graph.xy) + stretches)
            found.append(self._least(xy, self._feet(xy, owners[once], stretches[once])))
        return _together(found)

    def _frame(self, xy: Floats, stretches: Ints) -> tuple[Floats, Floats]:
        """Each place and its stretch's head, seen from the tail. A map is flattened around the place."""
        tails = self._graph.xy[stretches]
        offsets, run = self._graph.offsets(tails, xy), self._graph.offsets(tails, self._graph.xy[stretches + 1])
        if self._graph.globe:
            squeeze = np.cos(np.radians(xy[:, 1]))
            offsets[:, 0] *= squeeze
            run[:, 0] *= squeeze
        return offsets, run

    def _feet(self, xy: Floats, places: Ints, stretches: Ints) -> Feet:
        offsets, run = self._frame(xy[places], stretches)
        shares = (offsets * run).sum(axis=1) / np.maximum((run * run).sum(axis=1), 1e-300)
        return places, stretches, np.clip(shares, 0, 1)

    def _least(self, xy: Floats, feet: Feet) -> Feet:
        places, stretches, shares = feet
        offsets, run = self._frame(xy[places], stretches)
        away, least = np.hypot(*(offsets - shares[:, None] * run).T), np.full(len(xy), np.inf)
        np.minimum.at(least, places, away)
        kept = away <= least[places] + self._as_near
        return places[kept], stretches[kept], shares[kept]

    def _in_sight(self, xy: Floats, places: Ints, walls: Barriers) -> Feet:
        """The nearest point in sight is a foot, or lies at the edge of a shadow, or where a wall cuts a stretch."""
        stretches, (cut, cut_shares) = self._graph.stretches, self._at_walls
        feet = self._feet(xy, np.repeat(places, len(stretches)), np.tile(stretches, len(places)))
        at_walls = np.repeat(places, len(cut)), np.tile(cut, len(places)), np.tile(cut_shares, len(places))
        corner, seeing = np.nonzero(self._sight.sees(xy[places]))
        origins = xy[places[seeing], None]
        rays, tails = walls.corners[corner, None] - origins, self._graph.xy[stretches]
        run = self._graph.xy[stretches + 1] - tails
        with np.errstate(divide="ignore", invalid="ignore"):
            shares, reach = (
                cross(origins - tails, rays) / cross(run, rays),
                cross(origins - tails, run) / cross(run, rays),
            )
        ray, stretch = np.nonzero((shares >= 0) & (shares <= 1) & (reach >= 1))
        shadows = places[seeing[ray]], stretches[stretch], shares[ray, stretch]
        places, stretches, shares = _together([feet, at_walls, shadows])
        clear = walls.is_clear(xy[places], self._graph.on_stretches(stretches, shares))
        return self._least(xy, (places[clear], stretches[clear], shares[clear]))

    def _where_walls_cut(self, walls: Barriers) -> tuple[Ints, Floats]:
        graph = self._graph
        lines = shapely.linestrings(np.stack([graph.xy[graph.stretches], graph.xy[graph.stretches + 1]], axis=1))
        points, which = shapely.get_coordinates(shapely.intersection(lines, walls.solid.boundary), return_index=True)
        return self._feet(points, np.arange(len(points)), graph.stretches[which])[1:]


def _together(found: list[Feet]) -> Feet:
    nothing = (np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0))
    places, stretches, shares = map(np.concatenate, zip(nothing, *found, strict=True))
    return places, stretches, shares
