"""Which exact method fits which problem."""

from dataclasses import replace

from facloc.solver.nearest import candidates
from facloc.solver.nearest.areas.coverage import prove_coverage_in_areas
from facloc.solver.nearest.areas.total import prove_total_in_areas
from facloc.solver.nearest.assignment import assigned
from facloc.solver.nearest.incumbent import Incumbent
from facloc.solver.nearest.joint_model import is_small, prove_jointly
from facloc.solver.nearest.pricing import Pricing
from facloc.solver.nearest.sites.cheapest import MATRIX_ENTRIES
from facloc.solver.nearest.thresholds import prove_worst
from facloc.solver.problem import Problem
from facloc.solver.progress import Progress


def prove(best: Incumbent, largest_model: int) -> bool:
    """Improve the plan and the bound by the exact method that fits. True if nothing is left to do."""
    pricing, problem, objective = best.pricing, best.pricing.problem, best.pricing.problem.objective
    in_areas = pricing.is_area.any()
    if not best.is_feasible or best.progress.expired:
        return False
    if not in_areas and pricing.points * len(pricing.is_area) > MATRIX_ENTRIES:
        return False
    best.report()
    is_joint = objective != "coverage" and is_small(pricing) and (in_areas or pricing.shared.any())
    if not best.is_proven:
        if pricing.shared.any() and problem.stance == "cautious":
            prove_easier(best, _at_dearest_corners(best), largest_model)
        elif objective == "worst" and in_areas and pricing.has_flows:
            prove_easier(best, replace(problem, flows=0 * problem.flows, links=0 * problem.links), largest_model)
        elif objective == "worst":
            prove_worst(best, largest_model)
        elif objective == "coverage":
            (prove_coverage_in_areas if in_areas else candidates.prove_coverage)(best, largest_model)
        else:
            (prove_total_in_areas if in_areas else candidates.prove_total)(best, largest_model)
    if is_joint and not best.is_proven:
        prove_jointly(best)
    if best.is_proven and objective != "total" and not in_areas and not pricing.shared.any():
        best.report()
        return candidates.break_ties(best, largest_model)
    return best.is_proven


def prove_easier(best: Incumbent, easier: Problem, largest_model: int) -> None:
    """Borrow the plan and the bound of a problem in which no plan costs more."""
    pricing, layout = Pricing(easier), best.layout
    start = assigned(pricing, layout.cells, layout.positions, layout.score.cost, layout.served_by)
    relaxed = Incumbent(pricing, Progress(best.progress.deadline), start)
    prove(relaxed, largest_model)
    found = relaxed.layout
    best.offer_settled(found.cells, found.positions, found.served_by if pricing.is_capacitated else None)
    best.raise_bound(relaxed.bound)


def _at_dearest_corners(best: Incumbent) -> Problem:
    """Each shared point held at the corner that costs the best plan most, so that its trips separate."""
    pricing, problem = best.pricing, best.pricing.problem
    points = problem.points.copy()
    points[pricing.shared] = pricing.shared_ends(best.layout.positions, best.layout.served_by)[0]
    return replace(problem, points=points, boxes=problem.boxes * ~pricing.shared[:, None])
