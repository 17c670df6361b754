"""The answer in plain words, for the app, the command line and the report."""

from collections.abc import Iterator

import numpy as np

from facloc.basics.types import NormKind
from facloc.basics.words import cost_text, count, listing, number, percent
from facloc.plans.breakdown import cost_split, left_out, trip_figures
from facloc.plans.phrases import (
    cost_unit,
    cost_words,
    length_text,
    place_phrase,
    place_text,
    position_text,
    range_words,
    site_name,
)
from facloc.result import Placement, Plan, Result
from facloc.scenario import Scenario
from facloc.travel.trips import placed, standing_count, stays
from facloc.travel.words import measured_how

SERVICES = {"flows": "Machines, with traffic to many others", "nearest": "Stations or depots: each point uses one"}
GOALS = {"total": "Least total travel", "worst": "Shortest worst trip", "coverage": "Most within reach"}
NORMS: dict[NormKind, str] = {
    "rectilinear": "At right angles",
    "euclidean": "In a straight line",
    "chebyshev": "By overhead crane",
    "block": "Along set directions",
}
COST_NAMES = {"total": "Total cost", "worst": "Worst weighted trip", "coverage": "Weight out of reach"}
_STANCE_NOTES = {"likely": "", "cautious": " at worst", "optimistic": " at best"}


def norm_description(scenario: Scenario) -> str:
    points = "; ".join(f"{number(x, 4)} {number(y, 4)}" for x, y in scenario.norm.points)
    return f"{NORMS[scenario.norm.kind]} ({f'block norm through {points}' if points else scenario.norm.kind})"


def cost_label(scenario: Scenario, result: Result) -> str:
    return COST_NAMES[scenario.objective] + _STANCE_NOTES[result.stance]


def headline(scenario: Scenario, result: Result) -> str:
    """The saving if there is a today, and otherwise the cost."""
    if result.cost is None:
        return "No plan."
    cost, today = cost_words(scenario, result.cost), result.today_cost
    if scenario.objective == "coverage" and (weight := _whole_weight(scenario, result)):
        within = f"{_share(1 - result.cost / weight)} within {length_text(scenario, scenario.radius or 0)}"
        within += _STANCE_NOTES[result.stance]
        if today is None or not _changes_anything(scenario, result):
            return f"{within}."
        return f"{within}, against {_share(1 - today / weight)} today."
    if today is None or all(row.is_pinned and not row.optional for row in scenario.facilities):
        return f"{cost_label(scenario, result)} {cost}."
    if not _changes_anything(scenario, result) or np.isclose(today, result.cost, rtol=1e-9, atol=0):
        return f"{cost_label(scenario, result)} {cost}, the same as today."
    change = cost_words(scenario, abs(today - result.cost))
    share = f" ({percent(abs(today - result.cost) / today)})" if today else ""
    against = (
        f"Saves {change}{share} against today" if result.cost < today else f"Costs {change}{share} more than today"
    )
    return f"{against}. {cost_label(scenario, result)} {cost}."


def _whole_weight(scenario: Scenario, result: Result) -> float:
    """Under another stance the weight out of reach is at one end of its range, so no share of the cores is true."""
    return (
        float(scenario.arrays.weights.sum())
        if result.stance == "likely" or not scenario.arrays.weight_spreads.any()
        else 0.0
    )


def _share(share: float) -> str:
    return "Over 99%" if 0.99 < share < 1 - 1e-12 else percent(max(share, 0))


def _changes_anything(scenario: Scenario, result: Result) -> bool:
    kept = [stays(row, one) for _, row, one in placed(scenario, Plan(result.placements))]
    return not all(kept) or len(kept) != standing_count(scenario)


def verdict(scenario: Scenario, result: Result) -> str:
    """Whether the plan is the best, and what an open gap means for the person who must decide."""
    if result.status != "feasible" or result.cost is None:
        return result.message
    if not result.lower_bound:
        return "The best plan found. It keeps every rule, but how near it is to the best is not known."
    gap, most = result.gap or 0, cost_words(scenario, result.cost - result.lower_bound)
    if gap <= 0.01:
        return f"As good as the best, in practice: no plan is more than {percent(gap)} better, which would save {most}."
    if gap <= 0.05:
        return f"Near the best: no plan is more than {percent(gap)} better, which would save {most}."
    return f"The best plan found, and it keeps every rule. One up to {percent(gap)} better may exist, or may not."


def decisions(scenario: Scenario, plan: Plan) -> list[str]:
    """What to do, the changes first: what opens or moves, what closes, and what stays."""
    built = placed(scenario, plan)
    sentences = [placement_sentence(scenario, one) for _, row, one in built if not stays(row, one)]
    names = {row.name for _, row, _ in built}
    if closed := [row.name for row in scenario.facilities if row.home and row.name not in names]:
        sentences.append(f"Close {listing(closed, most=12)}.")
    if kept := [row.name for _, row, one in built if stays(row, one)]:
        sentences.append(f"Keep {listing(kept, most=12)} where {'it is' if len(kept) == 1 else 'they are'}.")
    return sentences


def placement_sentence(scenario: Scenario, placement: Placement) -> str:
    facility = scenario.facilities[scenario.arrays.index[placement.facility] - len(scenario.existing)]
    where = place_phrase(scenario, placement)
    if stays(facility, placement):
        return f"Keep {facility.name} {where}."
    if facility.home is None:
        return f"{'Open' if facility.optional else 'Put'} {facility.name} {where}."
    if (placement.x, placement.y) == facility.home:
        return f"Turn {facility.name} where it stands."
    if scenario.is_geographic or site_name(scenario, placement):
        return f"Move {facility.name} to {place_text(scenario, placement)}."
    return f"Move {facility.name} from {position_text(scenario, *facility.home)} to {place_text(scenario, placement)}."


def facts(scenario: Scenario, result: Result) -> list[str]:
    """What follows the decisions: the parts of the cost, the trips, who is left out, the range and the measure."""
    if (plan := result.plan) is None:
        return []
    sentences = [_split_sentence(scenario, plan), _trips_sentence(scenario, plan), *_left_out_sentences(scenario, plan)]
    return list(filter(None, [*sentences, _range_sentence(scenario, result), f"Measured {measured_how(scenario)}."]))


def _split_sentence(scenario: Scenario, plan: Plan) -> str | None:
    parts = cost_split(scenario, plan)
    if scenario.objective != "total" or len(parts) < 2:
        return None
    return f"The cost is {listing(f'{cost_words(scenario, cost)} {name.lower()}' for name, cost in parts.items())}."


def _trips_sentence(scenario: Scenario, plan: Plan) -> str | None:
    if scenario.service != "nearest" or (figures := trip_figures(scenario, plan)) is None:
        return None
    mean, longest = (length_text(scenario, length, 3) for length in (figures.mean, figures.longest))
    sentence = f"The mean trip is {mean} and the longest {longest}"
    if figures.within_reach is not None and scenario.objective != "coverage":
        within = length_text(scenario, scenario.radius or 0)
        sentence += f"; {_share(figures.within_reach).lower()} of the weight is within {within}"
    return sentence + "."


def _left_out_sentences(scenario: Scenario, plan: Plan) -> Iterator[str]:
    reasons = left_out(scenario, plan)
    for reason in dict.fromkeys(reasons.values()):
        names = [name for name, why in reasons.items() if why == reason]
        yield f"{reason}: {listing(names, most=4) if len(names) < 30 else count(len(names), 'point')}."


def _range_sentence(scenario: Scenario, result: Result) -> str | None:
    if result.cost_range is None or result.cost_range[0] == result.cost_range[1]:
        return None
    share = "" if result.alpha == 0 else f"{percent(1 - result.alpha)} of "
    what = "the weight out of reach" if scenario.objective == "coverage" else "the cost"
    return f"With {share}the give or take, {what} lies between {range_words(scenario, *result.cost_range)}."


def answer_lines(scenario: Scenario, result: Result) -> list[str]:
    """For the command line, which also gives the exact cost."""
    if result.plan is None or result.cost is None:
        return [result.message, *result.notices]
    has_more = result.today_cost is not None or scenario.objective == "coverage"
    exact = f"{cost_label(scenario, result)}: {cost_text(result.cost)} {cost_unit(scenario)}".rstrip() + "."
    lead = [headline(scenario, result)] if has_more else []
    return [*lead, *decisions(scenario, result.plan), exact, *facts(scenario, result), result.message, *result.notices]
