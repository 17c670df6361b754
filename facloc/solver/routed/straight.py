"""A bound from direct trips: no route is shorter than the straight line, nor quicker than that at top speed."""

from dataclasses import replace

from facloc.basics import limits
from facloc.fuzzy.leeway import is_outer_bound
from facloc.norms import Norm
from facloc.solver.direct import solve_direct
from facloc.solver.floor.hall import Hall
from facloc.solver.progress import Progress, Question
from facloc.solver.routed import tuning
from facloc.solver.routed.stands import on_roads
from facloc.travel.kinds import travel_of
from facloc.travel.network.network import Network
from facloc.travel.walls import AroundWalls


def is_worth_it(hall: Hall) -> bool:
    """Whether the tiles' own bound may come late, be weak, or hold only for some of the places."""
    travel = travel_of(hall.scenario)
    if on_roads(hall).any():
        return not all(row.is_point for row in hall.scenario.regions)
    bends = len(travel.corners) if isinstance(travel, AroundWalls) else travel.search_work
    return bends > tuning.MANY_BENDS or int((~hall.pinned).sum()) > tuning.FEW


def straight_bound(question: Question, progress: Progress) -> float:
    """For points on an empty floor or map."""
    scenario, travel = question.scenario, travel_of(question.scenario)
    # The ends of an outer bound follow other rules than those of a direct trip's range.
    if question.stance != "likely" and is_outer_bound(scenario):
        return 0.0
    pace, norm = (travel.pace, travel.norm) if isinstance(travel, AroundWalls) else (0.0, Norm("euclidean"))
    if isinstance(travel, Network):
        pace = float((travel.graph.costs / travel.graph.drawn).min(initial=travel.pace))
    if not pace > 60 / limits.MAGNITUDE:
        return 0.0
    empty = replace(
        scenario,
        travel="direct",
        norm=norm,
        # Minutes are the way to count each unit of length as `pace`.
        measure="time",
        speed=60 / pace,
        detour=1,
        zones=(),
        paths=(),
        roads=None,
        gaps=(),
        clearance=0,
        existing=tuple(replace(row, width=0, depth=0) for row in scenario.existing),
        facilities=tuple(replace(row, width=0, depth=0) for row in scenario.facilities),
    )
    return (
        solve_direct(Question(empty, question.stance, question.alpha), Progress(progress.deadline)).lower_bound or 0.0
    )
