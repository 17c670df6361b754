"""A draft as shapes that can be drawn and dragged, and the way back from a shape to its row."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from facloc.basics import geometry
from facloc.basics.types import Floats
from facloc.basics.values import number_fault
from facloc.basics.words import quoted
from facloc.editing.cell_text import GIVE_OR_TAKE, cell_text, number_text
from facloc.editing.draft import Draft, Record, RowReader
from facloc.editing.edits import carry_names, fresh_name, names_in, names_shared_with, with_cells, without_row
from facloc.errors import ScenarioError
from facloc.regions import SIDES
from facloc.scenario.columns import EXISTING, REGIONS, ZONES, Table

TABLE_OF = {"machine": EXISTING, "area": REGIONS, "outline": ZONES, "no-go": ZONES}
_STEMS = {"machine": "Machine", "area": "Area", "outline": "Walls", "no-go": "No-go"}


@dataclass(frozen=True)
class Outline:
    """One corner is a point. A box's four corners run anticlockwise from the lower left."""

    kind: str
    name: str
    corners: Floats
    is_box: bool = True


def footprint(x: float, y: float, width: float, depth: float) -> Floats:
    centre = np.array([[x, y]], float)
    return centre + geometry.BOX_CORNERS * (width / 2, depth / 2) if width or depth else centre


def readable_rows(draft: Draft, table: Table) -> Iterator[Any]:
    """The rows that are complete in themselves, whatever is wrong with the rest of the draft."""
    reader = RowReader(table, table.columns)
    for row in draft.rows(table):
        values, causes = reader.read(row)
        numbers = [value for value in values.values() if isinstance(value, float)]
        numbers += [number for corner in values.get("polygon") or () for number in corner]
        is_whole = all(values.get(one.field) is not None for one in table.columns if table.expects(one.field))
        if not causes and is_whole and not any(map(number_fault, numbers)):
            yield table.row_type(**values)


def outlines(draft: Draft) -> Iterator[Outline]:
    for zone in readable_rows(draft, ZONES):
        if zone.polygon:
            corners = np.array(zone.polygon, float)
            is_box = len(corners) == 4 and np.array_equal(corners, _bounding_box(corners))
            yield Outline(zone.kind, zone.name, corners, is_box)
    for region in readable_rows(draft, REGIONS):
        if region.polygon:
            yield Outline("area", region.name, region.corners, is_box=False)
        elif not np.isnan(region.sides).any():
            yield Outline("area", region.name, region.corners if region.is_point else _bounding_box(region.corners))
    for machine in readable_rows(draft, EXISTING):
        yield Outline("machine", machine.name, footprint(machine.x, machine.y, machine.width, machine.depth))


def _bounding_box(corners: Floats) -> Floats:
    return np.where(geometry.BOX_CORNERS < 0, corners.min(axis=0), corners.max(axis=0))


def _cells(outline: Outline) -> Record:
    def text(value: float) -> str:
        return number_text(float(f"{value:.11g}"))

    low, high = outline.corners.min(axis=0), outline.corners.max(axis=0)
    if outline.kind == "machine":
        (x, y), (width, depth) = (low + high) / 2, np.round(high - low, 8)
        return {
            "x": text(x),
            "y": text(y),
            "width": text(width) if width else "",
            "depth": text(depth) if depth else "",
        }
    if outline.kind == "area" and outline.is_box:
        return dict(zip(SIDES, map(text, (low[0], high[0], low[1], high[1])), strict=True))
    kind = {} if outline.kind == "area" else {"kind": outline.kind}
    return {"polygon": cell_text("polygon", outline.corners.tolist())} | kind


def with_added(draft: Draft, outline: Outline) -> Draft:
    table = TABLE_OF[outline.kind]
    name = fresh_name(_STEMS[outline.kind], names_shared_with(draft, table))
    return draft.with_records(table, [*draft.records(table), _cells(outline) | {"name": name}])


def _row_of(draft: Draft, kind: str, name: str) -> tuple[Table, int]:
    table = TABLE_OF[kind]
    if name not in (names := names_in(draft, table)):
        raise ScenarioError(f"{quoted(name)} is no longer in the table, so it was not changed.")
    return table, names.index(name)


def with_reshaped(draft: Draft, outline: Outline) -> Draft:
    table, row = _row_of(draft, outline.kind, outline.name)
    before, cells = draft.records(table)[row], _cells(outline)
    for field in cells:
        if give_or_take := GIVE_OR_TAKE.search(before[field]):
            cells[field] += f" {before[field][give_or_take.start() :]}"
    return with_cells(draft, table, row, cells)


def with_renamed(draft: Draft, kind: str, name: str, to: str) -> Draft:
    table, row = _row_of(draft, kind, name)
    if to in names_shared_with(draft, table):
        raise ScenarioError(f"The name {quoted(to)} is already taken.")
    return carry_names(with_cells(draft, table, row, {"name": to}), table, {name: to})


def with_deleted(draft: Draft, kind: str, name: str) -> Draft:
    return without_row(draft, *_row_of(draft, kind, name))


def with_picture_scaled(draft: Draft, ends: Floats, real_length: float) -> Draft:
    """Scale the picture about its lower left corner, so that the marked ends lie `real_length` apart."""
    marked = float(np.hypot(*(ends[1] - ends[0])))
    if draft.background is None or not marked or number_fault(real_length) or real_length <= 0:
        raise ScenarioError("To set the scale, mark two different points on the picture and give a length above 0.")
    picture, factor = draft.background, real_length / marked
    return replace(draft, background=replace(picture, width=picture.width * factor, height=picture.height * factor))
