"""Choose among a finite list of sites, or assign the points to facilities that stand."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from facloc.basics.clock import OutOfTime
from facloc.basics.types import Ints
from facloc.solver.progress import Progress
from facloc.solver.sites import large, tuning
from facloc.solver.sites.additive import pose_for, solve_additive
from facloc.solver.sites.choice import Layout
from facloc.solver.sites.incumbent import Effort
from facloc.solver.sites.matching import Vacancies
from facloc.solver.sites.measuring import Ruler
from facloc.solver.sites.siting import Sited, Siting
from facloc.solver.sites.study import Study
from facloc.solver.sites.ties import break_coverage_ties, break_worst_ties
from facloc.solver.sites.worst import solve_worst


def choose(
    siting: Siting,
    progress: Progress,
    *,
    start: Ints | None = None,
    cutoff: float = np.inf,
    effort: Effort = "full",
    ties: bool = True,
    report: Callable[[Sited], None] | None = None,
) -> Sited:
    """The best plan that the effort and the deadline allow.

    `start` gives each facility's site in a known plan. Only plans that cost less than `cutoff` matter: the proof ends
    when the bound reaches it, and the plan that is handed back may cost more. `ties` asks for the lowest total too.
    """
    study = Study(siting, progress, effort, cutoff, report)
    vacancies = Vacancies(study.rules)
    if (placed := vacancies.cheapest(vacancies.opening)) is None:
        return Sited(np.inf)
    first = None if start is None else study.layout_of(start)
    try:
        if first and siting.work:
            study.offer(large.packed(study, pose_for(siting), first, np.full(len(siting.weights), siting.reach)))
        if _is_worth_a_matrix(siting):
            lengths = study.ruler.matrix(np.arange(len(siting.regions)), study.ruler.everyone)
            study.siting = replace(siting, lengths=lengths)
            study.ruler = Ruler(study.siting, progress)
        _solve(study, first, ties)
    except OutOfTime:
        if study.layout is None and not study.rules.is_capacitated:
            # Every facility that can be built is, since a point must have one.
            placed = vacancies.cheapest(np.where(np.isfinite(vacancies.opening), -1, np.inf)) or placed
            study.offer(Layout(*vacancies.facilities(*placed), np.inf))
    return study.best


def _is_worth_a_matrix(siting: Siting) -> bool:
    """Coverage and the worst trip need few of the lengths, if those can be had a few at a time."""
    size, is_quick = len(siting.regions) * len(siting.weights), siting.geometry and siting.geometry.apart
    largest = tuning.BLOCK if is_quick else 2 * tuning.MOST_PAIRS
    return callable(siting.lengths) and size <= largest and not siting.is_slow


def _solve(study: Study, start: Layout | None, ties: bool) -> None:
    if study.siting.objective == "worst":
        solve_worst(study, start)
        if ties and study.layout and not study.progress.expired:
            break_worst_ties(study)
    else:
        payments = solve_additive(study, start)
        if ties and study.siting.objective == "coverage" and study.layout and not study.progress.expired:
            break_coverage_ties(study, payments)


def assign(siting: Siting, sites: Ints, progress: Progress, *, effort: Effort = "full", ties: bool = True) -> Sited:
    """The best way to serve the points with each facility on its site, or not built where that is -1."""
    everywhere, built = np.arange(len(siting.regions)), np.flatnonzero(sites >= 0)
    opening = [np.where(everywhere == site, row, np.inf) for site, row in zip(sites, siting.opening, strict=True)]
    slots = np.maximum(siting.slots, np.bincount(siting.regions[sites[built]], minlength=len(siting.slots)))
    held = replace(siting, opening=opening, optional=sites < 0, slots=slots, required=np.zeros(len(slots), bool))
    return choose(held, progress, effort=effort, ties=ties)
