"""One table of an import: what it is taken for, its columns and rows, and its questions as widgets."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

import pandas as pd
import streamlit as st

from facloc.basics.words import count
from facloc.errors import Fault
from facloc.files.dialogue import Dialogue, Question
from facloc.files.grid import cell_at, column_letters, text_of
from facloc.files.importing.guessing import UNUSED
from facloc.files.importing.matching import NO_COLUMN
from facloc.files.importing.parts import Part
from facloc.files.importing.places import PICKED
from facloc.files.importing.table_text import TableText
from facloc.scenario.columns import EXISTING, REGIONS
from facloc.ui.state import bound
from facloc.ui.steps.importing_queue import queue
from facloc.ui.text import LISTED_FAULTS, plain, show_faults

_SHOWN_ROWS = 200
_IN_A_ROW = 4
# These have a usual answer, but change the problem enough to stay in view.
_IN_VIEW = ("stay", "faults", "unknown", "both_ways", "anchor", "gap", "A", "E", "I", "O", "U")
_USUAL_COLUMNS = ("name", "weight", "capacity", "fixed_cost")


def show_part(part: Part) -> None:
    asked = dict(part.dialogue.questions)
    about, rows = st.columns(2, gap="medium")
    with about:
        with st.container(horizontal=True, vertical_alignment="center"):
            size = f" · {count(len(part.read.filled_rows), 'row')}" if part.read else ""
            st.markdown(f"**{plain(part.label)}**{size}", width="stretch")
            if role := asked.pop("role", None):
                ask(role, part.answer_key("role"), width=310, label_visibility="collapsed")
        if part.role is None and not part.faults:
            st.warning("Choose what this table holds.")
        _questions(part, list(asked.values()))
    with rows:
        _rows(part)
        show_notes(part.dialogue)


def _questions(part: Part, asked: list[Question]) -> None:
    columns = [one for one in asked if one.label]
    usual = _USUAL_COLUMNS if part.read is None or part.read.unused else ()
    shown = [one for one in columns if one.default != NO_COLUMN or one.answer != NO_COLUMN or one.key in usual]
    _grid(part, shown)
    for question in shown:
        if question.answer is None:
            st.warning(plain(question.text))
    all_faults(part.faults)
    urgent = [one for one in asked if not one.label and (one.default is None or not one.options or _is_in_view(one))]
    _grid(part, [one for one in urgent if one.key in "AEIOU"], 5)
    for question in (one for one in urgent if one.key not in "AEIOU"):
        ask(question, part.answer_key(question.key), as_radio=not question.key.startswith(PICKED))
    if part.role != UNUSED and (rest := [one for one in asked if one not in shown and one not in urgent]):
        with st.expander("More columns, and how the table is read"):
            _grid(part, [one for one in rest if one.label])
            _grid(part, [one for one in rest if not one.label], 2)


def _is_in_view(question: Question) -> bool:
    return question.key in _IN_VIEW or question.key.startswith(PICKED)


def _grid(part: Part, questions: Sequence[Question], in_a_row: int = _IN_A_ROW) -> None:
    for first in range(0, len(questions), in_a_row):
        for question, column in zip(questions[first : first + in_a_row], st.columns(in_a_row), strict=False):
            with column:
                ask(question, part.answer_key(question.key), _column_label(part, question))


def _column_label(part: Part, question: Question) -> str:
    """A site is a point, so its x is not the left side of anything."""
    is_map = bool(part.read and part.read.coordinates == "geographic")
    is_site = (sides := part.dialogue.questions.get("x_max")) and sides.answer == NO_COLUMN
    if question.key in ("x", "y") or (question.key in ("x_min", "y_min") and is_site):
        return EXISTING[question.key[0]].title(is_map)
    return question.label


def ask(question: Question, key: str, label: str = "", as_radio: bool = False, **looks: Any) -> None:
    """`key` is where the answer is kept in the queue."""
    answers, options, text = queue().answers, question.options, plain(label or question.text)

    def store(answer: str | None) -> None:
        if answer:
            answers[key] = answer
        else:
            answers.pop(key, None)

    # The browser keeps a widget's wording, so other options need another widget.
    widget_key = f"import-{key}-{hash(tuple(options.items()))}"
    if not options:
        st.text_input(text, **bound(widget_key, answers.get(key, question.answer or ""), store))
        if question.answer is None:
            st.warning("Enter a number of 0 or more.")
    elif as_radio:
        wording = {option: plain(words) for option, words in options.items()}
        st.radio(
            text, list(options), None, wording.__getitem__, horizontal=True, **bound(widget_key, question.answer, store)
        )
    else:
        # Without an index the list can be emptied again, which only makes sense before there is an answer.
        index = None if question.answer is None else 0
        binding = bound(widget_key, question.answer, store)
        st.selectbox(text, list(options), index, options.__getitem__, placeholder="Choose", **looks, **binding)


def _rows(part: Part) -> None:
    """The rows as they will be imported or, until that is known, as the file has them."""
    frame = _as_read(part.read) if part.read and part.read.rows else _as_given(part)
    if len(frame):
        st.dataframe(frame, hide_index=bool(part.read), height=min(143, 38 + 35 * len(frame)))


def _as_read(read: TableText) -> pd.DataFrame:
    is_map = read.coordinates == "geographic"
    titles = [column.title(is_map) for column in read.table.columns]
    if read.table is REGIONS and not any(row[2] or row[4] for row in read.rows):
        titles[1], titles[3] = (EXISTING[axis].title(is_map) for axis in "xy")
    # Every match is there to be checked, however many.
    frame = pd.DataFrame(read.rows if read.matches else read.filled_rows[:_SHOWN_ROWS], columns=titles)
    if read.matches:
        frame.iloc[sorted({at for at, _ in read.faulty_cells}), 1:] = ""
        frame.insert(1, "Matched to", [read.matches.get(number, "") for number in read.row_numbers])
    return frame.loc[:, (frame != "").any()]


def _as_given(part: Part) -> pd.DataFrame:
    top = [(number, row) for number, row in enumerate(part.sheet.rows[:_SHOWN_ROWS], part.sheet.first_row) if row]
    width = min(40, max((len(row) for _, row in top), default=0))
    cells = {column_letters(at): [text_of(cell_at(row, at))[:80] for _, row in top] for at in range(width)}
    frame = pd.DataFrame(cells, index=[number for number, _ in top])
    return frame.loc[:, (frame != "").any()]


def all_faults(faults: Iterable[Fault]) -> None:
    listed = list(faults)
    show_faults(listed)
    if len(listed) > LISTED_FAULTS:
        with st.expander("Show them all"):
            st.dataframe({"What is wrong": [str(fault) for fault in listed[:1000]]}, hide_index=True)


def show_notes(dialogue: Dialogue) -> None:
    """Warnings, which will stay beside the answer, are in bold."""
    lines = (f"<b>{escape(note)}</b>" if note in dialogue.warnings else escape(note) for note in dialogue.notes)
    if items := "".join(f"<li>{line}</li>" for line in lines):
        st.html(f'<ul style="font-size: 0.9rem; margin: 0">{items}</ul>')
