"""Put the plan to the test: how many, how sure, measured how, and against what."""

from facloc.editing.moving import movable
from facloc.ui.frame import page
from facloc.ui.navigation import view_tabs
from facloc.ui.steps import comparing, distance, how_many, uncertainty

STEPS = {"how_many": how_many, "uncertainty": uncertainty, "distance": distance, "compare": comparing}

with page("explore") as work:
    is_counted = work.draft.service == "nearest"
    counting = {"how_many": "How many" if is_counted else "How many moves"}
    others = {"uncertainty": "Uncertainty", "distance": "Distance", "compare": "Compare"}
    view, tab = view_tabs("explore", counting | others if is_counted or movable(work.draft) else others | counting)
    with tab:
        STEPS[view].view(work)
