"""What an import asks and what it tells. The app shows questions as widgets, the command line as `--answer`."""

from collections.abc import Mapping
from dataclasses import dataclass

from facloc.editing.cell_text import number_text, typed_number
from facloc.scenario.columns import GAPS
from facloc.scenario.validation import cell_fault


@dataclass(frozen=True)
class Question:
    """`options` maps each possible answer to its wording; a question without any is answered by typing.

    Without an `answer`, the import cannot go on. A question that chooses a column has that column's `label`.
    """

    key: str
    text: str
    options: Mapping[str, str]
    answer: str | None
    default: str | None
    label: str = ""


class Dialogue:
    def __init__(self, answers: Mapping[str, str] | None = None) -> None:
        self.answers = dict(answers or {})
        self.questions: dict[str, Question] = {}
        self.notes: list[str] = []
        self.warnings: list[str] = []

    def ask(
        self, key: str, text: str, options: Mapping[str, str], default: str | None = None, label: str = ""
    ) -> str | None:
        """The user's answer, or else the default that the file itself supports."""
        answer = self.given(key, options) or default
        self.questions[key] = Question(key, text, options, answer, default, label)
        return answer

    def ask_text(self, key: str, text: str, default: str) -> str:
        answer = self.answers.get(key, "").strip() or default
        self.questions[key] = Question(key, text, {}, answer, default)
        return answer

    def ask_amount(self, key: str, text: str, default: float | None = None) -> float | None:
        """A number of 0 or more. An answer that is not one leaves the question open."""
        try:
            value = typed_number(self.answers[key].strip()) if key in self.answers else default
        except ValueError:
            value = None
        value = None if cell_fault(GAPS["gap"], value) else value
        answer, usual = (None if one is None else number_text(one) for one in (value, default))
        self.questions[key] = Question(key, text, {}, answer, usual)
        return value

    def given(self, key: str, options: Mapping[str, str]) -> str | None:
        answer = self.answers.get(key)
        if answer is None or answer in options:
            return answer
        return next((option for option in options if option.casefold() == answer.casefold()), None)

    def tell(self, note: str) -> None:
        if note not in self.notes:
            self.notes.append(note)

    def warn(self, note: str) -> None:
        """Tell of input that is not used, or of an assumption that shapes the plan. It stays beside the answer."""
        self.tell(note)
        if note not in self.warnings:
            self.warnings.append(note)

    @property
    def unanswered(self) -> list[Question]:
        return [question for question in self.questions.values() if question.answer is None]
