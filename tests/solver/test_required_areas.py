from dataclasses import replace

import pytest

from facloc import Existing, Facility, Region, Scenario, Zone, solve

AREAS = [Region(name, x, x + 4, 0, 4, slots=3, required=True) for name, x in (("North", 0), ("South", 6), ("East", 12))]
SHOP = Scenario(existing=[Existing("Dock", 1, 9)], regions=AREAS, facilities=[Facility("A"), Facility("B")])
HALL = Zone("Hall", "outline", [(0, 0), (20, 0), (20, 10), (0, 10)])


@pytest.mark.parametrize(
    ("changes", "method"),
    [
        ({}, "auto"),
        ({"facilities": [Facility(name, width=1, depth=1) for name in "AB"]}, "paper"),
        ({"zones": [HALL], "travel": "around_walls"}, "auto"),
        ({"service": "nearest"}, "auto"),
    ],
)
def test_too_few_facilities_get_one_answer_from_every_solver(changes, method):
    result = solve(replace(SHOP, **changes), method=method)
    assert result.status == "infeasible"
    assert result.message.startswith("North, South and East must all be used, but only 2 facilities may stand there.")


def test_only_the_areas_that_compete_are_named():
    facilities = [Facility("A"), Facility("B", allowed_regions=["North"]), Facility("C", x=1, y=1)]
    assert solve(replace(SHOP, facilities=facilities)).message.startswith("South and East must all be used, but only 1")


def test_a_pin_fills_its_own_area():
    assert solve(replace(SHOP, facilities=[*SHOP.facilities, Facility("C", x=13, y=1)])).status == "optimal"


def test_a_required_site_in_a_no_go_zone_is_named_alone():
    sites = [Region(name, x, x, 1, 1, required=x < 9) for name, x in (("North", 1), ("South", 6), ("East", 9))]
    pit = Zone("Pit", "no-go", [(0, 0), (2, 0), (2, 2), (0, 2)])
    result = solve(replace(SHOP, service="nearest", regions=sites, zones=[pit]))
    assert result.message.startswith("North must be used, but no facility may stand there.")
