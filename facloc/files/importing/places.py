"""What has no columns of its own: a place by name, two figures in one cell, a spread in the header."""

import re
from collections import defaultdict
from dataclasses import replace

from facloc.basics.words import count, listing, quoted
from facloc.files import vocabulary
from facloc.files.dialogue import Dialogue
from facloc.files.grid import Cell, Unreadable, cell_at, is_filled, text_of
from facloc.files.headers import first_headed, parse_header
from facloc.files.importing.layout import Layout, Numbered, named_fields
from facloc.files.importing.matching import ask_column
from facloc.files.importing.numbers import looks_numeric
from facloc.files.importing.table_text import Context
from facloc.files.importing.totals import is_total_label
from facloc.places import CREDIT
from facloc.places.matches import Match, Miss, Query
from facloc.scenario.columns import EXISTING, FACILITIES, REGIONS, Table

_PARTS = {
    "town": vocabulary.TOWNS,
    "state": vocabulary.STATES,
    "country": vocabulary.COUNTRIES,
    "postcode": vocabulary.POSTCODES,
}
_VAGUE = "location place address adresse"
_FIGURE = r"([+-]?\d+(?:\.\d+)?)"
_PAIR = re.compile(rf"(point ?)?[(\[]? ?{_FIGURE}(?: ?[,;] ?| ){_FIGURE} ?[)\]]?", re.IGNORECASE)
_SIZE = re.compile(r"(\d[\d.,]*) ?([a-z]*) ?[x×*х] ?(\d[\d.,]*)(?: ?[x×*х] ?[\d.,]+)? ?([a-z]*)", re.IGNORECASE)
_SPREAD = re.compile(r"(.*\w.*?)[ ,(\[]*(?:±|\+/?-) ?(\d[\d.,]* ?%?)[)\]]?")
# How many places that were not found can be retyped at a time.
_RETYPED = 8
PICKED = "place"


def names_places(layout: Layout) -> bool:
    return _pair_column(layout) is not None or any(
        first_headed(layout.header, listed) is not None for listed in (vocabulary.TOWNS, vocabulary.POSTCODES)
    )


def with_positions(layout: Layout, table: Table, context: Context, dialogue: Dialogue) -> tuple[Layout, dict[int, str]]:
    """The layout with two columns of coordinates, and what each row that was looked up was matched to."""
    if "polygon" in named_fields(layout.header, REGIONS) and _pair_column(layout) is None:
        return layout, {}
    if dialogue.answers.keys() & {"x", "x_min"} or _has_coordinates(layout, table):
        return _with_gaps_filled(layout, dialogue) if context.needs_positions else (layout, {})
    if (at := _pair_column(layout)) is not None:
        return _with_pairs_split(layout, at, dialogue), {}
    likeliest = _likeliest_parts(layout, table) if context.needs_positions else {}
    if not likeliest and "town" not in dialogue.answers and (table is FACILITIES or not context.needs_positions):
        return layout, {}
    parts = _asked_parts(layout, likeliest, dialogue)
    if (origin := parts.get("town", parts.get("postcode"))) is None:
        return layout, {}
    places, matches = _look_up(layout, parts, dialogue)
    return _appended(layout, ("Longitude", "Latitude"), places, origin, frozenset(parts.values())), matches


def with_sizes(layout: Layout) -> Layout:
    """A footprint written as 6 x 2 becomes a width and a depth."""
    fits = (
        at for at in range(layout.width) if at and layout.sample(at) and all(map(_SIZE.fullmatch, layout.sample(at)))
    )
    if (at := next(fits, None)) is None or "width" in named_fields(layout.header, FACILITIES):
        return layout
    sizes: dict[int, tuple[Cell, Cell]] = {}
    for number, row in layout.body:
        size = _SIZE.fullmatch(text := text_of(cell_at(row, at)))
        sizes[number] = (f"{size[1]} {size[2] or size[4]}", f"{size[3]} {size[4]}") if size else (text, "")
    unit = parse_header(layout.heading(at)).unit
    return _appended(layout, (f"Width {unit}".strip(), f"Depth {unit}".strip()), sizes, at, layout.spent | {at})


def with_spreads(layout: Layout) -> Layout:
    """A header such as "Demand (± 10%)" gives the give or take of all its cells."""
    found = {at: match for at, title in enumerate(layout.header) if (match := _SPREAD.fullmatch(title))}
    header = tuple(found[at][1] if at in found else title for at, title in enumerate(layout.header))
    body: list[Numbered] = [
        (
            number,
            [
                f"{text_of(cell)} ± {found[at][2]}" if at in found and looks_numeric(cell) else cell
                for at, cell in enumerate(row)
            ],
        )
        for number, row in (layout.body if found else ())
    ]
    return replace(layout, header=header, body=body) if found else layout


def _has_coordinates(layout: Layout, table: Table) -> bool:
    fields = {*named_fields(layout.header, EXISTING), *named_fields(layout.header, table)}
    return any(field.partition("_")[0] in ("x", "y", "today") for field in fields)


def _likeliest_parts(layout: Layout, table: Table) -> dict[str, int]:
    found = {key: at for key, listed in _PARTS.items() if (at := first_headed(layout.header, listed)) is not None}
    # "City, State" is one column.
    found = {key: at for key, at in found.items() if key == "town" or at != found.get("town")}
    if (
        "state" not in found
        and (at := first_headed(layout.header, "region área")) is not None
        and _are_states(layout, at)
    ):
        found["state"] = at
    if not found.keys() & {"town", "postcode"} and table is not FACILITIES:
        # Beside a country or a state, a name is a town's.
        town = first_headed(layout.header, f"{_VAGUE} name destination origin" if found else _VAGUE)
        found = {} if town is None else found | {"town": town}
    return found if found.keys() & {"town", "postcode"} else {}


def _are_states(layout: Layout, at: int) -> bool:
    """A region may be a state, or a firm's own sales district."""
    from facloc.places.territories import states_called

    return all(map(states_called, layout.sample(at)))


def _asked_parts(layout: Layout, likeliest: dict[str, int], dialogue: Dialogue) -> dict[str, int]:
    parts = {key: ask_column(layout, key, key.capitalize(), likeliest.get(key), dialogue) for key in _PARTS}
    return {key: at for key, at in parts.items() if at is not None}


def _with_gaps_filled(layout: Layout, dialogue: Dialogue) -> tuple[Layout, dict[int, str]]:
    """Rows that have a town but no longitude and latitude."""
    x, y = (first_headed(layout.header, listed) for listed in (vocabulary.LONGITUDES, vocabulary.LATITUDES))
    if x is None or y is None or not (likeliest := _likeliest_parts(layout, FACILITIES)):
        return layout, {}
    gaps = [(number, row) for number, row in layout.body if not any(is_filled(cell_at(row, at)) for at in (x, y))]
    if not gaps:
        return layout, {}
    parts = _asked_parts(layout, likeliest, dialogue)
    places, matches = _look_up(replace(layout, body=gaps), parts, dialogue)
    body: list[Numbered] = []
    for number, row in layout.body:
        found = dict(zip((x, y), places.get(number, ()), strict=False))
        body.append((number, [found.get(at, cell_at(row, at)) for at in range(max(len(row), x + 1, y + 1))]))
    return replace(layout, body=body, spent=frozenset(parts.values())), matches


def _look_up(
    layout: Layout, parts: dict[str, int], dialogue: Dialogue
) -> tuple[dict[int, tuple[Cell, Cell]], dict[int, str]]:
    # Loaded when needed: most tables have coordinates.
    from facloc.places.lookup import find_places

    given = {number: {key: text_of(cell_at(row, at)) for key, at in parts.items()} for number, row in layout.body}
    given = {
        number: texts
        for number, texts in given.items()
        if (texts.get("town") or texts.get("postcode")) and not is_total_label(texts.get("town", ""))
    }
    found = dict(zip(given, find_places([Query(**texts) for texts in given.values()]), strict=True))
    written = {number: ", ".join(filter(None, texts.values())) for number, texts in given.items()}
    places: dict[int, tuple[Cell, Cell]] = {}
    matches, notes, open_rows = {}, defaultdict(list), 0
    # Rows that say the same are asked about once, at the first of them.
    settled: dict[str, Match | Miss] = {}
    for number, place in found.items():
        if isinstance(place, Miss) and written[number] not in settled:
            if open_rows < _RETYPED or dialogue.answers.keys() & {f"row{number}", f"{PICKED}{number}"}:
                place = _asked_place(number, written[number], place, dialogue)
            settled[written[number]] = place
            open_rows += isinstance(place, Miss)
        place = settled.get(written[number], place)
        if isinstance(place, Match):
            places[number], matches[number] = (place.longitude, place.latitude), place.label
            notes[place.note].append(f"{number} ({place.label})")
        else:
            places[number] = Unreadable(place.cause), 0.0
    if matches:
        shown = listing((f"{quoted(written[number])} is {label}" for number, label in matches.items()), 3)
        dialogue.tell(f"{count(len(matches), 'place')} found by name: {shown}. {CREDIT}")
    if told := [f"Row {listing(rows)}: {note}" for note, rows in notes.items() if note]:
        dialogue.warn(" ".join(told[:5]) + f" So for {len(told) - 5:,} more." * (len(told) > 5))
    return places, matches


def _asked_place(number: int, written: str, miss: Miss, dialogue: Dialogue) -> Match | Miss:
    """Picked from among its namesakes, or retyped."""
    from facloc.places.lookup import find_places

    if miss.choices and f"row{number}" not in dialogue.answers:
        towns = {str(at): town for at, town in enumerate(miss.choices, 1)}
        options = {"open": "Choose", **{key: f"{one.label} ({one.note})" for key, one in towns.items()}}
        text = f"Row {number}: which {quoted(written)}?"
        picked = dialogue.ask(f"{PICKED}{number}", text, options | {"other": "None of these"}, "open")
        if picked != "other":
            return replace(towns[picked], note="") if picked in towns else miss
    retyped = dialogue.ask_text(f"row{number}", f"Row {number}: another spelling, or latitude and longitude", written)
    if pair := _PAIR.fullmatch(retyped):
        return Match(float(pair[3]), float(pair[2]), retyped)
    return miss if retyped == written else find_places([Query(retyped)])[0]


def _pair_column(layout: Layout) -> int | None:
    headers = (parse_header(title) for title in layout.header)
    fits = (at for at, header in enumerate(headers) if header.mentions(vocabulary.POSITIONS))
    return next((at for at in fits if any(map(_PAIR.fullmatch, layout.sample(at)[:3]))), None)


def _with_pairs_split(layout: Layout, at: int, dialogue: Dialogue) -> Layout:
    texts = {number: text for number, row in layout.body if (text := text_of(cell_at(row, at)))}
    pairs = {number: _PAIR.fullmatch(text) for number, text in texts.items()}
    figures = [(float(pair[2]), float(pair[3])) for pair in pairs.values() if pair]
    heading = "".join(parse_header(layout.heading(at)).words)
    # Maps copy a place as latitude and longitude, with many decimals. Well-known text has them the other way round.
    is_text = any(pair and pair[1] for pair in pairs.values()) or heading.startswith(("lon", "lng"))
    is_map = all(abs(one) <= 180 for pair in figures for one in pair) and (
        heading.startswith(("lat", "lon", "lng", "gps")) or any(round(pair[0], 2) != pair[0] for pair in figures)
    )
    options = {"xy": "x, y", "latlon": "Latitude, longitude", "lonlat": "Longitude, latitude"}
    default = "xy" if not is_map else "lonlat" if is_text else "latlon"
    order = dialogue.ask("order", f"The two numbers in {layout.title(at)} are", options, default) or default
    dialogue.tell(f"The two numbers in {layout.title(at)} are read as {options[order].lower()}.")
    places: dict[int, tuple[Cell, Cell]] = {
        number: (float(pair[2]), float(pair[3]))
        if pair
        else (Unreadable(f"{quoted(texts[number])} is not a pair of numbers."), 0.0)
        for number, pair in pairs.items()
    }
    first, second = options[order].title().split(", ")
    return _appended(layout, (first, second), places, at, frozenset({at}))


def _appended(
    layout: Layout, titles: tuple[str, str], places: dict[int, tuple[Cell, Cell]], origin: int, spent: frozenset[int]
) -> Layout:
    width = layout.width
    header = (*(layout.heading(at) for at in range(width)), *titles)
    body = [
        (number, (*(cell_at(row, at) for at in range(width)), *places.get(number, ()))) for number, row in layout.body
    ]
    return replace(
        layout,
        header=header,
        body=list(body),
        origins={**layout.origins, width: origin, width + 1: origin},
        spent=spent,
    )
