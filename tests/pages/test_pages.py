from dataclasses import replace
from unittest.mock import Mock

import pytest

from facloc import Existing, Facility, Flow, Norm, solve
from facloc.editing.draft import Draft
from facloc.editing.edits import with_cells
from facloc.examples import example
from facloc.scenario.columns import EXISTING
from facloc.studies.what_if import moved_plan
from facloc.ui.frame import UNEXPECTED
from facloc.ui.navigation import PAGES
from facloc.ui.state import Workspace
from tests.pages.driver import ROOT, checked, click, opened, text, widget
from tests.scenarios import two_bays

AWKWARD = {
    "machines": example("cautious-pays"),
    "map": example("warehouses"),
    "empty": Draft(),
    "impossible": two_bays(facilities=[Facility(name) for name in ("Press", "Oven", "Washer")]),
    "bare": two_bays(existing=(), regions=(), flows=None),
}


def test_the_released_routes_stay():
    released = {
        "plan",
        "draw",
        "what_if",
        "uncertainty",
        "distance",
        "how_many",
        "compare",
        "files",
        "gallery",
        "guide",
    }
    assert released <= set(PAGES) == {path.stem for path in (ROOT / "pages").glob("*.py")}


@pytest.mark.parametrize("kind", AWKWARD)
def test_every_page_draws(kind):
    app = opened("plan", AWKWARD[kind])
    for route in PAGES:
        assert checked(app.switch_page(f"pages/{route}.py").run()).title, route


def test_the_app_opens_on_a_solved_workshop():
    app = opened("plan")
    assert "Proven best." in text(app) and "Put Laser cutter in Bay" in text(app)
    assert [button.label for button in app.get("download_button")] == ["Report", "Picture", "Result", "Scenario"]


def test_a_half_typed_row_keeps_the_last_plan_marked_out_of_date():
    app = opened("plan", two_bays())
    work = app.session_state.workspace
    work.edit(with_cells(work.draft, EXISTING, 1, {"y": ""}))
    shown = text(checked(app.run()))
    assert "Out of date." in shown and "Put Press in West" in shown
    assert "Existing, row 2 (Saw), y: is missing." in shown
    assert "Out of date." not in text(click(app, "Undo"))
    assert "Out of date." in text(click(app, "Redo"))


def test_the_goal_changes_the_answer():
    app = opened("plan", two_bays())
    assert "Worst weighted trip 7.5." in text(widget(app.selectbox, "Goal").select("worst").run())


def test_an_impossible_scenario_says_why():
    assert "may only use West and East, which hold 2" in text(opened("plan", AWKWARD["impossible"]))


def test_a_large_scenario_waits_for_the_button():
    app = opened("plan", two_bays(existing=[Existing(f"P{at}", at, 0) for at in range(400)], flows=None))
    assert "Put Press" not in text(app)
    assert widget(app.button, "Solve") and widget(app.number_input, "Time limit").value == 30


def test_a_failure_shows_a_sentence_and_no_traceback(monkeypatch):
    app = opened("plan", two_bays())
    monkeypatch.setattr("facloc.ui.answer.by_flow", lambda *_: 1 / 0)
    app.run()
    assert not app.exception
    assert [error.value for error in app.error] == [UNEXPECTED]


def test_the_gallery_opens_an_example_and_undo_goes_back():
    app = opened("gallery", two_bays(name="Mine"))
    assert "138.3539" in text(app)
    assert "Total cost 198.1739." in text(checked(app.button(key="open-paper-example-2").click().run()))
    assert click(app, "Undo").title[0].value == "Mine"


def test_the_guide_explains_proven_best():
    assert "No plan within your rules is cheaper" in text(opened("guide", two_bays()))


def test_the_distance_page_changes_the_norm_and_compares_them():
    app = opened("distance", two_bays(existing=[Existing("Lathe", -1, -4), Existing("Saw", 10, 0)]))
    widget(app.radio, "How distance").set_value("chebyshev").run()
    assert app.session_state.workspace.draft.norm == Norm("chebyshev")
    costs = next(table.value for table in app.dataframe if "Best cost" in table.value)
    assert costs["Best cost"].tolist() == pytest.approx([29, 23, 19], rel=1e-4)


def test_set_all_turns_exact_data_into_a_range_that_the_slider_narrows():
    app = opened("uncertainty", two_bays())
    app.number_input(key="all-weight").set_value(50.0)
    assert "Most likely 14; between 7 and 21." in text(click(app, "Apply"))
    assert "between 10.5 and 17.5." in text(checked(app.slider[0].set_value(50).run()))


def test_a_typed_place_is_priced_and_can_be_pinned():
    app = opened("what_if", two_bays())
    shown = text(checked(widget(app.number_input, "x").set_value(5.0).run()))
    assert "6 more (43%) than the best plan" in shown and "Press stands outside every allowed area." in shown
    assert click(app, "Pin Press").session_state.workspace.scenario.facilities[0] == Facility("Press", x=5, y=0)
    assert "Total cost 14." in text(click(app, "Unpin"))


def test_a_moved_plan_is_worked_out_once_for_each_move(monkeypatch):
    app = opened("what_if", two_bays())
    monkeypatch.setattr("facloc.ui.steps.what_if.moved_plan", moved := Mock(wraps=moved_plan))
    widget(app.number_input, "x").set_value(5.0).run()
    assert "6 more" in text(checked(app.selectbox(key="why-not").select("East").run()))
    assert moved.call_count == 1
    assert "2 more" in text(checked(widget(app.number_input, "x").set_value(3.0).run()))
    assert "This is the best plan." in text(click(app, "Put back"))


def test_why_not_here():
    app = opened("what_if", two_bays())
    assert "in East costs 8 more" in text(checked(app.selectbox(key="why-not").select("East").run()))


def test_proposing_areas_needs_walls_and_replaces_the_old_ones():
    assert "Draw the walls first" in click(opened("draw", two_bays()), "Propose areas").toast[0].value
    app = click(opened("draw"), "Propose areas")
    assert "Put Laser cutter in Area" in text(app) and "overlaps" not in text(app)


def test_how_many_finds_and_adopts_the_fewest():
    app = opened("how_many", two_bays(service="nearest", flows=None, radius=3))
    assert "2 facilities can put every point within 3. Proven fewest." in text(app)
    assert len(click(app, "Plan with 2").session_state.workspace.scenario.facilities) == 2


def test_compare_shows_what_changed_and_keeps_scenarios_across_examples():
    app = click(opened("compare", two_bays()), "Keep")
    work = app.session_state.workspace
    work.load(Draft.of(replace(two_bays(), flows=[Flow("Press", "Lathe", 3), Flow("Press", "Saw", 2)])))
    assert "B costs 8 more (57%) than A." in text(checked(app.run()))
    assert ["Flows", "Press – Saw: Trips per day", "1", "2"] in app.dataframe[1].value.to_numpy().tolist()


def test_switching_to_a_map_and_back_restores_the_measure():
    app = opened("plan", two_bays(unit="m"))
    for coordinates in ("geographic", "plane"):
        checked(app.radio(key="coordinates").set_value(coordinates).run())
    assert app.session_state.workspace.scenario == two_bays(unit="m")


def test_changing_the_unit_converts_the_reach_and_is_not_compared_as_a_cost():
    app = click(opened("compare", example("warehouses")), "Keep").switch_page("pages/plan.py").run()
    app.radio(key="map-unit").set_value("km").run()
    assert app.session_state.workspace.scenario.radius == pytest.approx(402.336)
    assert "cannot be compared" in text(app.switch_page("pages/compare.py").run())


def test_undo_across_a_load_does_not_show_the_other_scenarios_plan():
    app = opened("plan", with_cells(Draft.of(two_bays()), EXISTING, 0, {"x": "?"}))
    app.session_state.workspace.load(Draft.of(example("paper-example-1")))
    assert "Put X1" in text(app.run())
    assert "Put X1" not in text(click(app, "Undo"))


def test_a_loaded_file_does_not_overwrite_a_kept_scenario_of_the_same_name():
    work = Workspace(Draft.of(two_bays(kept=[two_bays(name="Option")])))
    work.load(Draft.of(two_bays(kept=[two_bays(name="Option", objective="worst")])))
    assert {(one.name, one.objective) for one in work.draft.kept} == {("Option", "worst"), ("Option 1", "total")}


def test_a_facility_without_traffic_is_pointed_out():
    app = opened("plan", two_bays(facilities=[Facility("Press"), Facility("Oven")]))
    assert "There is no traffic to or from Oven" in text(app)


def test_what_if_does_not_colour_an_unproven_plan_as_proven(monkeypatch):
    unproven = replace(solve(two_bays()), status="feasible", lower_bound=None)
    monkeypatch.setattr("facloc.ui.solving.solve_reporting", lambda *_: unproven)
    shown = text(opened("what_if", two_bays()))
    assert 'class="answer unproven"' in shown and "This is the best plan found." in shown
