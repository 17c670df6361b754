"""Choosing the sheet and the table, and reading one as the other."""

from collections.abc import Collection

from facloc.editing.draft import Draft
from facloc.files.dialogue import Dialogue
from facloc.files.grid import Sheet, text_of
from facloc.files.headers import parse_header
from facloc.files.importing.checks import refuse_missing
from facloc.files.importing.layout import find_layout, list_header, looks_like_matrix, named_fields, top_rows
from facloc.files.importing.links import all_names
from facloc.files.importing.lists import read_list
from facloc.files.importing.matrix import read_matrix
from facloc.files.importing.table_text import TableText
from facloc.scenario.columns import DISTANCES, EXISTING, FACILITIES, FLOWS, REGIONS, TABLES, ZONES, Table

# Words in the name of a file or a sheet, the more telling tables first.
_HINTS = {
    "distances": {"distance", "distances", "times"},
    "flows": {"flow", "flows", "trips", "traffic"},
    "existing": {"existing", "machines", "demand", "customer", "customers", "points"},
    "regions": {"areas", "regions", "bays", "site", "sites", "candidate", "candidates", "potential"},
    "facilities": {"facilities", "new"},
}
_ENOUGH = {
    "existing": [{"x", "y"}],
    "regions": [{"x_min", "y_min"}, {"polygon"}],
    "facilities": [{"name"}],
    "flows": [{"source", "target", "weight"}],
    "distances": [{"distance", "source"}, {"distance", "target"}],
    "zones": [{"polygon", "kind"}],
}


def read_table(sheet: Sheet, table: Table, known_names: Collection[str], dialogue: Dialogue) -> TableText | None:
    """None while a question about the columns is open."""
    for note in sheet.notes:
        dialogue.tell(note)
    layout = find_layout(sheet, table, known_names, dialogue)
    read = (read_matrix if layout.is_matrix else read_list)(sheet, layout, table, known_names, dialogue)
    if read:
        refuse_missing(read)
    return read


def choose_sheet(sheets: list[Sheet], table: Table, known_names: Collection[str], dialogue: Dialogue) -> Sheet | None:
    if len(sheets) == 1:
        return sheets[0]
    shown = [sheet for sheet in sheets if not sheet.is_hidden] or sheets
    fitting = [sheet for sheet in shown if _fits(sheet, table, known_names)]
    if sheets[0].coordinates:
        # GeoJSON polygons come both as shapes and as their centres.
        fitting = [
            sheet for sheet in fitting if sheet.name.endswith("(centres)") != (table in (REGIONS, ZONES))
        ] or fitting
    titled = [sheet for sheet in shown if sheet.name.casefold() in (table.title.casefold(), table.key)]
    hinted = [sheet for sheet in fitting if _hinted_table(sheet.name) is table]
    default = next((found[0].name for found in (titled, fitting, hinted, shown) if len(found) == 1), None)
    answer = dialogue.ask("sheet", "Which sheet?", {sheet.name: sheet.name for sheet in sheets}, default)
    return next((sheet for sheet in sheets if sheet.name == answer), None)


def likeliest_table(sheets: list[Sheet], draft: Draft) -> Table:
    """A first suggestion of what the file holds, from its headers and its name."""
    known = all_names(draft)
    sheet = next(
        (one for one in sheets if any(_fits(one, table, known) for table in (EXISTING, REGIONS, FLOWS))), sheets[0]
    )
    fitting = [table for table in TABLES.values() if _fits(sheet, table, known)]
    if "x_max" in _fields(sheet, REGIONS) or "polygon" in _fields(sheet, REGIONS):
        return ZONES if ZONES in fitting else REGIONS
    if (hinted := _hinted_table(sheet.name)) and hinted in fitting:
        return hinted
    if holds_distances(sheet, draft):
        return DISTANCES
    if EXISTING not in fitting and len(_fields(sheet, FACILITIES)) > 1:
        return FACILITIES
    return next((table for table in (EXISTING, FLOWS, DISTANCES, FACILITIES) if table in fitting), EXISTING)


def holds_distances(sheet: Sheet, draft: Draft) -> bool:
    """Whether a table of pairs is about distances to sites rather than traffic."""
    sites = set(draft.cells(REGIONS, "name")) - set(draft.cells(EXISTING, "name") + draft.cells(FACILITIES, "name"))
    names_sites = any(text_of(cell) in sites for _, row in top_rows(sheet) for cell in row if isinstance(cell, str))
    is_labelled = _fields(sheet, DISTANCES).get("distance", 9) < min(2, _fields(sheet, FLOWS).get("weight", 9))
    return _fits(sheet, DISTANCES, sites) and not _fits(sheet, EXISTING, ()) and (names_sites or is_labelled)


def _fields(sheet: Sheet, table: Table) -> dict[str, int]:
    header = list_header(top_rows(sheet), table)
    return named_fields(header[1], table) if header else {}


def _fits(sheet: Sheet, table: Table, known_names: Collection[str]) -> bool:
    fields = _fields(sheet, table).keys()
    if any(enough <= fields for enough in _ENOUGH.get(table.key, ())):
        return True
    is_pairs = table in (FLOWS, DISTANCES) and not _fits(sheet, EXISTING, ()) and not _fits(sheet, REGIONS, ())
    return is_pairs and looks_like_matrix(top_rows(sheet), table, known_names)


def _hinted_table(name: str) -> Table | None:
    words = parse_header(name).words
    return next((TABLES[key] for key, hints in _HINTS.items() if hints.intersection(words)), None)
