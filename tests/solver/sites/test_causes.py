"""An impossible case names its cause with numbers, and the mending that it suggests works."""

import re
from dataclasses import replace

import pytest

from facloc import Facility, Gap, ScenarioError, solve
from tests.solver.sites.streets import depots, site, street, with_table


def cause(scenario):
    result = solve(scenario)
    assert result.status == "infeasible"
    return result.message


def test_too_little_capacity_is_given_in_numbers():
    assert re.search(
        r"need 12 .* only 9 \(D0: 4 and D1: 5\), which is 3 too little", cause(street([4, 4, 4], depots(4, 5)))
    )


def test_too_little_capacity_at_the_sites_counts_the_largest_that_can_be_used():
    sites = [site("A", 0, capacity=2), site("B", 5, capacity=5), site("C", 10, capacity=6)]
    assert "only 11 (C: 6 and B: 5), which is 1 too little" in cause(
        street([4, 4, 4], depots(None, None), regions=sites)
    )


def test_a_point_too_large_for_any_facility_is_named_and_may_be_split():
    scenario = street([1, 8, 1], depots(6, 6))
    assert "P1 (8). Add 2" in cause(scenario)
    assert solve(replace(scenario, split_demand=True)).status == "optimal"


def test_demands_that_cannot_be_packed_get_an_amount_that_is_enough():
    more = float(re.search(r"Adding (\S+) to each", cause(street([4, 4, 4], depots(6, 6))))[1])
    assert more == 2
    assert solve(street([4, 4, 4], depots(6 + more, 6 + more))).status == "optimal"


def test_a_point_beyond_the_longest_trip_is_named_with_the_limit_that_works():
    scenario = street([1, 1, 1, 1], depots(None, None, None), max_distance=4)
    assert re.search(r"P3 \(5\)\. The shortest limit that works is 5\b", cause(scenario))
    assert solve(replace(scenario, max_distance=5)).status == "optimal"


def test_too_few_facilities_for_the_longest_trip():
    message = cause(street([1, 1, 1], depots(None), max_distance=4))
    assert "1 facility cannot then reach all 3 points. The shortest limit that works is 5" in message


def test_more_required_sites_than_facilities():
    sites = [site("A", 0, required=True), site("B", 5, required=True)]
    assert re.search(
        r"A and B must all be used, but only 1 facility .*Add or allow 1",
        cause(street([1, 1], depots(None), regions=sites)),
    )


def test_a_gap_that_no_two_sites_keep():
    assert "D0 and D1 keeps the gaps" in cause(street([1, 1], depots(None, None), gaps=[Gap("D0", "D1", 11)]))


def test_a_missing_pair_means_no_route_and_is_named():
    result = solve(with_table({"P0": "AB", "P1": "ABC", "P2": "BC"}, depots(None)))
    assert result.placements[0].region == "B"
    assert any("P0 to C and P2 to A" in notice for notice in result.notices)


def test_a_point_without_any_route_is_named_unless_coverage_may_leave_it_out():
    scenario = with_table({"P0": "AB", "P2": "BC"}, depots(None))
    assert "no route from P1" in cause(scenario)
    assert solve(replace(scenario, objective="coverage", radius=2)).unserved == ("P1",)


def test_too_few_facilities_for_the_routes():
    message = cause(with_table({"P0": "A", "P1": "ABC", "P2": "C"}, depots(None)))
    assert re.search(r"1 facility cannot reach all 3 points.* leaves out 1: P[02] \(1 site\)", message)


def test_a_table_refuses_a_pin_on_no_site_but_takes_one_on_a_site():
    routes = {"P0": "ABC", "P1": "ABC", "P2": "ABC"}
    with pytest.raises(ScenarioError, match="no candidate site: Old"):
        solve(with_table(routes, [Facility("Old", x=1, y=0)]))
    assert solve(with_table(routes, [Facility("Old", x=5, y=0)])).placements[0].region == "B"
