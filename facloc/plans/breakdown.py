"""Where a plan's cost comes from, as tables for the app and the report."""

from collections.abc import Mapping
from functools import partial

import numpy as np
import pandas as pd

from facloc.basics.words import percent
from facloc.plans.summary import length_text, place_text, unit_suffix
from facloc.result import Plan, Result
from facloc.scenario import Scenario
from facloc.travel.trips import RADIUS_SLACK, Trips, trips_of


def by_facility(scenario: Scenario, plan: Plan) -> pd.DataFrame:
    """At the most likely data. A flow between two new facilities counts half for each, so that the costs add up."""
    trips, m, n = trips_of(scenario, plan), len(scenario.existing), len(plan.placements)
    pairs, costs = trips.pairs, trips.pairs.weight * trips.distance
    shared = pairs.other >= m
    travel = np.bincount(pairs.facility, np.where(shared, costs / 2, costs), n)
    travel = travel + np.bincount(pairs.other[shared] - m, costs[shared] / 2, n)
    x, y = ("Longitude", "Latitude") if scenario.is_geographic else ("x", "y")
    table = pd.DataFrame(
        [(one.facility, one.region or "", one.x, one.y) for one in plan.placements], columns=["Facility", "Area", x, y]
    )
    if scenario.service == "nearest":
        table = pd.concat([table, _service(scenario, trips)], axis=1)
    table["Travel cost"] = travel
    if trips.fixed_costs.any():
        table["Fixed cost"] = trips.fixed_costs
    return table if scenario.regions else table.drop(columns="Area")


def _service(scenario: Scenario, trips: Trips) -> pd.DataFrame:
    arrays, m, n = scenario.arrays, len(scenario.existing), len(scenario.facilities)
    server, distance = trips.pairs.facility[:m], trips.distance[:m]
    weight, longest = np.bincount(server, arrays.weights, n), np.zeros(n)
    np.maximum.at(longest, server, distance)
    unit = unit_suffix(scenario)
    table = pd.DataFrame({"Points": np.bincount(server, minlength=n), "Load": np.bincount(server, arrays.demands, n)})
    if np.isfinite(arrays.capacities).any():
        table["Capacity"] = np.where(np.isfinite(arrays.capacities), arrays.capacities, np.nan)
    table[f"Mean trip{unit}"] = np.bincount(server, arrays.weights * distance, n) / np.where(weight > 0, weight, np.nan)
    table[f"Longest trip{unit}"] = longest
    return table


def by_flow(scenario: Scenario, plan: Plan, most: int) -> pd.DataFrame:
    """The dearest `most` trips, dearest first."""
    trips, m, names = trips_of(scenario, plan), len(scenario.existing), scenario.arrays.names
    costs = trips.pairs.weight * trips.distance
    dearest = np.argsort(-costs, kind="stable")[:most]
    return pd.DataFrame(
        {
            "Facility": [names[m + at] for at in trips.pairs.facility[dearest]],
            "To": [names[at] for at in trips.pairs.other[dearest]],
            "Weight" if scenario.service == "nearest" else "Trips per day": trips.pairs.weight[dearest],
            "Distance": trips.distance[dearest],
            "Cost": costs[dearest],
        }
    )


def places_side_by_side(answers: Mapping[str, tuple[Scenario, Result]]) -> pd.DataFrame:
    """A row for each facility and a column for each answer."""
    columns = {
        title: {one.facility: place_text(scenario, one) for one in result.placements}
        for title, (scenario, result) in answers.items()
    }
    return pd.DataFrame(columns).fillna("").rename_axis("Facility").reset_index()


def service_sentence(scenario: Scenario, plan: Plan) -> str | None:
    weights = scenario.arrays.weights
    if scenario.service != "nearest" or not weights.any():
        return None
    distance = trips_of(scenario, plan).distance[: len(weights)]

    length = partial(length_text, scenario, digits=3)

    sentence = f"The mean trip is {length(weights @ distance / weights.sum())} and the longest {length(distance.max())}"
    if scenario.radius is not None:
        share = weights[distance <= scenario.radius * RADIUS_SLACK].sum() / weights.sum()
        covered = percent(share) if share == 1 or share < 0.99 else "over 99%"
        sentence += f"; {covered} of the weight is within {length(scenario.radius)}"
    return sentence + "."
