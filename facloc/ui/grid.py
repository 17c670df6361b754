"""An editable table that loses no edit.

`st.data_editor` reports all changes since the data it was given. So it is given a frozen base for as long as it
is on screen, and its changes are applied to that base afresh each time. It gets a new base, under a new key, only
when it was off screen or the rows were changed from elsewhere.
"""

from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from typing import Any

import pandas as pd
import streamlit as st

from facloc.editing.cell_text import is_yes
from facloc.editing.draft import Rows

ROW_HEIGHT = 33
_SPARE_ROWS = 40


@dataclass(frozen=True)
class Edit:
    """`origins[i]` is the position that row i had before the edit, or None if it is new."""

    rows: Rows
    origins: list[int | None]


@dataclass
class _Grid:
    """`base` and `shown` end in spare empty rows; `rows` are the caller's, without them."""

    key: str
    fields: Sequence[str]
    config: Mapping[str, Any]
    on_edit: Callable[[Edit], None]
    rows: Rows
    base: Rows
    shown: Rows
    kept_from_base: Sequence[int]
    changes: Mapping[str, Any] = field(default_factory=dict)

    def absorb(self) -> None:
        changes = st.session_state.get(self.key)
        if not changes or changes == self.changes:
            return
        self.changes = deepcopy(dict(changes))
        edited = {int(at): cells for at, cells in changes["edited_rows"].items()}
        kept = sorted(set(range(len(self.base))) - set(changes["deleted_rows"]))
        rows = [self._row(self.base[at], edited[at]) if at in edited else self.base[at] for at in kept]
        added = [self._row([""] * len(self.fields), cells) for cells in changes["added_rows"]]
        was_at = {in_base: at for at, in_base in enumerate(self.kept_from_base)}
        places = [was_at.get(at) for at in kept] + self._origins_of_added(added)
        origins = [at if at is not None and at < len(self.rows) else None for at in places]
        self.shown, self.kept_from_base = (*rows, *added), kept
        while origins and origins[-1] is None and not any(self.shown[len(origins) - 1]):
            origins.pop()
        if self.shown[: len(origins)] != self.rows:
            self.rows = self.shown[: len(origins)]
            self.on_edit(Edit(self.rows, origins))

    def _row(self, cells: Sequence[str], changes: Mapping[str, Any]) -> tuple[str, ...]:
        values = (changes.get(name, cell) for name, cell in zip(self.fields, cells, strict=True))
        return tuple("yes" if value is True else str(value or "").strip() for value in values)

    def _origins_of_added(self, added: list[tuple[str, ...]]) -> list[int | None]:
        """Added rows carry no identity, so they are matched by content."""
        first = len(self.kept_from_base)
        origins: list[int | None] = [None] * len(added)
        for _, old, old_end, new, new_end in SequenceMatcher(None, self.shown[first:], added, False).get_opcodes():
            for step in range(min(old_end - old, new_end - new)):
                origins[new + step] = first + old + step
        return origins


def _grids() -> dict[str, _Grid]:
    grids: dict[str, _Grid] = st.session_state.setdefault("grids", {})
    return grids


def absorb_edits() -> None:
    """Called before anything is drawn, so that the whole page reflects the edit."""
    for one in list(_grids().values()):
        one.absorb()


def grid(
    name: str,
    fields: Sequence[str],
    rows: Rows,
    config: Mapping[str, Any],
    on_edit: Callable[[Edit], None],
    *,
    height: int,
    fixed: bool = False,
    flags: Sequence[str] = (),
) -> None:
    """Show the columns named in `config`; each row has a cell for every one of `fields`. `flags` are tick boxes."""
    state = _grids().get(name)
    if state is None or state.key not in st.session_state or state.rows != rows or state.config != config:
        st.session_state.grid_count = st.session_state.get("grid_count", 0) + 1
        key = f"grid-{name}-{st.session_state.grid_count}"
        # Streamlit's own line for adding a row swallows what is typed into it.
        base = rows if fixed else rows + (("",) * len(fields),) * _SPARE_ROWS
        state = _grids()[name] = _Grid(key, fields, config, on_edit, rows, base, base, range(len(base)))
    cells = pd.DataFrame(list(state.base), columns=list(fields), dtype="string")[list(config)]
    st.data_editor(
        cells.assign(**{flag: cells[flag].map(is_yes).astype(bool) for flag in flags}),
        key=state.key,
        column_config=deepcopy(dict(config)),
        num_rows="fixed" if fixed else "dynamic",
        hide_index=True,
        placeholder="",
        height=height,
    )
