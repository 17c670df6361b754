import csv
import io
import json
from dataclasses import replace

import openpyxl
import pytest

from facloc import Existing, Facility, Placement, Region, Result, Scenario, ScenarioError
from facloc.files.dialogue import Dialogue
from facloc.files.results import result_csv, result_geojson
from facloc.files.workbook_reader import read_workbook
from facloc.files.workbook_writer import write_workbook
from facloc.scenario.columns import REGIONS
from tests.files.making import WORKSHOP, imported, preview, saved

NAMES = ["=SUM(A1)", "+1", "-x", "@cmd", "'=quoted", "<b>", "007", 'a,"b"']
SERVED = Scenario(
    service="nearest",
    unit="m",
    existing=[Existing(name, at, 0, 2) for at, name in enumerate(NAMES)],
    regions=[Region("=Yard", polygon=[(0, 0), (0, 5), (5, 0)])],
    facilities=[Facility("=Depot")],
)
RESULT = Result(
    status="optimal",
    message="Proven best.",
    cost=48.0,
    placements=(Placement("=Depot", "=Yard", 3, 1),),
    assignments=dict.fromkeys(NAMES, "=Depot"),
)


def opened(data):
    return openpyxl.load_workbook(io.BytesIO(data))


def test_result_csv_holds_no_formula_and_its_names_come_back_unchanged():
    data = result_csv(SERVED, RESULT)
    rows = list(csv.reader(io.StringIO(data.decode("utf-8-sig"))))
    assert rows[0] == ["Name", "Role", "x", "y", "Area", "Served by", "Distance (m)", "Weight"]
    assert rows[2] == ["'=SUM(A1)", "Existing", "0.0", "0.0", "", "'=Depot", "4.0", "2.0"]
    assert not [cell for row in rows for cell in row if cell.startswith(("=", "+", "-", "@"))]
    assert [row["name"] for row in imported(data)] == ["=Depot", *NAMES]


def test_result_geojson_has_the_plan_and_imports_again():
    data = result_geojson(SERVED, RESULT)
    area, trip, *_, facility = json.loads(data)["features"]
    assert area["geometry"]["coordinates"] == [[[5, 0], [0, 5], [0, 0], [5, 0]]]
    assert trip["properties"] == {"role": "trip", "from": "=Depot", "to": "=SUM(A1)", "weight": 2, "distance": 4}
    assert facility["geometry"] == {"type": "Point", "coordinates": [3, 1]}
    assert [row["name"] for row in imported(data)] == NAMES
    assert [row["name"] for row in imported(data, REGIONS)] == ["=Yard"]
    assert not preview(data).draft.is_geographic


def test_workbook_opens_on_the_result_and_holds_no_formula():
    book = opened(data := write_workbook(SERVED, RESULT))
    rows = list(book.worksheets[0].values)
    assert ("Total cost", 48) in [row[:2] for row in rows]
    assert ("=Depot", "New facility", 3, 1, "=Yard") in [row[:5] for row in rows]
    assert {cell.data_type for sheet in book for row in sheet for cell in row} <= {"s", "n", "inlineStr"}
    assert read_workbook(data) == SERVED


def test_workbook_says_why_there_is_no_plan():
    book = opened(write_workbook(SERVED, Result(status="infeasible", message="Too little room.")))
    assert book["Result"]["B1"].value == "Too little room."


def test_the_template_can_be_filled_in_by_hand():
    book = opened(write_workbook())
    book["Existing"].append(["Lathe", "4,5", "12 ± 0,5"])
    book["New facilities"].append(["Press"])
    expected = Scenario(existing=[Existing("Lathe", 4.5, 12, y_spread=0.5)], facilities=[Facility("Press")])
    assert read_workbook(saved(book)) == expected


def test_the_empty_template_says_what_it_lacks():
    with pytest.raises(ScenarioError, match="New facilities: add at least one"):
        read_workbook(write_workbook())


def test_faults_in_a_workbook_give_sheet_row_and_column_all_at_once():
    book = opened(write_workbook(WORKSHOP))
    book["Existing"].insert_rows(2)
    book["Existing"]["B4"] = "ten"
    book["New facilities"].append(["Mill"])
    book["Flows"]["B2"] = "Lathee"
    with pytest.raises(ScenarioError) as refusal:
        read_workbook(saved(book))
    assert str(refusal.value).splitlines() == [
        'Existing, row 4, column B (x): "ten" is not a number.',
        'New facilities, row 4, column A (Name): "Mill" is already used in Existing, row 4.',
        'Flows, row 2, column B (To): "Lathee" is not an existing or new facility. Did you mean "Lathe"?',
    ]


@pytest.mark.parametrize(
    ("sheet", "place", "value", "cause"),
    [
        ("Settings", "B23", 3, "newer facloc"),
        ("Settings", "B5", "cheapest", 'row 5, Goal: "cheapest" is not a choice'),
        ("Settings", "A5", "Gaol", 'Did you mean "Goal"'),
        ("Settings", "B6", -1, "row 6, Reach: -1 is negative"),
        ("New facilities", "C2", 10, "a capacity needs each point to be served by one facility"),
        ("Existing", "D1", "Wieght", 'It could be "Wieght"'),
        ("Attachments", "A1", "{broken", "hidden sheet is damaged"),
    ],
)
def test_an_edited_workbook_is_refused_with_the_cause(sheet, place, value, cause):
    book = opened(write_workbook(replace(WORKSHOP, kept=[WORKSHOP])))
    book[sheet][place] = value
    with pytest.raises(ScenarioError, match=cause):
        read_workbook(saved(book))


def test_a_moved_settings_list_is_still_read():
    book = opened(write_workbook(SERVED))
    book["Settings"].insert_cols(1)
    book["Settings"].insert_rows(1, 2)
    assert read_workbook(saved(book)) == SERVED


def test_a_column_that_the_workbook_does_not_use_is_told():
    book, said = opened(write_workbook(WORKSHOP)), Dialogue()
    book["Existing"]["D1"] = "Importance"
    read_workbook(saved(book), said)
    assert 'Existing: Not used: "Importance".' in said.warnings
