"""Whether every facility can have a slot and, if not, which ones compete for too few (Hall's theorem)."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from facloc.basics.types import Bools
from facloc.basics.words import count, listing, number
from facloc.regions import usable_from_alpha, usable_parts
from facloc.scenario import Scenario
from facloc.solver.problem import Problem


def vanished_regions(scenario: Scenario, grow: float) -> str | None:
    gone = [region for region in scenario.regions if grow < 0 and not usable_parts(region, grow)]
    if not gone:
        return None
    names = listing(f"{region.name} (usable again from α = {usable_from_alpha(region):g})" for region in gone)
    return f"The give or take leaves nothing certain of {names}."


def slot_shortage(scenario: Scenario, problem: Problem) -> str | None:
    """One sentence without its full stop, or None if every facility can be placed."""
    may_use = np.zeros((len(problem.allowed), len(problem.slots)), bool)
    order = np.argsort(problem.cell_region, kind="stable")
    regions, firsts = np.unique(problem.cell_region[order], return_index=True)
    if len(order):
        may_use[:, regions] = np.logical_or.reduceat(problem.allowed[:, order], firsts, axis=1)
    needed = ~problem.optional
    if (homeless := needed & ~may_use.any(axis=1)).any():
        return _homeless(scenario, int(homeless.argmax()))
    if (may_use[needed] @ problem.slots >= needed.sum()).all():
        return None
    may_use[~needed] = False
    slot_region = np.repeat(np.arange(len(problem.slots)), problem.slots)
    slot_of = maximum_bipartite_matching(csr_array(may_use[:, slot_region]), perm_type="column")
    rivals = needed & (slot_of < 0)
    if not rivals.any():
        return None
    while True:
        contested = may_use[rivals].any(axis=0)
        wider = rivals | ((slot_of >= 0) & contested[slot_region[slot_of]])
        if (wider == rivals).all():
            return _crowded(scenario, problem, rivals, contested)
        rivals = wider


def _homeless(scenario: Scenario, at: int) -> str:
    facility = scenario.facilities[at]
    areas = listing(facility.allowed_regions or (region.name for region in scenario.regions), joiner="or")
    size = f" ({number(facility.width)} by {number(facility.depth)})" if facility.width or facility.depth else ""
    return f"{facility.name}{size} has no room in {areas or 'the hall'}"


def _crowded(scenario: Scenario, problem: Problem, rivals: Bools, contested: Bools) -> str:
    names = listing(scenario.facilities[at].name for at in np.flatnonzero(rivals))
    areas = listing(scenario.regions[at].name for at in np.flatnonzero(contested))
    verb = "holds" if contested.sum() == 1 else "hold"
    facilities = count(int(rivals.sum()), "facility", "facilities")
    return f"{facilities} ({names}) may only use {areas}, which {verb} {problem.slots[contested].sum()}"
