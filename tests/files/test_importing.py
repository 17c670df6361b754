from dataclasses import replace

import pytest

from facloc.editing.counting import with_facility_count
from facloc.editing.draft import Draft
from facloc.scenario.columns import DISTANCES, EXISTING, FACILITIES, FLOWS, REGIONS, ZONES
from tests.files.making import WORKSHOP, complaints, geojson, imported, notes, open_questions, preview

TOWNS = "ID,NAME,STATE_NAME,POP2020,HOUSEHOLDS,long,lat\n1,01.00,X,40,9,8.5,47.3\n2,02.00,X,70,8,8.7,47.5"
DEPOTS = "NAME,long,lat\nNorth,8.6,47.6\nSouth,8.6,47.2"
ROADS = "distance,name,DestinationName,demand\n5,North,01.00,40\n2,North,02.00,70\n1,South,01.00,40\n6,South,02.00,70"
SQUARE = [[0, 0], [4, 0], [4, 2], [0, 2], [0, 0]]


def pairs(rows):
    return [tuple(row.values()) for row in rows]


def test_the_best_named_columns_win_and_the_rest_are_listed():
    assert imported(TOWNS)[0] == {"name": "01.00", "x": "8.5", "y": "47.3", "weight": "40"}
    assert 'Not used: "ID", "HOUSEHOLDS" and "STATE_NAME"' in notes(TOWNS)


def test_a_match_can_be_corrected():
    assert imported(TOWNS, name="id", weight="none")[0] == {"name": "1", "x": "8.5", "y": "47.3"}


@pytest.mark.parametrize(
    ("data", "questions"),
    [
        ("Name,x,y,Volume,Population\nA,1,2,3,4", ["weight"]),
        ("Name,x,x,y\nA,1,2,3", ["x"]),
        ("Name,x,y,Lat,Lon\nA,1,2,3,4", ["x", "y"]),
        ("Name,x,y,Wieght\nA,1,2,3", ["weight"]),
        ("Lathe\t1\t2\nMill\t3\t4", ["x", "y"]),
        ("Kone,Itä,Pohjoinen\nA,1,2", ["x", "y"]),
    ],
)
def test_unclear_columns_are_asked_about(data, questions):
    assert open_questions(data) == questions


def test_a_table_without_a_header_keeps_its_first_row():
    rows = imported("Machine\t1\t2\nMill\t3\t4", x="column B", y="column C")
    assert pairs(rows) == [("Machine", "1", "2"), ("Mill", "3", "4")]


def test_points_without_names_are_numbered():
    assert pairs(imported("x,y\n1,2")) == [("Point 1", "1", "2")]


def test_every_fault_is_reported_at_once_by_its_place_in_the_sheet():
    data = "Machines\n\nName,x,y,Weight\nA,one,2,1\nB,nan,inf,-3\n\nA,1,,1\nC,1,2,1 ± 2"
    assert complaints(data) == [
        'file, row 4, column B (x): "one" is not a number.',
        "file, row 5, column B (x): is NaN (not a number). Enter a number.",
        "file, row 5, column C (y): is infinite. Enter a finite number.",
        "file, row 5, column D (Weight): -3 is negative. Enter 0 or more.",
        "file, row 7, column C (y): is missing.",
        "file, row 8, column D (Weight): the spread 2 is above the weight 1, which would allow negative traffic.",
    ]


def test_points_on_a_map_lead_to_each_point_served_by_one_facility():
    seen = preview(TOWNS, draft=WORKSHOP)
    scenario = with_facility_count(seen.draft, 2).to_scenario()
    assert seen.intake.is_fresh and seen.intake.asks_count
    assert (scenario.service, scenario.coordinates, scenario.norm.kind) == ("nearest", "geographic", "euclidean")
    assert (len(scenario.facilities), scenario.regions, scenario.flows) == (2, (), None)
    assert "this is a map" in notes(TOWNS, draft=WORKSHOP)


def test_swapped_degrees_are_caught():
    assert "look swapped" in complaints("Name,Lat,Lon\nA,-122.4,37.7")[0]


def test_plain_x_and_y_joining_a_map_are_asked_about():
    assert open_questions("Name,x,y\nS,8,47", REGIONS, preview(TOWNS).draft) == ["coordinates"]


@pytest.mark.parametrize("order", [(0, 1, 2), (1, 0, 2), (2, 0, 1), (2, 1, 0), (0, 2, 1)])
def test_points_sites_and_distances_fit_together_in_any_order(order):
    draft = Draft.of(WORKSHOP)
    for step in order:
        data, table = [(TOWNS, EXISTING), (DEPOTS, REGIONS), (ROADS, DISTANCES)][step]
        draft = preview(data, table, draft).draft
    scenario = with_facility_count(draft, 1).to_scenario()
    assert scenario.arrays.distance_table.tolist() == [[5, 1], [2, 6]]
    assert scenario.service == "nearest"


def test_replacing_points_drops_the_flows_that_named_the_old_ones_and_says_so():
    data = "Name,x,y\nLathe,1,1\nSaw,2,2"
    assert [flow.target for flow in preview(data, draft=WORKSHOP).draft.to_scenario().flows] == ["Lathe", "Washer"]
    assert "1 row of Flows" in notes(data, draft=WORKSHOP)
    assert len(preview(data, draft=WORKSHOP, orphans="keep").draft.flows) == 3


def test_replacing_areas_frees_the_facilities_tied_to_the_old_ones():
    seen = preview("Name,x,y\nDock,1,1", REGIONS, WORKSHOP)
    assert seen.draft.to_scenario().facilities[1].allowed_regions == ()
    assert '"Washer"' in " ".join(seen.dialogue.notes)


def test_adding_keeps_the_old_rows_and_refuses_their_names():
    assert [row["name"] for row in imported("Name,x,y\nSaw,1,1", draft=WORKSHOP, mode="add")] == [
        "Lathe",
        "Mill",
        "Saw",
    ]
    assert "already in the scenario" in complaints("Name,x,y\nMill,1,1", draft=WORKSHOP, mode="add")[0]


def test_added_lengths_take_the_scenarios_unit():
    rows = imported("Name,x (cm),y (cm)\nSaw,150,20", draft=replace(WORKSHOP, unit="m"), mode="add")
    assert rows[-1] == {"name": "Saw", "x": "1.5", "y": "0.2"}


@pytest.mark.parametrize(
    "data",
    [
        "From,To,Trips\nPress,Lathe,5\nWasher,Mill,2.5",
        "origin;destination;volume\npress;LATHE;5\nWasher;Mill;2,5",
        "a,b,flow\nPress,Lathe,5\nWasher,Mill,2.5",
        "\tLathe\tMill\nPress\t5\t\nWasher\t0\t2.5",
        "Trips\n\nFrom / to,Lathe,Mill,Press,Total,Note\nPress,5,-,x,5,ok\nWasher,,2.5,,2.5,\nTotal,5,2.5,0,7.5,",
    ],
)
def test_flows_as_a_list_or_a_matrix(data):
    assert pairs(imported(data, FLOWS, WORKSHOP)) == [("Press", "Lathe", "5"), ("Washer", "Mill", "2.5")]


def test_a_mirrored_matrix_is_not_doubled_in_silence():
    data = ",Press,Washer\nPress,,4\nWasher,4,"
    assert open_questions(data, FLOWS, WORKSHOP) == ["both_ways"]
    assert len(imported(data, FLOWS, WORKSHOP, both_ways="once")) == 1
    assert len(imported(data, FLOWS, WORKSHOP, both_ways="add")) == 2


def test_a_fault_in_a_matrix_names_its_cell():
    faults = complaints(",Lathe,Mill\nPress,5,1\nWasher,2,lots", FLOWS, WORKSHOP)
    assert faults == ['file, row 3, column C (Mill): "lots" is not a number.']


def test_unknown_names_are_faults_until_the_user_says_what_they_are():
    data = "From,To,Trips\nPress,Lathe,1\nPress,Lathee,5"
    assert complaints(data, FLOWS, WORKSHOP) == [
        'file, row 3, column B (To): "Lathee" is not an existing or new facility. Did you mean "Lathe"?'
    ]
    assert len(imported(data, FLOWS, WORKSHOP, unknown="drop")) == 1
    assert preview(data, FLOWS, WORKSHOP, unknown="add").draft.to_scenario().facilities[-1].name == "Lathee"


def test_named_facilities_take_the_place_of_numbered_ones():
    draft = with_facility_count(preview("Name,x,y\nLathe,0,0").draft, 1)
    assert preview("From,To,Trips\nPress,Lathe,1", FLOWS, draft).draft.cells(FACILITIES, "name") == ["Press"]


@pytest.mark.parametrize("data", [",Bay A,Bay B\nLathe,0,7\nMill,,3", "Site,Lathe,Mill\nBay A,0,-\nBay B,7,3"])
def test_a_distance_matrix_either_way_round_keeps_zeros_and_gaps(data):
    expected = [("Lathe", "Bay A", "0"), ("Lathe", "Bay B", "7"), ("Mill", "Bay B", "3")]
    assert sorted(pairs(imported(data, DISTANCES, WORKSHOP))) == expected


def test_names_whose_zeros_excel_removed_still_match():
    draft = preview(DEPOTS, REGIONS, preview(TOWNS).draft).draft
    assert pairs(imported("From,To,Distance\n1,North,5", DISTANCES, draft)) == [("01.00", "North", "5")]


def test_a_repeated_distance_is_refused():
    data = "From,To,Distance\nLathe,Bay A,1\nLathe,Bay A,2"
    assert complaints(data, DISTANCES, WORKSHOP) == ["file, row 3: this pair already has a distance in row 2."]


@pytest.mark.parametrize(("anchor", "sides"), [("centre", ("3", "7", "4", "6")), ("corner", ("5", "9", "5", "7"))])
def test_areas_as_a_position_and_a_size(anchor, sides):
    data = "Name,x,y,Width,Depth\nBay,5,5,4,2"
    assert open_questions(data, REGIONS) == ["anchor"]
    assert pairs(imported(data, REGIONS, anchor=anchor)) == [("Bay", *sides)]


def test_half_a_rectangle_is_asked_about():
    assert open_questions("Name,x,y,Width,Across\nBay,5,5,4,2", REGIONS) == ["depth"]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("Name,x_min,x_max,y_min,y_max\nBay,5,2,0,1", "row 2, column B (x_min): the bounds are reversed"),
        ("Name,Corners\nBow,0 0; 2 2; 2 0; 0 2", "row 2, column B (Corners): the outline crosses itself"),
        ("Name,x,y,Holds\nBay,1,1,2.5", "2.5 is not a whole number"),
        (geojson(({"name": "Ring"}, "Polygon", [SQUARE, [[1, 1], [2, 1], [2, 1.5]]])), "has a hole"),
        (geojson(({"name": "Road"}, "LineString", SQUARE)), '"LineString"'),
    ],
)
def test_bad_areas_each_have_their_own_message(data, cause):
    [fault] = complaints(data, REGIONS)
    assert cause in fault


def test_corners_as_well_known_text():
    assert imported('Name,WKT\nBay,"POLYGON ((0 0, 4 0, 4 2))"', REGIONS)[0]["polygon"] == "0 0; 4 0; 4 2"


def test_facilities_and_zones_import_too():
    assert pairs(imported("Name\nPress 1\nOven", FACILITIES)) == [("Press 1",), ("Oven",)]
    assert pairs(imported("Name,Type,Corners\nPit,No-go,0 0; 1 0; 1 1", ZONES)) == [("Pit", "no-go", "0 0; 1 0; 1 1")]


def test_geojson_points_take_their_position_from_the_geometry():
    data = geojson(({"name": "Shop", "lat": 0, "demand_volume": 12, "tags": []}, "Point", [8.5, 47.3, 400]))
    assert pairs(imported(data)) == [("Shop", "8.5", "47.3", "12")]
    assert preview(data).draft.is_geographic


def test_geojson_polygons_are_areas_or_their_centres():
    data = geojson(({"name": "Yard"}, "Polygon", [SQUARE]), ({"name": "Site"}, "Point", [7, 8]))
    assert pairs(imported(data, REGIONS)) == [("Yard", "0 0; 4 0; 4 2; 0 2"), ("Site", "7", "8")]
    assert pairs(imported(data)) == [("Yard", "2", "1"), ("Site", "7", "8")]


def test_geojson_in_several_pieces_becomes_several_areas():
    data = geojson(({"name": "Isles"}, "MultiPolygon", [[SQUARE], [[[x + 9, y] for x, y in SQUARE]]]))
    assert [row["name"] for row in imported(data, REGIONS)] == ["Isles (1)", "Isles (2)"]


def test_projected_geojson_is_not_a_map():
    data = geojson(({"name": "A"}, "Point", [10, 20]), crs={"properties": {"name": "urn:ogc:def:crs:EPSG::27700"}})
    assert not preview(data).draft.is_geographic
