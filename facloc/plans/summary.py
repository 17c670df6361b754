"""The answer in plain words and small tables, for the app, the command line and the reports."""

import math

import numpy as np

from facloc.basics.words import cost_text, number, percent
from facloc.result import Placement, Result
from facloc.scenario import Scenario

SERVICES = {"flows": "Machines, with traffic to many others", "nearest": "Stations or depots: each point uses one"}
GOALS = {"total": "Least total travel", "worst": "Shortest worst trip", "coverage": "Most within reach"}
NORMS = {
    "rectilinear": "Along aisles or streets",
    "euclidean": "In a straight line",
    "chebyshev": "By overhead crane",
    "block": "Along set directions",
}
COST_NAMES = {"total": "Total cost", "worst": "Worst weighted trip", "coverage": "Weight out of reach"}
_STANCE_NOTES = {"likely": "", "cautious": " at worst", "optimistic": " at best"}


def norm_description(scenario: Scenario) -> str:
    points = "; ".join(f"{number(x, 4)} {number(y, 4)}" for x, y in scenario.norm.points)
    return f"{NORMS[scenario.norm.kind]} ({f'block norm through {points}' if points else scenario.norm.kind})"


def length_text(scenario: Scenario, length: float, digits: int = 6) -> str:
    return f"{number(length, digits)} {scenario.distance_unit}".strip()


def unit_suffix(scenario: Scenario) -> str:
    """What follows the title of a column of distances."""
    return f" ({scenario.distance_unit})" if scenario.distance_unit else ""


def position_text(scenario: Scenario, x: float, y: float) -> str:
    """Coordinates to about a ten-thousandth of the site; latitude first on a map, as people read it."""
    if scenario.is_geographic:
        return f"{abs(y):.4f}°{'N' if y >= 0 else 'S'}, {abs(x):.4f}°{'E' if x >= 0 else 'W'}"
    points = scenario.arrays.points
    extent = float(np.ptp(points, axis=0).max()) if len(points) else 0.0
    decimals = max(2, 3 - math.floor(math.log10(extent or 10)))
    return ", ".join(str(round(value, decimals) + 0.0) for value in (x, y))


def _site_name(scenario: Scenario, placement: Placement) -> str | None:
    """A candidate site's name says where it is, without coordinates."""
    if scenario.service != "nearest" or placement.region is None:
        return None
    return placement.region if scenario.regions[scenario.arrays.region_index[placement.region]].is_point else None


def place_text(scenario: Scenario, placement: Placement) -> str:
    if site := _site_name(scenario, placement):
        return site
    position = position_text(scenario, *placement.point.tolist())
    return f"{placement.region} ({position})" if placement.region else position


def placement_sentence(scenario: Scenario, placement: Placement) -> str:
    facility = scenario.facilities[scenario.arrays.index[placement.facility] - len(scenario.existing)]
    region = f" in {placement.region}" if placement.region else ""
    verb = "Keep" if facility.is_pinned else "Put"
    if site := _site_name(scenario, placement):
        return f"{verb} {placement.facility} at {site}."
    return f"{verb} {placement.facility}{region} at {position_text(scenario, *placement.point.tolist())}."


def cost_label(scenario: Scenario, result: Result) -> str:
    return COST_NAMES[scenario.objective] + _STANCE_NOTES[result.stance]


def range_sentence(result: Result) -> str | None:
    if result.cost_range is None or result.cost_range[0] == result.cost_range[1]:
        return None
    low, high = result.cost_range
    share = "" if result.alpha == 0 else f"{percent(1 - result.alpha)} of "
    return f"With {share}the give or take, the cost lies between {number(low, 4)} and {number(high, 4)}."


def answer_lines(scenario: Scenario, result: Result) -> list[str]:
    lines = [placement_sentence(scenario, placement) for placement in result.placements]
    if result.cost is not None:
        lines.append(f"{cost_label(scenario, result)}: {cost_text(result.cost)}.")
    return [*lines, *filter(None, [range_sentence(result)]), result.message, *result.notices]
