"""The pages. A file's name is its route, and routes are public."""

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from facloc.cli.launcher import app_folder

PAGES = {
    "plan": "Plan",
    "draw": "Draw",
    "what_if": "What if",
    "uncertainty": "Uncertainty",
    "distance": "Distance",
    "how_many": "How many",
    "compare": "Compare",
    "files": "Import & share",
    "gallery": "Gallery",
    "guide": "Guide",
}


def _page(route: str) -> StreamlitPage:
    return st.Page(app_folder() / "pages" / f"{route}.py", title=PAGES[route], default=route == "plan")


def navigation() -> StreamlitPage:
    st.session_state.has_navigation = True
    return st.navigation([_page(route) for route in PAGES], position="top")


def ensure_navigation() -> None:
    """On a cold start Streamlit runs a deep-linked page without app.py, until navigation is declared once."""
    if "has_navigation" not in st.session_state:
        navigation()
        st.rerun()


def link_to(route: str, label: str) -> None:
    st.page_link(_page(route), label=label, icon=":material/arrow_forward:")


def go_to(route: str) -> None:
    st.switch_page(_page(route))
