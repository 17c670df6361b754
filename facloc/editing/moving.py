"""Letting an existing machine move, which makes it a facility that stands somewhere today, and the way back."""

from collections.abc import Collection
from dataclasses import replace

from facloc.editing.cell_text import GIVE_OR_TAKE
from facloc.editing.draft import Draft, Record
from facloc.editing.edits import names_in
from facloc.scenario.columns import EXISTING, FACILITIES, FLOWS


def movable(draft: Draft) -> list[str]:
    records = draft.records(FACILITIES)
    return [record["name"].strip() for record in records if record["name"].strip() and record["today_x"].strip()]


def standing(draft: Draft) -> list[str]:
    """Every machine that has a place today, whether or not it may move."""
    return list(dict.fromkeys([*filter(None, names_in(draft, EXISTING)), *movable(draft)]))


def with_movable(draft: Draft, names: Collection[str]) -> Draft:
    """Exactly these may move. Flows and gaps go by name, so they hold as they are."""
    draft, held = _with_flows_listed(draft), set(movable(draft)) - set(names)
    existing, facilities = draft.records(EXISTING), draft.records(FACILITIES)
    freed = [record for record in existing if record["name"].strip() in names]
    fixed = [record for record in facilities if record["name"].strip() in held]
    existing = [record for record in existing if record not in freed]
    existing += [_body(one) | {"x": one["today_x"], "y": one["today_y"]} for one in fixed]
    facilities = [record for record in facilities if record not in fixed]
    facilities += [_body(one) | {"today_x": _core(one["x"]), "today_y": _core(one["y"])} for one in freed]
    return draft.with_records(EXISTING, existing).with_records(FACILITIES, facilities)


def _body(record: Record) -> Record:
    return {field: record[field] for field in ("name", "width", "depth")}


def _core(text: str) -> str:
    return GIVE_OR_TAKE.split(text)[0].strip()


def _with_flows_listed(draft: Draft) -> Draft:
    """Unlisted traffic depends on which table a machine is in, so it is written out before one changes table."""
    new = list(filter(None, names_in(draft, FACILITIES)))
    if draft.lists_flows or not new:
        return draft
    flows = [
        {"source": name, "target": one["name"], "weight": one["weight"] or "1", "weight_spread": one["weight_spread"]}
        for name in new
        for one in draft.records(EXISTING)
        if one["name"].strip()
    ]
    flows += [{"source": name, "target": other, "weight": "1"} for at, name in enumerate(new) for other in new[:at]]
    return replace(draft.with_records(FLOWS, flows), lists_flows=True)
