"""The columns by which one table refers to the rows of another: names, customer numbers, codes."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from facloc.editing.draft import Draft
from facloc.files.headers import parse_header, terms
from facloc.files.importing.layout import Layout
from facloc.files.importing.links import loosely, names
from facloc.files.vocabulary import CUSTOMERS
from facloc.scenario.columns import EXISTING, FACILITIES, REGIONS, SUPPLIERS, Table

_NUMBERING = "id no nr number code key name 编号 番号"


@dataclass(frozen=True)
class Key:
    """`names` gives a row's name for each value of the column, spelt `loosely`.

    `unused` is its table's list of unused columns, which it leaves once another table refers to it.
    """

    table: Table
    heading: str
    names: dict[str, str]
    unused: list[str] = field(default_factory=list)

    def mark_used(self) -> None:
        if self.heading in self.unused:
            self.unused.remove(self.heading)

    def share_of(self, values: set[str]) -> float:
        return len(values & self.names.keys()) / max(1, len(values))


def name_keys(draft: Draft) -> list[Key]:
    listed = ((table, names(draft, table)) for table in (EXISTING, REGIONS, FACILITIES, SUPPLIERS))
    return [Key(table, "name", {loosely(name): name for name in sorted(held)}) for table, held in listed if held]


def shared_key(layout: Layout, keys: Sequence[Key], only: int | None = None) -> tuple[int, Key] | None:
    """The column whose values are mostly those of a key. Any two lists count 1, 2, 3, so numbers need like headers."""
    fits = []
    for at in range(layout.width) if only is None else [only]:
        values, header = {*map(loosely, layout.sample(at))}, parse_header(layout.heading(at))
        for key in keys:
            own = parse_header(key.heading)
            is_alike = own.words == header.words or bool({*own.words} & {*header.words} - terms(_NUMBERING))
            is_apt = key.table is EXISTING and header.mentions(CUSTOMERS)
            is_telling = not layout.is_numeric(at) or is_alike or ((at == 0 or is_apt) and own.mentions(_NUMBERING))
            if (share := key.share_of(values)) >= 0.5 and (is_telling or only is not None):
                fits.append(((is_alike, is_apt, share, not layout.is_numeric(at), -at), at, key))
    return max(fits, key=lambda fit: fit[0])[1:] if fits else None
