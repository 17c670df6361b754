"""Small pictures of the gallery's plans."""

from dataclasses import replace
from functools import cache

from facloc.examples import example
from facloc.picture.plan import PlanPicture
from facloc.picture.scene import Theme
from facloc.picture.svg import scene_svg
from facloc.solver.solve import solve
from facloc.ui.floor_plan import theme


def thumbnail(name: str) -> str:
    return _drawn(name, theme())


@cache
def _drawn(name: str, colours: Theme) -> str:
    scenario = example(name)
    scene = PlanPicture(scenario, solve(scenario, time_limit=1).plan, colours).scene
    bare = replace(scene, legend={}, labels=[label for label in scene.labels if label.kind == "new"])
    return scene_svg(bare, scenario.name, 460, 250)
