"""Whole jobs, as a new user does them from the first screen. The clicks are those that docs/app.md states."""

import re

from playwright.sync_api import expect

from tests.browser.floor import Floor
from tests.browser.job_files import DEPOT_TOWNS, floor_picture, river_town, shop_workbook
from tests.files.drawings import hall


def test_lay_out_three_machines_from_a_dxf_with_walls(app):
    app.click("My floor").upload({"East hall.dxf": hall().saved()})
    app.shows("The floor is 20 × 10 m").click("use this floor")
    Floor(app).tool("New machine").drag((2, 6), (4, 8)).drag((5, 6), (7, 8)).drag((13, 6), (15, 8))
    app.answers("No traffic is listed yet")
    flows = [["New 1", "Saw", "10"], ["New 2", "Store", "10"], ["New 3", "Store", "10"], ["New 1", "Store", "1"]]
    app.tab("Flows").paste(0, flows)

    # Each touches its partner, 2 m from its centre. New 1 is then 10 + 1 + 12 m from the store, over the wall's end.
    app.answers("Total cost 83 m. Proven best.", "around walls")
    expect(app.page.get_by_role("heading", level=1)).to_have_text("East hall")
    assert app.clicks == 9


def test_rearrange_a_shop_from_its_from_to_chart(app):
    app.click("My spreadsheet").upload({"shop.xlsx": shop_workbook()}).click("Import")

    # Today 30 x 30 + 20 x 20 + 10 x 10; side by side, 60 trips of 2.
    app.answers("Saves 1,280 (91%) against today.", "Proven best.", "Move ")
    assert app.clicks == 3
    expect(app.go("Explore").page.locator(".lead")).to_contain_text(re.compile(r"\bmoves?\b"))


def test_site_stations_within_8_minutes_on_a_road_extract(app):
    calls, roads = river_town()
    app.click("My spreadsheet").upload({"calls.csv": calls, "town.osm": roads})
    app.click("Import").click("Use these roads").choose("Goal", "Most within reach").answers("Type the Reach")
    app.press(app.page.get_by_role("radio", name="min", exact=True)).fill("Reach (min)", "8")

    # As the crow flies one station would reach both banks.
    app.answers("50%", "8 min", "Proven best.")
    app.fill("Facilities", "2").answers("100%", "8 min").shows("OpenStreetMap contributors")
    assert app.clicks == 9


def test_choose_how_many_depots_from_a_list_of_towns_in_money(app):
    app.click("My spreadsheet").upload({"customers.csv": DEPOT_TOWNS}).click("Import")
    app.unfold("Options").tick("Money").unfold("Options")
    app.fill("Currency", "€").fill("Rate (€ per tonne-km)", "2").fill("Fixed cost each", "150000").go("Explore")

    # The towns lie in three groups. A fourth depot could save at most 2 x 300 t x 150 km.
    app.shows("is 3 facilities, at €699,000.").click("Plan with 3").answers("€699,000", "in Hamburg", "at Cologne")
    assert app.clicks == 11


def test_reproduce_the_papers_example_1_with_spreads(app):
    app.click("An example").click("Example 1").go("Explore")
    for label in ("Every position", "Every edge"):
        app.page.get_by_label(label).fill("0.4")
        app.clicks += 1
    app.click("Apply").shows("Most likely 30; between")

    expect(app.page.get_by_text("The paper's fuzzy method gives 30 ± 8")).to_be_in_viewport()
    expect(app.page.get_by_text("X1 and X2 have width 0 by construction")).to_be_attached()
    assert app.clicks == 6


def test_lay_out_a_workshop_from_a_picture(app):
    app.click("My floor").upload({"hall.png": floor_picture()}).shows("click both ends of something")
    floor = Floor(app).click((0, 0), (50, 0))
    app.fill("Its real length", "20")
    floor.settle().snap("1").tool("Hall").drag((0, 0), (20, 12))
    floor.tool("Machine").drag((2, 8), (6, 10)).name("Lathe").drag((14, 2), (18, 4)).name("Saw")
    floor.tool("New machine").drag((9, 5), (11, 7)).name("Press").drag((9, 1), (11, 3)).name("Washer")
    app.tab("Flows").paste(0, [["Press", "Lathe", "10"], ["Washer", "Saw", "4"]]).fill("Clearance (m)", "1")

    # The nearest that a 2 m machine gets is 1 + 1 + 1 m from a centre.
    app.answers("Total cost 42 m. Proven best.")
    report = app.go("Share").download("Report").decode()
    assert "Put Press at" in report and "data:image/" in report
    assert app.download("Picture").startswith(b"<svg")
