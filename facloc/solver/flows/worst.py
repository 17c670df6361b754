"""Minimise the worst trip.

Each better plan lowers the level, and only the parts of the options below it matter. Often too few are left to place
everyone, which is the proof. If instead the links decide, the tree lists the choices that keep each link below the
level; when too many of those fail through chains of links, HiGHS chooses among what is left.
"""

import numpy as np

from facloc.basics.types import Floats, Ints
from facloc.solver.flows import tuning
from facloc.solver.flows.assignment import Assignment, bottleneck
from facloc.solver.flows.cutting_planes import CuttingPlanes
from facloc.solver.flows.incumbent import Incumbent
from facloc.solver.flows.level_sets import below_level
from facloc.solver.flows.options import Options
from facloc.solver.flows.tables import Tables
from facloc.solver.flows.tabu import Tabu
from facloc.solver.flows.tree import Tree


def minimise_worst(options: Options, cutting: CuttingPlanes, best: Incumbent) -> None:
    webers = cutting.for_worst.webers
    while not best.is_finished:
        level = best.cutoff
        options = below_level(options, webers, level)
        bounds, central = options.rough_costs(webers)
        best.prove(bottleneck(bounds, options.seats) if options.alive.any(axis=1).all() else np.inf)
        if best.is_finished:
            return
        lowest = np.where(central <= bottleneck(central, options.seats), central, np.inf)
        choice = Assignment(lowest, options.seats).choice
        listed = options.shortlist(central, choice)
        _try(options, choice, cutting, best)
        if (
            best.value < level
            or _search(options.keeping(listed), central[:, listed], cutting, best)
            or best.is_finished
        ):
            continue
        is_exhausted = _enumerate(Tables(best.costs, options.keeping(listed), webers, level), cutting, best)
        if best.value < level:
            continue
        if is_exhausted and listed.all():
            best.prove(level)
        elif not best.is_finished:
            cutting.search(options, np.inf)
        return


def _try(options: Options, choice: Ints, cutting: CuttingPlanes, best: Incumbent) -> None:
    best.offer(options.cells_of(choice), options.centres_of(choice))
    cutting.solve(options, choice, options.centres_of(choice))


def _search(options: Options, central: Floats, cutting: CuttingPlanes, best: Incumbent) -> bool:
    """Tabu search on a stand-in for the worst trip, until it finds a better plan or runs out of patience."""
    costs, level, n = best.costs, best.cutoff, len(central)
    if not len(costs.first):
        return False
    sites = (options.centres * options.alive[..., None]).sum(axis=0) / options.alive.sum(axis=0)[:, None]
    own, distances = (central / level) ** tuning.WORST_POWER, costs.problem.norm(sites[:, None] - sites)
    start = Assignment(own, options.seats).choice
    tabu = Tabu(
        own, (costs.problem.links / level) ** tuning.WORST_POWER, distances**tuning.WORST_POWER, options.seats, start
    )
    tried: set[bytes] = set()
    for _ in range(max(tuning.tabu_patience(n) // 4, 1)):
        choices = tabu.run(tuning.tabu_steps(n), lambda: best.progress.expired)
        values = [
            best.offer(options.cells_of(choice), options.centres_of(choice))
            for choice in choices[: tuning.WORST_PRICED]
        ]
        for at in np.argsort(values, kind="stable")[: tuning.WORST_SOLVED]:
            if (key := choices[at].tobytes()) not in tried:
                tried.add(key)
                cutting.solve(options, choices[at], options.centres_of(choices[at]))
        if best.value < level or best.progress.expired:
            break
    return best.value < level


def _enumerate(tables: Tables, cutting: CuttingPlanes, best: Incumbent) -> bool:
    """Try the choices in which no link, taken alone, reaches the level, until one is better. True if none is."""
    costs, options, level = best.costs, tables.options, best.cutoff
    # The tree bounds a sum, and with every term below the level that sum is below this.
    most = (len(tables.own) + len(costs.first) + 1) * (level + costs.charges(options.cell).max())
    tree, tries = Tree(tables, lambda: most, best.progress), tuning.leaves_before_highs(int(options.alive.sum()))
    while tree.bound < most and not best.progress.expired:
        for _, choice in tree.leaves(tuning.NODES_A_TURN):
            bound = cutting.solve(options, choice, options.centres_of(choice))
            if best.value < level or bound < best.cutoff or not (tries := tries - 1):
                return False
        best.report()
    return tree.bound >= most
