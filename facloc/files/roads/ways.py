"""Ways as they are read, and the connected network that is kept of them."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from facloc.basics.sphere import EARTH_RADIUS, Sphere, near_longitude
from facloc.basics.types import Bools, Floats
from facloc.basics.words import count, listing, number, percent
from facloc.errors import ScenarioError
from facloc.files.roads.tags import Use
from facloc.scenario.roads import ROAD_POINTS, STEPS_PER_DEGREE, Lines, Mode, Roads
from facloc.travel.arrays import as_keys, runs
from facloc.travel.network.graph import Graph

ROAD_JUNCTIONS = 600_000
SMALLER_EXTRACT = "Use an extract of a smaller area."
TRAVELLERS: dict[Mode, str] = {"car": "cars", "walking": "walkers"}
_POINT_BYTES = 16
# A road ends this share of a stretch before a barrier, on either side.
_SHORT_OF_BARRIER = 0.1


@dataclass
class Ways:
    """Points are kept as raw bytes: a million small arrays would take several times the memory."""

    points: bytearray = field(default_factory=bytearray)
    counts: list[int] = field(default_factory=list)
    directions: list[int] = field(default_factory=list)
    speeds: list[float | None] = field(default_factory=list)
    barriers: list[tuple[float, float]] = field(default_factory=list)
    left_out: Counter[str] = field(default_factory=Counter)  # how many ways, by the words that say why

    def add(self, points: bytes, uses: list[Use]) -> None:
        """`points` holds pairs of doubles, with NaN for a point that the file lacks."""
        for direction, speed in uses:
            self.points += points
            self.counts.append(len(points) // _POINT_BYTES)
            self.directions.append(direction)
            self.speeds.append(speed)
        if len(self.points) > _POINT_BYTES * ROAD_POINTS:
            raise too_many_points()

    @property
    def unused(self) -> str:
        """A sentence to append, or nothing."""
        parts = [f"{count(amount, 'way')} {why}" for why, amount in self.left_out.items()]
        return f" Not used: {listing(parts)}." if parts else ""

    def lines(self) -> Lines:
        """Each turned to run the way it may be used, and cut at barriers and at points that are missing."""
        xy, counts = np.frombuffer(self.points).reshape(-1, 2), np.array(self.counts, np.intp)
        directions, ends = np.array(self.directions, int), np.cumsum(counts)
        line, back = np.repeat(np.arange(len(counts), dtype=np.int32), counts), np.flatnonzero(directions < 0)
        at, which = runs((ends - counts)[back], counts[back])
        xy = xy.copy()
        xy[at] = xy[(2 * ends - counts - 1)[back][which] - at]
        barriers = np.sort(as_keys(np.reshape([*self.barriers, (np.inf, 0)], (-1, 2))))
        stops = np.flatnonzero(barriers.take(np.searchsorted(barriers, as_keys(xy)), mode="clip") == as_keys(xy))
        before, after = (_short_of(xy, line, stops, step) for step in (-1, 1))
        # Each barrier becomes three points: one short of it, a gap, and one beyond it.
        xy[stops], places = before, np.repeat(stops + 1, 2)
        xy = np.insert(xy, places, np.stack([np.nan * after, after], axis=1).reshape(-1, 2), axis=0)
        line = np.insert(line, places, line[places - 1])
        known = ~np.isnan(xy[:, 0])
        joined = (line[1:] == line[:-1]) & known[1:] & known[:-1]
        return _pieces(xy, line, joined, directions != 0, np.array(self.speeds, float))


def too_many_points() -> ScenarioError:
    return ScenarioError(f"These roads have more than {ROAD_POINTS:,} points, which is the limit. {SMALLER_EXTRACT}")


def _short_of(xy: Floats, line: np.ndarray, stops: np.ndarray, step: int) -> Floats:
    """A point just beside each stop, towards its neighbour on the line; NaN where the line ends there."""
    neighbours = np.clip(stops + step, 0, len(xy) - 1)
    offsets = xy[neighbours] - xy[stops]
    offsets[:, 0] = near_longitude(offsets[:, 0], 0.0)
    offsets[(line[neighbours] != line[stops]) | (neighbours == stops)] = np.nan
    return xy[stops] + _SHORT_OF_BARRIER * offsets


def _pieces(xy: Floats, line: np.ndarray, joined: Bools, one_way: Bools, speeds: Floats) -> Lines:
    """The runs of points that `joined`, which has a value for each point but the last, ties to the next."""
    firsts, lasts = np.flatnonzero(np.diff(joined, prepend=False, append=False)).reshape(-1, 2).T
    counts = lasts - firsts + 1
    return Lines(xy[runs(firsts, counts)[0]], counts, one_way[line[firsts]], speeds[line[firsts]])


def connected_roads(ways: Ways, source: str, mode: Mode, openstreetmap: bool) -> Roads:
    """The largest part in which every junction reaches every other, with a note of what was dropped."""
    lines, ways.points = ways.lines(), bytearray()  # to free their memory
    if not len(lines.counts):
        raise ScenarioError(f"There are no roads for {TRAVELLERS[mode]} in {source}.{ways.unused}")
    lines, summary = _largest_part(lines, source, mode)
    return Roads.pack(lines, source, mode, openstreetmap, summary + ways.unused)


def _largest_part(lines: Lines, source: str, mode: Mode) -> tuple[Lines, str]:
    np.round(lines.xy, int(np.log10(STEPS_PER_DEGREE)), out=lines.xy)
    graph = Graph(lines, Sphere(EARTH_RADIUS["km"]))
    if graph.junctions > ROAD_JUNCTIONS:
        limit = f"These roads have {graph.junctions:,} junctions; the limit is {ROAD_JUNCTIONS:,}."
        raise ScenarioError(f"{limit} {SMALLER_EXTRACT}")
    kept = graph.in_largest_part("strong") if graph.junctions else np.zeros(0, bool)
    if not kept.any():
        raise ScenarioError(f"No road in {source} can be travelled there and back: all are one-way or have no length.")
    links, joined, line = graph.links_of(graph.stretches), np.zeros(len(graph.xy), bool), np.zeros(len(graph.xy), int)
    joined[graph.stretches], line[graph.stretches] = kept[links], graph.lines[links]
    lines = _pieces(graph.xy, line, joined[:-1], lines.one_way, lines.speeds)
    return lines, _summary(graph, kept, mode)


def _summary(graph: Graph, kept: Bools, mode: Mode) -> str:
    length, dropped = graph.drawn[kept].sum(), graph.drawn[~kept].sum()
    junctions = count(len(np.union1d(graph.tails[kept], graph.heads[kept])), "junction")
    text = f"Kept {number(length, 3)} km of roads for {TRAVELLERS[mode]}, with {junctions}."
    if dropped:
        text += (
            f" Dropped {number(dropped, 2)} km ({percent(dropped / (length + dropped))}) that cannot be both reached"
            " and left from the rest, such as islands and one-way streets cut off at the edge."
        )
    return text
