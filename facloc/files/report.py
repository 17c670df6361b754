"""One self-contained HTML file: a first page to hand to a manager, and the detail after it."""

import math
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from html import escape
from pathlib import Path
from typing import Any

import pandas as pd

from facloc.basics.words import count, listing, number, percent, rounded
from facloc.editing.draft import text_rows
from facloc.picture.plan import PlanPicture
from facloc.picture.svg import scene_svg
from facloc.plans.breakdown import by_distance, by_facility, by_flow, left_out
from facloc.plans.evaluation import evaluate
from facloc.plans.floor import has_floor
from facloc.plans.phrases import cost_words, length_text, travel_unit
from facloc.plans.summary import GOALS, decisions, facts, headline, verdict
from facloc.result import Plan, Result
from facloc.scenario import Scenario
from facloc.scenario.columns import EXISTING, FACILITIES, FLOWS, GAPS, REGIONS, SUPPLIERS, Table
from facloc.studies.alternatives import Alternatives, alternatives_table, has_alternatives, ranking_note
from facloc.studies.sensitivity import largest_swings
from facloc.travel.words import OPENSTREETMAP_LICENCE, credit, measured_how

_MOST_ROWS = 25
_FIRST_PAGE_STEPS, _FIRST_PAGE_NOTES = 10, 2
_CLAIMS = {
    "likely": "no plan within the rules costs less",
    "cautious": "no plan within what is certainly allowed has a lower worst case",
    "optimistic": "no plan within what may be allowed has a lower best case",
}


def report_html(scenario: Scenario, result: Result, alternatives: Alternatives | None) -> str:
    plan, title = result.plan, scenario.name or "Where the new facilities should go"
    if plan is None or result.cost is None:
        raise ValueError("A report needs a plan.")
    steps, facilities = decisions(scenario, plan), by_facility(scenario, plan)
    # With their loads and trips, the facilities' table would be wider than the paper.
    loads = facilities.filter(regex="^(Points|Load|Capacity|Mean|Longest)").columns
    details = {
        "The recommendation in full": _list(steps) if len(steps) > _FIRST_PAGE_STEPS else "",
        "Is it the best?": _paragraphs(_proof(scenario, result)),
        "Where the cost comes from": _table(facilities.drop(columns=loads))
        + f"<h3>The dearest trips</h3>{_table(by_flow(scenario, plan, 10))}",
        "Who is served": _table(facilities[["Facility", *loads]]) + _service(scenario, plan) if len(loads) else "",
        "What it may really cost": _uncertainty(scenario, plan, result.alpha),
        "Alternatives": _alternatives(scenario, result, alternatives),
        "Notes": _list(result.notices) if len(result.notices) > _FIRST_PAGE_NOTES else "",
        "Assumptions": _list(_assumptions(scenario, result))
        + "".join(_inputs(scenario, table) for table in (FACILITIES, REGIONS, EXISTING, SUPPLIERS, FLOWS, GAPS)),
    }
    style = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")
    return (
        '<!doctype html><html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(title)}</title><style>{style}</style></head><body>"
        f'<div class="first"><h1>{escape(title)}</h1><p class="byline">Made with facloc on {date.today():%d %B %Y}</p>'
        f'{_first_page(scenario, result, plan, steps)}</div><div class="detail">{_paragraphs(scenario.notes)}'
        + "".join(f"<section><h2>{heading}</h2>{body}</section>" for heading, body in details.items() if body)
        + "</div></body></html>"
    )


def _first_page(scenario: Scenario, result: Result, plan: Plan, steps: Sequence[str]) -> str:
    notices, shown = result.notices, _FIRST_PAGE_STEPS - 1
    if len(steps) > _FIRST_PAGE_STEPS:
        steps = [*steps[:shown], f"{len(steps) - shown} more are listed overleaf."]
    notes = notices if len(notices) <= _FIRST_PAGE_NOTES else [f"There are {len(notices)} notes on the input overleaf."]
    if scenario.has_positions:
        figure = scene_svg(PlanPicture(scenario, plan).scene, "The plan", 720, 450)
    else:
        figure = _bars(
            [(one.Area, one.Load) for one in by_facility(scenario, plan).head(_FIRST_PAGE_STEPS).itertuples()],
            "Load",
            rounded,
        )
    return (
        f'<p class="headline">{escape(headline(scenario, result))}</p>{_paragraphs(verdict(scenario, result))}'
        f'<h2>Recommendation</h2><div class="steps">{_list(steps)}</div><figure>{figure}</figure>'
        + _paragraphs(" ".join(facts(scenario, result)), *(f"Note: {note}" for note in notes))
    )


def _bars(rows: Sequence[tuple[Any, Any]], title: str, words: Callable[[float], str]) -> str:
    longest = max((value for _, value in rows), default=0) or 1
    bars = (
        f'<tr><td>{escape(name)}</td><td class="number">{words(value)}</td>'
        f'<td class="bar"><i style="width:{100 * value / longest:.1f}%"></i></td></tr>'
        for name, value in rows
    )
    return f'<table><thead><tr><th></th><th class="number">{title}</th><th></th></tr></thead>{"".join(bars)}</table>'


def _service(scenario: Scenario, plan: Plan) -> str:
    reasons = list(left_out(scenario, plan).items())
    more = f" (the first {_MOST_ROWS} of {len(reasons):,})" if len(reasons) > _MOST_ROWS else ""
    missed = f"<h3>Left out{more}</h3>{_table(pd.DataFrame(reasons[:_MOST_ROWS], columns=['Point', 'Why']))}"
    return _bars(by_distance(scenario, plan), "Share of the weight", percent) + (missed if reasons else "")


def _paragraphs(*texts: str | None) -> str:
    return "".join(f"<p>{escape(text)}</p>" for text in texts if text)


def _list(items: Iterable[str]) -> str:
    return "<ul>" + "".join(f"<li>{escape(item)}</li>" for item in items) + "</ul>"


def _table(table: pd.DataFrame, numeric: Sequence[bool] = ()) -> str:
    def row(tag: str, values: Iterable[object]) -> str:
        cells = (
            f'<{tag} class="{"number" if is_number else "text"}">{escape(_text(value, name))}</{tag}>'
            for value, name, is_number in zip(values, table.columns, numeric, strict=True)
        )
        return f"<tr>{''.join(cells)}</tr>"

    numeric = numeric or [pd.api.types.is_numeric_dtype(kind) for kind in table.dtypes]
    body = "".join(row("td", values) for values in table.itertuples(index=False))
    return f"<table><thead>{row('th', table.columns)}</thead><tbody>{body}</tbody></table>"


def _text(value: object, column: str) -> str:
    if not isinstance(value, float):
        return str(value)
    return "" if not math.isfinite(value) else number(value, 8 if column in ("x", "y", "Longitude", "Latitude") else 4)


def _proof(scenario: Scenario, result: Result) -> str:
    if result.status == "optimal":
        return f"Yes. The solver proved that {_CLAIMS[result.stance]}, and the plan was checked again."
    if result.lower_bound:
        bound = f"no plan can cost less than {cost_words(scenario, result.lower_bound)}"
        return f"Not proven. It is the best plan found, and {bound}, which is {percent(result.gap or 0)} less."
    return "Not proven. It is the best plan that a search found; how much a better one could save is not known."


def _uncertainty(scenario: Scenario, plan: Plan, alpha: float) -> str:
    if not scenario.is_uncertain:
        return _paragraphs("No give or take was entered, so every number is treated as exact.")
    priced = evaluate(scenario, plan, "likely", alpha)
    low, high = (cost_words(scenario, end) for end in priced.cost_range)
    swings = [f"{one.input} ({number(one.swing, 3)})" for one in largest_swings(scenario, plan, alpha, 4)]
    return _paragraphs(
        f"Most likely {cost_words(scenario, priced.likely_cost)}; between {low} and {high}, allowing for "
        f"{percent(1 - alpha)} of each give or take. The ends need every number at its best, or its worst, at once.",
        f"The inputs that can swing the cost most: {listing(swings)}." if swings else None,
    )


def _alternatives(scenario: Scenario, result: Result, alternatives: Alternatives | None) -> str:
    if not has_alternatives(scenario) or alternatives is None:
        return ""
    table = _table(alternatives_table(scenario, result, alternatives)) if alternatives.results else ""
    return table + _paragraphs(ranking_note(alternatives))


def _assumptions(scenario: Scenario, result: Result) -> Iterable[str]:
    if scenario.objective == "coverage":
        reach = length_text(scenario, scenario.radius or 0)
        yield f"The goal: leave the least weight farther than {reach} from its facility."
    else:
        yield f"The goal: {GOALS[scenario.objective].lower()}, where a trip costs its weight times its distance."
    if scenario.service == "nearest":
        yield (
            "A point's demand may be split among facilities."
            if scenario.split_demand
            else "Each point is served by one facility."
        )
    elif scenario.flows is None:
        yield "Each new facility trades with each existing one at that one's weight, and with each new one at weight 1."
    if scenario.flows is not None:
        yield f"Traffic is as in the {count(len(scenario.flows), 'flow')} listed."
    yield f"Trips are measured {measured_how(scenario)}."
    if roads := credit(scenario):
        yield f"{roads}, under the Open Database Licence ({OPENSTREETMAP_LICENCE})."
    if scenario.max_distance is not None:
        yield f"No point is served from farther than {length_text(scenario, scenario.max_distance)}."
    if scenario.objective == "total" and scenario.rate != 1:
        rate = f"{number(scenario.rate)} {scenario.currency}".rstrip()
        yield f"The rate is {rate} per {travel_unit(scenario) or 'unit of weight and distance'}."
    if has_floor(scenario):
        clearance = f"{number(scenario.clearance)} {scenario.unit}".strip()
        yield f"What is placed anew stands on free floor, with a clearance of {clearance}. Machines do not block trips."
    if result.stance != "likely":
        yield f"This is the {result.stance} plan, allowing for {percent(1 - result.alpha)} of each give or take."


def _inputs(scenario: Scenario, table: Table) -> str:
    rows = getattr(scenario, table.key)
    if not rows:
        return ""
    titles = [column.title(scenario.is_geographic) for column in table.columns]
    cells = pd.DataFrame(list(text_rows(table, rows[:_MOST_ROWS])), columns=titles)
    filled = (cells != "").any()
    numeric = [column.is_numeric for column, is_filled in zip(table.columns, filled, strict=True) if is_filled]
    more = f" (the first {_MOST_ROWS} of {len(rows):,})" if len(rows) > _MOST_ROWS else ""
    return f"<h3>{table.title}{more}</h3>{_table(cells.loc[:, filled], numeric)}"
