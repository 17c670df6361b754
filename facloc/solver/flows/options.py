"""Where each facility may still go, as a table of facilities by columns.

A column is one convex part of a region. Facilities of different sizes have different cells in the same column, so
the table does not widen with the number of sizes. A choice is one column for each facility.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from facloc.basics.types import Bools, Floats, Ints
from facloc.errors import ScenarioError
from facloc.solver.flows import tuning
from facloc.solver.flows.assignment import Seats
from facloc.solver.flows.weber import Weber
from facloc.solver.problem import Problem
from facloc.travel.arrays import ranks_in_groups


class Shapes:
    """Convex polygons, with their corners in one array."""

    def __init__(self, polygons: Sequence[Floats]) -> None:
        self.polygons = polygons
        self.counts = np.array([len(polygon) for polygon in polygons])
        self.starts = np.cumsum(self.counts) - self.counts
        self.corners = np.concatenate(polygons)
        self.low = np.minimum.reduceat(self.corners, self.starts)
        self.high = np.maximum.reduceat(self.corners, self.starts)
        self.centres = np.add.reduceat(self.corners, self.starts) / self.counts[:, None]

    def corners_of(self, shapes: Ints) -> tuple[Floats, Ints]:
        """The corners of these shapes, and the position in `shapes` that each belongs to."""
        counts = self.counts[shapes]
        owner = np.repeat(np.arange(len(shapes)), counts)
        return self.corners[(self.starts[shapes] - np.cumsum(counts) + counts)[owner] + np.arange(len(owner))], owner


@dataclass(frozen=True)
class Options:
    alive: Bools  # (n, K)
    cell: Ints  # (n, K) the problem's cell; like `shape`, it means nothing where the option is not alive
    shape: Ints  # (n, K) the part of that cell which is still of interest
    shapes: Shapes
    region: Ints  # (K,) ascending
    slots: Ints
    required: Bools  # indexed like `slots`

    @classmethod
    def of(cls, problem: Problem) -> "Options":
        if (pairs := np.count_nonzero(problem.allowed)) > tuning.MOST_PAIRS:
            raise ScenarioError(
                f"The scenario is too large for memory: it pairs facilities with convex parts of areas in {pairs:,} "
                f"ways and the limit is {tuning.MOST_PAIRS:,}. Use fewer facilities or simpler outlines."
            )
        n, (facility, cell) = len(problem.allowed), np.nonzero(problem.allowed)
        # A facility with one cell takes its slot now and gets a region to itself, apart from the others' parts.
        is_fixed = problem.allowed.sum(axis=1)[facility] == 1
        taken = np.bincount(problem.cell_region[cell[is_fixed]], minlength=len(problem.slots))
        slots = np.append(problem.slots - taken, np.ones(n, np.intp))
        required = np.isin(np.arange(len(slots)), np.flatnonzero(problem.required)) & (np.pad(taken, (0, n)) == 0)
        region = np.where(is_fixed, len(problem.slots) + facility, problem.cell_region[cell])
        group = facility * len(slots) + region
        order = np.argsort(group, kind="stable")
        order = order[slots[region[order]] > 0]
        facility, cell, region, group = facility[order], cell[order], region[order], group[order]
        part = ranks_in_groups(group)
        width = part.max() + 1
        is_used = np.bincount(key := region * width + part) > 0
        keys, column = np.flatnonzero(is_used), (np.cumsum(is_used) - 1)[key]
        cells = np.full((n, len(keys)), -1)
        cells[facility, column] = cell
        return cls(cells >= 0, cells, cells, Shapes(problem.cells), keys // width, slots, required)

    def keeping(self, kept: Bools) -> "Options":
        """Only these options, without the columns that are left empty."""
        alive = self.alive & kept
        used = alive.any(axis=0)
        return replace(
            self, alive=alive[:, used], cell=self.cell[:, used], shape=self.shape[:, used], region=self.region[used]
        )

    def only(self, choice: Ints) -> "Options":
        return self.keeping(np.arange(len(self.region)) == choice[:, None])

    def shortlist(self, scores: Floats, needed: Ints) -> Bools:
        """As many columns as the tables can take: those `needed`, then those with the lowest score."""
        n, by_column = len(self.alive), scores.min(axis=0)
        by_column[needed] = -np.inf
        kept = np.zeros(len(by_column), bool)
        count = max(min(tuning.MOST_OPTIONS // n, tuning.MOST_COLUMNS), tuning.LEAST_COLUMNS_A_FACILITY * n)
        kept[np.argsort(by_column, kind="stable")[:count]] = kept[needed] = True
        return kept

    def cells_of(self, choice: Ints) -> Ints:
        return self.cell[np.arange(len(choice)), choice]

    def centres_of(self, choice: Ints) -> Floats:
        return self.shapes.centres[self.shape[np.arange(len(choice)), choice]]

    @cached_property
    def seats(self) -> Seats:
        return Seats(self.region, self.slots, self.required, len(self.alive))

    @cached_property
    def centres(self) -> Floats:
        return self.shapes.centres[self.shape]

    @cached_property
    def are_points(self) -> bool:
        return bool((self.shapes.counts[self.shape[self.alive]] == 1).all())

    def rough_costs(self, webers: Sequence[Weber]) -> tuple[Floats, Floats]:
        """For each option, a bound from the Weber function's tangent at its centre, and the value there."""
        bounds, central = np.full((2, *self.alive.shape), np.inf)
        for facility, (weber, alive) in enumerate(zip(webers, self.alive, strict=True)):
            shapes = self.shape[facility, alive]
            centres = self.shapes.centres[shapes]
            heights, slopes = weber.tangents(centres)
            downhill = np.where(slopes > 0, self.shapes.low[shapes], self.shapes.high[shapes])
            bounds[facility, alive] = heights + (slopes * (downhill - centres)).sum(axis=1)
            central[facility, alive] = heights
        return bounds, central
