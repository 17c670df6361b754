"""The entry point for `nearest` service where every possible place is a candidate point."""

from facloc.solver.progress import Outcome, Progress, Question


def applies(question: Question) -> bool:
    return False


def solve(question: Question, progress: Progress) -> Outcome:
    raise NotImplementedError
