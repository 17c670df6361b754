"""The trips of nearest service, which are fixed ones once it is known who serves whom."""

import math

import numpy as np

from facloc.basics.types import Floats, Ints
from facloc.plans.evaluation import STANCE_SIDE, evaluate
from facloc.result import Plan
from facloc.solver.progress import Question
from facloc.solver.routed.traffic import Traffic
from facloc.travel.supply import supplier_costs
from facloc.travel.trips import RADIUS_SLACK, reach, trips_of


class Deliveries:
    """`limits` are the longest trips that serve each point, before their shifts."""

    def __init__(self, question: Question) -> None:
        self._question, self.scenario, self.flows = question, question.scenario, Traffic.of(question)
        scenario, arrays = self.scenario, self.scenario.arrays
        lean = STANCE_SIDE[question.stance] * (1 - question.alpha)
        self.weights: Floats = np.maximum(arrays.weights + lean * arrays.weight_spreads, 0)
        self.shifts: Floats = self.flows.shifts[: len(self.weights)]
        self.limits: Floats = np.full(
            len(self.weights), math.inf if scenario.max_distance is None else scenario.max_distance
        )
        if scenario.objective == "coverage":
            self.limits = reach(scenario) / RADIUS_SLACK - self.shifts
        self.factors: Floats = np.array([row.factor for row in scenario.suppliers if scenario.objective == "total"])

    def serving(self, facility: Ints, point: Ints, shares: Floats) -> Traffic:
        return self.flows.plus(facility, point, shares * self.weights[point], self.limits[point], inward=False)

    def of(self, plan: Plan) -> Traffic:
        """Each facility keeps its points and its supplier."""
        trips, m = trips_of(self.scenario, plan), len(self.weights)
        facility, point = trips.pairs.facility[trips.deliveries], trips.pairs.other[trips.deliveries]
        traffic = self.serving(facility, point, trips.shares ** (self.scenario.objective != "worst"))
        if not len(self.factors):
            return traffic
        built = np.flatnonzero(trips.built)
        supplier = supplier_costs(self.scenario, trips.ends[m + built]).argmin(axis=0)
        loads = np.bincount(facility, trips.shares * self.weights[point], len(trips.built))[built]
        return traffic.plus(built, m + supplier, loads * self.factors[supplier], math.inf, inward=True)

    def cost_of(self, plan: Plan) -> float:
        """Whether or not it keeps the rules."""
        return evaluate(self.scenario, plan, self._question.stance, self._question.alpha).cost
