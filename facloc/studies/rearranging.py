"""The best saving against the number of machines moved: do three moves bring most of it?"""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from facloc.basics.words import count, percent
from facloc.result import Plan, Result, is_settled
from facloc.scenario import Scenario
from facloc.solver.progress import Question
from facloc.solver.solve import answer
from facloc.travel.trips import placed, stays

_MOST_STEPS = 8
_MOST_OF_IT = 0.75


@dataclass(frozen=True)
class MoveStep:
    """The best plan found that moves at most `most` facilities."""

    most: int
    moved: tuple[str, ...]
    result: Result
    is_proven: bool


@dataclass(frozen=True)
class MoveCurve:
    """`base` is the cost without any move, if a plan without one exists."""

    wanted: int
    base: float | None = None
    steps: tuple[MoveStep, ...] = ()

    def saving(self, step: MoveStep) -> float:
        return (self.base or 0) - (step.result.cost or 0)


def can_rearrange(scenario: Scenario) -> bool:
    return any(row.home and not row.is_pinned for row in scenario.facilities)


def moved(scenario: Scenario, plan: Plan) -> tuple[str, ...]:
    return tuple(row.name for _, row, one in placed(scenario, plan) if row.home and not stays(row, one))


def move_curve(scenario: Scenario, best: Result, seconds: float, report: Callable[[MoveCurve], None]) -> MoveCurve:
    deadline, question = time.monotonic() + seconds, Question(scenario, best.stance, best.alpha)
    every = moved(scenario, Plan(best.placements))
    # Each small number, where the curve is steep, and then larger strides.
    counts = sorted({*range(min(len(every), 5)), *range(4, len(every), 1 + len(every) // _MOST_STEPS)})
    last, curve = MoveStep(len(every), every, best, best.status == "optimal"), MoveCurve(len(counts) + 1)
    steps: list[MoveStep] = []
    for done, most in enumerate(counts):
        share = max(0.05, (deadline - time.monotonic()) / (len(counts) - done))
        if step := _best_with(question, most, steps[-1] if steps else None, share):
            steps.append(step)
        base = steps[0].result.cost if steps and not steps[0].most else best.today_cost
        report(curve := replace(curve, base=base, steps=(*steps, last)))
    return replace(curve, wanted=len(steps) + 1, steps=(*steps, last), base=curve.base if counts else best.cost)


def _best_with(question: Question, most: int, fewer: MoveStep | None, seconds: float) -> MoveStep | None:
    scenario, deadline = question.scenario, time.monotonic() + seconds
    tried = [answer(replace(question, most_moves=most) if most else _only(question, set()), seconds)]
    is_proven = is_settled(tried[0])
    if tried[0].plan and len(moved(scenario, tried[0].plan)) > most:
        # Only the floor's solvers count moves. Elsewhere each facility in turn joins those that moved before.
        before = set(fewer.moved if fewer else ())
        names = [row.name for row in scenario.facilities if row.home and not row.is_pinned and row.name not in before]
        shares = ((name, (deadline - time.monotonic()) / (len(names) - at)) for at, name in enumerate(names))
        tried = [answer(_only(question, before | {name}), share) for name, share in shares if share > 0]
        is_proven = most == 1 and len(tried) == len(names) and all(map(is_settled, tried))
    found = [result for result in (*([fewer.result] if fewer else []), *tried) if result.plan]
    if not found:
        return None
    result = min(found, key=lambda one: one.cost or 0)
    return MoveStep(most, moved(scenario, Plan(result.placements)), result, is_proven)


def _only(question: Question, may_move: set[str]) -> Question:
    facilities = (
        replace(row, x=row.home[0], y=row.home[1]) if row.home and row.name not in may_move else row
        for row in question.scenario.facilities
    )
    return replace(question, scenario=replace(question.scenario, facilities=tuple(facilities), kept=()))


def curve_sentence(curve: MoveCurve) -> str:
    most = max(map(curve.saving, curve.steps), default=0)
    if curve.base is None or most <= 0:
        return "No move saves anything."
    enough = next(step for step in curve.steps if curve.saving(step) >= _MOST_OF_IT * most)
    moves, all_moves = len(enough.moved), len(curve.steps[-1].moved)
    if moves >= all_moves:
        return f"Most of the saving needs {'the one move' if moves == 1 else f'all {moves} moves'}."
    brings = "brings" if moves == 1 else "bring"
    return f"{count(moves, 'move')} {brings} {percent(curve.saving(enough) / most)} of the saving that {all_moves} do."
