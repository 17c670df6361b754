"""Hand the plan over: a report, files for other programs, or a link."""

from facloc.ui.frame import page
from facloc.ui.steps.sharing import share

with page("share") as work:
    share(work)
