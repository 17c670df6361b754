"""Improve a plan with capacities by solving a few neighbouring facilities and their points exactly, in turn.

Tight capacities tie many small moves together, which a local search misses and a small exact problem does not.
"""

from dataclasses import replace

import numpy as np

from facloc.basics.types import Ints
from facloc.solver.nearest.candidates import candidate_sites, total_choice
from facloc.solver.nearest.incumbent import Incumbent
from facloc.solver.nearest.sites.cheapest import cheapest
from facloc.solver.nearest.sites.choice import Choice

_MOST_FACILITIES, _MOST_POINTS, _LARGEST_MODEL = 6, 300, 3_000


def improve_districts(best: Incumbent) -> None:
    """For the total at candidate points, without flows between facilities."""
    choice, tried = total_choice(best.pricing), set[bytes]()
    size = 2
    while size <= min(_MOST_FACILITIES, best.pricing.facilities - 2):
        improved = False
        for seed in range(best.pricing.facilities):
            if best.progress.expired or best.is_proven:
                return
            group = _neighbours(best, choice, seed, size)
            members = np.flatnonzero(np.isin(best.layout.served_by, group))
            key = np.sort(best.layout.cells[group]).tobytes() + members.tobytes()
            if key not in tried and 0 < len(members) <= _MOST_POINTS:
                tried.add(key)
                improved |= _solve_district(best, choice, group, members)
        size = 2 if improved else size + 1


def _neighbours(best: Incumbent, choice: Choice, seed: int, size: int) -> Ints:
    """Grow a group by the facility that some of its points could move to most cheaply."""
    layout, group = best.layout, [seed]
    costs = choice.costs[:, layout.cells]
    regrets = costs - costs[np.arange(len(costs)), layout.served_by, None]
    while len(group) < size:
        appeal = np.sort(regrets[np.isin(layout.served_by, group)], axis=0)[: 2 * len(group) + 1].sum(axis=0)
        group.append(next(int(at) for at in appeal.argsort(kind="stable") if at not in group))
    return np.sort(group)


def _solve_district(best: Incumbent, choice: Choice, group: Ints, members: Ints) -> bool:
    layout, kinds = best.layout, choice.kinds[group]
    assert choice.room is not None
    slots = choice.slots - np.bincount(choice.regions[np.delete(layout.cells, group)], minlength=len(choice.slots))
    sites = np.flatnonzero(slots[choice.regions] > 0)
    district = replace(
        choice,
        costs=choice.costs[members],
        opening=choice.opening[group],
        slots=slots,
        kinds=(kinds[:, None] == kinds).argmax(axis=1),
        demands=choice.demands[members],
        room=choice.room[group],
    ).only(sites)
    now = choice.costs[members, layout.cells[layout.served_by[members]]].sum()
    now += choice.opening[group, layout.cells[group]].sum()
    chosen = cheapest(district, now * (1 - 1e-6), _LARGEST_MODEL, best.progress)
    if chosen.sites is None or chosen.served_by is None:
        return False
    cells, served_by = layout.cells.copy(), layout.served_by.copy()
    cells[group], served_by[members] = sites[chosen.sites], group[chosen.served_by]
    return best.offer(best.pricing.priced(cells, candidate_sites(best.pricing)[1][cells], served_by))
