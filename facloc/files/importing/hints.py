"""What the name of a file, a sheet or a title says about the table under it."""

from facloc.files import vocabulary as words
from facloc.files.headers import parse_header
from facloc.scenario.columns import TABLES

# Depots that are not said to be current or candidates could be either.
DEPOTS = "depots"
# Each role with the lists that a title must all mention, the more telling first: "customer sites" are customers.
_HINTS = (
    ("gaps", "gaps apart separation separations mindestabstand"),
    ("distances", words.LENGTHS_OF_TRIPS),
    ("flows", words.TRAFFIC),
    ("prices", words.PRICES),
    ("paths", "aisle aisles roads streets paths lanes wege"),
    ("zones", "floor walls zones outline obstacles"),
    ("regions", words.CANDIDATES),
    ("existing", words.CUSTOMERS),
    ("suppliers", words.SUPPLIERS),
    ("facilities", words.CURRENT, words.DEPOTS),
    ("regions", words.AREAS),
    ("facilities", f"{words.NEW} {words.MOVABLE}"),
    ("existing", words.ITEMS),
    (DEPOTS, words.DEPOTS),
)


def hinted_roles(*titles: str) -> list[str]:
    """The likeliest first."""
    roles = []
    for title in map(parse_header, titles):
        roles += [key for key, table in TABLES.items() if title.words in (parse_header(table.title).words, (key,))]
        roles += [role for role, *lists in _HINTS if all(map(title.mentions, lists))]
    return list(dict.fromkeys(roles))
