"""The steps of the Draw page."""

from dataclasses import replace
from functools import partial

import numpy as np
import shapely
import streamlit as st

from facloc.basics.words import count
from facloc.editing import sketch
from facloc.editing.draft import text_rows
from facloc.editing.edits import carry_names, names_in
from facloc.errors import ScenarioError
from facloc.files.picture_upload import read_picture
from facloc.rows import Picture
from facloc.scenario.columns import EXISTING, FACILITIES, REGIONS, ZONES
from facloc.studies.free_floor import propose_regions
from facloc.ui.canvas import Operation, canvas, plan_links, plan_outlines
from facloc.ui.solving import current_result
from facloc.ui.state import Workspace, bound
from facloc.ui.tables import side_effects

_FIRST_PICTURE_WIDTH = 50.0


def drawing(work: Workspace, height: int) -> None:
    shapes, links = list(sketch.outlines(work.draft)), []
    result = current_result(work)
    if work.scenario and result and result.plan:
        shapes += plan_outlines(work.scenario, result.plan)
        links = plan_links(work.scenario, result.plan)
    canvas("drawing", shapes, lambda operation: _apply(work, operation), can_draw=True, height=height, links=links)


def _apply(work: Workspace, operation: Operation) -> None:
    draft, action, kind, name = work.draft, operation["action"], operation.get("kind", ""), operation.get("name", "")
    outline = sketch.Outline(kind, name, np.array(operation.get("corners", ()), float), operation.get("isBox", True))
    if action == "undo":
        work.undo()
    elif action == "redo":
        work.redo()
    elif action == "add":
        work.edit(sketch.with_added(draft, outline))
    elif action == "reshape":
        work.edit(sketch.with_reshaped(draft, outline))
    elif action == "rename":
        work.edit(sketch.with_renamed(draft, kind, name, operation["to"]))
    elif action == "scale":
        work.edit(sketch.with_picture_scaled(draft, outline.corners, operation["length"]))
    elif action == "delete":
        work.edit(sketch.with_deleted(draft, kind, name))
        work.messages += side_effects(draft, work.draft, sketch.TABLE_OF[kind])


def picture_controls(work: Workspace) -> None:
    def upload() -> None:
        if (file := st.session_state.picture) is not None:
            try:
                work.change(background=_under_the_drawing(work, file.getvalue()))
            except ScenarioError as error:
                work.messages.append(str(error))

    def move(field: str, value: float) -> None:
        if picture := work.draft.background:
            height = picture.height * (value / picture.width if field == "width" else 1)
            place = {"x": picture.x, "y": picture.y, "width": picture.width} | {field: value}
            work.change(background=replace(picture, x=place["x"], y=place["y"], width=place["width"], height=height))

    # A new key closes the popover once the picture is in, so that it does not cover the drawing.
    picture = work.draft.background
    with st.popover("Floor picture", icon=":material/image:", key=f"picture-{picture and len(picture.image)}"):
        types = ["png", "jpg", "jpeg", "webp", "gif", "bmp"]
        st.file_uploader("A drawing, scan or photo to trace over", types, key="picture", on_change=upload)
        if picture:
            for field, label in (("width", "Its real width"), ("x", "Left edge at x"), ("y", "Lower edge at y")):
                binding = bound(f"picture-{field}", float(getattr(picture, field)), partial(move, field))
                st.number_input(label, min_value=1e-6 if field == "width" else None, format="%.10g", **binding)
            st.button("Remove the picture", on_click=work.change, kwargs={"background": None})


def _under_the_drawing(work: Workspace, data: bytes) -> Picture:
    drawn = np.vstack([shape.corners for shape in sketch.outlines(work.draft)] or [np.zeros(2)])
    x, y = drawn.min(axis=0).tolist()
    return replace(read_picture(data, float(np.ptp(drawn[:, 0])) or _FIRST_PICTURE_WIDTH), x=x, y=y)


def proposal_controls(work: Workspace) -> None:
    help = "Divides the free floor, inside the walls and clear of machines and no-go zones, into a few large areas."
    st.button("Propose areas", icon=":material/auto_awesome_mosaic:", help=help, on_click=_propose, args=(work,))
    st.markdown("with clearance", width="content")
    binding = bound("clearance", float(work.draft.clearance), lambda value: work.change(clearance=value))
    st.number_input(
        "Clearance", min_value=0.0, step=0.5, format="%g", width=125, label_visibility="collapsed", **binding
    )


def _propose(work: Workspace) -> None:
    draft = work.draft
    zones, machines, facilities = (list(sketch.readable_rows(draft, table)) for table in (ZONES, EXISTING, FACILITIES))
    if broken := [zone.name for zone in zones if len(zone.polygon) < 3 or not shapely.Polygon(zone.polygon).is_valid]:
        work.messages.append(f"The outline of {broken[0]} crosses itself or has too few corners. Mend it first.")
    elif not any(zone.kind == "outline" for zone in zones):
        work.messages.append("Draw the walls first: choose Walls above the drawing, and drag around the floor.")
    elif not (regions := propose_regions(zones, machines, facilities, draft.clearance)):
        work.messages.append("No free floor is left that a new facility fits in. Try a smaller clearance.")
    else:
        proposed = draft.with_rows(REGIONS, text_rows(REGIONS, regions))
        work.edit(carry_names(proposed, REGIONS, dict.fromkeys(names_in(draft, REGIONS))))
        replaced = " They replace the earlier ones; Undo brings those back." if draft.regions else ""
        work.messages.append(f"Proposed {count(len(regions), 'area')}, each for one facility.{replaced}")
        work.messages += side_effects(draft, work.draft, REGIONS)
