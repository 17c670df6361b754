"""What an import asks and what it tells. The app shows questions as widgets, the command line as `--answer`."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Question:
    """`options` maps each possible answer to its wording. Without an `answer`, the import cannot go on."""

    key: str
    text: str
    options: Mapping[str, str]
    answer: str | None
    default: str | None


class Dialogue:
    def __init__(self, answers: Mapping[str, str] | None = None) -> None:
        self.answers = dict(answers or {})
        self.questions: dict[str, Question] = {}
        self.notes: list[str] = []

    def ask(self, key: str, text: str, options: Mapping[str, str], default: str | None = None) -> str | None:
        """The user's answer, or else the default that the file itself supports."""
        answer = self.given(key, options) or default
        self.questions[key] = Question(key, text, options, answer, default)
        return answer

    def given(self, key: str, options: Mapping[str, str]) -> str | None:
        answer = self.answers.get(key)
        if answer is None or answer in options:
            return answer
        return next((option for option in options if option.casefold() == answer.casefold()), None)

    def tell(self, note: str) -> None:
        if note not in self.notes:
            self.notes.append(note)

    @property
    def unanswered(self) -> list[Question]:
        return [question for question in self.questions.values() if question.answer is None]
