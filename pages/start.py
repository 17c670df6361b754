"""The three ways in: a floor, a spreadsheet or an example."""

from facloc.ui.frame import WAYS_IN, page
from facloc.ui.navigation import view_tabs
from facloc.ui.steps.floor_start import floor_start
from facloc.ui.steps.gallery import gallery
from facloc.ui.steps.importing import import_step

STEPS = {"floor": floor_start, "files": import_step, "gallery": gallery}

with page("start") as work:
    view, tab = view_tabs("start", WAYS_IN)
    with tab:
        STEPS[view](work)
