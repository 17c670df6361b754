"""What was made of a drawing, as a picture to check it by."""

from typing import cast

import numpy as np

from facloc.basics import geometry
from facloc.files.cad.survey import FloorPlan
from facloc.picture.ground import add_floor
from facloc.picture.scene import BLUE, GREY, LIGHT, Dot, Label, Scene, Shape, faded
from facloc.picture.svg import scene_svg
from facloc.scenario import Scenario
from facloc.scenario.fields import Fields


def preview_svg(plan: FloorPlan) -> str:
    scene = Scene(LIGHT, is_map=False, unit=plan.unit, background=plan.picture)
    add_floor(scene, cast(Scenario, Fields(zones=tuple(plan.zones))))
    if any(zone.kind == "outline" for zone in plan.zones):
        scene.legend["Outline"] = ("outline", GREY)
    for machine in plan.machines:
        centre = np.array([machine.x, machine.y], float)
        corners = centre + geometry.BOX_CORNERS * (machine.width, machine.depth) / 2
        if machine.width or machine.depth:
            scene.machines.append(Shape(corners, faded(BLUE, 0.35), BLUE, machine.name))
        else:
            scene.dots.append(Dot(centre, 4, BLUE, BLUE, machine.name))
        scene.labels.append(Label(machine.name, corners, "existing"))
        scene.extent.append(corners)
        scene.legend["Machine"] = ("square", faded(BLUE, 0.5))
    return scene_svg(scene, "The floor as it was read")
