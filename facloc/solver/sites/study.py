"""One siting while it is being solved: its facilities in kinds, its choices, and its best plan and bound."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from facloc.basics.types import Bools, Floats, Ints
from facloc.solver.progress import Progress
from facloc.solver.sites import tuning
from facloc.solver.sites.choice import Choice, Layout, Link, Pairs
from facloc.solver.sites.incumbent import Effort
from facloc.solver.sites.measuring import Ruler
from facloc.solver.sites.packing import with_slack
from facloc.solver.sites.serving import served
from facloc.solver.sites.siting import Sited, Siting


class Study:
    def __init__(
        self,
        siting: Siting,
        progress: Progress,
        effort: Effort,
        cutoff: float = np.inf,
        report: Callable[[Sited], None] | None = None,
    ) -> None:
        self.siting, self.progress, self.effort, self.cutoff, self._report = siting, progress, effort, cutoff, report
        self.is_watched = report is not None
        self.ruler = Ruler(siting, progress)
        self.kind_of, firsts = _kinds(siting)
        self.peaks = None if siting.peaks is None else np.array([siting.peaks[at] for at in firsts])
        self.rules, self.offset = _rules(siting, self.kind_of, firsts)
        is_allowed = np.isfinite(self.rules.opening)
        self.sites = np.flatnonzero(is_allowed.any(axis=0))
        pins = np.flatnonzero(is_allowed.sum(axis=1) == 1)
        self._pinned_kinds = np.repeat(pins, self.rules.least[pins])
        self._pinned_sites = is_allowed[self._pinned_kinds].argmax(axis=1) if len(pins) else pins
        self.best = Sited(0.0)
        self.layout: Layout | None = None

    def choice(self, pairs: Pairs, fallback: Floats, among: Ints, rules: Choice | None = None) -> Choice:
        """These costs of service under the siting's rules, or narrower ones, with new facilities only `among` sites."""
        choice = replace(rules or self.rules, pairs=pairs, fallback=fallback)
        if choice.is_capacitated and not choice.split:
            largest = np.minimum(choice.capacities.max(), choice.site_capacities[choice.regions])
            if choice.demands.max() > largest.min(initial=np.inf):
                pairs = pairs.where(choice.demands[pairs.point] <= with_slack(largest)[pairs.site])
        usable = np.zeros(choice.opening.shape, bool)
        usable[:, among] = np.isfinite(choice.opening[:, among])
        return replace(choice, pairs=pairs).narrowed(usable, self._pinned_kinds, self._pinned_sites)

    def costs(self, trips: Pairs) -> Pairs:
        """What these trips add to the total."""
        weights, lengths = self.siting.weights[trips.point], trips.cost
        if self.siting.supply is not None:
            # Nothing has to be brought for a point that weighs nothing.
            lengths = lengths + np.where(weights > 0, self.siting.supply[trips.site], 0)
        return replace(trips, cost=np.multiply(weights, lengths, out=weights)).where(np.isfinite(lengths))

    def rules_within(self, worst: float) -> Choice:
        """The rules, with no flow costing more than `worst`."""

        def limited(link: Link) -> Link:
            def costs(here: Ints, there: Ints) -> Floats:
                found = link.costs(here, there)
                return np.where(found <= worst, found, np.inf)

            return link._replace(costs=costs)

        opening = (
            self.rules.opening if self.peaks is None else np.where(self.peaks <= worst, self.rules.opening, np.inf)
        )
        return replace(self.rules, opening=opening, links=tuple(map(limited, self.rules.links)))

    def layout_of(self, sites: Ints) -> Layout | None:
        """A layout, still to be priced, from each facility's site. None if it breaks a rule of placement."""
        is_pin = np.isin(self.kind_of, self._pinned_kinds) & ~self.siting.optional
        others = np.flatnonzero((sites >= 0) & ~is_pin)
        kinds, sites = np.append(self._pinned_kinds, self.kind_of[others]), np.append(self._pinned_sites, sites[others])
        is_allowed = self.rules.holds(kinds, sites) and np.isfinite(self.rules.opening[kinds, sites]).all()
        return Layout(kinds, sites, np.inf) if is_allowed else None

    def offer(self, layout: Layout | None) -> bool:
        """Keep it if it is a plan that costs no more than the best."""
        if layout is None or layout.fault or layout is self.layout:
            return layout is self.layout is not None
        facilities = np.empty(len(layout.kinds), np.intp)
        for kind in np.unique(layout.kinds):
            rows = np.flatnonzero(layout.kinds == kind)
            members = np.flatnonzero(self.kind_of == kind)
            members = members[self.siting.optional[members].argsort(kind="stable")][: len(rows)]
            facilities[rows[layout.sites[rows].argsort(kind="stable")]] = members
        sited = served(self.siting, self.ruler, facilities, layout.sites, layout.packing)
        if not sited.cost <= self.best.cost * (1 + tuning.TIE) or np.isinf(sited.cost):
            return False
        self.layout, self.best = layout, replace(sited, bound=self.best.bound)
        self._tell()
        return True

    def raise_bound(self, bound: float) -> None:
        if bound > self.best.bound:
            self.best = replace(self.best, bound=bound)
            self._tell()

    def _tell(self) -> None:
        if self._report and self.layout:
            self._report(self.best)

    @property
    def is_settled(self) -> bool:
        return self.best.bound >= min(self.cutoff, self.best.cost * (1 - 2 * tuning.GAP))


def _kinds(siting: Siting) -> tuple[Ints, Ints]:
    """Each facility's kind, and each kind's first facility. Those of a kind are interchangeable."""
    linked, kinds = {end for link in siting.links for end in link[:2]}, dict[object, int]()
    capacities, peaks = _binding(siting, siting.capacities), siting.opening if siting.peaks is None else siting.peaks
    # Hundreds of facilities may share one long array, which is then read once.
    rows = list(siting.opening)
    contents = {key: row.tobytes() for key, row in {id(row): row for row in rows}.items()}
    keys = (
        at if at in linked else (capacities[at], contents[id(row)], siting.peaks is None or peaks[at].tobytes())
        for at, row in enumerate(rows)
    )
    kind_of = np.array([kinds.setdefault(key, len(kinds)) for key in keys], np.intp)
    return kind_of, np.unique(kind_of, return_index=True)[1]


def _binding(siting: Siting, capacities: Floats) -> Floats:
    if not siting.split_demand and (siting.demands == np.rint(siting.demands)).all():
        capacities = np.floor(with_slack(capacities))
    return np.where(capacities < siting.demands.sum(), capacities, np.inf)


def _rules(siting: Siting, kind_of: Ints, firsts: Ints) -> tuple[Choice, float]:
    """A choice without pairs, and the cost that every plan has, which is taken out so that it blurs no other."""
    opening = np.array([siting.opening[at] for at in firsts], float)
    most, least = np.bincount(kind_of), np.bincount(kind_of[~siting.optional], minlength=len(firsts))
    shared = _least(opening.min(axis=1, initial=np.inf), least == most)
    opening -= shared[:, None]
    by_region = np.full(len(siting.slots), np.inf)
    np.minimum.at(by_region, siting.regions, opening.min(axis=0))
    by_region = _least(by_region, siting.required & (siting.slots == 1))
    opening -= by_region[siting.regions]
    none = np.zeros(0, np.intp)
    rules = Choice(
        pairs=Pairs((len(siting.regions), len(siting.weights)), none, none, np.zeros(0)),
        fallback=np.zeros(len(siting.weights)),
        weights=siting.weights,
        demands=siting.demands,
        split=siting.split_demand,
        opening=opening,
        least=least,
        most=most,
        capacities=_binding(siting, siting.capacities)[firsts],
        links=tuple(Link(kind_of[first], kind_of[second], costs) for first, second, costs in siting.links),
        regions=siting.regions,
        slots=siting.slots,
        required=siting.required,
        site_capacities=_binding(siting, siting.site_capacities),
        usable=np.isfinite(opening),
    )
    return rules, float(shared @ most + by_region.sum())


def _least(costs: Floats, is_certain: Bools) -> Floats:
    return np.where(is_certain & np.isfinite(costs), costs, 0)
