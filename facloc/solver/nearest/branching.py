"""Branch and bound over pieces of the cells, for the total and for coverage. Its bound holds for every place in them.

Each round raises a node's Lagrangian bound, drops the pieces that cannot pay and cuts those whose floors hold the
bound down. When that stalls the node is divided, or handed whole to the site solver if its corners can be made exact.
"""

import heapq
from itertools import count

import numpy as np

from facloc.basics.types import Floats, Ints
from facloc.solver.nearest import tuning
from facloc.solver.nearest.at_sites import solve_at_corners
from facloc.solver.nearest.incumbent import Incumbent
from facloc.solver.nearest.lagrangian import Lagrangian, Relaxation
from facloc.solver.nearest.node import Node
from facloc.solver.nearest.pieces import Pieces
from facloc.solver.nearest.pricing import Layout


class BranchAndBound:
    """Work is counted in entries of a matrix read, so that a run which ends in time always ends alike.

    A brief run is one that the joint model will follow.
    """

    def __init__(self, best: Incumbent, is_brief: bool) -> None:
        self._most_work = tuning.BRIEF_WORK if is_brief else tuning.MOST_WORK
        # Dividing the places does nothing about the gap that whole demands leave.
        self._is_packing = best.pricing.is_capacitated and not best.pricing.problem.split_demand
        self._gives_way = is_brief and self._is_packing
        self._best, self._pricing, self._work = best, best.pricing, 0.0
        self._most_corners = tuning.NODE_ENTRIES // best.pricing.points
        self._site_work = best.pricing.points * (tuning.KNAPSACK_WORK if best.pricing.is_capacitated else 1)
        self._waiting: list[tuple[float, int, Node, Floats]] = []
        self._unsettled, self._rounded = np.inf, set[bytes]()

    def run(self) -> None:
        best, order = self._best, count()
        self._add_root()
        review, gap = 0.0, np.inf
        while self._waiting and not self._must_stop():
            bound, _, node, multipliers = heapq.heappop(self._waiting)
            bound, children, multipliers = self._bounded(node, bound, multipliers)
            if not children:
                self._unsettled = min(self._unsettled, bound)
            for child in children:
                heapq.heappush(self._waiting, (bound, -next(order), child, multipliers))
            self._raise_bound(np.inf)
            if (
                sum({id(node.costs): node.costs.size for *_, node, _ in self._waiting}.values())
                > 2 * tuning.NODE_ENTRIES
            ):
                return
            if self._work > review:
                if best.cutoff - best.bound > tuning.WORTHWHILE * gap:
                    return
                review, gap = (
                    self._work + tuning.REVIEW_WORK / (tuning.PACKING_HASTE if self._is_packing else 1),
                    best.cutoff - best.bound,
                )

    def _add_root(self) -> None:
        """Each point first pays between what it costs now and what it would cost at its second facility."""
        pricing, layout, pieces = self._pricing, self._best.layout, Pieces.of(self._pricing.problem)
        wanted = min(tuning.FIRST_CORNERS * pricing.facilities, self._most_corners // 4)
        while len(pieces.owner) < wanted and len(halves := pieces.halved()[0]) > len(pieces):
            pieces = halves
        if len(pieces.owner) > self._most_corners:
            return
        payments = pricing.weights / 2
        if not pricing.is_coverage:
            places = layout.positions[layout.cells >= 0]
            lengths = np.sort(pricing.lengths(places) + pricing.supply(places)[:, None], axis=0)
            payments = pricing.weights * (lengths[:2].mean(axis=0) + pricing.span * (pricing.facilities == 1))
            # A very heavy point would pay many times the plan's cost, and no climb comes down from that.
            payments = np.minimum(payments, pricing.weights * lengths[0] + self._best.cost / pricing.facilities)
        root = Node.root(pricing, pieces)
        self._waiting.append((0.0, 0, root, root.lagrangian.first_multipliers(payments)))

    def _must_stop(self) -> bool:
        is_enough = self._best.is_close and self._work > tuning.CLOSE_WORK
        return self._best.is_done or is_enough or self._work > self._most_work

    def _raise_bound(self, current: float) -> None:
        """What was dropped is only known to cost as much as the cutoff."""
        waiting = self._waiting[0][0] if self._waiting else np.inf
        self._best.raise_bound(min(current, waiting, self._unsettled, self._best.cutoff))

    def _bounded(self, node: Node, bound: float, multipliers: Floats) -> tuple[float, list[Node], Floats]:
        """A bound for the node, and its children if that does not settle it."""
        best, gaps = self._best, [np.inf] * 2
        while bound < best.cutoff and not self._must_stop():
            share = min(best.cost - bound, tuning.FIRST_GAP * best.cost) / self._pricing.facilities
            relaxation = self._ascended(node.lagrangian, multipliers, tuning.SMOOTHING * share)
            multipliers, bound = relaxation.multipliers, max(bound, relaxation.bound)
            self._raise_bound(bound)
            gaps.append(best.cost - (bound or relaxation.bound))
            is_promising = relaxation.bound * tuning.ROUNDING_FROM >= best.cost
            is_stalling = gaps[-1] > tuning.STALLED * gaps[-2]
            if (is_promising or is_stalling) and bound < best.cutoff and not best.progress.expired:
                self._try_rounding(node, relaxation)
            if bound >= best.cutoff or best.progress.expired:
                break
            excess = node.pieces.least(relaxation.excess.T).T
            excess[excess >= best.cutoff - relaxation.bound] = np.inf
            usable, coarse = excess < np.inf, self._coarse(node, relaxation, excess, share)
            if gaps[-1] > tuning.STALLED * gaps[-3 if len(coarse) else -2]:
                if self._gives_way:
                    break
                usage, node = relaxation.usage[:, usable[:, node.pieces.owner].any(axis=0)], node.within(usable)
                if (exact := solve_at_corners(best, node.pieces)) is not None:
                    return max(bound, exact), [], multipliers
                return bound, node.children(usage), multipliers
            node = node.refined(usable, coarse)
        return bound, [], multipliers

    def _ascended(self, lagrangian: Lagrangian, multipliers: Floats, smoothing: float) -> Relaxation:
        """Climb on the sites that are nearly the best, and take in any others that then undercut them."""
        progress, active = self._best.progress, np.zeros(0, np.intp)
        highest = latest = lagrangian.relaxation(multipliers, smoothing)
        most = max(tuning.ACTIVE_ENTRIES // self._site_work, tuning.LEAST_ACTIVE * self._pricing.facilities)
        for _ in range(tuning.ACTIVE_ROUNDS):
            nearest = latest.excess.min(axis=0).argsort(kind="stable")[:most]
            active = np.union1d(active, np.append(nearest, latest.excess.argmin(axis=1)))
            multipliers = lagrangian.only(active).ascended(highest.multipliers, smoothing, progress)
            self._work += tuning.ASCENT_STEPS * (len(active) * self._site_work + tuning.STEP_WORK)
            self._work += 4 * len(lagrangian.cells) * self._site_work
            if progress.expired:
                break
            latest = shorter = lagrangian.relaxation(multipliers, smoothing)
            if latest.smoothed < highest.smoothed and not progress.expired:
                shorter = lagrangian.relaxation((multipliers + 3 * highest.multipliers) / 4, smoothing)
            highest = max(highest, latest, shorter, key=lambda relaxation: relaxation.smoothed)
            if latest.usage[:, active].sum() > 0.9 * self._pricing.facilities:
                break
        return highest

    def _coarse(self, node: Node, relaxation: Relaxation, excess: Floats, share: float) -> Ints:
        """The pieces, among those with the least excess, whose floors give away too much."""
        pieces, usable, least = node.pieces, excess < np.inf, excess.min(axis=0)
        room = (self._most_corners - usable[:, pieces.owner].any(axis=0).sum()) // 12
        lowest = least.argsort(kind="stable")[: tuning.CUTS_A_FACILITY * self._pricing.facilities]
        lowest = lowest[(least[lowest] < np.inf) & pieces.sizes[lowest].any(axis=1)]
        if not len(lowest) or room <= 0:
            return lowest[:0]
        corners = np.lexsort((relaxation.excess.min(axis=0), pieces.owner))[pieces.starts[lowest]]
        errors = node.errors(corners, relaxation.multipliers)
        if self._pricing.problem.links.any():
            # A link's floor is only as good as its ends' pieces are close together, so there must be some to divide.
            errors[usable[usable.sum(axis=1) < tuning.FEW_PIECES][:, lowest].any(axis=0)] = np.inf
        coarse = lowest[errors > tuning.COARSE * share + least[lowest] / 2][:room]
        self._work += tuning.FLOOR_WORK * self._pricing.points * (2 * len(lowest) + 16 * len(coarse))
        return coarse

    def _try_rounding(self, node: Node, relaxation: Relaxation) -> None:
        """Each facility in turn takes the much used corner that overlaps least with those taken."""
        best, sites = self._best, np.zeros(self._pricing.facilities, np.intp)
        payments, taken = relaxation.multipliers[: self._pricing.points], np.zeros(self._pricing.points, bool)
        for group, used in zip(node.groups, relaxation.usage, strict=True):
            likely = np.argsort(-used, kind="stable")[: tuning.CUTS_A_FACILITY * len(group)]
            likely = likely[used[likely] > 1e-9]
            serves = (node.costs[likely] < payments).astype(np.float32)
            sizes = serves.sum(axis=1) + 1
            # Neighbouring corners share what is really one site's use.
            used = (serves @ serves.T + 1 > 0.8 * np.maximum.outer(sizes, sizes)) @ used[likely] * (1 + used[likely])
            for facility in group:
                at = (used * (1 - serves @ taken / sizes) ** 4).argmax()
                sites[facility], taken = likely[at], taken | (serves[at] > 0)
        cells, places = node.pieces.cells[node.pieces.owner[sites]], node.pieces.corners[sites]
        rounded = best.allocator.assigned(cells, places, np.inf)
        if rounded.score.cost < tuning.PROMISING * best.cost and (key := self._districts(rounded)) not in self._rounded:
            self._rounded.add(key)
            self._work += tuning.SETTLING_WORK
            best.offer_places(cells, places)

    def _districts(self, layout: Layout) -> bytes:
        """The same for layouts in which alike facilities serve the same points from the same cells."""
        served = np.packbits(layout.assignment.served_by == np.arange(len(layout.cells))[:, None], axis=1)
        keys = np.column_stack([self._pricing.kinds, layout.cells]).view(np.uint8)
        return b"".join(sorted(map(bytes, np.hstack([keys, served]))))
