"""What is drawn over a plan: another plan, or the give or take."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import shapely

from facloc.basics import geometry
from facloc.basics.types import Floats
from facloc.picture.plan import PlanPicture
from facloc.picture.scene import BLUE, CLEAR, GREEN, GREY, Label, Line, Shape, faded
from facloc.plans.phrases import place_text
from facloc.regions import Region, continuous, usable_parts
from facloc.result import Placement, Plan
from facloc.scenario import Scenario
from facloc.studies.twins import twin_groups
from facloc.travel.trips import placed

_MOST_BOXES = 2_000
_VISIBLE_MOVE = 0.02


def add_other_plan(picture: PlanPicture, scenario: Scenario, plan: Plan, title: str, tag: str) -> None:
    """The facilities that stand elsewhere in it, with `tag` after their names, joined to where they were."""
    scene = picture.scene
    before = {placement.facility: placement for placement in picture.plan.placements} if picture.plan else {}
    low, high = scene.bounds
    # Where facilities have colours of their own, green may be taken.
    colour = GREEN if picture.scenario.service == "flows" else scene.theme.paper
    group_of = dict(zip((facility.name for facility in scenario.facilities), twin_groups(scenario), strict=True))

    def place(placement: Placement) -> Floats:
        return picture.on_view(placement.point)

    def has_twin_at(placement: Placement, others: Iterable[Placement]) -> bool:
        """Identical facilities that only trade places have not moved."""
        twins = (other for other in others if group_of.get(other.facility) == group_of[placement.facility])
        return any(np.abs(place(twin) - place(placement)).max() <= _VISIBLE_MOVE * (high - low).max() for twin in twins)

    for _, facility, placement in placed(scenario, plan):
        if has_twin_at(placement, before.values()):
            continue
        old, end = before.get(facility.name), place(placement)
        name = f"{facility.name} ({tag})"
        tip = f"{name}\n{place_text(scenario, placement)}"
        corners = picture.add_item(facility.size(placement.turned), end, 8, colour, scene.theme.ink, tip)
        if old and not has_twin_at(old, plan.placements):
            scene.lines.append(Line(place(old), end, faded(scene.theme.ink, 0.7), 1.5))
        scene.labels.append(Label(name, corners, "new", 8))
        scene.extent.append(corners)
        scene.legend[title] = ("dot", GREEN) if colour == GREEN else ("ring", scene.theme.ink)


def add_uncertainty(picture: PlanPicture, alpha: float) -> None:
    scenario, scene, cut = picture.scenario, picture.scene, 1 - alpha
    halves = cut * scenario.arrays.point_spreads
    for at in np.flatnonzero(halves.any(axis=1))[:_MOST_BOXES]:
        point = scenario.existing[at]
        reach = halves[at] + (0 if scene.is_map else np.array([point.width, point.depth]) / 2)
        corners = picture.on_view(scenario.arrays.points[at]) + geometry.BOX_CORNERS * reach
        scene.areas.append(Shape(corners, faded(GREY, 0.15), GREY))
        scene.legend["Where it may be"] = ("outline", GREY)
    faint, certain_parts = faded(scene.theme.area_ink, 0.45), {}
    for region in (region for region in scenario.regions if region.is_uncertain and cut):
        for corners in _outlines(picture, region, cut):
            scene.areas.append(Shape(corners, CLEAR, faint, f"{region.name}\nPossibly allowed"))
            scene.extent.append(corners)
            scene.legend["Possibly allowed"] = ("outline", faint)
        for corners in _outlines(picture, region, -cut):
            scene.areas.append(
                Shape(corners, faded(BLUE, 0.15), scene.theme.area_ink, f"{region.name}\nCertainly allowed", 2)
            )
            scene.legend["Certainly allowed"] = ("square", faded(BLUE, 0.7))
            certain_parts[region.name] = corners
    # An area's name moves inwards with its edge, which would otherwise strike it through.
    scene.labels = [
        replace(label, corners=certain_parts.get(label.text, label.corners)) if label.kind == "area" else label
        for label in scene.labels
    ]


def _outlines(picture: PlanPicture, region: Region, grow: float) -> list[Floats]:
    parts = usable_parts(continuous(region) if picture.scene.is_map else region, grow)
    whole = shapely.union_all([shapely.multipoints(part).convex_hull for part in parts])
    return [picture.on_view(shapely.get_coordinates(getattr(one, "exterior", one))) for one in shapely.get_parts(whole)]
