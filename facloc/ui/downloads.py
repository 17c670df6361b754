"""Download buttons. Each file is made only when it is asked for."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from facloc.basics import limits
from facloc.files.cad.export import can_be_drawn, plan_dxf
from facloc.files.report import report_html
from facloc.files.results import result_csv, result_geojson
from facloc.files.scenario_file import to_json
from facloc.files.workbook_writer import write_workbook
from facloc.picture.plan import PlanPicture
from facloc.picture.svg import scene_svg
from facloc.result import Result
from facloc.scenario import Scenario
from facloc.ui.background import is_busy, value_later
from facloc.ui.state import Workspace
from facloc.ui.studies import alternatives_computation
from facloc.ui.text import file_stem

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_LEAST_ROW_BYTES = 55


def download(
    label: str, name: str, mime: str, make: Callable[[], str | bytes], help: str, is_main: bool = False
) -> None:
    # The progress bar's frequent runs make Streamlit drop a file before the browser has fetched it.
    help = "Available when the solve has finished or been stopped." if is_busy() else help
    st.download_button(
        label,
        make,
        name,
        mime,
        icon=":material/download:",
        on_click="ignore",
        help=help,
        disabled=is_busy(),
        type="primary" if is_main else "secondary",
    )


def plan_files(work: Workspace, scenario: Scenario, result: Result) -> None:
    """The answer, for people and for other programs."""
    stem, alternatives = file_stem(scenario.name), value_later(alternatives_computation(scenario, result))
    noted = replace(result, notices=(*work.draft.unused, *result.notices))

    def report() -> str:
        return report_html(scenario, noted, alternatives())

    def picture() -> str:
        return scene_svg(PlanPicture(scenario, result.plan).scene, scenario.name)

    with st.container(horizontal=True):
        help = "One page for a manager, and the detail after it."
        download("Report", f"{stem}-report.html", "text/html", report, help, is_main=True)
        table = partial(result_csv, scenario, result)
        download("Result as CSV", f"{stem}-result.csv", "text/csv", table, "The plan as a table.")
        if can_be_drawn(scenario):
            help = "For CAD. It lies exactly over the drawing that the floor came from."
            download("Plan as DXF", f"{stem}-plan.dxf", "image/vnd.dxf", partial(plan_dxf, scenario, result), help)
        if scenario.has_positions:
            download("Picture", f"{stem}.svg", "image/svg+xml", picture, "The plan as an SVG drawing.")
            help = "The plan and its routes, for a mapping program such as QGIS."
            routes = partial(result_geojson, scenario, result)
            download("Result as GeoJSON", f"{stem}-result.geojson", "application/geo+json", routes, help)


def scenario_files(scenario: Scenario, result: Result | None) -> None:
    """Everything that was entered, to open again."""
    stem, whole = file_stem(scenario.name), "Everything you entered" + (", and the result." if result else ".")
    with st.container(horizontal=True):
        download("Excel workbook", f"{stem}.xlsx", XLSX, lambda: write_workbook(scenario, result), whole)
        if (len(scenario.flows or ()) + len(scenario.distances)) * _LEAST_ROW_BYTES > limits.UPLOAD_BYTES:
            st.caption("As a scenario file this would be too large to open again. Use the workbook.")
        else:
            help = "Everything you entered."
            download("Scenario file", f"{stem}.json", "application/json", partial(to_json, scenario), help)
