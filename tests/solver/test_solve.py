import pytest

from facloc import Existing, Facility, Path, Region, ScenarioError, Supplier, Zone, solve
from facloc.examples import EXAMPLES, example
from facloc.solver.progress import Outcome
from tests.scenarios import plan_of, two_bays


@pytest.mark.parametrize(
    ("name", "cost", "places"),
    [("paper-example-1", 30, {(3, 4), (4, 5)}), ("paper-example-2", 198.1739, {(6, 10), (12, 18)})],
)
def test_the_papers_examples(name, cost, places):
    result = solve(example(name))
    assert (result.status, result.cost) == ("optimal", pytest.approx(cost, abs=1e-4))
    assert {(round(one.x, 6), round(one.y, 6)) for one in result.placements} == places


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_gallery_example_is_proven_without_warnings(name):
    result = solve(example(name))
    assert result.status == "optimal"
    assert not [notice for notice in result.notices if "overlaps" in notice]


def test_the_gallery_has_a_cautious_plan_in_another_area():
    likely, cautious = (solve(example("cautious-pays"), stance=stance) for stance in ("likely", "cautious"))
    assert likely.placements[0].region != cautious.placements[0].region
    assert cautious.cost < likely.cost_range[1]
    assert any("Old office (usable again from α = 0.25)" in notice for notice in cautious.notices)


def test_a_shortage_names_only_those_who_compete():
    rivals = [Facility(name, ["West", "East"]) for name in ("Press", "Oven", "Washer")]
    regions = [*two_bays().regions, Region("Yard", 0, 9, 5, 9, slots=5)]
    result = solve(two_bays(regions=regions, facilities=[Facility("Free"), *rivals]))
    assert result.status == "infeasible"
    assert result.message == "3 facilities (Press, Oven and Washer) may only use West and East, which hold 2."


def test_a_facility_that_fits_nowhere_is_named_with_its_size():
    result = solve(two_bays(facilities=[Facility("Press", width=3, depth=1)]))
    assert result.status == "infeasible"
    assert result.message.startswith("Press (3 by 1) has no room in West or East.")


def test_a_pinned_facility_takes_its_areas_slot():
    result = solve(two_bays(facilities=[Facility("Press"), Facility("Old", x=3, y=1)]))
    assert [one.region for one in result.placements] == ["East", "West"]


@pytest.mark.parametrize(
    ("bound", "status", "shown"), [(14, "optimal", 14), (13.9, "feasible", 13.9), (15, "feasible", None)]
)
def test_only_a_bound_that_meets_the_recomputed_cost_is_a_proof(monkeypatch, bound, status, shown):
    outcome = Outcome(plan=plan_of(Press=("West", 2, 0)), lower_bound=bound)
    monkeypatch.setattr("facloc.solver.solve.run_algorithm", lambda *_: outcome)
    result = solve(two_bays())
    assert (result.status, result.cost, result.lower_bound) == (status, 14, shown)


def test_a_plan_that_breaks_a_rule_is_never_shown(monkeypatch):
    outcome = Outcome(plan=plan_of(Press=("West", 2, 0), Oven=("West", 3, 0)), lower_bound=0)
    monkeypatch.setattr("facloc.solver.solve.run_algorithm", lambda *_: outcome)
    result = solve(two_bays(facilities=[Facility("Press"), Facility("Oven")]))
    assert (result.status, result.placements) == ("no_plan", ())


@pytest.mark.parametrize("options", [{"alpha": 2}, {"time_limit": 0}, {"stance": "brave"}, {"method": "magic"}])
def test_bad_options_are_refused(options):
    with pytest.raises(ScenarioError, match="must be"):
        solve(two_bays(), **options)


def test_today_leaves_new_depots_unbuilt_and_keeps_the_capacities():
    facilities = [Facility("West", capacity=1, x=1, y=0), Facility("Also west", x=2, y=0), Facility("New")]
    points = [Existing("A", 0, 0), Existing("B", 1, 1)]
    assert (
        solve(two_bays(service="nearest", flows=None, existing=points, regions=(), facilities=facilities)).today_cost
        == 3
    )


def test_there_is_no_today_while_a_machine_is_still_to_come():
    assert solve(two_bays()).today_cost is None
    assert solve(two_bays(facilities=[Facility("Press", today_x=7, today_y=0)])).today_cost == 24


@pytest.mark.parametrize(
    ("changes", "notice"),
    [
        ({"zones": [Zone("Wall", "wall", [(5, -1), (5.5, -1), (5.5, 9)])]}, "straight through the walls"),
        ({"paths": [Path([(0, 5), (9, 5)])]}, "do not follow the aisles"),
        ({"travel": "around_walls", "detour": 2}, "detour factor applies only to direct"),
        ({"service": "nearest", "objective": "worst", "suppliers": [Supplier("Plant", 0, 0)]}, "Suppliers count only"),
    ],
)
def test_input_that_is_not_used_is_named(changes, notice):
    assert notice in " ".join(solve(two_bays(**changes)).notices)
