"""Speed and memory of travel along roads and around walls, on generated data.

    python -m benchmarks.travel [roads] [growth] [walls] [limits] [extract] [FOLDER OF EXTRACTS]

Times are CPU seconds. Each network is measured in a process of its own, so that its peak memory is its own.
"""

import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import numpy as np
import psutil

from facloc import Existing, Facility, Flow, Placement, Region, Scenario, ScenarioError
from facloc.basics.geometry import circle
from facloc.files.roads.reading import ROAD_BYTES, Reading
from facloc.files.sizes import megabytes
from facloc.plans.evaluation import evaluate
from facloc.result import Plan
from facloc.rows import Zone
from facloc.scenario.roads import ROAD_POINTS, Lines, Roads
from facloc.travel.interface import Places
from facloc.travel.kinds import network_of, travel_of, walls_of
from facloc.travel.trips import trip_ends, trips_of

BLOCK_DEGREES = 0.001
NETWORKX_SITES = 5


def seconds(work: Callable[[], Any]) -> float:
    started = time.process_time()
    work()
    return time.process_time() - started


def peak_megabytes() -> float:
    if sys.platform == "win32":
        return float(psutil.Process().memory_info().peak_wset / 1e6)
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6


def alone(work: Callable[..., Any], *arguments: Any) -> Any:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def streets(junctions: int, bends: int = 2) -> Lines:
    """A jittered grid with bends between the junctions. Every fifth street is one-way, and speeds differ."""
    random, side = np.random.default_rng(0), round(junctions**0.5)
    grid = np.moveaxis(np.indices((side, side)), 0, -1) + random.uniform(-0.3, 0.3, (side, side, 2))
    lines = np.concatenate([grid, grid.transpose(1, 0, 2)])
    lines[7::10] = lines[7::10, ::-1]
    shares = np.arange(bends + 1)[:, None] / (bends + 1)
    between = lines[:, :-1, None] + shares * np.diff(lines, axis=1)[:, :, None]
    between[:, :, 1:] += random.uniform(-0.05, 0.05, between[:, :, 1:].shape)
    points = np.concatenate([between.reshape(2 * side, -1, 2), lines[:, -1:]], axis=1)
    xy, counts = (10, 50) + BLOCK_DEGREES * points.reshape(-1, 2), np.full(2 * side, points.shape[1])
    return Lines(xy, counts, np.arange(2 * side) % 5 == 2, random.choice([30.0, 50, 70], 2 * side))


def town(junctions: int, points: int, sites: int) -> Scenario:
    lines, random = streets(junctions), np.random.default_rng(1)
    places = random.uniform(lines.xy.min(axis=0), lines.xy.max(axis=0), (points + sites, 2)).tolist()
    return Scenario(
        service="nearest",
        coordinates="geographic",
        travel="network",
        measure="time",
        speed=30,
        roads=Roads.pack(lines),
        existing=tuple(Existing(f"P{at}", x, y) for at, (x, y) in enumerate(places[:points])),
        regions=tuple(Region(f"S{at}", x, x, y, y) for at, (x, y) in enumerate(places[points:])),
        facilities=(Facility("Station"),),
    )


def all_times(scenario: Scenario) -> np.ndarray:
    return travel_of(scenario).lengths(Places.at(scenario.arrays.region_bounds[0]), Places.at(scenario.points))


def measure_town(junctions: int, points: int, sites: int) -> tuple[float, float, float, float]:
    """Seconds for all times, and again after an edit; megabytes at the peak, and before the town was made."""
    before, scenario = peak_megabytes(), town(junctions, points, sites)
    first = seconds(lambda: all_times(scenario))
    heavier = (replace(scenario.existing[0], weight=9), *scenario.existing[1:])
    edited = replace(scenario, existing=heavier, facilities=(Facility("One"), Facility("Two")))
    return first, seconds(lambda: all_times(edited)), peak_megabytes(), before


def measure_networkx(junctions: int, sites: int) -> tuple[float, float]:
    """It is given the junctions' graph ready made, and joins no places. A few searches stand for all."""
    import networkx

    arcs, graph = network_of(town(junctions, 1, 1)).graph.forwards.costs.tocoo(), networkx.DiGraph()
    edges = zip(arcs.row.tolist(), arcs.col.tolist(), arcs.data.tolist(), strict=True)
    building = seconds(lambda: graph.add_weighted_edges_from(edges))
    sources = np.random.default_rng(2).integers(arcs.shape[0], size=NETWORKX_SITES).tolist()
    searching = seconds(lambda: [len(networkx.single_source_dijkstra_path_length(graph, one)) for one in sources])
    return building + searching * sites / NETWORKX_SITES, peak_megabytes()


def roads() -> None:
    first, again, peak, _ = alone(measure_town, 200_000, 1000, 100)
    theirs, their_peak = alone(measure_networkx, 200_000, 100)
    print(f"200,000 junctions, 1,000 points, 100 sites: {first:.2f} s and {peak:.0f} MB; after an edit {again:.3f} s")
    print(f"networkx, scaled from {NETWORKX_SITES} sites: {theirs:.0f} s and {their_peak:.0f} MB")
    print(f"{theirs / first:.1f} times as fast")


def growth() -> None:
    small, _, small_peak, base = alone(measure_town, 20_000, 1000, 100)
    print(f"20,000 junctions, 1,000 points, 100 sites: {small:.2f} s and {small_peak - base:.0f} MB beyond the imports")
    for title, size in {
        "junctions": (200_000, 1000, 100),
        "points": (20_000, 10_000, 100),
        "sites": (20_000, 1000, 1000),
    }.items():
        took, _, peak, before = alone(measure_town, *size)
        memory = (peak - before) / (small_peak - base)
        print(f"10 times the {title}: {took / small:.1f} times the time, {memory:.1f} times the memory")


def plant() -> Scenario:
    """50 short walls with 4 corners each, 40 machines that stay and 10 to place, with 400 flows."""
    random = np.random.default_rng(3)
    zones = [Zone("Hall", "outline", ((0, 0), (200, 0), (200, 100), (0, 100)))]
    for at, (x, y) in enumerate(20 * np.indices((10, 5)).reshape(2, -1).T + 3):
        width, depth = (14, 0.3) if random.random() < 0.5 else (0.3, 14)
        zones.append(Zone(f"Wall {at}", "wall", ((x, y), (x + width, y), (x + width, y + depth), (x, y + depth))))
    spots = (20 * np.indices((10, 5)).reshape(2, -1).T + random.uniform(8, 14, (50, 2)))[
        random.permutation(50)
    ].tolist()
    existing = tuple(Existing(f"M{at}", x, y, width=3, depth=2) for at, (x, y) in enumerate(spots[:40]))
    new = tuple(Facility(f"N{at}", width=3, depth=2, today_x=x, today_y=y) for at, (x, y) in enumerate(spots[40:]))
    flows = tuple(Flow(one.name, other.name, float(random.integers(1, 30))) for one in new for other in existing)
    return Scenario(travel="around_walls", zones=tuple(zones), existing=existing, facilities=new, flows=flows)


def walls() -> None:
    scenario = plant()
    building = seconds(lambda: walls_of(scenario))

    def drag(step: float) -> None:
        """A fresh scenario, as after an edit: its cost, its rules and its routes."""
        moved = replace(scenario, existing=(replace(scenario.existing[0], x=10 + step), *scenario.existing[1:]))
        plan = Plan(tuple(Placement(row.name, None, *(row.home or (0, 0))) for row in moved.facilities))
        evaluate(moved, plan)
        trips = trips_of(moved, plan)
        travel_of(moved).routes(*(trips.ends[side] for side in trip_ends(trips.pairs, len(moved.existing))))

    slowest = max(seconds(lambda: drag(step / 10)) for step in range(10))  # noqa: B023
    print(f"{len(walls_of(scenario).corners)} corners, 50 machines, 400 flows: {building:.3f} s to prepare the walls")
    print(f"The slowest of 10 drags is priced and routed in {slowest:.3f} s")


def write_extract(file: Path, junctions: int, other_nodes: int) -> None:
    """Streets in ways of 10 points, among nodes that stand for buildings, as most of an extract's nodes do."""
    import osmium

    lines, random = streets(junctions, bends=3), np.random.default_rng(4)
    positions, numbers = np.unique(lines.xy.view(complex), return_inverse=True)
    others = random.uniform(lines.xy.min(axis=0), lines.xy.max(axis=0), (other_nodes, 2)).view(complex)
    with osmium.SimpleWriter(file) as writer:
        for number, place in enumerate(np.append(positions, others), 1):
            writer.add_node(osmium.osm.mutable.Node(id=number, location=(place.real, place.imag)))
        streets_nodes = (numbers.reshape(len(lines.counts), -1) + 1).tolist()
        pieces = (street[at : at + 10] for street in streets_nodes for at in range(0, len(street) - 1, 9))
        for number, nodes in enumerate(pieces, 1):
            writer.add_way(osmium.osm.mutable.Way(id=number, nodes=nodes, tags={"highway": "residential"}))


def measure_extract(name: str, data: bytes) -> str:
    started = time.process_time()
    try:
        found = Reading(data, name)()
        assert isinstance(found, Roads)
        outcome = f"Saved as {megabytes(len(found.packed))}. {found.note}"
    except ScenarioError as refusal:
        outcome = f"Refused: {refusal}"
    return (
        f"{name}, {megabytes(len(data))}: {time.process_time() - started:.2f} s, {peak_megabytes():.0f} MB. {outcome}"
    )


def measure_file(file: Path, share: float = 1.0) -> str:
    data = file.read_bytes()
    return measure_extract(file.name, data if share == 1 else data[: int(share * len(data))])


def extract() -> None:
    """Nearly the largest that is accepted, and the same cut off. Writing it takes minutes."""
    with tempfile.TemporaryDirectory() as folder:
        alone(write_extract, file := Path(folder, "town.osm.pbf"), 250_000, 13_800_000)
        print(alone(measure_file, file))
        print(alone(measure_file, file, 0.9))


def measure_pillars(count: int) -> str:
    side = round(count**0.5)
    xy = 10 * np.indices((side, side)).reshape(2, -1).T + np.random.default_rng(5).uniform(0, 6, (side**2, 2))
    zones = tuple(Zone(f"Pillar {at}", "wall", (one + circle(8)).tolist()) for at, one in enumerate(xy))
    started = time.process_time()
    try:
        walls_of(Scenario(travel="around_walls", zones=zones, facilities=(Facility("Press"),)))
        outcome = "prepared"
    except ScenarioError:
        outcome = "refused"
    return (
        f"{8 * side**2:,} wall corners: {outcome} in {time.process_time() - started:.1f} s, {peak_megabytes():.0f} MB"
    )


def limits() -> None:
    for count in (19**2, 20**2):
        print(alone(measure_pillars, count))
    print(alone(measure_extract, "too-large.osm.pbf", bytes(ROAD_BYTES + 1)))
    with tempfile.TemporaryDirectory() as folder:
        alone(write_extract, file := Path(folder, "too-many-roads.osm.pbf"), ROAD_POINTS // 7, 0)
        print(alone(measure_file, file))


if __name__ == "__main__":
    parts = {part.__name__: part for part in (roads, growth, walls, limits, extract)}
    for name in sys.argv[1:] or ("roads", "growth", "walls"):
        if name in parts:
            parts[name]()
        for found in () if name in parts else sorted(Path(name).iterdir()):
            print(alone(measure_file, found))
