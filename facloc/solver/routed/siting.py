"""Nearest service from tiles, as a choice among sites."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from facloc.basics.types import Floats, Ints
from facloc.result import Plan
from facloc.solver.progress import Progress
from facloc.solver.routed.deliveries import Deliveries
from facloc.solver.routed.estimates import Estimates, shifted
from facloc.solver.routed.tiles import Tiles
from facloc.solver.sites.incumbent import Effort
from facloc.solver.sites.siting import Link, Sited, Siting
from facloc.solver.sites.solve import choose
from facloc.travel.arrays import group_starts, runs
from facloc.travel.trips import RADIUS_SLACK, reach, weighted


class TileSiting:
    """Under the total a site is a corner, which stands for all tiles that meet in it. Otherwise it is a whole tile."""

    def __init__(self, estimates: Estimates, deliveries: Deliveries, tiles: Tiles) -> None:
        self._estimates, self._deliveries, self._tiles = estimates, deliveries, tiles
        self._stands, self._hall, scenario = estimates.stands, estimates.stands.hall, deliveries.scenario
        self._site_of = np.repeat(np.arange(len(tiles))[:, None], tiles.corners.shape[1], axis=1)
        if scenario.objective == "total":
            self._site_of = tiles.vertices(self._stands.slack)[1]
        self._order = self._site_of.ravel().argsort(kind="stable")
        self._firsts = group_starts(self._site_of.ravel()[self._order])
        self._tile_of = self._order // tiles.corners.shape[1]
        self._sites = tiles[self._tile_of[self._firsts]]
        self._unit = scenario.rate if scenario.objective == "total" else 1.0
        self._lengths, hall, flows = self._measured(), self._hall, deliveries.flows
        opening, peaks = zip(*map(self._opening, range(hall.count)), strict=True)
        self.siting = Siting(
            objective=scenario.objective,
            lengths=self._lengths,
            weights=deliveries.weights,
            demands=scenario.arrays.demands,
            opening=np.array(opening),
            capacities=scenario.arrays.capacities,
            optional=hall.optional,
            regions=self._stands.regions[self._sites.stands],
            slots=hall.slots,
            required=hall.required,
            site_capacities=np.append(scenario.arrays.site_capacities, np.inf),
            radius=reach(scenario) / RADIUS_SLACK,
            split_demand=bool(scenario.split_demand),
            links=tuple(
                self._link(j, k) for j, k in np.argwhere(np.triu(~np.isnan(np.fmax(flows.links, flows.links.T))))
            ),
            peaks=np.array(peaks) if len(flows.other) and scenario.objective == "worst" else None,
        )

    def _by_site(self, values: Floats) -> Floats:
        """The least of values that are given by tile and corner."""
        return np.asarray(np.minimum.reduceat(values.reshape(-1, *values.shape[2:])[self._order], self._firsts))

    def _measured(self) -> Floats:
        """Sites by points, with the way from the supplier. Those below 0 are raised, and `_opening` takes that back."""
        deliveries, estimates, tiles, m = self._deliveries, self._estimates, self._tiles, len(self._deliveries.weights)
        ends = np.arange(m + len(deliveries.factors))
        traffic = deliveries.serving(0 * ends[:m], ends[:m], np.ones(m)).plus(
            0 * ends[m:], ends[m:], deliveries.factors, math.inf, inward=True
        )
        trips, lengths = len(deliveries.flows.other) + ends, np.full((len(self._sites), m), np.inf)
        for rows in estimates.batches(tiles, len(ends)):
            raw = estimates.lengths(traffic, trips, tiles[rows])
            found, limits = shifted(raw[..., :m], deliveries.shifts), deliveries.limits * (1 + 5e-10)
            if len(deliveries.factors):
                supply = weighted(deliveries.factors, raw[..., m:]).min(axis=2, keepdims=True)
                found = found + np.where(deliveries.weights > 0, supply, 0)
            if deliveries.scenario.objective != "coverage" and np.isfinite(limits).any():
                # Where a tile only touches a limit, the corners beyond it have no part in any mixture within it.
                is_beyond = raw[..., :m].min(axis=1, keepdims=True) >= deliveries.limits - self._stands.slack
                is_beyond = is_beyond & (raw[..., :m] > limits)
                found = np.where(
                    is_beyond.any(axis=2, keepdims=True) if self._hall.count == 1 else is_beyond, np.inf, found
                )
            order = self._site_of[rows].ravel().argsort(kind="stable")
            sites = self._site_of[rows].ravel()[order]
            least = np.minimum.reduceat(found.reshape(-1, m)[order], firsts := group_starts(sites))
            lengths[sites[firsts]] = np.minimum(lengths[sites[firsts]], least)
        is_total = deliveries.scenario.objective == "total"
        self._raised = np.maximum(-lengths.min(axis=0, initial=0), 0) * is_total
        return np.asarray(np.maximum(lengths + self._raised, 0))

    def _opening(self, at: int) -> tuple[Floats, Floats]:
        peaks, travel = self._estimates.at_corners(at, self._tiles)
        is_sagging = travel.min(axis=1, keepdims=True) < 0
        travel = self._by_site(np.where(is_sagging, 0, travel)) + self._stands.fees[at, self._sites.stands]
        return travel / self._deliveries.scenario.rate, peaks[self._tile_of[self._firsts]]

    def _link(self, j: int, k: int) -> Link:
        return Link(int(j), int(k), partial(self._together, j, k))

    def _together(self, j: int, k: int, here: Ints, there: Ints) -> Floats:
        if not len(here) or not len(there):
            return np.zeros((len(here), len(there)))
        (mine, my_firsts), (theirs, their_firsts) = self._around(here), self._around(there)
        peaks, totals = self._estimates.together(j, k, self._tiles[mine], self._tiles[theirs])
        costs = peaks if self.siting.objective == "worst" else totals / self._deliveries.scenario.rate
        return np.asarray(np.minimum.reduceat(np.minimum.reduceat(costs, my_firsts), their_firsts, axis=1))

    def _around(self, sites: Ints) -> tuple[Ints, Ints]:
        """The tiles of each site, one site after another, and where each site's begin."""
        counts = np.diff(self._firsts, append=len(self._order))[sites]
        rows, owners = runs(self._firsts[sites], counts)
        firsts = group_starts(owners * len(self._tiles) + self._tile_of[rows])
        return self._tile_of[rows[firsts]], group_starts(owners[firsts])

    def tiles_at(self, sites: Ints) -> Ints:
        return self._around(sites[sites >= 0])[0]

    def clashing(self, sites: Ints) -> list[tuple[int, int]]:
        pairs = np.argwhere(np.triu((self._hall.gaps > -np.inf) & (sites >= 0) & (sites >= 0)[:, None])).tolist()
        tiles = [self._tiles[self.tiles_at(sites[at : at + 1])] for at in range(len(sites))] if pairs else []
        return [(j, k) for j, k in pairs if self._stands.clashes(j, k, tiles[j], tiles[k]).all()]

    def choose(self, effort: Effort, cutoff: float, progress: Progress, keep_apart: bool, ties: bool = True) -> Sited:
        """In the scenario's units. Two facilities are kept apart only once they are found in each other's way."""
        siting, offset, bound = self.siting, float(self._deliveries.weights @ self._raised), 0.0
        while True:
            sited = self._within_moves(siting, effort, cutoff / self._unit + offset, progress, ties, frozenset())
            bound, linked = max(bound, sited.bound), {link[:2] for link in siting.links}
            pairs = self.clashing(sited.sites) if keep_apart and sited.sites is not None else []
            if progress.expired or not (more := [self._link(*pair) for pair in pairs if pair not in linked]):
                return replace(sited, bound=self._unit * (bound - offset), cost=self._unit * (sited.cost - offset))
            siting = replace(siting, links=(*siting.links, *more))

    def _within_moves(
        self, siting: Siting, effort: Effort, cutoff: float, progress: Progress, ties: bool, moving: frozenset[int]
    ) -> Sited:
        """If too many move, it branches: one of them is among those that are `moving`, or it stays."""
        hall, stays = self._hall, self._stands.stays[self._sites.stands]

        def staying(facilities: list[int]) -> Siting:
            opening = np.array(siting.opening)
            opening[np.ix_(np.array(facilities, np.intp), np.flatnonzero(~stays))] = np.inf
            return replace(siting, opening=opening)

        if len(moving) == hall.most_moves < hall.count:
            siting = staying([at for at in np.flatnonzero(hall.counts_as_move).tolist() if at not in moving])
        sited = choose(siting, progress, cutoff=cutoff, effort=effort, ties=ties)
        if sited.sites is None:
            return sited
        movers = np.flatnonzero(hall.counts_as_move & (sited.sites >= 0) & ~stays[sited.sites]).tolist()
        if len(movers) <= hall.most_moves:
            return sited
        if sited.bound >= cutoff or progress.expired:
            return Sited(sited.bound)
        at = max(set(movers) - moving, key=lambda at: self._gain(sited.sites, at))
        first = self._within_moves(siting, effort, cutoff, progress, ties, moving | {at})
        second = self._within_moves(staying([at]), effort, min(cutoff, first.cost), progress, ties, moving)
        best = min(first, second, key=lambda one: (one.cost, one.total))
        return replace(best, bound=max(sited.bound, min(first.bound, second.bound)))

    def _gain(self, sites: Ints | None, at: int) -> float:
        assert sites is not None
        return float(self.regrets(sites, at)[self._stands.stays[self._tiles.stands]].min(initial=np.inf))

    def regrets(self, sites: Ints, at: int) -> Floats:
        """For each tile, how much more it would cost with this facility there, if room were no concern."""
        siting, weights = self.siting, self.siting.weights
        others = self._lengths[np.delete(sites, at)[np.delete(sites, at) >= 0]].min(axis=0, initial=np.inf)
        lengths, opening = np.minimum(self._lengths, others), siting.opening[at]
        if siting.objective == "total":
            costs = weighted(weights, lengths).sum(axis=1) + opening
            for link in (link for link in siting.links if at in link[:2]):
                every, (j, k) = np.arange(len(costs)), link[:2]
                costs += link.costs(every, sites[[k]])[:, 0] if j == at else link.costs(sites[[j]], every)[0]
        elif siting.objective == "worst":
            costs = np.maximum(weighted(weights, lengths).max(axis=1), 0 if siting.peaks is None else siting.peaks[at])
        else:
            costs = (lengths > siting.reach) @ weights
        costs = np.where(np.isfinite(opening), costs - costs[sites[at]], np.inf)
        return np.asarray(self._unit * costs[self._site_of].min(axis=1))

    def reaching_most(self, progress: Progress) -> Sited:
        ones = np.ones(len(self.siting.weights))
        siting = replace(self.siting, objective="coverage", weights=ones, radius=math.inf, links=(), peaks=None)
        return choose(siting, progress, effort="quick", ties=False)

    def plan(self, sited: Sited) -> Plan | None:
        """For spots."""
        if sited.sites is None or sited.served_by is None:
            return None
        built, scenario = np.flatnonzero(sited.sites >= 0), self._deliveries.scenario
        points, facilities = scenario.arrays.names, [row.name for row in scenario.facilities]
        assignments = {points[point]: facilities[at] for point, at in enumerate(sited.served_by.tolist()) if at >= 0}
        shares = {
            points[point]: {facilities[at]: float(row[at]) for at in np.flatnonzero(row)}
            for point, row in (sited.splits or {}).items()
        }
        unserved = () if sited.unserved is None else tuple(points[at] for at in np.flatnonzero(sited.unserved))
        placements = self._stands.plan(self._sites[sited.sites[built]], built).placements
        return Plan(placements, assignments, shares or None, unserved)
