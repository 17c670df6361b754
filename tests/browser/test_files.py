import json

from playwright.sync_api import expect

from facloc.files.disk import open_scenario
from facloc.files.link import short_link
from facloc.files.scenario_file import to_json
from tests.files.making import WORKSHOP

TABLES = {
    "roads.csv": "distance,name,DestinationName\n5,North,007\n2,North,Höngg\n1,South,007\n6,South,Höngg",
    "sites.csv": "Name,Lat,Lon\nNorth,47.6,8.6\nSouth,47.2,8.6",
    "towns.csv": "Towns in 2024\n\nTown;Lat;Lon;Population\n007;47,3;8,5;40\nHöngg;47,5;8,7;70",
}


def upload(app, files):
    payloads = [{"name": name, "mimeType": "text/plain", "buffer": data} for name, data in files.items()]
    app.page.locator("input[type=file]").set_input_files(payloads)


def test_three_uploaded_tables_lead_to_a_plan_and_its_downloads(visitor):
    app = visitor().open("files")
    upload(app, {name: text.encode("cp1252") for name, text in TABLES.items()})
    expect(app.page.get_by_text("towns.csv (2 more to come)")).to_be_visible()
    app.settle().fill("How many new facilities?", "2")
    app.click("Import 2 rows").click("Import 2 rows").click("Import 4 rows")

    assert [point.name for point in open_scenario(app.download("Excel workbook")).existing] == ["007", "Höngg"]
    assert "Höngg" in app.download("Result as CSV").decode()
    assert json.loads(app.download("Result as GeoJSON"))["facloc"]["cost"] == 180
    expect(app.click("See the plan").answer).to_contain_text("180")


def test_a_copied_link_opens_in_a_fresh_browser(visitor):
    sender = visitor().open("files")
    upload(sender, {"plan.json": to_json(WORKSHOP).encode()})
    sender.click("Open the scenario").click("Copy link")
    link = sender.page.evaluate("navigator.clipboard.readText()")

    receiver = visitor().open(link.removeprefix(f"{sender.url}/"))
    expect(receiver.answer).to_contain_text("Put Press in Bay A")
    assert open_scenario(receiver.go("Import & share").download("Scenario file")) == WORKSHOP


def test_a_cut_off_link_says_so(visitor):
    app = visitor().open(f"?s={short_link(WORKSHOP)[:-20]}")
    expect(app.page.get_by_text("This link is cut off")).to_be_visible()
