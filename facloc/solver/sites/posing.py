"""From a scenario to a siting, and from the solver's answer back to a plan."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from facloc.basics.types import Bools, Floats, Ints
from facloc.fuzzy.leeway import is_outer_bound, leeway
from facloc.plans.evaluation import STANCE_SIDE
from facloc.plans.floor import TOUCH, has_floor
from facloc.result import Plan
from facloc.solver.centres import Rooms
from facloc.solver.ends import Ends
from facloc.solver.posing import plan_of
from facloc.solver.problem import Problem, build_problem
from facloc.solver.progress import Question, Solution
from facloc.solver.sites import tuning
from facloc.solver.sites.siting import Geometry, Link, Searches, Sited, Siting
from facloc.travel.arrays import distinct
from facloc.travel.interface import Places
from facloc.travel.kinds import network_of, travel_of
from facloc.travel.supply import supply_costs
from facloc.travel.trips import weighted


class Posed:
    """Each cell of the question's problem is a site. `unit` times the siting's cost is the scenario's."""

    def __init__(self, question: Question) -> None:
        self.scenario = scenario = question.scenario
        self._travel, self._side = travel_of(scenario), STANCE_SIDE[question.stance]
        self._lean = self._side * (1 - question.alpha)
        self._leeways = leeway(scenario, question.alpha) if self._side and is_outer_bound(scenario) else None
        problem, self.thinning = _at_points(question)
        self.problem = problem
        rows = np.where(problem.cell_region < len(scenario.regions), problem.cell_region, -1)
        self.places = Places.at(np.array([cell[0] for cell in problem.cells]), rows)
        self._points = Places.at(scenario.points, np.arange(len(scenario.existing)))
        self.unit = scenario.rate if scenario.objective == "total" else 1.0

    def siting(self) -> Siting:
        scenario, problem = self.scenario, self.problem
        assert problem.weights is not None
        regions, slots = self._regions()
        extra = len(slots) - len(scenario.regions)
        opening, peaks = self._opening()
        return Siting(
            objective=scenario.objective,
            lengths=self._lengths,
            weights=problem.weights,
            demands=problem.demands,
            opening=opening,
            capacities=problem.capacities,
            optional=problem.optional,
            regions=regions,
            slots=slots,
            required=np.append(problem.required[:-1], np.zeros(extra, bool)),
            site_capacities=np.append(problem.site_capacities[:-1], np.full(extra, np.inf)),
            supply=supply_costs(scenario, self.places) if len(problem.suppliers) else None,
            radius=np.inf if scenario.radius is None else scenario.radius,
            max_distance=np.inf if scenario.max_distance is None else scenario.max_distance,
            split_demand=problem.split_demand,
            links=(*self._flow_links(), *self._gap_links()),
            peaks=peaks,
            geometry=None
            if scenario.distances
            else Geometry(problem.points, self._apart if self._travel.scale else None),
            searches=Searches(self._travel.search_work, self._up_to) if self._travel.search_work else None,
        )

    def as_the_crow_flies(self, siting: Siting) -> Siting:
        """With straight lines, stretched to the usual length of a route."""
        metric, xy, points = self.problem.metric, self.places.xy, self.problem.points
        routes, lines = self._travel.lengths(self._points[:1], self._points)[0], metric.distance(points[0], points)
        is_known = np.isfinite(routes) & (lines > 0)
        stretch = float(np.median(routes[is_known] / lines[is_known])) if is_known.any() else 1.0
        return replace(
            siting,
            lengths=lambda sites, some: stretch * metric.distance(xy[sites, None], points[some]),
            geometry=Geometry(points, lambda some, others: stretch * metric.distance(points[some], points[others])),
            searches=None,
            max_distance=np.inf,
        )

    def plan(self, sited: Sited) -> Plan | None:
        if sited.sites is None:
            return None
        positions = np.vstack([self.places.xy, (np.nan, np.nan)])[sited.sites]
        solution = Solution(sited.sites, positions, sited.served_by, sited.shares, sited.unserved)
        return plan_of(self.scenario, self.problem, solution)

    def _lengths(self, sites: Ints, points: Ints) -> Floats:
        problem, places, scale = self.problem, self.places[sites], self._travel.scale
        if scale and (boxes := problem.boxes[points]).any():
            return scale * Ends(problem, problem.points[points], boxes).lengths(places.xy)
        return self._leaning(self._travel.lengths(places, self._points[points]), points)

    def _up_to(self, sites: Ints, points: Ints, limit: float) -> Floats:
        return self._travel.lengths_up_to(self.places[sites], self._points[points], limit)

    def _leaning(self, lengths: Floats, points: Ints) -> Floats:
        return lengths if self._leeways is None else np.maximum(lengths + self._side * self._leeways[points], 0)

    def _apart(self, points: Ints, others: Ints) -> Floats:
        problem, scale = self.problem, self._travel.scale or 1.0
        apart = problem.metric.distance(problem.points[points], problem.points[others])
        for ends in (points, others) if problem.boxes.any() else ():
            centres, halves = problem.points[ends], problem.boxes[ends]
            corners = centres + halves * np.array([[1, 1], [1, -1]])[:, None]
            apart += problem.metric.distance(centres, corners).max(axis=0)
        return scale * apart

    def _regions(self) -> tuple[Ints, Ints]:
        """A site in none of the scenario's regions is one of its own. It holds several facilities only if need be."""
        problem, count = self.problem, len(self.scenario.regions)
        outside, regions = problem.cell_region == count, problem.cell_region.copy()
        regions[outside] = count + np.arange(outside.sum())
        users, choices = problem.allowed[:, outside].sum(axis=0), problem.allowed.sum(axis=1)
        is_crowded = (choices[problem.homes < 0] < len(choices)).any()
        may_share = is_crowded or self.scenario.arrays.has_capacities or self.scenario.flows or self.scenario.gaps
        return regions, np.append(problem.slots[:-1], users if may_share else users > 0)

    def _opening(self) -> tuple[list[Floats], list[Floats] | None]:
        """Each facility's cost on each site, and its dearest flow there. Equal facilities share their arrays."""
        scenario, problem, flows = self.scenario, self.problem, self.scenario.arrays.flows
        site_costs = np.array([*(row.fixed_cost for row in scenario.regions), 0], float)[problem.cell_region]
        known: dict[object, Floats] = {}
        opening, peaks = [], [np.zeros(len(site_costs))] * len(scenario.facilities)
        for at, row in enumerate(scenario.facilities):
            key = at if row.home else (row.fixed_cost, row.moving_cost, problem.allowed[at].tobytes())
            if key not in known:
                moving = row.moving_cost * (np.arange(len(site_costs)) != problem.homes[at])
                known[key] = np.where(
                    problem.allowed[at], (site_costs + row.fixed_cost + moving) / scenario.rate, np.inf
                )
            opening.append(known[key])
        to_points = np.flatnonzero(flows.other < len(scenario.existing))
        for at in np.unique(flows.facility[to_points]):
            rows, sites = to_points[flows.facility[to_points] == at], np.flatnonzero(problem.allowed[at])
            points, inward = flows.other[rows], flows.inward[rows]
            lengths = self._lengths(sites, points)
            if inward.any():
                lengths[:, inward] = self._travel.lengths(self._points[points[inward]], self.places[sites]).T
            costs = weighted(self._flow_weights[rows], lengths)
            opening[at], peaks[at] = opening[at].copy(), peaks[at].copy()
            opening[at][sites] += costs.sum(axis=1)
            peaks[at][sites] = costs.max(axis=1)
        return opening, peaks if len(to_points) and scenario.objective == "worst" else None

    @property
    def _flow_weights(self) -> Floats:
        flows = self.scenario.arrays.flows
        return np.maximum(flows.weight + self._lean * flows.spread, 0)

    def _flow_links(self) -> list[Link]:
        flows, m, links = self.scenario.arrays.flows, len(self.scenario.existing), []

        def costs(weight: Floats, here: Ints, there: Ints) -> Floats:
            return weighted(weight, self._travel.lengths(self.places[here], self.places[there]))

        for at in np.flatnonzero(flows.other >= m):
            ends = int(flows.facility[at]), int(flows.other[at] - m)
            links.append(Link(*(ends[::-1] if flows.inward[at] else ends), partial(costs, self._flow_weights[at])))
        return links

    def _gap_links(self) -> list[Link]:
        """The listed gaps between two facilities. Those to existing items have closed their sites already."""
        scenario, xy, links = self.scenario, self.places.xy, []

        def keeping(reach: Floats) -> Callable[[Ints, Ints], Floats]:
            return lambda here, there: np.where((abs(xy[here, None] - xy[there]) >= reach).any(axis=2), 0, np.inf)

        for row in scenario.gaps:
            first, second = (scenario.arrays.index[name] - len(scenario.existing) for name in (row.source, row.target))
            if min(first, second) >= 0:
                sizes = np.add(scenario.facilities[first].size(), scenario.facilities[second].size())
                links.append(Link(first, second, keeping(sizes / 2 + row.gap - TOUCH / 2)))
        return links


def _at_points(question: Question) -> tuple[Problem, str | None]:
    """The question's problem, with a network's own places for its cells where there are no regions.

    Where those are too many, also the sentence that says how many were left out. No bound then holds for all plans.
    """
    scenario = question.scenario
    problem = build_problem(scenario, question.stance, question.alpha)
    is_free = np.array([not row.is_pinned for row in scenario.facilities])
    if scenario.regions or not is_free.any():
        return problem, None
    # Along a stretch the total is concave, so it is least at an end (Hakimi). A limit on the way spoils that, and
    # so does a supplier or another facility that joins there.
    has_others = bool(scenario.suppliers or scenario.flows or scenario.gaps) or has_floor(scenario)
    is_concave = scenario.objective == "total" and scenario.max_distance is None and not has_others
    xy, thinning = network_of(scenario).candidate_places(scenario.points, bends=not is_concave), None
    most = int(np.clip(tuning.ROAD_PAIRS // (len(scenario.points) or 1), *tuning.ROAD_PLACES))
    if (count := len(xy)) > most:
        drawn = xy[np.random.default_rng(0).choice(count, most, replace=False)]
        xy = distinct(np.vstack([drawn, network_of(scenario).joins(scenario.points).feet]))[0]
        thinning = (
            f"Of {count:,} places on the roads, {len(xy):,} were tried: where the points join, and a sample of the "
            "rest. For a proof, list candidate sites or load the roads of a smaller area."
        )
    allowed: Bools = np.repeat(is_free[:, None], len(xy), axis=1)
    if has_floor(scenario):
        rooms = Rooms(scenario)
        allowed[is_free] = [rooms.of(at).holds(xy) for at in np.flatnonzero(is_free).tolist()]
    homes = np.arange(problem.homes.max() + 1)
    problem = replace(
        problem,
        cells=(*problem.cells[: len(homes)], *xy[:, None]),
        cell_region=np.zeros(len(homes) + len(xy), np.intp),
        allowed=np.hstack([problem.allowed[:, homes], allowed]),
        turned=np.zeros(len(homes) + len(xy), bool),
        fixed_costs=np.zeros(len(homes) + len(xy)),
    )
    return problem, thinning
