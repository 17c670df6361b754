"""The menu, the ways in, Explore and Share."""

from dataclasses import replace

import numpy as np
import pytest

from facloc import Distance, Existing, Facility, Flow, Norm, Region, Scenario
from facloc.editing.draft import Draft
from facloc.examples import example
from facloc.files.saved_work import pack_work, unpack_work
from facloc.rows import Picture
from facloc.scenario.roads import Lines, Roads
from facloc.ui.frame import UNEXPECTED
from facloc.ui.navigation import PAGES, VIEWS
from facloc.ui.state import Workspace
from facloc.ui.steps.sharing import app_address
from tests.pages.driver import ROOT, checked, click, follow, go, opened, text, widget
from tests.scenarios import two_bays

NO_POSITIONS = Scenario(
    service="nearest",
    existing=[Existing("Ash"), Existing("Birch")],
    regions=[Region("North"), Region("South")],
    facilities=[Facility("Depot")],
    distances=[Distance("Ash", "North", 1), Distance("Birch", "North", 2), Distance("Ash", "South", 1)],
)
AWKWARD = {
    "machines": example("cautious-pays"),
    "map": two_bays(service="nearest", flows=None, coordinates="geographic", norm=Norm("euclidean"), radius=300),
    "no positions": NO_POSITIONS,
    "empty": Draft(),
    "impossible": two_bays(facilities=[Facility(name) for name in ("Press", "Oven", "Washer")]),
    "bare": two_bays(existing=(), regions=(), flows=None),
}


def test_five_menu_entries_keep_every_released_route():
    released = "plan draw what_if uncertainty distance how_many compare files gallery guide"
    assert len(PAGES) == 5
    assert set(released.split()) <= {*PAGES, *VIEWS} == {path.stem for path in (ROOT / "pages").glob("*.py")}


@pytest.mark.parametrize("kind", AWKWARD)
def test_every_view_draws(kind):
    app = opened("plan", AWKWARD[kind])
    for route in sorted({*PAGES, *VIEWS} - {"gallery"}):
        assert go(app, route).title, route


def test_the_app_opens_on_a_solved_example_with_three_ways_in():
    app = opened("plan")
    assert "Proven best." in text(app)
    assert [link.label for link in app.get("page_link")] == ["My floor", "My spreadsheet", "An example"]
    work = click(follow(app, "My floor", "start"), "Draw on it").session_state.workspace
    assert (work.draft.name, work.draft.zones) == ("My floor", (("Hall 1", "outline", "0 0; 40 0; 40 25; 0 25"),))


def test_a_failure_shows_a_sentence_and_no_traceback(monkeypatch):
    app = opened("plan", two_bays())
    monkeypatch.setattr("facloc.ui.answer.by_flow", lambda *_: 1 / 0)
    app.run()
    assert not app.exception
    assert [error.value for error in app.error] == [UNEXPECTED]


def test_the_gallery_opens_an_example_and_undo_goes_back(monkeypatch):
    monkeypatch.setattr("facloc.ui.steps.gallery.EXAMPLES", ["paper-example-2"])
    app = opened("gallery", two_bays(name="Mine"))
    assert "138.3539" in text(app)
    assert "Total cost 198." in text(checked(app.button(key="example-paper-example-2").click().run()))
    assert click(app, "Undo").title[0].value == "Mine"


def test_the_distance_view_changes_the_norm_and_compares_them():
    app = opened("distance", two_bays(existing=[Existing("Lathe", -1, -4), Existing("Saw", 10, 0)]))
    widget(app.radio, "Moving").set_value("chebyshev").run()
    assert app.session_state.workspace.draft.norm == Norm("chebyshev")
    costs = next(table.value for table in app.dataframe if "Planned" in table.value)
    assert costs["Best cost"].tolist() == pytest.approx([29, 23, 19], rel=1e-4)


def test_set_all_turns_exact_data_into_a_range_that_the_slider_narrows():
    app = opened("uncertainty", two_bays())
    app.number_input(key="all-weight").set_value(50.0)
    assert "Most likely 14; between 7 and 21." in text(click(app, "Apply"))
    assert "between 10.5 and 17.5." in text(checked(app.slider[0].set_value(50).run()))


def test_how_many_finds_and_adopts_the_fewest():
    app = opened("how_many", two_bays(service="nearest", flows=None, radius=3))
    assert "With 2 facilities, every point can be within 3. Proven fewest." in text(app)
    assert "Put Press 2 in" in text(follow(app, "Plan with 2", "plan"))


def test_how_many_names_no_cheapest_number_while_new_facilities_cost_nothing():
    standing = [Facility("Old", x=5, y=0, fixed_cost=9)]
    shown = text(opened("how_many", two_bays(service="nearest", flows=None, facilities=standing)))
    assert "Give the new facilities a fixed cost" in shown and "The cheapest" not in shown


def test_compare_shows_what_changed_and_keeps_scenarios_across_examples():
    app = click(opened("compare", two_bays()), "Keep")
    work = app.session_state.workspace
    work.load(Draft.of(replace(two_bays(), flows=[Flow("Press", "Lathe", 3), Flow("Press", "Saw", 2)])))
    assert "B costs 8 more (57%) than A." in text(checked(app.run()))
    assert ["Flows", "Press – Saw: Trips", "1", "2"] in app.dataframe[1].value.to_numpy().tolist()


def test_a_loaded_file_does_not_overwrite_a_kept_scenario_of_the_same_name():
    work = Workspace(Draft.of(two_bays(kept=[two_bays(name="Option")])))
    work.load(Draft.of(two_bays(kept=[two_bays(name="Option", objective="worst")])))
    assert {(one.name, one.objective) for one in work.draft.kept} == {("Option", "worst"), ("Option 1", "total")}


def test_a_link_says_what_it_leaves_out_and_is_never_made_without_the_roads():
    noise = np.random.default_rng(0)
    picture = Picture("data:image/png;base64," + noise.bytes(9_000).hex(), 0, 0, 1, 1)
    assert "no room for the floor picture," in text(opened("share", two_bays(background=picture)))
    roads = Roads.pack(Lines(noise.uniform(0, 1, (3_000, 2)), np.array([3_000]), np.array([False]), np.array([50.0])))
    app = opened("share", replace(AWKWARD["map"], roads=roads))
    assert "The roads do not fit in a link" in text(app) and "The link holds" not in text(app)


def test_work_too_large_for_the_browser_is_said_to_be_so(monkeypatch):
    app = widget(opened("plan", two_bays()).selectbox, "Goal").select("worst").run()
    assert not app.warning
    assert unpack_work(app.session_state.keeper_memory["entry"]["work"]).objective == "worst"
    monkeypatch.setattr("facloc.ui.keeper.MOST_KEPT", len(pack_work(Draft())))
    assert "not keeping a copy of your work. It is too large" in text(click(app, "Undo"))


def test_a_scenario_too_large_for_a_link_is_offered_as_a_file():
    points = [Existing(f"P{at}", at / 7, at / 13) for at in range(2000)]
    app = opened("share", two_bays(existing=points, flows=None))
    assert "too large for a link" in app.info[0].value
    assert "Excel workbook" in [button.label for button in app.download_button]


@pytest.mark.parametrize("url", ["https://plans.test/facloc/share", "https://plans.test/facloc/~/+/share"])
def test_a_link_leads_to_the_first_page(url):
    assert app_address(url) == "https://plans.test/facloc/"
