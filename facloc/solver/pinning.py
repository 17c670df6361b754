"""A scenario in which the places are settled, so that only who serves whom is left to decide."""

from dataclasses import replace

from facloc.result import Plan
from facloc.scenario import Scenario
from facloc.travel.trips import placed


def pinned(scenario: Scenario, plan: Plan) -> Scenario:
    facilities = [
        replace(
            row, x=one.x, y=one.y, optional=False, width=0, depth=0, allowed_regions=(one.region,) if one.region else ()
        )
        for _, row, one in placed(scenario, plan)
    ]
    used = {one.region for one in plan.placements}
    distances = tuple(row for row in scenario.distances if row.target in used)
    if scenario.distances and not distances:
        used, distances = set(scenario.arrays.region_index), scenario.distances
    regions = tuple(replace(row, required=False) for row in scenario.regions if row.name in used)
    return replace(
        scenario, facilities=tuple(facilities), regions=regions, distances=distances, flows=None, gaps=(), kept=()
    )
