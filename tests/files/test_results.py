import json

from facloc import Existing, Facility, Norm, Region, Scenario, Zone, solve
from facloc.files.results import result_geojson, result_table
from tests.scenarios import two_bays


def geometries(scenario, role):
    features = json.loads(result_geojson(scenario, solve(scenario)))["features"]
    return [feature["geometry"] for feature in features if feature["properties"]["role"] == role]


def test_a_trip_and_an_area_are_cut_at_the_date_line():
    scenario = Scenario(
        coordinates="geographic",
        norm=Norm("euclidean"),
        existing=[Existing("Town", -179, 0)],
        regions=[Region("Island", 178, -178, 3, 4)],
        facilities=[Facility("Port", x=179, y=0)],
    )
    assert geometries(scenario, "trip") == [
        {"type": "MultiLineString", "coordinates": [[[179, 0], [180, 0]], [[-180, 0], [-179, 0]]]}
    ]
    [area] = geometries(scenario, "area")
    assert sorted(sorted({x for x, _ in ring}) for [ring] in area["coordinates"]) == [[-180, -178], [178, 180]]


def test_a_trip_follows_its_route():
    wall = Zone("Wall", "wall", [(5, -9), (6, -9), (6, 2), (5, 2)])
    scenario = two_bays(
        travel="around_walls", norm=Norm("euclidean"), zones=[wall], facilities=[Facility("Press", x=2, y=0)]
    )
    assert geometries(scenario, "trip")[1]["coordinates"] == [[2, 0], [5, 2], [6, 2], [10, 0]]


def test_the_table_says_what_closes_and_who_is_left_out():
    facilities = [Facility("Old", x=50, y=0, optional=True, fixed_cost=1), Facility("New")]
    scenario = two_bays(service="nearest", flows=None, objective="coverage", radius=2, facilities=facilities)
    header, *rows = result_table(scenario, solve(scenario))
    assert ["Old", "Closed"] in [row[:2] for row in rows]
    assert [row[header.index("Left out")] for row in rows].count("Out of reach") == 1
