"""The scenario file: JSON, as docs/scenario-file.md describes it."""

import json
from collections.abc import Callable, Iterable
from dataclasses import asdict, fields
from typing import Any

from facloc.basics.words import quoted, suggestion
from facloc.errors import SHOWN_FAULTS, Fault, ScenarioError
from facloc.norms import NORM_TITLE, Norm
from facloc.rows import Picture
from facloc.scenario import Scenario
from facloc.scenario.columns import SETTINGS_TITLE, TABLES, Table
from facloc.scenario.roads import ROADS_TITLE, Roads

VERSION = 2
_KEYS = ("version", *(field.name for field in fields(Scenario)))
_PLAIN_SETTINGS = tuple(key for key in _KEYS[1:] if key not in (*TABLES, "norm", "background", "kept", "roads"))
# In place of the roads of a kept scenario, when they are those of the scenario that keeps it.
_SAME_ROADS = "same"


def to_document(scenario: Scenario) -> dict[str, Any]:
    """The file's content, without the values that are defaults."""
    defaults = {field.name: field.default for field in fields(Scenario)}
    document: dict[str, Any] = {"version": VERSION}
    document |= {key: value for key in _PLAIN_SETTINGS if (value := getattr(scenario, key)) != defaults[key]}
    document["norm"] = {key: value for key, value in asdict(scenario.norm).items() if value}
    for table in TABLES.values():
        rows = getattr(scenario, table.key)
        if rows != defaults[table.key] or table.key == "existing":
            keys = [(column.key, column.field, table.defaults.get(column.field)) for column in table.columns]
            document[table.key] = [
                {key: value for key, field, default in keys if (value := getattr(row, field)) != default}
                for row in rows
            ]
    if scenario.background:
        document["background"] = asdict(scenario.background)
    if scenario.kept:
        document["kept"] = kept_documents(scenario.kept, scenario.roads)
    if scenario.roads:
        document["roads"] = asdict(scenario.roads)
    return document


def kept_documents(kept: Iterable[Scenario], roads: Roads | None) -> list[dict[str, Any]]:
    return [to_document(other) | ({"roads": _SAME_ROADS} if roads and other.roads == roads else {}) for other in kept]


def to_json(scenario: Scenario) -> str:
    """One table row a line, so that the file can be read and compared."""

    def text(value: Any) -> str:
        return json.dumps(value, ensure_ascii=False, default=lambda numpy_number: numpy_number.item())

    def entry(key: str, value: Any) -> str:
        if isinstance(value, list) and value:
            return f'  "{key}": [\n' + ",\n".join(f"    {text(row)}" for row in value) + "\n  ]"
        return f'  "{key}": {text(value)}'

    return "{\n" + ",\n".join(entry(*item) for item in to_document(scenario).items()) + "\n}\n"


def from_document(document: Any, shared_roads: Roads | None = None) -> Scenario:
    if not isinstance(document, dict):
        raise ScenarioError("This is not a scenario file: it must hold one JSON object, in curly brackets.")
    _check_version(document.get("version", VERSION))
    faults = _unknown_keys(document, _KEYS, SETTINGS_TITLE)
    given = {key: value for key, value in document.items() if value is not None}
    values = {key: given[key] for key in _PLAIN_SETTINGS if key in given}
    for key in given.keys() & TABLES.keys():
        values[key] = _rows(TABLES[key], given[key], faults)
    readers: dict[str, Callable[[Any], Any]] = {
        "norm": _norm,
        "background": read_picture,
        "roads": lambda entry: shared_roads if shared_roads and entry == _SAME_ROADS else read_roads(entry),
        "kept": lambda entries: read_kept(entries, values.get("roads")),
    }
    for key, read in readers.items():
        try:
            if key in given:
                values[key] = read(given[key])
        except ScenarioError as error:
            faults += error.faults
    if faults:
        raise ScenarioError(sorted(faults, key=lambda fault: (fault.table or "", fault.row or 0)))
    return Scenario(**values)


def _check_version(version: Any) -> None:
    if isinstance(version, bool) or not isinstance(version, int | float) or not version >= 1:
        raise ScenarioError(f'"version" must be a whole number such as {VERSION}, not {quoted(version)}.')
    if version > VERSION:
        raise ScenarioError(
            f"This file was saved by a newer facloc (format version {quoted(version)}; this one reads up to "
            f"{VERSION}). Update facloc to open it."
        )


def _unknown_keys(given: dict[str, Any], known: Iterable[str], title: str, row: int | None = None) -> list[Fault]:
    strangers = [key for key in given if key not in known][:SHOWN_FAULTS]
    return [Fault(f"{quoted(key)} is not a known key.{suggestion(key, known)}", title, row) for key in strangers]


def _rows(table: Table, entries: Any, faults: list[Fault]) -> list[Any]:
    if not isinstance(entries, list):
        faults.append(Fault(f'"{table.key}" must be a list, in square brackets.', table.title))
        return []
    if len(entries) > table.most_rows:
        raise ScenarioError(Fault(f"has {len(entries):,} rows; the limit is {table.most_rows:,}.", table.title))
    field_of = {column.key: column.field for column in table.columns}
    required = {field: None for field in field_of.values() if field not in table.defaults}
    rows = []
    for at, entry in enumerate(entries, 1):
        if not isinstance(entry, dict):
            faults.append(Fault("must be an object, in curly brackets.", table.title, at))
        elif not entry.keys() <= field_of.keys():
            faults += _unknown_keys(entry, field_of, table.title, at)
        else:
            cells = {field_of[key]: _trimmed(value) for key, value in entry.items() if value is not None}
            rows.append(table.row_type(**required | cells))
        if len(faults) > 20 * SHOWN_FAULTS:
            break
    return rows


def _trimmed(value: Any) -> Any:
    if isinstance(value, list):
        return [_trimmed(item) for item in value]
    return value.strip() if isinstance(value, str) else value


def _norm(entry: Any) -> Norm:
    if not isinstance(entry, dict):
        raise ScenarioError(Fault('"norm" must be an object such as {"kind": "rectilinear"}.', NORM_TITLE))
    if faults := _unknown_keys(entry, ("kind", "points"), NORM_TITLE):
        raise ScenarioError(faults)
    return Norm(entry.get("kind", "rectilinear"), entry.get("points") or ())


def read_picture(entry: Any) -> Picture:
    keys = [field.name for field in fields(Picture)]
    if not isinstance(entry, dict) or entry.keys() != set(keys):
        raise ScenarioError(Fault(f"must have exactly the keys {', '.join(keys)}.", SETTINGS_TITLE, None, "background"))
    return Picture(**entry)


def read_roads(entry: Any) -> Roads:
    if not isinstance(entry, dict) or "packed" not in entry:
        raise ScenarioError(Fault('must be an object with the key "packed", as facloc saves it.', ROADS_TITLE))
    if faults := _unknown_keys(entry, [field.name for field in fields(Roads)], ROADS_TITLE):
        raise ScenarioError(faults)
    return Roads(**entry)


def read_kept(entries: Any, roads: Roads | None = None) -> list[Scenario]:
    if not isinstance(entries, list):
        raise ScenarioError(Fault("must be a list of scenarios.", SETTINGS_TITLE, None, "kept"))
    kept = []
    for at, entry in enumerate(entries, 1):
        try:
            kept.append(from_document(entry, roads))
        except ScenarioError as error:
            raise ScenarioError(Fault(str(fault), "Kept scenarios", at) for fault in error.faults) from None
    return kept
