"""Table cells as text. Editors hold text, because a numeric grid silently turns a pasted "23,4" into 234."""

import re
from typing import Any

from facloc.basics.types import Corners
from facloc.basics.words import quoted
from facloc.scenario.columns import Kind

_PLAIN = re.compile(r"[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|nan|inf|infinity)", re.IGNORECASE | re.ASCII)
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}", re.ASCII)
_DECIMAL_COMMA = re.compile(r"[+-]?(\d*|[1-9]\d{0,2}([. ']\d{3})+),\d+", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([, ']\d{3})+(\.\d+)?", re.ASCII)
_LOOKALIKES = str.maketrans({"\u2212": "-", "\u00a0": " ", "\u202f": " ", "\u2019": "'"})
_LISTED_NAME = re.compile(r'\s*+(?:"((?:[^"]|"")*+)"\s*+(?=,|$)|([^,\n]++))')
_YES, _NO = {"yes", "y", "true", "1", "x", "✓"}, {"no", "n", "false", "0", "-"}
GIVE_OR_TAKE = re.compile(r"±|\+/-|\+-")


def cell_text(kind: Kind, value: Any) -> str:
    """Text that `cell_value` turns back into exactly this value."""
    if value is None:
        return ""
    if kind == "name":
        return str(value)
    if kind == "names":
        return ", ".join('"' + name.replace('"', '""') + '"' if re.search('[,"]', name) else name for name in value)
    if kind == "polygon":
        return "; ".join(f"{number_text(x)} {number_text(y)}" for x, y in value)
    if kind == "flag":
        return "yes" if value else ""
    return number_text(value)


def number_text(value: float) -> str:
    return repr(float(value) + 0.0).removesuffix(".0")


def cell_value(kind: Kind, text: str) -> Any:
    """The value of a cell that is not empty. Raises ValueError with the cause."""
    if kind == "name":
        return text
    if kind == "names":
        names = (inside.replace('""', '"') or bare for inside, bare in _LISTED_NAME.findall(text))
        return tuple(filter(None, map(str.strip, names)))
    if kind == "polygon":
        return _corners(text)
    if kind == "flag":
        if text.casefold() not in _YES | _NO:
            raise ValueError(f"{quoted(text)} is neither yes nor no.")
        return is_yes(text)
    value = typed_number(text)
    return int(value) if kind == "count" and value.is_integer() else value


def is_yes(text: str) -> bool:
    return text.strip().casefold() in _YES


def typed_number(text: str) -> float:
    """A point is always a decimal point; a comma is read as whatever it can only be."""
    if _PLAIN.fullmatch(text):
        return float(text)
    text = text.translate(_LOOKALIKES)
    if _EITHER_WAY.fullmatch(text):
        whole, fraction = text.replace(",", ""), text.replace(",", ".")
        raise ValueError(f"{quoted(text)} could be {whole} or {fraction}. Type the one you mean.")
    if _DECIMAL_COMMA.fullmatch(text):
        return float(re.sub("[. ']", "", text).replace(",", "."))
    if _GROUPED.fullmatch(text) or _PLAIN.fullmatch(text):
        return float(re.sub("[, ']", "", text))
    raise ValueError(f"{quoted(text)} is not a number.")


def _corners(text: str) -> Corners:
    bare = re.sub(r"[\])]\s*,?\s*[\[(]", ";", text)
    corners = []
    for corner in filter(None, (part.strip(" []()") for part in re.split("[;\n]", bare))):
        parts = re.split(r",?\s+", corner) if " " in corner else corner.split(",")
        if len(parts) != 2:
            raise ValueError(f"{quoted(corner)} is not an x y pair. Write the corners like this: 5 2; 7 2; 6 4")
        corners.append((typed_number(parts[0]), typed_number(parts[1])))
    return tuple(corners)
