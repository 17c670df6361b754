"""The ways in which facilities can stand: in a convex cell of free floor, on a network's nodes, or at home."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
import shapely

from facloc.basics import geometry
from facloc.basics.sphere import near_longitude
from facloc.basics.types import Bools, Floats, Ints
from facloc.plans.floor import has_floor
from facloc.regions import continuous, usable_parts
from facloc.result import Placement, Plan
from facloc.solver import carving
from facloc.solver.centres import Rooms, first_minded
from facloc.solver.floor.hall import Hall
from facloc.solver.progress import Progress
from facloc.solver.routed import tuning
from facloc.solver.routed.clock import watch
from facloc.solver.routed.tiles import Tiles
from facloc.travel.arrays import distinct
from facloc.travel.kinds import network_of
from facloc.travel.trips import placed, stays

# Tiles that have a turn and a region in common.
Piece = tuple[Floats, bool, int]


def on_roads(hall: Hall) -> Bools:
    """The facilities that stand on the network's own places, and not anywhere on a floor or in an area."""
    scenario = hall.scenario
    if scenario.travel != "network":
        return np.zeros(hall.count, bool)
    if scenario.regions:
        is_held = scenario.is_geographic or len(network_of(scenario).graph.stretches) > tuning.TILED_STRETCHES
    else:
        # The points of an aisle that has a width are no place to stand.
        is_held = not (has_floor(scenario) and any(path.width for path in scenario.paths))
    return np.asarray(is_held & ~hall.halves.any(axis=1) & ~hall.pinned)


class Stands:
    """Arrays by stand. `fees` is facilities by stands, and infinite where a facility may not stand so."""

    def __init__(self, hall: Hall, progress: Progress) -> None:
        self.hall, scenario = hall, hall.scenario
        self.slack = 100 * hall.slack
        self._on_roads = on_roads(hall)
        # Whether the tiles hold every place that a plan may use, and whether they hold no other.
        self.is_complete = not self._on_roads.any() or all(
            region.is_point and not (hall.grow > 0 and region.is_uncertain) for region in scenario.regions
        )
        self.is_carved = len(scenario.existing) <= tuning.ITEMS_CARVED or bool(first_minded(scenario).all())
        self._rooms = hall.rooms if self.is_carved else Rooms(scenario, first_minded(scenario))
        pieces: list[Piece] = []
        owners: list[int] = []
        shared: dict[object, range] = {}
        usable: list[tuple[int, range]] = []
        for at in np.flatnonzero(~hall.pinned).tolist():
            watch(progress)
            key = (hall.rooms.of(at), scenario.facilities[at].may_turn, scenario.facilities[at].allowed_regions)
            if key not in shared:
                pieces += self._nodes(at) if self._on_roads[at] else self._cells(at)
                shared[key] = range(len(owners), len(pieces))
                owners += [at] * len(shared[key])
            usable.append((at, shared[key]))
        self.stays: Bools = np.arange(len(pieces) + hall.may_stay.sum()) >= len(pieces)
        for at in np.flatnonzero(hall.may_stay).tolist():
            usable.append((at, range(len(pieces), len(pieces) + 1)))
            pieces.append((hall.homes[at, None, None], False, hall.home_regions[at]))
            owners.append(at)
        self._owners = np.array(owners, np.intp)
        self.turned: Bools = np.array([piece[1] for piece in pieces], bool)
        self.regions: Ints = np.array([piece[2] for piece in pieces], np.intp)
        # The stands of one kind differ only in their cell.
        traits = np.column_stack([self._owners, self.turned, self.regions, self.stays])
        self.kinds: Ints = np.unique(traits, axis=0, return_inverse=True)[1].ravel()
        self.halves: Floats = np.where(self.turned[:, None], hall.halves[owners, ::-1], hall.halves[owners])
        self.fees: Floats = np.full((hall.count, len(pieces)), np.inf)
        for at, own in usable:
            moving = hall.moving_costs[at] * ~self.stays[own]
            self.fees[at, own] = hall.own_costs[at] + hall.region_costs[self.regions[own]] + moving
        if hall.required.sum() >= hall.count:
            self.fees[:, ~hall.required[self.regions]] = np.inf
        if not hall.most_moves:
            self.fees[np.ix_(hall.counts_as_move, ~self.stays)] = np.inf
        self.tiles = Tiles.joined([Tiles(piece[0], np.full(len(piece[0]), at)) for at, piece in enumerate(pieces)])

    def _cells(self, at: int) -> Iterator[Piece]:
        """One piece for each area, so that the corners which its cells share are one spot."""
        for area in self.hall.areas(at):
            cells = carving.without_boxes(area.corners, self._rooms.of(at, area.turned).boxes, self.hall.slack)
            if cells:
                tiles = Tiles.joined([Tiles(cell[None], np.zeros(1, np.intp)) for cell in cells])
                yield tiles.corners, area.turned, area.region

    def _nodes(self, at: int) -> Iterator[Piece]:
        hall, scenario = self.hall, self.hall.scenario
        for region in np.flatnonzero(hall.allowed[at]).tolist() if scenario.regions else [0]:
            xy = self._in_region(region) if scenario.regions else self._road_places
            if len(xy := xy[hall.rooms.of(at).holds(xy)] if has_floor(scenario) else xy):
                yield xy[:, None], False, region

    @cached_property
    def _road_places(self) -> Floats:
        scenario = self.hall.scenario
        # Along a stretch the total is concave, so it is least at an end (Hakimi). Any limit on the way spoils that.
        is_concave = scenario.objective == "total" and scenario.max_distance is None and not has_floor(scenario)
        return network_of(scenario).candidate_places(scenario.points, bends=bool(scenario.regions) or not is_concave)

    @cached_property
    def _stretches(self) -> Floats:
        return network_of(self.hall.scenario).stretches()

    def _roads_near(self, corners: Floats) -> np.ndarray:
        """The stretches that may meet this shape or be nearest to it. A shape for each of a city's takes 400 MB."""
        joins = network_of(self.hall.scenario).joins(corners)
        margin = np.hypot(*(joins.feet - corners[joins.places]).T).min(initial=np.inf) + self.slack
        is_near, (tails, heads) = np.ones(len(self._stretches), bool), self._stretches.transpose(1, 2, 0)
        for axis, (low, high) in enumerate(zip(corners.min(axis=0), corners.max(axis=0), strict=True)):
            is_near &= np.maximum(tails[axis], heads[axis]) >= low - margin
            is_near &= np.minimum(tails[axis], heads[axis]) <= high + margin
        return np.asarray(shapely.linestrings(self._stretches[is_near]))

    def _in_region(self, index: int) -> Floats:
        """The roads' places inside an area and where they cross its edge; its corners, and its place nearest a road."""
        scenario, found = self.hall.scenario, [np.zeros((0, 2))]
        region = scenario.regions[index]
        for part in usable_parts(continuous(region) if scenario.is_geographic else region, self.hall.grow):
            found.append(part)
            if len(part) > 1:
                shape, roads = shapely.multipoints(part).convex_hull, self._roads_near(part)
                nearest = shapely.shortest_line(shape, roads[shapely.distance(shape, roads).argmin()])
                edge = np.vstack([shapely.get_coordinates(shapely.intersection(roads, shape)), nearest.coords[0]])
                inside = shapely.intersects_xy(shape, *self._road_places.T)
                found += [geometry.nearest_point(part, edge), self._road_places[inside]]
        return distinct(np.vstack(found))[0]

    @property
    def is_finite(self) -> bool:
        return not self.tiles.sizes.any()

    def of(self, at: int, tiles: Tiles) -> Tiles:
        """Those that this facility may use."""
        return tiles[np.isfinite(self.fees[at, tiles.stands])]

    def spots(self, tiles: Tiles) -> Tiles:
        """The corners of these tiles that are free."""
        spots = tiles.vertices(self.slack)[0]
        if self.is_carved:
            return spots
        is_free = self.stays[spots.stands]
        kinds = self.kinds[spots.stands]
        for stand in spots.stands[~is_free][np.unique(kinds[~is_free], return_index=True)[1]].tolist():
            room, rows = self.hall.rooms.of(self._owners[stand], self.turned[stand]), kinds == self.kinds[stand]
            is_free[rows] = room.holds(spots.low[rows]) if has_floor(self.hall.scenario) else True
        return spots[is_free]

    def needed(self, j: int, k: int, first: Tiles, second: Tiles) -> Floats:
        """By the two facilities' tiles and the axis: their centres must be so far apart along one of the axes."""
        both_stay = self.stays[first.stands, None] & self.stays[second.stands]
        gaps = np.where(both_stay, self.hall.listed_gaps[j, k], self.hall.gaps[j, k])
        return np.asarray(self.halves[first.stands, None] + self.halves[second.stands] + gaps[..., None])

    def clashes(self, j: int, k: int, first: Tiles, second: Tiles) -> Bools:
        """Whether the two are in each other's way wherever in their tiles they stand, or share a single slot."""
        hall, mine, theirs = self.hall, self.regions[first.stands], self.regions[second.stands]
        clash = (mine[:, None] == theirs) & (hall.slots[mine] == 1)[:, None]
        if hall.gaps[j, k] > -np.inf:
            needed, near = self.needed(j, k, first, second) - 2 * hall.slack, np.ones(clash.shape, bool)
            for axis in (0, 1):
                near &= first.high[:, None, axis] - second.low[:, axis] < needed[..., axis]
                near &= second.high[:, axis] - first.low[:, None, axis] < needed[..., axis]
            clash |= near
        return np.asarray(clash)

    def plan(self, spots: Tiles, built: Ints | None = None) -> Plan:
        """With one spot for each facility, or for each that is built."""
        scenario, placements = self.hall.scenario, []
        # 3.9999999999999996 is a cut's way of writing 4.
        tidy = np.round(spots.low, 7)
        is_tidied = (np.abs(tidy - spots.low) <= self.hall.slack / 10) & ~self.stays[spots.stands, None]
        rows = range(self.hall.count) if built is None else built.tolist()
        for at, stand, (x, y) in zip(rows, spots.stands, np.where(is_tidied, tidy, spots.low).tolist(), strict=True):
            region = scenario.regions[index].name if (index := self.regions[stand]) < len(scenario.regions) else None
            x = float(near_longitude(x, 0.0)) if scenario.is_geographic and abs(x) > 180 else x
            name = scenario.facilities[at].name
            placements.append(Placement(name, region, x + 0.0, y + 0.0, bool(self.turned[stand])))
        return Plan(tuple(placements))

    def under(self, plan: Plan) -> list[Tiles]:
        """The spot of each facility in a plan; none if no stand is like its placement."""
        scenario, found = self.hall.scenario, []
        for at, facility, one in placed(scenario, plan):
            region = scenario.arrays.region_index.get(one.region or "", len(scenario.regions))
            fits = (self.regions == region) & (self.turned == one.turned) & (self.stays == stays(facility, one))
            stand = np.flatnonzero(fits & np.isfinite(self.fees[at]))[:1]
            found.append(Tiles.spots(one.point[None][: len(stand)], stand))
        return found
