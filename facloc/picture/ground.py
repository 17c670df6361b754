"""What is there before any plan: the floor, its aisles or the roads, and the allowed areas."""

from collections.abc import Callable

import numpy as np
import shapely

from facloc.basics import geometry
from facloc.basics.types import Floats
from facloc.basics.words import number
from facloc.picture.labels import MOST_LABELS
from facloc.picture.scene import BLUE, CLEAR, GREY, VERMILION, Dot, Label, Line, Scene, Shape, Strokes, faded
from facloc.places import CREDIT
from facloc.places.nearby import largest_towns
from facloc.regions import Region
from facloc.scenario import Scenario
from facloc.travel.kinds import network_of
from facloc.travel.words import credit

OnView = Callable[[Floats], Floats]
_MANY_SITES = 200
_MOST_ARROWS = 60
_SAME_PLACE_DEGREES = 0.001


def add_floor(scene: Scene, scenario: Scenario) -> None:
    if picture := scene.background:
        scene.extent.append(geometry.box(picture.x, picture.x + picture.width, picture.y, picture.y + picture.height))
    for zone in () if scene.is_map else scenario.zones:
        corners = np.array(zone.polygon, float)
        scene.extent.append(corners)
        if zone.kind == "outline":
            scene.areas.append(Shape(corners, CLEAR, GREY, width=2))
        elif zone.kind == "wall":
            solid = faded(scene.theme.ink, 0.75)
            scene.areas.append(Shape(corners, solid, solid, f"{zone.name}\nWall"))
            scene.legend["Wall"] = ("square", solid)
        else:
            scene.areas.append(Shape(corners, faded(VERMILION, 0.2), VERMILION, f"{zone.name}\nNo-go zone"))
            if len(scenario.zones) <= MOST_LABELS:
                scene.labels.append(Label(zone.name, corners, "existing"))
            scene.legend["No-go zone"] = ("square", faded(VERMILION, 0.4))


def add_paths(scene: Scene, scenario: Scenario, on_view: OnView) -> None:
    if not scenario.paths and not (scenario.roads and scene.is_map):
        return
    lines = [] if scene.is_map else [np.array(path.points, float) for path in scenario.paths]
    is_aisle = not scene.is_map and any(path.width for path in scenario.paths)
    for path, line in zip(scenario.paths, lines, strict=False):
        if path.width:
            strip = shapely.buffer(
                shapely.linestrings(np.stack([line[:-1], line[1:]], 1)), path.width / 2, cap_style="flat"
            )
            tip = f"{path.name or 'Aisle'}{', one way' if path.one_way else ''}"
            scene.areas += [
                Shape(shapely.get_coordinates(one), faded(GREY, 0.13), CLEAR, tip) for one in strip if one.area
            ]
    stretches = on_view(network_of(scenario).stretches())
    scene.credits += filter(None, [credit(scenario)])
    scene.strokes.append(Strokes(stretches, faded(GREY, 0.5), 1))
    scene.legend["Aisle" if is_aisle else "Road"] = ("line", faded(GREY, 0.6))
    if not scene.is_map:
        scene.extent.append(stretches.reshape(-1, 2))
        one_way = [line for path, line in zip(scenario.paths, lines, strict=True) if path.one_way][:_MOST_ARROWS]
        size = 0.012 * np.ptp(stretches.reshape(-1, 2), axis=0).max()
        scene.strokes += [Strokes(_arrows(line, size), GREY, 1.5) for line in one_way]


def _arrows(line: Floats, size: float) -> Floats:
    tips, run = (line[:-1] + line[1:]) / 2, np.diff(line, axis=0)
    back = -size * run / np.maximum(np.hypot(*run.T), 1e-300)[:, None]
    return np.vstack([np.stack([tips, tips + back + side * back[:, ::-1] * (0.6, -0.6)], axis=1) for side in (-1, 1)])


def add_regions(scene: Scene, scenario: Scenario, on_view: OnView) -> None:
    regions = scenario.regions
    radius, ink = (5, scene.theme.ink) if len(regions) < _MANY_SITES else (1.5, faded(scene.theme.ink, 0.35))
    for region in regions:
        corners, tip = on_view(region.corners), _tip(region)
        scene.extent.append(corners)
        if region.is_point:
            scene.dots.append(Dot(corners[0], radius, ink, scene.theme.paper if radius > 2 else CLEAR, tip))
            scene.legend["Candidate site"] = ("dot", ink)
        else:
            if len(corners) == 2:
                scene.lines.append(Line(corners[0], corners[1], BLUE, 4, tip))
            else:
                scene.areas.append(Shape(corners, faded(BLUE, 0.14), faded(scene.theme.area_ink, 0.7), tip))
            scene.legend["Allowed area"] = ("square", faded(BLUE, 0.35))
        if len(regions) <= MOST_LABELS:
            scene.labels.append(Label(region.name, corners, "area", 7 * region.is_point))


def _tip(region: Region) -> str:
    lines = [region.name, f"Holds {region.slots:g}"]
    lines += [f"Fixed cost {number(region.fixed_cost)}"] if region.fixed_cost else []
    lines += [] if region.capacity is None else [f"Capacity {number(region.capacity)}"]
    return "\n".join([*lines, *(["Must be used"] if region.required else [])])


def add_towns(scene: Scene, on_view: OnView) -> None:
    """So that a map can be read without tiles. A town that is named already, in any language, is left out."""
    low, high = scene.bounds
    margin = 0.1 * (high - low).max()
    named = {label.text for label in scene.labels}
    places = np.array([label.corners[0] for label in scene.labels if label.kind == "existing"]).reshape(-1, 2)
    (west, south), (east, north) = (low - margin).tolist(), (high + margin).tolist()
    for town in largest_towns(west, south, east, north):
        at = on_view(np.array([town.longitude, town.latitude]))
        if town.name not in named and not (np.abs(places - at).max(axis=1) < _SAME_PLACE_DEGREES).any():
            scene.dots.insert(0, Dot(at, 2, GREY, CLEAR))
            scene.labels.append(Label(town.name, at[None], "town", 2))
    scene.credits.append(CREDIT)
