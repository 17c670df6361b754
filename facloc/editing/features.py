"""What a study can ask for beyond the basics. A feature's columns stay out of sight until it is asked for or used."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any, Literal

from facloc.editing.draft import Draft
from facloc.editing.edits import with_all
from facloc.scenario.columns import DISTANCES, EXISTING, FACILITIES, FLOWS, GAPS, REGIONS, SUPPLIERS, Table

Kind = Literal["machines", "stations", "both"]
_DEFAULTS = Draft()


@dataclass(frozen=True)
class Feature:
    label: str
    help: str
    kind: Kind
    columns: tuple[tuple[Table, str], ...] = ()
    tables: tuple[Table, ...] = ()
    settings: tuple[str, ...] = ()
    needs_floor: bool = False
    needs_areas: bool = False
    # Asking for it says yes in its columns and settings, where a tick alone would seem to do nothing.
    says_yes: bool = False

    def is_of_kind(self, draft: Draft) -> bool:
        return self.kind in ("stations" if draft.service == "nearest" else "machines", "both")

    def applies(self, draft: Draft) -> bool:
        lacks_areas = self.needs_areas and not draft.regions and not self.is_used(draft)
        return self.is_of_kind(draft) and not (self.needs_floor and draft.is_geographic) and not lacks_areas

    def is_used(self, draft: Draft) -> bool:
        return (
            any(any(draft.cells(table, field)) for table, field in self.columns)
            or any(any(map(any, draft.rows(table))) for table in self.tables)
            or any(getattr(draft, name) != getattr(_DEFAULTS, name) for name in self.settings)
        )

    def added_to(self, draft: Draft) -> Draft:
        if not self.says_yes:
            return draft
        for table, field in self.columns:
            draft = with_all(draft, table, field, "yes")
        switched: dict[str, Any] = dict.fromkeys(self.settings, True)
        return replace(draft, **switched)

    def removed_from(self, draft: Draft) -> Draft:
        for table, field in self.columns:
            draft = with_all(draft, table, field, "")
        cleared: dict[str, Any] = {name: getattr(_DEFAULTS, name) for name in self.settings}
        cleared |= {table.key: () for table in self.tables}
        return replace(draft, **cleared)


def _of(table: Table, *fields: str) -> tuple[tuple[Table, str], ...]:
    return tuple((table, field) for field in fields)


_TODAY = _of(FACILITIES, "today_x", "today_y", "moving_cost")
FEATURES = {
    "turn": Feature(
        "May turn",
        "A footprint may be given a quarter turn.",
        "both",
        _of(FACILITIES, "may_turn"),
        needs_floor=True,
        says_yes=True,
    ),
    "move": Feature("May move", "Existing machines may be rearranged, each at a cost of moving.", "machines", _TODAY),
    "apart": Feature(
        "Keep apart", "Pairs that keep a gap, such as welding and paint.", "both", tables=(GAPS,), needs_floor=True
    ),
    "areas": Feature("Allowed areas", "Only certain parts of the floor may be used.", "machines", tables=(REGIONS,)),
    "only": Feature(
        "Only in certain areas",
        "A facility may use only the areas or sites named.",
        "both",
        _of(FACILITIES, "allowed_regions"),
        needs_areas=True,
    ),
    "pins": Feature(
        "Stays where it is",
        "A facility keeps its place, and the rest are planned around it.",
        "both",
        _of(FACILITIES, "x", "y"),
    ),
    "today": Feature(
        "Today's places", "Where they stand now. Each may stay or move, and you see the saving.", "stations", _TODAY
    ),
    "capacities": Feature(
        "Capacities",
        "The most demand that a facility, or a site, can serve.",
        "stations",
        _of(FACILITIES, "capacity") + _of(REGIONS, "capacity") + _of(EXISTING, "demand"),
    ),
    "required": Feature(
        "Sites that must be used",
        "At least one facility stands there.",
        "both",
        _of(REGIONS, "required"),
        needs_areas=True,
    ),
    "optional": Feature(
        "Let cost decide how many",
        "An optional facility is built, or stays open, only if it earns its fixed cost.",
        "stations",
        _of(FACILITIES, "optional"),
        says_yes=True,
    ),
    "money": Feature(
        "Money",
        "A price for each unit of weight and distance, so that the answer is in money.",
        "both",
        settings=("rate", "currency"),
    ),
    "fixed": Feature(
        "Fixed costs",
        "What each facility, or each use of a site, adds to the total.",
        "both",
        _of(FACILITIES, "fixed_cost") + _of(REGIONS, "fixed_cost"),
    ),
    "suppliers": Feature(
        "Suppliers", "Goods first travel from a supplier to the facility.", "stations", tables=(SUPPLIERS,)
    ),
    "split": Feature(
        "Split demand",
        "A point may be served by several facilities.",
        "stations",
        settings=("split_demand",),
        says_yes=True,
    ),
    "longest": Feature(
        "Longest trip", "No point may be further than this from its facility.", "stations", settings=("max_distance",)
    ),
    "table": Feature(
        "Table of distances", "Your own distances or drive times to the sites.", "stations", tables=(DISTANCES,)
    ),
    "flows": Feature(
        "Traffic between them", "Flows on top of the service, such as between two depots.", "stations", tables=(FLOWS,)
    ),
    "sizes": Feature(
        "Sizes",
        "Footprints, which must not overlap.",
        "stations",
        _of(FACILITIES, "width", "depth") + _of(EXISTING, "width", "depth"),
        needs_floor=True,
    ),
}


def features_on(draft: Draft, asked: Collection[str]) -> set[str]:
    return {key for key, one in FEATURES.items() if one.applies(draft) and (key in asked or one.is_used(draft))}


def hidden_parts(draft: Draft, asked: Collection[str]) -> set[tuple[str, str]]:
    """Each column that is out of sight as (table, field), and each whole table as (table, "")."""
    on = features_on(draft, asked)
    off = [one for key, one in FEATURES.items() if key not in on and one.is_of_kind(draft)]
    columns = {(table.key, field) for one in off for table, field in one.columns if not any(draft.cells(table, field))}
    return columns | {(table.key, "") for one in off for table in one.tables}
