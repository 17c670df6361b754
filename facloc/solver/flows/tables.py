"""A quadratic assignment problem whose cost never exceeds the true total of the same choice.

Facility j in column c pays at least `own[j, c]`. The plain bound for a link, the gap between the two shapes, forgets
that walking to the near edge costs each facility something. So j's Weber function above `own` is shared among its
links by weight, V_j in all, and for each slope s of the polar set

    reach[j, c, s] = min over X in the shape of  s·X + (weber_j(X) - own[j, c]) / V_j.

Since ‖X_j - X_k‖ >= s·X_j - s·X_k, a link with its shares costs at least its weight times

    max over s of  reach[j, c, s] + reach[k, d, -s].
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from facloc.basics.geometry import circle
from facloc.basics.types import Floats, Ints
from facloc.norms import Norm
from facloc.solver.flows import tuning
from facloc.solver.flows.costs import Costs, subgradients
from facloc.solver.flows.mesh import NODES, mesh_nodes, node_heights
from facloc.solver.flows.options import Options
from facloc.solver.flows.weber import Weber


class Tables:
    def __init__(self, costs: Costs, options: Options, webers: Sequence[Weber], cap: float = np.inf) -> None:
        self.costs, self.options, self.cap = costs, options, cap
        problem, alive = costs.problem, options.alive
        self.links = problem.links
        count = 1 if options.are_points else NODES
        self.nodes, self.heights = np.zeros((*alive.shape, count, 2)), np.zeros((*alive.shape, count))
        for facility, weber in enumerate(webers):
            shapes = options.shape[facility, alive[facility]]
            if options.are_points:
                nodes = options.shapes.centres[shapes]
                heights = weber.tangents(nodes)[0]
            else:
                nodes = mesh_nodes(options.shapes, shapes)
                heights = node_heights(weber, nodes)
            self.nodes[facility, alive[facility]] = nodes.reshape(-1, count, 2)
            self.heights[facility, alive[facility]] = heights.reshape(-1, count)
        self.heights += costs.charges(options.cell)[..., None]
        self.own = np.where(alive, self.heights.min(axis=2), np.inf)
        self.anchors = np.take_along_axis(self.nodes, self.heights.argmin(axis=2)[..., None, None], axis=2)[:, :, 0]
        # Where each column tends to be used; for a column of one point, that point.
        self.sites = (self.anchors * alive[..., None]).sum(axis=0) / alive.sum(axis=0)[:, None]
        self.are_sites = options.are_points and bool((np.abs(self.anchors - self.sites)[alive] < 1e-13).all())
        self._clash = (options.region == options.region[:, None]) & (options.slots[options.region] == 1)

    @cached_property
    def _reach(self) -> Floats:
        slopes, reach = polar_fan(self.costs.problem.norm), []
        for nodes, heights, weight in zip(self.nodes, self.heights, self.links.sum(axis=1), strict=True):
            climb = (heights - heights.min(axis=1, keepdims=True)) / (weight or 1)
            reach.append((slopes @ nodes.transpose(0, 2, 1) + climb[:, None]).min(axis=2))
        return np.array(reach)

    @cached_property
    def site_distances(self) -> Floats:
        return self.costs.problem.norm(self.sites[:, None] - self.sites)

    @cached_property
    def gaps(self) -> Floats:
        """(K, K): a bound per unit of weight that holds for every link."""
        if self.are_sites:
            return self.site_distances
        linked = self.options.alive & self.links.any(axis=1, keepdims=True)
        reach = np.where(linked[..., None], self._reach, np.inf).min(axis=0)
        reach[~linked.any(axis=0)] = self._reach.max(axis=(0, 1))
        return separation(reach, reach)

    @cached_property
    def link_tables(self) -> Floats | None:
        """(links, K, K): each link's bound by the columns of its first and second end, if memory allows."""
        costs = self.costs
        if len(costs.first) * self._clash.size > tuning.LINK_ENTRIES:
            return None
        return self._link_bounds(costs.first, costs.second, slice(None))

    def beside(self, facility: int, column: int) -> Floats:
        """(n, K): the bound of each option's link to a facility that stands in this column."""
        bounds = np.zeros(self.own.shape)
        if (tables := self.link_tables) is None:
            others = np.flatnonzero(self.links[facility])
            bounds[others] = self._link_bounds(np.full(len(others), facility), others, slice(column, column + 1))[:, 0]
        else:
            leaving, arriving = self.costs.first == facility, self.costs.second == facility
            bounds[self.costs.second[leaving]] = tables[leaving, column]
            bounds[self.costs.first[arriving]] = tables[arriving, :, column]
        return bounds

    def _link_bounds(self, first: Ints, second: Ints, columns: slice) -> Floats:
        sites = self.are_sites
        gaps = self.site_distances[columns] if sites else separation(self._reach[first, columns], self._reach[second])
        return np.where(self._clash[columns], np.inf, self.links[first, second][:, None, None] * gaps)


def choice_bound(costs: Costs, nodes: Floats, heights: Floats, cutoff: float) -> tuple[float, Floats]:
    """A lower bound on one choice, whose facilities have these meshes, and good positions for it.

    Giving each link a slope s leaves the facilities independent (Lagrangian relaxation). The slopes move towards
    those of the facilities' best responses until the bound passes the cutoff.
    """
    every, norm = np.arange(len(nodes)), costs.problem.norm
    ends = ((every[:, None] == costs.first) * 1.0 - (every[:, None] == costs.second)) * costs.link_weight
    slopes = np.zeros((len(costs.first), 2))
    bound, cheapest, best = -np.inf, np.inf, nodes[:, 0]
    for step in range(tuning.SUBGRADIENT_STEPS):
        tilted = heights + (nodes @ (ends @ slopes)[..., None])[..., 0]
        picks = tilted.argmin(axis=1)
        positions = nodes[every, picks]
        bound = max(bound, float(tilted[every, picks].sum()))
        if bound >= cutoff:
            break
        vectors = positions[costs.first] - positions[costs.second]
        responses = np.column_stack(subgradients(norm, *vectors.T))
        estimate = heights[every, picks].sum() + costs.link_weight @ (responses * vectors).sum(axis=1)
        if estimate < cheapest:
            cheapest, best = estimate, positions
        if cheapest <= bound + 1e-9 * abs(bound):
            break
        slopes += (responses - slopes) / (step + 1)
    return bound, best


def polar_fan(norm: Norm) -> Floats:
    """Points on the polar set's boundary, the second half opposite to the first."""
    if not norm.is_block:
        return circle(tuning.MOST_SLOPES)
    fan = np.stack([norm.polar, (norm.polar + np.roll(norm.polar, -1, axis=0)) / 2], axis=1).reshape(-1, 2)
    return fan if len(fan) <= tuning.MOST_SLOPES else norm.polar


def separation(first: Floats, second: Floats) -> Floats:
    """From the least s·X over two sets of shapes (..., shapes, slopes), the gap between each pair of them."""
    gaps = np.zeros((*second.shape[:-2], first.shape[-2], second.shape[-2]))
    for slope in range(count := first.shape[-1]):
        np.maximum(gaps, first[..., :, None, slope] + second[..., None, :, slope - count // 2], out=gaps)
    return gaps
