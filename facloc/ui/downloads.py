"""What can be taken away from the Plan page. Each file is made only when it is asked for."""

from collections.abc import Callable

import streamlit as st

from facloc.files.report import report_html
from facloc.files.results import result_csv
from facloc.files.scenario_file import to_json
from facloc.picture.plan import PlanPicture
from facloc.picture.svg import scene_svg
from facloc.result import Result
from facloc.scenario import Scenario
from facloc.ui.background import value_later
from facloc.ui.state import Workspace
from facloc.ui.studies import alternatives_computation
from facloc.ui.text import file_stem


def downloads(work: Workspace, current: tuple[Scenario, Result] | None) -> None:
    def button(label: str, ending: str, mime: str, make: Callable[[], str | bytes], help: str) -> None:
        name = file_stem(work.draft.name) + ending
        st.download_button(label, make, name, mime, icon=":material/download:", on_click="ignore", help=help)

    with st.container(horizontal=True):
        if current:
            scenario, result = current
            alternatives = value_later(alternatives_computation(scenario, result))

            def picture() -> str:
                return scene_svg(PlanPicture(scenario, result.plan).scene, scenario.name)

            def report() -> str:
                return report_html(scenario, result, alternatives())

            button("Report", "-report.html", "text/html", report, "One page to print or send.")
            button("Picture", ".svg", "image/svg+xml", picture, "The plan as an SVG drawing.")
            button("Result", "-result.csv", "text/csv", lambda: result_csv(scenario, result), "The places, as CSV.")
        if complete := work.scenario:
            button("Scenario", ".json", "application/json", lambda: to_json(complete), "Everything you entered.")
