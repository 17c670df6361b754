"""Putting roads into a scenario, and taking them out again."""

from dataclasses import replace

import numpy as np

from facloc.basics.sphere import EARTH_RADIUS
from facloc.basics.words import number
from facloc.editing.draft import Draft, RowReader, text_rows
from facloc.files.dialogue import Dialogue
from facloc.files.roads.area import Area
from facloc.files.roads.reading import Drawn, Reading
from facloc.scenario.columns import EXISTING, FACILITIES, PATHS, REGIONS, SUPPLIERS
from facloc.scenario.roads import Mode, Roads

# The scenario's speed: a walker's everywhere, and a car's between a place and its road.
USUAL_KMH: dict[Mode, float] = {"car": 30, "walking": 5}
_FASTEST_WALK_KMH = 10
_POSITIONS = (("x", "y"), ("today_x", "today_y"), ("x_min", "y_min"), ("x_max", "y_max"))


def add_roads(draft: Draft, data: bytes, name: str, dialogue: Dialogue, mode: Mode = "car") -> Draft:
    found = reading_for(draft, data, name, mode)()
    changed = with_roads(draft, found)
    dialogue.tell(found.note)
    if changed.speed != draft.speed:
        where = "from each place to its road" if mode == "car" else "on foot"
        dialogue.tell(f"Minutes count {number(changed.speed or 0)} {draft.unit or 'km'} an hour {where}.")
    return changed


def reading_for(draft: Draft, data: bytes, name: str, mode: Mode) -> Reading:
    is_empty = not (draft.existing or draft.regions or draft.zones or draft.paths)
    return Reading(data, name, mode, draft.is_geographic or is_empty, area_of(draft))


def area_of(draft: Draft) -> Area | None:
    """Around every place of a map. It needs no valid scenario: roads may be the very thing that is missing."""
    if not draft.is_geographic:
        return None
    places = [np.zeros((0, 2))]
    for table in (EXISTING, SUPPLIERS, FACILITIES, REGIONS):
        reader = RowReader(table, table.columns)
        for values, _ in map(reader.read, draft.rows(table)):
            places += [
                np.array(values.get("polygon") or [[values.get(key) for key in keys] for keys in _POSITIONS], float)
            ]
    xy = np.vstack(places)
    xy = xy[(np.abs(xy) <= (360, 90)).all(axis=1)]
    return Area.around(xy) if len(xy) else None


def with_roads(draft: Draft, found: Roads | Drawn) -> Draft:
    """Trips follow them from now on. A speed that suits the traveller is kept."""
    if isinstance(found, Drawn):
        return replace(draft, paths=tuple(dict.fromkeys(draft.paths + text_rows(PATHS, found.paths))), travel="network")
    unit = draft.unit if draft.unit in EARTH_RADIUS else ""
    per_km = EARTH_RADIUS[unit or "km"] / EARTH_RADIUS["km"]
    suits = draft.speed and (draft.speed / per_km < _FASTEST_WALK_KMH) == (found.mode == "walking")
    speed = draft.speed if suits else round(USUAL_KMH[found.mode] * per_km, 1)
    return replace(draft, roads=found, travel="network", coordinates="geographic", unit=unit, speed=speed)


def without_roads(draft: Draft) -> Draft:
    return replace(draft, roads=None, travel=draft.travel if draft.paths else "direct")
