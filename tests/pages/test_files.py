from dataclasses import replace

import pytest

from facloc import Existing
from facloc.files.scenario_file import to_json
from facloc.files.workbook_writer import write_workbook
from tests.files.drawings import hall
from tests.files.making import WORKSHOP, xlsx
from tests.pages.driver import opened

TOWNS = b"Town;Lat;Lon;Volume\nA;47,3;8,5;40\nB;47,5;8,7;70"


@pytest.fixture
def app():
    app = opened("files", WORKSHOP)
    app.session_state.workspace.is_touched = True
    return app


def upload(app, **files):
    app.file_uploader[0].set_value([(name, data, "application/octet-stream") for name, data in files.items()]).run()


def labelled(widgets, label):
    return next(widget for widget in widgets if widget.label.replace("\\", "").startswith(label))


def scenario_of(app):
    assert not app.exception
    return app.session_state.workspace.scenario


def test_points_on_a_map_become_a_fresh_scenario_only_on_the_click(app):
    upload(app, towns=TOWNS)
    labelled(app.number_input, "How many").set_value(2).run()
    assert scenario_of(app) == WORKSHOP
    labelled(app.button, "Import").click().run()
    scenario = scenario_of(app)
    assert (scenario.service, len(scenario.facilities)) == ("nearest", 2)
    assert scenario.existing[0] == Existing("A", 8.5, 47.3, 40)
    labelled(app.button, "Undo").click().run()
    assert scenario_of(app) == WORKSHOP


def test_questions_hold_the_import_back_until_they_are_answered(app):
    app.text_area[0].set_value("Name\tx\ty\tVolume\tTrips\nSaw\t1,200\t2\t3\t4").run()
    assert labelled(app.button, "Import").disabled
    labelled(app.selectbox, "Weight").set_value("Trips").run()
    assert labelled(app.button, "Import").disabled
    labelled(app.radio, "What does").set_value("comma").run()
    labelled(app.selectbox, "The scenario you have open").set_value("add").run()
    labelled(app.button, "Import").click().run()
    assert scenario_of(app).existing == (*WORKSHOP.existing, Existing("Saw", 1.2, 2, 4))


def test_a_sheet_can_be_left_out_and_is_then_named(app):
    upload(app, book=xlsx(Old=[["x", "y"], [1, 2]], Revised=[["x", "y"], [3, 4]]))
    labelled(app.selectbox, "What does book, Old").set_value("none").run()
    labelled(app.selectbox, "What does book, Revised").set_value("existing").run()
    labelled(app.button, "Import").click().run()
    assert scenario_of(app).existing == (Existing("Point 1", 3, 4),)
    assert "book, Old: Not used" in app.session_state.workspace.draft.unused[0]


def test_a_town_that_is_not_found_can_be_retyped(app):
    upload(app, shops=b"Town,Country\nLyon,FR\nMarseile,FR")
    assert "row 3" in app.error[0].value
    labelled(app.text_input, "Row 3").set_value("Marseille, FR").run()
    assert list(app.dataframe[0].value["Matched to"]) == ["Lyon, France", "Marseille, France"]


def test_an_ambiguous_town_is_picked_from_a_list_once_for_all_its_rows(app):
    upload(app, shops=b"Town,Country\nPortland,US\nChicago,US\nPortland,US")
    assert labelled(app.button, "Import").disabled
    [towns] = [box for box in app.selectbox if "which" in box.label]
    towns.set_value(str(next(at for at, town in enumerate(towns.options) if "Maine" in town))).run()
    labelled(app.button, "Import").click().run()
    assert [round(point.x) for point in scenario_of(app).existing] == [-70, -88, -70]


def test_a_drawing_is_confirmed_and_then_its_chart_joins_it(app):
    upload(app, chart=b"From,To,Trips\nSaw,Oven,2", hall=hall().saved())
    labelled(app.button, "The size is right").click().run()
    labelled(app.button, "Import").click().run()
    scenario = scenario_of(app)
    assert (scenario.name, scenario.travel) == ("hall", "around_walls")
    assert [row.name for row in scenario.facilities] == ["Oven"]


@pytest.mark.parametrize(
    ("data", "cause"),
    [(b"Name,x,y\nA,one,2", "row 2"), (b"PK\x03\x04junk", "damaged"), (b'{"version": 7}', "newer facloc")],
)
def test_a_bad_file_gives_its_cause_and_changes_nothing(app, data, cause):
    upload(app, bad=data)
    assert cause in app.error[0].value
    labelled(app.button, "Cancel").click().run()
    assert not app.error
    assert scenario_of(app) == WORKSHOP


@pytest.mark.parametrize("write", [write_workbook, lambda scenario: to_json(scenario).encode()])
def test_a_saved_scenario_opens_whole(app, write):
    other = replace(WORKSHOP, name="Other", flows=None)
    upload(app, saved=write(other))
    labelled(app.button, "Open the scenario").click().run()
    assert scenario_of(app) == other
