"""A scenario and its plan as a scene."""

import numpy as np

from facloc.basics import geometry
from facloc.basics.sphere import near_longitude
from facloc.basics.types import Floats, Ints
from facloc.basics.words import count, number
from facloc.picture import ground
from facloc.picture.labels import FEW_FACILITIES, MOST_LABELS
from facloc.picture.reach import reach_outline
from facloc.picture.scene import (
    CLEAR,
    GREEN,
    GREY,
    LIGHT,
    ORANGE,
    PURPLE,
    SERIES,
    Colour,
    Dot,
    Label,
    Line,
    Scene,
    Shape,
    Strokes,
    Theme,
    faded,
)
from facloc.picture.traffic import traffic
from facloc.plans.phrases import length_text, place_text
from facloc.result import Plan
from facloc.scenario import Scenario
from facloc.scenario.geography import middle
from facloc.travel.kinds import network_of
from facloc.travel.supply import supplier_costs, supplier_places
from facloc.travel.trips import Trips, placed, reach, stays, trip_ends, trips_of

_MOST_DELIVERIES = 400
_MOST_FLOWS = 150
_MOST_FULL_TIPS = 2_000
_MOST_LEGEND_ENTRIES = 8


class PlanPicture:
    """Builds `scene`, which the functions in `overlays` can draw over. The scenario must have positions."""

    def __init__(self, scenario: Scenario, plan: Plan | None, theme: Theme = LIGHT) -> None:
        self.scenario, self.plan = scenario, plan
        self._meridian = float(middle(scenario)[0]) if scenario.is_geographic else None
        background = None if scenario.is_geographic else scenario.background
        self.scene = Scene(theme, scenario.is_geographic, scenario.length_unit, background)
        trips = trips_of(scenario, plan) if plan else None
        ground.add_floor(self.scene, scenario)
        ground.add_paths(self.scene, scenario, self.on_view)
        ground.add_regions(self.scene, scenario, self.on_view)
        if trips and scenario.service == "nearest":
            self._add_served_points(trips)
            self._add_reach(trips)
        else:
            self._add_existing()
        self._add_suppliers(trips)
        if plan and trips:
            self._add_flows(trips)
            self._add_today(plan)
            self._add_facilities(plan)
        if self.scene.is_map:
            ground.add_towns(self.scene, self.on_view)

    def on_view(self, places: Floats) -> Floats:
        """Longitudes on the data's side of the date line."""
        if self._meridian is None:
            return places
        return np.stack([near_longitude(places[..., 0], self._meridian), places[..., 1]], axis=-1)

    def add_item(
        self, size: tuple[float, float], at: Floats, radius: float, fill: Colour, stroke: Colour, tip: str
    ) -> Floats:
        """A footprint if it has one, or else a dot. Returns what it covers."""
        if any(size) and not self.scene.is_map:
            corners = at + geometry.BOX_CORNERS * size / 2
            self.scene.machines.append(Shape(corners, fill, stroke, tip, 1.5 if stroke == self.scene.theme.ink else 1))
            return corners
        self.scene.dots.append(Dot(at, radius, fill, stroke, tip))
        return at[None]

    def _add_existing(self) -> None:
        scenario, scene = self.scenario, self.scene
        points = self.on_view(scenario.points)
        for point, at, (x, y) in zip(scenario.existing, points, scenario.points.tolist(), strict=True):
            tip = f"{point.name}\n{number(x, 9)}, {number(y, 9)}" if len(points) <= _MOST_FULL_TIPS else point.name
            radius = 5 if len(points) < 200 else 2
            corners = self.add_item((point.width, point.depth), at, radius, faded(GREY, 0.45), GREY, tip)
            if len(points) <= MOST_LABELS:
                scene.labels.append(Label(point.name, corners, "existing", 5))
                scene.extent.append(corners)
        if len(points):
            scene.extent.append(points)
            scene.legend["Existing"] = ("square" if scene.machines else "dot", faded(GREY, 0.7))

    def _add_served_points(self, trips: Trips) -> None:
        scenario, scene, m = self.scenario, self.scene, len(self.scenario.existing)
        points, weights, pairs = self.on_view(scenario.points), scenario.arrays.weights, trips.pairs
        radii = (2 + 4 * np.sqrt(weights / (weights.max() or 1))) * min(1, max(0.3, (300 / m) ** 0.35))
        # A split point takes the colour of its largest share, which is written last.
        by_share = np.argsort(trips.shares, kind="stable")
        main = np.full(m, -1)
        main[pairs.other[by_share]] = by_share
        is_far = np.append(trips.distance, np.inf)[main] > reach(scenario)
        for at, (point, trip) in enumerate(zip(scenario.existing, main.tolist(), strict=True)):
            colour, served = GREY, "Not served"
            if trip >= 0 and np.isfinite(trips.distance[trip]):
                colour, server = self._colour(trips, pairs.facility[trip]), scenario.facilities[pairs.facility[trip]]
                served = f"{length_text(scenario, trips.distance[trip], 3)} from {server.name}"
            tip, fill = f"{point.name}, weight {point.weight:g}\n{served}", CLEAR if is_far[at] else faded(colour, 0.85)
            corners = self.add_item((point.width, point.depth), points[at], radii[at], fill, colour, tip)
            if m <= MOST_LABELS:
                scene.labels.append(Label(point.name, corners, "existing", radii[at]))
        scene.extent.append(points)
        if is_far.any():
            scene.legend["Hollow: not covered"] = ("ring", GREY)
        # The trips say who serves whom without relying on colour.
        if m <= _MOST_DELIVERIES:
            scene.lines += self._route_lines(trips, np.arange(len(trips.shares)), 5)

    def _add_reach(self, trips: Trips) -> None:
        scenario, scene, m = self.scenario, self.scene, len(self.scenario.existing)
        if scenario.radius is None:
            return
        within = f"Within {length_text(scenario, scenario.radius)}"
        if scenario.travel == "network" and not scenario.distances:
            for at in np.flatnonzero(trips.built):
                reached = network_of(scenario).reached(trips.ends[np.array([m + at])], scenario.radius)
                scene.strokes.append(Strokes(self.on_view(reached), faded(self._colour(trips, int(at)), 0.45), 2))
            scene.legend[f"Coloured: {within.lower()}"] = ("line", GREY)
            return
        if scenario.travel == "around_walls":
            # No simple outline follows the walls. Filled and hollow points tell who is covered.
            return
        places, is_near = self.on_view(trips.places), trips.distance[trips.deliveries] <= reach(scenario)
        for at in np.flatnonzero(trips.built):
            covered = places[
                trips.pairs.other[trips.deliveries][(trips.pairs.facility[trips.deliveries] == at) & is_near]
            ]
            outline, colour = reach_outline(scenario, places[m + at], covered), self._colour(trips, int(at))
            scene.reach.append(Shape(outline, faded(colour, 0.06), faded(colour, 0.8)))
        scene.legend[within] = ("outline", GREY)

    def _colour(self, trips: Trips, facility: int) -> Colour:
        return SERIES[int(trips.built[:facility].sum()) % len(SERIES)]

    def _add_flows(self, trips: Trips) -> None:
        """The busiest flows, and then those between existing items, which cost nothing but take up the same ways."""
        pairs, first = trips.pairs, len(trips.shares)
        listed = first + np.flatnonzero(pairs.weight[first:] > 0)
        if len(listed) > 10 * _MOST_DELIVERIES:
            return
        busiest = listed[np.argsort(-pairs.weight[listed], kind="stable")[:_MOST_FLOWS]]
        if len(busiest):
            which = "Traffic" if len(listed) == len(busiest) else f"The {len(busiest)} busiest flows"
            self.scene.legend[f"{which} (wider is busier)"] = ("line", PURPLE)
        self.scene.lines += self._standing_lines(trips) + self._route_lines(
            trips, busiest, 7 if len(busiest) < 60 else 4
        )

    def _route_lines(self, trips: Trips, which: Ints, thickest: float) -> list[Line]:
        scenario, names, weights = self.scenario, self.scenario.arrays.names, trips.pairs.weight[which]
        starts, ends = (rows[which] for rows in trip_ends(trips.pairs, len(scenario.existing)))
        found, lines = traffic(scenario, trips.ends[starts], trips.ends[ends], weights), []
        widths = thickest * found.weights / (found.weights.max(initial=0) or 1)
        if len(widths) and np.ptp(widths) == 0:
            widths *= 0.3
        for (start, end), weight, width, shared, at in zip(
            self.on_view(found.ends), found.weights, widths, found.trips, found.busiest, strict=True
        ):
            is_delivery, length = which[at] < len(trips.shares), length_text(scenario, trips.distance[which[at]], 4)
            colour = faded(self._colour(trips, trips.pairs.facility[which[at]]) if is_delivery else PURPLE, 0.6)
            whose = f"{names[starts[at]]} to {names[ends[at]]}, {length}" if shared == 1 else count(shared, "route")
            lines.append(Line(start, end, colour, max(1.0, width), f"{whose}\nTraffic {number(weight)}"))
        return lines

    def _standing_lines(self, trips: Trips) -> list[Line]:
        index, m = self.scenario.arrays.index, len(self.scenario.existing)
        rows = [
            row for row in self.scenario.flows or () if max(index[row.source], index[row.target]) < m and row.weight
        ]
        rows = sorted(rows, key=lambda row: -row.weight)[:_MOST_FLOWS]
        if not rows:
            return []
        starts, ends = np.array([(index[row.source], index[row.target]) for row in rows]).T
        found = traffic(
            self.scenario, trips.ends[starts], trips.ends[ends], np.array([row.weight for row in rows], float)
        )
        self.scene.legend["Between existing ones"] = ("line", faded(GREY, 0.4))
        return [
            Line(start, end, faded(GREY, 0.25), max(1.0, 4 * weight / found.weights.max()), f"Traffic {number(weight)}")
            for (start, end), weight in zip(self.on_view(found.ends), found.weights, strict=True)
        ]

    def _add_suppliers(self, trips: Trips | None) -> None:
        scenario, scene, suppliers = self.scenario, self.scene, supplier_places(self.scenario)
        for row, at in zip(scenario.suppliers, self.on_view(suppliers.xy), strict=True):
            if row.x is not None:
                scene.dots.append(Dot(at, 7, scene.theme.paper, scene.theme.ink, f"{row.name}\nSupplier"))
                scene.labels.append(Label(row.name, at[None], "existing", 7))
                scene.extent.append(at[None])
                scene.legend["Supplier"] = ("ring", scene.theme.ink)
        if trips is None or not trips.supply.any() or np.isnan(suppliers.xy).any():
            return
        loads = np.bincount(trips.pairs.facility[trips.deliveries], trips.pairs.weight[trips.deliveries])
        depots = trips.ends[len(scenario.existing) + np.flatnonzero(loads)]
        found = traffic(
            scenario, suppliers[supplier_costs(scenario, depots).argmin(axis=0)], depots, loads[loads > 0].astype(float)
        )
        for (start, end), weight in zip(self.on_view(found.ends), found.weights, strict=True):
            width = max(1.0, 5 * weight / found.weights.max())
            scene.lines.append(Line(start, end, faded(scene.theme.ink, 0.35), width, f"Inbound {number(weight)}"))
        scene.legend["Inbound"] = ("line", faded(scene.theme.ink, 0.35))

    def _add_today(self, plan: Plan) -> None:
        """What moves or closes is outlined where it stands today."""
        scene, placements = self.scene, {one.facility: one for one in plan.placements}
        for row in self.scenario.facilities:
            placement = placements.get(row.name)
            if row.home is None or (placement and stays(row, placement)):
                continue
            home = self.on_view(np.array(row.home, float))
            corners = self.add_item(
                row.size(), home, 7, CLEAR, GREEN, f"{row.name}\n{'Today' if placement else 'Closed'}"
            )
            scene.extent.append(corners)
            if placement:
                scene.lines.append(
                    Line(home, self.on_view(placement.point), faded(GREEN, 0.8), 1.2, f"{row.name} moves")
                )
            else:
                scene.labels.append(Label(f"{row.name} (closed)", corners, "existing", 7))
            scene.legend["Today" if placement else "Closed"] = ("outline" if any(row.size()) else "ring", GREEN)

    def _add_facilities(self, plan: Plan) -> None:
        scenario, scene = self.scenario, self.scene
        by_facility, radius = scenario.service == "nearest", 9 if len(plan.placements) <= FEW_FACILITIES else 5
        for rank, (_, facility, placement) in enumerate(placed(scenario, plan)):
            size, place, is_kept = (
                facility.size(placement.turned),
                self.on_view(placement.point),
                stays(facility, placement),
            )
            fill = SERIES[rank % len(SERIES)] if by_facility else faded(ORANGE, 0.35 if is_kept else 1)
            tip = f"{facility.name}\n{place_text(scenario, placement)}"
            corners = self.add_item(size, place, radius, fill, scene.theme.ink, tip)
            scene.labels.append(Label(facility.name, corners, "new", radius))
            scene.extent.append(corners)
            if len(corners) > 1 and scenario.clearance and not is_kept:
                halo = corners + geometry.BOX_CORNERS * scenario.clearance
                scene.areas.append(Shape(halo, faded(ORANGE, 0.1), faded(ORANGE, 0.45)))
                scene.legend["Clearance"] = ("outline", faded(ORANGE, 0.6))
            if not by_facility:
                title = "Stays" if is_kept else "Moved" if facility.home else "New"
                scene.legend[title] = ("square" if len(corners) > 1 else "dot", fill)
            elif len(plan.placements) <= _MOST_LEGEND_ENTRIES:
                scene.legend[facility.name] = ("dot", fill)
