"""One table, saved in the ways that people save it."""

import datetime
import io

import openpyxl
import pytest

from tests.files.making import complaints, imported, notes, ods, open_questions, rezipped, saved, xlsx

CLEAN = "Name,x,y,Weight\nFräse,4.5,-12.25,1200\n007,1250.5,3,35000\n"
CELLS = [["Name", "x", "y", "Weight"], ["Fräse", 4.5, -12.25, 1200], ["007", 1250.5, 3, 35000]]
ROWS = [
    {"name": "Fräse", "x": "4.5", "y": "-12.25", "weight": "1200"},
    {"name": "007", "x": "1250.5", "y": "3", "weight": "35000"},
]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
FORMS = {
    **{encoding: CLEAN.encode(encoding) for encoding in ENCODINGS},
    "pasted": CLEAN.replace(",", "\t"),
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "declared separator": "sep=|\n" + CLEAN.replace(",", "|"),
    "aligned with spaces": CLEAN.replace(",", "   "),
    "thousands commas": 'Name,x,y,Weight\nFräse,4.5,-12.25,"1,200"\n007,"1,250.5",3,"35,000"',
    "thousands points": "Name;x;y;Weight\nFräse;4,5;-12,25;1.200\n007;1.250,5;3;35.000",
    "thousands spaces": "Name;x;y;Weight\nFräse;4,5;\u221212,25;1\u202f200\n007;1\u00a0250,5;3;35'000",
    "title": "Machines, hall 2\nExported,2024\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n,,,\n\n"),
    "extra columns": "No,Name,Colour,x,y,Weight,Price\n1,Fräse,red,4.5,-12.25,1200,9\n2,007,,1250.5,3,35000,#REF!",
    "other order": "Weight,y,Name,x\n1200,-12.25,Fräse,4.5\n35000,3,007,1250.5",
    "upper case": CLEAN.replace("Name,x,y,Weight", " NAME , X , Y , WEIGHT "),
    "other headers": CLEAN.replace("Name,x,y,Weight", "Machine name,X (m),y_coord,Volume"),
    "demand alone": CLEAN.replace("Weight", "Demand"),
    "units row": CLEAN.replace("Weight\n", "Weight\n,m,m,kg\n"),
    "units in cells": "Name,x,y,Weight\nFräse,4.5 m,(12.25),$1200\n007,1250.5 m,3,$35000",
    "total": CLEAN + "Total,1255,-9.25,36200\n",
    "footnote": CLEAN + "\nSource: the plant register\n",
    "repeated header": CLEAN.replace("007", "Name,x,y,Weight\n007"),
    "protected zeros": CLEAN.replace("007", '="007"'),
    "padded quotes": CLEAN.replace("Fräse,", ' "Fräse" ,'),
    "xlsx": xlsx(Data=CELLS),
    "xlsx with a title": xlsx(Notes=[["Read me"]], Data=[["Machines"], [], *([None, *row] for row in CELLS)]),
    "xlsx with figures as text": xlsx(Data=[[str(cell) for cell in row] for row in CELLS]),
    "ods": ods(CELLS),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_rows(form):
    assert imported(FORMS[form]) == ROWS


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Zürich", "Besançon", "São Paulo"]),
        ("cp1250", ["Łódź", "Wrocław", "Gdańsk", "Białystok"]),
        ("cp1251", ["Москва", "Новосибирск", "Казань"]),
        ("cp1253", ["Αθήνα", "Θεσσαλονίκη", "Πάτρα"]),
        ("cp1254", ["Eskişehir", "Elazığ", "Diyarbakır"]),
        ("cp932", ["東京", "さいたま", "横浜センター"]),
    ],
)
def test_code_page_is_recognised_and_shown(encoding, names):
    data = "\n".join(["Name,x,y", *(f"{name},1,2" for name in names)]).encode(encoding)
    assert [row["name"] for row in imported(data)] == names
    assert names[0] in notes(data)


def test_code_page_can_be_corrected():
    assert imported("Name,x,y\nPlzeň,1,2".encode("cp1250"), encoding="cp1250")[0]["name"] == "Plzeň"


def test_a_stray_byte_does_not_turn_unicode_into_a_code_page():
    assert "Line 3 is damaged" in complaints("Name,x,y\nÄöü é,1,2\n".encode() + b"\xeb,1,2")[0]


@pytest.mark.parametrize(("mark", "value"), [("point", "1200"), ("comma", "1.2")])
def test_a_number_that_reads_two_ways_is_asked_about(mark, value):
    data = "Name\tx\ty\nA\t1,200\t3"
    assert open_questions(data) == ["decimal"]
    assert imported(data, decimal=mark)[0]["x"] == value


def test_a_column_settles_its_own_decimal_mark():
    rows = imported("Name;x;y\nA;1,200;1,200\nB;0,5;1,000,000")
    assert (rows[0]["x"], rows[0]["y"]) == ("1.2", "1200")


def test_a_mark_taken_from_another_column_is_told():
    assert "is read as 1200" in notes("Name;x;y\nA;1.200;0,5")


def test_degrees_never_run_into_thousands():
    assert imported("Name;Lat;Lon\nA;47,376;8,541") == [{"name": "A", "x": "8.541", "y": "47.376"}]


def test_degrees_minutes_and_compass_points():
    assert imported("Name\tLat\tlong\nA\t40°30'36\"S\t73.5 W") == [{"name": "A", "x": "-73.5", "y": "-40.51"}]


@pytest.mark.parametrize(
    "data",
    [
        "Name,x,y,Weight\nA,12 ± 0.5,3,40 +/- 10%",
        "Name;x;y;Weight\nA;12±0,5;3;40+-4",
        "Name,x,±,y,Weight,weight_spread\nA,12,0.5,3,40,4",
    ],
)
def test_a_value_with_its_spread(data):
    assert imported(data) == [
        {"name": "A", "x": "12", "y": "3", "weight": "40", "x_spread": "0.5", "weight_spread": "4"}
    ]


def test_lengths_in_different_units_are_converted():
    assert imported("Name,x (m),y (mm)\nA,1,2300") == [{"name": "A", "x": "1", "y": "2.3"}]


def test_a_place_called_total_is_kept():
    assert [row["name"] for row in imported("Name,x,y\nShell,1,2\nTotal,3,4\nEsso,5,6")] == ["Shell", "Total", "Esso"]


def test_an_unquoted_decimal_comma_is_refused():
    assert "row 3: has 4 cells under 3 headers" in complaints("Name,x,y\nA,1,2\nB,1,5,2")[0]


def test_an_unclosed_quotation_mark_is_refused():
    assert "row 2: a quotation mark" in complaints('Name,x,y,Note\nA,1,2,"big\nB,3,4,small')[0]


def test_a_number_formatted_with_leading_zeros_keeps_them():
    book = openpyxl.load_workbook(io.BytesIO(xlsx(Data=[["Name", "x", "y"], [7, 1, 2]])))
    book["Data"]["A2"].number_format = "000"
    assert imported(saved(book))[0]["name"] == "007"
    shown_padded = rezipped(
        ods([["Name", "x", "y"], [7, 1, 2]]), "content.xml", lambda xml: xml.replace(b">7<", b">007<")
    )
    assert imported(shown_padded)[0]["name"] == "007"


@pytest.mark.parametrize(
    ("cell", "cause"),
    [("#N/A", "the error #N/A"), ("=B2*2", "never calculated"), (datetime.date(2024, 5, 1), "a date")],
)
def test_a_spoilt_cell_is_not_taken_for_an_empty_one(cell, cause):
    [fault] = complaints(xlsx(Data=[["Name", "x", "y", "Weight"], ["A", 1, 2, cell]]))
    assert fault.startswith("Data, row 2, column D (Weight)")
    assert cause in fault


def test_two_likely_sheets_are_asked_about():
    data = xlsx(Old=CELLS[:2], Revised=CELLS)
    assert open_questions(data) == ["sheet"]
    assert imported(data, sheet="Revised") == ROWS
