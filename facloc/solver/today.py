"""How things stand today: every facility at its pin or today's place, and the new ones not built."""

import math
from dataclasses import replace

from facloc.plans.assignment import with_nearest
from facloc.plans.evaluation import evaluate
from facloc.plans.rules import home_regions
from facloc.result import Placement, Plan
from facloc.solver.dispatch import run_algorithm
from facloc.solver.pinning import pinned
from facloc.solver.progress import Progress, Question

_OVERLOADED = "Today's facilities cannot serve everyone within their capacities, so today's cost ignores them."


def today_plan(question: Question, progress: Progress) -> Plan | None:
    scenario = question.scenario
    if not any(homes := [row.home for row in scenario.facilities]) or (scenario.service == "flows" and not all(homes)):
        return None
    rows = zip(scenario.facilities, home_regions(scenario), strict=True)
    placements = [Placement(row.name, region.name if region else None, *row.home) for row, region in rows if row.home]
    return served(question, Plan(tuple(placements)), progress)


def served(question: Question, plan: Plan, progress: Progress) -> Plan:
    """The same places, with the points served as well as the capacities allow, or by the nearest if they cannot be."""
    scenario = question.scenario
    if scenario.service != "nearest":
        return plan
    if scenario.arrays.has_capacities and all(one.x is not None for one in plan.placements):
        found = run_algorithm(Question(pinned(scenario, plan), question.stance, question.alpha), progress).plan
        if found:
            return replace(found, placements=plan.placements)
    return with_nearest(scenario, plan.placements)


def price_today(question: Question, progress: Progress) -> tuple[float | None, tuple[str, ...]]:
    if (plan := today_plan(question, progress)) is None:
        return None, ()
    evaluation = evaluate(question.scenario, plan, question.stance, question.alpha)
    if not math.isfinite(evaluation.cost):
        return None, ("Some trips have no route today, so there is no cost of today to compare with.",)
    is_overloaded = any("above its capacity" in sentence for sentence in evaluation.violations)
    return evaluation.cost, (_OVERLOADED,) if is_overloaded else ()
