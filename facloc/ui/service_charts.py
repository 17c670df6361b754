"""Loads and trips as charts: beside a map, or in its place when the scenario has no positions."""

import streamlit as st

from facloc.plans.breakdown import by_distance, by_facility
from facloc.result import Plan
from facloc.scenario import Scenario
from facloc.ui.charts import bar_chart, load_chart

_MOST_BARS = 30


def service_charts(scenario: Scenario, plan: Plan, side_by_side: bool = True) -> None:
    loads, trips = st.columns(2, gap="medium") if side_by_side else (st.container(), st.container())
    with loads:
        table = by_facility(scenario, plan)
        if not scenario.has_positions:
            table["Facility"] = table["Area"] + " (" + table["Facility"] + ")"
        st.markdown("**Loads**" if len(table) <= _MOST_BARS else f"**The {_MOST_BARS} largest loads**")
        load_chart(table.nlargest(_MOST_BARS, "Load"))
    with trips:
        if bands := by_distance(scenario, plan):
            st.markdown(f"**Demand by {'time' if scenario.measure == 'time' else 'distance'}**")
            bar_chart(bands, "Share of the weight", ".0%")
