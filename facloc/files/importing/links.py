"""Keeping the names in flows, distances and "Only in" in step with the tables that they refer to."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

from facloc.basics.words import count, listing, quoted
from facloc.editing.cell_text import cell_text, cell_value
from facloc.editing.draft import Draft, Row
from facloc.editing.edits import names_in
from facloc.files.dialogue import Dialogue
from facloc.scenario.columns import DISTANCES, EXISTING, FACILITIES, FLOWS, GAPS, REGIONS, SUPPLIERS, Table


def names(draft: Draft, *tables: Table) -> set[str]:
    return {name for table in tables for name in names_in(draft, table)} - {""}


def all_names(draft: Draft) -> set[str]:
    """Whatever a flow or a distance can refer to."""
    return names(draft, EXISTING, FACILITIES, REGIONS, SUPPLIERS)


def end_names(draft: Draft, table: Table) -> tuple[set[str], set[str]]:
    """What the first and the second end of a pair may be."""
    if table is DISTANCES:
        return names(draft, EXISTING, SUPPLIERS), names(draft, REGIONS)
    return names(draft, EXISTING, FACILITIES), names(draft, EXISTING, FACILITIES)


def loosely(name: str) -> str:
    """A name without what retyping or a spreadsheet program changes: case, spacing and a number's outer zeros."""
    name = " ".join(unicodedata.normalize("NFKC", name).casefold().split())
    if figure := re.fullmatch(r"(\d+)(?:\.(\d*))?", name):
        return f"{figure[1].lstrip('0')}.{(figure[2] or '').rstrip('0')}"
    return name


def respellings(used: Iterable[str], known: set[str]) -> dict[str, str]:
    """For each unknown name that loosely matches exactly one known name, that name."""
    strangers = [name for name in dict.fromkeys(used) if name not in known]
    keys = {name: loosely(name) for name in known} if strangers else {}
    counts = Counter(keys.values())
    unique = {key: name for name, key in keys.items() if counts[key] == 1}
    return {name: unique[loosely(name)] for name in strangers if loosely(name) in unique}


def is_reversed(rows: Iterable[Row], draft: Draft) -> bool:
    """Whether distances run from the sites to the points."""
    points, sites = ({loosely(name) for name in known} for known in end_names(draft, DISTANCES))
    pairs = [row[:2] for row in rows]
    firsts, seconds = ({loosely(name) for name in {pair[end] for pair in pairs}} for end in (0, 1))
    return len(firsts & sites) + len(seconds & points) > len(firsts & points) + len(seconds & sites)


def linked(rows: list[Row], table: Table, draft: Draft, dialogue: Dialogue) -> list[Row]:
    """The pairs with their ends spelt as the scenario spells them."""
    known = end_names(draft, table)
    if table is not DISTANCES:
        # A new name is spelt as it first appears.
        used = dict.fromkeys(name for row in rows for name in row[:2])
        firsts, taken = {loosely(name): name for name in reversed(used)}, {*map(loosely, known[0])}
        known = (known[0] | {name for key, name in firsts.items() if key not in taken},) * 2
    first, second = (respellings((row[end] for row in rows), own) for end, own in enumerate(known))
    if changed := first | second:
        old, new = next(iter(changed.items()))
        dialogue.tell(
            f"In {table.title}, {quoted(old)} is taken to be {quoted(new)}"
            + (f", and likewise for {count(len(changed) - 1, 'other name')}." if len(changed) > 1 else ".")
        )
        return [(first.get(row[0], row[0]), second.get(row[1], row[1]), *row[2:]) for row in rows]
    return rows


def turned(rows: Iterable[Row]) -> list[Row]:
    return [(row[1], row[0], *row[2:]) for row in rows]


def relinked(draft: Draft, dialogue: Dialogue) -> Draft:
    """Pairs that were imported before the tables they name."""
    if is_reversed(draft.distances, draft):
        draft = draft.with_rows(DISTANCES, turned(draft.distances))
    for table in (FLOWS, GAPS, DISTANCES):
        draft = draft.with_rows(table, linked(list(draft.rows(table)), table, draft, dialogue))
    return draft


def without_orphans(before: Draft, after: Draft, dialogue: Dialogue) -> Draft:
    """Offer to remove the rows that name something the import has taken away."""
    pruned, losses = after, []
    for table in (FLOWS, GAPS, DISTANCES):
        first, second = (old - new for old, new in zip(end_names(before, table), end_names(after, table), strict=True))
        kept = [row for row in after.rows(table) if row[0].strip() not in first and row[1].strip() not in second]
        if lost := len(after.rows(table)) - len(kept):
            pruned = pruned.with_rows(table, kept)
            losses.append(f"{count(lost, 'row')} of {table.title}")
    gone, records = names(before, REGIONS) - names(after, REGIONS), after.records(FACILITIES)
    for record in records:
        if gone.intersection(allowed := cell_value("names", record["allowed_regions"])):
            record["allowed_regions"] = cell_text("names", [name for name in allowed if name not in gone])
            losses.append(f"the areas of {quoted(record['name'])} under {quoted(FACILITIES['allowed_regions'].label)}")
    if not losses:
        return after
    options = {"drop": "Remove what no longer matches", "keep": "Keep it; I will correct it myself"}
    if (
        dialogue.ask("orphans", f"These name things that will be gone: {listing(losses, 4)}.", options, "drop")
        == "keep"
    ):
        return after
    dialogue.warn(f"Removed, because they name things that are gone: {listing(losses, 4)}.")
    return pruned.with_records(FACILITIES, records)
