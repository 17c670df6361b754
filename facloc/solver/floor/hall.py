"""A floor's rules as arrays, and a layout of facilities on it. Nothing here knows what a trip costs."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from facloc.basics import geometry
from facloc.basics.clock import OutOfTime, stopping_at
from facloc.basics.types import Bools, Floats, Ints
from facloc.plans.evaluation import region_growth
from facloc.plans.rules import home_regions
from facloc.regions import usable_parts
from facloc.result import Placement, Plan
from facloc.solver import carving
from facloc.solver.centres import Room, Rooms, turns
from facloc.solver.problem import allowed_regions
from facloc.solver.progress import Progress, Question
from facloc.travel.trips import placed, stays

# In place of an area's index: it stays as it stands today, or it has no place (yet).
HOME, NOWHERE = -1, -2


@dataclass(frozen=True, eq=False)
class Area:
    """A convex set of centres for one turn of a facility, within one region. Its open `boxes` are not allowed."""

    corners: Floats
    bounds: Floats
    boxes: Floats
    turned: bool
    region: int

    @cached_property
    def sides(self) -> tuple[Floats, Floats] | None:
        """None if its bounds say it all."""
        return None if carving.is_upright(self.corners) else geometry.half_planes(self.corners)

    def holds(self, places: Floats, slack: float) -> Bools:
        inside = ((places >= self.bounds[:2] - slack) & (places <= self.bounds[2:] + slack)).all(axis=1)
        if self.sides:
            inside &= (places @ self.sides[0].T <= self.sides[1] + slack).all(axis=1)
        return np.asarray(inside & ~carving.inside_any(places, self.boxes, slack))


class Areas(list[Area]):
    @cached_property
    def bounds(self) -> Floats:
        return np.array([area.bounds for area in self]).reshape(-1, 4)

    @cached_property
    def regions(self) -> Ints:
        return np.array([area.region for area in self], np.intp)


@dataclass
class Layout:
    """For each facility. One that is `NOWHERE` has NaN for `xy`, or a place that only guides the others."""

    xy: Floats
    half: Floats
    area: Ints
    region: Ints

    def copy(self) -> "Layout":
        return Layout(*(getattr(self, part.name).copy() for part in fields(self)))

    @property
    def is_placed(self) -> Bools:
        return np.asarray(self.area != NOWHERE)


class Hall:
    """Regions are numbered as in `Problem`, with one more for "in no region". Costs are in the scenario's units."""

    def __init__(self, question: Question) -> None:
        self.scenario = scenario = question.scenario
        rows, regions = scenario.facilities, scenario.regions
        self.count = len(rows)
        self.rooms = Rooms(scenario)
        self.slack = self.rooms.slack
        self.halves: Floats = np.array([row.size() for row in rows], float) / 2
        self.pinned: Bools = np.array([row.is_pinned for row in rows])
        self.optional: Bools = np.array([row.optional for row in rows])
        self.homes: Floats = np.array([row.home or (np.nan, np.nan) for row in rows], float)
        self.may_stay: Bools = np.array([bool(row.home) and self.rooms.may_stay(at) for at, row in enumerate(rows)])
        self.counts_as_move: Bools = ~np.isnan(self.homes[:, 0]) & ~self.pinned
        self.most_moves = self.count if question.most_moves is None else question.most_moves
        self.moving_costs: Floats = np.array([row.moving_cost for row in rows], float)
        self.own_costs: Floats = np.array([row.fixed_cost for row in rows], float)

        index = scenario.arrays.region_index
        self.home_regions: Ints = np.array([index[one.name] if one else len(regions) for one in home_regions(scenario)])
        pins = np.bincount(self.home_regions[self.pinned], minlength=len(regions) + 1)
        self.slots: Ints = np.maximum([*(min(region.slots, self.count) for region in regions), self.count], pins)
        self.required: Bools = np.array([*(region.required for region in regions), False])
        self.region_costs: Floats = np.array([*(region.fixed_cost for region in regions), 0], float)

        # The gap that two facilities keep, if both stay and otherwise. It is -inf where they may stand on one spot.
        self.listed_gaps: Floats = np.full((self.count, self.count), -np.inf)
        for row in scenario.gaps:
            a, b = (scenario.arrays.index[name] - len(scenario.existing) for name in (row.source, row.target))
            if min(a, b) >= 0:
                self.listed_gaps[a, b] = self.listed_gaps[b, a] = max(row.gap, self.listed_gaps[a, b])
        sized = self.halves.any(axis=1)
        self.gaps: Floats = np.maximum(np.where(sized[:, None] | sized, scenario.clearance, -np.inf), self.listed_gaps)
        np.fill_diagonal(self.gaps, -np.inf)

        self.grow, self.allowed = region_growth(question.stance, question.alpha), allowed_regions(scenario)
        self._shared: dict[object, Areas] = {}
        self._areas: dict[int, Areas] = {}

    def areas(self, at: int) -> Areas:
        """Where it may be placed anew."""
        if at not in self._areas:
            facility = self.scenario.facilities[at]
            rooms = {turned: self.rooms.of(at, turned) for turned in (() if facility.is_pinned else turns(facility))}
            key = (*rooms.values(), facility.allowed_regions)
            if key not in self._shared:
                self._shared[key] = Areas(area for way in rooms.items() for area in self._areas_in(at, *way))
            self._areas[at] = self._shared[key]
        return self._areas[at]

    def carve(self, progress: Progress) -> bool:
        """Whether there was time to work out everyone's areas."""
        with suppress(OutOfTime), stopping_at(progress.deadline):
            for at in range(self.count):
                self.areas(at)
            return True
        return False

    def _areas_in(self, at: int, turned: bool, room: Room) -> Iterator[Area]:
        scenario, unboxed = self.scenario, Room(room.parts, np.empty((0, 4)), room.polygons, self.slack)
        size = scenario.facilities[at].size(turned)
        for region in np.flatnonzero(self.allowed[at]).tolist() if scenario.regions else [0]:
            for part in usable_parts(scenario.regions[region], self.grow, *size) if scenario.regions else [None]:
                for corners in unboxed.cells(part):
                    bounds = carving.bounds_of(corners)
                    boxes = room.boxes[carving.meeting(room.boxes, bounds, self.slack)]
                    yield Area(corners, bounds, boxes, turned, region)

    @cached_property
    def least_fees(self) -> float:
        """What any plan pays in fixed and moving costs."""
        regions = np.where(self.allowed, self.region_costs[:-1], np.inf).min(axis=1) if self.allowed.size else 0.0
        anew = np.where(self.pinned, np.inf, regions + self.moving_costs)
        each = self.own_costs + np.minimum(anew, np.where(self.may_stay, self.region_costs[self.home_regions], np.inf))
        return float(each[~self.optional & np.isfinite(each)].sum())

    @cached_property
    def may_clash(self) -> bool:
        """False only if no two facilities that may both move can come too near each other."""
        loose = ~self.pinned | self.optional
        return bool((self.gaps[np.ix_(loose, loose)] > -np.inf).any()) or self.most_moves < self.count

    def moves(self, plan: Plan) -> int:
        return sum(self.counts_as_move[at] and not stays(row, one) for at, row, one in placed(self.scenario, plan))

    def half(self, at: int, turned: bool) -> Floats:
        return self.halves[at, ::-1] if turned else self.halves[at]

    def empty(self) -> Layout:
        nowhere = np.full(self.count, NOWHERE)
        return Layout(np.full((self.count, 2), np.nan), self.halves.copy(), nowhere, self.home_regions.copy())

    def put(self, layout: Layout, at: int, area: int, place: Floats) -> None:
        layout.xy[at], layout.area[at] = place, area
        layout.half[at] = self.half(at, area >= 0 and self.areas(at)[area].turned)
        layout.region[at] = self.areas(at)[area].region if area >= 0 else self.home_regions[at]

    def taken(self, layout: Layout) -> Ints:
        return np.bincount(layout.region[layout.area != NOWHERE], minlength=len(self.slots))

    def may_move(self, layout: Layout, at: int) -> bool:
        """Whether one that has no place at the moment may be placed anew."""
        if self.most_moves >= self.count or not self.counts_as_move[at]:
            return True
        return bool(np.count_nonzero(self.counts_as_move & (layout.area >= 0)) < self.most_moves)

    def in_the_way(self, layout: Layout, at: int, area: int, place: Floats) -> Bools:
        """The placed facilities that would be too near to this one."""
        if area == HOME:
            half, gaps = self.halves[at], np.where(layout.area == HOME, self.listed_gaps[at], self.gaps[at])
        else:
            half, gaps = self.half(at, self.areas(at)[area].turned), self.gaps[at]
        apart = (np.abs(layout.xy - place) - layout.half - half).max(axis=1)
        return np.asarray((apart < gaps - 2 * self.slack) & (layout.area != NOWHERE))

    def has_room(self, layout: Layout, at: int, area: int, place: Floats) -> bool:
        """Whether the placed facilities leave it the floor, a slot and a move."""
        region = self.home_regions[at] if area == HOME else self.areas(at)[area].region
        if self.taken(layout)[region] >= self.slots[region] or not (area == HOME or self.may_move(layout, at)):
            return False
        return not self.in_the_way(layout, at, area, place).any()

    def fees(self, layout: Layout) -> float:
        """Fixed and moving costs."""
        each = self.own_costs + self.region_costs[layout.region] + self.moving_costs * (layout.area >= 0)
        return float(each @ layout.is_placed)

    def plan(self, layout: Layout) -> Plan:
        # 3.9999999999999996 is a solver's way of writing 4.
        tidy = np.round(layout.xy, 6)
        places = np.where(np.abs(tidy - layout.xy) <= self.slack, tidy, layout.xy) + 0.0
        places[layout.area == HOME] = self.homes[layout.area == HOME]
        placements = []
        for at in np.flatnonzero(layout.is_placed).tolist():
            index, area = layout.region[at], layout.area[at]
            region = self.scenario.regions[index].name if index < len(self.scenario.regions) else None
            turned = bool(area >= 0 and self.areas(at)[area].turned)
            x, y = places[at].tolist()
            placements.append(Placement(self.scenario.facilities[at].name, region, x, y, turned))
        return Plan(tuple(placements))

    def layout(self, plan: Plan) -> Layout:
        """As much of a plan as keeps the rules. The facilities that do not are `NOWHERE`, but still guide."""
        layout, index = self.empty(), self.scenario.arrays.region_index
        for at, facility, one in sorted(placed(self.scenario, plan), key=lambda row: not stays(*row[1:])):
            layout.xy[at] = place = one.point
            if stays(facility, one) and self.may_stay[at]:
                ways = [HOME]
            else:
                areas, region = self.areas(at), index.get(one.region or "", len(index))
                is_near = carving.meeting(areas.bounds, np.tile(place, 2), -3 * self.slack)
                ways = np.flatnonzero((areas.regions == region) & is_near).tolist()
                ways = [way for way in ways if areas[way].turned == one.turned]
                ways = [way for way in ways if areas[way].holds(place[None], 2 * self.slack)]
            if ways and self.has_room(layout, at, ways[0], place):
                self.put(layout, at, ways[0], place)
        return layout
