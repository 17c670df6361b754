"""How trips are measured: which way they go, and in distance or in minutes."""

from functools import partial

import streamlit as st

from facloc.basics.types import NormKind, TravelKind
from facloc.editing.draft import Draft
from facloc.norms import Norm, norm_from_travel
from facloc.plans.summary import NORMS
from facloc.ui.inputs import length_unit, number_setting, travel_title, with_unit
from facloc.ui.state import Workspace, bound, bound_setting
from facloc.ui.steps.roads import roads_step
from facloc.ui.text import plain

_NORM_HELP = (
    "**At right angles** is east-west plus north-south (rectilinear). **In a straight line** is as the crow flies "
    "(Euclidean). **An overhead crane** moves both ways at once, so the longer counts (Chebyshev). **Set directions** "
    "are your own, each with its speed (a block norm); edit them under Explore, Distance."
)
_WITH_DIAGONALS = ((0, 1), (45, 1), (90, 1), (135, 1))
# A start for the user to correct: town driving on a map, and walking on a floor.
_USUAL_SPEEDS = {"km": 40.0, "mi": 25.0, "ft": 15_000.0, "mm": 4_500_000.0}
_WALKING_METRES = 4_500.0


def travel_popover(work: Workspace) -> None:
    draft = work.draft
    if draft.distances and draft.service == "nearest":
        how = "by your table"
    else:
        how = NORMS[draft.norm.kind] if draft.travel == "direct" else travel_title(draft, draft.travel)
    with st.popover(f"Distance: {how.lower()}", key="travel"), st.container(width=440):
        travel_settings(work)


def travel_settings(work: Workspace) -> None:
    draft = work.draft
    if draft.distances and draft.service == "nearest":
        _minutes_toggle(work, "The table is in minutes")
        st.caption("To measure between positions instead, untick the table of distances under Options.")
        return
    kinds: list[TravelKind] = ["direct"] if draft.is_geographic else ["direct", "around_walls"]
    kinds += ["network"] if draft.paths or draft.roads or draft.travel == "network" else []
    kinds += [] if draft.travel in kinds else [draft.travel]
    if len(kinds) > 1:
        titles = {kind: travel_title(draft, kind) for kind in kinds}
        help = "Directly, trips ignore walls. Draw an Aisle to have them follow aisles."
        st.radio(
            "Trips go", kinds, format_func=titles.__getitem__, horizontal=True, help=help, **bound_setting("travel")
        )
    if draft.travel != "network":
        _norm(work)
    _minutes(work)
    if draft.is_geographic:
        roads_step(work)


def norm_kinds(draft: Draft) -> list[NormKind]:
    """No overhead crane spans a map."""
    return [kind for kind in NORMS if kind != "chebyshev" or kind == draft.norm.kind or not draft.is_geographic]


def _norm(work: Workspace) -> None:
    def choose(kind: NormKind) -> None:
        own = st.session_state.get("own_norm") or norm_from_travel(_WITH_DIAGONALS)
        work.change(norm=own if kind == "block" else Norm(kind))

    if work.draft.norm.kind == "block":
        st.session_state.own_norm = work.draft.norm
    binding = bound("norm", work.draft.norm.kind, choose)
    st.radio(
        "Moving", norm_kinds(work.draft), format_func=NORMS.__getitem__, horizontal=True, help=_NORM_HELP, **binding
    )


def _set_minutes(work: Workspace, wanted: bool) -> None:
    speed = work.draft.speed or _USUAL_SPEEDS.get(length_unit(work.draft), _WALKING_METRES)
    work.change(measure="time", speed=speed) if wanted else work.change(measure="distance")


def measure_choice(work: Workspace) -> None:
    """Beside the reach, where "within 8 minutes" is looked for."""
    units = {"distance": length_unit(work.draft) or "length", "time": "min"}
    binding = bound("measure", work.draft.measure, lambda measure: _set_minutes(work, measure == "time"))
    st.segmented_control(
        "Measured in",
        list(units),
        format_func=lambda measure: plain(units[measure]),
        required=True,
        label_visibility="collapsed",
        **binding,
    )


def _minutes_toggle(work: Workspace, label: str) -> None:
    st.toggle(label, **bound("minutes", work.draft.measure == "time", partial(_set_minutes, work)))


def _minutes(work: Workspace) -> None:
    draft, unit = work.draft, length_unit(work.draft)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _minutes_toggle(work, "In minutes")
        if draft.measure == "time":
            help = "Wherever a road or an aisle has no speed of its own."
            number_setting(work, "speed", with_unit("Speed", f"{unit or 'units'}/h"), help)
        if draft.travel == "direct":
            help = "Direct distances are multiplied by this. Roads are often about 1.3 times the straight line."
            number_setting(work, "detour", "Detour factor", help, empty=1.0)
