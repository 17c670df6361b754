"""Whole choices, priced by the cheapest means that decides them: directly, on the mesh, and last by HiGHS."""

import heapq

import numpy as np

from facloc.basics import geometry
from facloc.basics.types import Floats, Ints
from facloc.solver.flows import tuning
from facloc.solver.flows.cutting_planes import CuttingPlanes
from facloc.solver.flows.incumbent import Incumbent
from facloc.solver.flows.mesh import SECTORS, node_heights
from facloc.solver.flows.tables import Tables, choice_bound


class Leaves:
    """The survivors wait, lowest bound first, because by their turn a better plan has usually ruled them out."""

    def __init__(self, tables: Tables, cutting: CuttingPlanes, best: Incumbent) -> None:
        self._tables, self._cutting, self._best = tables, cutting, best
        self._queued: set[bytes] = set()
        self._waiting: list[tuple[float, bytes, Ints, Floats]] = []
        self._passes, self._solved, self._solved_bound = 0, 0, np.inf

    @property
    def bound(self) -> float:
        return min(self._waiting[0][0] if self._waiting else np.inf, self._solved_bound)

    @property
    def are_waiting(self) -> bool:
        return bool(self._waiting) and self._waiting[0][0] < self._best.cutoff

    @property
    def effort(self) -> float:
        """The work done and due, in linear programmes."""
        due = sum(bound < self._best.cutoff for bound, *_ in self._waiting)
        return self._solved + due + self._passes / tuning.MESH_LEAVES_A_PROGRAMME

    def consider(self, choice: Ints, bound: float = -np.inf) -> None:
        tables, best, costs = self._tables, self._best, self._tables.costs
        cells, picked = tables.options.cells_of(choice), (np.arange(len(choice)), choice)
        if tables.options.are_points and costs.stance != "optimistic":
            best.offer(cells, tables.anchors[picked])
            return
        if (key := choice.tobytes()) in self._queued:
            return
        self._passes += 1
        nodes = tables.nodes[picked]
        mesh_bound, positions = choice_bound(costs, nodes, tables.heights[picked], best.cutoff)
        if (bound := max(bound, mesh_bound)) >= best.cutoff:
            return
        if costs.stance != "likely" and not tables.options.are_points and len(costs.point) <= tuning.REDECOMPOSED_TRIPS:
            # The tables' decomposition suits another plan; one made for these positions is tighter.
            webers = self._cutting.for_total(positions).webers
            meshes = nodes.reshape(len(nodes), 1, -1, SECTORS, 2)
            heights = np.array([node_heights(*pair).ravel() for pair in zip(webers, meshes, strict=True)])
            heights += costs.charges(cells)[:, None]
            mesh_bound, positions = choice_bound(costs, nodes, heights, best.cutoff)
            if (bound := max(bound, mesh_bound)) >= best.cutoff:
                return
        for facility in np.flatnonzero(tables.options.shapes.counts[tables.options.shape[picked]] > SECTORS):
            positions[facility] = geometry.nearest_point(costs.problem.cells[cells[facility]], positions[facility])
        best.offer(cells, positions)
        self._queued.add(key)
        heapq.heappush(self._waiting, (bound, key, choice, positions))

    def solve(self, count: int) -> None:
        """Solve this many, and more if the queue is growing too long for memory."""
        if len(self._waiting) > tuning.WAITING_LEAVES:
            self._waiting = sorted(entry for entry in self._waiting if entry[0] < self._best.cutoff)
        for _ in range(max(count, len(self._waiting) - tuning.WAITING_LEAVES)):
            if not self.are_waiting or self._best.progress.expired:
                return
            bound, _, choice, positions = heapq.heappop(self._waiting)
            bound = max(bound, self._cutting.solve(self._tables.options, choice, positions))
            self._solved, self._solved_bound = self._solved + 1, min(self._solved_bound, bound)
