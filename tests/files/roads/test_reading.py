import gzip
import json
from dataclasses import replace

import numpy as np
import osmium
import pytest

from facloc import Existing, ScenarioError
from facloc.editing.draft import Draft
from facloc.files.dialogue import Dialogue
from facloc.files.roads import container, extract, reading, ways
from facloc.files.roads.adding import add_roads, area_of, without_roads
from facloc.files.roads.reading import Reading, is_road_extract
from facloc.files.roads.tags import speed_limit, uses
from facloc.scenario.roads import Lines, Roads
from facloc.travel.words import credit, measured_how, travel_notices
from tests.files.roads.extracts import NODES, ROUND, ROUND_KM, SHORT_KM, osm
from tests.travel.floors import length, travelling

FARM = Draft.of(travelling("direct", coordinates="geographic", existing=(Existing("Farm", *NODES[4]),)))
TOWN = osm(ROUND, ((4, 1), {"highway": "residential", "oneway": "yes"}), ((5, 6), {"highway": "service"}))


def with_file(data, mode="car", draft=FARM):
    return add_roads(draft, data, "town.osm", Dialogue(), mode).to_scenario()


def there_and_back(scenario):
    return length(scenario, NODES[1], NODES[4]), length(scenario, NODES[4], NODES[1])


@pytest.fixture(scope="module")
def formats(tmp_path_factory):
    file = tmp_path_factory.mktemp("roads") / "town.osm.pbf"
    with osmium.SimpleWriter(file) as writer:
        for item in osmium.FileProcessor(osmium.io.FileBuffer(TOWN, "osm")):
            writer.add(item)
    lines = geojson(([NODES[at] for at in ROUND[0]], {}), ([NODES[4], NODES[1]], {"one_way": True}))
    return {"osm": TOWN, "gz": gzip.compress(TOWN), "pbf": file.read_bytes(), "geojson": lines}


def geojson(*lines, **members):
    features = [{"geometry": {"type": "LineString", "coordinates": xy}, "properties": given} for xy, given in lines]
    return json.dumps({"type": "FeatureCollection", "features": features, **members}).encode()


def test_every_format_gives_the_same_trips(formats):
    for kind, data in formats.items():
        assert is_road_extract(data)
        scenario = with_file(data)
        assert there_and_back(scenario) == pytest.approx((ROUND_KM, SHORT_KM), rel=1e-4)
        assert (credit(scenario) is None) == (kind == "geojson")


@pytest.mark.parametrize(
    "tags, car, walking",
    [
        ("highway=residential", [(0, 30)], [0]),
        *((f"highway=residential oneway={word}", [(1, 30)], [0]) for word in ("yes", "true", "1", "Yes")),
        *((f"highway=residential oneway={word}", [(-1, 30)], [0]) for word in ("-1", "reverse")),
        ("highway=residential oneway=reversible", [], [0]),
        ("highway=residential oneway=no oneway:motor_vehicle=yes", [(1, 30)], [0]),
        ("highway=residential vehicle:backward=no", [(1, 30)], [0]),
        ("highway=primary junction=roundabout", [(1, 70)], [0]),
        ("highway=motorway", [(1, 110)], []),
        ("highway=motorway oneway=no maxspeed=none", [(0, 110)], []),
        ("highway=trunk motorroad=yes maxspeed=100", [(0, 100)], []),
        ("highway=primary maxspeed=60 maxspeed:backward=40", [(1, 60), (-1, 40)], [0]),
        ("highway=service access=private", [], []),
        ("highway=service access=no foot=yes", [], [0]),
        ("highway=service access=no motorcar=destination", [(0, 15)], []),
        ("highway=service motor_vehicle=agricultural;forestry", [], [0]),
        ("highway=service area=yes", [], [0]),
        ("highway=footway oneway:foot=yes", [], [1]),
        ("highway=track", [], [0]),
        ("highway=track tracktype=grade1", [(0, 15)], [0]),
        ("highway=construction", [], []),
    ],
)
def test_tags_decide_who_passes_which_way_and_how_fast(tags, car, walking):
    found = dict(tag.split("=") for tag in tags.split())
    assert uses(found.get, "car") == car
    assert [direction for direction, _ in uses(found.get, "walking")] == walking


def test_speed_limits_in_their_spellings():
    spellings = {"50": 50, "50 km/h": 50, "30 mph": 48.28032, "30mph": 48.28032, "50;30": 30, "DE:urban": 50}
    spellings |= {"DE:zone30": 30, "walk": 7, "signals": None, "0": None, "": None}
    assert {text: speed_limit(text) for text in spellings} == pytest.approx(spellings)


@pytest.mark.parametrize("unit", ["km", "mi"])
def test_minutes_follow_the_speed_limit_in_either_unit(unit):
    data = osm((ROUND[0], ROUND[1] | {"maxspeed": "30 mph"}), ((1, 4), {"highway": "footway"}))
    draft = replace(FARM, unit=unit, measure="time")
    driving = with_file(data, draft=draft)
    walking = with_file(data, "walking", Draft.of(driving))
    assert there_and_back(driving) == pytest.approx([60 * ROUND_KM / 48.28032] * 2, rel=1e-4)
    assert there_and_back(walking) == pytest.approx([60 * SHORT_KM / 5] * 2, rel=0.01)
    assert measured_how(walking) == "in minutes on foot along the roads"
    assert list(travel_notices(driving)) == ["Turn bans and traffic are not known."]


def test_a_street_may_be_one_way_against_its_drawing():
    scenario = with_file(osm(ROUND, ((4, 1), {"highway": "residential", "oneway": "-1"})))
    assert there_and_back(scenario) == pytest.approx((SHORT_KM, ROUND_KM), rel=1e-4)


def test_a_bollard_stops_cars_and_not_walkers():
    street, nodes = ((1, 7, 4), {"highway": "residential"}), NODES | {7: (8, 50.005)}
    data = osm(ROUND, street, nodes=nodes, node_tags={7: {"barrier": "bollard"}})
    assert there_and_back(with_file(data)) == pytest.approx([ROUND_KM] * 2, rel=1e-4)
    assert length(with_file(data), NODES[1], (8, 50.004)) == pytest.approx(0.4 * SHORT_KM, rel=1e-4)
    assert there_and_back(with_file(data, "walking")) == pytest.approx([SHORT_KM] * 2, rel=1e-4)


def test_a_planned_road_from_an_editor_is_read():
    data = osm(ROUND, ((1, -7, 4), {"highway": "residential"}), nodes={-7: (8, 50.005)} | NODES)
    assert there_and_back(with_file(data)) == pytest.approx([SHORT_KM] * 2, rel=1e-4)


def test_the_note_says_what_was_dropped():
    dead_end, clipped = ((2, 5), {"highway": "primary", "oneway": "yes"}), ((1, 99, 4), {"highway": "primary"})
    note = with_file(osm(ROUND, dead_end, clipped, ((1, 4), {"highway": "path"}))).roads.note
    assert note.startswith("Kept 2.54 km of roads for cars, with 3 junctions. Dropped 6.4 km (72%)")
    assert note.endswith("Not used: 1 way in part, where the extract lacks their points and 1 way not open to cars.")


def test_lines_are_projected_onto_a_map_or_become_paths_on_a_floor():
    mercator = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3857"}}
    metres = [(890555.93, 6446275.84), (890555.93, 6448007.85)]
    assert there_and_back(with_file(geojson((metres, {}), crs=mercator))) == pytest.approx([SHORT_KM] * 2, rel=1e-3)
    with pytest.raises(ScenarioError, match="not in degrees"):
        with_file(geojson((metres, {})))
    floor = with_file(geojson(([(0, 0), (900, 0)], {"oneway": "T", "speed": 4})), draft=Draft.of(travelling("direct")))
    assert [(path.points, path.one_way, path.speed) for path in floor.paths] == [(((900, 0), (0, 0)), True, 4)]
    with pytest.raises(ScenarioError, match="given as x and y"):
        with_file(TOWN, draft=Draft.of(floor))


@pytest.mark.parametrize(
    "data, cause",
    [
        (b"", "holds no roads that can be read"),
        (b"name,lon,lat\nFarm,8,50", "holds no roads that can be read"),
        (b"<html><osm></osm></html>", "holds no roads that can be read"),
        (gzip.compress(b"plain text", mtime=0), "holds no roads that can be read"),
        (osm(), "no roads for cars"),
        (osm(((1, 2), {"highway": "motorway"})), "there and back"),
        (osm(((1, 1), {"highway": "primary"})), "there and back"),
        (geojson(([(8, 50)], {})), "Feature 1: a line needs two or more points"),
    ],
)
def test_a_foreign_or_empty_file_gets_a_clear_error(data, cause):
    with pytest.raises(ScenarioError, match=cause):
        with_file(data)


@pytest.mark.parametrize("kind", ["osm", "gz", "pbf", "geojson"])
def test_a_cut_off_file_is_refused_and_damage_raises_nothing_else(formats, kind):
    data, random = formats[kind], np.random.default_rng(0)
    for end in range(len(data) // 2, len(data), 7):
        with pytest.raises(ScenarioError, match=r"cut off|no roads"):
            Reading(data[:end], "town")()
    refused = 0
    for _ in range(150):
        damaged = np.frombuffer(data, np.uint8).copy()
        damaged[random.integers(len(data), size=2)] = random.integers(256, size=2)
        try:
            Reading(damaged.tobytes(), "town")()
        except ScenarioError:
            refused += 1
    assert refused > 75


@pytest.mark.parametrize(
    "module, limit, value, kind, cause",
    [
        (reading, "ROAD_BYTES", 100, "osm", "too large"),
        (container, "UNPACKED_BYTES", {"osm.gz": 100}, "gz", "unpacks to more"),
        (container, "UNPACKED_BYTES", {"pbf": 100}, "pbf", "unpacks to more"),
        (extract, "ROAD_POINTS", 5, "pbf", "points, which is the limit"),
        (ways, "ROAD_POINTS", 5, "geojson", "points, which is the limit"),
        (ways, "ROAD_JUNCTIONS", 3, "osm", "4 junctions; the limit is 3"),
    ],
)
def test_limits_are_refused_by_name(formats, monkeypatch, module, limit, value, kind, cause):
    monkeypatch.setattr(module, limit, value)
    with pytest.raises(ScenarioError, match=cause):
        Reading(formats[kind], "town")()


def test_an_extract_with_too_many_roads_is_cut_to_the_places(formats, monkeypatch):
    monkeypatch.setattr(extract, "ROAD_POINTS", 5)
    assert "1 way outside the" in with_file(formats["pbf"]).roads.note
    assert area_of(FARM).holds(*NODES[2])


def test_removing_the_roads_restores_direct_travel():
    assert without_roads(Draft.of(with_file(TOWN))) == replace(FARM, speed=30)


def test_packed_roads_keep_their_values_and_notice_damage():
    xy = np.random.default_rng(0).uniform((-180, -90), (180, 90), (50, 2)).round(6)
    roads = Roads.pack(Lines(xy, np.array([20, 30]), np.array([True, False]), np.array([48.28, np.nan])))
    np.testing.assert_equal(list(vars(roads.unpack()).values()), [xy, [20, 30], [True, False], [48.28, np.nan]])
    for damaged in (roads.packed[:-8], roads.packed[:40] + "AAAA" + roads.packed[44:], "", "é", None):
        with pytest.raises(ScenarioError, match="damaged or cut off"):
            Roads(damaged)


def test_geojson_may_be_saved_as_utf_16(formats):
    wide = formats["geojson"].decode().encode("utf-16")
    assert is_road_extract(wide)
    assert with_file(wide).roads == with_file(formats["geojson"]).roads


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("declared", ["UTF-8", "windows-1252"])
def test_an_extract_in_a_code_page_is_not_called_damaged(declared, pack):
    text = osm(((1, 2), {"highway": "primary", "name": "Große Straße"})).decode().replace("UTF-8", declared)
    with pytest.raises(ScenarioError, match=r"^This extract is not UTF-8"):
        Reading(pack(text.encode("cp1252")), "town")()
