"""An import's questions as widgets."""

from collections.abc import Iterable
from typing import Any

import streamlit as st

from facloc.files.dialogue import Question
from facloc.files.headers import import_columns
from facloc.files.importing.matching import NO_COLUMN
from facloc.files.importing.preview import Preview
from facloc.scenario.columns import EXISTING
from facloc.ui.state import bound
from facloc.ui.steps.importing_queue import Pending
from facloc.ui.text import plain

_ABOUT_THE_FILE = ("separator", "header", "layout", "decimal", "coordinates", "totals", "encoding")
_ALWAYS_SHOWN = {"existing": ("name", "weight"), "regions": ("name", "x_max", "y_max"), "facilities": ("capacity",)}
_IN_A_ROW = 4


def ask_as_list(pending: Pending, preview: Preview, key: str, label: str) -> None:
    if question := preview.dialogue.questions.get(key):
        _select(pending, question, label)


def ask_about_columns(pending: Pending, preview: Preview) -> None:
    """The matched and the missing columns are in view; the rest, and how the file was read, are folded away."""
    asked = preview.dialogue.questions
    labels = _labels(preview)
    is_site_list = preview.table.key == "regions" and not _has_sides(preview)
    always = [key for key in _ALWAYS_SHOWN.get(preview.table.key, ()) if not (is_site_list and key.endswith("_max"))]
    shown = [key for key in labels if key in always or asked[key].default != NO_COLUMN or key in pending.answers]
    _selects(pending, [(asked[key], labels[key]) for key in shown])
    for key in shown:
        if asked[key].answer is None:
            st.warning(plain(asked[key].text))
    settled = [asked[key] for key in _ABOUT_THE_FILE if key in asked and asked[key].default is not None]
    if settled or len(shown) < len(labels):
        with st.expander("More columns, and how the file is read"):
            _selects(pending, [(asked[key], label) for key, label in labels.items() if key not in shown])
            _selects(pending, [(question, question.text) for question in settled], in_a_row=2)


def ask_the_rest(pending: Pending, preview: Preview) -> None:
    for key, question in preview.dialogue.questions.items():
        is_elsewhere = key in ("sheet", "mode") or key in _labels(preview)
        if not is_elsewhere and (key not in _ABOUT_THE_FILE or question.default is None):
            st.radio(
                plain(question.text),
                list(question.options),
                None,
                lambda option, options=question.options: plain(options[option]),  # type: ignore[misc]
                horizontal=True,
                **_binding(pending, question),
            )


def _has_sides(preview: Preview) -> bool:
    asked = preview.dialogue.questions
    return any(key in asked and asked[key].answer != NO_COLUMN for key in ("x_max", "y_max", "anchor"))


def _labels(preview: Preview) -> dict[str, str]:
    table = preview.table
    labels = {column.key: column.title(preview.is_geographic) for column in import_columns(table)}
    if table.key == "regions" and not _has_sides(preview):
        labels |= {f"{axis}_min": EXISTING[axis].title(preview.is_geographic) for axis in "xy"}
    return {key: label for key, label in labels.items() if key in preview.dialogue.questions}


def _selects(pending: Pending, questions: Iterable[tuple[Question, str]], in_a_row: int = _IN_A_ROW) -> None:
    listed = list(questions)
    for first in range(0, len(listed), in_a_row):
        for (question, label), column in zip(listed[first : first + in_a_row], st.columns(in_a_row), strict=False):
            with column:
                _select(pending, question, label)


def _select(pending: Pending, question: Question, label: str) -> None:
    # Without an index the list can be emptied again, which only makes sense before there is an answer.
    options, index = question.options, None if question.answer is None else 0
    st.selectbox(
        plain(label), list(options), index, options.__getitem__, placeholder="Choose", **_binding(pending, question)
    )


def _binding(pending: Pending, question: Question) -> dict[str, Any]:
    def store(answer: str | None) -> None:
        if answer is None:
            pending.answers.pop(question.key, None)
        else:
            pending.answers[question.key] = answer

    # The browser keeps a widget's wording, so other options need another widget.
    return bound(f"import-{question.key}-{hash(tuple(question.options.items()))}", question.answer, store)
