"""Which column of the sheet fills which column of the table. A tie becomes a question."""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from difflib import get_close_matches

from facloc.basics.words import listing, quoted
from facloc.files.dialogue import Dialogue
from facloc.files.grid import column_letters, is_filled
from facloc.files.headers import (
    Header,
    import_columns,
    is_known_header,
    is_position_header,
    parse_header,
    rank_of,
    spellings_of,
)
from facloc.files.importing.layout import Layout
from facloc.files.importing.marks import are_statuses, is_flag, is_no_limit
from facloc.files.importing.table_text import POSITION_FIELDS, Context
from facloc.scenario.columns import FACILITIES, FLOWS, REGIONS, Column, Table

NO_COLUMN = "none"
_NAMED_COLUMNS = 30


def match_columns(layout: Layout, table: Table, context: Context, dialogue: Dialogue) -> dict[str, int]:
    """Each matched field's position in the sheet. The user's answers come first."""
    return _Matcher(layout, table, context, dialogue).match()


def column_keys(layout: Layout) -> dict[str, int]:
    """A column goes by its header, or by its letter where that would not tell it from another."""
    titles = [layout.heading(at) for at in range(layout.width)]
    counts = Counter(title.casefold() for title in (*titles, NO_COLUMN, ""))
    return {
        title if counts[title.casefold()] == 1 else f"column {column_letters(at)}": at
        for at, title in enumerate(titles)
        if title or layout.sample(at)
    }


def column_options(layout: Layout) -> dict[str, str]:
    def wording(at: int) -> str:
        title, sample = " ".join(layout.heading(at).split())[:40] or f"Column {column_letters(at)}", layout.sample(at)
        return f"{title} ({', '.join(text[:14] for text in sample[:2])}, …)" if sample else title

    return {key: wording(at) for key, at in column_keys(layout).items()}


def ask_column(layout: Layout, key: str, label: str, likeliest: int | None, dialogue: Dialogue) -> int | None:
    """For a column that is none of the table's own, and may be absent."""
    positions = column_keys(layout)
    default = next((name for name, at in positions.items() if at == likeliest), NO_COLUMN)
    options = column_options(layout) | {NO_COLUMN: "None"}
    return positions.get(dialogue.ask(key, f"Which column holds {quoted(label)}?", options, default, label) or "")


def unused_columns(layout: Layout, used: Collection[int]) -> list[str]:
    """The other columns' headers, those over numbers first."""
    others = (at for at in range(layout.width) if at not in used and at not in layout.spent)
    filled = sorted(
        (at for at in others if any(map(is_filled, layout.cells(at)))), key=lambda at: not layout.is_numeric(at)
    )
    return [layout.heading(at) or f"column {column_letters(at)}" for at in filled]


def warn_of_columns(unused: list[str], dialogue: Dialogue) -> None:
    if unused:
        dialogue.warn(f"Not used: {listing(map(quoted, unused), _NAMED_COLUMNS)}.")


class _Matcher:
    def __init__(self, layout: Layout, table: Table, context: Context, dialogue: Dialogue) -> None:
        self.layout, self.table, self.context, self.dialogue = layout, table, context, dialogue
        self.samples = [layout.sample(at) for at in range(layout.width)]
        headers = [parse_header(layout.heading(at)) for at in range(layout.width)]
        # An area's "spread" is a column in its own right.
        self.headers = _with_widths(headers if table is REGIONS else _with_lone_spreads(headers))
        self.positions = column_keys(layout)
        self.options = column_options(layout)
        self.columns = {column.field: column for column in import_columns(table)}
        self.chosen: dict[str, int] = {}
        self.doubts: dict[str, list[int]] = {}
        self.declined: set[str] = set()

    def match(self) -> dict[str, int]:
        for field, column in self.columns.items():
            answer = self.dialogue.given(column.key, self.options | {NO_COLUMN: ""})
            if answer == NO_COLUMN:
                self.declined.add(field)
            elif answer is not None:
                self.chosen[field] = self.positions[answer]
        self._by_header()
        self._other_side()
        self._by_content()
        self._lone_amount()
        self._misspelt()
        for column in self.columns.values():
            self._ask(column)
        return self.chosen

    def _is_open(self, field: str) -> bool:
        return field in self.columns and not any(field in done for done in (self.chosen, self.doubts, self.declined))

    def _free(self) -> list[int]:
        taken = {*self.chosen.values(), *(at for rivals in self.doubts.values() for at in rivals)}
        return [at for at in self.positions.values() if at not in taken]

    def _by_header(self) -> None:
        for rank in range(4):
            has_demand = "demand" in self.chosen and self.samples[self.chosen["demand"]]
            if rank == 2 and has_demand and self._is_open("weight") and "demand" not in self.dialogue.answers:
                # A demand alone is both: how much the point counts, and how much capacity it uses.
                self.chosen["weight"] = self.chosen.pop("demand")
            for field, column in self.columns.items():
                fits = [at for at in self._free() if rank_of(self.headers[at], self.table, column) == rank]
                if rank > 1 and field not in ("x_min", "y_min"):
                    fits = [at for at in fits if self._is_plausible(column, at)]
                if fits and self._is_open(field):
                    self._take(field, [at for at in fits if self.samples[at]] or fits[:1])

    def _is_plausible(self, column: Column, at: int) -> bool:
        if column.field == "name":
            return 2 * len(set(self.samples[at])) > len(self.samples[at])
        if column.kind == "flag":
            # A status that all rows share, such as Active, singles out none.
            texts = set(self.samples[at])
            is_shared = len(texts) == 1 and len(self.samples[at]) == len(self.layout.body) > 1
            return all(is_flag(column.field, text) for text in texts) and not (is_shared and column.field == "required")
        if column.kind == "polygon":
            return any(";" in text or "(" in text for text in self.samples[at])
        is_open_ended = column.field == "capacity" and any(map(is_no_limit, self.samples[at]))
        return self.layout.is_numeric(at) or is_open_ended or not column.is_numeric

    def _take(self, field: str, fits: list[int]) -> None:
        if field == "name":
            # Any will do, since other tables may still refer to the rows by the other columns.
            self.chosen[field] = min(fits, key=lambda at: (self.layout.is_numeric(at), at in self.layout.spent))
        elif len(fits) == 1:
            self.chosen[field] = fits[0]
        else:
            self.doubts[field] = fits

    def _other_side(self) -> None:
        """Beside one side of a footprint, a length or a height is the other."""
        sides = [field for field in ("width", "depth") if self._is_open(field)]
        if len(sides) == 1 and self.chosen.keys() & {"width", "depth"}:
            for listed in ("length l d b", "height h"):
                if fits := [at for at in self._free() if self.headers[at].is_one_of(listed)]:
                    return self._take(sides[0], fits)

    def _by_content(self) -> None:
        """Names give themselves away: they are words, or are already in the scenario. So do letters and statuses."""
        if self._is_open("required") and (fits := [at for at in self._free() if are_statuses(set(self.samples[at]))]):
            self._take("required", fits)
        letters = [at for at in self._free() if self.table is FLOWS and at > 1 and self.layout.is_closeness(at)]
        if letters and self._is_open("weight"):
            self._take("weight", letters)
        fields = [field for field in ("name", "source", "target") if self._is_open(field)]
        free = [at for at in self._free() if self.samples[at]]
        known = [
            at
            for at in free
            if 2 * sum(text in self.context.names for text in self.samples[at]) > len(self.samples[at])
        ]
        words = [at for at in free if not self.layout.is_numeric(at)]
        if fields == ["name"]:
            distinct = [at for at in words if len(set(self.samples[at])) == len(self.samples[at])]
            # Beside a table of distances, a name is all that a place needs, even if it is a number.
            distinct = distinct or ([] if self.context.needs_positions or self._has_position() else free[:1])
            self.chosen |= {"name": distinct[0]} if distinct else {}
        elif fields:
            fits = next((fits for fits in (words, known) if len(fits) == len(fields)), [])
            self.chosen |= dict(zip(fields, fits, strict=False))

    def _lone_amount(self) -> None:
        """Pairs need an amount, so their only column of figures is it, unless its header means something else."""
        figures = [at for at in self._free() if self.layout.is_numeric(at)]
        is_lone = len(figures) == 1 and not is_known_header(self.layout.heading(figures[0]))
        if is_lone and {"source", "target"} <= self.chosen.keys() and self._is_open(self.table.columns[2].field):
            self.chosen[self.table.columns[2].field] = figures[0]

    def _misspelt(self) -> None:
        for field, column in self.columns.items():
            if self._is_open(field) and not column.spread_of:
                names = [name for name, rank in spellings_of(self.table.key, field).items() if rank < 2 and name[4:]]
                spelt = ((at, "".join(self.headers[at].words)) for at in self._free() if self._is_plausible(column, at))
                if near := [at for at, word in spelt if get_close_matches(word, names, 1, 0.82)]:
                    self.doubts[field] = near

    def _has_position(self) -> bool:
        return any(field in self.chosen or field in self.doubts for field in (*POSITION_FIELDS, "polygon"))

    def _is_required(self, field: str) -> bool:
        if field in POSITION_FIELDS and not self.context.needs_positions and not self._has_position():
            return False
        if self.table is REGIONS:
            # Half a rectangle would be read as a line or a point.
            pair = next((pair for pair in ({"x_max", "y_max"}, {"width", "depth"}) if pair & self.chosen.keys()), set())
            if field in pair - self.chosen.keys() - self.declined:
                return True
            return field in ("x_min", "y_min") and "polygon" not in self.chosen
        return self.table.expects(field) and (
            field != "name" or (self.table is FACILITIES and not self._has_position())
        )

    def _ask(self, column: Column) -> None:
        field, is_required = column.field, self._is_required(column.field)
        keys = {at: key for key, at in self.positions.items()}
        is_undecided = is_required or field in self.doubts
        default = keys[self.chosen[field]] if field in self.chosen else None if is_undecided else NO_COLUMN
        text = f"Which column holds {quoted(column.label)}?"
        if field in self.doubts:
            text += f" It could be {listing((quoted(keys[at]) for at in self.doubts[field]), joiner='or')}."
        options = self.options | ({} if is_required else {NO_COLUMN: "None"})
        self.dialogue.ask(column.key, text, options, default, column.label)


def _with_lone_spreads(headers: list[Header]) -> list[Header]:
    """A column headed only "±" belongs to the one before it. A share of a position means nothing, so not to that."""
    named = [Header(())]
    for header in headers:
        if header.is_spread and not header.words:
            is_misplaced = header.is_per_cent and is_position_header(" ".join(named[-1].words))
            header = replace(header, words=("weight",) if is_misplaced else named[-1].words)
        named.append(header)
    return named[1:]


def _with_widths(headers: list[Header]) -> list[Header]:
    """Alone, w is a weight."""
    is_size = any(header.is_one_of("d h l") for header in headers)
    return [replace(header, words=("width",)) if is_size and header.words == ("w",) else header for header in headers]
