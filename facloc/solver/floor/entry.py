"""The entry point for floors on which facilities must keep clear of each other."""

from facloc.solver.progress import Outcome, Progress, Question


def applies(question: Question) -> bool:
    return False


def solve(question: Question, progress: Progress) -> Outcome:
    raise NotImplementedError
