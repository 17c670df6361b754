"""Keep named scenarios and see them side by side."""

from facloc.ui.frame import page
from facloc.ui.steps import comparing
from facloc.ui.text import lead

with page("compare") as work:
    if not work.draft.kept:
        lead("Keep this scenario, change something on another page, and come back to see the two side by side.")
    comparing.keep_form(work)
    if work.draft.kept:
        scenarios = {scenario.name: scenario for scenario in work.draft.kept}
        scenarios |= {comparing.CURRENT: work.scenario} if work.scenario else {}
        results = comparing.all_results(work, scenarios)
        if len(scenarios) > 1:
            comparing.two_compared(scenarios, results)
        comparing.overview(work, scenarios, results)
