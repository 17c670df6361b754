"""What is done in the picture, carried into the tables; and the tab that lists the floor's shapes."""

import numpy as np
import shapely
import streamlit as st

from facloc.basics.words import count
from facloc.editing import sketch
from facloc.editing.draft import Draft, text_rows
from facloc.editing.edits import carry_names, names_in
from facloc.editing.moving import movable, with_movable
from facloc.editing.shapes import TABLE_OF, Outline, readable_rows
from facloc.scenario.columns import EXISTING, FACILITIES, PATHS, REGIONS, ZONES
from facloc.studies.free_floor import propose_regions
from facloc.ui.answer import Shown
from facloc.ui.canvas import Operation
from facloc.ui.navigation import open_view
from facloc.ui.state import Workspace
from facloc.ui.steps.floor_start import UNSCALED_WIDTH, picture_controls
from facloc.ui.tables import side_effects, table_editor

_TABLE_HEIGHT = 280


def first_tool(draft: Draft) -> str:
    """The tool to have in hand while nothing is drawn."""
    if draft.zones or draft.existing or draft.regions or draft.facilities:
        return ""
    return "scale" if draft.background and draft.background.width == UNSCALED_WIDTH else "outline"


def on_operation(work: Workspace, shown: Shown | None, operation: Operation) -> None:
    action, before = operation["action"], work.draft
    shape = Outline(
        operation.get("kind", ""),
        operation.get("name", ""),
        np.array(operation.get("corners", ()), float),
        operation.get("isBox", True),
        operation.get("width", 0.0),
        operation.get("oneWay", False),
    )
    if action in ("undo", "redo"):
        work.undo() if action == "undo" else work.redo()
    elif action in ("select", "try", "turn"):
        _try(work, shown, action, shape)
    else:
        work.edit(_edited(before, shape, operation))
        if table := TABLE_OF.get(shape.kind):
            work.messages += side_effects(before, work.draft, table)
            if action == "add" and table in (EXISTING, FACILITIES, REGIONS):
                open_view("plan", table.key)


def _edited(draft: Draft, shape: Outline, operation: Operation) -> Draft:
    match operation["action"]:
        case "add":
            return sketch.with_added(draft, shape)
        case "reshape":
            return sketch.with_reshaped(draft, shape)
        case "door":
            return sketch.with_door(draft, shape.corners[0], shape.width, operation["reach"])
        case "rename":
            return sketch.with_renamed(draft, shape.kind, shape.name, operation["to"])
        case "may move":
            others = set(movable(draft)) - {shape.name}
            return with_movable(draft, others | {shape.name} if operation["mayMove"] else others)
        case "scale":
            return sketch.with_picture_scaled(draft, shape.corners, operation["length"])
        case _:
            return sketch.with_deleted(draft, shape.kind, shape.name)


def _try(work: Workspace, shown: Shown | None, action: str, shape: Outline) -> None:
    if shown is None or shown.trial is None:
        if action != "select":
            work.messages.append("This plan is out of date, so another place cannot be tried yet.")
    elif action == "select":
        shown.trial.selected = shape.name
    elif action == "try":
        x, y = shape.corners.mean(axis=0).round(8).tolist()
        shown.trial.move(shape.name, x, y, shown.scenario.is_geographic)
    elif placement := next((one for one in shown.plan.placements if one.facility == shape.name), None):
        shown.trial.turn(placement)


def floor_tab(work: Workspace) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        tables = {"Shapes": ZONES, "Aisles": PATHS}
        chosen = st.segmented_control(
            "Table", list(tables), default="Shapes", required=True, key="floor-table", label_visibility="collapsed"
        )
        picture_controls(work)
        help = "Optional. Divides the free floor into a few large areas, each for one machine, to choose among."
        st.button("Propose areas", help=help, on_click=_propose, args=(work,))
    table_editor(work, tables[chosen], _TABLE_HEIGHT)


def _propose(work: Workspace) -> None:
    draft = work.draft
    zones, machines, facilities = (
        list(readable_rows(draft, table).values()) for table in (ZONES, EXISTING, FACILITIES)
    )
    if broken := [zone.name for zone in zones if len(zone.polygon) < 3 or not shapely.Polygon(zone.polygon).is_valid]:
        work.messages.append(f"The outline of {broken[0]} crosses itself or has too few corners. Mend it first.")
    elif not any(zone.kind == "outline" for zone in zones):
        work.messages.append("Draw the hall first: choose Hall above the picture, and drag around the floor.")
    elif not (regions := propose_regions(zones, machines, facilities, draft.clearance)):
        work.messages.append("No free floor is left that a new facility fits in. Try a smaller clearance.")
    else:
        proposed = draft.with_rows(REGIONS, text_rows(REGIONS, regions))
        work.edit(carry_names(proposed, REGIONS, dict.fromkeys(names_in(draft, REGIONS))))
        replaced = " They replace the earlier ones; Undo brings those back." if draft.regions else ""
        work.messages.append(f"Proposed {count(len(regions), 'area')}, each for one facility.{replaced}")
        work.messages += side_effects(draft, work.draft, REGIONS)
