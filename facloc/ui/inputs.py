"""Boxes for the scenario's numbers, and the units and titles that label them."""

import re
from typing import Any

import streamlit as st

from facloc.basics.types import TravelKind
from facloc.editing.draft import Draft
from facloc.ui.state import Workspace, bound
from facloc.ui.text import plain

_BOX_PIXELS, _LETTER_PIXELS, _HELP_PIXELS = 90, 6, 32
# Screen readers get a label as it is written, so one that needs no backslashes has none.
_SAFE_UNIT = re.compile(r"[€£$]? ?[A-Za-z]+([ /-][A-Za-z]+)*")


def length_unit(draft: Draft) -> str:
    return draft.unit or ("km" if draft.is_geographic else "")


def distance_unit(draft: Draft) -> str:
    """As `Scenario.distance_unit`, which a draft with a mistake in it does not have."""
    return "min" if draft.measure == "time" else "" if draft.distances else length_unit(draft)


def travel_title(draft: Draft, kind: TravelKind) -> str:
    network = "On roads" if draft.is_outdoors else "Along aisles"
    return {"direct": "Directly", "around_walls": "Around walls", "network": network}[kind]


def with_unit(label: str, unit: str) -> str:
    return f"{label} ({unit if _SAFE_UNIT.fullmatch(unit) else plain(unit)})" if unit else label


def number_box(label: str, help: str, **options: Any) -> None:
    """As wide as its label, and never below 0."""
    width = max(_BOX_PIXELS, _LETTER_PIXELS * len(label) + _HELP_PIXELS)
    st.number_input(label, min_value=0.0, value=None, format="%.10g", step=1.0, width=width, help=help, **options)


def number_setting(work: Workspace, name: str, label: str, help: str, empty: float | None = None) -> None:
    """`empty` is what the setting becomes when the box is cleared."""
    value = getattr(work.draft, name)
    binding = bound(
        f"setting-{name}",
        None if value is None else float(value),
        lambda typed: work.change(**{name: empty if typed is None else typed}),
    )
    number_box(label, help, **binding)
