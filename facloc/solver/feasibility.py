"""Whether each facility can have a slot and each required area a facility; if not, which compete (Hall's theorem)."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from facloc.basics.types import Bools, Ints
from facloc.basics.words import count, listing, number
from facloc.plans.rules import home_regions
from facloc.regions import usable_from_alpha, usable_parts
from facloc.scenario import Scenario
from facloc.solver.problem import Problem, allowed_regions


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
    rivals = _rivals(may_use & needed[:, None], needed, problem.slots)
    return _crowded(scenario, problem, rivals, np.asarray(may_use[rivals].any(axis=0))) if rivals.any() else None


def unfilled_regions(scenario: Scenario) -> str | None:
    """Names the required areas or sites that too few facilities are allowed in."""
    if not (required := np.array([row.required for row in scenario.regions], bool)).any():
        return None
    may_use = allowed_regions(scenario) & np.array([[not row.is_pinned] for row in scenario.facilities])
    for row, region in zip(may_use, home_regions(scenario), strict=True):
        if region:
            row[scenario.arrays.region_index[region.name]] = True
    rivals = _rivals(may_use.T & required[:, None], required, np.ones(len(may_use), np.intp))
    if not rivals.any():
        return None
    names, users = listing(scenario.regions[at].name for at in np.flatnonzero(rivals)), may_use[:, rivals].any(axis=1)
    if not users.any():
        return closed_though_required(names)
    return (
        f"{names} must all be used, but only {count(int(users.sum()), 'facility', 'facilities')} may stand there. "
        f"Add or allow {rivals.sum() - users.sum()} more, or require fewer."
    )


def closed_though_required(names: str) -> str:
    return f"{names} must be used, but no facility may stand there. Allow one, or no longer require it."


def _rivals(may_use: Bools, needed: Bools, slots: Ints) -> Bools:
    """Rows that together may use fewer slots of the columns than they need; none if each needed row can have one."""
    column_of = np.repeat(np.arange(len(slots)), slots)
    slot_of = maximum_bipartite_matching(csr_array(may_use[:, column_of]), perm_type="column")
    rivals = needed & (slot_of < 0)
    while rivals.any():
        wider = rivals | ((slot_of >= 0) & may_use[rivals].any(axis=0)[column_of[slot_of]])
        if (wider == rivals).all():
            break
        rivals = wider
    return rivals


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
