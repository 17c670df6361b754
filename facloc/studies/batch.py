"""Several solves that share one time limit."""

import time
from collections.abc import Callable, Mapping

from facloc.errors import ScenarioError
from facloc.result import Result
from facloc.solver.progress import Question
from facloc.solver.solve import answer


def solve_each(
    questions: Mapping[str, Question], seconds: float, report: Callable[[dict[str, Result]], None]
) -> dict[str, Result]:
    """One that is refused has no plan and says why, without stopping the rest."""
    deadline = time.monotonic() + seconds
    results: dict[str, Result] = {}
    for name, asked in questions.items():
        share = max(0.05, (deadline - time.monotonic()) / (len(questions) - len(results)))
        try:
            results[name] = answer(asked, share)
        except ScenarioError as error:
            results[name] = Result(status="no_plan", message=str(error))
        report(dict(results))
    return results
