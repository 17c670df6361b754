"""Where a plan's cost comes from, at the most likely data, as figures and tables for the app and the report."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from facloc.basics.types import Floats
from facloc.basics.words import number
from facloc.plans.assignment import places_of, service_lengths
from facloc.plans.phrases import place_text, unit_suffix
from facloc.plans.rules import loads
from facloc.result import Plan, Result
from facloc.scenario import Scenario
from facloc.travel.trips import RADIUS_SLACK, Trips, placed, reach, stays, trip_ends, trips_of

if TYPE_CHECKING:
    import pandas as pd


def _frame(data: Any, **options: Any) -> "pd.DataFrame":
    # The command line uses this module for its sentences, and starts sooner without pandas.
    import pandas as pd

    return pd.DataFrame(data, **options)


def _pair_costs(scenario: Scenario, trips: Trips, lengths: Floats) -> Floats:
    """A trip without a route, which only coverage allows, is not made."""
    return scenario.rate * trips.pairs.weight * np.where(np.isfinite(lengths), lengths, 0)


def cost_split(scenario: Scenario, plan: Plan) -> dict[str, float]:
    """The parts of the total that are not zero."""
    trips = trips_of(scenario, plan)
    parts = {
        "Outbound" if scenario.service == "nearest" else "Travel": _pair_costs(scenario, trips, trips.distance).sum(),
        "Inbound": _pair_costs(scenario, trips, trips.supply).sum(),
        "Fixed": trips.fixed_costs.sum(),
        "Moving": trips.moving_costs.sum(),
    }
    return {name: float(cost) for name, cost in parts.items() if cost}


@dataclass(frozen=True)
class TripFigures:
    """Of the deliveries, by weight. `within_reach` is a share of all the weight, and None without a radius."""

    mean: float
    longest: float
    within_reach: float | None


def _deliveries(scenario: Scenario, plan: Plan) -> tuple[Floats, Floats]:
    """Each delivery's length and its share of all the weight. If nothing has weight, each point counts once."""
    trips, whole = trips_of(scenario, plan), scenario.arrays.weights.sum()
    lengths = trips.distance[trips.deliveries]
    weights = scenario.arrays.weights[trips.pairs.other[trips.deliveries]]
    shares = trips.shares * (weights / whole if whole else 1 / len(scenario.existing))
    return lengths[np.isfinite(lengths)], shares[np.isfinite(lengths)]


def trip_figures(scenario: Scenario, plan: Plan) -> TripFigures | None:
    lengths, shares = _deliveries(scenario, plan)
    if not shares.any():
        return None
    within = None if scenario.radius is None else float(shares[lengths <= scenario.radius * RADIUS_SLACK].sum())
    return TripFigures(float(lengths @ shares / shares.sum()), float(lengths.max()), within)


def by_distance(scenario: Scenario, plan: Plan) -> list[tuple[str, float]]:
    """The share of the weight in each band of distance or time, and last the share that nothing serves."""
    lengths, shares = _deliveries(scenario, plan)
    if not len(lengths):
        return []
    rough = (lengths.max() or 1) / 5
    power = 10.0 ** np.floor(np.log10(rough))
    step = min(factor * power for factor in (1, 2, 5, 10) if factor * power >= rough)
    bands = np.bincount(np.maximum(np.ceil(lengths / (step * RADIUS_SLACK)) - 1, 0).astype(int), shares)
    rows = [
        (f"{number(at * step)} to {number((at + 1) * step)} {scenario.distance_unit}".strip(), float(share))
        for at, share in enumerate(bands)
    ]
    return rows + ([("Not served", 1 - float(shares.sum()))] if shares.sum() < 1 - 1e-9 else [])


def left_out(scenario: Scenario, plan: Plan) -> dict[str, str]:
    """Each point that coverage leaves unserved, and why."""
    if not plan.unserved:
        return {}
    nearest = service_lengths(scenario, places_of(scenario, plan.placements)).min(axis=0, initial=np.inf)
    has_no_room = (nearest <= reach(scenario)) & scenario.arrays.has_capacities
    reasons = np.select([np.isinf(nearest), has_no_room], ["No route", "In reach, but no room"], "Out of reach")
    return {name: str(reasons[scenario.arrays.index[name]]) for name in plan.unserved}


def by_facility(scenario: Scenario, plan: Plan) -> "pd.DataFrame":
    """A flow between two facilities counts half for each, so that the costs add up. Empty columns are left out."""
    trips, m, n = trips_of(scenario, plan), len(scenario.existing), len(scenario.facilities)
    pairs, costs, built = trips.pairs, _pair_costs(scenario, trips, trips.distance), np.flatnonzero(trips.built)
    shared = pairs.other >= m
    travel = np.bincount(pairs.facility, np.where(shared, costs / 2, costs), n)
    travel = travel + np.bincount(pairs.other[shared] - m, costs[shared] / 2, n)
    x, y = ("Longitude", "Latitude") if scenario.is_geographic else ("x", "y")
    columns: dict[str, Any] = {"Facility": [one.facility for one in plan.placements]}
    if scenario.regions:
        columns["Area"] = [one.region or "" for one in plan.placements]
    if scenario.has_positions:
        columns[x], columns[y] = trips.places[m + built].T
    if any(one.turned for one in plan.placements):
        columns["Turned"] = ["yes" if one.turned else "" for one in plan.placements]
    if scenario.service == "nearest":
        columns |= {title: values[built] for title, values in _service(scenario, plan, trips).items()}
    columns["Travel cost"] = travel[built]
    inbound = np.bincount(pairs.facility, _pair_costs(scenario, trips, trips.supply), n)
    others = {"Inbound cost": inbound, "Fixed cost": trips.fixed_costs, "Cost of moving": trips.moving_costs}
    return _frame(columns | {title: values[built] for title, values in others.items() if values.any()})


def _service(scenario: Scenario, plan: Plan, trips: Trips) -> dict[str, Floats]:
    arrays, n, unit = scenario.arrays, len(scenario.facilities), unit_suffix(scenario)
    made = np.flatnonzero(np.isfinite(trips.distance[trips.deliveries]))
    server, distance, weights = trips.pairs.facility[made], trips.distance[made], trips.pairs.weight[made]
    weight, longest, capacities = np.bincount(server, weights, n), np.zeros(n), arrays.capacities.copy()
    np.maximum.at(longest, server, distance)
    for at, _, placement in placed(scenario, plan):
        if placement.region:
            capacities[at] = min(capacities[at], arrays.site_capacities[arrays.region_index[placement.region]])
    columns: dict[str, Any] = {"Points": np.bincount(server, minlength=n), "Load": loads(scenario, trips)}
    if np.isfinite(capacities).any():
        columns["Capacity"] = np.where(np.isfinite(capacities), capacities, np.nan)
    columns[f"Mean trip{unit}"] = np.bincount(server, weights * distance, n) / np.where(weight > 0, weight, np.nan)
    return columns | {f"Longest trip{unit}": longest}


def by_flow(scenario: Scenario, plan: Plan, most: int) -> "pd.DataFrame":
    """The dearest `most` trips, dearest first."""
    trips, names = trips_of(scenario, plan), scenario.arrays.names
    costs, (starts, ends) = _pair_costs(scenario, trips, trips.distance), trip_ends(trips.pairs, len(scenario.existing))
    dearest = np.argsort(-costs, kind="stable")[:most]
    return _frame(
        {
            "From": [names[at] for at in starts[dearest]],
            "To": [names[at] for at in ends[dearest]],
            "Weight" if scenario.service == "nearest" else "Trips": trips.pairs.weight[dearest],
            f"{'Time' if scenario.measure == 'time' else 'Distance'}{unit_suffix(scenario)}": trips.distance[dearest],
            "Cost": costs[dearest],
        }
    )


def places_side_by_side(answers: Mapping[str, tuple[Scenario, Result]]) -> "pd.DataFrame":
    """A row for each facility and a column for each answer."""
    columns = {
        title: {
            row.name: "where it is" if stays(row, one) else place_text(scenario, one)
            for _, row, one in placed(scenario, Plan(result.placements))
        }
        for title, (scenario, result) in answers.items()
    }
    return _frame(columns).fillna("not built").rename_axis("Facility").reset_index()
