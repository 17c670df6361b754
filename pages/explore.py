"""Put the plan to the test: how many, how sure, measured how, and against what."""

from facloc.editing.moving import movable
from facloc.ui.frame import page
from facloc.ui.navigation import view_tabs
from facloc.ui.steps import comparing, distance, how_many, uncertainty

STEPS = {"how_many": how_many, "uncertainty": uncertainty, "distance": distance, "compare": comparing}

with page("explore") as work:
    titles = {"uncertainty": "Uncertainty", "distance": "Distance", "compare": "Compare"}
    if work.draft.service == "flows" and movable(work.draft):
        titles = {"how_many": "How many moves"} | titles
    elif work.draft.service == "nearest" or work.views.get("explore") == "how_many":
        titles = {"how_many": "How many"} | titles
    if work.draft.service == "nearest" and work.draft.distances and work.views.get("explore") != "distance":
        del titles["distance"]
    view, tab = view_tabs("explore", titles)
    with tab:
        STEPS[view].view(work)
