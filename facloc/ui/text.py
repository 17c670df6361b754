"""Users' text, shown as text."""

import re
from collections.abc import Iterable
from html import escape

import streamlit as st

from facloc.errors import Fault

LISTED_FAULTS = 8
# Links, emoji and arrows are found after backslashes are removed, so an invisible joiner must break them up.
_FOUND_LATER = re.compile(r":(?=[\w/+-])|www(?=\.)|@|-(?=[->])|[<>~](?=[-=])")


def plain(text: str) -> str:
    """Markdown that shows exactly this text."""
    text = _FOUND_LATER.sub("\\g<0>\u2060", text)
    return re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", text).replace("\n", "  \n")


def lead(sentence: str) -> None:
    """The sentence that a page opens with."""
    st.html(f'<p class="lead">{escape(sentence)}</p>')


def show_faults(faults: Iterable[Fault]) -> None:
    lines = [plain(str(fault)) for fault in faults]
    if len(lines) > LISTED_FAULTS:
        lines[LISTED_FAULTS:] = [f"… and {len(lines) - LISTED_FAULTS:,} more."]
    if lines:
        st.error("  \n".join(lines), icon=":material/edit:")


def file_stem(name: str) -> str:
    return re.sub(r"\W+", "-", name).strip("-").lower()[:60] or "scenario"
