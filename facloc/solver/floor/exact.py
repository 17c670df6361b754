"""The proof for every other floor: a mixed-integer model, solved again until it has the pairs and tangents it needs.

Each model is a relaxation, so its bound is valid even when its answer overlaps.
"""

import math
from collections.abc import Callable

import numpy as np

from facloc.basics.types import Floats, Ints
from facloc.solver.floor import tuning
from facloc.solver.floor.hall import HOME, NOWHERE, Hall, Layout
from facloc.solver.floor.lengths import Frame, Lengths
from facloc.solver.floor.options import Option
from facloc.solver.floor.pricing import Legs
from facloc.solver.floor.rules_model import Choices, add_choices, too_near
from facloc.solver.floor.tiles import shortest_across
from facloc.solver.model import Model, ModelTooLarge
from facloc.solver.progress import Progress


class Exact:
    """Minimises the objective or, given a `cap` on the worst trip, the total.

    `take` is handed each answer, and returns the cost that a bound must reach to end the proof.
    """

    def __init__(self, hall: Hall, legs: Legs, options: list[list[Option]], cap: float | None = None) -> None:
        self.hall, self.legs, self._options, self._cap = hall, legs, options, cap
        self.frame = Frame.around(np.vstack([option.corners for own in options for option in own]))
        self.lengths = Lengths(legs, self.frame)
        self._pairs = (hall.gaps > -np.inf) & (hall.count <= tuning.EAGER_PAIRS_UP_TO)

    def prove(
        self, start: Layout | None, take: Callable[[Layout, Floats], float], gap: float, progress: Progress
    ) -> float:
        """The bound reached, which is infinite if there is no plan among the options."""
        hall, bound = self.hall, 0.0
        if start:
            self._pairs |= too_near(hall, start, 1e-3 * self.frame.scale)
            self.lengths.fit(np.vstack([self.legs.points, start.xy]))
        while not progress.expired:
            try:
                model, choices = self._model()
            except ModelTooLarge:
                break
            answer = model.solve(progress.remaining, gap=gap)
            if answer.values is None:
                return max(bound, answer.bound)
            layout, before, bound = choices.layout(hall, answer.values), bound, max(bound, answer.bound)
            missing = too_near(hall, layout, -1e-5 * self.frame.scale) & ~self._pairs
            is_as_tight_as_it_gets = not missing.any() and (self.legs.norm.is_block or bound <= before)
            if bound >= take(layout, answer.values) or answer.status != "optimal" or is_as_tight_as_it_gets:
                break
            self._pairs |= missing
            self.lengths.fit(self.lengths.ends_in(answer.values))
        return bound

    def relaxed_bound(self, progress: Progress) -> float:
        """Without any pair's binaries."""
        self._pairs[:] = False
        return self.prove(None, lambda *_: -math.inf, 1e-3, progress)

    def add_service(self, model: Model, choices: Choices, slopes: Ints) -> None:
        """For nearest service to add who serves whom."""

    def _model(self) -> tuple[Model, Choices]:
        hall, legs, model = self.hall, self.legs, Model(tuning.MOST_NONZEROS)
        is_total = legs.objective == "total" or self._cap is not None
        choices = add_choices(model, hall, self._options, self.frame, is_total)
        first, second = np.nonzero(np.triu(self._pairs))
        sides = choices.keep_apart(model, hall, first, second)
        self.add_service(model, choices, self.lengths.add_to(model, choices.positions, self._cap))
        self._add_least_trips(model, choices, is_total)
        self._add_least_links(model, choices, first, second, sides)
        return model, choices

    def _add_least_trips(self, model: Model, choices: Choices, is_total: bool) -> None:
        """Without these rows, a facility that is half in two cells could stand between them for nothing."""
        legs, lengths = self.legs, self.lengths.lengths
        least = np.array([option.least for option in choices.options]) / self.frame.scale
        if not least.any():
            return
        heaviest, fixed = legs.weight.max(), np.flatnonzero(legs.other < len(legs.points))
        rows = model.rows(self.hall.count, lower=0)
        model.add(rows[choices.facility], choices.chosen, -least / heaviest / (legs.rate if is_total else 1))
        if is_total:
            model.add(rows[legs.facility[fixed]], lengths[:, fixed], legs.weight[fixed] / heaviest / len(lengths))
        else:
            model.add(rows, self.lengths.peak)

    def _add_least_links(self, model: Model, choices: Choices, first: Ints, second: Ints, sides: Ints) -> None:
        """A trip between two facilities is at least as long as their sizes and their gap make it."""
        hall, legs = self.hall, self.legs
        links = np.flatnonzero(legs.other >= len(legs.points))
        j, k = np.sort([legs.facility[links], legs.other[links] - len(legs.points)], axis=0)
        narrowest, may_stay = np.full((hall.count, 2), np.inf), np.zeros(hall.count, bool)
        np.minimum.at(narrowest, choices.facility[choices.area != NOWHERE], choices.half[choices.area != NOWHERE])
        may_stay[choices.facility[choices.area == HOME]] = True
        across = shortest_across(legs.norm, narrowest[j] + narrowest[k] + hall.gaps[j, k, None] / self.frame.scale)
        at_home = np.where(may_stay[j] & may_stay[k], legs.norm(hall.homes[j] - hall.homes[k]), np.inf)
        least = np.minimum(across.min(axis=1), at_home / self.frame.scale)
        rows = model.rows(self.lengths.lengths[:, links].shape, lower=least)
        model.add(rows, self.lengths.lengths[:, links])
        link, pair = np.nonzero((j[:, None] == first) & (k[:, None] == second))
        extra = np.tile(across - least[:, None], 2)[link]
        model.add(rows[:, link, None], sides[pair], -extra)
