"""The link to a scenario, and the report as it will look."""

from dataclasses import replace
from urllib.parse import urlsplit

import streamlit as st

from facloc.basics.words import listing
from facloc.files.link import short_link
from facloc.files.report import report_html
from facloc.files.workbook_writer import write_workbook
from facloc.result import Result
from facloc.scenario import Scenario
from facloc.ui.components import component
from facloc.ui.downloads import XLSX, download
from facloc.ui.solving import current_result, is_searching, search_on, solved
from facloc.ui.state import Workspace

_THIS_COMPUTER = ("localhost", "127.0.0.1", "::1")
_PREVIEW_HEIGHT = 630


def result_to_share(work: Workspace) -> Result | None:
    """The best so far, without a progress bar if there is a plan: its runs would keep files from downloading."""
    result = current_result(work)
    if not (work.scenario and result and result.plan):
        found = solved(work, work.stance)
        return found[1] if found else None
    search_on(work.scenario, work.stance, work.alpha)
    if is_searching(work.scenario, work.stance, work.alpha):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption("The search is still going on. These hold the best plan so far.")
            st.button("Refresh", type="tertiary", icon=":material/refresh:")
    return result


def report_preview(work: Workspace, scenario: Scenario, result: Result) -> None:
    noted = replace(result, notices=(*work.draft.unused, *result.notices))
    st.iframe(report_html(scenario, noted, None), height=_PREVIEW_HEIGHT, alt="The report")


def template_button() -> None:
    download("Excel template", "facloc-template.xlsx", XLSX, write_workbook, "An empty workbook to fill in.")


def link(scenario: Scenario) -> None:
    if st.session_state.get("shared", (None,))[0] is not scenario:
        st.session_state.shared = (scenario, *_token(scenario))
    _, token, left_out = st.session_state.shared
    if token is None:
        cause = "The roads do not fit in a link, and without them the answer would differ"
        st.info(
            f"{cause if scenario.roads else 'This scenario is too large for a link'}. Send one of the files instead."
        )
        return
    address = app_address(st.context.url or "")
    component("copy_link")(key="copy-link", data={"link": f"{address}?s={token}"})
    notes = ["The link holds the scenario itself; nothing is stored on a server."]
    if left_out:
        notes.append(f"It has no room for {listing(left_out)}, which the files do hold.")
    if urlsplit(address).hostname in _THIS_COMPUTER:
        notes.append("facloc is running on this computer, so the link opens only here. Send others a file.")
    st.caption(" ".join(notes))


def _token(scenario: Scenario) -> tuple[str | None, list[str]]:
    """The link's token, and what had to be left out of it. That is never anything that the answer depends on."""
    token, left_out = short_link(scenario), []
    if not token and scenario.background:
        token, left_out = short_link(scenario := replace(scenario, background=None)), ["the floor picture"]
    if not token and scenario.kept:
        token, left_out = short_link(replace(scenario, kept=())), [*left_out, "the scenarios kept for comparison"]
    return token, left_out


def app_address(page_url: str) -> str:
    """The first page's address. Community Cloud serves the app in a frame, under /~/+/."""
    return page_url.rstrip("/").removesuffix("/share").removesuffix("/~/+") + "/"
