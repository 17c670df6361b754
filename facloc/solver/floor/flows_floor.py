"""A floor under `flows` service: first plan, search and proof in turn. docs/floors.md describes the method."""

import math
import time
from dataclasses import replace

import numpy as np

from facloc.result import Plan
from facloc.solver.centres import MOST_CARVED
from facloc.solver.floor import tuning
from facloc.solver.floor.breeding import Breeding
from facloc.solver.floor.causes import plain_cause, proven_cause
from facloc.solver.floor.crossings import Crossings, suits_crossings
from facloc.solver.floor.exact import Exact
from facloc.solver.floor.hall import Hall, Layout
from facloc.solver.floor.homing import with_one_more_at_home
from facloc.solver.floor.incumbent import Incumbent
from facloc.solver.floor.options import Option, options_of
from facloc.solver.floor.pricing import flow_legs
from facloc.solver.floor.relaxation import relax
from facloc.solver.floor.search import Search
from facloc.solver.floor.single_row import best_row, row_axis
from facloc.solver.floor.sliding import slid
from facloc.solver.floor.tiles import Screening, side_by_side_bound
from facloc.solver.progress import OPEN_TIE, Outcome, Progress, Question


class FlowsFloor:
    def __init__(self, question: Question, hall: Hall, best: Incumbent, progress: Progress) -> None:
        self._question, self._hall, self._progress = question, hall, progress
        self._legs, self._best = flow_legs(question), best
        self._search = Search(hall, self._legs, lambda layout: self._best.suggest(hall.plan(layout)))
        self._breeding = Breeding(self._search)
        self._free = max(1, int(np.count_nonzero(~hall.pinned)))
        self._steps = tuning.FIRST_STEPS * self._free
        self._is_crowded = len(hall.scenario.existing) > MOST_CARVED
        self._is_carved = not self._is_crowded and self._free * len(hall.scenario.existing) <= tuning.MOST_CARVINGS

    def solve(self) -> Outcome:
        hall, best, progress = self._hall, self._best, self._progress
        if hall.scenario.regions or self._is_crowded:
            is_loose = hall.slots[:-1].max(initial=0) > max(2, self._free / 4) or hall.most_moves < hall.count
            share = tuning.LOOSE_RELAXATION_SHARE if is_loose else tuning.RELAXATION_SHARE
            relaxed = relax(self._question, hall, best, self._mend, self._share(share if hall.may_clash else 1))
            if relaxed.infeasible:
                return Outcome(infeasible=plain_cause(hall) or relaxed.infeasible)
            if relaxed.plan and best.is_proven:
                return replace(best.outcome, notices=relaxed.notices)
        self._search.start(progress, hall.layout(best.plan) if best.plan else None)
        if not best.plan and (cause := plain_cause(hall)):
            return Outcome(infeasible=cause)
        best.raise_bound(side_by_side_bound(hall, self._legs))
        if not self._as_a_row() and not self._on_crossings():
            self._by_model()
        while not best.is_proven and not progress.expired:
            self._anneal(progress)
        if not best.plan:
            return Outcome(infeasible=proven_cause(hall)) if best.is_proven else best.outcome
        is_open = self._legs.objective == "worst" and not self._break_ties()
        self._spare_moves()
        return replace(best.outcome, notices=(OPEN_TIE,) * is_open)

    def _spare_moves(self) -> None:
        hall, best, before = self._hall, self._best, None
        clock = Progress(time.monotonic() + tuning.SPARING_SECONDS)
        while hall.counts_as_move.any() and best.plan and best.plan is not before:
            before = best.plan
            for layout in with_one_more_at_home(hall, self._legs, hall.layout(before)):
                if clock.expired or (self._offer(layout) and best.plan is not before):
                    break

    def _share(self, share: float) -> Progress:
        return self._progress.within(share * self._progress.remaining)

    def _mend(self, plan: Plan) -> None:
        if not (self._progress.expired and self._best.plan):
            self._search.start(self._progress, self._hall.layout(plan))

    def _anneal(self, progress: Progress) -> None:
        """One round, longer than the last."""
        if self._best.plan:
            self._search.consider(self._hall.layout(self._best.plan))
        is_long = self._steps > 2 * tuning.STEPS_A_CHILD * self._free
        if is_long and self._free <= tuning.BREEDING_UP_TO and not self._search.best_score.fault:
            self._breeding.run(self._steps, progress)
        else:
            self._search.anneal(self._steps, progress)
        self._steps *= tuning.ROUND_GROWTH
        if not self._legs.is_separable and not self._search.best_score.fault:
            self._polish(self._search.best)

    def _polish(self, layout: Layout) -> float:
        if not ((moved := slid(self._hall, layout, self._legs, self._progress, precise=True)) and self._offer(moved)):
            self._mend(self._hall.plan(layout))
        return self._best.cutoff

    def _follow(self, hint: Layout) -> None:
        """Makes a plan of a layout that overlaps a little."""
        hall, progress = self._hall, self._progress
        moved = slid(hall, hint, self._legs, progress) or hint
        self._mend(hall.plan(moved))

    def _offer(self, layout: Layout) -> bool:
        return self._best.offer(self._hall.plan(layout))

    def _as_a_row(self) -> bool:
        if (axis := row_axis(self._hall, self._legs)) is None:
            return False
        self._anneal(self._share(tuning.BOUND_SHARE / 2))
        if (layout := best_row(self._hall, self._legs, axis, self._share(tuning.MODEL_SHARE))) and self._offer(layout):
            self._best.raise_bound(self._best.cost)
        return self._best.is_proven

    def _on_crossings(self) -> bool:
        """False if it is left to the model."""
        best, progress = self._best, self._progress
        if self._is_crowded or not suits_crossings(self._hall, self._legs):
            return False
        effort = next(effort for most, effort in tuning.PROOF_EFFORT if self._free <= most)
        proof, allowed = Crossings(self._hall, self._legs, best, self._follow), 0.0
        while not (best.is_proven or progress.expired or proof.is_stuck):
            allowed += effort * self._steps
            searching = progress if proof.work else self._share(tuning.SEARCH_SHARE)
            self._anneal(searching)
            if effort > 1 or self._steps > tuning.STEPS_BEFORE_A_BOUND or searching.expired:
                proof.run(
                    progress if effort > 1 else self._share(tuning.BOUND_SHARE * (1 if proof.work else 2)), allowed
                )
        return not proof.is_stuck or (effort < 1 and proof.work > 0)

    def _by_model(self) -> None:
        hall, legs, best = self._hall, self._legs, self._best
        searching = self._share(tuning.SEARCH_SHARE)
        self._anneal(searching)
        while self._free > tuning.PROOF_FIRST_UP_TO and self._steps < tuning.STEPS_BEFORE_THE_MODEL * self._free**2:
            if searching.expired or best.is_proven:
                break
            self._anneal(searching)
        if best.is_proven or not (options := self._screened(best.cost, None)):
            return
        is_near = self._free <= tuning.MODEL_UP_TO or best.bound > best.cost * (1 - tuning.MODEL_GAP) or not best.plan
        model = Exact(hall, legs, options)
        if is_near and self._is_carved:
            start, clock = hall.layout(best.plan) if best.plan else None, self._share(tuning.MODEL_SHARE)
            bound = model.prove(start, lambda found, _: self._polish(found), best.tolerance / 5, clock)
        else:
            bound = model.relaxed_bound(self._share(tuning.BOUND_SHARE))
        best.raise_bound(min(bound, best.cost))

    def _screened(self, cost: float, total: float | None) -> list[list[Option]]:
        """The options of plans that cost no more, and that have no greater `total` if one is given."""
        hall, legs, clock, options = self._hall, self._legs, self._share(tuning.BOUND_SHARE), []
        for at in range(hall.count):
            if clock.expired:
                return []
            options.append(options_of(hall, at, self._is_carved))
        if not all(options):
            self._best.raise_bound(math.inf)
            return []
        limits = (cost, math.inf) if legs.objective == "total" else (math.inf if total is None else total, cost)
        screening = Screening(hall, legs, options, *limits)
        is_quick = self._free <= tuning.PROOF_FIRST_UP_TO or not self._is_carved
        options = screening.run(clock, tuning.FIRST_TILES if is_quick else tuning.MOST_TILES)
        if total is None:
            # Screening keeps the best plan, so it can only end empty-handed if there is none.
            self._best.raise_bound(screening.bound if options or not self._best.plan else 0.0)
        return options if all(options) else []

    def _break_ties(self) -> bool:
        """Whether the total is proven lowest among the plans with this worst trip."""
        hall, best, clock = self._hall, self._best, self._share(tuning.TIE_SHARE)
        if not best.is_proven or not self._is_carved or not best.plan:
            return False
        cap, start = best.cost, hall.layout(best.plan)

        def total() -> float:
            return self._search.score(hall.layout(best.plan or Plan(()))).total

        def take(layout: Layout, _: object) -> float:
            self._polish(layout)
            return total() * (1 - 10 * best.tolerance)

        if not (options := self._screened(cap, total())):
            return False
        bound = Exact(hall, self._legs, options, cap * (1 + 1e-9)).prove(start, take, best.tolerance, clock)
        return math.isfinite(bound) and bound >= total() * (1 - 10 * best.tolerance)
