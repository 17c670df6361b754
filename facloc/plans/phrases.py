"""Costs, lengths and places as a person would write them, with their units."""

import math

import numpy as np

from facloc.basics.sphere import EARTH_RADIUS, Sphere
from facloc.basics.words import number, rounded
from facloc.places.nearby import nearest_town
from facloc.result import Placement
from facloc.scenario import Scenario

_COMPASS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")
# In kilometres or miles.
_IN_TOWN, _AT_A_PLACE = 1.0, 0.1
# One of the user's own places names a site if it is at most this share as far as the nearest town.
_MUCH_NEARER = 0.5
_SIGNS = ("$", "€", "£", "¥", "₹", "₩", "₺", "R$")


def cost_unit(scenario: Scenario) -> str:
    """Money if it is named."""
    if scenario.objective == "coverage":
        return scenario.weight_unit
    if scenario.objective == "total" and (scenario.currency or scenario.rate != 1):
        return scenario.currency
    return travel_unit(scenario)


def travel_unit(scenario: Scenario) -> str:
    """Weight times distance, as far as the scenario names either."""
    weight, distance = scenario.weight_unit, scenario.distance_unit
    if not distance:
        return ""
    if weight:
        return f"{weight.removesuffix('s')}-{distance}"
    is_trips = scenario.service == "flows" and scenario.flows is not None
    return distance if is_trips or (scenario.arrays.weights == 1).all() else f"weighted {distance}"


def cost_words(scenario: Scenario, cost: float) -> str:
    """61.3 million tonne-km, or €48,200."""
    unit = cost_unit(scenario)
    return f"{unit}{rounded(cost)}" if unit in _SIGNS else f"{rounded(cost)} {unit}".strip()


def range_words(scenario: Scenario, low: float, high: float) -> str:
    """€19 and €24, or 19 and 24 km."""
    return f"{cost_words(scenario, low).removesuffix(f' {cost_unit(scenario)}')} and {cost_words(scenario, high)}"


def cost_title(scenario: Scenario, title: str) -> str:
    """The title of a column or an axis of costs."""
    return f"{title} ({unit})" if (unit := cost_unit(scenario)) else title


def length_text(scenario: Scenario, length: float, digits: int = 6) -> str:
    return f"{number(length, digits)} {scenario.distance_unit}".strip()


def unit_suffix(scenario: Scenario) -> str:
    """What follows the title of a column of distances."""
    return f" ({scenario.distance_unit})" if scenario.distance_unit else ""


def position_text(scenario: Scenario, x: float, y: float) -> str:
    """Coordinates to about a ten-thousandth of the site; latitude first on a map, as people read it."""
    if scenario.is_geographic:
        return f"({abs(y):.4f}°{'N' if y >= 0 else 'S'}, {abs(x):.4f}°{'E' if x >= 0 else 'W'})"
    extent = float(np.ptp(scenario.points, axis=0).max()) if len(scenario.points) and scenario.has_positions else 0.0
    decimals = max(2, 3 - math.floor(math.log10(extent or 10)))
    return "({}, {})".format(*(str(round(value, decimals) + 0.0).removesuffix(".0") for value in (x, y)))


def site_name(scenario: Scenario, placement: Placement) -> str | None:
    """A candidate site's name says where it is, without coordinates."""
    if scenario.service != "nearest" or placement.region is None:
        return None
    return placement.region if scenario.regions[scenario.arrays.region_index[placement.region]].is_point else None


def place_text(scenario: Scenario, placement: Placement) -> str:
    """For a table's cell or a tooltip."""
    if site := site_name(scenario, placement):
        return site
    position = position_text(scenario, *placement.point.tolist())
    name = placement.region or _whereabouts(scenario, placement)[1]
    return (f"{name} {position}" if name else position) + (", turned" if placement.turned else "")


def place_phrase(scenario: Scenario, placement: Placement) -> str:
    """What follows "Put Press" in a sentence."""
    if site := site_name(scenario, placement):
        return f"at {site}"
    region = f"in {placement.region} " if placement.region else ""
    position = position_text(scenario, *placement.point.tolist())
    preposition, whereabouts = _whereabouts(scenario, placement)
    words = filter(None, [preposition, whereabouts, position])
    return region + " ".join(words) + (", turned" if placement.turned else "")


def _whereabouts(scenario: Scenario, placement: Placement) -> tuple[str, str]:
    """For a free site on a map: "in" and "Leeds", or "about" and "12 km north of Leeds"."""
    if not scenario.is_geographic:
        return "at", ""
    town, globe = nearest_town(*placement.point.tolist()), Sphere(EARTH_RADIUS[scenario.length_unit])
    name, centre = town.name, np.array([town.longitude, town.latitude])
    own = globe.distance(scenario.points, placement.point)
    if len(own) and own.min() < _MUCH_NEARER * globe.distance(centre, placement.point) + _AT_A_PLACE:
        nearest = int(own.argmin())
        # A serial number says less than a town does.
        if not any(map(str.isdigit, scenario.existing[nearest].name)):
            name, centre = scenario.existing[nearest].name, scenario.points[nearest]
    away = float(globe.distance(centre, placement.point))
    if away < (_IN_TOWN if name == town.name else _AT_A_PLACE):
        return "in" if name == town.name else "at", name
    # Moving the site away from the town lengthens the distance fastest along its bearing from there.
    east, north = globe.gradient(centre, placement.point) / (np.cos(np.radians(placement.point[1])), 1)
    bearing = _COMPASS[round(math.atan2(east, north) / (math.pi / 4)) % 8]
    # Without "about", a facility's name that ends in a number would run into the distance.
    return "about", f"{number(away, 2 if away >= 10 else 1)} {scenario.length_unit} {bearing} of {name}"
