"""A scenario and its plan as a scene."""

import numpy as np

from facloc.basics import geometry
from facloc.basics.sphere import near_longitude
from facloc.basics.types import Floats
from facloc.basics.words import number
from facloc.picture.labels import FEW_FACILITIES
from facloc.picture.reach import reach_outline
from facloc.picture.scene import (
    BLUE,
    CLEAR,
    GREY,
    LIGHT,
    ORANGE,
    PURPLE,
    SERIES,
    VERMILION,
    Colour,
    Dot,
    Label,
    Line,
    Scene,
    Shape,
    Theme,
    faded,
)
from facloc.plans.summary import length_text, place_text
from facloc.result import Plan
from facloc.rows import Existing, Facility
from facloc.scenario import Scenario
from facloc.scenario.geography import middle
from facloc.travel.trips import RADIUS_SLACK, Trips, trips_of

_MOST_LINES = 400
_MOST_FLOWS = 150
_MOST_LABELS = 45
_MOST_FULL_TIPS = 2_000
_MOST_LEGEND_ENTRIES = 8


class PlanPicture:
    """Builds `scene`, which the functions in `overlays` can draw over."""

    def __init__(self, scenario: Scenario, plan: Plan | None, theme: Theme = LIGHT) -> None:
        self.scenario, self.plan = scenario, plan
        self._meridian = float(middle(scenario)[0]) if scenario.is_geographic else None
        unit = scenario.unit or ("km" if scenario.is_geographic else "")
        background = None if scenario.is_geographic else scenario.background
        self.scene = Scene(theme, scenario.is_geographic, unit, background)
        trips = plan and trips_of(scenario, plan)
        self._add_floor()
        self._add_regions()
        if trips and scenario.service == "nearest":
            self._add_served_points(trips)
        else:
            self._add_existing()
        if plan and trips:
            self._add_flows(trips)
            self._add_facilities(plan)

    def on_view(self, places: Floats) -> Floats:
        """Longitudes on the data's side of the date line."""
        if self._meridian is None:
            return places
        return np.stack([near_longitude(places[..., 0], self._meridian), places[..., 1]], axis=-1)

    def _add_floor(self) -> None:
        scene = self.scene
        if picture := scene.background:
            scene.extent.append(
                geometry.box(picture.x, picture.x + picture.width, picture.y, picture.y + picture.height)
            )
        for zone in () if scene.is_map else self.scenario.zones:
            corners = np.array(zone.polygon, float)
            scene.extent.append(corners)
            if zone.kind == "outline":
                scene.areas.append(Shape(corners, CLEAR, GREY, width=2))
            else:
                scene.areas.append(Shape(corners, faded(VERMILION, 0.2), VERMILION, f"{zone.name}\nNo-go zone"))
                scene.legend["No-go zone"] = ("square", faded(VERMILION, 0.4))

    def _add_regions(self) -> None:
        scene, regions = self.scene, self.scenario.regions
        for region in regions:
            corners = self.on_view(region.corners)
            rent = f"\nFixed cost {number(region.fixed_cost)}" if region.fixed_cost else ""
            tip = f"{region.name}\nHolds {region.slots:g}{rent}"
            scene.extent.append(corners)
            if region.is_point:
                scene.dots.append(Dot(corners[0], 5, scene.theme.ink, scene.theme.paper, tip))
                scene.legend["Candidate site"] = ("dot", scene.theme.ink)
            else:
                if len(corners) == 2:
                    scene.lines.append(Line(corners[0], corners[1], BLUE, 4, tip))
                else:
                    scene.areas.append(Shape(corners, faded(BLUE, 0.14), faded(scene.theme.area_ink, 0.7), tip))
                scene.legend["Allowed area"] = ("square", faded(BLUE, 0.35))
            if len(regions) <= _MOST_LABELS:
                scene.labels.append(Label(region.name, corners, "area", 7 * region.is_point))

    def add_item(self, item: Existing | Facility, at: Floats, radius: float, fill: Colour, tip: str) -> Floats:
        """A footprint if it has one, or else a dot. Returns what it covers."""
        is_new = isinstance(item, Facility)
        stroke = self.scene.theme.ink if is_new else faded(fill, 1)
        if item.width and item.depth and not self.scene.is_map:
            corners = at + geometry.BOX_CORNERS * (item.width / 2, item.depth / 2)
            self.scene.machines.append(Shape(corners, fill, stroke, tip, 1.5 if is_new else 1))
            return corners
        self.scene.dots.append(Dot(at, radius, fill, stroke, tip))
        return at[None]

    def _add_existing(self) -> None:
        scenario, scene = self.scenario, self.scene
        points = self.on_view(scenario.arrays.points)
        for point, at in zip(scenario.existing, points, strict=True):
            tip = (
                f"{point.name}\n{number(point.x or 0, 9)}, {number(point.y or 0, 9)}"
                if len(points) <= _MOST_FULL_TIPS
                else point.name
            )
            corners = self.add_item(point, at, 5 if len(points) < 200 else 2, faded(GREY, 0.45), tip)
            if len(points) <= _MOST_LABELS:
                scene.labels.append(Label(point.name, corners, "existing", 5))
                scene.extent.append(corners)
        if len(points):
            scene.extent.append(points)
            scene.legend["Existing"] = ("square" if scene.machines else "dot", faded(GREY, 0.7))

    def _add_served_points(self, trips: Trips) -> None:
        scenario, scene, m = self.scenario, self.scene, len(self.scenario.existing)
        places, weights = self.on_view(trips.places), scenario.arrays.weights
        radii = (2 + 4 * np.sqrt(weights / (weights.max() or 1))) * min(1, max(0.3, (300 / m) ** 0.35))
        is_far = trips.distance[:m] > (np.inf if scenario.radius is None else scenario.radius * RADIUS_SLACK)
        for at, (point, server) in enumerate(zip(scenario.existing, trips.pairs.facility[:m].tolist(), strict=True)):
            colour = SERIES[server % len(SERIES)]
            trip = length_text(scenario, trips.distance[at], 3)
            tip = f"{point.name}, weight {point.weight:g}\n{trip} to {scenario.facilities[server].name}"
            scene.dots.append(Dot(places[at], radii[at], CLEAR if is_far[at] else faded(colour, 0.85), colour, tip))
            # Spokes say who serves whom without relying on colour.
            if m <= _MOST_LINES:
                scene.lines.append(Line(places[at], places[m + server], faded(colour, 0.4), 1))
            if m <= _MOST_LABELS:
                scene.labels.append(Label(point.name, places[at][None], "existing", radii[at]))
        scene.extent.append(places)
        if scenario.radius is None:
            return
        for at in range(len(scenario.facilities)):
            covered = places[:m][(trips.pairs.facility[:m] == at) & ~is_far]
            outline, colour = reach_outline(scenario, places[m + at], covered), SERIES[at % len(SERIES)]
            scene.areas.append(Shape(outline, faded(colour, 0.06), faded(colour, 0.8)))
        scene.legend[f"Within {length_text(scenario, scenario.radius)}"] = ("outline", GREY)
        if is_far.any():
            scene.legend["Hollow: out of reach"] = ("ring", GREY)

    def _add_flows(self, trips: Trips) -> None:
        m, names, pairs = len(self.scenario.existing), self.scenario.arrays.names, trips.pairs
        first = m if self.scenario.service == "nearest" else 0
        listed = first + np.flatnonzero(pairs.weight[first:] > 0)
        busiest = listed[np.argsort(-pairs.weight[listed], kind="stable")[:_MOST_FLOWS]]
        places, thickest = self.on_view(trips.places), 7 if len(busiest) < 60 else 2.5
        if len(listed) > 10 * _MOST_LINES:
            return
        for at in busiest:
            start, end, weight = m + pairs.facility[at], pairs.other[at], pairs.weight[at]
            tip = f"{names[start]} to {names[end]}\nTraffic {number(weight)}, distance {number(trips.distance[at], 4)}"
            width = max(1.0, thickest * weight / pairs.weight[busiest[0]] * (0.4 if np.ptp(pairs.weight) == 0 else 1))
            self.scene.lines.append(Line(places[start], places[end], faded(PURPLE, 0.6), width, tip))
        if len(busiest):
            which = "Flow" if len(listed) == len(busiest) else f"The {len(busiest)} busiest flows"
            self.scene.legend[f"{which} (wider is busier)"] = ("line", PURPLE)

    def _add_facilities(self, plan: Plan) -> None:
        scenario, scene = self.scenario, self.scene
        by_facility, radius = scenario.service == "nearest", 9 if len(plan.placements) <= FEW_FACILITIES else 5
        for at, (facility, placement) in enumerate(zip(scenario.facilities, plan.placements, strict=True)):
            fill = SERIES[at % len(SERIES)] if by_facility else ORANGE
            where = place_text(scenario, placement)
            place = self.on_view(np.array([placement.x, placement.y]))
            corners = self.add_item(facility, place, radius, fill, f"{facility.name}\n{where}")
            scene.labels.append(Label(facility.name, corners, "new", radius))
            scene.extent.append(corners)
            if by_facility and len(plan.placements) <= _MOST_LEGEND_ENTRIES:
                scene.legend[facility.name] = ("dot", fill)
        if not by_facility:
            scene.legend["New"] = ("square" if scenario.facilities[0].width else "dot", ORANGE)
