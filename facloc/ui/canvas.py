"""The drawing editor in `web/canvas`: what it is sent, and what it sends back."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np
import streamlit as st

from facloc.editing.draft import Draft
from facloc.editing.shapes import Outline
from facloc.errors import ScenarioError
from facloc.picture.heat import Band
from facloc.picture.scene import DARK, Scene, css
from facloc.ui.components import component
from facloc.ui.floor_plan import theme
from facloc.ui.state import Workspace

Operation = Mapping[str, Any]
# Thousands of separate shapes would make dragging stutter. Beyond these, they are dots, or are left out.
MOST_SHAPES = 500
_MOST_STROKES = 6_000
# The pixels of a window's height that the menu, the answer and the tools take.
_ROOM_AROUND = 340
_ROOM_FOR_NOTES = 50
_WIDTHS_IN_METRES = {"wall": 0.2, "door": 2, "aisle": 2}
_ROUND_UNITS_IN_A_METRE = {"mm": 1000, "cm": 100, "in": 40, "ft": 3}


@dataclass
class Sheet:
    """`scene` supplies the routes. `looks` has the `colour`, `stays` and `isWrong` of each planned facility."""

    shapes: list[Outline]
    can_draw: bool
    scene: Scene | None = None
    looks: dict[str, dict[str, Any]] = field(default_factory=dict)
    heated: str = ""
    bands: Sequence[Band] = ()
    first_tool: str = ""


def canvas(work: Workspace, sheet: Sheet, on_operation: Callable[[Operation], None]) -> None:
    # After a lost connection, the new session must not replay the old one's last operations.
    key, draft = f"canvas-{work.session}", work.draft

    def receive() -> None:
        for operation in st.session_state[key].operations or ():
            if operation["id"] > st.session_state.get("acknowledged", 0):
                st.session_state.acknowledged = operation["id"]
                try:
                    on_operation(operation)
                except ScenarioError as error:
                    work.messages.append(str(error))

    crowd = [one for kind in ("machine", "area") for one in [s for s in sheet.shapes if s.kind == kind][MOST_SHAPES:]]
    in_crowd, units = set(map(id, crowd)), _ROUND_UNITS_IN_A_METRE.get(draft.unit, 1)
    latitude = np.mean([one.corners[0, 1] for one in sheet.shapes]) if draft.is_geographic and sheet.shapes else 0
    today = {one.name for one in sheet.shapes if one.kind == "today"}
    items = [_item(one, sheet, draft, today) for one in sheet.shapes if id(one) not in in_crowd]
    data = {
        "items": _coloured_as_served(items, sheet.scene) if sheet.scene and draft.service == "nearest" else items,
        "crowd": [one.corners.mean(axis=0).tolist() for one in crowd],
        "lines": _lines(sheet.scene) if sheet.scene else [],
        "bands": [
            {"colour": one.colour, "rings": [ring.round(6).tolist() for ring in one.rings]} for one in sheet.bands
        ],
        "heated": sheet.heated,
        "clearance": draft.clearance,
        "picture": asdict(draft.background) if draft.background and not draft.is_geographic else None,
        "squeeze": max(float(np.cos(np.radians(latitude))), 0.05),
        "unit": "" if draft.is_geographic else draft.unit,
        "widths": {tool: round(width * units, 6) for tool, width in _WIDTHS_IN_METRES.items()},
        "fitKey": work.slot,
        "canDraw": sheet.can_draw,
        "firstTool": sheet.first_tool,
        "dark": theme() is DARK,
        "roomAround": _ROOM_AROUND + (_ROOM_FOR_NOTES if draft.unused else 0),
        "acknowledged": st.session_state.get("acknowledged", 0),
    }
    component("canvas")(key=key, data=data, on_operations_change=receive)


def _item(shape: Outline, sheet: Sheet, draft: Draft, today: set[str]) -> dict[str, Any]:
    is_editable = sheet.can_draw and shape.kind not in ("new", "ghost")
    item = {
        "kind": shape.kind,
        "name": shape.name,
        "corners": shape.corners.tolist(),
        "isBox": shape.is_box,
        "width": shape.width,
        "oneWay": shape.one_way,
        "isWrong": shape.is_wrong,
        "isMachine": shape.kind in ("machine", "today", "new"),
        "movable": is_editable or shape.kind == "new",
        "resizable": is_editable,
    }
    if draft.service == "flows" and (shape.kind == "machine" or (item["isMachine"] and shape.name in today)):
        item["mayMove"] = shape.kind != "machine"
    return item | (sheet.looks.get(shape.name, {}) if shape.kind == "new" else {})


def _coloured_as_served(items: list[dict[str, Any]], scene: Scene) -> list[dict[str, Any]]:
    """A point to serve takes the colours of its dot in the scene, which the key under the picture explains."""
    dots = {tuple(dot.at.tolist()): dot for dot in reversed(scene.dots)}
    for item in items:
        if item["kind"] == "machine" and len(item["corners"]) == 1 and (dot := dots.get(tuple(item["corners"][0]))):
            item |= {"colour": css(dot.fill), "edge": css(dot.stroke)}
    return items


def _lines(scene: Scene) -> list[dict[str, Any]]:
    """Those that look alike are drawn as one."""
    tracks: dict[tuple[str, float, str], list[Any]] = defaultdict(list)
    for strokes in scene.strokes:
        # On a floor the grey ones are the aisles, which are shapes here.
        if len(strokes.ends) <= _MOST_STROKES and scene.is_map:
            tracks[css(strokes.colour), strokes.width, ""] += strokes.ends.round(6).tolist()
    for shape in scene.reach:
        tracks[css(shape.stroke), 1, ""].append(np.vstack([shape.corners, shape.corners[:1]]).round(6).tolist())
    for line in scene.lines[:_MOST_STROKES]:
        tracks[css(line.colour), round(float(line.width), 1), line.tip].append([line.start.tolist(), line.end.tolist()])
    return [
        {"colour": colour, "width": width, "tip": tip, "tracks": all} for (colour, width, tip), all in tracks.items()
    ]
