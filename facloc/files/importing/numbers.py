"""Numbers as people write them: 1.234,5 or 1,234.5, $12, 12 m, (12), 40°46'59"N and 12 ± 0.5."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

from facloc.basics.words import quoted
from facloc.editing.cell_text import GIVE_OR_TAKE
from facloc.files.headers import METRES

_LOOKALIKES = str.maketrans("\u2212\u2013\u00a0\u202f\u2009\u2019\u2032\u2033\u201d\u00ba", "--   ''\"\"°")
_LOOKALIKES |= str.maketrans("０１２３４５６７８９．，－％", "0123456789.,-%")
_SPECIAL = re.compile(r"[+-]?(nan|inf|infinity)", re.IGNORECASE | re.ASCII)
_MONEY = "[$€£¥₹]|USD|EUR|GBP|CHF"
UNITS = "|".join([*METRES, "kg", "t", "lbs?", "mins?", "h", "s", "pcs", _MONEY])
_DRESSED = re.compile(rf"([+-]?)(?:({_MONEY}) ?)?([+-]?[\d.,][\d.,' ]*?(?:[eE][+-]?\d+)?)(-?) ?({UNITS})?")
_PART = r"(\d+(?:[.,]\d+)?) ?"
_ANGLE = re.compile(rf"""([NSEW+-]?) ?{_PART}(?:° ?(?:{_PART}' ?(?:{_PART}(?:"|''))?)?)? ?([NSEW]?)""", re.ASCII)


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{group} ']\d{{3}})+|[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"
    return re.compile(rf"[+-]?(?:(?:\d+|{grouped})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?", re.ASCII)


_WITH_POINT, _WITH_COMMA = _pattern(".", ","), _pattern(",", ".")
_FROM_POINT, _FROM_COMMA = str.maketrans("", "", ", '"), str.maketrans(",", ".", ". '")


@dataclass(frozen=True, slots=True)
class Figure:
    """A written number's value if the decimal mark is a point, and if it is a comma. At least one is known."""

    with_point: float | None
    with_comma: float | None
    unit: str = ""
    is_percentage: bool = False

    @property
    def is_ambiguous(self) -> bool:
        return self.with_point is not None and self.with_comma is not None and self.with_point != self.with_comma

    def value(self, mark: str | None) -> float:
        first, second = (self.with_comma, self.with_point) if mark == "comma" else (self.with_point, self.with_comma)
        return (second or 0.0) if first is None else first


def read_figures(text: str, compass: str = "") -> tuple[Figure, ...]:
    """A value, or a value and its spread. `compass` is "EW" or "NS" for an angle. Raises ValueError with the cause."""
    value, *spreads = (part.strip() for part in GIVE_OR_TAKE.split(text[:200].translate(_LOOKALIKES)))
    figures = [_share(value) or _angle(value, compass), *map(_share, spreads)]
    if len(figures) > 2 or None in figures or len(text) > 200:
        raise ValueError(f"{quoted(text)} is not a number.")
    return tuple(filter(None, figures))


def looks_numeric(cell: str | float) -> bool:
    try:
        return not isinstance(cell, str) or bool(read_figures(cell, "NSEW"))
    except ValueError:
        return False


def rough_value(cell: str | float) -> float | None:
    """A cell's number before the decimal mark is settled: enough to see whether some cells add up to another."""
    try:
        return read_figures(cell)[0].value(None) if isinstance(cell, str) else cell
    except ValueError:
        return None


def decimal_marks(figures: Iterable[Figure]) -> set[str]:
    """The marks that some figure can only be read with."""
    return {
        "comma" if figure.with_point is None else "point"
        for figure in figures
        if figure.with_point is None or figure.with_comma is None
    }


def _share(text: str) -> Figure | None:
    """A figure, perhaps in per cent. Turkish writes the sign first."""
    bare = text.removesuffix("%") if text.endswith("%") else text.removeprefix("%")
    figure = _figure(bare.strip())
    return replace(figure, is_percentage=True) if figure and bare != text else figure


def _figure(text: str) -> Figure | None:
    if (figure := _bare(text, "")) or not text:
        return figure
    if _SPECIAL.fullmatch(text):
        return Figure(float(text), None)
    in_brackets = text.startswith("(") and text.endswith(")")
    if not (match := _DRESSED.fullmatch(text[1:-1] if in_brackets else text)):
        return None
    sign, currency, digits, minus, unit = match.groups("")
    return _bare("-" * in_brackets + sign + minus + digits.strip(), unit.replace("mins", "min") or currency)


def _bare(text: str, unit: str) -> Figure | None:
    with_point = float(text.translate(_FROM_POINT)) if _WITH_POINT.fullmatch(text) else None
    with_comma = float(text.translate(_FROM_COMMA)) if _WITH_COMMA.fullmatch(text) else None
    return None if with_point is None and with_comma is None else Figure(with_point, with_comma, unit)


def _angle(text: str, compass: str) -> Figure | None:
    if not compass or not (match := _ANGLE.fullmatch(text)):
        return None
    side = match[1] + match[5]
    degrees, minutes, seconds = (float((part or "0").replace(",", ".")) for part in match.groups()[1:4])
    if side not in ("", "+", "-", *compass) or max(minutes, seconds) >= 60:
        return None
    value = (degrees + minutes / 60 + seconds / 3600) * (-1 if side in ("-", "S", "W") else 1)
    return Figure(value, value, "deg")
