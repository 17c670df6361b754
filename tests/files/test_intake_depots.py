"""Customers, sites, depots and distances as analysts lay them out."""

import openpyxl
import pytest

from facloc.editing.draft import Draft
from facloc.scenario.columns import REGIONS
from tests.files.making import complaints, imported, saved, study, taken_in, xlsx

CUSTOMERS = [["Customer no", "Name", "Lat", "Lon"], [11, "Elm", 51, 4], [12, "Fir", 51, 5], [13, "Oak", 52, 5]]
ORDERS = [["Customer no", "Product", "Volume (tonnes)"], [11, "a", 2], [13, "a", 3], [13, "b", 4], [12, "a", 1]]
POINTS = "Name,x,y,Demand\nElm,0,0,1\nFir,9,0,2"
SITES = "Name,x,y\nUp,1,0\nDown,8,0"


def weights(scenario):
    return {point.name: point.weight for point in scenario.existing}


def test_a_whole_workbook_imports_in_one_go():
    book = xlsx(
        Readme=[["Figures of last year"]],
        Orders=ORDERS,
        Customers=CUSTOMERS,
        CandidateSites=[["Site", "Lat", "Lon", "Capacity"], ["Quay", 51.5, 4.5, 9], ["Ring", 52, 4, 9]],
        SiteCosts=[["Site", "Fixed cost"], ["Ring", 70], ["Quay", 50]],
        CurrentDepots=[["Name", "Lat", "Lon"], ["Yard", 51, 4.2]],
        Suppliers=[["Name", "Lat", "Lon"], ["Port", 51.9, 4.1]],
    )
    scenario, intake = study(("North study.xlsx", book), amount=1), taken_in(("North study.xlsx", book))
    assert weights(scenario) == {"Elm": 2, "Fir": 1, "Oak": 7}
    assert [(site.capacity, site.fixed_cost) for site in scenario.regions] == [(9, 50), (9, 70)]
    assert [facility.home for facility in scenario.facilities] == [(4.2, 51), None]
    assert (scenario.name, scenario.service, scenario.suppliers[0].name) == ("North study", "nearest", "Port")
    assert [note.partition(": ")[0] for note in intake.draft.unused] == [
        "North study.xlsx, Readme",
        "North study.xlsx, Orders",
    ]


@pytest.mark.parametrize("flag", ["existing", None])
@pytest.mark.parametrize(
    "demand",
    [
        {"Sheet2": ORDERS},
        {"Bedarf": [["Kunde", "Menge"], ["oak", 7], ["Elm", 2], ["Fir", 1], ["Summe", 10]]},
        {"Demand": [["Customer no", "Jan", "Feb", "Total"], [11, 1, 1, 2], [12, 1, 0, 1], [13, 3, 4, 7]]},
        {"Sales": [["Year", "Name", "Units"], [2024, "Elm", 2], [2024, "Fir", 1], [2024, "Oak", 7]]},
        {"Orders": [["Order no", "Customer", "Units"], [11, 13, 7], [12, 11, 2], [13, 12, 1]]},
        {"Sheet2": [["Customer no", "Q1", "Q2"], [11, 1, 1], [12, 1, 0], [13, 3, 4]]},
        {"Sheet2": [["Product", "Elm", "Fir", "Oak"], ["Tiles", 2, 0, 3], ["Bricks", 0, 1, 4]]},
        {"Sheet2": [["Week", "Oak", "Elm", "Fir", "Total"], [1, 5, 2, 0, 7], [2, 2, 0, 1, 3]]},
        {"Sheet2": [["Customer", "Elm", "Fir", "Oak"], ["Demand", 2, 1, 7]]},
        {"Demand": [["Elm", "Fir", "Oak"], [2, 1, 7]]},
        {
            "Out": [
                ["Day", "Ship to", "Pallets"],
                *(["2024-11-12", *one] for one in [("Elm", 2), ("Fir", 1), ("Oak", 7)]),
            ]
        },
    ],
)
def test_demand_on_another_sheet_is_joined_by_its_key(demand, flag):
    assert weights(study(("b", xlsx(Sheet1=CUSTOMERS, **demand), flag), amount=1)) == {"Elm": 2, "Fir": 1, "Oak": 7}


def test_demand_in_several_columns_is_asked_about():
    book = ("b", xlsx(Customers=CUSTOMERS, Demand=[["Name", "Tiles", "Bricks"], ["Elm", 1, 2], ["Oak", 3, 4]]))
    assert [question.key for question in taken_in(book).parts[1].dialogue.unanswered] == ["weight"]
    assert weights(study(book, amount=1, answers={"details.weight": "all"})) == {"Elm": 3, "Fir": 0, "Oak": 7}


def test_orders_without_a_customer_and_customers_without_orders_are_named():
    intake = taken_in(("b", xlsx(Customers=CUSTOMERS, Orders=[*ORDERS[:4], [99, "a", 5]])), amount=1)
    unused = " ".join(intake.draft.unused)
    assert "row 5 (99)" in unused
    assert "so it is 0: Fir" in unused


def test_under_a_flag_the_other_sheets_are_named():
    book = xlsx(Kunden=CUSTOMERS, Lager=[["Name", "Lat", "Lon"], ["Yard", 51, 4.2]])
    intake = taken_in(("b", book, "existing"), amount=1)
    assert len(intake.draft.existing) == 3
    assert any(note.startswith("b, Lager: Not used") for note in intake.draft.unused)


def test_depots_that_may_be_current_or_candidates_are_asked_about():
    book = ("b", xlsx(Customers=CUSTOMERS, Depots=[["Name", "Lat", "Lon"], ["Yard", 51, 4.2]]))
    assert [question.key for question in taken_in(book).parts[1].dialogue.unanswered] == ["role"]
    [yard] = study(book, answers={"Depots.role": "facilities", "Depots.stay": "close"}).facilities
    assert (yard.home, yard.optional) == ((4.2, 51), True)


def test_tables_under_one_another_each_get_their_role():
    text = f"Customers\n{POINTS}\n\nCandidate sites\n{SITES}"
    scenario = study(("study.csv", text), amount=1)
    assert (weights(scenario), [site.name for site in scenario.regions]) == ({"Elm": 1, "Fir": 2}, ["Up", "Down"])


def test_a_column_of_kinds_parts_one_list():
    text = "Name,Type,x,y,Demand\nElm,Customer,0,0,4\nUp,Candidate,1,0,\nPort,Supplier,5,5,\nFir,customer,9,0,2"
    scenario = study(("all.csv", text), amount=1)
    assert (weights(scenario), len(scenario.regions), len(scenario.suppliers)) == ({"Elm": 4, "Fir": 2}, 1, 1)


def test_a_hidden_sheet_is_named_and_not_used():
    book = openpyxl.Workbook()
    for sheet in (book.active, book.create_sheet("Old customers")):
        for row in CUSTOMERS:
            sheet.append(row)
    book["Old customers"].sheet_state = "hidden"
    intake = taken_in(("b", saved(book)), amount=1)
    assert len(intake.draft.existing) == 3
    assert "Old customers: Not used (hidden" in " ".join(intake.draft.unused)


@pytest.mark.parametrize(
    "header",
    [
        "客户名称,经度,纬度,年需求量",
        "名前,経度,緯度,重み",
        "이름,경도,위도,가중치",
        "Название,Долгота,Широта,Вес",
        "İSİM,BOYLAM,ENLEM,AĞIRLIK",
        "Kundenname,Länge,Breite,Jahresbedarf",
        "Nom,Longitude (°),Latitude (°),Poids",
        "Nombre,Longitud,Latitud,Demanda anual",
        "Nazwa,Długość geograficzna,Szerokość geograficzna,Waga",
        "الاسم,خط الطول,خط العرض,الوزن",
        "Пункт,Долг.,Шир.,Численность населения",
        "名称,X(经度),Y(纬度),吞吐量",
        "Name,x [°],y [°],Tonnage",
        "Name,Position,,Weight\n,Lon,Lat,",
        "नाम,देशांतर,अक्षांश,वजन",
    ],
)
def test_headers_in_other_languages(header):
    scenario = study(("t", f"{header}\nElm,30.5,60,9\nFir,31,61,2"), amount=1)
    assert (scenario.is_geographic, scenario.existing[0].x, weights(scenario)) == (True, 30.5, {"Elm": 9, "Fir": 2})


@pytest.mark.parametrize(
    "table", ['Name,Coordinates\nElm,"51.2012, 4.4025"', "Name,geometry\nElm,POINT (4.4025 51.2012)"]
)
def test_both_coordinates_in_one_cell(table):
    scenario = study(("t", table), amount=1)
    assert (scenario.is_geographic, scenario.existing[0].x, scenario.existing[0].y) == (True, 4.4025, 51.2012)


@pytest.mark.parametrize(
    "table",
    [
        "Town,State,Orders\nPortland,Maine,2",
        "Shop,ZIP code,Orders\nHarbour,04101,2",
        '"City, State",Orders\n"Portland, ME",2',
        'Location,Orders\n"Portland, ME",2',
        "Name,City,State,Lat,Lon,Orders\nHarbour,Portland,ME,,,2\nOther,Salem,MA,42.5,-70.9,1",
    ],
)
def test_places_are_found_by_town_or_postcode(table):
    intake = taken_in(("t", table), amount=1)
    point = intake.draft.to_scenario().existing[0]
    assert (point.x, point.y, point.weight) == (pytest.approx(-70.26, abs=0.05), pytest.approx(43.66, abs=0.05), 2)
    assert "Portland" in intake.parts[0].read.matches[2]


def test_a_place_that_is_not_found_is_named_until_it_is_retyped_or_left_out():
    table = "City,Country\nSalem,US\nXqzton,US\nChicago,US"
    ambiguous, unknown = complaints(table)
    assert ambiguous.startswith("file, row 2, column A (City)")
    assert unknown.startswith("file, row 3, column A (City)") and "Xqzton" in unknown
    rows = imported(table, row2="Salem, OR", row3="40.5, -90")
    assert (round(float(rows[0]["x"])), rows[1]["x"]) == (-123, "-90")
    intake = taken_in(("t", table), answers={"t.faults": "drop"})
    assert len(intake.draft.existing) == 1
    assert "row 2 and 3" in intake.draft.unused[0]


def test_repeated_and_empty_names_are_numbered_across_files():
    files = ("a", "Name,x,y\nFarm,0,0\n,1,0\nFarm,2,0", "existing"), ("b", "Name,x,y\nFarm,3,0\n,4,0", "existing")
    assert list(weights(study(*files, amount=1))) == ["Farm", "Point 1", "Farm (2)", "Farm (3)", "Point 2"]


def test_a_flow_to_a_repeated_name_is_refused():
    intake = taken_in(("a", "Name,x,y\nSaw,0,0\nSaw,2,0"), ("f", "From,To,Trips\nCoat,Saw,1"))
    assert 'several rows are called "Saw"' in str(intake.parts[1].faults[0])


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Status", "Existing,Potential"),
        ("Must open", "1,0"),
        ("Mandatory", "Yes,"),
        ("Statut", "existant,candidat"),
        ("Site status", "Must keep,Candidate site"),
        ("is_existing", "TRUE,FALSE"),
        ("Obligatoire", "VRAI,FAUX"),
        ("区分", "既設,候補"),
    ],
)
def test_a_site_that_must_be_used(header, cells):
    first, second = cells.split(",")
    rows = imported(f"Name,x,y,{header}\nUp,1,0,{first}\nDown,8,0,{second}", REGIONS)
    assert [row.get("required") for row in rows] == ["yes", None]


@pytest.mark.parametrize("cells", [("Active", "Active"), ("not required", "candidate")])
def test_a_status_that_singles_out_no_site_requires_none(cells):
    rows = imported("Name,x,y,Status\nUp,1,0,{}\nDown,8,0,{}".format(*cells), REGIONS)
    assert [row.get("required") for row in rows] == [None, None]


def test_a_site_without_its_x_has_only_that_fault():
    [fault] = taken_in(("s", "Name,x,y\nUp,,0\nDown,8,0", "regions")).parts[0].faults
    assert str(fault) == "s, row 2, column B (x): is missing."


def test_existing_and_new_in_a_list_of_sites_are_its_statuses():
    sites = "Name,x,y,Type\nUp,1,0,existing\nDown,8,0,new"
    scenario = study(("customers.csv", "x,y\n0,0"), ("sites.csv", sites), amount=2)
    assert [site.required for site in scenario.regions] == [True, False]


@pytest.mark.parametrize("header", ["Max volume", "Max pallets", "Throughput limit", "Пропускная способность"])
def test_a_capacity_may_be_unlimited(header):
    rows = imported(f"Name,x,y,{header}\nUp,1,0,Unlimited\nDown,8,0,40", REGIONS)
    assert [row.get("capacity") for row in rows] == [None, "40"]


def test_figures_above_the_header_and_an_average_are_named():
    intake = taken_in(("p", "Depot at,x=4,y=5\nName,x,y\nA,0,0\nB,2,2\nAverage,1,1"), amount=1)
    assert len(intake.draft.existing) == 2
    assert "row 1" in intake.draft.unused[0] and "row 5" in intake.draft.unused[1]


def test_a_column_of_formulas_without_results_is_not_passed_over():
    [fault] = taken_in(("b", xlsx(Data=[["x", "y", "Orders"], [0, 0, "=4*52"]]))).parts[0].faults
    assert "never calculated" in fault.cause


def test_a_closed_site_holds_nothing_and_an_unknown_status_is_named():
    assert imported("Name,x,y,Status\nUp,1,0,closed\nDown,8,0,open", REGIONS)[0]["slots"] == "0"
    intake = taken_in(("s", "Name,x,y,Status\nUp,1,0,amber", "regions"))
    assert intake.draft.unused == ('s: Not used: "Status".',)


def test_a_capacity_that_a_workshop_cannot_use_is_named():
    intake = taken_in(("a", POINTS), ("b", "Name,Width,Depth,Capacity\nCoat,1,1,5"), ("c", "From,To,Trips\nElm,Coat,1"))
    assert 'Not used in this kind of problem: "Capacity" in New facilities.' in intake.draft.unused


@pytest.mark.parametrize("mark", ["inf", "Infinity", "NaN", "#N/A", "NULL", "-1", "no route", "∞", "", "1e308", ">30"])
@pytest.mark.parametrize(
    "form", [",Up,Down\nElm,1,{}\nFir,8,2", "From,To,Minutes\nElm,Up,1\nElm,Down,{}\nFir,Up,8\nFir,Down,2"]
)
def test_marks_for_no_route(form, mark):
    scenario = study(("points", POINTS), ("sites", SITES), ("table", form.format(mark)), amount=1)
    assert scenario.arrays.distance_table.tolist() == [[1, float("inf")], [8, 2]]


def test_an_error_cell_is_no_route_too():
    table = xlsx(Data=[["", "Up", "Down"], ["Elm", 1, "#N/A"], ["Fir", 8, 2]])
    assert len(study(("points", POINTS), ("sites", SITES), ("table", table), amount=1).distances) == 3


@pytest.mark.parametrize("flag", ["distances", None])
@pytest.mark.parametrize(
    "matrix",
    [
        ",A,B,C\nA,0,4,9\nB,4,0,6\nC,9,6,0",
        "From\\To;A;B;C\nA;-;4;9\nB;4;-;6\nC;9;6;-",
        "km,A,B,C\nA,,4,9\nB,,,6\nC,,,",
        "Town,7,8,9\n7,0,4,9\n8,4,0,6\n9,9,6,0",
        "0,4,9\n4,0,6\n9,6,0",
        "3\n0,4,9\n4,0,6\n9,6,0",
        "A,B,C\n0,4,9\n4,0,6\n9,6,0",
        "A,0,4,9\nB,4,0,6\nC,9,6,0",
        "A,B,C\nA,0,4,9\nB,4,0,6\nC,9,6,0",
        ",A,B,C\nA,inf,4,9\nB,4,inf,6\nC,9,6,inf",
        "km,A,B,C\nA,999,4,9\nB,4,999,6\nC,9,6,999",
        "km,A,B,C\nA,0,4,9\nB,0,0,6\nC,0,0,0",
        "0.0e+00 4.0e+00 9.0e+00\n4.0e+00 0.0e+00 6.0e+00\n9.0e+00 6.0e+00 0.0e+00",
        "From,To,km\nA,B,4\nA,C,9\nB,C,6",
        "From,To,km\nA,B,4\nA,C,9\nB,A,4\nB,C,6\nC,A,9\nC,B,6",
    ],
)
def test_a_square_matrix_alone_is_a_problem(matrix, flag):
    scenario = study(("table", matrix, flag), amount=1)
    assert scenario.arrays.distance_table.tolist() == [[0, 4, 9], [4, 0, 6], [9, 6, 0]]
    assert (scenario.service, scenario.has_positions) == ("nearest", False)


@pytest.mark.parametrize(
    "files",
    [
        [("m", "Town,Population,A,B\nA,30,0,4\nB,50,4,0", "distances")],
        [("m", ",A,B,Calls\nA,0,4,30\nB,4,0,50", "distances")],
        [("m", ",A,B\nA,0,4\nB,4,0\nEinwohner,30,50", "distances")],
        [("m", ",A,B\nA,0,4\nB,4,0", "distances"), ("p", "Town,Population\nA,30\nB,50", "existing")],
        [
            (
                "b",
                xlsx(
                    Towns=[["Town", "Population"], ["A", 30], ["B", 50]],
                    Minutes=[["", "A", "B"], ["A", 0, 4], ["B", 4, 0]],
                ),
            )
        ],
    ],
)
def test_weights_without_positions_go_with_a_matrix(files):
    assert weights(study(*files, amount=1)) == {"A": 30, "B": 50}


def test_distances_may_go_by_customer_number():
    scenario = study(
        ("b", xlsx(Customers=CUSTOMERS, Times=[["", "Up", "Down"], [11, 1, 2], [12, 3, 5], [13, 6, 4]])), amount=1
    )
    assert scenario.arrays.distance_table.tolist() == [[1, 2], [3, 5], [6, 4]]


def test_positions_that_come_later_join_the_matrix():
    draft = taken_in(("m", ",Up,Down\nElm,1,8\nFir,8,1", "distances"), amount=1).draft
    scenario = taken_in(("points", POINTS), ("sites", SITES), draft=draft).draft.to_scenario()
    assert (scenario.has_positions, len(scenario.distances)) == (True, 4)


@pytest.mark.parametrize(
    "table",
    [
        "Name,x,y,Weight,Weight ± %\nA,0,0,80,25",
        "Name,x,y,Weight,± (percent)\nA,0,0,80,25",
        "Name,x,y,Weight,Weight ±\nA,0,0,80,25 %",
        "Name,x,y,Weight,Weight ± (%)\nA,0,0,80,25%",
        "Name,x,y,Weight,Weight ±\n,m,m,kg,%\nA,0,0,80,25",
        "Name,x,y,Demand,Demand +/- [%]\nA,0,0,80,25",
        "Name,x,y,Demand,Tolerance %\nA,0,0,80,25",
        "Name,x,y,Gewicht,Abweichung (%)\nA,0,0,80,25",
        "Name,x,y,Weight,Weight ±\nA,0,0,80,±25%",
        "Name,x,y,Weight (±25%)\nA,0,0,80",
        "Name,Weight,x,y,Give or take (%)\nA,80,0,0,25",
    ],
)
def test_a_give_or_take_in_per_cent(table):
    assert imported(table)[0]["weight_spread"] == "20"


def test_a_cell_formatted_as_per_cent_is_not_divided_again():
    book = openpyxl.Workbook()
    book.active.append(["x", "y", "Weight", "Weight ± (%)"])
    book.active.append([0, 0, 80, 0.25])
    book.active["D2"].number_format = "0%"
    assert imported(saved(book))[0]["weight_spread"] == "20"


def test_alike_facilities_without_flows_serve_the_nearest_points_and_say_so():
    draft = taken_in(("p", POINTS), amount=2, draft=Draft()).draft
    assert (draft.service, "nearest" in draft.unused[0]) == ("nearest", True)


@pytest.mark.parametrize(
    "table",
    [",Up,Down,Demand\nElm,1,8,3\nFir,7,2,4\nCapacity,9,5,", ",Elm,Fir,Capacity\nUp,1,7,9\nDown,8,2,5\nDemand,3,4,"],
)
def test_a_transport_tableau_gives_demands_and_capacities(table):
    scenario = study(("t", table, "distances"), amount=1)
    assert (weights(scenario), [site.capacity for site in scenario.regions]) == ({"Elm": 3, "Fir": 4}, [9, 5])
    assert scenario.arrays.distance_table.tolist() == [[1, 8], [7, 2]]


def test_a_pair_without_a_route_whose_names_look_like_headers_does_not_cut_its_list():
    table = "From,To,km\nStore,North,1\nStore,East,x\nFarm,North,8\nFarm,East,2"
    assert len(study(("t", table, "distances"), amount=1).distances) == 3


def test_a_matrix_whose_two_sides_are_named_differently_keeps_its_first_row():
    scenario = study(("t", ",V1,V2,V3,V4\n1,0,7,2,3\n2,7,0,9,6\n3,2,9,0,1\n4,3,6,1,0", "distances"), amount=1)
    assert scenario.arrays.distance_table[0].tolist() == [0, 7, 2, 3]


def test_points_with_weights_under_the_heading_site_are_points():
    assert weights(study(("p", "Site,x,y,Weight\nElm,0,0,3"), amount=1)) == {"Elm": 3}


def test_a_joined_file_without_weights_and_unlike_units_are_named():
    files = ("a", POINTS.replace("Demand", "Demand (kg)"), "existing"), ("b", "Name,x,y\nOak,1,1", "existing")
    unused = " ".join(taken_in(*files, ("c", "Name,x,y,Capacity (t)\nUp,1,0,5"), amount=1).draft.unused)
    assert "b: This table has no weights" in unused and "different units" in unused


def test_a_postcode_before_a_town_or_a_sorting_office_after_it_is_passed_over():
    rows = imported("City,Country\n69001 Lyon,FR\nLyon Cedex 03,FR\nLyon,FR")
    assert len({(row["x"], row["y"]) for row in rows}) == 1
