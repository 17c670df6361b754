import json

from playwright.sync_api import expect

from tests.browser.floor import Floor


def test_shapes_are_moved_resized_drawn_deleted_and_undone(visitor):
    app = visitor().open("draw")
    expect(app.page.get_by_label("Clearance", exact=True)).to_have_value("1")
    floor = Floor(app).snap("1")
    floor.drag((24, 17), (22, 20))
    floor.click((22, 10)).drag((26, 13), (27, 12))
    floor.tool("Area").click((15, 1), (21, 1), (18, 6), (15, 1))
    floor.tool("Select").click((4, 12))
    app.settle().page.keyboard.press("Delete")
    floor.click((4, 17))
    app.page.keyboard.press("Delete")
    app.page.keyboard.press("Control+Z")

    saved = json.loads(app.settle().go("Plan").download("Scenario"))
    rows = {row["name"]: row for row in saved["existing"] + saved["regions"]}
    assert (rows["Drill"]["x"], rows["Drill"]["y"]) == (22, 20)
    assert (rows["Bay D"]["x_max"], rows["Bay D"]["y_max"]) == (27, 12)
    assert rows["Area 1"]["polygon"] == [[15, 1], [21, 1], [18, 6]]
    assert "Lathe 1" in rows and "Lathe 2" not in rows


def test_a_dragged_facility_is_priced_pinned_and_compared(visitor):
    app = visitor().open("compare").click("Keep").go("What if")
    floor = Floor(app).snap("1").drag((12.25, 9), (17, 15))
    expect(app.answer).to_contain_text("Washer stands outside every allowed area.")
    expect(app.answer).to_contain_text("Washer overlaps Mill.")
    floor.drag((17, 15), (4, 4))
    expect(app.answer).not_to_contain_text("Breaks a rule")
    app.click("Pin Washer here")
    expect(app.go("Plan").answer).to_contain_text("Keep Washer in Bay H at 4.0, 4.0.")
    app.open("compare").click("Restore")
    expect(app.page.locator(".lead")).to_contain_text("than A.")
