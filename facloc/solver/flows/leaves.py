"""Whole choices, priced by the cheapest means that settles them: directly, on the mesh, and last by HiGHS."""

import heapq

import numpy as np

from facloc.basics import geometry
from facloc.basics.types import Floats, Ints
from facloc.solver.flows.exact import Exact
from facloc.solver.flows.incumbent import Incumbent
from facloc.solver.flows.mesh import SECTORS, node_heights
from facloc.solver.flows.tables import Tables, choice_floor

# A linear programme takes about as long as this many choices on the mesh.
_MESH_PASSES_PER_PROGRAMME = 25
_MOST_RESPLIT_TRIPS = 20_000
_MOST_WAITING = 2_000


class Leaves:
    """The survivors wait, lowest floor first, because by their turn a better plan has usually ruled them out."""

    def __init__(self, tables: Tables, exact: Exact, best: Incumbent) -> None:
        self._tables, self._exact, self._best = tables, exact, best
        self._queued: set[bytes] = set()
        self._waiting: list[tuple[float, bytes, Ints, Floats]] = []
        self._passes, self._settled, self._settled_floor = 0, 0, np.inf

    @property
    def bound(self) -> float:
        return min(self._waiting[0][0] if self._waiting else np.inf, self._settled_floor)

    @property
    def are_waiting(self) -> bool:
        return bool(self._waiting) and self._waiting[0][0] < self._best.cutoff

    @property
    def effort(self) -> float:
        """The work done and due, in linear programmes."""
        due = sum(floor < self._best.cutoff for floor, *_ in self._waiting)
        return self._settled + due + self._passes / _MESH_PASSES_PER_PROGRAMME

    def consider(self, choice: Ints, floor: float = -np.inf) -> None:
        tables, best, costs = self._tables, self._best, self._tables.costs
        cells, picked = tables.options.cells_of(choice), (np.arange(len(choice)), choice)
        if tables.options.are_points and costs.stance != "optimistic":
            best.offer(cells, tables.anchors[picked])
            return
        if (key := choice.tobytes()) in self._queued:
            return
        self._passes += 1
        nodes = tables.nodes[picked]
        mesh_floor, positions = choice_floor(costs, nodes, tables.heights[picked], best.cutoff)
        if (floor := max(floor, mesh_floor)) >= best.cutoff:
            return
        if costs.stance != "likely" and not tables.options.are_points and len(costs.point) <= _MOST_RESPLIT_TRIPS:
            # The tables' split suits another plan; one made for these positions is tighter.
            pulls = self._exact.total_split(positions).pulls
            meshes = nodes.reshape(len(nodes), 1, -1, SECTORS, 2)
            heights = np.array([node_heights(*pair).ravel() for pair in zip(pulls, meshes, strict=True)])
            heights += costs.charges(cells)[:, None]
            mesh_floor, positions = choice_floor(costs, nodes, heights, best.cutoff)
            if (floor := max(floor, mesh_floor)) >= best.cutoff:
                return
        for facility in np.flatnonzero(tables.options.shapes.counts[tables.options.shape[picked]] > SECTORS):
            positions[facility] = geometry.nearest_point(costs.problem.cells[cells[facility]], positions[facility])
        best.offer(cells, positions)
        self._queued.add(key)
        heapq.heappush(self._waiting, (floor, key, choice, positions))

    def settle(self, count: int) -> None:
        """Settle this many, and more if the queue is growing too long for memory."""
        if len(self._waiting) > _MOST_WAITING:
            self._waiting = sorted(entry for entry in self._waiting if entry[0] < self._best.cutoff)
        for _ in range(max(count, len(self._waiting) - _MOST_WAITING)):
            if not self.are_waiting or self._best.progress.expired:
                return
            floor, _, choice, positions = heapq.heappop(self._waiting)
            floor = max(floor, self._exact.settle(self._tables.options, choice, positions))
            self._settled, self._settled_floor = self._settled + 1, min(self._settled_floor, floor)
