"""Seeded halls: machines of ordinary sizes, an aisle across the middle, and a few flows for each new machine."""

import itertools
import math
from dataclasses import replace

import numpy as np

from facloc import Existing, Facility, Flow, Scenario, Zone

SIZES = ((2, 2), (4, 2), (4, 2), (2, 4), (4, 4), (6, 2), (6, 4))
CLEARANCE = 1
# A machine with its clearance takes about 20 m², so a little under half of the floor is used.
_FLOOR_EACH, _LEAST_FLOOR = 56, 1120


def hall(new: int, existing: int, seed: int = 0, *, whole: bool = True) -> Scenario:
    """Unless they are `whole` metres, sizes and places are to the centimetre, so that no lattice holds the optimum."""
    random = np.random.default_rng([seed, new, existing])
    width, depth = _sides(new + existing)
    aisle = Zone("Aisle", "no-go", _rectangle(0, width, depth / 2 - 1, depth / 2 + 1))
    machines = _scattered(random, existing, width, depth, whole, with_aisle=True)
    facilities = [
        Facility(f"N{at + 1}", width=size[0], depth=size[1], may_turn=bool(random.random() < 0.5))
        for at, size in enumerate(_sizes(random, new, whole))
    ]
    pairs = [(row.name, machines[at].name) for row in facilities for at in random.permutation(existing)[:4]]
    pairs += _some_pairs(random, [row.name for row in facilities], round(min(2, new / 4) * new))
    return Scenario(
        name=f"{new} among {existing}",
        zones=(Zone("Hall", "outline", _rectangle(0, width, 0, depth)), aisle),
        clearance=CLEARANCE,
        existing=tuple(machines),
        facilities=tuple(facilities),
        flows=_flows(random, pairs),
    )


def rearrangement(movable: int, fixed: int, seed: int = 0) -> Scenario:
    random = np.random.default_rng([seed, movable, fixed, 1])
    width, depth = _sides(round(1.3 * (movable + fixed)))
    machines = _scattered(random, movable + fixed, width, depth, whole=True, with_aisle=False)
    facilities = (
        Facility(row.name, width=row.width, depth=row.depth, may_turn=True, today_x=row.x, today_y=row.y)
        for row in machines[:movable]
    )
    return Scenario(
        name=f"rearrange {movable}",
        zones=(Zone("Hall", "outline", _rectangle(0, width, 0, depth)),),
        clearance=CLEARANCE,
        existing=tuple(machines[movable:]),
        facilities=tuple(replace(row, moving_cost=int(random.choice([30, 150, 600]))) for row in facilities),
        flows=_flows(random, _some_pairs(random, [row.name for row in machines], round(1.5 * len(machines)))),
    )


def single_row(count: int, seed: int = 0) -> Scenario:
    random = np.random.default_rng([seed, count])
    lengths = random.integers(2, 12, count).tolist()
    names = [f"N{at + 1}" for at in range(count)]
    return Scenario(
        zones=(Zone("Hall", "outline", _rectangle(0, sum(lengths), 0, 2)),),
        facilities=tuple(Facility(name, width=length, depth=2) for name, length in zip(names, lengths, strict=True)),
        flows=_flows(random, _some_pairs(random, names, count**2 // 3)),
    )


def _sides(machines: int) -> tuple[int, int]:
    area = max(_LEAST_FLOOR, _FLOOR_EACH * machines)
    return 2 * round(math.sqrt(area / 0.7) / 2), 2 * round(math.sqrt(area * 0.7) / 2)


def _rectangle(west: float, east: float, south: float, north: float) -> tuple[tuple[float, float], ...]:
    return (west, south), (east, south), (east, north), (west, north)


def _sizes(random: np.random.Generator, count: int, whole: bool) -> list[list[float]]:
    sizes = np.array(SIZES, float)[random.integers(len(SIZES), size=count)]
    return list((sizes + random.uniform(-0.5, 0.5, sizes.shape) * (not whole)).round(2).tolist())


def _scattered(
    random: np.random.Generator, count: int, width: int, depth: int, whole: bool, with_aisle: bool
) -> list[Existing]:
    machines: list[Existing] = []
    taken = np.array([(width / 2, depth / 2, width / 2, 1)] * with_aisle).reshape(-1, 4)
    for size in _sizes(random, count, whole):
        reach = np.array(size) / 2 + CLEARANCE
        while True:
            place = random.uniform(reach, (width, depth) - reach).round(0 if whole else 2)
            if (np.abs(taken[:, :2] - place) >= taken[:, 2:] + reach).any(axis=1).all():
                break
        taken = np.vstack([taken, (*place, *(reach - CLEARANCE))])
        machines.append(
            Existing(f"M{len(machines) + 1}", float(place[0]), float(place[1]), width=size[0], depth=size[1])
        )
    return machines


def _some_pairs(random: np.random.Generator, names: list[str], count: int) -> list[tuple[str, str]]:
    pairs = list(itertools.combinations(names, 2))
    return [pairs[at] for at in random.permutation(len(pairs))[:count]]


def _flows(random: np.random.Generator, pairs: list[tuple[str, str]]) -> tuple[Flow, ...]:
    return tuple(Flow(*pair, int(random.integers(1, 30))) for pair in pairs)
