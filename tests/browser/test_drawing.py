from playwright.sync_api import expect

from facloc import Existing, Facility, Flow, Scenario, Zone
from facloc.files.disk import open_scenario
from facloc.files.link import short_link
from tests.browser.floor import Floor

# The press stands against the saw's east side, for 3 x 2 + 1 x 14 = 20.
HALL = Scenario(
    name="Hall",
    unit="m",
    existing=[Existing("Saw", 2, 2, width=2, depth=2), Existing("Store", 18, 2, width=2, depth=2)],
    facilities=[Facility("Press", width=2, depth=4)],
    flows=[Flow("Press", "Saw", 3), Flow("Press", "Store", 1)],
    zones=[Zone("Hall", "outline", ((0, 0), (20, 0), (20, 12), (0, 12)))],
)


def opened(visitor, route=""):
    app = visitor().open(f"{route}?s={short_link(HALL)}").answers("Total cost 20 m. Proven best.")
    return app, Floor(app).snap("1")


def test_shapes_are_moved_resized_drawn_deleted_and_undone(visitor):
    app, floor = opened(visitor, "draw")
    floor.drag((18, 2), (17, 9)).drag((18, 10), (19, 11))
    floor.tool("Area").click((8, 1), (14, 1), (11, 9), (8, 1)).tool("No-go").drag((1, 8), (3, 11))
    floor.tool("Select").click((2, 9)).keys("Delete").click((2, 2)).keys("Delete", "Control+Z")

    saved = open_scenario(app.go("Share").download("Scenario file"))
    assert saved.existing == (HALL.existing[0], Existing("Store", 17.5, 9.5, width=3, depth=3))
    assert saved.regions[0].polygon == ((8, 1), (14, 1), (11, 9))
    assert (saved.zones, saved.flows) == (HALL.zones, HALL.flows)


def test_trips_go_round_a_wall_through_its_door_and_then_along_aisles(visitor):
    app, floor = opened(visitor)
    floor.tool("Wall").drag((10, 0), (10, 12))
    app.answers("No plan.", "door")
    floor.tool("Door").click((10, 9))
    # The door's lower edge is 6 m above the saw and the store.
    app.answers("Total cost 32 m.", "around walls")
    floor.tool("Aisle").drag((1, 9), (19, 9)).drag((14, 2), (14, 5))
    app.answers("aisles").shows("Aisle 2 is not connected")
    floor.drag((14, 5), (14, 9))
    expect(app.page.get_by_text("is not connected")).to_have_count(0)

    drawn = open_scenario(app.go("Share").download("Scenario file"))
    assert (drawn.travel, len(drawn.paths), len(drawn.zones)) == ("network", 3, 3)
    link = app.page.get_by_label("Link", exact=True).input_value()
    assert open_scenario(visitor().open(link.replace(f"{app.url}/", "share")).download("Scenario file")) == drawn
    for _ in range(5):
        app.click("Undo")
    assert open_scenario(app.download("Scenario file")) == HALL


def test_a_dragged_or_turned_machine_is_priced_checked_and_pinned(visitor):
    app, floor = opened(visitor)
    floor.drag((4, 2), (17, 2))
    app.answers("Breaks a rule: Press overlaps Store.")
    floor.drag((17, 3.5), (10, 3.5))
    app.answers("Your plan: total cost 32 m.", "It keeps every rule.").shows("With Press there")
    floor.keys("r")
    app.answers("Press is turned, but may not be.")
    floor.keys("r")
    app.click("Pin Press here").answers("Total cost 32 m.", "Keep Press")


def test_a_machine_is_let_move_in_the_picture(visitor):
    app, floor = opened(visitor)
    floor.click((18, 2))
    app.press(app.page.locator(".editor").get_by_label("May move")).answers("Total cost 8 m.", "Move Store")


def test_the_picture_a_popover_and_the_menu_work_with_the_keyboard_alone(visitor):
    app, floor = opened(visitor)
    app.tab_to(floor.svg)
    floor.keys("Enter", "ArrowRight")
    app.answers("Your plan: total cost 22 m.")
    app.tab_to(app.button("Pin Press here"), "Shift+Tab").key("Enter").answers("Keep Press")
    app.tab_to(app.button("Options")).page.keyboard.press("Enter")
    app.shows("Keep apart").page.keyboard.press("Tab")
    expect(app.page.get_by_role("checkbox", name="May turn")).to_be_focused()
    app.page.keyboard.press("Escape")
    app.tab_to(app.page.get_by_test_id("stTopNavLink").filter(has_text="Share"), "Shift+Tab").key("Enter")
    app.tab_to(app.button("Report"))
