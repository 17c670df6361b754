"""The way back from a shape that was drawn or dragged to its row."""

from dataclasses import replace

import numpy as np
import shapely

from facloc.basics.types import Floats
from facloc.basics.values import number_fault
from facloc.basics.words import quoted
from facloc.editing.aisles import joined
from facloc.editing.cell_text import GIVE_OR_TAKE, cell_text, number_text
from facloc.editing.draft import Draft, Record
from facloc.editing.edits import carry_names, fresh_name, names_in, names_shared_with, with_cells, without_row
from facloc.editing.shapes import TABLE_OF, Outline, aisles_of, readable_rows, shape_names
from facloc.editing.walls import doorway, wall_pieces, wall_polygons
from facloc.errors import ScenarioError
from facloc.regions import SIDES
from facloc.scenario.columns import PATHS, ZONES, Table

_STEMS = {
    "machine": "Machine",
    "new": "New",
    "area": "Area",
    "outline": "Hall",
    "no-go": "No-go",
    "wall": "Wall",
    "aisle": "Aisle",
}


def _text(value: float) -> str:
    return number_text(float(f"{value:.11g}"))


def _cells(outline: Outline) -> Record:
    low, high = outline.corners.min(axis=0), outline.corners.max(axis=0)
    x, y = map(_text, (low + high) / 2)
    size = {
        field: _text(length) if length else ""
        for field, length in zip(("width", "depth"), (high - low).round(8), strict=True)
    }
    corners = cell_text("polygon", outline.corners.tolist())
    if outline.kind == "area" and outline.is_box:
        return dict(zip(SIDES, map(_text, (low[0], high[0], low[1], high[1])), strict=True))
    width = _text(outline.width) if outline.width else ""
    return {
        "machine": {"x": x, "y": y} | size,
        "supplier": {"x": x, "y": y},
        "today": {"today_x": x, "today_y": y} | size,
        "new": size,
        "area": {"polygon": corners},
        "aisle": {"points": corners, "width": width, "one_way": cell_text("flag", outline.one_way)},
    }.get(outline.kind, {"polygon": corners, "kind": outline.kind})


def with_added(draft: Draft, outline: Outline) -> Draft:
    """A wall is given as a line. The first wall or aisle also makes trips respect it."""
    before, table = draft, TABLE_OF[outline.kind]
    shapes = [outline]
    if outline.kind == "wall":
        shapes = [replace(outline, corners=one) for one in wall_polygons(outline.corners, _length(outline.width))]
    for shape in shapes:
        name = fresh_name(_STEMS[shape.kind], names_shared_with(draft, table))
        draft = draft.with_records(table, [*draft.records(table), _cells(shape) | {"name": name}])
    if table is PATHS:
        draft = _with_junctions(draft, len(draft.paths) - 1)
    return with_fitting_travel(before, draft)


def _length(value: float) -> float:
    if number_fault(value) or value <= 0:
        raise ScenarioError("A wall's thickness and a door's width must be above 0.")
    return value


def has_walls(draft: Draft) -> bool:
    return "wall" in map(str.strip, draft.cells(ZONES, "kind"))


def with_fitting_travel(before: Draft, after: Draft) -> Draft:
    """Trips start to follow the first aisle or avoid the first wall, and stop following aisles when none is left."""
    had_paths, has_paths = (any(map(any, draft.paths)) for draft in (before, after))
    is_walled = has_walls(after) and not after.is_geographic
    if has_paths and not had_paths:
        return replace(after, travel="network")
    if had_paths and not has_paths and after.travel == "network":
        return replace(after, travel="around_walls" if is_walled else "direct")
    if is_walled and not has_walls(before) and after.travel == "direct":
        return replace(after, travel="around_walls")
    return after


def _with_junctions(draft: Draft, row: int) -> Draft:
    aisles, records = aisles_of(draft), draft.records(PATHS)
    if (aisle := aisles.pop(row, None)) is None:
        raise ScenarioError("An aisle needs two different points.")
    own, others = joined(aisle, list(aisles.values()))
    for at, points in zip([row, *aisles], [own, *others], strict=True):
        records[at]["points"] = cell_text("polygon", points)
    return draft.with_records(PATHS, records)


def with_door(draft: Draft, at: Floats, width: float, reach: float) -> Draft:
    """A gap in the wall that is within reach of the point. Each piece that is left is a wall of its own."""
    zones = readable_rows(draft, ZONES).items()
    shapes = {
        row: shapely.Polygon(zone.polygon) for row, zone in zones if zone.kind == "wall" and len(zone.polygon) > 2
    }
    walls = {row: shape for row, shape in shapes.items() if shape.is_valid}
    if (opening := doorway(list(walls.values()), at, _length(width), reach)) is None:
        raise ScenarioError(
            "A door goes in a wall: click on one. The hall's own edge needs none, as no trip leaves it."
        )
    records, names = [], names_in(draft, ZONES)
    for row, record in enumerate(draft.records(ZONES)):
        if row not in walls or not walls[row].intersects(opening):
            records.append(record)
            continue
        for count, piece in enumerate(wall_pieces(walls[row], opening)):
            names.append(fresh_name(_STEMS["wall"], names) if count else record["name"])
            records.append(record | {"name": names[-1], "polygon": cell_text("polygon", piece.tolist())})
    return draft.with_records(ZONES, records)


def _row_of(draft: Draft, kind: str, name: str) -> tuple[Table, int]:
    table = TABLE_OF[kind]
    if name not in (names := shape_names(draft, table)):
        raise ScenarioError(f"{quoted(name)} is no longer in the table, so it was not changed.")
    return table, names.index(name)


def with_reshaped(draft: Draft, outline: Outline) -> Draft:
    table, row = _row_of(draft, outline.kind, outline.name)
    before, cells = draft.records(table)[row], _cells(outline)
    for field in cells:
        if give_or_take := GIVE_OR_TAKE.search(before[field]):
            cells[field] += f" {before[field][give_or_take.start() :]}"
    draft = with_cells(draft, table, row, cells)
    return _with_junctions(draft, row) if table is PATHS else draft


def with_renamed(draft: Draft, kind: str, name: str, to: str) -> Draft:
    table, row = _row_of(draft, kind, name)
    if to in names_shared_with(draft, table):
        raise ScenarioError(f"The name {quoted(to)} is already taken.")
    return carry_names(with_cells(draft, table, row, {"name": to}), table, {name: to})


def with_deleted(draft: Draft, kind: str, name: str) -> Draft:
    return with_fitting_travel(draft, without_row(draft, *_row_of(draft, kind, name)))


def with_picture_scaled(draft: Draft, ends: Floats, real_length: float) -> Draft:
    """Scale the picture about its lower left corner, so that the marked ends lie `real_length` apart."""
    marked = float(np.hypot(*(ends[1] - ends[0])))
    if draft.background is None or not marked or number_fault(real_length) or real_length <= 0:
        raise ScenarioError("To set the scale, mark two different points on the picture and give a length above 0.")
    picture, factor = draft.background, real_length / marked
    return replace(draft, background=replace(picture, width=picture.width * factor, height=picture.height * factor))
