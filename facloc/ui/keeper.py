"""The copy of the work that the visitor's own browser keeps, and what the browser tells us about itself."""

from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from facloc.errors import ScenarioError
from facloc.files.saved_work import pack_work, unpack_work
from facloc.ui.components import component
from facloc.ui.state import Workspace, workspace
from facloc.ui.text import plain

_KEY = "keeper"
_LAPTOP_WIDTH = 1366
# The copy is sent again after every edit, which beyond this many characters would be felt.
MOST_KEPT = 6_000_000


def _memory() -> dict[str, Any]:
    memory: dict[str, Any] = st.session_state.setdefault("keeper_memory", {})
    return memory


def window_width() -> int:
    return int(_memory().get("width", _LAPTOP_WIDTH))


def keep_in_browser(work: Workspace, notices: DeltaGenerator) -> None:
    memory = _memory()
    if work.is_touched and memory.get("draft") is not work.draft:
        packed = pack_work(work.draft)
        entry = {"slot": work.slot, "name": work.draft.name, "work": packed} if len(packed) <= MOST_KEPT else None
        memory.update(draft=work.draft, entry=entry)
    if work.is_touched and (memory["entry"] is None or memory.get("refused")):
        cause = "It is too large" if memory["entry"] is None else "The browser has no room, or allows no storage"
        notices.warning(f"This browser is not keeping a copy of your work. {cause}. Download it under Share.")
    data = {"session": work.session, "entry": memory.get("entry"), "request": memory.get("request")}
    data["chosen"] = memory.get("chosen", 0)
    component("keeper")(key=_KEY, data=data, on_browser_change=_hear_browser, on_restored_change=_restore)


def offer_restore() -> None:
    memory = _memory()
    if not (offer := memory.get("offer")) or "request" in memory:
        return
    with st.container(horizontal=True, vertical_alignment="center", width="content", key="restore"):
        st.markdown(plain(f"This browser kept your work on “{str(offer[0])[:40]}”."), width="content")
        st.button("Restore", type="primary", on_click=memory.update, kwargs={"request": "restore"})
        st.button("Discard", on_click=memory.update, kwargs={"request": "discard"})
        if len(offer) > 1:
            with st.popover("Older work"):
                for at, name in enumerate(offer[1:], 1):
                    wish = {"request": "restore", "chosen": at}
                    st.button(plain(str(name)[:40]), key=f"older-{at}", on_click=memory.update, kwargs=wish)


def _hear_browser() -> None:
    _memory().update({key: st.session_state[_KEY].browser[key] for key in ("width", "offer", "refused")})


def _restore() -> None:
    work = workspace()
    try:
        work.load(unpack_work(st.session_state[_KEY].restored))
    except ScenarioError as error:
        work.messages.append(str(error))
    else:
        _memory()["request"] = "discard"
