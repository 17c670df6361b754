"""Hand the plan over: a report, files for other programs, or a link."""

import streamlit as st

from facloc.ui.downloads import plan_files, scenario_files
from facloc.ui.frame import page
from facloc.ui.solving import valid_scenario
from facloc.ui.steps import sharing

with page("share") as work:
    if scenario := valid_scenario(work):
        files, preview = st.columns([2, 3], gap="large")
        with files:
            st.subheader("The answer")
            if result := sharing.result_to_share(work):
                plan_files(work, scenario, result)
            st.subheader("Your scenario")
            scenario_files(scenario, result)
            sharing.link(scenario)
        if result:
            with preview:
                sharing.report_preview(work, scenario, result)
