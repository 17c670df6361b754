"""Work in progress: a scenario whose tables hold text exactly as it was typed, mistakes and all."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

from facloc.basics.sphere import EARTH_RADIUS
from facloc.basics.types import Coordinates, Measure, Objective, Service, TravelKind
from facloc.editing.cell_text import GIVE_OR_TAKE, cell_text, cell_value
from facloc.errors import Fault, ScenarioError
from facloc.norms import Norm
from facloc.rows import Picture
from facloc.scenario import Scenario
from facloc.scenario.columns import TABLES, Column, Table
from facloc.scenario.roads import Roads

# One cell for each of the table's columns, in their order; "" is an empty cell.
Row = tuple[str, ...]
Rows = tuple[Row, ...]
Record = dict[str, str]


@dataclass(frozen=True, kw_only=True)
class Draft:
    """Immutable, so an undo history shares the tables that an edit did not touch.

    Cells that the kind of problem has no use for stay here and are left out of the scenario, so that trying
    another kind loses nothing.
    """

    name: str = ""
    notes: str = ""
    service: Service = "flows"
    objective: Objective = "total"
    radius: float | None = None
    coordinates: Coordinates = "plane"
    unit: str = ""
    norm: Norm = field(default_factory=Norm)
    lists_flows: bool = False
    existing: Rows = ()
    regions: Rows = ()
    facilities: Rows = ()
    flows: Rows = ()
    distances: Rows = ()
    zones: Rows = ()
    clearance: float = 0.0
    background: Picture | None = None
    kept: tuple[Scenario, ...] = ()
    gaps: Rows = ()
    paths: Rows = ()
    suppliers: Rows = ()
    travel: TravelKind = "direct"
    measure: Measure = "distance"
    speed: float | None = None
    detour: float = 1.0
    split_demand: bool = False
    max_distance: float | None = None
    rate: float = 1.0
    currency: str = ""
    weight_unit: str = ""
    # Sentences that name what an import was given and did not use. They are shown beside the answer.
    unused: tuple[str, ...] = ()
    drawing_unit: str = ""
    roads: Roads | None = None

    @classmethod
    def of(cls, scenario: Scenario) -> "Draft":
        tables: dict[str, Any] = {key: text_rows(table, getattr(scenario, key) or ()) for key, table in TABLES.items()}
        return cls(**_settings(scenario), **tables, lists_flows=scenario.flows is not None)

    @property
    def is_geographic(self) -> bool:
        return self.coordinates == "geographic"

    @property
    def is_outdoors(self) -> bool:
        """On a map, or on a plane that is measured like one. Its paths are roads."""
        return self.is_geographic or self.unit in EARTH_RADIUS

    def rows(self, table: Table) -> Rows:
        rows: Rows = getattr(self, table.key)
        return rows

    def with_rows(self, table: Table, rows: Iterable[Row]) -> "Draft":
        changes: dict[str, Any] = {table.key: tuple(rows)}
        return replace(self, **changes)

    def records(self, table: Table) -> list[Record]:
        """The rows as dictionaries keyed by column field."""
        names = [column.field for column in table.columns]
        return [dict(zip(names, row, strict=True)) for row in self.rows(table)]

    def with_records(self, table: Table, records: Iterable[Mapping[str, str]]) -> "Draft":
        return self.with_rows(table, (tuple(one.get(column.field, "") for column in table.columns) for one in records))

    def cells(self, table: Table, column_field: str) -> list[str]:
        at = table.columns.index(table[column_field])
        return [row[at] for row in self.rows(table)]

    def uses(self, table: Table, column: Column | None = None) -> bool:
        """Whether this kind of problem can take the table, or that column of it."""
        nearest = self.service == "nearest"
        if table.key == "flows":
            return self.lists_flows or nearest
        if table.key in ("distances", "suppliers") or (column and column.field in ("capacity", "optional")):
            return nearest
        is_footprint = table.key == "facilities" and column and column.field in ("width", "depth", "may_turn")
        return not (self.is_geographic and (is_footprint or table.key == "gaps"))

    @cached_property
    def checked(self) -> Scenario | ScenarioError:
        """The scenario, or every reason why there is none. Rows are numbered as in the editor."""
        faults: list[Fault] = []
        tables: dict[str, Any] = {}
        numbers: dict[str | None, list[int]] = {}
        for key, table in TABLES.items():
            rows = self.rows(table) if self.uses(table) else ()
            numbers[table.title] = [at for at, row in enumerate(rows, 1) if any(row)]
            tables[key] = self._parsed(table, numbers[table.title], faults)
        if not self.uses(TABLES["flows"]):
            tables["flows"] = None
        settings = _settings(self)
        if not self.uses(TABLES["suppliers"]):
            del settings["split_demand"], settings["max_distance"]
        try:
            scenario = Scenario(**settings, **tables)
        except ScenarioError as error:
            unreadable = {(fault.table, fault.row, fault.column) for fault in faults}
            for fault in error.faults:
                row = fault.row and numbers[fault.table][fault.row - 1]
                if (fault.table, row, fault.column) not in unreadable:
                    faults.append(replace(fault, row=row))
        order = list(numbers)
        faults.sort(key=lambda fault: (order.index(fault.table) if fault.table in order else -1, fault.row or 0))
        return ScenarioError(faults) if faults else scenario

    def to_scenario(self) -> Scenario:
        if isinstance(self.checked, ScenarioError):
            raise self.checked
        return self.checked

    def _parsed(self, table: Table, numbers: list[int], faults: list[Fault]) -> list[Any]:
        reader = RowReader(table, [column for column in table.columns if self.uses(table, column)])
        rows, parsed = self.rows(table), []
        for number in numbers:
            values, causes = reader.read(rows[number - 1])
            for column, cause in causes:
                faults.append(Fault(cause, table.title, number, column.title(self.is_geographic), values.get("name")))
            parsed.append(table.row_type(**values))
        return parsed


class RowReader:
    """Turns a row of text into a row's fields. A required field that cannot be read is None."""

    def __init__(self, table: Table, columns: Iterable[Column]) -> None:
        self._columns = [(table.columns.index(column), column) for column in columns]
        self._required = {column.field: None for column in table.columns if column.field not in table.defaults}
        self._spreads = {column.spread_of: (at, column) for at, column in self._columns if column.spread_of}

    def read(self, row: Row) -> tuple[dict[str, Any], list[tuple[Column, str]]]:
        values: dict[str, Any] = dict(self._required)
        causes = []
        for at, column in self._columns:
            try:
                if text := row[at].strip():
                    if column.field in self._spreads and column.is_numeric and GIVE_OR_TAKE.search(text):
                        text = self._take_spread(row, column, text, values)
                    values[column.field] = cell_value(column.kind, text)
            except ValueError as error:
                causes.append((column, str(error)))
        if "x_min" in values and "y_min" in values and not {"x_max", "y_max"} & values.keys():
            values |= {"x_max": values["x_min"], "y_max": values["y_min"]}
        return values, causes

    def _take_spread(self, row: Row, column: Column, text: str, values: dict[str, Any]) -> str:
        at, spread = self._spreads[column.field]
        if row[at].strip():
            raise ValueError(f'there is a give or take both here and in the column "{spread.label}". Remove one.')
        core, width = GIVE_OR_TAKE.split(text, maxsplit=1)
        values[spread.field] = cell_value(spread.kind, width.strip())
        return core.strip()


def text_rows(table: Table, rows: Iterable[Any]) -> Rows:
    """Checked rows as text. A default is left as an empty cell."""
    columns = [(column.field, column.kind, table.defaults.get(column.field)) for column in table.columns]
    return tuple(
        tuple("" if (value := getattr(row, name)) == empty else cell_text(kind, value) for name, kind, empty in columns)
        for row in rows
    )


def _settings(source: Scenario | Draft) -> dict[str, Any]:
    return {part.name: getattr(source, part.name) for part in fields(Scenario) if part.name not in TABLES}
