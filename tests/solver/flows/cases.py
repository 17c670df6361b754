"""Small seeded scenarios on a coarse grid, so that ties and touching or overlapping areas are common."""

import itertools
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from facloc import Existing, Facility, Flow, Norm, Region, Scenario
from facloc.solver.feasibility import slot_shortage
from facloc.solver.flows.costs import Costs
from facloc.solver.flows.decomposition import Decomposition
from facloc.solver.flows.options import Options
from facloc.solver.flows.tables import Tables
from facloc.solver.problem import Problem, build_problem
from facloc.solver.progress import Progress
from tests.solver.flows.exhaustive import choices, least_cost

NORMS = (Norm(), Norm("block", ((2, 0.5), (0.6, 1), (-0.7, 0.6))), Norm("chebyshev"), Norm("euclidean"))
STANCES = ("likely", "cautious", "optimistic")
# Seeds from here on have today's places, costs of moving and required areas.
IN_USE = 1200


@dataclass(frozen=True)
class Case:
    scenario: Scenario
    problem: Problem

    @cached_property
    def totals(self):
        return {cells: least_cost(self.problem, cells) for cells in choices(self.problem)}

    @cached_property
    def worsts(self):
        return {cells: least_cost(self.problem, cells, worst=True) for cells in choices(self.problem)}


@cache
def case(seed, most_choices=24):
    """Twelve seeds in a row cover every norm under every stance."""
    for attempt in itertools.count():
        scenario = _scenario(np.random.default_rng([seed, attempt]), NORMS[seed % 4], most_choices)
        if seed >= IN_USE:
            scenario = _in_use(scenario, np.random.default_rng([attempt, seed]))
        problem = build_problem(scenario, STANCES[seed % 3])
        if problem.cells and not slot_shortage(scenario, problem):
            count = len(list(itertools.islice(choices(problem), most_choices + 1)))
            if count <= (most_choices if scenario.norm.is_block else most_choices / 3) and count > (seed % 7 > 0):
                return Case(scenario, problem)


def _scenario(random, norm, most_choices):
    regions = [_region(random, f"R{at}") for at in range(random.choice([0, 2, 3, 4, 5], p=[0.04, 0.2, 0.3, 0.3, 0.16]))]
    facilities = [_facility(random, f"F{at}", regions) for at in range(random.integers(2, 5 + (most_choices > 100)))]
    if sum(not row.is_pinned for row in facilities) > 1:
        # What could collide with another that moves is for the floor's solver.
        facilities = [replace(row, width=0, depth=0) for row in facilities]
    existing = [
        Existing(f"P{at}", *random.integers(0, 11, 2).tolist(), 1, *random.choice([0, 0.5, 2], 2).tolist())
        for at in range(random.choice([0, 1, 3, 4, 5]))
    ]
    pairs = [*itertools.product(facilities, existing), *itertools.combinations(facilities, 2)]
    weights = random.choice([0, 0, 1, 1, 2, 5, 7.5], len(pairs)).tolist()
    flows = [Flow(a.name, b.name, w, w * random.choice([0, 0.3, 1])) for (a, b), w in zip(pairs, weights, strict=True)]
    return Scenario(
        norm=norm,
        existing=existing,
        regions=regions,
        facilities=facilities,
        flows=None if random.random() < 0.25 else flows,
    )


def _in_use(scenario, random):
    def standing(facility):
        x, y = random.integers(11, size=2).tolist()
        return replace(facility, today_x=x, today_y=y, moving_cost=float(random.choice([0, 4, 30])))

    return replace(
        scenario,
        facilities=[row if row.is_pinned or random.random() < 0.5 else standing(row) for row in scenario.facilities],
        regions=[replace(row, required=bool(random.random() < 0.35)) for row in scenario.regions],
    )


def _region(random, name):
    x, y, width, depth = *random.integers(0, 8, 2).tolist(), *random.integers(0, 5, 2).tolist()
    extras = {"slots": int(random.choice([1, 1, 2, 3])), "fixed_cost": float(random.choice([0, 0, 3]))}
    outline = {
        0: [(0, 0), (4, 1), (1, 3)],
        1: [(0, 0), (4, 0), (4, 2), (2, 2), (2, 5), (0, 5)],
        2: [(2 + 2 * np.cos(turn), 1 + np.sin(turn)) for turn in np.arange(30) * np.pi / 15],
    }.get(random.integers(8))
    if outline:
        return Region(name, polygon=[(x + a, y + b) for a, b in outline], spread=random.choice([0, 0.3]), **extras)
    return Region(name, x, x + width, y, y + depth, spread=0.4 * (min(width, depth) > 0), **extras)


def _facility(random, name, regions):
    kind = random.integers(8)
    if kind == 0:
        return Facility(name, x=float(random.integers(11)), y=float(random.integers(11)))
    if kind == 1:
        return Facility(name, width=1.0, depth=float(random.integers(3)))
    if kind == 2 and regions:
        return Facility(name, allowed_regions=[region.name for region in regions[:2]])
    return Facility(name)


def no_hurry():
    return Progress(np.inf)


def columns_of(options, cells):
    """The choice that puts the facilities in these cells, or None if one of them is no longer an option."""
    matches = options.alive & (options.cell == np.array(cells)[:, None])
    return matches.argmax(axis=1) if matches.any(axis=1).all() else None


def scattered(seed, count):
    return np.random.default_rng(seed).uniform(-2, 12, (count, 2))


def webers_of(problem, worst):
    return Decomposition(Costs(problem), worst, scattered(0, len(problem.flows)), no_hurry()).webers


def tables_of(problem):
    return Tables(Costs(problem), Options.of(problem), webers_of(problem, False))
