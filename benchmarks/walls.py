"""How quickly and how well facilities are placed around walls, along aisles and on roads.

python -m benchmarks.walls [proofs] [larger] [service] [roads]
"""

import statistics
import sys
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from benchmarks.halls import hall
from benchmarks.measuring import Run, peak_memory, timed
from facloc import Existing, Facility, Flow, Norm, Path, Scenario, Zone
from facloc.examples import example
from facloc.plans.floor import on_free_floor

SECONDS = 10
HEXAGON = Norm("block", ((0, 1), (0.866, 0.5), (1, 0), (0.866, -0.5)))
_ROOM, _DOOR = 14, 3


def _block(name: str, west: float, east: float, south: float, north: float) -> Zone:
    return Zone(name, "wall", ((west, south), (east, south), (east, north), (west, north)))


def _furnished(base: Scenario, **floor: Any) -> Scenario:
    """The hall with these walls or aisles, less the machines that they run through."""
    scenario = replace(base, **floor)
    halves = np.array([(row.width, row.depth) for row in base.existing]) / 2 - base.clearance
    rows = zip(base.existing, base.points, halves, strict=True)
    gone = {row.name for row, xy, half in rows if not on_free_floor(scenario, xy[None], half)[0]}
    return replace(
        scenario,
        existing=tuple(row for row in base.existing if row.name not in gone),
        flows=tuple(flow for flow in base.flows or () if flow.target not in gone),
    )


def rooms(new: int, seed: int = 0, *, whole: bool = True, **fields: Any) -> Scenario:
    """Walls across the hall, each with one door, and half a wall in every other room."""
    base, random = hall(new, 12 + new, seed, whole=whole), np.random.default_rng([seed, new])
    (outline, _), walls = base.zones, []
    width, depth = outline.polygon[2]
    for at, x in enumerate(range(_ROOM - 1, int(width) - 6, _ROOM)):
        door = round(random.uniform(1, depth - _DOOR - 1), 0 if whole else 2)
        walls += [_block(f"South {at}", x, x + 1, 0, door), _block(f"North {at}", x, x + 1, door + _DOOR, depth)]
        walls += [_block(f"Screen {at}", x + 5, min(x + _ROOM, width), depth // 2, depth // 2 + 1)] * (at % 2)
    return _furnished(base, zones=(outline, *walls), travel="around_walls", **fields)


def aisles(new: int, seed: int = 0, **fields: Any) -> Scenario:
    """A one-way ring, and an aisle across it."""
    base = hall(new, 12 + new, seed)
    width, depth = base.zones[0].polygon[2]
    west, middle, east, south, north = 7, width // 2, width - 7, 7, depth - 7
    ring = ((west, south), (middle, south), (east, south), (east, north), (middle, north), (west, north), (west, south))
    paths = Path(ring, "Ring", one_way=True, width=2), Path(((middle, south), (middle, north)), "Cross", width=2)
    return _furnished(base, zones=base.zones[:1], paths=paths, travel="network", **fields)


def stores(count: int, points: int, seed: int = 0, **fields: Any) -> Scenario:
    """Tool stores for the workplaces of a hall with rooms."""
    base, random = rooms(8, seed), np.random.default_rng(seed)
    xy = random.uniform(0, base.zones[0].polygon[2], (2 * points, 2)).round(1)
    xy = xy[on_free_floor(base, xy, np.zeros(2))][:points].tolist()
    existing = tuple(Existing(f"P{at}", x, y, int(random.integers(1, 50))) for at, (x, y) in enumerate(xy))
    facilities = tuple(Facility(f"F{at}") for at in range(count))
    return replace(base, service="nearest", existing=existing, facilities=facilities, flows=None, **fields)


def town(new: int, side: int, seed: int = 0) -> Scenario:
    """Flows on a grid of streets, every third of them one-way."""
    random = np.random.default_rng(seed)
    grid = np.indices((side, side)).T + random.uniform(-0.3, 0.3, (side, side, 2))
    lines = [*grid, *grid.swapaxes(0, 1)]
    paths = tuple(Path(line[:: 1 - at % 2 * 2].tolist(), one_way=at % side % 3 == 1) for at, line in enumerate(lines))
    base = hall(new, 20, seed)
    existing = tuple(Existing(row.name, *random.uniform(0, side - 1, 2)) for row in base.existing)
    flows = tuple(
        Flow(row.target, row.source, row.weight) if random.random() < 0.5 else row for row in base.flows or ()
    )
    facilities = tuple(Facility(row.name) for row in base.facilities)
    return Scenario(existing=existing, facilities=facilities, flows=flows, paths=paths, travel="network")


def report(title: str, make: Callable[[int], Scenario], seeds: int) -> None:
    runs: list[Run] = [timed(make(seed), time_limit=SECONDS) for seed in range(seeds)]
    proven, seconds = sum(run.result.status == "optimal" for run in runs), [run.cpu_seconds for run in runs]
    gap = max(1 if run.result.gap is None else run.result.gap for run in runs)
    times = f"median {statistics.median(seconds):5.2f} s, longest {max(seconds):5.2f} s of CPU"
    print(f"{title:44} {proven} of {seeds} proven, widest gap {gap:6.2%}, {times}", flush=True)


def proofs() -> None:
    report("The gallery's bakery", lambda _: example("rooms"), 1)
    for norm in (Norm("euclidean"), Norm("chebyshev"), HEXAGON):
        for objective in ("total", "worst"):
            report(
                f"Rooms, 1, {norm.kind}, {objective}", partial(rooms, 1, whole=False, norm=norm, objective=objective), 5
            )
    report("Rooms, 3, whole metres", partial(rooms, 3), 5)
    report("Rooms, 3, centimetres", partial(rooms, 3, whole=False), 5)
    report("Rooms, 5, whole metres", partial(rooms, 5), 3)
    report("Aisles, 1", partial(aisles, 1), 5)


def larger() -> None:
    report("Rooms, 3, worst trip", partial(rooms, 3, objective="worst"), 3)
    report("Rooms, 3, euclidean", partial(rooms, 3, norm=Norm("euclidean")), 2)
    for new in (8, 30):
        report(f"Rooms, {new}", partial(rooms, new), 1)
    for new in (3, 8):
        report(f"Aisles, {new}", partial(aisles, new), 1)


def service() -> None:
    report("3 stores, 30 points", partial(stores, 3, 30), 3)
    report("3 stores, 30 points, euclidean", partial(stores, 3, 30, norm=Norm("euclidean")), 2)
    report("3 stores, 30 points, worst trip", partial(stores, 3, 30, objective="worst"), 1)
    report("3 stores, 30 points, coverage", partial(stores, 3, 30, objective="coverage", radius=9), 2)
    report("8 stores, 1,000 points", partial(stores, 8, 1000), 1)


def roads() -> None:
    for new, side in ((3, 30), (8, 30), (3, 140), (8, 140)):
        report(f"{new} with flows, {side**2:,} junctions", partial(town, new, side), 1)


if __name__ == "__main__":
    for part in (proofs, larger, service, roads):
        if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            part()
    print(peak_memory())
