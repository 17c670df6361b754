"""The readers against the formats' own rules."""

import io
import json

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as some

from facloc import ScenarioError
from facloc.files.dialogue import Dialogue
from facloc.files.grid import Percent
from facloc.files.readers.source import Source
from facloc.files.readers.survey import UNCALCULATED
from tests.files.damage import SHEET, changed, edited, edits, quickly, replaced, values
from tests.files.making import geojson, imported, ods, rezipped, saved, xlsx

POINTS = [["Name", "x", "y", "Weight"], ["A", 0, 0, 7], ["B", 10, 0, 8], ["C", 20, 0, 9]]


def sheets(data, **answers):
    return Source(data, "file").sheets(Dialogue(answers))


def column(sheet, at):
    return [row[at] for row in sheet.rows[1:] if row]


def styled(rows, change):
    book = openpyxl.load_workbook(io.BytesIO(xlsx(Data=rows)))
    change(book.active)
    return saved(book)


def with_results(*results, asks_for_calculation=True):
    data = xlsx(Data=POINTS)
    for weight, result in zip((7, 8, 9), results, strict=True):
        data = changed(data, SHEET, b"<v>%d</v>" % weight, b"<f>1*52</f><v>%d</v>" % result)
    return data if asks_for_calculation else changed(data, "xl/workbook.xml", b'fullCalcOnLoad="1"', b"")


def in_ods(*changes):
    data = ods(POINTS)
    for old, new in changes:
        data = rezipped(data, "content.xml", lambda xml, old=old, new=new: xml.replace(old, new, 1))
    return data


SEVEN = b'office:value-type="float" office:value="7"><text:p>7</text:p>'


def test_a_stored_zero_is_no_result_in_a_workbook_that_asks_to_be_calculated():
    assert column(sheets(with_results(0, 0, 0))[0], 3) == [UNCALCULATED] * 3


@pytest.mark.parametrize(
    ("results", "asks", "is_noted"), [((0, 0, 0), False, True), ((5, 0, 6), True, True), ((5, 0, 6), False, False)]
)
def test_a_zero_that_may_be_a_result_is_kept(results, asks, is_noted):
    [sheet] = sheets(with_results(*results, asks_for_calculation=asks))
    assert column(sheet, 3) == list(results)
    assert any("D3" in note and "never calculated" in note for note in sheet.notes) == is_noted


def test_an_opendocument_formula_that_shows_nothing_was_never_calculated():
    data = in_ods((SEVEN, b'table:formula="of:=1*52" office:value-type="float" office:value="0">'))
    assert column(sheets(data)[0], 3) == [UNCALCULATED, 8, 9]


def test_an_error_cell_keeps_what_it_shows():
    assert sheets(xlsx(Data=[["Name", "x"], ["A", "#N/A"]]))[0].rows[1][1].shown == "#N/A"


@pytest.mark.parametrize(
    ("code", "share"), [("0%", 7), ("0.00%", 7), ("[Red]±0.0 %", 7), ('0"%"', 0.07), (r"0\%", 0.07), ("0.0", None)]
)
def test_per_cent_cells_are_marked_with_the_share_they_show(code, share):
    [sheet] = sheets(styled(POINTS, lambda cells: setattr(cells["D2"], "number_format", code)))
    assert (sheet.rows[1][3] if isinstance(sheet.rows[1][3], Percent) else None) == share


def test_per_cent_cells_in_opendocument():
    cell = sheets(in_ods((SEVEN, b'office:value-type="percentage" office:value="0.1"><text:p>10%</text:p>')))[0].rows[
        1
    ][3]
    assert isinstance(cell, Percent) and cell == 0.1


def test_a_merged_cell_counts_in_every_row_that_it_spans():
    in_excel = styled(POINTS, lambda cells: cells.merge_cells("D2:D3"))
    for data in (in_excel, in_ods((SEVEN, b'table:number-rows-spanned="2" ' + SEVEN))):
        [sheet] = sheets(data)
        assert column(sheet, 3) == [7, 7, 9]
        assert "D2:D3" in sheet.notes[0]


def test_merges_that_only_make_room_fill_nothing():
    rows = [["Survey"], ["Name", "x", "y"], [], ["A", 1, 2], [], ["B", 3, 4]]
    merges = ["A1:C1", "A2:A3", "B2:B3", "C2:C3", "A4:A5", "B4:B5", "C4:C5"]
    [sheet] = sheets(styled(rows, lambda cells: [cells.merge_cells(merge) for merge in merges]))
    assert [list(row) for row in sheet.rows] == rows and not sheet.notes


def test_a_merge_over_the_whole_sheet_reaches_only_its_filled_cells():
    data = changed(xlsx(Data=POINTS), SHEET, b"</sheetData>", b'</sheetData><mergeCell ref="D2:XFD1048576"/>')
    assert [row[3:] for row in sheets(data)[0].rows[1:]] == [(7,)] * 3


def hide(cells):
    cells.row_dimensions[3].hidden = cells.row_dimensions[4].hidden = cells.row_dimensions[9].hidden = True
    cells.column_dimensions["D"].hidden = True


def test_hidden_rows_are_read_or_left_out_and_named_either_way():
    [read], [skipped] = sheets(styled(POINTS, hide)), sheets(styled(POINTS, hide), hidden="skip")
    assert column(read, 0) == ["A", "B", "C"] and column(skipped, 0) == ["A"]
    assert read.notes == (
        'Hidden columns are read like the others: D ("Weight").',
        'Rows 3 to 4 of "Data" are hidden or filtered out, but read with the rest.',
    )
    assert "left out" in skipped.notes[1]


@pytest.mark.parametrize("height", [b'ht="0"', b'ht="0.0"', b'ht="0.75"', b""])
def test_a_row_that_is_dragged_shut_is_hidden(height):
    data = changed(xlsx(Data=POINTS), SHEET, b'<row r="3"', b'<row r="3" customHeight="1" %s' % height)
    assert sheets(data)[0].notes == ('Row 3 of "Data" is hidden or filtered out, but read with the rest.',)


@pytest.mark.parametrize(("height", "names"), [(b"0cm", ["B", "C"]), (b"0.01in", ["B", "C"]), (b"4.5mm", list("ABC"))])
def test_a_row_that_is_dragged_shut_in_opendocument(height, names):
    style = b'<style:style style:name="ro2"><style:table-row-properties style:row-height="%s"/></style:style>' % height
    row = b"</table:table-row><table:table-row"
    data = in_ods((b"<office:body>", style + b"<office:body>"), (row, row + b' table:style-name="ro2"'))
    assert column(sheets(data, hidden="skip")[0], 0) == names


def test_hidden_rows_and_columns_in_opendocument():
    columns = (
        b'<table:table-column table:number-columns-repeated="3"/><table:table-column table:visibility="collapse"/>'
    )
    row = b"</table:table-row><table:table-row"
    data = in_ods((b"<table:table-row>", columns + b"<table:table-row>"), (row, row + b' table:visibility="filter"'))
    [sheet] = sheets(data, hidden="skip")
    assert column(sheet, 0) == ["B", "C"] and 'D ("Weight")' in sheet.notes[0]


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp949", ["서울", "부산"]),
        ("cp949", ["대구 물류센터", "인천공장", "광주 2호점"]),
        ("cp949", ["똠방각하", "대전", "울산광역시", "제주"]),
        ("cp949", ["꽃뜰 떡집", "뽕잎"]),
        ("gb18030", ["北京", "上海"]),
        ("gb18030", ["北京", "南京"]),
        ("gb18030", ["广州仓库", "深圳", "成都"]),
        ("cp950", ["台北", "高雄", "新竹倉庫"]),
        ("cp932", ["大阪", "名古屋"]),
        ("cp874", ["กรุงเทพ", "เชียงใหม่", "ภูเก็ต"]),
        ("cp1255", ["חיפה", "תל אביב", "ירושלים"]),
        ("cp1251", ["склад", "цех", "магазин"]),
        ("cp1251", ["Москва", "Тула"]),
        ("cp1252", ["Århus", "Östersund"]),
    ],
)
def test_code_pages_that_share_their_bytes_are_told_apart(encoding, names):
    data = "\n".join(["Name,x,y", *(f"{name},1,2" for name in names)]).encode(encoding)
    assert column(sheets(data)[0], 0) == names


def declared(name, position, **answers):
    crs = {"type": "name", "properties": {"name": name}} if isinstance(name, str) else name
    [sheet] = sheets(geojson(({}, "Point", position), crs=crs), **answers)
    return sheet.coordinates, list(sheet.rows[1])


# x = R * longitude and y = R * asinh(tan(latitude)), with R = 6,378,137 m.
MERCATOR = [1113194.908, 8399737.890]


@pytest.mark.parametrize(
    ("name", "position"),
    [
        ("urn:ogc:def:crs:OGC:1.3:CRS84", [10, 60]),
        ("urn:ogc:def:crs:EPSG::4674", [10, 60]),
        ("http://www.opengis.net/def/crs/EPSG/0/4490", [10, 60]),
        ({"type": "EPSG", "properties": {"code": 4979}}, [10, 60]),
        ("ETRS89", [10, 60]),
        ("+proj=longlat +datum=WGS84", [10, 60]),
        ("urn:ogc:def:crs,crs:EPSG::4258,crs:EPSG::5941", [10, 60]),
        ("EPSG:3857", MERCATOR),
        ("EPSG:900913", MERCATOR),
        ("ESRI:102100", MERCATOR),
        ("urn:ogc:def:crs:EPSG:6.18.3:3395", [MERCATOR[0], 8362698.549]),
    ],
    ids=str,
)
def test_reference_systems_become_longitude_and_latitude(name, position):
    assert declared(name, position) == ("geographic", pytest.approx([10, 60], abs=1e-4))


def test_a_grid_that_is_true_to_scale_stays_flat_unless_the_user_says_otherwise():
    assert declared("EPSG:32632", [500_000, 0]) == ("plane", [500_000, 0])
    assert declared("EPSG:32632", [500_000, 0], projection="degrees") == ("geographic", [9, 0])


def test_metres_without_a_system_are_flat_unless_the_user_says_otherwise():
    assert declared(None, MERCATOR) == ("plane", MERCATOR)
    assert declared(None, MERCATOR, projection="mercator") == ("geographic", pytest.approx([10, 60]))


def test_a_system_may_be_spelt_out():
    data = geojson(({}, "Point", [0, 8399737.89]), crs="WGS 84 / Pseudo-Mercator")
    assert float(imported(data)[0]["y"]) == pytest.approx(60)


def test_an_unknown_system_is_named():
    [sheet] = sheets(geojson(({}, "Point", [1, 2]), crs={"properties": {"name": "EPSG:99999"}}))
    assert sheet.coordinates == "plane" and '"EPSG:99999" is not known' in sheet.notes[0]


def box(west, east, south=0, north=1):
    return [[west, south], [east, south], [east, north], [west, north], [west, south]]


@pytest.mark.parametrize(
    ("kind", "positions"),
    [
        ("MultiPolygon", [[box(179, 180)], [box(-180, -177)]]),
        ("MultiPolygon", [[box(179, 179.9999)], [box(-179.9999, -177)]]),
        ("Polygon", [box(179, -177)]),
        ("Polygon", [box(179, 183)]),
    ],
)
def test_a_shape_over_the_date_line_is_one_area_with_its_centre_there(kind, positions):
    areas, centres = sheets(geojson(({}, kind, positions)))
    [corners] = column(areas, 2)
    assert sorted(corners.split("; ")) == ["-177 0", "-177 1", "179 0", "179 1"]
    assert centres.rows[1] == pytest.approx((-179, 0.5)) and centres.is_alternative


def test_a_polygon_with_a_hole_still_has_a_centre():
    areas, centres = sheets(geojson(({}, "Polygon", [box(0, 4, 0, 4), box(1, 3, 1, 3)])))
    assert "has a hole" in areas.rows[1][0] and centres.rows[1] == (2, 2)


def assert_read_or_refused(data):
    try:
        assert sheets(data)
    except ScenarioError as error:
        assert str(error)


CUT = ({}, "MultiPolygon", [[box(179, 180)], [box(-180, -177)]])
MAPS = [geojson(CUT, crs={"properties": {"name": name}}) for name in ("CRS84", "EPSG:3857", "EPSG:4267", "EPSG:2263")]
BUSY = styled(POINTS, lambda cells: (hide(cells), cells.merge_cells("B2:C3")))


@quickly
@given(some.sampled_from(MAPS), some.lists(some.integers(0, 20), max_size=8), values)
def test_a_map_with_any_value_anywhere(data, path, value):
    assert_read_or_refused(json.dumps(replaced(json.loads(data), path, value)).encode())


@quickly
@given(edits)
def test_merges_and_hidden_cells_edited(changes):
    assert_read_or_refused(rezipped(BUSY, SHEET, lambda xml: edited(xml, changes)))
