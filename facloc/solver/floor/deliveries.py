"""Nearest service as straight trips: for a given assignment, and with the assignment left to the model."""

from dataclasses import replace

import numpy as np

from facloc.basics.types import Floats, Ints
from facloc.plans.assignment import with_nearest
from facloc.plans.evaluation import STANCE_SIDE
from facloc.result import Plan
from facloc.solver.floor.exact import Exact
from facloc.solver.floor.hall import NOWHERE, Hall, Layout
from facloc.solver.floor.options import Option
from facloc.solver.floor.pricing import Legs, flow_legs
from facloc.solver.floor.rules_model import Choices
from facloc.solver.model import Model
from facloc.solver.progress import Question
from facloc.travel.kinds import travel_of
from facloc.travel.supply import supplier_costs, supplier_places
from facloc.travel.trips import RADIUS_SLACK, reach, trips_of


class Deliveries:
    """The legs' points are the existing ones; the same again without their give or take; and the suppliers.

    The second set carries the longest allowed trip, which is measured to where a point most likely is.
    """

    def __init__(self, question: Question) -> None:
        self.scenario = scenario = question.scenario
        arrays, flows, m = scenario.arrays, flow_legs(question), len(scenario.existing)
        self.stretch = travel_of(scenario).scale or 1.0
        self.weights = np.maximum(
            arrays.weights + STANCE_SIDE[question.stance] * (1 - question.alpha) * arrays.weight_spreads, 0
        )
        self.covers = scenario.objective == "coverage"
        longest = reach(scenario) / RADIUS_SLACK if self.covers else scenario.max_distance
        self.limit = np.inf if longest is None else longest / self.stretch
        suppliers = supplier_places(scenario).xy[: None if scenario.objective == "total" else 0]
        self.factors = np.array([row.factor for row in scenario.suppliers[: len(suppliers)]], float)
        points = np.vstack([scenario.points, scenario.points, suppliers])
        boxes = np.vstack([flows.spreads[:m], np.zeros((len(points) - m, 2))])
        other = np.where(flows.other < m, flows.other, flows.other - m + len(points))
        self._flows = replace(flows, points=points, boxes=boxes, other=other)

    def legs(self, facility: Ints, point: Ints, weights: Floats, supplied: tuple[Ints, Ints, Floats]) -> Legs:
        """In order: the deliveries, the same for their limit, the (facility, supplier, weight) trips, the flows."""
        flows, m, count = self._flows, len(self.weights), len(point)
        limited = slice(count if np.isfinite(self.limit) and not self.covers else 0)
        facilities = np.concatenate([facility, facility[limited], supplied[0], flows.facility])
        others = np.concatenate([point, m + point[limited], 2 * m + supplied[1], flows.other])
        weight = np.concatenate(
            [self.stretch * weights, 0 * weights[limited], self.stretch * supplied[2], flows.weight]
        )
        limit = None
        if np.isfinite(self.limit):
            limit = np.full(len(weight), np.inf)
            limit[slice(count) if self.covers else slice(count, 2 * count)] = self.limit
        loss = weight / self.stretch if self.covers else None
        return replace(flows, facility=facilities, other=others, weight=weight, limit=limit, loss=loss)

    def of(self, plan: Plan) -> Legs:
        """Each facility keeps its points and its supplier."""
        trips, m = trips_of(self.scenario, plan), len(self.weights)
        facility, point = trips.pairs.facility[trips.deliveries], trips.pairs.other[trips.deliveries]
        weights, built = trips.shares * self.weights[point], np.flatnonzero(trips.built & bool(len(self.factors)))
        supplier = supplier_costs(self.scenario, trips.ends[m + built]).argmin(axis=0) if len(built) else built
        loads = np.bincount(facility, weights, len(trips.built))[built]
        return self.legs(facility, point, weights, (built, supplier, loads * self.factors[supplier]))


class ServiceModel(Exact):
    """Adds a binary for each point and facility that is 1 if it does *not* serve the point, and lifts its trip's rows.

    Each point is served whole. A delivery's length includes the facility's way from its supplier.
    """

    def __init__(self, hall: Hall, deliveries: Deliveries, options: list[list[Option]]) -> None:
        self._deliveries, n, m, s = deliveries, hall.count, len(deliveries.weights), len(deliveries.factors)
        facility, point = np.divmod(np.arange(n * m), m)
        supplied = (*np.divmod(np.arange(n * s), max(s, 1)), np.zeros(n * s))
        super().__init__(hall, deliveries.legs(facility, point, deliveries.weights[point], supplied), options)
        self._idle = np.empty((n, m), np.intp)

    def add_service(self, model: Model, choices: Choices, slopes: Ints) -> None:
        deliveries, legs, lengths = self._deliveries, self.legs, self.lengths.lengths
        (n, m), scenario = self._idle.shape, deliveries.scenario
        self._idle = idle = model.variables((n, m), upper=1, integer=True)
        lost = model.variables(m, cost=deliveries.weights * deliveries.covers, upper=deliveries.covers)
        once = model.rows(m, lower=n - 1, upper=n - 1)
        model.add(once, idle)
        model.add(once, lost, -1)
        built = model.rows((n, m), lower=0)
        model.add(built, idle)
        model.add(built[choices.facility], choices.chosen[:, None], -1.0 * (choices.area == NOWHERE)[:, None])

        places = np.vstack([self.frame.inward(legs.points), choices.low, choices.high])
        extent = np.ptp(places, axis=0) + legs.spreads.max(axis=0) / self.frame.scale
        longest, copies = (
            float(legs.norm([extent, extent * (1, -1)]).max()),
            1 + (legs.limit is not None and not deliveries.covers),
        )
        if legs.limit is not None:
            capped = np.isfinite(legs.limit)
            model.add(
                model.rows(lengths[:, capped].shape, upper=deliveries.limit / self.frame.scale), lengths[:, capped]
            )
        if s := len(deliveries.factors):
            supply, skipped = model.variables(n), model.variables((n, s), upper=1, integer=True)
            model.add(model.rows(n, upper=s - 1)[:, None], skipped)
            rows = model.rows((n, s), lower=0)
            model.add(rows, supply[:, None])
            model.add(rows, lengths[0, copies * n * m :][: n * s].reshape(n, s), -deliveries.factors)
            model.add(rows, skipped, longest * deliveries.factors)
            model.add(slopes[:, : n * m], np.repeat(supply, m)[:, None], -1)
            longest *= 1 + deliveries.factors.min()
        model.add(slopes[:, : copies * n * m], np.tile(idle.ravel(), copies)[:, None], longest)
        if scenario.arrays.has_capacities:
            self._add_capacities(model, choices)

    def _add_capacities(self, model: Model, choices: Choices) -> None:
        """`loads` splits what a facility serves among its options, of which only the chosen one has room."""
        arrays = self._deliveries.scenario.arrays
        demands = arrays.demands / (unit := arrays.demands.max() or 1)
        loads, everything = model.variables(len(choices.chosen)), demands.sum()
        whole = model.rows(len(self._idle), lower=everything, upper=everything)
        model.add(whole[:, None], self._idle, demands)
        model.add(whole[choices.facility], loads)
        room = model.rows(len(loads), upper=0)
        model.add(room, loads)
        model.add(room, choices.chosen, -np.minimum(arrays.capacities / unit, everything)[choices.facility])
        sites = np.append(arrays.site_capacities / unit, np.inf)
        model.add(model.rows(len(sites), upper=sites)[choices.region], loads)

    def plan(self, layout: Layout, values: Floats) -> Plan:
        scenario, serves = self._deliveries.scenario, values[self._idle] < 0.5
        nearest, names = with_nearest(scenario, self.hall.plan(layout).placements), scenario.arrays.names
        chosen = {names[point]: scenario.facilities[at].name for at, point in np.argwhere(serves).tolist()}
        unserved = tuple(names[point] for point in np.flatnonzero(~serves.any(axis=0)))
        return replace(nearest, assignments={**(nearest.assignments or {}), **chosen}, unserved=unserved)
