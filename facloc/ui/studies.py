"""The studies as computations that a page can ask for."""

from collections.abc import Mapping
from functools import partial

from facloc.result import Result, is_settled
from facloc.scenario import Scenario
from facloc.solver.progress import Question
from facloc.studies.alternatives import Alternatives, next_best
from facloc.studies.batch import solve_each
from facloc.ui.desk import Computation
from facloc.ui.solving import quick_seconds

_ALTERNATIVES = 3


def alternatives_computation(scenario: Scenario, best: Result) -> Computation[Alternatives]:
    return Computation(
        key=("alternatives", scenario.fingerprint, best.stance, best.alpha, best.placements),
        task=lambda seconds: partial(next_best, scenario, best, _ALTERNATIVES, seconds),
        quick_seconds=quick_seconds(scenario, solves=_ALTERNATIVES),
        is_complete=lambda found: found.is_complete,
        describe=lambda found: f"Found {len(found.results)} of {_ALTERNATIVES}",
        share_done=lambda found: len(found.results) / _ALTERNATIVES,
    )


def batch_computation(questions: Mapping[str, Question]) -> Computation[dict[str, Result]]:
    def is_complete(results: dict[str, Result]) -> bool:
        return sum(map(is_settled, results.values())) == len(questions)

    return Computation(
        key=tuple((name, one.scenario.fingerprint, one.stance, one.alpha) for name, one in questions.items()),
        task=lambda seconds: partial(solve_each, questions, seconds),
        quick_seconds=min(quick_seconds(one.scenario, solves=len(questions)) for one in questions.values()),
        is_complete=is_complete,
        describe=lambda results: f"Solved {len(results)} of {len(questions)}",
        share_done=lambda results: len(results) / len(questions),
    )
