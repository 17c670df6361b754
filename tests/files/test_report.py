import re
from dataclasses import replace

import pytest

from facloc import Facility, solve
from facloc.examples import EXAMPLES, example
from facloc.files.report import report_html
from facloc.plans.breakdown import by_facility, by_flow
from facloc.studies.alternatives import next_best
from tests.scenarios import two_bays


@pytest.mark.parametrize("name", [name for name in EXAMPLES if example(name).objective == "total"])
def test_the_costs_by_facility_and_by_flow_add_up_to_the_total(name):
    scenario = example(name)
    result = solve(scenario)
    costs = by_facility(scenario, result.plan).filter(regex="[Cc]ost").sum()
    assert costs.sum() == pytest.approx(result.cost)
    assert by_flow(scenario, result.plan, 1000)["Cost"].sum() == pytest.approx(costs["Travel cost"])


def test_the_report_makes_the_whole_case_and_needs_no_other_file():
    scenario = example("cautious-pays")
    result = solve(scenario)
    report = report_html(scenario, result, next_best(scenario, result, 2, 600, lambda _: None))
    for part in (
        "Put Packing cell in West bay",
        "<svg",
        "The solver proved",
        "; between",
        "to East bay",
        "at right angles",
    ):
        assert part in report
    assert not re.search(r"<script|<link|src=|href=|url\(", report)


def test_an_unproven_plan_says_so():
    result = replace(solve(two_bays()), status="feasible", message="Not proven.", lower_bound=7.0)
    report = report_html(two_bays(), result, None)
    assert "no plan can cost less than 7, which is 50% less" in report
    assert "solver proved" not in report


def test_decisions_that_do_not_fit_the_first_page_follow_it():
    facilities = [Facility(f"F{at}", today_x=50 + at, today_y=50) for at in range(12)]
    scenario = two_bays(regions=(), flows=None, facilities=facilities)
    first_page, detail = report_html(scenario, solve(scenario), None).split('class="detail"')
    assert "3 more are listed overleaf" in first_page and "Move F11" not in first_page and "Move F11" in detail


def test_names_and_notes_stay_text():
    scenario = two_bays(name="<i>", notes="<i>", unit="<i>", flows=None, facilities=[Facility("<i>")])
    result = solve(scenario)
    report = report_html(scenario, result, next_best(scenario, result, 2, 600, lambda _: None))
    assert "<i>" not in report
    assert "Put &lt;i&gt; in" in report
