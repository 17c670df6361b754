"""Limits, damage and arbitrary bytes: always a message, never another kind of error."""

import base64
import json
import zipfile
import zlib
from contextlib import suppress
from io import BytesIO

import pytest
from hypothesis import given, settings
from hypothesis import strategies as some

from facloc import Existing, Facility, Scenario, ScenarioError
from facloc.basics import limits
from facloc.files.disk import open_scenario
from facloc.files.link import LINK_LIMIT, decode_link, short_link
from facloc.files.safe_json import parse_json
from facloc.files.scenario_file import to_json
from facloc.files.workbook_writer import write_workbook
from facloc.scenario.columns import DISTANCES, FACILITIES, FLOWS, REGIONS, TABLES
from tests.files.damage import SHEET, changed, edited, edits, quickly, replaced, values
from tests.files.making import VERSION_1, WORKSHOP, complaints, geojson, imported, ods, preview, rezipped, xlsx

CELLS = [["Name", "x", "y"], ["A", 1, 2]]
XLSX, ODS, WORKBOOK = xlsx(Data=CELLS), ods(CELLS), write_workbook(VERSION_1)
GEOJSON = geojson(({"name": "A", "weight": 2}, "Point", [1, 2]), ({}, "Polygon", [[[0, 0], [1, 0], [1, 1], [0, 0]]]))
TEXTS = [b"Name;x;y;Weight\nA;1,5;2 +- 1;3\nB;4;5;6", b",Lathe,Mill\nPress,1,2\nWasher,3,4", GEOJSON]


def token_of(content):
    return "1." + base64.urlsafe_b64encode(zlib.compress(content)).decode()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is empty"),
        ("Name,x,y", "not a scenario file"),
        ("[" * 100_000, "nested too deeply"),
        ("[" + "[]," * limits.JSON_CONTAINERS + "[]]", "too many lists"),
        ('{"name": "a",\n "existing": [', "may be cut off"),
        ('{"name": "a",\n name}', "Line 2"),
        ('{"name": "a", "name": "b"}', '"name" is given twice'),
        ('{"radius": 1' + "0" * 5000 + "}", "thousands of digits"),
        ('{"version": 3, "novelty": 1}', "newer facloc"),
        ('{"facilitys": []}', 'Did you mean "facilities"'),
        ('{"existing": [{"name": "A", "x": NaN, "y": 0}]}', "is NaN"),
        ('{"existing": [{"name": "A", "x": 1e999, "y": 0}]}', "is infinite"),
        (json.dumps({"facilities": [{"name": "F"}] * 501}), "501 rows; the limit is 500"),
        (GEOJSON.decode(), "This is GeoJSON"),
    ],
    ids=lambda value: value[:24],
)
def test_a_bad_scenario_file_has_its_own_message(text, cause):
    with pytest.raises(ScenarioError, match=cause):
        open_scenario(text.encode())


def test_brackets_inside_text_are_not_nesting():
    value = ["\\", '"' + "[" * 100]
    assert parse_json(json.dumps(value).encode("utf-16")) == value


def test_an_upload_above_the_limit_is_refused():
    data = b" " * (limits.UPLOAD_BYTES + 1)
    assert "the limit is 20 MB" in complaints(data)[0]
    with pytest.raises(ScenarioError, match="the limit is 20 MB"):
        open_scenario(data)


@pytest.mark.parametrize(
    ("table", "header", "row"),
    [(TABLES["existing"], "Name,x,y", "A,1,2"), (REGIONS, "Name,x,y", "A,1,2"), (FACILITIES, "Name", "A")],
    ids=["existing", "regions", "facilities"],
)
def test_too_many_rows(table, header, row):
    [fault] = complaints("\n".join([header, *[row] * (table.most_rows + 1)]), table)
    assert f"the limit is {table.most_rows:,}" in fault


def test_a_matrix_with_too_many_pairs():
    rows = "".join(f"\nP{at}" + ",1" * 800 for at in range(800))
    assert "more than 500,000 pairs" in complaints("".join(f",S{at}" for at in range(800)) + rows, DISTANCES)[0]


def test_too_many_pairs():
    assert "more than 500,000 rows" in complaints("From,To,Trips\n" + "a,b,1\n" * 501_000, FLOWS)[0]


ODS_ROW = b"<table:table-row>"
BAD_BOOKS = {
    "unpacks to": lambda: rezipped(XLSX, SHEET, lambda xml: xml + b" " * 40_000_000),
    "spans more than": lambda: changed(XLSX, SHEET, b'r="C2"', b'r="XFD1048576"'),
    "spans more": lambda: changed(
        ODS, "content.xml", ODS_ROW, b'<table:table-row table:number-rows-repeated="9999999">'
    ),
    "characters": lambda: changed(ODS, "content.xml", b">A<", b'><text:s text:c="2000000000"/><'),
    "characters, which": lambda: changed(
        changed(XLSX, SHEET, b"</sheetData>", b'<row><c t="s"><v>0</v></c></row>' * 3000 + b"</sheetData>"),
        "xl/sharedStrings.xml",
        b"",
        b"<sst><si><t>" + b"a" * 30_000 + b"</t></si></sst>",
    ),
    "XML entities": lambda: rezipped(XLSX, SHEET, lambda xml: b'<!DOCTYPE a [<!ENTITY b "c">]>' + xml),
    "damaged or cut off": lambda: XLSX[:-200],
    "old .xls format": lambda: b"\xd0\xcf\x11\xe0" + bytes(600),
    "not an .xlsx or .ods": lambda: rezipped(b"PK\x05\x06" + bytes(18), "points.csv", lambda _: b"x,y"),
    "not a table": lambda: b"\x89PNG\r\n\x1a\n" + bytes(range(32)),
}


@pytest.mark.parametrize("cause", BAD_BOOKS)
def test_a_bad_workbook_has_its_own_message(cause):
    assert cause in complaints(BAD_BOOKS[cause]())[0]


def test_empty_space_that_a_workbook_only_declares_does_no_harm():
    filler = b'<table:table-row table:number-rows-repeated="1048000">'
    filler += b'<table:table-cell table:number-columns-repeated="16384"/>'
    padded = changed(ODS, "content.xml", b"</table:table>", filler + b"</table:table-row></table:table>")
    declared = changed(XLSX, SHEET, b'ref="A1:C2"', b'ref="A1:XFD1048576"')
    assert imported(padded) == imported(declared) == [{"name": "A", "x": "1", "y": "2"}]


def test_a_link_cut_off_anywhere_says_so():
    token = short_link(WORKSHOP)
    for length in range(len(token)):
        with pytest.raises(ScenarioError, match="cut off"):
            decode_link(token[:length])


def test_a_link_survives_an_email():
    token = short_link(WORKSHOP)
    assert decode_link(f"{token[:40]}\r\n {token[40:]}).") == WORKSHOP


@pytest.mark.parametrize(
    ("token", "cause"),
    [
        (token_of(b" " * 3_000_000), "unpacks to more than 2 MB"),
        (token_of(b'{"version": 9}'), "newer facloc"),
        ("3.abc", "newer facloc"),
        ("1.abcdef", "damaged"),
        ("hello", "damaged"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_link_has_its_own_message(token, cause):
    with pytest.raises(ScenarioError, match=cause):
        decode_link(token)


def test_only_a_small_scenario_has_a_short_link():
    large = Scenario(existing=[Existing(f"P{at}", at / 7, at / 13) for at in range(2000)], facilities=[Facility("F")])
    assert short_link(large) is None
    assert len(short_link(WORKSHOP)) < LINK_LIMIT


def assert_handled(data, table):
    seen = preview(data, table, WORKSHOP)
    assert seen.draft or seen.faults or seen.dialogue.unanswered
    try:
        assert isinstance(open_scenario(data), Scenario)
    except ScenarioError as error:
        assert str(error)


tables = some.sampled_from(list(TABLES.values()))


@quickly
@given(some.binary(max_size=60) | some.text(",;\t\n\"'1.x y±-", max_size=40).map(str.encode), tables)
def test_arbitrary_bytes(data, table):
    assert_handled(data, table)


@quickly
@given(some.sampled_from([*TEXTS, XLSX, ODS, to_json(VERSION_1).encode()]), edits, tables)
def test_edited_files(data, changes, table):
    assert_handled(edited(data, changes), table)


@settings(quickly, max_examples=40)
@given(some.sampled_from([XLSX, ODS, WORKBOOK]), some.integers(0, 30), edits, tables)
def test_workbooks_edited_inside(data, part, changes, table):
    parts = [name for name in zipfile.ZipFile(BytesIO(data)).namelist() if "sheet" in name or "content" in name]
    assert_handled(rezipped(data, parts[part % len(parts)], lambda xml: edited(xml, changes)), table)


@quickly
@given(some.sampled_from([GEOJSON, to_json(VERSION_1)]), some.lists(some.integers(0, 20), max_size=7), values, tables)
def test_json_with_any_value_anywhere(text, path, value, table):
    assert_handled(json.dumps(replaced(json.loads(text), path, value)).encode(), table)


@quickly
@given(edits)
def test_an_edited_link_never_opens_as_another_scenario(changes):
    with suppress(ScenarioError):
        assert decode_link(edited(short_link(WORKSHOP).encode(), changes).decode("latin-1")) == WORKSHOP
