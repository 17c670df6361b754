"""The one discrete problem to which every objective is reduced."""

from dataclasses import dataclass, replace

import numpy as np

from facloc.basics.types import Floats, Ints
from facloc.solver.nearest.pricing import Pricing


@dataclass(frozen=True)
class Choice:
    """Give each facility a site and each point a facility at the least sum of costs. An infinite cost forbids."""

    costs: Floats  # (m, S) of serving a point from a site
    opening: Floats  # (n, S) of putting a facility on a site
    regions: Ints  # (S,) index into `slots`
    slots: Ints
    kinds: Ints  # (n,) the first facility that is interchangeable with each
    demands: Floats
    room: Floats | None  # (n,) capacities, or None if none can bind

    # Flows between facilities: (n, n) weights, (S, S) distances, and the most that one flow may cost.
    links: Floats | None = None
    between: Floats | None = None
    link_limit: float = np.inf
    # A limit on coverage: (m, S) weights left uncovered, and the most they may add up to.
    shortfall: Floats | None = None
    allowance: float = 0.0

    @property
    def is_whole(self) -> bool:
        """Whether every plan costs a whole number."""
        return self.links is None and all((part == np.round(part)).all() for part in (self.opening, self.costs))

    def in_place(self) -> "Choice":
        """With facility j held on site j, so that only the points remain to be assigned."""
        count = len(self.kinds)
        return replace(self, opening=np.where(np.eye(count), 0, np.inf), kinds=np.arange(count), links=None)

    def only(self, sites: Ints) -> "Choice":
        return replace(
            self,
            costs=self.costs[:, sites],
            opening=self.opening[:, sites],
            regions=self.regions[sites],
            between=None if self.between is None else self.between[np.ix_(sites, sites)],
            shortfall=None if self.shortfall is None else self.shortfall[:, sites],
        )


@dataclass(frozen=True)
class Chosen:
    """`bound` holds for the whole choice. `sites` is None if nothing below the cutoff was found."""

    bound: float
    sites: Ints | None = None
    served_by: Ints | None = None


def choice_among(pricing: Pricing, cells: Ints, costs: Floats, opening: Floats | float = 0.0) -> Choice:
    """Sites in the given cells, under the problem's own slots, permissions and capacities."""
    problem, room = pricing.problem, np.minimum(pricing.room, pricing.problem.demands.sum())
    if (problem.demands % 1 == 0).all():
        room = np.floor(room)
    return Choice(
        costs=costs,
        opening=np.where(problem.allowed[:, cells], opening, np.inf),
        regions=problem.cell_region[cells],
        slots=problem.slots,
        kinds=pricing.kinds,
        demands=problem.demands,
        room=room if pricing.is_capacitated else None,
    )
