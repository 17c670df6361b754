"""Reading a column's header. Every table's own labels and keys are understood without being in the vocabulary."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

from facloc.files import vocabulary
from facloc.regions import SIDES
from facloc.scenario.columns import EXISTING, REGIONS, TABLES, Column, Table

METRES = {
    "mm": 0.001,
    "cm": 0.01,
    "dm": 0.1,
    "m": 1.0,
    "km": 1000.0,
    "in": 0.0254,
    "ft": 0.3048,
    "yd": 0.9144,
    "mi": 1609.344,
}
_UNIT_WORDS = {
    **{unit: unit for unit in METRES},
    **dict.fromkeys(("millimetres", "millimeters", "millimeter", "мм", "毫米"), "mm"),
    **dict.fromkeys(("centimetres", "centimeters", "zentimeter", "см", "厘米"), "cm"),
    **dict.fromkeys(("metre", "metres", "meter", "meters", "metros", "м", "米"), "m"),
    **dict.fromkeys(("kilometres", "kilometers", "kilometer", "км", "公里", "千米"), "km"),
    **dict.fromkeys(("feet", "foot"), "ft"),
    **dict.fromkeys(("mile", "miles"), "mi"),
    **dict.fromkeys(("inch", "inches"), "in"),
    **dict.fromkeys(("deg", "degrees", "dd", "°", "度"), "deg"),
}
_SPREAD = re.compile(
    r"±|\+/?-|give or take|plus or minus|toleran(?:cia|[czs]e?)|uncertainty|unsicherheit|incertitude|incertidumbre"
    r"|belirsizlik|погрешность|[误誤]差|오차",
    re.IGNORECASE,
)
_SPREAD_IF_PER_CENT = re.compile(
    r"\b(?:error|varia(?:tion|nce|bility)|deviation|margin of error|abweichung|schwankung|sapma|отклонение)\b",
    re.IGNORECASE,
)
_LIMIT = ("max", "maximum", "maximal", "limit")
_PER_CENT = re.compile(r"(?:\bin )?(?:%|(?<![a-z])(?:per ?cent(?:age)?|pct|prozent)\b)", re.IGNORECASE)
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_WORD_BREAK = re.compile(r"[^\w∑✓✔]+|_+|(?<=[a-z])(?=[A-Z][a-z]|[XY]$)|(?<=[^\W\d])(?=\d)")
# Hangul, kana and Chinese characters, which are written without spaces between words.
_UNSPACED = re.compile("[\u1100-\u11ff\u3040-\u30ff\u3400-\u9fff]")
# Shorter words end too many others to be looked for in a compound such as Jahresbedarf.
_COMPOUND_END = 5
LAST_RANK = 3


@dataclass(frozen=True)
class Header:
    """The header "Pos. X (m)" has the words pos and x, and the unit m."""

    words: tuple[str, ...]
    unit: str = ""
    is_spread: bool = False
    is_per_cent: bool = False

    @property
    def is_in_degrees(self) -> bool:
        angles = f"{vocabulary.LONGITUDES} {vocabulary.LATITUDES}"
        bare = Header(tuple(word.removeprefix("min") for word in self.words))
        is_either = self.is_one_of(f"{vocabulary.LONG_OR_LENGTH} {vocabulary.LAT_OR_WIDTH}")
        return self.unit == "deg" or bare.mentions(angles) or (is_either and not self.unit)

    @cached_property
    def spellings(self) -> set[str]:
        """Run together, with and without a year as in POP2000."""
        return {"".join(self.words), "".join(word for word in self.words if not re.fullmatch(r"(19|20)\d\d", word))}

    def is_one_of(self, listed: str) -> bool:
        return not terms(listed).isdisjoint(self.spellings)

    def mentions(self, listed: str) -> bool:
        """Whether one of the listed terms is among its words, or inside a compound."""
        if self.is_one_of(listed) or not terms(listed).isdisjoint(self.words):
            return True
        return any(
            term in word if _UNSPACED.match(term) else len(term) >= _COMPOUND_END and word.endswith(term)
            for word in self.words
            if len(word) > _COMPOUND_END or _UNSPACED.search(word)
            for term in terms(listed)
        )


@lru_cache(maxsize=8192)
def _parsed(text: str) -> Header:
    text = "".join(mark for mark in unicodedata.normalize("NFKD", text) if not unicodedata.combining(mark))
    is_per_cent = bool(_PER_CENT.search(text))
    text = _SPREAD_IF_PER_CENT.sub("±", text) if is_per_cent else text
    is_spread = bool(_SPREAD.search(text))
    text = _PER_CENT.sub(" ", _SPREAD.sub(" ", text))
    units = [_UNIT_WORDS.get(inside.casefold().strip().removeprefix("in "), "") for inside in _BRACKETS.findall(text)]
    if re.search(r"\b[xy]\W*(wgs|lon|lng|lat|[经経纬緯]度)", text.replace("_", " "), re.IGNORECASE):
        units.append("deg")
    words = _words(_BRACKETS.sub(" ", text)) or _words(text) * (not is_spread)
    if "spread" in words:
        is_spread, words = True, [word for word in words if word != "spread"]
    if len(words) > 1 and words[-1] in _UNIT_WORDS and words[-1] != "in":
        units.append(_UNIT_WORDS[words.pop()])
        words = words[:-1] if words[1:][-1:] == ["in"] else words
    return Header(tuple(words), next(filter(None, units), ""), is_spread, is_per_cent)


def parse_header(text: str) -> Header:
    return _parsed(text[:80])


def _words(text: str) -> list[str]:
    # Turkish capitals lose the difference between i and the dotless i.
    return [word.casefold().replace("ı", "i") for word in _WORD_BREAK.split(text) if word]


@cache
def terms(listed: str) -> frozenset[str]:
    """A list from the vocabulary, spelt as headers are once they are parsed."""
    return frozenset("".join(parse_header(term).words) for term in listed.split()) - {""}


def import_columns(table: Table) -> tuple[Column, ...]:
    """The table's own columns. An area may also be given as a position with a width and a depth."""
    sizes = (
        Column("width", "Width", "amount", "With a depth, in place of the right side."),
        Column("depth", "Depth", "amount", "With a width, in place of the upper side."),
    )
    return (*table.columns, *sizes) if table is REGIONS else table.columns


@cache
def spellings_of(table_key: str, field: str) -> dict[str, int]:
    """Each way to write the column's header, with its rank."""
    [column] = [column for column in import_columns(TABLES[table_key]) if column.field == field]
    listed = vocabulary.COLUMNS.get(f"{table_key}.{field}", vocabulary.COLUMNS.get(field, ""))
    ranks = {term: rank for rank, aliases in reversed(list(enumerate(listed.split("|")))) for term in terms(aliases)}
    return ranks | {"".join(parse_header(name).words): 0 for name in (column.key, column.label, column.title(True))}


def rank_of(header: Header, table: Table, column: Column) -> int | None:
    """How well the header names the column: 0 is best and None is not at all."""
    return _rank(header, table.key, column.field, column.spread_of)


@lru_cache(maxsize=65536)
def _rank(header: Header, table_key: str, own_field: str, spread_of: str | None) -> int | None:
    if header.is_spread != bool(spread_of):
        return None
    fields = {own_field, spread_of or own_field}
    ranks = [spellings_of(table_key, field).get(spelling) for field in fields for spelling in header.spellings]
    if found := [rank for rank in ranks if rank is not None]:
        return min(found)
    if own_field == "capacity" and (rest := tuple(one for one in header.words if one not in _LIMIT)) != header.words:
        # The most of anything that a weight counts, such as "Max pallets".
        limited = ((EXISTING.key, "weight"), (table_key, own_field))
        return LAST_RANK if any(_rank(Header(rest), *one, None) is not None for one in limited) else None
    keywords = vocabulary.KEYWORDS.get(spread_of or own_field, "")
    return LAST_RANK if len(header.words) <= 4 and header.mentions(keywords) else None


@cache
def _all_spellings() -> frozenset[str]:
    columns = ((table.key, column.field) for table in TABLES.values() for column in table.columns)
    own = frozenset(spelling for names in columns for spelling in spellings_of(*names))
    return (own | terms(vocabulary.COUNTRIES)) - {""}


def is_known_header(text: str) -> bool:
    return not _all_spellings().isdisjoint(parse_header(text).spellings)


def is_position_header(text: str) -> bool:
    columns = [(EXISTING, "x"), (EXISTING, "y"), *((REGIONS, field) for field in ("polygon", *SIDES))]
    return any(rank_of(parse_header(text), table, table[field]) is not None for table, field in columns)


def first_headed(titles: Iterable[str], listed: str) -> int | None:
    """The first column whose header is one of the listed terms, or else mentions one."""
    headers = [parse_header(title) for title in titles]
    fits = [at for at, header in enumerate(headers) if len(header.words) <= 3 and header.mentions(listed)]
    return min(fits, key=lambda at: not headers[at].is_one_of(listed), default=None)
