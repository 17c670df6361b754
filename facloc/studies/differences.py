"""What changed in the inputs between two scenarios."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from facloc.editing.cell_text import cell_text
from facloc.plans.summary import GOALS, SERVICES, norm_description
from facloc.scenario import Scenario
from facloc.scenario.columns import FLOWS, TABLES, Table


@dataclass(frozen=True)
class Difference:
    where: str
    what: str
    before: str
    after: str


def differences(first: Scenario, second: Scenario) -> Iterator[Difference]:
    for (what, before), after in zip(_settings(first).items(), _settings(second).values(), strict=True):
        if before != after:
            yield Difference("Settings", what, before, after)
    for table in TABLES.values():
        old, new = _by_name(first, table), _by_name(second, table)
        for name in old | new:
            if name not in old or name not in new:
                yield Difference(table.title, name, *(("not there", "added") if name in new else ("there", "removed")))
            elif old[name] != new[name]:
                for column in table.columns:
                    before, after = (cell_text(column.kind, getattr(rows[name], column.field)) for rows in (old, new))
                    if before != after and column.field not in ("source", "target"):
                        yield Difference(table.title, f"{name}: {column.title(second.is_geographic)}", before, after)


def _settings(scenario: Scenario) -> dict[str, str]:
    return {
        "What is placed": SERVICES[scenario.service],
        "Goal": GOALS[scenario.objective],
        "Reach": cell_text("amount", scenario.radius),
        "Distance": norm_description(scenario),
        "Positions": "longitude and latitude" if scenario.is_geographic else "x and y",
        "Unit": scenario.unit,
        "Clearance": cell_text("amount", scenario.clearance),
        "Trips go": scenario.travel.replace("_", " "),
        "Roads": f"{scenario.roads.source}, {scenario.roads.mode}" if scenario.roads else "",
        "Trips count in": scenario.measure,
        "Speed": cell_text("amount", scenario.speed),
        "Detour factor": cell_text("amount", scenario.detour),
        "Split demand": "yes" if scenario.split_demand else "no",
        "Longest allowed trip": cell_text("amount", scenario.max_distance),
        "Rate": f"{cell_text('amount', scenario.rate)} {scenario.currency}".strip(),
        "Flows": "as listed" if scenario.flows is not None or scenario.service == "nearest" else "between all pairs",
    }


def _by_name(scenario: Scenario, table: Table) -> dict[str, Any]:
    rows, seen = {}, Counter[str]()
    for row in getattr(scenario, table.key) or ():
        if hasattr(row, "name"):
            name = row.name or "(no name)"
        else:
            name = " – ".join(sorted((row.source, row.target)) if table is FLOWS else (row.source, row.target))
        seen[name] += 1
        rows[name if seen[name] == 1 else f"{name} ({seen[name]})"] = row
    return rows
