"""What each table is likely to hold, from its columns, its titles and the names that it shares with the others."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from facloc.editing.draft import Draft
from facloc.files import vocabulary
from facloc.files.grid import cell_at, text_of
from facloc.files.headers import first_headed, is_position_header, parse_header
from facloc.files.importing.details import PERIODS_OF_A_YEAR, are_periods, heads_columns, named_figures
from facloc.files.importing.hints import DEPOTS, hinted_roles
from facloc.files.importing.keys import Key, name_keys, shared_key
from facloc.files.importing.layout import list_header, matrix_header, named_fields, start_of, top_rows, width_of
from facloc.files.importing.links import loosely
from facloc.files.importing.marks import zone_kind
from facloc.files.importing.matrix_signs import is_full, is_square, looks_like_matrix, matrix_names
from facloc.files.importing.numbers import looks_numeric, rough_value
from facloc.files.importing.parts import Part
from facloc.files.importing.places import names_places, with_sizes
from facloc.files.importing.routings import holds_routings
from facloc.files.importing.totals import is_total_label
from facloc.scenario.columns import DISTANCES, EXISTING, FACILITIES, FLOWS, GAPS, PATHS, REGIONS, TABLES, ZONES, Table

DETAILS, UNUSED = "details", "none"
PLACE_ROLES = ("existing", "regions", "facilities", "suppliers")
PAIR_ROLES = ("flows", "distances", "gaps")
_DEMAND = f"{vocabulary.DEMANDS} orders sales absatz commandes pedidos ventas siparişler заказы продажи 订单 销量"


@dataclass(frozen=True)
class Guess:
    """`is_sure` if something in the table says so. `others` are the roles that its columns would allow too."""

    role: str | None
    is_sure: bool = False
    others: tuple[str, ...] = ()


def guess_roles(parts: Sequence[Part], draft: Draft) -> dict[Part, Guess]:
    """Tables with coordinates first, then those with towns: the rest refer to them."""
    guesses: dict[Part, Guess] = {}
    surveys = [_Survey(part) for part in parts]
    for survey in sorted(surveys, key=lambda one: (not one.has_coordinates, not one.has_towns)):
        guess = survey.shapes() or (survey.places() if survey.has_coordinates else None)
        guesses[survey.part] = guess or survey.among(_keys(surveys, guesses, draft))
    return guesses


def _keys(surveys: list["_Survey"], guesses: dict[Part, Guess], draft: Draft) -> list[Key]:
    keys = []
    for survey in (one for one in surveys if one.part in guesses):
        guess, flagged = guesses[survey.part], survey.part.file.tables
        is_flagged = len(flagged) == 1 and flagged[0].key in guess.others and not guess.is_sure
        if (role := flagged[0].key if is_flagged else guess.role) in PLACE_ROLES:
            keys += [Key(TABLES[role], heading, values) for heading, values in survey.columns]
    return keys + name_keys(draft)


class _Survey:
    def __init__(self, part: Part) -> None:
        self.part, self.top = part, top_rows(part.sheet)
        self.hints = hinted_roles(*part.titles)

    def fields(self, table: Table) -> dict[str, int]:
        header = list_header(self.top, table)
        return named_fields(header[1], table) if header else {}

    @cached_property
    def lists_pairs(self) -> bool:
        ends = [self.fields(table) for table in (FLOWS, DISTANCES)]
        return ({"source", "target"} <= ends[0].keys() and 2 not in (ends[0]["source"], ends[0]["target"])) or (
            {"source", "target", "distance"} <= ends[1].keys() and not {"x", "y"} <= self.fields(EXISTING).keys()
        )

    @cached_property
    def has_coordinates(self) -> bool:
        fields = {*self.fields(EXISTING), *self.fields(REGIONS), *self.fields(FACILITIES)}
        is_sized = "facilities" in self.hints and self.fields(FACILITIES).keys() & {"width", "depth"}
        has_pair = any(pair <= fields for pair in ({"x", "y"}, {"x_min", "y_min"}, {"today_x", "today_y"}))
        return bool(has_pair or is_sized) and not self.lists_pairs

    @cached_property
    def has_towns(self) -> bool:
        return names_places(self.part.layout) and not self.lists_pairs and not is_square(self.top)

    @cached_property
    def columns(self) -> list[tuple[str, dict[str, str]]]:
        layout = self.part.layout
        kept = (at for at in range(layout.width) if not is_position_header(layout.heading(at)))
        distinct = (at for at in kept if 2 * len(set(sample := layout.sample(at))) > len(sample))
        return [(layout.heading(at), {loosely(text_of(cell)): "" for cell in layout.cells(at)}) for at in distinct]

    def hinted(self, roles: Sequence[str], *titles: str) -> str | None:
        return next((role for role in (*hinted_roles(*titles), *self.hints) if role in roles), None)

    def shapes(self) -> Guess | None:
        """A table with corners or with the sides of rectangles."""
        layout, areas = self.part.layout, self.fields(REGIONS)
        texts = (text for at in range(layout.width) for text in layout.sample(at)[:3])
        has_corners = any(";" in text or "((" in text or text.upper().startswith("LINESTRING") for text in texts)
        if has_corners and "points" in (paths := self.fields(PATHS)):
            is_line = any("LINESTRING" in text_of(cell).upper() for _, row in self.top for cell in row)
            if is_line or paths.keys() & {"one_way", "speed"} or self.hinted(["paths"]):
                return Guess("paths", True)
        if "x_max" in areas or ("polygon" in areas and has_corners):
            kind = first_headed(layout.header, "kind type")
            if kind is not None and any(map(zone_kind, layout.sample(kind))):
                return Guess("zones", True)
            if self.part.centres and (self.hinted(PLACE_ROLES) or "weight" in self.fields(EXISTING)):
                return self.places()
            return Guess("regions", True, (ZONES.key, *(PLACE_ROLES if self.part.centres else ())))
        return None

    def places(self) -> Guess:
        areas, points = self.fields(REGIONS), self.fields(EXISTING)
        role = self.hinted([*PLACE_ROLES, DEPOTS])
        has_weights = bool(points.keys() & {"weight", "demand"})
        if self.fields(FACILITIES).keys() & {"today_x", "may_turn", "moving_cost"}:
            role = "facilities"
        elif role in (None, DEPOTS) and areas.keys() & {"capacity", "fixed_cost", "slots"} and not has_weights:
            role = "regions"
        elif role is None:
            headings = (heading for heading, _ in self.columns[:1])
            role = "existing" if has_weights and len(self.part.titles) > 1 else self.hinted(PLACE_ROLES, *headings)
            # A site has no weight, so weights under the heading "Site" are those of points.
            role = None if role == "regions" and has_weights else role
        return Guess(None if role == DEPOTS else role or "existing", role not in (None, DEPOTS), PLACE_ROLES)

    def among(self, keys: list[Key]) -> Guess:
        """A table without coordinates."""
        known = {name for key in keys for name in key.names}
        if self._is_demand_by_column(keys):
            return Guess(DETAILS, True, PAIR_ROLES)
        is_matrix = looks_like_matrix(self.top, FLOWS, ()) and not self.lists_pairs
        is_chart = is_matrix and (is_square(self.top) or self._heads(keys))
        if self.lists_pairs or is_chart:
            return self._pairs(keys, is_chart)
        if holds_routings(self.part.sheet, known):
            return Guess("flows", True)
        third = min(start_of(row) for _, row in self.top) + 2
        if any(map(self.part.layout.is_closeness, range(third, self.part.layout.width))) and not self.has_towns:
            return Guess("flows", False, PAIR_ROLES)
        if self._joins_two(keys):
            return self._pairs(keys, False)
        if self._is_details(keys):
            return Guess(DETAILS, True, PLACE_ROLES)
        if self.has_towns and not self.hinted(["distances"]):
            return self.places()
        points, new = self.fields(EXISTING), named_fields(with_sizes(self.part.layout).header, FACILITIES)
        role = self.hinted(PLACE_ROLES)
        if new.keys() & {"width", "depth", "allowed_regions"} or (role is None and "capacity" in new):
            return Guess("facilities", True, PLACE_ROLES)
        if points.keys() & {"weight", "demand"} and "name" in points and not self.hinted(["flows"]):
            return Guess(role or "existing", role is not None, (*PLACE_ROLES, *PAIR_ROLES))
        if role and (not is_matrix or new.keys() & {"capacity", "fixed_cost"}):
            return Guess(role, True, PLACE_ROLES)
        if (is_matrix and any(width_of(row) > 2 for _, row in self.top)) or self.hinted(PAIR_ROLES):
            return self._pairs(keys, is_matrix) if self.hinted(PAIR_ROLES) or keys else Guess(None, False, PAIR_ROLES)
        return Guess(UNUSED)

    def _heads(self, keys: list[Key]) -> bool:
        """Whether the header holds the names of another table's rows."""
        across = {*map(loosely, matrix_names(self.top)[1])}
        return any(key.share_of(across) > 0.3 for key in keys)

    def _is_demand_by_column(self, keys: list[Key]) -> bool:
        """A column for each point, with products or periods down the side. A chart has new facilities there."""
        if self.lists_pairs or self.hinted(["distances", "gaps", "prices"]) or not heads_columns(self.part.sheet, keys):
            return False
        header, side = matrix_header(self.top)[1], matrix_names(self.top)[0]
        corner = parse_header(text_of(header[start_of(header)]))
        labels = [parse_header(text) for text in side if not is_total_label(text)]
        rows = f"{_DEMAND} {PERIODS_OF_A_YEAR} {vocabulary.PERIODS['year']}"
        has_no_side = all(map(looks_numeric, side)) and any(loosely(text_of(header[0])) in key.names for key in keys)
        is_listed = corner.is_one_of(f"{rows} {vocabulary.PARTS}") and not holds_routings(self.part.sheet, ())
        return self._is_called(_DEMAND) or is_listed or has_no_side or all(one.mentions(rows) for one in labels)

    def _is_called(self, listed: str) -> bool:
        return any(parse_header(title).mentions(listed) for title in self.part.titles)

    def _joins_two(self, keys: list[Key]) -> bool:
        """Under any header: two columns that name rows of the same table, and a column of figures."""
        layout = self.part.layout
        words = [{*map(loosely, layout.sample(at))} for at in range(layout.width) if not layout.is_numeric(at)]
        return len(words) == 2 < layout.width and any(all(map(key.share_of, words)) for key in keys)

    def _is_details(self, keys: list[Key]) -> bool:
        layout = self.part.layout
        if self.part.is_margin and not self.fields(FACILITIES).keys() & {"width", "depth"}:
            return True
        if not layout.header or not (shared := shared_key(layout, keys)):
            return False
        at, key = shared
        role = self.hinted(PLACE_ROLES)
        figures = [other for other in range(layout.width) if other != at and layout.is_numeric(other)]
        named = named_figures(layout, key.table, at)
        is_demand = self._is_called(_DEMAND) or are_periods(layout, figures)
        if named.keys() & {"width", "depth"} and key.share_of({*map(loosely, layout.sample(at))}) < 1:
            return False
        return role in (None, key.table.key) and bool(named or (figures and is_demand and key.table is EXISTING))

    def _pairs(self, keys: list[Key], is_matrix: bool) -> Guess:
        roles = [*PAIR_ROLES, "prices"]
        if is_matrix:
            header = matrix_header(self.top)[1]
            role = self.hinted(roles, text_of(cell_at(header, min(start_of(row) for _, row in self.top))))
        else:
            ranks = [
                (self.fields(table).get(table.columns[2].field, 9), table.key) for table in (FLOWS, DISTANCES, GAPS)
            ]
            rank, role = min(ranks, key=lambda one: one[0])
            role = role if rank < 2 else self.hinted(roles) or (role if rank < 9 and role != "gaps" else None)
        if role != "gaps" and self._joins_points_to_sites(keys) and role != "flows":
            return Guess("distances", True, PAIR_ROLES)
        if role == "prices":
            return Guess(UNUSED, True, PAIR_ROLES)
        if role is None and is_matrix and not keys and is_full(self.top):
            return Guess("distances", False, PAIR_ROLES)
        return Guess(role or "flows", role is not None, PAIR_ROLES)

    def _joins_points_to_sites(self, keys: list[Key]) -> bool:
        texts = {loosely(cell) for _, row in self.top for cell in row if isinstance(cell, str) and cell}
        sites, points = (
            {name for key in keys if key.table is one for name in key.names} for one in (REGIONS, EXISTING)
        )
        words = {text for text in texts if rough_value(text) is None}
        return bool(words & sites - points and texts & points) and not is_square(self.top)
