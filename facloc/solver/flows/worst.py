"""Minimise the worst trip.

Each better plan lowers the level, and only the parts of the options below it matter. Often too few are left to place
everyone, which is the proof. If instead the links decide, HiGHS chooses among what is left.
"""

import numpy as np

from facloc.solver.flows.assignment import Assignment, bottleneck
from facloc.solver.flows.exact import Exact
from facloc.solver.flows.incumbent import Incumbent
from facloc.solver.flows.narrowing import narrowed
from facloc.solver.flows.options import Options
from facloc.solver.flows.tables import Tables
from facloc.solver.flows.tabu import Tabu, patience, run_length
from facloc.types import Floats

# A sum of sixth powers is led by its largest term, and still fits the tabu search's single precision.
_POWER = 6


def minimise_worst(options: Options, exact: Exact, best: Incumbent) -> None:
    pulls = exact.worst_split.pulls
    while not best.is_finished:
        level = best.cutoff
        options = narrowed(options, pulls, level)
        floors, central = options.rough_costs(pulls)
        best.prove(bottleneck(floors, options.seats) if options.alive.any(axis=1).all() else np.inf)
        if best.is_finished:
            return
        lowest = np.where(central <= bottleneck(central, options.seats), central, np.inf)
        choice = Assignment(lowest, options.seats).choice
        best.offer(options.cells_of(choice), options.centres_of(choice))
        exact.settle(options, choice, options.centres_of(choice))
        if best.value < level:
            continue
        listed = options.shortlist(central, choice)
        if not _search(options.keeping(listed), central[:, listed], exact, best) and not best.is_finished:
            links = Tables(best.costs, options, pulls, best.cutoff).link_tables if listed.all() else None
            exact.search(options, np.inf, None if links is None else np.isinf(links))
            return


def _search(options: Options, central: Floats, exact: Exact, best: Incumbent) -> bool:
    """Tabu search on a stand-in for the worst trip, until it finds a better plan or runs out of patience."""
    costs, level, n = best.costs, best.cutoff, len(central)
    if not len(costs.first):
        return False
    sites = (options.centres * options.alive[..., None]).sum(axis=0) / options.alive.sum(axis=0)[:, None]
    own, distances = (central / level) ** _POWER, costs.problem.norm(sites[:, None] - sites)
    start = Assignment(own, options.seats).choice
    tabu = Tabu(own, (costs.problem.links / level) ** _POWER, distances**_POWER, options.seats, start)
    tried: set[bytes] = set()
    for _ in range(max(patience(n) // 4, 1)):
        choices = tabu.run(run_length(n), lambda: best.progress.expired)
        values = [best.offer(options.cells_of(choice), options.centres_of(choice)) for choice in choices[:12]]
        for at in np.argsort(values, kind="stable")[:2]:
            if (key := choices[at].tobytes()) not in tried:
                tried.add(key)
                exact.settle(options, choices[at], options.centres_of(choices[at]))
        if best.value < level or best.progress.expired:
            break
    return best.value < level
