"""Giving a map its roads: fetched at a click, or read from a file."""

import streamlit as st

from facloc.errors import ScenarioError
from facloc.files.roads import overpass
from facloc.files.roads.adding import area_of, reading_for, with_roads, without_roads
from facloc.files.roads.area import Area
from facloc.files.roads.container import ROAD_BYTES
from facloc.files.roads.ways import TRAVELLERS
from facloc.scenario.roads import Mode, Roads
from facloc.travel.words import OPENSTREETMAP_CREDIT, OPENSTREETMAP_LICENCE, unknown_delays
from facloc.ui.background import waited_for
from facloc.ui.state import Workspace
from facloc.ui.text import plain

READING_SECONDS = 180
_MODES: dict[Mode, str] = {"car": "By car", "walking": "On foot"}
_FILES = (
    "An OpenStreetMap extract (.osm, .osm.gz or .osm.pbf), or lines as GeoJSON. Geofabrik and BBBike offer extracts."
)


def roads_step(work: Workspace) -> None:
    roads, state = work.draft.roads, st.session_state
    if roads:
        _loaded(work, roads)
    mode = _mode(work, "roads-mode")
    _fetch(work, mode)
    upload = st.file_uploader(
        "Or upload roads",
        ["osm", "gz", "pbf", "xml", "geojson", "json"],
        key=f"roads-file-{state.get('roads-removed', 0)}",
        help=_FILES,
        max_upload_size=ROAD_BYTES // 2**20,
    )
    if upload and state.get("roads-read", (None,))[0] != (upload.file_id, mode):
        # Remembered with its outcome, so that Undo is not undone and a bad file is not read on every run.
        state["roads-read"] = ((upload.file_id, mode), fault := _load(work, upload.getvalue(), upload.name, mode))
        if not fault:
            st.rerun()
    if upload and (fault := state["roads-read"][1]):
        st.error(plain(fault))
    elif roads and roads.mode != mode:
        st.info(f"These roads are for {TRAVELLERS[roads.mode]}. Fetch or upload them again for {TRAVELLERS[mode]}.")


def review(work: Workspace, data: bytes, name: str) -> bool:
    """For a file that was uploaded with the tables. True once its roads are in the scenario."""
    st.markdown(f"**{plain(name)}** holds roads. Trips will follow them.")
    mode = _mode(work, "roads-review-mode")
    if not st.button("Use these roads", type="primary"):
        return False
    if fault := _load(work, data, name, mode):
        st.error(plain(fault))
    return not fault


def _mode(work: Workspace, key: str) -> Mode:
    now = work.draft.roads.mode if work.draft.roads else "car"
    return st.radio(
        "On roads, trips are made", _MODES, list(_MODES).index(now), _MODES.__getitem__, key, horizontal=True
    )


def _loaded(work: Workspace, roads: Roads) -> None:
    def remove() -> None:
        work.edit(without_roads(work.draft))
        st.session_state["roads-removed"] = st.session_state.get("roads-removed", 0) + 1

    with st.container(border=True):
        with st.container(horizontal=True, horizontal_alignment="distribute", vertical_alignment="center"):
            st.markdown(f"**Roads from {plain(roads.source or 'a file')}**", width="content")
            st.button("Remove", key="roads-remove", icon=":material/delete:", on_click=remove)
        credit = f" [{OPENSTREETMAP_CREDIT}]({OPENSTREETMAP_LICENCE})." if roads.openstreetmap else ""
        st.caption(f"{plain(roads.note)} {unknown_delays(roads)}{credit}")


def _area(work: Workspace) -> Area | None:
    if st.session_state.get("roads-area", (None,))[0] is not work.draft:
        st.session_state["roads-area"] = (work.draft, area_of(work.draft))
    area: Area | None = st.session_state["roads-area"][1]
    return area


def _fetch(work: Workspace, mode: Mode) -> None:
    if not overpass.address():
        return
    area = _area(work)
    hindrance = overpass.area_fault(area) if area else "Add your places first: the roads around them are fetched."
    clicked = st.button(
        "Fetch the roads around my places",
        type="secondary" if work.draft.roads else "primary",
        icon=":material/download:",
        disabled=bool(hindrance),
    )
    sent = f"This sends the corners of an area of {area} to {overpass.host()}, which serves OpenStreetMap's roads."
    st.caption(plain(hindrance or f"{sent} Your places themselves are not sent."))
    if not (clicked and area):
        return
    try:
        with st.spinner("Fetching the roads. This can take a minute.", show_time=True):
            data = overpass.CLIENT.fetch(area, mode)
    except ScenarioError as error:
        st.error(plain(str(error)))
        return
    if fault := _load(work, data, overpass.host(), mode):
        st.error(plain(fault))
    else:
        st.rerun()


def _load(work: Workspace, data: bytes, name: str, mode: Mode) -> str | None:
    """Why the roads could not be read, in which case nothing has changed."""
    with st.spinner("Reading the roads…", show_time=True):
        job = waited_for(reading_for(work.draft, data, name, mode), READING_SECONDS)
        if job.value is None:
            return job.refusal or "These roads took too long or too much memory to read. Use a smaller extract."
        # Inside the spinner: leaving it is a point at which another click may end this run.
        work.edit(with_roads(work.draft, job.value))
        work.messages.append(job.value.note.partition(". ")[0].rstrip(".") + ".")
    return None
