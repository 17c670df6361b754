"""The workbook's Settings sheet. Its labels are part of the format: saved workbooks depend on them."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, get_args

from facloc.basics.types import Coordinates, Measure, NormKind, Objective, Service, TravelKind
from facloc.basics.words import listing, quoted, suggestion
from facloc.editing.cell_text import cell_text, cell_value, typed_number
from facloc.errors import Fault, ScenarioError
from facloc.files.grid import Cell, Sheet, Unreadable, cell_at, is_filled, text_of
from facloc.norms import Norm
from facloc.scenario import Scenario
from facloc.scenario.columns import SETTINGS_TITLE

WORKBOOK_VERSION = 2
_TEXTS = ("name", "notes", "unit", "currency", "weight_unit", "drawing_unit")
HEADER = ("Setting", "Value", "What it means")


@dataclass(frozen=True)
class Setting:
    key: str
    label: str
    help: str
    choices: tuple[str, ...] = ()


SETTINGS = (
    Setting("name", "Name", "What this scenario is called."),
    Setting("notes", "Notes", "Anything that a reader should know."),
    Setting(
        "service",
        "Kind of problem",
        "flows: traffic runs between pairs, as in a workshop. nearest: each point is served by one facility.",
        get_args(Service),
    ),
    Setting(
        "objective",
        "Goal",
        "total: the least weight times distance. worst: the shortest worst trip. coverage: the most weight in reach.",
        get_args(Objective),
    ),
    Setting("radius", "Reach", "For coverage: how far a facility reaches."),
    Setting(
        "coordinates",
        "Coordinates",
        "plane: x and y on a floor plan. geographic: x is longitude and y is latitude.",
        get_args(Coordinates),
    ),
    Setting("unit", "Unit", "The unit of distance, such as m. On a map, km or mi."),
    Setting(
        "norm",
        "How distance is measured",
        "rectilinear: along aisles. euclidean: in a straight line. chebyshev: both axes at once, like a crane. "
        "block: in your own travel directions.",
        get_args(NormKind),
    ),
    Setting("points", "Travel directions", "For block: where one unit of travel takes you, as x y pairs: 1 0; 0 1"),
    Setting(
        "lists_flows",
        "Only listed flows count",
        "yes: only the pairs on the Flows sheet cost anything. Empty: the same, unless that sheet has no rows; "
        "then each new facility is linked to everything.",
        ("yes",),
    ),
    Setting("clearance", "Clearance", "The gap kept round each new facility, to other machines and to walls."),
    Setting(
        "travel",
        "Trips go",
        "direct: nothing is in the way. around_walls: through doors. network: along the aisles and roads.",
        get_args(TravelKind),
    ),
    Setting(
        "measure", "Trips count in", "distance: length units. time: minutes, which need a speed.", get_args(Measure)
    ),
    Setting("speed", "Speed", "In length units an hour, wherever a path has none."),
    Setting("detour", "Detour factor", "Direct distances are multiplied by it."),
    Setting("split_demand", "Split demand", "yes: a point may be served by several facilities.", ("yes",)),
    Setting("max_distance", "Longest allowed trip", "No point is served from farther away."),
    Setting("rate", "Rate", "What one unit of weight costs over one unit of distance."),
    Setting("currency", "Currency", "The label of money, such as EUR."),
    Setting("weight_unit", "Unit of weight", "What one unit of weight is, such as tonne or call."),
    Setting("drawing_unit", "Unit of the drawing", "The unit of the CAD drawing that the floor came from."),
    Setting("version", "facloc workbook version", "Leave this as it is."),
)
LABELS = {setting.key: setting.label for setting in SETTINGS}
_BY_LABEL = {name.casefold(): setting for setting in SETTINGS for name in (setting.key, setting.label)}


def setting_cells(scenario: Scenario | None) -> dict[str, Cell]:
    if scenario is None:
        defaults = {"service": "flows", "objective": "total", "coordinates": "plane", "norm": "rectilinear"}
        return {**defaults, "version": float(WORKBOOK_VERSION)}
    return {
        **{
            key: getattr(scenario, key) for key in (*_TEXTS, "service", "objective", "coordinates", "travel", "measure")
        },
        **{
            key: "" if (value := getattr(scenario, key)) is None else float(value)
            for key in ("radius", "speed", "detour", "max_distance", "rate")
        },
        "split_demand": "yes" if scenario.split_demand else "",
        "norm": scenario.norm.kind,
        "points": cell_text("polygon", scenario.norm.points),
        "lists_flows": "" if scenario.flows is None else "yes",
        "clearance": float(scenario.clearance) or "",
        "version": float(WORKBOOK_VERSION),
    }


def read_settings(sheet: Sheet, faults: list[Fault]) -> tuple[dict[str, Any], dict[str, int]]:
    """The settings given, as fields of a `Draft`, and the row that each was found in."""
    values: dict[str, Any] = {}
    rows: dict[str, int] = {}
    for number, label, cell in _entries(sheet):
        setting = _BY_LABEL.get(label.casefold())
        try:
            if setting is None:
                raise ValueError(f"{quoted(label)} is not a setting.{suggestion(label, LABELS.values())}")
            if rows.setdefault(setting.key, number) != number:
                raise ValueError(f"is already given in row {rows[setting.key]}.")
            if isinstance(cell, Unreadable):
                raise ValueError(cell)
            if setting.key in _TEXTS:
                values[setting.key] = cell if isinstance(cell, str) else text_of(cell)
            elif is_filled(cell):
                values[setting.key] = _value(setting, text_of(cell))
        except ValueError as error:
            faults.append(Fault(str(error), SETTINGS_TITLE, number, setting.label if setting else None))
    if values.pop("version", WORKBOOK_VERSION) > WORKBOOK_VERSION:
        raise ScenarioError("This workbook was saved by a newer facloc. Update facloc to open it.")
    try:
        values["norm"] = Norm(values.pop("norm", "rectilinear"), values.pop("points", ()))
    except ScenarioError as error:
        faults += [Fault(fault.cause, SETTINGS_TITLE, rows.get("points"), LABELS["points"]) for fault in error.faults]
    return values, rows


def _entries(sheet: Sheet) -> Iterator[tuple[int, str, Cell]]:
    """The row, label and value of each setting that has a value, wherever on the sheet the list has been moved."""
    start, label_at, value_at = 0, 0, 1
    for number, row in enumerate(sheet.rows[:50], 1):
        texts = [text_of(cell).capitalize() for cell in row]
        if HEADER[0] in texts and HEADER[1] in texts:
            start, label_at, value_at = number, texts.index(HEADER[0]), texts.index(HEADER[1])
            break
    for number, row in enumerate(sheet.rows[start:], start + 1):
        if cell_at(row, value_at) != "":
            yield number, text_of(cell_at(row, label_at)), row[value_at]


def _value(setting: Setting, text: str) -> Any:
    if not setting.choices:
        return cell_value("polygon", text) if setting.key == "points" else typed_number(text)
    if text.casefold() not in setting.choices:
        raise ValueError(f"{quoted(text)} is not a choice. Use {listing(setting.choices, joiner='or')}, or nothing.")
    return True if setting.choices == ("yes",) else text.casefold()
