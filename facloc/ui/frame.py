"""What every page has around it: the title, undo, links, the browser's copy, and a net for errors."""

import gc
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

import streamlit as st

from facloc.editing.draft import Draft
from facloc.errors import ScenarioError
from facloc.files.link import decode_link
from facloc.ui import components
from facloc.ui.background import page_finished, page_started
from facloc.ui.grid import absorb_edits
from facloc.ui.keeper import keep_in_browser, offer_restore
from facloc.ui.navigation import PAGES, ensure_navigation, follow_link, link_to
from facloc.ui.state import Workspace, workspace
from facloc.ui.text import plain, show_faults

WAYS_IN = {"floor": "My floor", "files": "My spreadsheet", "gallery": "An example"}
# These pages are not about the scenario that is open.
_TITLES = {"start": "Where should the new facilities go?", "guide": "How to use facloc"}
UNEXPECTED = "Something went wrong in facloc while drawing this page. Your work is safe: try Undo, or another page."


@contextmanager
def page(route: str) -> Iterator[Workspace]:
    st.set_page_config(page_title=f"{PAGES[route]} · facloc", page_icon=components.WEB / "icon.svg", layout="wide")
    ensure_navigation()
    st.html(components.WEB / "app.css")
    st.logo(components.WEB / "logo.svg")
    work = workspace()
    # Fixed places, so that a message coming or going never remounts the table that is being typed in.
    header, notices, body = st.container(), st.container(key="notices"), st.container()
    with notices:
        _open_link(work)
    try:
        absorb_edits()
        follow_link()
        page_started()
        with body:
            yield work
    except ScenarioError as error:
        with body:
            show_faults(error.faults)
    except Exception:
        logging.exception("The page %s failed", route)
        body.error(UNEXPECTED)
    page_finished()
    with header:
        _header(work, route)
    keep_in_browser(work, notices)
    while work.messages:
        st.toast(plain(work.messages.pop(0)), duration="long")
    _spare_the_libraries()


@cache
def _spare_the_libraries() -> None:
    """Streamlit collects garbage after every run, a progress bar's too, and would walk every library's objects."""
    gc.collect()
    gc.freeze()


def _header(work: Workspace, route: str) -> None:
    is_example = route == "plan" and not work.is_touched
    title = _TITLES.get(route) or plain(work.draft.name or "New scenario")
    with st.container(horizontal=True, vertical_alignment="center", key="header"):
        st.title(f"{title} :gray-badge[Example]" if is_example else title, width="stretch")
        if is_example:
            with st.container(
                horizontal=True, vertical_alignment="center", width="content", gap="xsmall", key="ways-in"
            ):
                st.markdown("Start from", width="content")
                for view, label in WAYS_IN.items():
                    link_to(view, label)
        else:
            offer_restore()
        steps = st.container(horizontal=True, width="content")
        steps.button("Undo", icon=":material/undo:", type="tertiary", on_click=work.undo, disabled=not work.can_undo)
        steps.button("Redo", icon=":material/redo:", type="tertiary", on_click=work.redo, disabled=not work.can_redo)
    if is_example:
        offer_restore()


def _open_link(work: Workspace) -> None:
    if (token := st.query_params.get("s")) is None:
        return
    views = dict(work.views)
    try:
        work.load(Draft.of(decode_link(token)))
    except ScenarioError as error:
        st.error(plain(f"{error}\nThe scenario below is not the one from the link."), icon=":material/link_off:")
    else:
        work.views = views
        # Left in the address, it would overwrite every later edit.
        del st.query_params["s"]
