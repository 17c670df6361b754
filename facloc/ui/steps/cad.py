"""Checking a CAD drawing before it becomes the floor: its size, and what each layer is."""

from dataclasses import dataclass, field, replace
from functools import partial

import streamlit as st

from facloc.editing.draft import Draft
from facloc.errors import ScenarioError
from facloc.files.cad.drawing import Drawing
from facloc.files.cad.importing import contents, open_drawing, unit_for, with_floor
from facloc.files.cad.layers import ROLES, Role, guessed_roles
from facloc.files.cad.preview import preview_svg
from facloc.files.cad.survey import LAYER_QUESTION, FloorPlan, survey
from facloc.files.dialogue import Dialogue, Question
from facloc.files.kinds import stem_of
from facloc.ui.state import Workspace, bound
from facloc.ui.text import lead, plain, show_faults

_HELP: dict[Role, str] = {
    "outline": "The edge of the floor. Without one, it follows the outer walls.",
    "wall": "Nothing stands on them, and no trip crosses them. Single lines, double lines and closed shapes all work.",
    "machine": "Each block or closed shape is one machine, named by its block or by the text inside it.",
    "no-go": "Closed shapes on which nothing may stand, but which trips may cross.",
    "all": "For a single layer: its edge is the outline, lines and thin shapes are walls, the rest machines.",
    "ignore": "Not even shown in the backdrop.",
}
_RARE_ROLES: tuple[Role, ...] = ("all", "ignore")


@dataclass
class _Review:
    """One drawing at a time, since it can be large. `outcome` is for the `answers` and unit in `outcome_for`."""

    key: int
    drawing: Drawing
    guesses: dict[str, Role]
    answers: dict[str, str] = field(default_factory=dict)
    outcome_for: object = None
    outcome: tuple[Dialogue, FloorPlan | ScenarioError] | None = None

    def read(self, unit: str) -> tuple[Dialogue, FloorPlan | ScenarioError]:
        if self.outcome is None or self.outcome_for != (unit, self.answers):
            dialogue = Dialogue(self.answers)
            try:
                self.outcome = dialogue, survey(self.drawing, self.guesses, unit, dialogue)
            except ScenarioError as error:
                self.outcome = dialogue, error
            self.outcome_for = (unit, dict(self.answers))
        return self.outcome


def review(work: Workspace, name: str, data: bytes) -> bool:
    """True on the run in which the user takes the floor."""
    try:
        state = _review_of(data)
    except ScenarioError as error:
        show_faults(error.faults)
        return False
    controls, picture = st.columns([2, 3], gap="large")
    may_add = work.is_touched and not work.draft.is_geographic
    adds = may_add and st.session_state.get("cad-adds", False)
    base = work.draft if adds else Draft(name=stem_of(name))
    with picture, st.spinner("Joining the lines…"):
        dialogue, plan = state.read(unit_for(base))
    with controls:
        _questions(state, dialogue)
    with picture:
        if isinstance(plan, ScenarioError):
            show_faults(plan.faults)
            return False
        lead(f"The floor is {plan.size}, with {contents(plan)}.")
        if plan.unit_doubt:
            st.warning(plain(plan.unit_doubt), icon=":material/straighten:")
        with st.container(horizontal=True, vertical_alignment="center"):
            is_taken = st.button("The size is right: use this floor", type="primary")
            if may_add:
                st.checkbox("Add it to the open scenario", key="cad-adds", help="Otherwise it starts a new one.")
        st.image(preview_svg(plan), width="stretch")
        st.caption("  \n".join(plain(note) for note in dialogue.notes if note != plan.unit_doubt))
    if is_taken:
        (work.edit if adds else work.load)(_draft(base, plan, dialogue))
        del st.session_state["cad-review"]
    return is_taken


def _review_of(data: bytes) -> _Review:
    state: _Review | None = st.session_state.get("cad-review")
    if state is None or state.key != hash(data):
        st.session_state.pop("cad-review", None)
        with st.spinner("Reading the drawing…"):
            drawing = open_drawing(data)
            state = st.session_state["cad-review"] = _Review(hash(data), drawing, guessed_roles(drawing))
    return state


def _questions(state: _Review, dialogue: Dialogue) -> None:
    layers = {key: question for key, question in dialogue.questions.items() if key.startswith(LAYER_QUESTION)}
    for key, question in dialogue.questions.items():
        if key not in layers:
            binding = bound(f"cad-{key}", question.answer, partial(state.answers.__setitem__, key))
            options = question.options
            st.selectbox(question.text, list(options), format_func=options.__getitem__, filter_mode=None, **binding)
    roles = {question.answer for question in layers.values()}
    folded = [role for role in _RARE_ROLES if role not in roles]
    for role in _HELP:
        if role not in folded:
            _layers_for(role, layers, state)
    st.caption("All other layers are drawn as a backdrop.")
    if folded:
        with st.expander("More roles"):
            for role in folded:
                _layers_for(role, layers, state)


def _layers_for(role: Role, layers: dict[str, Question], state: _Review) -> None:
    own = [key for key, question in layers.items() if question.answer == role]

    def store(chosen: list[str]) -> None:
        state.answers |= dict.fromkeys(own, "backdrop") | dict.fromkeys(chosen, role)

    st.multiselect(
        ROLES[role],
        list(layers),
        format_func=lambda key: key.removeprefix(LAYER_QUESTION),
        placeholder="Choose layers",
        help=_HELP[role],
        **bound(f"cad-{role}", own, store),
    )


def _draft(base: Draft, plan: FloorPlan, dialogue: Dialogue) -> Draft:
    merging = Dialogue()
    draft = with_floor(base, plan, merging)
    # The user has confirmed the size, so that doubt is settled.
    unused = [note for note in dialogue.warnings + merging.warnings if note != plan.unit_doubt]
    has_walls = any(zone.kind == "wall" for zone in plan.zones)
    travel = "around_walls" if has_walls and draft.travel == "direct" else draft.travel
    return replace(draft, travel=travel, unused=(*draft.unused, *unused))
