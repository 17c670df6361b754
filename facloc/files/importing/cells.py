"""A sheet's columns as the text of a table's cells, with a cause for each cell that cannot be used."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from facloc.basics.words import quoted
from facloc.editing.cell_text import cell_text, cell_value, number_text
from facloc.files.dialogue import Dialogue
from facloc.files.grid import Cell, Percent, Sheet, Unreadable, text_of
from facloc.files.headers import METRES
from facloc.files.importing.marks import NO_VALUE, flag_value, is_no_limit, zone_kind
from facloc.files.importing.numbers import Figure, decimal_marks, read_figures, rough_value
from facloc.scenario.columns import Column
from facloc.scenario.validation import cell_fault

_WKT = re.compile(r"(?:POLYGON ?\(|LINESTRING ?)\(([^()]*)\)\)?", re.IGNORECASE)
_COMPASS = {"x": "EW", "y": "NS"}
_LARGER_THAN_ITS_HALL = 5


@dataclass
class ColumnText:
    """`causes`, `spreads` and `shares` go by position in `texts`. A share was written in per cent."""

    texts: list[str] = field(default_factory=list)
    spreads: dict[int, str] = field(default_factory=dict)
    causes: dict[int, str] = field(default_factory=dict)
    shares: set[int] = field(default_factory=set)
    unit: str = ""

    def refuse(self, cause: str) -> None:
        self.causes[len(self.texts)] = cause
        self.texts.append("")


def text_column(column: Column, cells: Sequence[Cell]) -> ColumnText:
    read = ColumnText()
    # Names repeat by the thousand in a list of pairs.
    known: dict[Cell, str] = {"": ""}
    for cell in cells:
        try:
            if isinstance(cell, Unreadable):
                raise ValueError(cell)
            if cell not in known:
                known[cell] = _checked_text(column, text_of(cell))
            read.texts.append(known[cell])
        except ValueError as error:
            read.refuse(str(error))
    return read


def _checked_text(column: Column, text: str) -> str:
    if not text:
        return ""
    if column.kind == "flag":
        return cell_text("flag", flag_value(column.field, text))
    if column.field == "kind":
        text = zone_kind(text) or text
    elif column.kind == "polygon" and (wkt := _WKT.fullmatch(text)):
        text = wkt[1].replace(",", ";")
    elif column.kind == "name":
        text = re.sub(r" ?[\t\r\n]+ ?", " ", text)
    value = cell_value(column.kind, text)
    if cause := cell_fault(column, value):
        raise ValueError(cause)
    return cell_text(column.kind, value)


class NumberColumn:
    """Read in two steps, because the decimal mark may have to come from other columns or from the user."""

    def __init__(self, column: Column, header: str, cells: Sequence[Cell], is_angle: bool = False) -> None:
        self.column, self.header, self._cells = column, header, cells
        self._figures: dict[str, tuple[Figure, ...] | ValueError] = {}
        self.marks: set[str] = set()
        self.doubt: tuple[str, Figure] | None = None
        compass = _COMPASS.get(column.field[0], "") if column.kind == "number" else ""
        for text in dict.fromkeys(cell for cell in cells if type(cell) is str):
            self._study(text, compass)
        if self.doubt and is_angle and not self.marks:
            # No longitude runs into thousands.
            self.marks = {"comma" if "," in self.doubt[0] else "point"}

    def _study(self, text: str, compass: str) -> None:
        bare = text.strip().removeprefix("±") if self.column.spread_of else text.strip()
        is_void = bare.casefold() in NO_VALUE and self.column.field != "weight"
        if not bare or is_void or (self.column.field == "capacity" and is_no_limit(bare)):
            self._figures[text] = ()
            return
        try:
            self._figures[text] = figures = read_figures(bare, compass)
        except ValueError as error:
            self._figures[text] = error.with_traceback(None)
            return
        self.marks |= decimal_marks(figures)
        if self.doubt is None:
            self.doubt = next(((bare, figure) for figure in figures if figure.is_ambiguous), None)

    def read(self, mark: str | None) -> ColumnText:
        read = ColumnText()
        for at, cell in enumerate(self._cells):
            try:
                value, spread = self._values(cell, mark, read)
                if value is not None and (cause := cell_fault(self.column, value)):
                    raise ValueError(cause)
            except ValueError as error:
                read.refuse(str(error))
                continue
            read.texts.append("" if value is None else number_text(value))
            if spread is not None:
                read.spreads[at] = number_text(spread)
        return read

    def _values(self, cell: Cell, mark: str | None, read: ColumnText) -> tuple[float | None, float | None]:
        if isinstance(cell, Percent):
            read.shares.add(len(read.texts))
        if not isinstance(cell, str):
            return float(cell), None
        figures = ValueError(cell) if isinstance(cell, Unreadable) else self._figures[cell]
        if isinstance(figures, ValueError):
            raise ValueError(*figures.args)
        for unit in (figure.unit for figure in figures if figure.unit):
            read.unit = read.unit or unit
            if unit != read.unit:
                raise ValueError(f"{quoted(cell)} is in {unit}, but the cells above it are in {read.unit}.")
        if not figures:
            return None, None
        value = figures[0].value(mark)
        if figures[0].is_percentage:
            read.shares.add(len(read.texts))
            value = tidy(value / 100)
        if len(figures) == 1:
            return value, None
        spread = figures[1].value(mark)
        if cause := cell_fault(_SPREAD, spread):
            raise ValueError(f"its give or take {cause}")
        return value, abs(value) * spread / 100 if figures[1].is_percentage else spread


_SPREAD = Column("spread", "±", "amount", "")


def number_columns(columns: Mapping[str, NumberColumn], sheet: Sheet, dialogue: Dialogue) -> dict[str, ColumnText]:
    """Each column settles its own decimal mark if it can; then its neighbours do; then the user is asked."""
    elsewhere = {mark for column in columns.values() for mark in column.marks}
    read = {}
    for key, column in columns.items():
        mark = next(iter(column.marks)) if len(column.marks) == 1 else None
        if column.doubt and mark is None:
            mark = _doubtful_mark(column.header, *column.doubt, elsewhere, sheet, dialogue)
        read[key] = column.read(mark)
    return read


def _doubtful_mark(
    header: str, text: str, figure: Figure, elsewhere: set[str], sheet: Sheet, dialogue: Dialogue
) -> str | None:
    # Where commas separate the columns, and in GeoJSON, a point is a decimal point.
    is_plain = "," not in text and "comma" not in elsewhere and (sheet.separator == "," or sheet.coordinates)
    default = "point" if is_plain else next(iter(elsewhere)) if len(elsewhere) == 1 else None
    values = {mark: number_text(figure.value(mark)) for mark in ("point", "comma")}
    if "decimal" not in dialogue.questions or (default is None and dialogue.questions["decimal"].answer):
        options = {mark: f"{value} (the decimal mark is a {mark})" for mark, value in values.items()}
        dialogue.ask("decimal", f"What does {quoted(text)} in {header} mean?", options, default)
    mark = dialogue.given("decimal", values) or default
    if mark and not (is_plain and mark == "point"):
        dialogue.tell(f"{quoted(text)} in {header} is read as {values[mark]}: the decimal mark is a {mark}.")
    return mark


def tidy(value: float) -> float:
    """Without the noise of arithmetic, so that 2300 mm is 2.3 m."""
    return float(f"{value:.14g}")


def is_length(column: Column) -> bool:
    lengths = ("x", "y", "today", "width", "depth", "polygon", "spread", "points", "length", "gap")
    return column.field.partition("_")[0] in lengths


def largest(lengths: Iterable[str]) -> float:
    return max((abs(rough_value(text) or 0) for text in lengths), default=0)


def unit_beside(unit: str, marked: float, bare: float, dialogue: Dialogue) -> str:
    """The unit of lengths that give none, beside some that do. Each kind is judged by its largest."""
    if not bare or unit not in ("mm", "cm", "in"):
        return unit
    # Data sheets give a machine's size in a small unit, and no machine is many times the size of its hall.
    likeliest = unit if marked <= _LARGER_THAN_ITS_HALL * bare else "ft" if unit == "in" else "m"
    answer = dialogue.ask("unit", "Lengths without a unit are in", {one: one for one in METRES}, likeliest) or likeliest
    if "unit" not in dialogue.answers:
        dialogue.warn(f"Some lengths are in {unit}. Those that give no unit are taken to be in {answer}.")
    return answer


def converted(column: Column, text: str, unit: str, new_unit: str) -> str:
    """A checked length in another unit."""

    def scaled(value: float) -> float:
        return tidy(value * METRES[unit] / METRES[new_unit])

    if not text:
        return ""
    if column.kind == "polygon":
        return cell_text("polygon", [(scaled(x), scaled(y)) for x, y in cell_value("polygon", text)])
    return number_text(scaled(float(text)))
