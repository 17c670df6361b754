"""ZIP codes of the United States."""

import re

from facloc.basics.words import quoted
from facloc.places.matches import Match, Miss, Query
from facloc.places.spelling import all_folded, folded
from facloc.places.territories import Territory, states_called

# Spreadsheets drop leading zeros. The four digits of ZIP+4 narrow it down further than the data does.
_ZIP = re.compile(r"(\d{3,5})(?:[- ]\d{4})?|(\d{4,5})\d{4}", re.ASCII)
ZIP_COUNTRIES = {"US", "PR", "GU", "VI", "AS", "MP"}


def find_zip(query: Query, is_american: bool) -> Match | Miss | None:
    """Other countries have postcodes that look the same, so this is None if the rest of the row says otherwise."""
    import zipcodes

    digits = _ZIP.fullmatch(query.postcode)
    code = (digits[1] or digits[2]).zfill(5) if digits else ""
    found = [one for one in zipcodes.matching(code) if float(one["lat"] or 0)] if code else []
    if not found:
        cause = f"{quoted(query.postcode)} is not a ZIP code of the United States with a known position."
        return None if query.town and not is_american else Miss(cause)
    about = found[0]
    label = f"{code} {about['city']}, {about['state']}"
    is_in_state = Territory("US", about["state"]) in states_called(query.state) or query.state == about["state"]
    towns = all_folded([about["city"], *about["acceptable_cities"], *about["unacceptable_cities"]])
    is_in_town = folded(query.town) in towns
    if query.town and not (is_american or is_in_state or is_in_town):
        return None
    if query.state and not is_in_state:
        return Miss(f"the ZIP code {label} is not in {quoted(query.state)}. Correct one of them.")
    note = ""
    if query.town and not is_in_town:
        note = f"{quoted(query.town)} is placed by its ZIP code, which is that of {about['city']}."
    elif not (is_american or is_in_state or is_in_town):
        note = "Postcodes without a country are read as ZIP codes of the United States."
    return Match(float(about["long"]), float(about["lat"]), label, note)
