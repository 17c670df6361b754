"""Improve a plan from the flat map with great-circle distances, and win back the proof that the projection cost."""

from dataclasses import replace

import numpy as np

from facloc.solver.nearest.areas.coverage import prove_coverage_in_areas
from facloc.solver.nearest.incumbent import Incumbent
from facloc.solver.nearest.locate import EXACT, located
from facloc.solver.nearest.pricing import Layout, Pricing
from facloc.solver.nearest.proofs import prove
from facloc.solver.nearest.search import Search
from facloc.solver.nearest.settling import settled
from facloc.solver.nearest.sites.cheapest import THOROUGH
from facloc.solver.problem import Problem
from facloc.solver.progress import Outcome, Progress, Solution
from facloc.solver.sphere.projection import Azimuthal
from facloc.solver.sphere.single import prove_single

# Beyond this the flat map may have led the search to the wrong areas, not just to the wrong spots in them.
_MISLEADING_STRETCH = 1.01


def refined(problem: Problem, chart: Azimuthal, start: Solution, flat_bound: float, progress: Progress) -> Outcome:
    """For either service: flows are a nearest problem in which the points themselves weigh nothing."""
    pricing = Pricing(problem if len(problem.points) else _with_a_point(problem))
    served_by = np.zeros(pricing.points, np.intp) if start.served_by is None else start.served_by
    if start.served_by is None:
        progress = progress.through(_without_assignments)
    best = Incumbent(pricing, progress, pricing.priced(start.cells, start.positions, served_by))
    best.raise_bound(chart.real_bound(flat_bound))
    best.offer(settled(pricing, best.layout, progress, EXACT))
    if chart.stretch > _MISLEADING_STRETCH and start.served_by is not None:
        Search(pricing, progress, best).run(min(2 * pricing.facilities, 100_000 // pricing.points))
    if best.bound < best.cost * (1 - 0.99 * problem.tolerance) and not progress.expired:
        _prove(best, chart, flat_bound)
    outcome = best.outcome()
    return _without_assignments(outcome) if start.served_by is None else outcome


def _prove(best: Incumbent, chart: Azimuthal, flat_bound: float) -> None:
    pricing, problem = best.pricing, best.pricing.problem
    # The nearest place in a box has no tangent that is known to stay below it on the sphere.
    has_tangents = not (problem.stance == "optimistic" and problem.boxes.any())
    proven_flat = flat_bound >= best.cost * (1 - 10 * problem.tolerance) / min(chart.stretch, 2)
    if problem.objective == "coverage":
        _prove_coverage(best, chart)
    elif pricing.facilities == 1 and has_tangents:
        prove_single(best)
    elif (proven_flat and not pricing.is_area.any()) or (
        proven_flat and problem.objective == "total" and has_tangents and not problem.links.any()
    ):
        prove(best, THOROUGH)


def _prove_coverage(best: Incumbent, chart: Azimuthal) -> None:
    """Whatever a real plan covers, the flat map covers with a radius stretched as far as its distances."""
    if not np.isfinite(chart.stretch):
        return
    radius = (chart.flat.radius or 0.0) * chart.stretch + chart.box_error.max()
    generous, layout = Pricing(replace(chart.flat, radius=radius)), best.layout
    start = generous.priced(layout.cells, chart.forward(layout.positions), layout.served_by)
    flat = Incumbent(generous, Progress(best.progress.deadline), start)
    best.report()
    if not flat.is_proven:
        prove_coverage_in_areas(flat, THOROUGH)
    if flat.cost < best.cost:
        best.offer(settled(best.pricing, _centred(best.pricing, chart, flat), best.progress, EXACT))
    best.raise_bound(flat.bound)


def _centred(pricing: Pricing, chart: Azimuthal, flat: Incumbent) -> Layout:
    """The flat plan on the sphere, each facility as close as it can be to the farthest point that it covered."""
    cells, served_by = flat.layout.cells, flat.layout.served_by
    covered = flat.pricing.own_trips(cells, flat.layout.positions, served_by) <= flat.pricing.radius
    reach = Pricing(replace(pricing.problem, objective="worst", weights=np.sign(pricing.weights) * covered))
    layout = reach.priced(cells, chart.back(flat.layout.positions, cells), served_by)
    return pricing.priced(cells, located(reach, layout, EXACT, flat.progress, break_ties=False).positions, served_by)


def _with_a_point(problem: Problem) -> Problem:
    flows = np.zeros((len(problem.allowed), 1))
    return replace(problem, points=problem.cells[0][:1], boxes=np.zeros((1, 2)), flows=flows, demands=np.zeros(1))


def _without_assignments(outcome: Outcome) -> Outcome:
    return replace(outcome, solution=outcome.solution and replace(outcome.solution, served_by=None))
