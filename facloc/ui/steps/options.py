"""Asking for a feature, and the boxes that then appear above the tables."""

from functools import partial

import streamlit as st

from facloc.editing.cell_text import number_text, typed_number
from facloc.editing.edits import with_all
from facloc.editing.features import FEATURES
from facloc.editing.moving import movable, standing, with_movable
from facloc.plans.phrases import travel_unit
from facloc.scenario.columns import FACILITIES
from facloc.ui.inputs import distance_unit, number_box, number_setting, with_unit
from facloc.ui.navigation import open_view
from facloc.ui.state import Workspace, bound, bound_setting

_MOST_CHOICES = 500


def options_popover(work: Workspace) -> None:
    offered, on = [key for key, one in FEATURES.items() if one.applies(work.draft)], work.features
    half = (len(offered) + 1) // 2
    with st.popover("Options", icon=":material/tune:", key="options"), st.container(width=470):
        for column, keys in zip(st.columns(2), (offered[:half], offered[half:]), strict=True):
            for key in keys:
                binding = bound(f"feature-{key}", key in on, partial(_ask, work, key))
                column.checkbox(FEATURES[key].label, help=FEATURES[key].help, **binding)


def _ask(work: Workspace, key: str, wanted: bool) -> None:
    """Nothing that counts is ever out of sight, so a feature that is switched off takes its data with it."""
    feature = FEATURES[key]
    if wanted:
        work.asked |= {key, "fixed"} if key in ("optional", "money") and work.draft.service == "nearest" else {key}
        work.edit(feature.added_to(work.draft))
        for table in (*feature.tables, *(table for table, _ in feature.columns))[:1]:
            open_view("plan", table.key)
        return
    work.asked.discard(key)
    if feature.is_used(work.draft):
        work.edit(with_movable(work.draft, ()) if key == "move" else feature.removed_from(work.draft))
        work.messages.append(f"“{feature.label}” is off, and what was entered for it is gone. Undo brings it back.")


def feature_inputs(work: Workspace) -> None:
    draft, on = work.draft, work.features
    if "longest" in on:
        label = with_unit("Longest trip", distance_unit(draft))
        number_setting(work, "max_distance", label, FEATURES["longest"].help)
    if "money" in on:
        with st.container(horizontal=True, width="content", gap="xsmall"):
            st.text_input("Currency", max_chars=20, placeholder="None", width=70, **bound_setting("currency"))
            rate = with_unit("Rate", f"{draft.currency} per {_haul(work)}".strip())
            number_setting(work, "rate", rate, "What it costs to carry one unit of weight one unit of distance.", 1.0)
    if "fixed" in on and draft.service == "nearest":
        _same_for_all(work, "fixed_cost", "Fixed cost each")
    if "move" in on:
        _may_move(work)


def _haul(work: Workspace) -> str:
    scenario = work.scenario or (work.last_good and work.last_good[0])
    return (scenario and travel_unit(scenario)) or "unit of distance"


def _same_for_all(work: Workspace, field: str, label: str) -> None:
    def store(value: float | None) -> None:
        work.edit(with_all(work.draft, FACILITIES, field, number_text(value) if value else ""))

    texts = {record[field] for record in work.draft.records(FACILITIES) if any(record.values())}
    try:
        value = typed_number(*texts) if len(texts) == 1 else None
    except ValueError:
        value = None
    number_box(
        label,
        f"Fills this column of {FACILITIES.title}, where each can have its own.",
        placeholder="Varies" if len(texts) > 1 else "0",
        **bound(f"all-{field}", value if value is not None and 0 <= value < float("inf") else None, store),
    )


def _may_move(work: Workspace) -> None:
    names, free = standing(work.draft)[-_MOST_CHOICES:], movable(work.draft)
    with st.popover(f"May move: {len(free)} of {len(names)}", key="may-move"), st.container(width=440):
        binding = bound("movable", free, lambda chosen: work.edit(with_movable(work.draft, chosen)))
        help = f"Those that may move are listed under {FACILITIES.title}, with where they stand today."
        st.multiselect("Machines that may move", sorted(names), help=help, **binding)
    _same_for_all(work, "moving_cost", "Cost of each move")
