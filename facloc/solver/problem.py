"""A scenario under one stance, as the arrays that the algorithms work on.

Sizes, turns, pins, obstacles, "anywhere" and shrunk or grown regions all end here: each becomes a set of convex
cells. Facility j must stand in one cell c with `allowed[j, c]`, and region r holds `slots[r]` facilities across
all its cells. Only the floor's rules between two facilities that may both move are left out. Arrays are indexed by
n facilities, m existing points and C cells.
"""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from facloc.basics import geometry
from facloc.basics.sphere import near_longitude
from facloc.basics.types import Bools, Floats, Ints, Objective, Stance
from facloc.norms import Norm
from facloc.plans.evaluation import STANCE_SIDE, region_growth
from facloc.plans.floor import has_floor
from facloc.plans.rules import home_regions
from facloc.regions import continuous, usable_parts
from facloc.scenario import Scenario
from facloc.scenario.geography import Metric, middle
from facloc.solver.centres import Room, Rooms, first_minded, turns
from facloc.travel.kinds import travel_of
from facloc.travel.supply import supplier_places

Size = tuple[float, float]


@dataclass(frozen=True)
class Problem:
    objective: Objective
    stance: Stance
    norm: Norm
    metric: Metric  # the norm itself, except on a map

    points: Floats  # (m, 2)
    # (m, 2) half-sizes of the boxes in which the points lie; zero under the likely stance. One position of a point
    # serves all its trips: the dearest corner when cautious, the cheapest place when optimistic.
    boxes: Floats
    flows: Floats  # (n, m) listed or implied new-existing weights, already at the stance's end
    links: Floats  # (n, n) symmetric new-new weights, likewise

    cells: tuple[Floats, ...]  # anticlockwise corners; one corner is a point, two a segment
    cell_region: Ints  # (C,) index into `slots`; one past the scenario's regions means "in no region"
    allowed: Bools  # (n, C)
    turned: Bools  # (C,) whether a facility in this cell is turned
    slots: Ints
    fixed_costs: Floats  # (C,) part of the total, which is only the tie-break under other objectives

    # Only under `nearest` service: (m,) weights at the stance's end, (m,) demands and (n,) capacities.
    weights: Floats | None
    demands: Floats
    capacities: Floats
    radius: float | None
    distance_table: Floats | None  # (m, regions), infinite without a route; look up by `cell_region`

    # Lengths above are straight lines where travel is direct. `unit` times a cost here is the scenario's cost.
    unit: float
    own_costs: Floats  # (n,) paid if it is built
    moving_costs: Floats  # (n,) paid unless it takes its home cell
    homes: Ints  # (n,) the cell, open to it alone, in which it stays as it stands; -1 if it has none
    optional: Bools  # (n,)
    required: Bools  # indexed like `slots`
    site_capacities: Floats  # indexed like `slots`
    split_demand: bool
    max_distance: float
    suppliers: Floats  # (s, 2); none unless the objective is the total
    supplier_factors: Floats
    tolerance: float

    def normalised(self) -> tuple["Problem", Floats, float]:
        """A plane problem centred and scaled to about ±10, with the origin and the scale that undo it.

        Positions are `origin + scale * position`, and costs other than coverage are `scale * cost`.
        """
        everything = np.vstack([self.points, self.suppliers, *self.cells])
        low, high = everything.min(axis=0), everything.max(axis=0)
        # A power of two scales without rounding.
        origin, scale = (low + high) / 2, float(2 ** np.round(np.log2((high - low).max() / 20 or 1)))
        scaled = replace(
            self,
            points=(self.points - origin) / scale,
            boxes=self.boxes / scale,
            cells=tuple((cell - origin) / scale for cell in self.cells),
            fixed_costs=self.fixed_costs / scale,
            own_costs=self.own_costs / scale,
            moving_costs=self.moving_costs / scale,
            max_distance=self.max_distance / scale,
            suppliers=(self.suppliers - origin) / scale,
            radius=None if self.radius is None else self.radius / scale,
            distance_table=None if self.distance_table is None else self.distance_table / scale,
        )
        return scaled, origin, scale


def proof_tolerance(scenario: Scenario) -> float:
    """The relative gap within which a plan counts as proven. Straight lines are only ever approached by tangents."""
    return 1e-6 if scenario.norm.is_block or scenario.distances else 1e-4


def build_problem(
    scenario: Scenario, stance: Stance = "likely", alpha: float = 0.0, minded: Bools | None = None
) -> Problem:
    """Facilities keep clear of the existing items that are `minded`, which in a crowd are not all (`first_minded`)."""
    arrays, m, n = scenario.arrays, len(scenario.existing), len(scenario.facilities)
    lean = STANCE_SIDE[stance] * (1 - alpha)
    pairs = arrays.flows
    weights = np.zeros((n, m + n))
    np.add.at(weights, (pairs.facility, pairs.other), np.maximum(pairs.weight + lean * pairs.spread, 0))
    stretch = travel_of(scenario).scale or 1.0
    money = scenario.rate * stretch
    suppliers = scenario.suppliers if scenario.objective == "total" else ()
    rooms = Rooms(scenario, first_minded(scenario) if minded is None else minded) if has_floor(scenario) else None
    cells = _Cells(scenario, region_growth(stance, alpha), rooms)
    cell_region = np.array(cells.regions, np.intp)
    return Problem(
        objective=scenario.objective,
        stance=stance,
        norm=scenario.norm,
        metric=scenario.metric,
        points=cells.unwrapped(arrays.points),
        boxes=abs(lean) * arrays.point_spreads,
        flows=weights[:, :m],
        links=weights[:, m:] + weights[:, m:].T,
        cells=tuple(cells.corners),
        cell_region=cell_region,
        allowed=np.array(cells.users, bool).reshape(-1, n).T,
        turned=np.array(cells.turned, bool),
        slots=cells.slots,
        fixed_costs=np.array([*(region.fixed_cost for region in scenario.regions), 0], float)[cell_region] / money,
        weights=arrays.weights + lean * arrays.weight_spreads if scenario.service == "nearest" else None,
        demands=arrays.demands,
        capacities=arrays.capacities,
        radius=None if scenario.radius is None else scenario.radius / stretch,
        distance_table=None if arrays.distance_table is None else arrays.distance_table[:m],
        unit={"total": money, "worst": stretch, "coverage": 1.0}[scenario.objective],
        own_costs=np.array([row.fixed_cost for row in scenario.facilities], float) / money,
        moving_costs=np.array([row.moving_cost for row in scenario.facilities], float) / money,
        homes=cells.homes,
        optional=np.array([row.optional for row in scenario.facilities], bool),
        required=np.array([*(region.required for region in scenario.regions), False], bool),
        site_capacities=np.append(arrays.site_capacities, np.inf),
        split_demand=bool(scenario.split_demand),
        max_distance=np.inf if scenario.max_distance is None else scenario.max_distance / stretch,
        suppliers=cells.unwrapped(np.array([(row.x, row.y) for row in suppliers], float).reshape(-1, 2)),
        tolerance=proof_tolerance(scenario),
        supplier_factors=np.array([row.factor for row in suppliers], float),
    )


def allowed_regions(scenario: Scenario) -> Bools:
    """Facilities by regions."""
    allowed = np.ones((len(scenario.facilities), len(scenario.regions)), bool)
    for row, facility in zip(allowed, scenario.facilities, strict=True):
        if facility.allowed_regions:
            row[:] = False
            row[[scenario.arrays.region_index[name] for name in facility.allowed_regions]] = True
    return allowed & np.array([region.slots > 0 for region in scenario.regions], bool)


class _Cells:
    def __init__(self, scenario: Scenario, grow: float, rooms: Rooms | None) -> None:
        self._scenario, self._rooms = scenario, rooms
        self._meridian = float(middle(scenario)[0]) if scenario.is_geographic else None
        n = len(scenario.facilities)
        self.corners: list[Floats] = []
        self.regions: list[int] = []
        self.users: list[Bools] = []
        self.turned: list[bool] = []
        self.slots = np.array([*(min(region.slots, n) for region in scenario.regions), n], np.intp)
        self.homes = np.full(n, -1, np.intp)
        self._add_homes()
        for (size, turned, room), users in self._footprints().items():
            if scenario.regions:
                self._add_regions(users, size, turned, room, grow)
            else:
                for cell in room.cells() if room else [self._everywhere()]:
                    self._add(cell, len(scenario.regions), users, turned)

    def unwrapped(self, places: Floats) -> Floats:
        if self._meridian is None:
            return places
        return np.column_stack([near_longitude(places[:, 0], self._meridian), places[:, 1]])

    def _add(self, corners: Floats, region: int, users: Bools, turned: bool = False) -> None:
        if self._meridian is not None and abs((centre := corners[:, 0].sum() / len(corners)) - self._meridian) >= 180:
            corners = corners + np.array([near_longitude(centre, self._meridian) - centre, 0])
        self.corners.append(corners)
        self.regions.append(region)
        self.users.append(users)
        self.turned.append(turned)

    def _add_homes(self) -> None:
        scenario, taken = self._scenario, Counter[int]()
        for at, (facility, region) in enumerate(zip(scenario.facilities, home_regions(scenario), strict=True)):
            if facility.home and (self._rooms is None or self._rooms.may_stay(at)):
                index = scenario.arrays.region_index[region.name] if region else len(scenario.regions)
                taken[index] += 1
                self.slots[index] = max(self.slots[index], taken[index])
                self.homes[at] = len(self.corners)
                self._add(np.array([facility.home], float), index, np.arange(len(scenario.facilities)) == at)

    def _footprints(self) -> dict[tuple[Size, bool, Room | None], Bools]:
        """The facilities that may be placed anew, grouped so that each group has the same cells."""
        facilities = self._scenario.facilities
        groups: dict[tuple[Size, bool, Room | None], Bools] = {}
        for at, facility in enumerate(facilities):
            for turned in () if facility.is_pinned else turns(facility):
                key = facility.size(turned), turned, self._rooms.of(at, turned) if self._rooms else None
                groups.setdefault(key, np.zeros(len(facilities), bool))[at] = True
        return groups

    def _add_regions(self, group: Bools, size: Size, turned: bool, room: Room | None, grow: float) -> None:
        scenario, allowed = self._scenario, self._allowed & group
        sites, is_site = self._sites
        is_open = allowed.any(axis=1) & ~(is_site & any(size))
        if room:
            is_open[is_site] &= room.holds(sites[is_site, 0])
        for index in np.flatnonzero(is_open).tolist():
            region, cells = scenario.regions[index], [sites[index]]
            if not is_site[index]:
                parts = usable_parts(region if self._meridian is None else continuous(region), grow, *size)
                cells = [cell for part in parts for cell in (room.cells(part) if room else [part])]
            for cell in cells:
                self._add(cell, index, allowed[index], turned)

    @cached_property
    def _sites(self) -> tuple[Floats, Bools]:
        """Each region as a cell of one corner, and whether it is one. There can be many thousands of these."""
        regions = self._scenario.regions
        corners = np.array([(region.x_min, region.y_min) for region in regions], float)[:, None]
        return corners, np.array([region.is_point and not region.is_uncertain for region in regions], bool)

    @cached_property
    def _allowed(self) -> Bools:
        return allowed_regions(self._scenario).T

    def _everywhere(self) -> Floats:
        """A box around the data. In the plane, no norm makes it pay to leave the data's convex hull."""
        arrays = self._scenario.arrays
        points, suppliers = self.unwrapped(arrays.points), self.unwrapped(supplier_places(self._scenario).xy)
        places = np.vstack([points - arrays.point_spreads, points + arrays.point_spreads, suppliers, *self.corners])
        low, high = (places.min(axis=0), places.max(axis=0)) if len(places) else np.zeros((2, 2))
        if self._meridian is not None and high[0] - low[0] >= 180 and not self._scenario.norm.is_block:
            # No half of the globe holds the data, so the best place can be anywhere on it.
            return geometry.box(self._meridian - 180, self._meridian + 180, -90, 90)
        if self._meridian is not None:
            # Great circles bulge towards the poles.
            narrowing = max(np.cos(np.radians(min(high[0] - low[0], 180) / 2)), 1e-12)
            bulged = np.degrees(np.arctan(np.tan(np.radians(np.clip([low[1], high[1]], -90, 90))) / narrowing))
            low[1], high[1] = max(min(low[1], bulged[0]), -90), min(max(high[1], bulged[1]), 90)
        return geometry.box(low[0], high[0], low[1], high[1])
