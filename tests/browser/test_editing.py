import pytest
from playwright.sync_api import expect

from facloc.examples import example
from facloc.files.link import short_link


@pytest.fixture
def app(visitor):
    return visitor().open(f"?s={short_link(example('paper-example-1'))}").answers("Total cost 30. Proven best.")


def test_editing_a_cell_changes_the_answer_and_undo_restores_it(app):
    app.edit_cell(4, 1, "16").answers("Total cost 50.")
    expect(app.grid.locator('[aria-label="Download as CSV"]')).to_have_count(1)
    expect(app.grid.locator('[aria-label="Download as CSV"]')).to_be_hidden()
    app.click("Undo").answers("Total cost 30.").click("Redo").answers("Total cost 50.")


def test_a_half_typed_row_is_flagged_until_it_is_whole(app):
    app.paste(5, [["**Mill**", "3"]]).answers("Out of date.", "Existing, row 6 (**Mill**), y: is missing.")
    app.edit_cell(5, 2, "4").answers("Total cost 32.")


def test_no_edit_is_lost_by_typing_quickly_or_changing_page(app):
    app.select_cell(0, 1)
    # Faster than a cell's editor opens or closes.
    app.page.keyboard.type("4,5\n2.5\n30\n51\n")
    app.is_at(4, 1)
    app.type_in_cell("7", commit=False)
    app.go("Guide").shows("What do you want to do?")
    assert [point["x"] for point in app.saved()["existing"]] == [4.5, 2.5, 30, 51, 7]


def test_typing_goes_on_below_the_visible_rows(app):
    app.tab("New facilities").select_cell(2, 0)
    for row, name in enumerate("ABCDEFGHIJ", 3):
        app.type_in_cell(name)
        app.is_at(row, 0)
    assert [row["name"] for row in app.saved()["facilities"]] == ["X1", "X2", *"ABCDEFGHIJ"]


def test_flows_from_the_chart_follow_a_rename_and_a_deletion(app):
    app.tab("Flows").press(app.page.get_by_role("radio", name="From-to chart"))
    app.edit_cell(0, 3, "5").edit_cell(1, 4, "7")
    # By way of a name that is taken, which must not merge the two machines' flows.
    app.tab("Existing").edit_cell(0, 0, "P2").edit_cell(0, 0, "Lathe")
    flows = [{"from": "X1", "to": "Lathe", "weight": 5}, {"from": "X2", "to": "P2", "weight": 7}]
    assert app.saved()["flows"] == flows
    assert app.go("Plan").delete_row(1).saved()["flows"] == flows[:1]


def test_work_survives_a_reload_and_no_other_visitor_sees_it(app, visitor):
    app.edit_cell(0, 2, "soon")
    # Neither looking at an example nor discarding the offer in another tab may cost this tab its copy.
    app.in_new_tab().click("Discard").page.close()
    app.example("Example 2").open().shows("This browser kept your work").shows("My floor")
    app.click("Restore").answers('row 1 (P1), y: "soon" is not a number.')
    stranger = visitor().open().answers("Proven best.")
    expect(stranger.button("My floor")).to_be_visible()


def test_older_work_can_be_restored_after_a_newer_one_was_kept(app):
    app.edit_cell(0, 2, "soon").answers('"soon" is not a number.')
    app.go("Share").open().shows("This browser kept your work").answers("Proven best.").settle()
    app.edit_cell(0, 2, "later").answers('"later" is not a number.')
    app.go("Share").open().unfold("Older work")
    app.press(app.page.get_by_role("button", name="Example 1")).answers('"soon" is not a number.')


def test_a_closed_popover_does_not_bring_back_what_was_undone(app):
    app.unfold("Distance").tick("In a straight line").answers("straight lines").unfold("Distance")
    app.click("Undo").answers("right angles").edit_cell(4, 1, "16").answers("Total cost 50.", "right angles")
