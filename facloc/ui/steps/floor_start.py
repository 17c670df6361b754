"""The way in from a floor: a CAD drawing, a picture to trace over, or an empty hall."""

from dataclasses import replace
from functools import partial
from pathlib import PurePath

import numpy as np
import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from facloc.basics import geometry, limits
from facloc.editing.draft import Draft
from facloc.editing.shapes import Outline, outlines
from facloc.editing.sketch import with_added
from facloc.errors import ScenarioError
from facloc.files.picture_upload import PICTURE_TYPES, page_count, read_picture
from facloc.rows import Picture
from facloc.ui.background import remembered
from facloc.ui.navigation import go_to
from facloc.ui.state import Workspace, bound
from facloc.ui.text import show_faults

# A picture's width until the user has marked a known length on it.
UNSCALED_WIDTH = 50.0
_UNITS = ["m", "ft", "mm"]
_UPLOAD_MEGABYTES = limits.UPLOAD_BYTES // 2**20
_WHAT_FOLLOWS = """
### Then
1. Draw the machines that are there, and any walls, doors and aisles. A DXF drawing brings its own.
2. Draw each new machine at its size, anywhere. The plan appears at once.
3. Type or paste the traffic between the machines, and watch the plan follow.
"""


def floor_start(work: Workspace) -> None:
    from_file, from_nothing = st.columns([3, 2], gap="large")
    with from_file:
        st.subheader("From a drawing")
        file = st.file_uploader(
            "A DXF drawing, or a PDF, scan or photo of the floor to trace over",
            ["dxf", "dwg", *PICTURE_TYPES],
            max_upload_size=_UPLOAD_MEGABYTES,
        )
    if file and file.name.lower().endswith((".dxf", ".dwg")):
        from facloc.ui.steps import cad

        if cad.review(work, file.name, file.getvalue()):
            go_to("plan")
        return
    with from_nothing:
        unit = _empty_hall(work)
    if file:
        with from_file:
            picture = _chosen_page(file)
        if picture:
            _start_tracing(work, picture, file.name, unit)
            go_to("plan")
    else:
        st.markdown(_WHAT_FOLLOWS)


def _chosen_page(file: UploadedFile) -> Picture | None:
    """At once, unless the file has several pages to choose from or cannot be read."""
    try:
        pages = remembered(("pages", file.file_id), lambda: page_count(file.getvalue()))
        page = st.number_input(f"Which of its {pages} pages?", 1, pages, width=180) if pages > 1 else 1
        picture = remembered(("page", file.file_id, page), lambda: read_picture(file.getvalue(), UNSCALED_WIDTH, page))
    except ScenarioError as error:
        show_faults(error.faults)
        return None
    is_chosen = pages == 1 or st.button("Use this page", type="primary")
    if not is_chosen:
        st.image(picture.image, alt=f"Page {page}")
    return picture if is_chosen else None


def _empty_hall(work: Workspace) -> str:
    """Returns the unit that is chosen."""
    st.subheader("From nothing")
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        box = partial(st.number_input, min_value=0.01, max_value=1e9, format="%g", step=1.0, width=105)
        width, depth = box("Hall width", value=40.0), box("Depth", value=25.0)
        unit = st.selectbox("Unit", _UNITS, filter_mode=None, width=80)
        if st.button("Draw on it", type="primary"):
            hall = Outline("outline", "", geometry.box(0, width, 0, depth))
            work.load(with_added(Draft(name="My floor", unit=unit), hall))
            go_to("plan")
    return unit


def _start_tracing(work: Workspace, picture: Picture, name: str, unit: str) -> None:
    work.load(Draft(name=PurePath(name).stem[: limits.NAME_LENGTH], unit=unit, background=picture))


def use_picture(work: Workspace, data: bytes, name: str) -> None:
    """Under the floor that is being worked on, or else as the start of a new one."""
    picture = read_picture(data, UNSCALED_WIDTH)
    if work.draft.is_geographic or not work.is_touched:
        _start_tracing(work, picture, name, _UNITS[0])
    else:
        _lay_under(work, picture)
    if (pages := page_count(data)) > 1:
        note = f"Only page 1 of {name}'s {pages} is used. To choose another, upload it under Floor, Floor picture."
        work.change(unused=(*work.draft.unused, note))


def _lay_under(work: Workspace, picture: Picture) -> None:
    drawn = np.vstack([shape.corners for shape in outlines(work.draft)] or [np.zeros(2)])
    x, y = drawn.min(axis=0).tolist()
    work.change(background=_placed(picture, x, y, float(np.ptp(drawn[:, 0])) or picture.width))


def _placed(picture: Picture, x: float, y: float, width: float) -> Picture:
    return replace(picture, x=x, y=y, width=width, height=picture.height * width / picture.width)


def picture_controls(work: Workspace) -> None:
    def move(field: str, value: float) -> None:
        if picture := work.draft.background:
            work.change(
                background=_placed(picture, **{"x": picture.x, "y": picture.y, "width": picture.width} | {field: value})
            )

    # New keys empty the uploader once the picture is in, and close the popover, which would cover the drawing.
    picture, key = work.draft.background, f"picture-{st.session_state.get('pictures', 0)}"
    with st.popover("Floor picture", icon=":material/image:", key=key):
        label = "A PDF, scan or photo to trace over"
        file = st.file_uploader(label, PICTURE_TYPES, key=f"{key}-file", max_upload_size=_UPLOAD_MEGABYTES)
        if file and (chosen := _chosen_page(file)):
            _lay_under(work, chosen)
            st.session_state.pictures = st.session_state.get("pictures", 0) + 1
            st.rerun()
        if picture:
            for field, label in (("width", "Its real width"), ("x", "Left edge at x"), ("y", "Lower edge at y")):
                binding = bound(f"picture-{field}", float(getattr(picture, field)), partial(move, field))
                st.number_input(label, min_value=1e-6 if field == "width" else None, format="%.10g", **binding)
            st.button("Remove the picture", on_click=work.change, kwargs={"background": None})
