"""A draft as shapes that can be drawn and dragged."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from facloc.basics import geometry
from facloc.basics.types import Floats
from facloc.basics.values import number_fault
from facloc.editing.aisles import unconnected
from facloc.editing.draft import Draft, RowReader
from facloc.editing.edits import names_in
from facloc.rows import Path
from facloc.scenario.columns import EXISTING, FACILITIES, PATHS, REGIONS, SUPPLIERS, ZONES, Table

TABLE_OF = {
    "outline": ZONES,
    "no-go": ZONES,
    "wall": ZONES,
    "area": REGIONS,
    "aisle": PATHS,
    "machine": EXISTING,
    "supplier": SUPPLIERS,
    "today": FACILITIES,
    "new": FACILITIES,
}


@dataclass(frozen=True)
class Outline:
    """One corner is a point. A box's four corners run anticlockwise from the lower left.

    An aisle, and a wall as it is drawn, is a line through its corners with a `width`.
    """

    kind: str
    name: str
    corners: Floats
    is_box: bool = True
    width: float = 0.0
    one_way: bool = False
    is_wrong: bool = False


def footprint(centre: ArrayLike, size: tuple[float, float] = (0, 0)) -> Floats:
    point = np.array([centre], float)
    return point + geometry.BOX_CORNERS * size / 2 if any(size) else point


def readable_rows(draft: Draft, table: Table) -> dict[int, Any]:
    """The rows that are complete in themselves, by position, whatever is wrong with the rest of the draft."""
    reader, rows = RowReader(table, table.columns), {}
    needed = [column.field for column in table.columns if table.expects(column.field)]
    for at, row in enumerate(draft.rows(table)):
        values, causes = reader.read(row)
        numbers = [value for value in values.values() if isinstance(value, float)]
        numbers += [number for corner in values.get("polygon") or values.get("points") or () for number in corner]
        if (
            not causes
            and all(values.get(field) is not None for field in needed)
            and not any(map(number_fault, numbers))
        ):
            rows[at] = table.row_type(**values)
    return rows


def shape_names(draft: Draft, table: Table) -> list[str]:
    """Aisles need no name and may share one, so those are known by their row."""
    names = names_in(draft, table)
    if table is not PATHS:
        return names
    return [
        name if name and names.count(name) == 1 else f"{name or 'Aisle'} (row {at})" for at, name in enumerate(names, 1)
    ]


def aisles_of(draft: Draft) -> dict[int, Path]:
    rows = {} if draft.is_geographic else readable_rows(draft, PATHS)
    return {at: path for at, path in rows.items() if len(set(path.points)) > 1}


def outlines(draft: Draft) -> Iterator[Outline]:
    """Everything but the plan. Roads are not shapes: there are too many to edit."""
    for zone in () if draft.is_geographic else readable_rows(draft, ZONES).values():
        if zone.polygon and TABLE_OF.get(zone.kind) is ZONES:
            corners = np.array(zone.polygon, float)
            is_box = len(corners) == 4 and np.array_equal(corners, _bounding_box(corners))
            yield Outline(zone.kind, zone.name, corners, is_box)
    for region in readable_rows(draft, REGIONS).values():
        if region.polygon:
            yield Outline("area", region.name, region.corners, is_box=False)
        elif not np.isnan(region.sides).any():
            yield Outline("area", region.name, region.corners if region.is_point else _bounding_box(region.corners))
    if aisles := aisles_of(draft):
        names, apart = shape_names(draft, PATHS), unconnected(list(aisles.values()))
        for at, (row, path) in enumerate(aisles.items()):
            yield Outline(
                "aisle", names[row], np.array(path.points, float), False, path.width, path.one_way, at in apart
            )
    for machine in readable_rows(draft, EXISTING).values():
        yield Outline("machine", machine.name, footprint((machine.x, machine.y), (machine.width, machine.depth)))
    for supplier in readable_rows(draft, SUPPLIERS).values() if draft.uses(SUPPLIERS) else ():
        yield Outline("supplier", supplier.name, footprint((supplier.x, supplier.y)))
    for facility in readable_rows(draft, FACILITIES).values():
        if facility.today_x is not None and facility.today_y is not None:
            yield Outline("today", facility.name, footprint((facility.today_x, facility.today_y), facility.size()))


def _bounding_box(corners: Floats) -> Floats:
    return np.where(geometry.BOX_CORNERS < 0, corners.min(axis=0), corners.max(axis=0))
