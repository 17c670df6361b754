"""Start from an example, or from nothing."""

import streamlit as st

from facloc.editing.draft import Draft
from facloc.examples import EXAMPLES, example
from facloc.ui.frame import page
from facloc.ui.navigation import go_to
from facloc.ui.steps.thumbnails import thumbnail
from facloc.ui.text import lead, plain

with page("gallery") as work:
    lead("Open an example and type over it, or start empty. Undo brings your own work back.")
    with st.container(horizontal=True):
        for label, draft, route in (
            ("Start empty", Draft(), "plan"),
            ("Start with a drawing", Draft(unit="m"), "draw"),
            ("Start with a spreadsheet", Draft(), "files"),
        ):
            if st.button(label, icon=":material/add:"):
                work.load(draft, is_example=True)
                go_to(route)
    for first in range(0, len(EXAMPLES), 3):
        for name, column in zip(EXAMPLES[first : first + 3], st.columns(3, border=True), strict=False):
            scenario = example(name)
            with column:
                if st.button(plain(scenario.name), key=f"open-{name}", type="primary", width="stretch"):
                    work.load(Draft.of(scenario), is_example=True)
                    go_to("plan")
                st.image(thumbnail(name), width="stretch", alt=f"The plan for {scenario.name}")
                st.markdown(plain(scenario.notes))
