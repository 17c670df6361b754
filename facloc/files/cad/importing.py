"""A DXF drawing as a scenario's floor. ezdxf is loaded only when there is one."""

import re
from dataclasses import replace

from facloc.basics.words import count, listing
from facloc.editing.cell_text import number_text
from facloc.editing.draft import Draft, text_rows
from facloc.errors import Fault, ScenarioError
from facloc.files.cad.drawing import Drawing
from facloc.files.cad.layers import guessed_roles
from facloc.files.cad.survey import FloorPlan, survey
from facloc.files.dialogue import Dialogue
from facloc.files.headers import METRES
from facloc.norms import Norm
from facloc.rows import Existing
from facloc.scenario.columns import EXISTING, FACILITIES, ZONES

_START = re.compile(rb"(\xef\xbb\xbf)?(\s*999\r?\n.*\n)*\s*0\r?\nSECTION|AutoCAD Binary DXF|AC10\d\d\0")


def is_drawing(data: bytes) -> bool:
    """DWG counts too, so that it is refused with advice."""
    return bool(_START.match(data[:4_000]))


def open_drawing(data: bytes) -> Drawing:
    from facloc.files.cad.reader import read_drawing

    return read_drawing(data)


def import_floor(data: bytes, name: str, draft: Draft, dialogue: Dialogue) -> Draft:
    """Asks "unit", "layer.NAME" for each layer, and perhaps "outline" and "thickness". Each has a default."""
    try:
        drawing = open_drawing(data)
        plan = survey(drawing, guessed_roles(drawing), unit_for(draft), dialogue)
        dialogue.tell(f"The floor is {plan.size}, with {contents(plan)}.")
        return with_floor(draft, plan, dialogue)
    except ScenarioError as error:
        raise ScenarioError(Fault(fault.cause, name) for fault in error.faults) from None


def unit_for(draft: Draft) -> str:
    return draft.unit if draft.unit in METRES and not draft.is_geographic else "m"


def contents(plan: FloorPlan) -> str:
    kinds = [zone.kind for zone in plan.zones]
    parts = [count(len(plan.machines), "machine"), count(kinds.count("wall"), "piece of wall", "pieces of wall")]
    return listing(parts + [count(kinds.count("no-go"), "no-go zone")] * ("no-go" in kinds))


def with_floor(draft: Draft, plan: FloorPlan, dialogue: Dialogue) -> Draft:
    """The drawing's zones and picture replace the draft's. Machines that the draft has already move to their places."""
    if draft.is_geographic:
        if draft.existing or draft.regions:
            raise ScenarioError("A drawing is a floor plan, but this scenario is on a map. Start a new one with it.")
        draft = replace(draft, coordinates="plane", unit="", norm=Norm())
    if draft.unit not in ("", plan.unit):
        dialogue.warn(f"The scenario's unit, {draft.unit}, is not one that a drawing can be turned into. It is now m.")
    if draft.zones:
        dialogue.warn(f"The drawing takes the place of the scenario's {count(len(draft.zones), 'zone')}.")
    drawn = {machine.name: machine for machine in plan.machines}
    existing = [record | _cells(drawn.pop(record["name"], None)) for record in draft.records(EXISTING)]
    facilities = [record | _cells(drawn.pop(record["name"], None), "today_") for record in draft.records(FACILITIES)]
    draft = draft.with_records(EXISTING, existing).with_records(FACILITIES, facilities)
    return replace(
        draft,
        existing=draft.existing + text_rows(EXISTING, drawn.values()),
        zones=text_rows(ZONES, plan.zones),
        background=plan.picture or draft.background,
        unit=plan.unit,
        drawing_unit=plan.drawing_unit,
    )


def _cells(machine: Existing | None, prefix: str = "") -> dict[str, str]:
    if machine is None:
        return {}
    values = {f"{prefix}x": machine.x, f"{prefix}y": machine.y, "width": machine.width, "depth": machine.depth}
    return {field: number_text(value or 0.0) for field, value in values.items()}
