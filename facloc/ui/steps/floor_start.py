"""The way in from a floor: a CAD drawing, a picture to trace over, or an empty hall."""

from dataclasses import replace
from functools import partial
from pathlib import PurePath

import numpy as np
import streamlit as st

from facloc.basics import geometry, limits
from facloc.editing.draft import Draft
from facloc.editing.shapes import Outline, outlines
from facloc.editing.sketch import with_added
from facloc.errors import ScenarioError
from facloc.files.picture_upload import read_picture
from facloc.ui.navigation import go_to, open_view
from facloc.ui.state import Workspace, bound
from facloc.ui.text import show_faults

# A picture's width until the user has marked a known length on it.
UNSCALED_WIDTH = 50.0
_PICTURES = ["pdf", "png", "jpg", "jpeg", "webp", "gif", "bmp", "tif", "tiff"]
_UNITS = ["m", "ft", "mm"]
_UPLOAD_MEGABYTES = limits.UPLOAD_BYTES // 2**20


def floor_start(work: Workspace) -> None:
    from_file, from_nothing = st.columns([3, 2], gap="large")
    with from_nothing:
        unit = _empty_hall(work)
    with from_file:
        st.subheader("From a drawing", anchor=False)
        file = st.file_uploader(
            "A DXF drawing, or a PDF, scan or photo of the floor to trace over",
            ["dxf", *_PICTURES],
            max_upload_size=_UPLOAD_MEGABYTES,
        )
    try:
        if file and file.name.lower().endswith(".dxf"):
            from facloc.ui.steps import cad

            cad.review(work, file.name, file.getvalue())
        elif file:
            _start_tracing(work, file.getvalue(), file.name, unit)
            go_to("plan")
    except ScenarioError as error:
        show_faults(error.faults)


def _empty_hall(work: Workspace) -> str:
    """Returns the unit that is chosen."""
    st.subheader("From nothing", anchor=False)
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        box = partial(st.number_input, min_value=0.01, max_value=1e9, format="%g", step=1.0, width=105)
        width, depth = box("Hall width", value=40.0), box("Depth", value=25.0)
        unit = st.selectbox("Unit", _UNITS, filter_mode=None, width=80)
        if st.button("Draw on it", type="primary"):
            hall = Outline("outline", "", geometry.box(0, width, 0, depth))
            work.load(with_added(Draft(name="My floor", unit=unit), hall))
            open_view("plan", "existing")
            go_to("plan")
    return unit


def _start_tracing(work: Workspace, data: bytes, name: str, unit: str) -> None:
    title = PurePath(name).stem[: limits.NAME_LENGTH]
    work.load(Draft(name=title, unit=unit, background=read_picture(data, UNSCALED_WIDTH)))
    open_view("plan", "existing")


def use_picture(work: Workspace, data: bytes, name: str) -> None:
    """Under the floor that is being worked on, or else as the start of a new one."""
    if work.draft.is_geographic or not work.is_touched:
        _start_tracing(work, data, name, _UNITS[0])
    else:
        _lay_under(work, data)


def _lay_under(work: Workspace, data: bytes) -> None:
    drawn = np.vstack([shape.corners for shape in outlines(work.draft)] or [np.zeros(2)])
    x, y = drawn.min(axis=0).tolist()
    work.change(background=replace(read_picture(data, float(np.ptp(drawn[:, 0])) or UNSCALED_WIDTH), x=x, y=y))


def picture_controls(work: Workspace) -> None:
    def upload() -> None:
        if (file := st.session_state.picture) is not None:
            try:
                _lay_under(work, file.getvalue())
            except ScenarioError as error:
                work.messages.append(str(error))

    def move(field: str, value: float) -> None:
        if picture := work.draft.background:
            height = picture.height * (value / picture.width if field == "width" else 1)
            place = {"x": picture.x, "y": picture.y, "width": picture.width} | {field: value}
            work.change(background=replace(picture, x=place["x"], y=place["y"], width=place["width"], height=height))

    # A new key closes the popover once the picture is in, so that it does not cover the drawing.
    picture = work.draft.background
    with st.popover("Floor picture", icon=":material/image:", key=f"picture-{picture and len(picture.image)}"):
        label = "A PDF, scan or photo to trace over"
        st.file_uploader(label, _PICTURES, key="picture", on_change=upload, max_upload_size=_UPLOAD_MEGABYTES)
        if picture:
            for field, label in (("width", "Its real width"), ("x", "Left edge at x"), ("y", "Lower edge at y")):
                binding = bound(f"picture-{field}", float(getattr(picture, field)), partial(move, field))
                st.number_input(label, min_value=1e-6 if field == "width" else None, format="%.10g", **binding)
            st.button("Remove the picture", on_click=work.change, kwargs={"background": None})
