"""The entry point for trips around walls or along a network, to places that are not a fixed list."""

from facloc.solver.progress import Outcome, Progress, Question


def applies(question: Question) -> bool:
    return False


def solve(question: Question, progress: Progress) -> Outcome:
    raise NotImplementedError
