import json
from dataclasses import replace
from pathlib import Path

from playwright.sync_api import expect
from pypdfium2 import PdfDocument

from facloc import solve
from facloc.files.disk import open_scenario
from facloc.files.link import decode_link, short_link
from facloc.files.report import report_html
from facloc.files.scenario_file import to_json
from tests.files.making import WORKSHOP

RELEASED_LINK = Path(__file__).parents[1] / "files" / "samples" / "version-1-link.txt"
TABLES = {
    "roads.csv": "distance,name,DestinationName\n5,North,007\n2,North,Höngg\n1,South,007\n6,South,Höngg",
    "sites.csv": "Name,Lat,Lon\nNorth,47.6,8.6\nSouth,47.2,8.6",
    "towns.csv": "Towns in 2024\n\nTown;Lat;Lon;Population\n007;47,3;8,5;40\nHöngg;47,5;8,7;70",
}
# Each released address, and the tab that it now opens.
RELEASED_ROUTES = {
    "plan": "Existing",
    "draw": "Floor",
    "what_if": "What if",
    "uncertainty": "Uncertainty",
    "distance": "Distance",
    "how_many": "How many",
    "compare": "Compare",
    "files": "My spreadsheet",
    "gallery": "An example",
}


def test_three_uploaded_tables_lead_to_a_plan_and_its_downloads(visitor):
    app = visitor().open("files").upload({name: text.encode("cp1252") for name, text in TABLES.items()})
    app.shows("towns.csv").fill("How many new facilities?", "2").click("Import").answers("180").go("Share")

    assert [point.name for point in open_scenario(app.download("Excel workbook")).existing] == ["007", "Höngg"]
    assert "Höngg" in app.download("Result as CSV").decode()
    assert json.loads(app.download("Result as GeoJSON"))["facloc"]["cost"] == 180


def test_a_copied_link_opens_in_a_fresh_browser(visitor):
    sender = visitor().open("files").upload({"plan.json": to_json(WORKSHOP).encode()})
    sender.click("Open the scenario").go("Share").button("Copy link").click()
    link = sender.page.wait_for_function("navigator.clipboard.readText()").json_value()

    receiver = visitor().open(link.removeprefix(f"{sender.url}/")).answers("Put Press in Bay A")
    assert open_scenario(receiver.go("Share").download("Scenario file")) == replace(WORKSHOP, name="plan")
    receiver.open(f"?s={short_link(WORKSHOP)[:-20]}").shows("This link is cut off")


def test_the_reports_first_page_stays_one_page_however_much_it_holds(visitor):
    scenario = replace(WORKSHOP, name="A long title " * 12)
    result = replace(solve(scenario), notices=("A long note. " * 60, "Another. " * 80 + "The end."))
    page = visitor().page
    page.set_content(report_html(scenario, result, None))
    first = PdfDocument(page.pdf(format="Letter"))[0].get_textpage().get_text_range()
    assert "Put Press" in first and "end." in first and "Is it the best?" not in first


def test_every_released_route_opens_its_view_with_a_released_link(visitor):
    app, token = visitor(), RELEASED_LINK.read_text().strip()
    for route, tab in RELEASED_ROUTES.items():
        app.open(f"{route}?s={token}")
        expect(app.page.get_by_role("tab", name=tab).first).to_have_attribute("aria-selected", "true")
        expect(app.page.get_by_text("Page not found")).to_have_count(0)
        if route not in ("files", "gallery"):
            expect(app.page.get_by_role("heading", level=1)).to_have_text(decode_link(token).name)
