"""Three jobs from start to finish, as a new user does them."""

import io

from openpyxl import Workbook
from PIL import Image, ImageDraw
from playwright.sync_api import expect

from tests.browser.floor import Floor
from tests.browser.test_files import upload


def floor_drawing():
    """A 20 by 12 m hall at 40 pixels a metre, with a lathe and a saw."""
    image = Image.new("RGB", (800, 480), "white")
    for box in ((0, 0, 799, 479), (80, 80, 240, 160), (560, 320, 720, 400)):
        ImageDraw.Draw(image).rectangle(box, outline="black", width=3)
    data = io.BytesIO()
    image.save(data, "png")
    return {"name": "hall.png", "mimeType": "image/png", "buffer": data.getvalue()}


def test_place_two_machines_in_a_workshop_from_a_drawing(visitor):
    app = visitor().open("gallery").click("Start with a drawing").click("Floor picture")
    app.page.locator("input[type=file]").set_input_files(floor_drawing())
    expect(app.page.get_by_text("click both ends of something")).to_be_visible()
    floor = Floor(app.settle()).click((0, 0), (50, 0))
    app.fill("Its real length", "20")
    floor.snap("1").tool("Walls").drag((0, 0), (20, 12))
    floor.tool("Machine").drag((2, 8), (6, 10)).name("Lathe").drag((14, 2), (18, 4)).name("Saw")
    app.tab("New facilities").paste(0, [["Press", "", "2", "2"], ["Washer", "", "2", "2"]])
    app.tab("Flows").paste(0, [["Press", "Lathe", "10"], ["Washer", "Saw", "4"]])
    expect(app.answer).to_contain_text("Press overlaps Lathe.")

    app.fill("Clearance", "1").click("Propose areas")

    # The nearest that a 2 m machine gets is 1 + 1 + 1 m from a centre.
    expect(app.answer).to_contain_text("Total cost 42. Proven best.")
    expect(app.answer).not_to_contain_text("overlaps")
    report = app.go("Plan").download("Report").decode()
    assert "Put Press in Area" in report and "data:image/" in report and "next best choices" in report
    assert app.download("Picture").startswith(b"<svg")


def test_site_three_fire_stations_from_a_spreadsheet(visitor):
    book = Workbook()
    book.active.append(["Calls by district, 2025"])
    book.active.append(["District", "Lat", "Long", "Population"])
    # In each village the centre outweighs the rest, so that is where its station belongs.
    for village, lat, long in (("Ash", 52.0, -1.0), ("Birch", 52.2, -0.7), ("Cole", 51.9, -0.5)):
        book.active.append([f"{village} centre", lat, long, 900])
        book.active.append([f"{village} north", lat + 0.01, long, 200])
        book.active.append([f"{village} east", lat, long + 0.02, 300])
    data = io.BytesIO()
    book.save(data)

    app = visitor().open("gallery").click("Start with a spreadsheet")
    upload(app, {"districts.xlsx": data.getvalue()})
    app.fill("How many new facilities?", "3").click("Import 9 rows").click("See the plan")

    for place in ("52.0000°N, 1.0000°W", "52.2000°N, 0.7000°W", "51.9000°N, 0.5000°W"):
        expect(app.answer).to_contain_text(place)
    expect(app.fill("Reach (km)", "2").answer).to_contain_text("100% of the weight is within 2 km")


def test_reproduce_the_papers_example_1_with_spreads(visitor):
    app = visitor().open("gallery").click("Example 1").go("Uncertainty").click("Set all")
    app.page.get_by_label("Every position").fill("0.4")
    app.page.get_by_label("Every edge").fill("0.4")
    app.click("Apply")

    expect(app.page.locator(".lead")).to_contain_text("Most likely 30; between")
    expect(app.page.get_by_text("gives the fuzzy cost 30 ± 8")).to_be_attached()
    expect(app.page.get_by_text("X1 and X2 have width 0 by construction")).to_be_attached()
    app.page.get_by_role("button", name="Try random draws").click()
    expect(app.page.get_by_text("the likely plan cost on average")).to_be_attached()
