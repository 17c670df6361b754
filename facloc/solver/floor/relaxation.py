"""The other solvers as a relaxation: they keep every rule but those between two facilities that may both move.

Where allowed areas or scattered demand keep facilities apart anyway, their answer is the answer.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from facloc.basics.types import Bools
from facloc.result import Plan
from facloc.solver.centres import MOST_CARVED, first_minded
from facloc.solver.direct import solve_direct
from facloc.solver.floor.hall import Hall
from facloc.solver.floor.incumbent import Incumbent
from facloc.solver.posing import Loosened
from facloc.solver.progress import Outcome, Progress, Question

# Existing items that are taken into account at once, round each facility that stands too near one that was not.
_NEIGHBOURS = 8


def relax(question: Question, hall: Hall, best: Incumbent, mend: Callable[[Plan], None], progress: Progress) -> Outcome:
    """`mend` is given the plans that break a rule: the last, and any that come before there is a plan."""
    scenario, minded = question.scenario, first_minded(question.scenario)

    def take(outcome: Outcome, is_last: bool = False) -> bool:
        is_kept = outcome.plan is not None and hall.moves(outcome.plan) <= hall.most_moves and best.offer(outcome.plan)
        if outcome.plan and not is_kept and (is_last or not best.plan):
            mend(outcome.plan)
        best.raise_bound(outcome.lower_bound or 0.0)
        return is_kept

    def report(outcome: Outcome) -> None:
        take(outcome)

    while True:
        loosened = Loosened(scenario, question.stance, question.alpha, minded=minded)
        outcome = solve_direct(loosened, replace(progress, report=report))
        if take(outcome, is_last=True):
            return outcome
        more = minded | _neighbours(hall, outcome.plan) if outcome.plan else minded
        if (more == minded).all() or more.sum() > MOST_CARVED or progress.expired or best.is_proven:
            return replace(outcome, plan=None, notices=())
        minded = more


def _neighbours(hall: Hall, plan: Plan) -> Bools:
    scenario = hall.scenario
    halves = np.array([(row.width, row.depth) for row in scenario.existing], float).reshape(-1, 2) / 2
    near = np.zeros(len(halves), bool)
    for one in plan.placements:
        half = hall.half(scenario.arrays.index[one.facility] - len(halves), one.turned)
        gaps = (np.abs(scenario.points - one.point) - halves - half).max(axis=1)
        if clashes := np.count_nonzero(gaps < scenario.clearance - hall.slack):
            near[gaps.argsort()[: 2 * clashes + _NEIGHBOURS]] = True
    return near
