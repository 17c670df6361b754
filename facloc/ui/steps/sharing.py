"""The link to a scenario, and the files that can be taken away."""

from dataclasses import replace
from urllib.parse import urlsplit

import streamlit as st

from facloc.files.link import short_link
from facloc.files.results import result_geojson
from facloc.files.workbook_writer import write_workbook
from facloc.scenario import Scenario
from facloc.ui.components import component
from facloc.ui.downloads import download, result_button, scenario_button
from facloc.ui.navigation import link_to
from facloc.ui.solving import current_result
from facloc.ui.state import Workspace
from facloc.ui.text import file_stem

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_THIS_COMPUTER = ("localhost", "127.0.0.1", "::1")


def share(work: Workspace) -> None:
    if (scenario := work.scenario) is None:
        st.caption("A link and downloads appear here once the tables are complete.")
        link_to("plan", "Go to the tables")
        return
    _link(scenario)
    result, stem = current_result(work), file_stem(scenario.name)
    with st.container(horizontal=True):
        whole = "Everything you entered" + (", and the result." if result else ".")
        download("Excel workbook", f"{stem}.xlsx", _XLSX, lambda: write_workbook(scenario, result), whole)
        scenario_button("Scenario file", scenario)
        if result and result.plan:
            result_button("Result as CSV", scenario, result)
            download(
                "Result as GeoJSON",
                f"{stem}-result.geojson",
                "application/geo+json",
                lambda: result_geojson(scenario, result),
                "The plan for a mapping program such as QGIS.",
            )
    if not (result and result.plan):
        st.caption("The result can be downloaded too, once the Plan page has found one.")


def template_button() -> None:
    download("Excel template", "facloc-template.xlsx", _XLSX, write_workbook, "An empty workbook to fill in.")


def _link(scenario: Scenario) -> None:
    if st.session_state.get("shared", (None,))[0] is not scenario:
        st.session_state.shared = (scenario, *_token(scenario))
    _, token, is_whole = st.session_state.shared
    if token is None:
        st.info("This scenario is too large for a link. Send the workbook or the scenario file instead.")
        return
    address = app_address(st.context.url or "")
    component("copy_link")(key="copy-link", data={"link": f"{address}?s={token}"})
    notes = ["The link holds the scenario itself; nothing is stored on a server."]
    if not is_whole:
        notes.append("The floor picture and the scenarios kept for comparison do not fit in it. The files have them.")
    if urlsplit(address).hostname in _THIS_COMPUTER:
        notes.append("facloc is running on this computer, so the link opens only here. Send others a file.")
    st.caption(" ".join(notes))


def _token(scenario: Scenario) -> tuple[str | None, bool]:
    """The link's token, and whether it holds everything."""
    token = short_link(scenario)
    if token or not (scenario.background or scenario.kept):
        return token, True
    return short_link(replace(scenario, background=None, kept=())), False


def app_address(page_url: str) -> str:
    """The first page's address. Community Cloud serves the app in a frame, under /~/+/."""
    return page_url.rstrip("/").removesuffix("/share").removesuffix("/~/+") + "/"
