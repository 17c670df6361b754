"""A floor under `nearest` service: the service solver's plan, pulled apart by locating and allocating in turn."""

import math
from dataclasses import replace

import numpy as np

from facloc.basics.types import Floats
from facloc.plans.assignment import with_nearest
from facloc.result import Placement, Plan
from facloc.solver.direct import solve_direct
from facloc.solver.floor import tuning
from facloc.solver.floor.causes import plain_cause, proven_cause
from facloc.solver.floor.deliveries import Deliveries, ServiceModel
from facloc.solver.floor.hall import Hall, Layout
from facloc.solver.floor.incumbent import Incumbent
from facloc.solver.floor.options import options_of
from facloc.solver.floor.relaxation import relax
from facloc.solver.floor.search import Search
from facloc.solver.floor.sliding import slid
from facloc.solver.pinning import pinned
from facloc.solver.progress import Outcome, Progress, Question
from facloc.solver.sites import entry as sites
from facloc.travel.trips import placed, stays


class ServiceFloor:
    def __init__(self, question: Question, hall: Hall, best: Incumbent, progress: Progress) -> None:
        self._question, self._hall, self._progress = question, hall, progress
        self._deliveries, self._best = Deliveries(question), best
        self._random = np.random.default_rng(0)
        self._last: Plan | None = None  # the latest plan that the search began with, which may break rules

    def solve(self) -> Outcome:
        hall, best, progress = self._hall, self._best, self._progress
        clock = self._share(self._relaxation_share())
        if hall.may_clash and self._has_model(tuning.FEW_DELIVERIES):
            clock = clock.within(tuning.GLANCE_SECONDS)
        relaxed = relax(self._question, hall, best, self._improve, clock)
        if (relaxed.infeasible or not best.plan) and (cause := plain_cause(hall) or relaxed.infeasible):
            return Outcome(infeasible=cause)
        if relaxed.plan and (best.is_proven or not hall.may_clash):
            return replace(best.outcome, notices=relaxed.notices)
        self._kick(hall.count, self._share(tuning.SEARCH_SHARE))
        self._prove()
        self._kick(tuning.FRUITLESS_KICKS * hall.count, progress)
        return Outcome(infeasible=proven_cause(hall)) if best.is_proven and not best.plan else best.outcome

    def _relaxation_share(self) -> float:
        hall = self._hall
        if hall.most_moves < hall.counts_as_move.sum():
            return tuning.LOOSE_RELAXATION_SHARE
        footprints = (2 * hall.halves + hall.gaps.max(initial=0)).prod(axis=1).sum()
        is_sparse = footprints < tuning.SPARSE * np.ptp(hall.scenario.points, axis=0).prod()
        return tuning.SPARSE_RELAXATION_SHARE if is_sparse or not hall.may_clash else tuning.RELAXATION_SHARE

    def _share(self, share: float) -> Progress:
        return self._progress.within(share * self._progress.remaining)

    def _improve(self, plan: Plan) -> None:
        """Moves the facilities for the points that they serve, and serves the points anew, until nothing changes."""
        hall, progress, self._last = self._hall, self._progress, plan
        for _ in range(tuning.MOST_ALLOCATIONS):
            if progress.expired and self._best.plan:
                return
            legs = self._deliveries.of(plan)
            search = Search(hall, legs, lambda layout: None, int(self._random.integers(2**31)))
            start = hall.layout(plan)
            search.wanted = ~np.isnan(start.xy[:, 0])
            search.start(progress, start)
            if not self._best.plan and self._offer(search.best) and self._best.plan:
                return
            search.anneal(min(tuning.FIRST_STEPS * hall.count, tuning.STEPS_AN_ALLOCATION), progress)
            moved = None if search.best_score.fault else slid(hall, search.best, legs, progress, precise=True)
            before, served = plan.assignments, self._offer(moved or search.best)
            if not served or served.assignments == before or progress.expired:
                return
            plan = served

    def _offer(self, layout: Layout) -> Plan | None:
        """The layout with its points served, if they can be."""
        scenario, question, plan = self._hall.scenario, self._question, self._hall.plan(layout)
        if not plan.placements or (~layout.is_placed & ~self._hall.optional).any():
            return None
        is_vague = question.stance != "likely" and scenario.arrays.point_spreads.any()
        served = with_nearest(scenario, plan.placements)
        if scenario.arrays.has_capacities or is_vague:
            settled = Question(pinned(scenario, plan), question.stance, question.alpha)
            clock = Progress(self._share(tuning.ALLOCATION_SHARE).deadline)
            found = (sites.solve if sites.applies(settled) else solve_direct)(settled, clock).plan
            served = replace(found, placements=plan.placements) if found else served
        self._best.offer(served)
        return served

    def _kick(self, patience: int, progress: Progress) -> None:
        """Sends one facility to some point, home or away, and improves from there, until so many tries fail."""
        hall, best, random, fruitless = self._hall, self._best, self._random, 0
        loose = np.flatnonzero(~hall.pinned | hall.optional)
        while len(loose) and fruitless < patience and not (best.is_proven or progress.expired):
            cost = best.cost
            self._improve(self._kicked(best.plan or self._last, int(random.choice(loose))))
            fruitless = 0 if best.cost < cost * (1 - best.tolerance) else fruitless + 1

    def _kicked(self, plan: Plan | None, at: int) -> Plan:
        """A guide for the search, which need not keep the rules."""
        hall, random, rows = self._hall, self._random, self._hall.scenario.facilities

        def somewhere(at: int, is_home: bool = False) -> Placement:
            if is_home or not hall.areas(at):
                return Placement(rows[at].name, None, *(rows[at].home or hall.scenario.points[0]))
            return Placement(rows[at].name, None, *random.choice(hall.scenario.points))

        standing = {index: one for index, _, one in placed(hall.scenario, plan)} if plan else {}
        standing = {
            index: somewhere(index, hall.may_stay[index]) for index in np.flatnonzero(~hall.optional).tolist()
        } | standing
        movers = [
            index for index, one in standing.items() if hall.counts_as_move[index] and not stays(rows[index], one)
        ]
        if movers and len(movers) >= hall.most_moves and at not in movers:
            back = int(random.choice(movers))
            standing[back] = somewhere(back, is_home=True)
        if hall.optional[at] and at in standing and len(standing) > 1 and random.random() < 0.5:
            del standing[at]
        else:
            standing[at] = somewhere(at, hall.may_stay[at] and random.random() < 0.2)
        return with_nearest(hall.scenario, [standing[index] for index in sorted(standing)])

    def _has_model(self, most_deliveries: int) -> bool:
        """Shares of a point would multiply two variables, so a model is only possible where they cannot help."""
        scenario = self._hall.scenario
        may_split = scenario.split_demand and (scenario.arrays.has_capacities or scenario.objective == "worst")
        return not may_split and len(scenario.facilities) * len(scenario.existing) <= most_deliveries

    def _prove(self) -> None:
        hall, best = self._hall, self._best
        if best.is_proven or not self._has_model(tuning.MOST_DELIVERIES):
            return
        if not all(options := [options_of(hall, at) for at in range(hall.count)]):
            best.raise_bound(math.inf)
            return
        model = ServiceModel(hall, self._deliveries, options)

        def take(layout: Layout, values: Floats) -> float:
            if layout.is_placed.any():
                plan = model.plan(layout, values)
                moved = slid(hall, layout, self._deliveries.of(plan), self._progress, precise=True)
                if not (moved and best.offer(replace(plan, placements=hall.plan(moved).placements))):
                    self._improve(plan)
                self._offer(moved or layout)
            return best.cutoff

        start, clock = hall.layout(best.plan) if best.plan else None, self._share(tuning.MODEL_SHARE)
        best.raise_bound(min(model.prove(start, take, best.tolerance / 5, clock), best.cost))
