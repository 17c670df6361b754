"""Paths as the user draws them: which are left unconnected, and what to call them."""

import numpy as np

from facloc.scenario import Scenario
from facloc.travel.kinds import network_of


def unconnected_paths(scenario: Scenario) -> list[int]:
    """The rows of `paths` that share no point, however indirectly, with the longest connected part."""
    if not scenario.paths:
        return []
    graph = network_of(scenario).graph
    loose = np.unique(graph.lines[~graph.in_largest_part("weak")])
    return loose[loose < len(scenario.paths)].tolist()


def aisle_names(scenario: Scenario, rows: list[int]) -> list[str]:
    return [scenario.paths[at].name or f"the one in row {at + 1}" for at in rows]
