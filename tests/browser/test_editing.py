import json

import pytest
from playwright.sync_api import expect

EXAMPLE_1 = "Example 1"


@pytest.fixture
def app(visitor):
    return visitor().open("gallery").click(EXAMPLE_1)


def saved(app):
    return json.loads(app.download("Scenario"))


def test_editing_a_cell_changes_the_answer_and_undo_restores_it(app):
    expect(app.answer).to_contain_text("Total cost 30. Proven best.")
    expect(app.edit_cell(4, 1, "16").answer).to_contain_text("Total cost 50.")
    expect(app.grid.locator('[aria-label="Download as CSV"]')).to_have_count(1)
    expect(app.grid.locator('[aria-label="Download as CSV"]')).to_be_hidden()
    expect(app.click("Undo").answer).to_contain_text("Total cost 30.")
    expect(app.click("Redo").answer).to_contain_text("Total cost 50.")


def test_no_edit_is_lost_by_typing_quickly_or_changing_page(app):
    app.select_cell(0, 1)
    for text in ("4,5", "2.5", "3", "5"):
        app.type_in_cell(text)
    app.type_in_cell("7", commit=False)
    app.page.get_by_test_id("stTopNavLink").filter(has_text="Guide").first.click()
    expect(app.page.get_by_text("Getting a plan")).to_be_visible()
    assert [point["x"] for point in saved(app.go("Plan"))["existing"]] == [4.5, 2.5, 3, 5, 7]


def test_typing_goes_on_below_the_visible_rows(app):
    app.tab("New facilities").select_cell(2, 0)
    for name in "ABCDEFGHIJ":
        app.type_in_cell(name)
    assert [row["name"] for row in saved(app.settle())["facilities"]] == ["X1", "X2", *"ABCDEFGHIJ"]


def test_a_half_typed_row_is_flagged_and_keeps_the_last_plan(app):
    app.paste(5, [["**Mill**", "3"]])
    expect(app.page.get_by_text("Existing, row 6 (**Mill**), y: is missing.")).to_be_visible()
    expect(app.answer).to_contain_text("Out of date.")
    expect(app.answer).to_contain_text("Total cost 30.")
    expect(app.edit_cell(5, 2, "4").answer).to_contain_text("Total cost 32.")


def test_flows_from_the_matrix_follow_a_rename_and_a_deletion(app):
    app.tab("Flows").page.get_by_text("Matrix", exact=True).click()
    app.settle().edit_cell(0, 1, "5").edit_cell(1, 2, "7")
    # By way of a name that is taken, which must not merge the two machines' flows.
    app.tab("Existing").edit_cell(0, 0, "P2").edit_cell(0, 0, "Lathe")
    assert saved(app)["flows"] == [{"from": "X1", "to": "Lathe", "weight": 5}, {"from": "X2", "to": "P2", "weight": 7}]
    app.delete_row(1)
    assert saved(app)["flows"] == [{"from": "X1", "to": "Lathe", "weight": 5}]


def test_work_survives_a_reload_and_no_other_visitor_sees_it(app, visitor):
    app.edit_cell(0, 2, "soon")
    # Neither looking at an example nor discarding the offer in another tab may cost this tab its copy.
    app.in_new_tab().click("Discard").page.close()
    app.example("Example 2").open().click("Restore")
    expect(app.page.get_by_text('row 1 (P1), y: "soon" is not a number.')).to_be_visible()
    stranger = visitor().open()
    expect(stranger.answer).to_contain_text("Laser cutter")
    expect(stranger.page.get_by_role("button", name="Restore")).to_have_count(0)
