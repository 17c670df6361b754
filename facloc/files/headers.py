"""What people call the columns. Every table's own labels and keys are understood without being listed here."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache

from facloc.regions import SIDES
from facloc.scenario.columns import EXISTING, REGIONS, TABLES, Column, Table

METRES = {"mm": 0.001, "cm": 0.01, "m": 1.0, "km": 1000.0, "in": 0.0254, "ft": 0.3048, "yd": 0.9144, "mi": 1609.344}
_UNIT_WORDS = {
    **{unit: unit for unit in METRES},
    **dict.fromkeys(("metre", "metres", "meter", "meters"), "m"),
    **dict.fromkeys(("kilometres", "kilometers"), "km"),
    **dict.fromkeys(("feet", "foot"), "ft"),
    **dict.fromkeys(("mile", "miles"), "mi"),
    **dict.fromkeys(("inch", "inches"), "in"),
    **dict.fromkeys(("deg", "degrees", "dd"), "deg"),
}
_SPREAD = re.compile(r"±|\+/?-|give or take|plus or minus|tolerance|uncertainty", re.IGNORECASE)
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_WORD_BREAK = re.compile(r"[\W_]+|(?<=[a-z])(?=[A-Z][a-z])|(?<=[^\W\d])(?=\d)")

_LONGITUDES = "longitude long lon lng longitud langengrad"
_LATITUDES = "latitude lat latitud breitengrad"
_XS = "xcoord xcoordinate xpos xposition posx coordx pointx centrex centerx easting"
_YS = "ycoord ycoordinate ypos yposition posy coordy pointy centrey centery northing"
_NAME = "| locationname sitename label title nom nombre nome naam bezeichnung | {} location place id code key"

# Three ranks, split by bars: as good as the label, a usual other name, and a name that may mean something else.
_ALIASES = {
    "name": _NAME.format(
        "machine customer point city town district store facility station item equipment zip postcode"
    ),
    "regions.name": _NAME.format("site area region bay zone candidate store warehouse city"),
    "x": f"{_LONGITUDES} | {_XS} | east",
    "y": f"{_LATITUDES} | {_YS} | north",
    "existing.weight": "| volume population pop trips tripsperday quantity qty traffic gewicht poids peso | "
    "w wt households people residents orders calls tonnes tons load units sales count amount frequency flow",
    "width": "| breadth |",
    "depth": "| | length",
    "regions.depth": "| | length height",
    "x_min": f"| minx left x1 x0 xstart minlon minlong minlongitude lonmin | x {_LONGITUDES} {_XS}",
    "y_min": f"| miny bottom y1 y0 ystart minlat minlatitude latmin | y {_LATITUDES} {_YS}",
    "x_max": "| maxx right x2 xend maxlon maxlong maxlongitude lonmax |",
    "y_max": "| maxy top y2 yend maxlat maxlatitude latmax |",
    "slots": "| maxfacilities places spaces |",
    "fixed_cost": "| openingcost setupcost sitecost | rent cost",
    "polygon": "| vertices outline wkt geometry | shape points",
    "allowed_regions": "| allowedareas allowed | areas regions bays",
    "capacity": "| maxdemand maxload cap |",
    "kind": "| type |",
    "flows.source": "| source origin originname fromname fromid | start facility new newfacility",
    "flows.target": "| target destination destinationname dest toname toid | end existing machine",
    "flows.weight": "| trips flow traffic volume quantity qty frequency loads moves | w count amount value cost demand",
    "distances.source": "| source origin originname originid fromname fromid | customer point existing client name",
    "distances.target": "| target destination destinationname destinationid dest toname toid | "
    "site facility store warehouse candidate region",
    "distance": "| dist roaddistance drivetime traveltime | time minutes km miles duration length cost value",
}
# A header that only contains one of these words, such as "Annual volume", ranks last.
_KEYWORDS = {
    "name": "name id",
    "x": f"x {_LONGITUDES}",
    "y": f"y {_LATITUDES}",
    "x_min": _LONGITUDES,
    "y_min": _LATITUDES,
    "weight": "weight volume population demand trips quantity traffic",
    "source": "from origin source",
    "target": "to destination target",
    "distance": "distance time minutes",
    "capacity": "capacity",
}
LAST_RANK = 3


@dataclass(frozen=True)
class Header:
    """The header "Pos. X (m)" has the words pos and x, and the unit m."""

    words: tuple[str, ...]
    unit: str = ""
    is_spread: bool = False

    @property
    def is_in_degrees(self) -> bool:
        return self.unit == "deg" or any(
            word.removeprefix("min") in f"{_LONGITUDES} {_LATITUDES}".split() for word in self.words
        )

    @property
    def spellings(self) -> set[str]:
        """Run together, with and without a year as in POP2000."""
        return {"".join(self.words), "".join(word for word in self.words if not re.fullmatch(r"(19|20)\d\d", word))}


@lru_cache(maxsize=4096)
def _parsed(text: str) -> Header:
    text = "".join(mark for mark in unicodedata.normalize("NFKD", text) if not unicodedata.combining(mark))
    is_spread = bool(_SPREAD.search(text))
    text = _SPREAD.sub(" ", text)
    units = [_UNIT_WORDS.get(inside.casefold().strip().removeprefix("in "), "") for inside in _BRACKETS.findall(text)]
    words = _words(_BRACKETS.sub(" ", text)) or _words(text) * (not is_spread)
    if "spread" in words:
        is_spread, words = True, [word for word in words if word != "spread"]
    if len(words) > 1 and words[-1] in _UNIT_WORDS and words[-1] != "in":
        units.append(_UNIT_WORDS[words.pop()])
        words = words[:-1] if words[1:][-1:] == ["in"] else words
    return Header(tuple(words), next(filter(None, units), ""), is_spread)


def parse_header(text: str) -> Header:
    return _parsed(text[:80])


def _words(text: str) -> list[str]:
    return [word.casefold() for word in _WORD_BREAK.split(text) if word]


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
    listed = _ALIASES.get(f"{table_key}.{field}", _ALIASES.get(field, ""))
    ranks = {alias: rank for rank, aliases in enumerate(listed.split("|")) for alias in aliases.split()}
    return ranks | {"".join(parse_header(name).words): 0 for name in (column.key, column.label, column.title(True))}


def rank_of(header: Header, table: Table, column: Column) -> int | None:
    """How well the header names the column: 0 is best and None is not at all."""
    if header.is_spread != bool(column.spread_of):
        return None
    fields = {column.field, column.spread_of or column.field}
    ranks = [spellings_of(table.key, field).get(spelling) for field in fields for spelling in header.spellings]
    if found := [rank for rank in ranks if rank is not None]:
        return min(found)
    keywords = _KEYWORDS.get(column.spread_of or column.field, "").split()
    return LAST_RANK if len(header.words) <= 4 and any(word in keywords for word in header.words) else None


@cache
def _all_spellings() -> frozenset[str]:
    columns = ((table.key, column.field) for table in TABLES.values() for column in table.columns)
    return frozenset(spelling for names in columns for spelling in spellings_of(*names)) - {""}


def is_known_header(text: str) -> bool:
    return not _all_spellings().isdisjoint(parse_header(text).spellings)


def is_position_header(text: str) -> bool:
    columns = [(EXISTING, "x"), (EXISTING, "y"), *((REGIONS, field) for field in ("polygon", *SIDES))]
    return any(rank_of(parse_header(text), table, table[field]) is not None for table, field in columns)
