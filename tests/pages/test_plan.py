"""The Plan page: the answer, the tables that it shows, and trying other places."""

from dataclasses import replace
from unittest.mock import Mock

import pytest

from facloc import Existing, Facility, Flow, solve
from facloc.editing.draft import Draft
from facloc.editing.edits import with_cells
from facloc.examples import example
from facloc.rows import Zone
from facloc.scenario.columns import EXISTING
from facloc.studies.what_if import moved_plan
from tests.jobs.test_job import until
from tests.pages.driver import checked, click, go, opened, text, widget
from tests.pages.test_pages import AWKWARD
from tests.scenarios import two_bays

# The press stands against the lathe's east side, at (3, 2) and unturned, for 3 x 2 + 1 x 8 = 14.
HALL = two_bays(
    existing=[Existing("Lathe", 1, 2, width=2, depth=4), Existing("Saw", 11, 2, width=2, depth=4)],
    facilities=[Facility("Press", width=2, depth=3)],
    regions=(),
    zones=[Zone("Hall", "outline", ((0, 0), (12, 0), (12, 4), (0, 4)))],
)


def tabs(app):
    return [tab.label for tab in app.tabs]


def columns(app):
    (grid,) = (one for one in app.session_state.grids.values() if one.key in app.session_state)
    return list(grid.config)


def tick(app, label, wanted=True):
    return checked(widget(app.checkbox, label).set_value(wanted).run())


def test_a_half_typed_row_keeps_the_last_plan_marked_out_of_date():
    app = opened("plan", two_bays())
    work = app.session_state.workspace
    work.edit(with_cells(work.draft, EXISTING, 1, {"y": ""}))
    shown = text(checked(app.run()))
    assert "Out of date." in shown and "the last plan that worked" in shown
    assert "Existing, row 2 (Saw), y: is missing." in shown
    assert "Out of date." not in text(click(app, "Undo"))
    assert "Out of date." in text(click(app, "Redo"))


def test_undo_across_a_load_does_not_show_the_other_scenarios_plan():
    app = opened("plan", with_cells(Draft.of(two_bays()), EXISTING, 0, {"x": "?"}))
    app.session_state.workspace.load(Draft.of(example("paper-example-1")))
    assert "Put X1" in text(app.run())
    assert "last plan" not in text(click(app, "Undo"))


def test_the_goal_changes_the_answer():
    app = opened("plan", two_bays())
    assert "Worst weighted trip 7.5." in text(widget(app.selectbox, "Goal").select("worst").run())


def test_an_impossible_scenario_says_why():
    assert "may only use West and East, which hold 2" in text(opened("plan", AWKWARD["impossible"]))


def test_the_search_goes_on_without_a_click_and_from_page_to_page(monkeypatch):
    monkeypatch.setattr("facloc.ui.solving.QUICK_SECONDS", 0)
    app = opened("plan", two_bays())
    assert "Working on it." in text(app)
    job = app.session_state.desk.job
    go(app, "guide")
    until(lambda: job.ending)
    assert job.ending == "finished"
    assert "Total cost 14.</b> Proven best." in text(go(app, "plan"))


def test_an_edit_ends_the_search_and_undo_takes_it_up_again(monkeypatch):
    monkeypatch.setattr("facloc.ui.solving.QUICK_SECONDS", 0)
    monkeypatch.setattr("facloc.jobs.queue.Queue.admits", lambda *_: False)
    app = opened("plan", two_bays())
    first = app.session_state.desk.job
    assert "You are number 1 in line" in app.get("progress")[0].proto.text.replace("\\", "")
    widget(app.selectbox, "Goal").select("worst").run()
    assert first.ending == "stopped"
    assert "Working on it." in text(click(app, "Undo"))


def test_a_column_or_a_table_appears_only_with_its_feature():
    app = opened("plan", HALL)
    assert tabs(app) == ["Existing", "New facilities", "Flows", "Floor", "What if"]
    assert columns(tick(app, "May turn")) == ["name", "width", "depth", "may_turn"]
    assert columns(tick(app, "May turn", False)) == ["name", "width", "depth"]
    assert columns(tick(app, "Keep apart")) == ["source", "target", "gap"]
    assert app.session_state.workspace.scenario == HALL


def test_a_depot_study_is_put_in_money_without_touching_a_table():
    app = opened("plan", two_bays(service="nearest", flows=None, facilities=[Facility("A"), Facility("B")]))
    tick(tick(app, "Money"), "Let cost decide how many")
    widget(app.text_input, "Currency").set_value("€").run()
    widget(app.number_input, "Rate").set_value(10.0).run()
    assert "Total cost €50." in text(widget(app.number_input, "Fixed cost each").set_value(5.0).run())
    assert "Total cost €200." in text(widget(app.number_input, "Fixed cost each").set_value(100.0).run())


def test_minutes_come_with_a_speed():
    app = opened("plan", two_bays(unit="km"))
    assert "Total cost 21 min." in text(checked(widget(app.toggle, "In minutes").set_value(True).run()))
    assert "Total cost 42 min." in text(checked(widget(app.number_input, "Detour").set_value(2.0).run()))


def test_a_shop_with_nothing_new_is_offered_a_rearrangement():
    shop = replace(Draft.of(replace(HALL, flows=[Flow("Lathe", "Saw", 5)])), facilities=())
    app = click(opened("plan", shop), "Let every machine move")
    assert "Saves 40 (80%) against today." in text(app)
    widget(app.multiselect, "Machines that may move").set_value(["Saw"]).run()
    assert "Move Saw from (11, 2) to (3, 2)." in text(app)
    assert "the same as today" in text(widget(app.number_input, "Cost of each move").set_value(41.0).run())


def test_unused_input_stands_beside_the_answer_until_it_is_dismissed():
    app = opened("plan", replace(Draft.of(two_bays()), unused=("The sheet Rents.",)))
    assert "The sheet Rents." in text(app)
    assert "Rents" not in text(click(app, "Dismiss"))


def test_a_scenario_without_positions_shows_charts_and_no_empty_coordinates():
    app = opened("plan", AWKWARD["no positions"])
    assert "Put Depot at North." in text(app) and "Loads" in text(app)
    assert columns(app) == ["name", "weight"] and "Floor" not in tabs(app)
    assert "Total cost 3 min." in text(checked(widget(app.toggle, "The table is in minutes").set_value(True).run()))
    assert [box.key for box in go(app, "uncertainty").number_input] == ["all-weight"]


def test_the_points_that_coverage_leaves_out_are_listed_with_the_reason():
    app = opened("plan", two_bays(service="nearest", flows=None, objective="coverage", radius=0.001))
    assert app.dataframe[-1].value.to_numpy().tolist() == [["Lathe", "Out of reach"], ["Saw", "Out of reach"]]


def test_a_typed_place_is_priced_and_can_be_pinned():
    app = opened("what_if", two_bays())
    shown = text(checked(widget(app.number_input, "x").set_value(5.0).run()))
    assert "6 more (43%) than the best." in shown and "Press stands outside every allowed area." in shown
    assert click(app, "Pin Press").session_state.workspace.scenario.facilities[0] == Facility("Press", x=5, y=0)
    assert "Total cost 14." in text(click(app, "Unpin"))


def test_turning_by_hand_is_checked_against_the_floors_rules():
    shown = text(click(opened("what_if", HALL), "Turn"))
    assert "Press overlaps Lathe." in shown and "Press is turned, but may not be." in shown


def test_a_moved_plan_is_worked_out_once_for_each_move(monkeypatch):
    app = opened("what_if", two_bays())
    monkeypatch.setattr("facloc.ui.trial.moved_plan", moved := Mock(wraps=moved_plan))
    widget(app.number_input, "x").set_value(5.0).run()
    assert "in East costs 8 more" in text(checked(app.selectbox(key="why-not").select("East").run()))
    assert moved.call_count == 1
    assert "Proven best." in text(click(app, "Back to the best plan"))
    assert "Your plan: total cost 22." in text(click(app, "Show plan 1"))


def test_proposing_areas_needs_a_hall():
    assert "Draw the hall first" in click(opened("draw", two_bays()), "Propose areas").toast[0].value
    assert "Put Press in Area 1" in text(click(opened("draw", HALL), "Propose areas"))


def test_switching_to_a_map_and_back_restores_the_measure():
    app = opened("plan", two_bays(unit="m"))
    for coordinates in ("geographic", "plane"):
        checked(app.radio(key="coordinates").set_value(coordinates).run())
    assert app.session_state.workspace.scenario == two_bays(unit="m")


def test_changing_the_unit_converts_the_reach_and_is_not_compared_as_a_cost():
    app = go(click(opened("compare", replace(AWKWARD["map"], unit="mi")), "Keep"), "plan")
    app.radio(key="map-unit").set_value("km").run()
    assert app.session_state.workspace.scenario.radius == pytest.approx(482.803)
    assert "cannot be compared" in text(go(app, "compare"))


def test_an_unproven_plan_is_not_coloured_as_proven(monkeypatch):
    unproven = replace(solve(two_bays()), status="feasible", lower_bound=13.5)
    monkeypatch.setattr("facloc.ui.answer.result_of", lambda *_: unproven)
    shown = text(opened("plan", two_bays()))
    assert 'class="answer unproven"' in shown and "no plan is more than 3.6% better" in shown


@pytest.mark.parametrize(("status", "searches"), [("feasible", True), ("optimal", False)])
def test_share_searches_on_for_a_plan_that_is_not_proven(status, searches, monkeypatch):
    quick, started = replace(solve(two_bays()), status=status), []
    monkeypatch.setattr("facloc.ui.solving.solve_reporting", lambda *_: quick)
    monkeypatch.setattr("facloc.ui.background._start", started.append)
    opened("share", replace(two_bays(), name=f"Shared while {status}"))
    assert bool(started) == searches


def test_a_town_on_a_plane_is_a_map_with_roads_and_no_floor():
    app = opened("plan", example("river-town"))
    assert app.get("deck_gl_json_chart") and "Drawing" in tabs(app)
    assert widget(app.radio, "Trips go").options[-1] == "On roads"
