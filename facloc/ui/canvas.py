"""The drawing editor in `web/canvas`, as the pages use it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
import streamlit as st

from facloc.editing.sketch import Outline, footprint
from facloc.errors import ScenarioError
from facloc.picture.scene import DARK
from facloc.result import Plan
from facloc.scenario import Scenario
from facloc.travel.trips import trips_of
from facloc.ui.components import component
from facloc.ui.floor_plan import theme
from facloc.ui.state import workspace

Operation = Mapping[str, Any]
MOST_MACHINES = 500
_MOST_LINKS = 150


def canvas(
    key: str,
    outlines: Iterable[Outline],
    on_operation: Callable[[Operation], None],
    *,
    can_draw: bool,
    height: int,
    links: Sequence[Mapping[str, Any]] = (),
    bands: Sequence[Mapping[str, Any]] = (),
) -> None:
    """With `can_draw` everything but the new facilities can be edited; without it, they alone can be moved."""
    work, done = workspace(), f"{key}-acknowledged"
    # After a lost connection, the new session must not replay the old one's last operations.
    key = f"{key}-{work.session}"

    def receive() -> None:
        for operation in st.session_state[key].operations or ():
            if operation["id"] > st.session_state.get(done, 0):
                st.session_state[done] = operation["id"]
                try:
                    on_operation(operation)
                except ScenarioError as error:
                    work.messages.append(str(error))

    shapes, draft = list(outlines), work.draft
    # Thousands of separate shapes would make dragging stutter, so a crowd is drawn as one.
    crowd = [shape for shape in shapes if shape.kind == "machine"][MOST_MACHINES:]
    in_crowd = set(map(id, crowd))
    latitude = np.mean([shape.corners[0, 1] for shape in shapes]) if draft.is_geographic and shapes else 0
    data = {
        "items": [_item(shape, can_draw) for shape in shapes if id(shape) not in in_crowd],
        "crowd": [shape.corners.mean(axis=0).tolist() for shape in crowd],
        "links": list(links),
        "bands": list(bands),
        "picture": asdict(draft.background) if draft.background and not draft.is_geographic else None,
        "squeeze": max(float(np.cos(np.radians(latitude))), 0.05),
        "unit": "" if draft.is_geographic else draft.unit,
        "fitKey": draft.name,
        "canDraw": can_draw,
        "dark": theme() is DARK,
        "height": height,
        "acknowledged": st.session_state.get(done, 0),
    }
    component("canvas")(key=key, data=data, on_operations_change=receive)


def _item(shape: Outline, can_draw: bool) -> dict[str, Any]:
    is_planned = shape.kind in ("new", "ghost")
    return {
        "kind": shape.kind,
        "name": shape.name,
        "corners": shape.corners.tolist(),
        "isBox": shape.is_box,
        "movable": not is_planned if can_draw else shape.kind == "new",
        "resizable": can_draw and not is_planned,
    }


def plan_outlines(scenario: Scenario, plan: Plan, kind: str = "new") -> list[Outline]:
    return [
        Outline(
            kind, facility.name, footprint(placement.point[0], placement.point[1], *facility.size(placement.turned))
        )
        for facility, placement in zip(scenario.facilities, plan.placements, strict=True)
    ]


def plan_links(scenario: Scenario, plan: Plan) -> list[dict[str, Any]]:
    pairs, names, m = trips_of(scenario, plan).pairs, scenario.arrays.names, len(scenario.existing)
    thickest = 5 if len(pairs) < 40 and np.ptp(pairs.weight if len(pairs) else [0]) else 1
    return [
        {
            "ends": [names[m + pairs.facility[at]], names[pairs.other[at]]],
            "width": max(1.0, thickest * float(pairs.weight[at] / pairs.weight.max())),
        }
        for at in (np.flatnonzero(pairs.weight) if len(pairs) <= _MOST_LINKS else ())
    ]
