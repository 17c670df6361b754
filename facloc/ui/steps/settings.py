"""The choices above the tables."""

from functools import partial

import streamlit as st

from facloc.basics import limits
from facloc.basics.types import STANCES, Coordinates, Service
from facloc.editing.counting import with_facility_count
from facloc.editing.edits import names_in, with_all_spreads, with_map_unit
from facloc.norms import Norm
from facloc.plans.summary import GOALS, NORMS, SERVICES
from facloc.scenario.columns import FACILITIES
from facloc.ui.inputs import distance_unit, number_setting, with_unit
from facloc.ui.state import Workspace, bound, bound_option, bound_setting
from facloc.ui.steps.options import feature_inputs, options_popover
from facloc.ui.steps.travel import measure_choice, travel_popover
from facloc.ui.tables import side_effects

_GOAL_HELP = (
    "**Total** adds up weight × distance and the fixed costs (minisum). **Worst trip** is the largest weight × "
    "distance (minimax). **Within reach** leaves the least weight beyond the reach (maximal covering)."
)


def question(work: Workspace) -> None:
    draft = work.draft

    def set_service(service: Service) -> None:
        objective = "total" if work.draft.objective == "coverage" else work.draft.objective
        work.change(service=service, objective=objective)

    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.selectbox(
            "What are you placing?",
            list(SERVICES),
            format_func=SERVICES.__getitem__,
            filter_mode=None,
            help="A machine pays for its distance to everything it trades with. A fire station or a warehouse pays "
            "only for the points that it serves.",
            width=300,
            **bound("service", draft.service, set_service),
        )
        goals = list(GOALS) if draft.service == "nearest" else ["total", "worst"]
        st.selectbox(
            "Goal",
            goals,
            format_func=GOALS.__getitem__,
            filter_mode=None,
            help=_GOAL_HELP,
            **bound_setting("objective"),
        )
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="bottom", width="content", gap="xsmall"):
            if draft.service == "nearest":
                _count(work)
                radius_input(work)
                if not draft.distances and (draft.objective == "coverage" or draft.radius is not None):
                    measure_choice(work)
            if not draft.is_geographic and (draft.service == "flows" or "sizes" in work.features or draft.clearance):
                help = "The gap kept between a placed machine and everything else, walls and aisles included."
                number_setting(work, "clearance", with_unit("Clearance", draft.unit), help, empty=0.0)
        travel_popover(work)
        options_popover(work)
        feature_inputs(work)


def _count(work: Workspace) -> None:
    def set_count(wanted: int) -> None:
        before = work.draft
        work.edit(with_facility_count(before, wanted, keep_one=True))
        work.messages += side_effects(before, work.draft, FACILITIES)

    present = min(sum(map(bool, names_in(work.draft, FACILITIES))), limits.FACILITIES)
    binding = bound("count", present, set_count)
    st.number_input("Facilities", 0, limits.FACILITIES, width=90, help="Including those that stay.", **binding)


def radius_input(work: Workspace) -> None:
    help = "A point this near to its facility counts as covered (the coverage radius)."
    number_setting(work, "radius", with_unit("Reach", distance_unit(work.draft)), help)


def _details(work: Workspace) -> None:
    def set_coordinates(coordinates: Coordinates) -> None:
        draft = work.draft
        st.session_state[f"measure-{draft.coordinates}"] = (work.slot, draft.norm, draft.unit)
        slot, norm, unit = st.session_state.get(f"measure-{coordinates}", (None, None, ""))
        if slot != work.slot:
            norm, unit = Norm("euclidean") if coordinates == "geographic" else draft.norm, ""
        travel = "direct" if draft.travel == "around_walls" else draft.travel
        work.change(coordinates=coordinates, norm=norm, unit=unit, travel=travel)
        if norm != draft.norm:
            work.messages.append(f"Distance is now measured {NORMS[norm.kind].lower()}.")

    with st.popover("Details"):
        st.text_input("Name", max_chars=limits.NAME_LENGTH, **bound_setting("name"))
        kinds = {"plane": "x and y on a floor", "geographic": "Longitude and latitude"}
        binding = bound("coordinates", work.draft.coordinates, set_coordinates)
        st.radio("Positions are", list(kinds), format_func=kinds.__getitem__, horizontal=True, **binding)
        if work.draft.is_geographic:
            units = {"km": "Kilometres", "mi": "Miles"}
            binding = bound(
                "map-unit", work.draft.unit or "km", lambda unit: work.edit(with_map_unit(work.draft, unit))
            )
            st.radio("Distances are in", list(units), format_func=units.__getitem__, horizontal=True, **binding)
        else:
            st.text_input("Unit of length", max_chars=20, placeholder="m", **bound_setting("unit"))
        help = "With “tonne”, a cost reads as tonne-km."
        st.text_input("Unit of weight", max_chars=20, placeholder="tonne", help=help, **bound_setting("weight_unit"))
        st.text_area("Notes, for the report", max_chars=limits.NOTES_LENGTH, **bound_setting("notes"))


def under_the_tables(work: Workspace) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        help = "Shows a ± column beside each number, for how far off it may be. You can also type 12 +- 3. "
        help += (
            "The **cautious** plan then has the lowest worst case, and the **optimistic** plan the lowest best case."
        )
        st.toggle("Give or take", help=help, **bound_option("shows_spreads"))
        if work.shows_spreads:
            set_all_spreads(work)
        if work.scenario and work.scenario.is_uncertain:
            titles = {stance: f"{stance.title()} plan" for stance in STANCES}
            binding = bound_option("stance")
            st.selectbox(
                "Plan", STANCES, format_func=titles.__getitem__, label_visibility="collapsed", width=160, **binding
            )
        _details(work)


def set_all_spreads(work: Workspace) -> None:
    with st.popover("Set all ±"):
        spreads_form(work)


def spreads_form(work: Workspace) -> None:
    def apply() -> None:
        position, edges, weight = (st.session_state.get(f"all-{kind}") for kind in ("position", "edges", "weight"))
        work.edit(with_all_spreads(work.draft, position, edges, None if weight is None else weight / 100))
        work.shows_spreads = True

    draft, box = work.draft, partial(st.number_input, min_value=0.0, value=None, format="%g")
    unit, help = ("degrees", "0.01 is about a kilometre.") if draft.is_geographic else (draft.unit, None)
    with st.form("set-all", border=False, width=340):
        box(f"All {'demand' if draft.service == 'nearest' else 'traffic'}, ± %", max_value=100.0, key="all-weight")
        if not draft.distances:
            box(with_unit("Every position, ±", unit), help=help, key="all-position")
            if draft.regions:
                box(with_unit("Every edge of an area, ±", unit), help=help, key="all-edges")
        st.caption("An empty box changes nothing; 0 removes the give or take.")
        st.form_submit_button("Apply", type="primary", on_click=apply)
