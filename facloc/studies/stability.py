"""How stable the choice is: solve random draws of the uncertain data. This is sampling, and proves nothing."""

import time
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np
import shapely

from facloc.basics import geometry
from facloc.basics.values import frozen
from facloc.basics.words import count, number, percent
from facloc.plans.evaluation import likely_cost
from facloc.regions import Region, continuous, on_one_side, usable_parts
from facloc.result import Plan
from facloc.rows import Flow
from facloc.scenario import Scenario
from facloc.solver.solve import solve
from facloc.travel.trips import placed, stays

SEED = 2012


@dataclass(frozen=True)
class Sample:
    """`loss` is how much more the plan costs than this draw's best, or None if it cannot be built in this draw."""

    regions: Mapping[str, str | None]
    best_cost: float | None
    loss: float | None
    is_proven: bool


@dataclass(frozen=True)
class Stability:
    wanted: int
    samples: tuple[Sample, ...] = ()

    def choices(self, members: list[str]) -> Counter[str]:
        """In how many draws each area is used by one of these facilities."""
        used = ({sample.regions.get(name) for name in members} for sample in self.samples)
        return Counter(region for regions in used for region in regions if region)


def stability(
    scenario: Scenario, plan: Plan, alpha: float, wanted: int, seconds: float, report: Callable[[Stability], None]
) -> Stability:
    deadline, generator = time.monotonic() + seconds, np.random.default_rng(SEED)
    study = Stability(wanted)
    for done in range(wanted):
        if (remaining := deadline - time.monotonic()) <= 0:
            break
        drawn = draw(scenario, alpha, generator)
        best = solve(drawn, time_limit=remaining / max(1, (wanted - done) / 2))
        kept = fitted_plan(drawn, plan, 0.0)
        loss = max(0.0, likely_cost(drawn, kept) - best.cost) if kept and best.cost is not None else None
        sample = Sample(
            {one.facility: one.region for one in best.placements}, best.cost, loss, best.status != "feasible"
        )
        study = replace(study, samples=(*study.samples, sample))
        report(study)
    return study


def draw(scenario: Scenario, alpha: float, generator: np.random.Generator) -> Scenario:
    """Exact data, each number drawn on its own from a triangular distribution over its cut at α."""

    def offsets(rows: int, columns: int) -> list[list[float]]:
        values: list[list[float]] = ((1 - alpha) * generator.triangular(-1, 0, 1, (rows, columns))).tolist()
        return values

    existing = [
        replace(
            point,
            x=None if point.x is None else point.x + east * point.x_spread,
            y=None if point.y is None else point.y + north * point.y_spread,
            weight=point.weight + more * point.weight_spread,
            demand=point.weight if point.demand is None else point.demand,
            x_spread=0.0,
            y_spread=0.0,
            weight_spread=0.0,
        )
        for point, (east, north, more) in zip(scenario.existing, offsets(len(scenario.existing), 3), strict=True)
    ]
    flows = scenario.flows and tuple(
        Flow(flow.source, flow.target, flow.weight + more * flow.weight_spread)
        for flow, (more,) in zip(scenario.flows, offsets(len(scenario.flows), 1), strict=True)
    )
    shapes = map(continuous, scenario.regions) if scenario.is_geographic else scenario.regions
    regions = tuple(map(_moved_edges, shapes, offsets(len(scenario.regions), 4)))
    return replace(scenario, existing=tuple(existing), flows=flows, regions=regions, kept=(), background=None)


def _moved_edges(region: Region, offsets: list[float]) -> Region:
    """An area that shrinks to nothing keeps its name and holds no facility."""
    if not region.is_uncertain:
        return region
    exact = replace(region, spread=0.0, x_min_spread=0.0, x_max_spread=0.0, y_min_spread=0.0, y_max_spread=0.0)
    if region.polygon is None:
        x_min, x_max, y_min, y_max = (region.sides + offsets * region.side_spreads).tolist()
        if x_min <= x_max and y_min <= y_max:
            return replace(exact, x_min=x_min, x_max=x_max, y_min=y_min, y_max=y_max)
    else:
        shape = shapely.Polygon(region.polygon).buffer(offsets[0] * region.spread, join_style="mitre", mitre_limit=1e6)
        if shape.area > 1e-9 * shape.length**2:
            largest = max(shapely.get_parts(shape), key=lambda part: part.area)
            return replace(exact, polygon=frozen(shapely.get_coordinates(largest.exterior)[:-1]))
    return replace(exact, slots=0)


def fitted_plan(scenario: Scenario, plan: Plan, grow: float, only: int | None = None) -> Plan | None:
    """The plan with each facility, or `only` one, moved just enough to fit in its own area, or None if one cannot."""
    placements = []
    for index, (_, facility, placement) in enumerate(placed(scenario, plan)):
        if placement.region and placement.x is not None and not stays(facility, placement) and only in (None, index):
            region = scenario.regions[scenario.arrays.region_index[placement.region]]
            point = placement.point
            if scenario.is_geographic:
                region, point = on_one_side(region, point)
            parts = usable_parts(region, grow, *facility.size(placement.turned)) if region.slots else ()
            if not parts:
                return None
            x, y = min((geometry.nearest_point(part, point) for part in parts), key=lambda at: np.hypot(*(at - point)))
            placement = replace(placement, x=float(x), y=float(y))
        placements.append(placement)
    return replace(plan, placements=tuple(placements))


def loss_sentence(study: Stability) -> str:
    priced = [(one.loss, one.best_cost) for one in study.samples if one.loss is not None and one.best_cost is not None]
    sentences = []
    if priced:
        losses, costs = np.array(priced).T
        share = f" ({percent(losses.mean() / costs.mean())})" if costs.any() else ""
        sentences.append(
            f"In {count(len(priced), 'draw')}, the likely plan cost on average {number(round(losses.mean(), 9), 3)}"
            f"{share} more than that draw's best plan, and at most {number(round(losses.max(), 9), 3)} more."
        )
    if unbuilt := len(study.samples) - len(priced):
        sentences.append(f"In {count(unbuilt, 'draw')} one of its areas was too small, or no plan was found.")
    if unproven := sum(not one.is_proven for one in study.samples):
        sentences.append(f"In {count(unproven, 'draw')} the best plan found was not proven.")
    return " ".join(sentences)
