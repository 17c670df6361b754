"""The menu, and the views within its pages. A file's name in pages/ is its route, and routes are public."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from facloc.cli.launcher import app_folder
from facloc.ui.state import workspace

PAGES = {"start": "Start", "plan": "Plan", "explore": "Explore", "share": "Share", "guide": "Guide"}
# A view is a tab of a page, with a route of its own.
VIEWS = {
    "floor": "start",
    "files": "start",
    "gallery": "start",
    "draw": "plan",
    "what_if": "plan",
    "how_many": "explore",
    "uncertainty": "explore",
    "distance": "explore",
    "compare": "explore",
}


def _page(route: str) -> StreamlitPage:
    script = app_folder() / "pages" / f"{route}.py"
    if route == "plan":
        # The default page is served at / alone, so it leaves its own name to a page that forwards.
        return st.Page(script, title=PAGES[route], url_path="home", default=True)
    return st.Page(script, title=PAGES.get(route), visibility="visible" if route in PAGES else "hidden")


def navigation() -> StreamlitPage:
    st.session_state.has_navigation = True
    plan = st.Page(lambda: forward("plan"), title=PAGES["plan"], url_path="plan", visibility="hidden")
    return st.navigation([*map(_page, [*PAGES, *VIEWS]), plan], position="top")


def ensure_navigation() -> None:
    """On a cold start Streamlit runs a deep-linked page without app.py, until navigation is declared once."""
    if "has_navigation" not in st.session_state:
        navigation()
        st.rerun()


def open_view(page: str, view: str) -> None:
    workspace().views[page] = view


def go_to(route: str, query: Mapping[str, str] | None = None) -> None:
    """To a page or a view."""
    if route in VIEWS:
        open_view(VIEWS[route], route)
    st.switch_page(_page(VIEWS.get(route, route)), query_params=query)


def forward(route: str) -> None:
    """From a view's own address to its page, with the scenario that the link may hold."""
    ensure_navigation()
    go_to(route, st.query_params.to_dict())


def link_to(route: str, label: str, then: Callable[[], None] | None = None) -> None:
    """To a page or a view; `then` is done on arrival.

    Under a progress bar `go_to` will not do: a run that the bar has already asked for would blank the new page.
    """
    then = partial(open_view, VIEWS[route], route) if route in VIEWS else then
    if then:
        st.session_state.setdefault("links", {})[label] = then
    query = {"via": label} if then else None
    st.page_link(_page(VIEWS.get(route, route)), label=label, icon=":material/arrow_forward:", query_params=query)


def follow_link() -> None:
    if then := st.session_state.get("links", {}).pop(st.query_params.get("via"), None):
        then()


def view_tabs(page: str, titles: Mapping[str, str], usual: str = "") -> tuple[str, Any]:
    """A tab for each view. Returns the one that is open, which is remembered across pages, and its container."""
    key, views = f"views-{page}", list(titles)
    if (view := workspace().views.get(page, "")) not in titles:
        view = usual or views[0]

    def remember() -> None:
        open_view(page, next(one for one in views if titles[one] == st.session_state[key]))

    st.session_state[key] = titles[view]
    return view, st.tabs(list(titles.values()), key=key, on_change=remember)[views.index(view)]
