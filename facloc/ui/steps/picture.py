"""The one picture: the drawing with the plan on it, or a map, or charts where nothing has a position."""

from functools import partial

import numpy as np

from facloc.basics.sphere import near_longitude
from facloc.editing.draft import Draft
from facloc.editing.shapes import Outline, footprint, outlines
from facloc.picture.heat import Band, heat_bands
from facloc.picture.plan import PlanPicture
from facloc.picture.scene import GREY, SERIES, Symbol, css
from facloc.plans.evaluation import likely_cost
from facloc.result import Plan
from facloc.scenario import Scenario
from facloc.scenario.columns import EXISTING, FACILITIES
from facloc.scenario.geography import middle
from facloc.studies.what_if import cost_surface
from facloc.travel.trips import placed, stays
from facloc.ui.answer import Shown
from facloc.ui.background import remembered
from facloc.ui.canvas import MOST_SHAPES, Sheet, canvas
from facloc.ui.floor_plan import floor_plan, theme
from facloc.ui.legend import legend
from facloc.ui.service_charts import service_charts
from facloc.ui.state import Workspace
from facloc.ui.steps.drawing import first_tool, on_operation

_MAP_HEIGHT = 450


def plan_picture(work: Workspace, shown: Shown | None, view: str, share: float) -> None:
    """`view` is the tab that is open beside it, and `share` the part of the page's width that it takes."""
    scenario = shown.scenario if shown else work.scenario
    if scenario and not scenario.has_positions:
        if shown:
            service_charts(scenario, shown.plan, side_by_side=False)
    elif _is_floor(work.draft) or view == "draw" or (view == "what_if" and shown):
        _drawing(work, shown, view)
    elif scenario:
        scene = PlanPicture(scenario, shown.plan if shown else None, theme()).scene
        floor_plan(scene, share=share, height=_MAP_HEIGHT)


def _is_floor(draft: Draft) -> bool:
    """Whether it is something to draw on. Maps, crowds and plain points to serve look better in pydeck."""
    is_town = draft.is_outdoors and draft.service == "nearest"
    if draft.is_geographic or is_town or max(len(draft.existing), len(draft.regions)) > MOST_SHAPES:
        return False
    is_sized = any(any(draft.cells(table, "width")) for table in (EXISTING, FACILITIES))
    return draft.service == "flows" or is_sized or bool(draft.zones or draft.background)


def _drawing(work: Workspace, shown: Shown | None, view: str) -> None:
    draft = work.draft
    can_draw = _is_floor(draft) or view == "draw"
    sheet = Sheet(list(outlines(draft)), can_draw, first_tool=first_tool(draft))
    if shown and shown.scenario.coordinates == draft.coordinates:
        _add_plan(sheet, shown)
        if shown.trial:
            _add_trial(sheet, shown, is_asked=view == "what_if")
    canvas(work, sheet, partial(on_operation, work, shown))
    if sheet.scene and any(band.rings for band in sheet.bands):
        keys: dict[str, tuple[Symbol, str]] = {one.title: ("square", f"{one.colour}99") for one in sheet.bands}
        keys |= {"not allowed": ("outline", css(GREY))} if _is_floor(draft) else {}
        legend(keys, sheet.scene.credits, lead=f"With {sheet.heated} there:")
    elif sheet.scene:
        legend(sheet.scene.legend, sheet.scene.credits)


def _footprints(scenario: Scenario, plan: Plan, kind: str) -> list[Outline]:
    return [
        Outline(kind, row.name, footprint(one.point, row.size(one.turned))) for _, row, one in placed(scenario, plan)
    ]


def _add_plan(sheet: Sheet, shown: Shown) -> None:
    scenario, plan = shown.scenario, shown.plan
    sheet.scene = PlanPicture(scenario, plan, theme()).scene
    sheet.shapes += _footprints(scenario, plan, "new")
    for rank, (_, row, one) in enumerate(placed(scenario, plan)):
        colour = css(SERIES[rank % len(SERIES)]) if scenario.service == "nearest" else None
        sheet.looks[row.name] = {"stays": stays(row, one), "colour": colour}
    if scenario.is_geographic:
        meridian = middle(scenario)[0]
        for shape in sheet.shapes:
            shape.corners[:, 0] = near_longitude(shape.corners[:, 0], meridian)


def _add_trial(sheet: Sheet, shown: Shown, is_asked: bool) -> None:
    scenario, best, trial, plan = shown.scenario, shown.best.plan, shown.trial, shown.plan
    assert trial and best
    if trial.is_begun:
        left = Plan(tuple(one for one in best.placements if one not in plan.placements))
        sheet.shapes += _footprints(scenario, left, "ghost")
        broken = trial.priced(scenario, shown.best)[1].violations
        for name in sheet.looks.keys() & trial.changed:
            sheet.looks[name]["isWrong"] = any(name in rule for rule in broken)
    sheet.heated = shown.in_question if is_asked else trial.selected
    if sheet.heated and not scenario.distances:
        key = ("heat", scenario.fingerprint, best.placements, plan.placements, sheet.heated)
        sheet.bands = remembered(key, lambda: _bands(scenario, plan, best, sheet))


def _bands(scenario: Scenario, plan: Plan, best: Plan, sheet: Sheet) -> list[Band]:
    places = np.vstack([shape.corners for shape in sheet.shapes])
    low, high = places.min(axis=0), places.max(axis=0)
    margin = 0.0 if scenario.zones else 0.05 * (high - low).max() or 1.0
    return heat_bands(
        cost_surface(scenario, plan, sheet.heated, low - margin, high + margin), likely_cost(scenario, best)
    )
