"""Problems with too many pairs of a site and a point to hold at once.

The search takes a part of the sites at a time, and of each point's pairs only those up to its second nearest facility,
which is all that a swap can use.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from facloc.basics.clock import OutOfTime
from facloc.basics.types import Floats, Ints
from facloc.solver.progress import Progress
from facloc.solver.sites import tuning
from facloc.solver.sites.choice import Choice, Layout, Pairs
from facloc.solver.sites.incumbent import Incumbent
from facloc.solver.sites.matching import Vacancies
from facloc.solver.sites.measuring import Ruler, middle, tiles
from facloc.solver.sites.proof import minimise
from facloc.solver.sites.siting import Siting
from facloc.solver.sites.study import Study

# From the lengths of some sites' pairs, and those sites, to a choice.
Pose = Callable[[Study, Pairs, Ints], Choice]


def grouped(siting: Siting, fewest: int) -> Siting:
    """With each group of neighbouring points merged into the one at its middle."""
    count, points = max(tuning.COARSE_POINTS, fewest), len(siting.weights)
    if siting.geometry is None or points <= count:
        return siting
    positions = siting.geometry.positions
    groups = tiles(positions, points / count * 2)
    middles = np.array([middle(positions, group, siting.weights) for group in groups])
    weights, demands = (np.array([part[group].sum() for group in groups]) for part in (siting.weights, siting.demands))
    apart = siting.geometry.apart
    return replace(
        siting,
        lengths=lambda sites, some: siting.between(sites, middles[some]),
        weights=weights,
        demands=demands,
        geometry=siting.geometry._replace(
            positions=positions[middles], apart=apart and (lambda some, others: apart(middles[some], middles[others]))
        ),
    )


def sample(study: Study, count: int, seed: int = 0) -> Ints:
    """About `count` sites at random, and enough for every facility and required region to have a place."""
    rules, random = study.rules, np.random.default_rng(seed)
    vacancies = Vacancies(rules)
    placed = vacancies.cheapest(vacancies.opening - 1)
    chosen = random.choice(study.sites, min(count, len(study.sites)), replace=False)
    return np.union1d(chosen, vacancies.sites[placed[1]] if placed else study.sites[:0])


def packed(study: Study, pose: Pose, layout: Layout, limits: Floats) -> Layout:
    """With capacities the nearest few facilities may have no room, so the first packing sees them all."""
    if not study.rules.is_capacitated:
        return layout
    own = np.unique(layout.sites)
    trips = Ruler(study.siting, Progress(np.inf)).within(own, limits)
    assert trips is not None
    return pose(study, trips, own).priced(layout.kinds, layout.sites, layout.packing, study.progress.deadline)


def refine(study: Study, pose: Pose, layout: Layout, limits: Floats, among: Ints | None = None) -> Incumbent:
    """Search among the sites near the facilities and some others, again and again while that pays."""
    among, seed, misses = study.sites if among is None else among, 0, 0
    study.offer(layout := packed(study, pose, layout, limits))
    patience = tuning.SLOW_PATIENCE if study.siting.is_slow else tuning.PATIENCE
    while True:
        horizons, middles = surroundings(study, layout, limits)
        sites, trips = _part(study, layout, among, horizons, middles, seed := seed + 1)
        best = Incumbent(pose(study, trips, sites), study.progress, "search")
        del trips
        start = best.choice.priced(layout.kinds, layout.sites, layout.packing, study.progress.deadline)
        layout = minimise(best, start).layout or start
        study.offer(layout)
        has_gained = layout.fault < start.fault or layout.cost < start.cost * (1 - tuning.WORTHWHILE)
        misses = 0 if has_gained else misses + 1
        if misses >= (1 if len(sites) >= len(among) else patience) or best.is_settled or study.progress.expired:
            return best
        del best


def surroundings(study: Study, layout: Layout, limits: Floats) -> tuple[Floats, Ints]:
    """How far each point must look, and for each facility the point that lies nearest to it."""
    siting, sites = study.siting, layout.sites
    horizons, nearest = limits.copy(), np.zeros((2, len(sites)))
    nearest[0] = np.inf
    rank = 2 if study.rules.is_capacitated else 1
    supply = 0.0 if siting.supply is None else siting.supply[sites, None] - siting.supply.min()
    for points in np.array_split(study.ruler.everyone, 1 + len(sites) * len(limits) // tuning.MOST_PAIRS):
        if study.progress.expired:
            raise OutOfTime
        lengths = study.ruler.matrix(sites, points)
        is_nearer = lengths.min(axis=1) < nearest[0]
        nearest[:, is_nearer] = lengths.min(axis=1)[is_nearer], points[lengths.argmin(axis=1)][is_nearer]
        if len(sites) > rank and not (siting.objective == "coverage" and np.isfinite(limits).all()):
            found = np.partition(np.where(lengths <= limits[points], lengths + supply, np.inf), rank, axis=0)[rank]
            if layout.packing:
                found = np.maximum(found, lengths[layout.packing.served_by[points], np.arange(len(points))])
                found[np.isin(points, list(layout.packing.splits))] = np.inf
            horizons[points] = np.minimum(limits[points], found * (1 + 1e-9))
    return horizons, nearest[1].astype(np.intp)


def _part(study: Study, layout: Layout, among: Ints, horizons: Floats, middles: Ints, seed: int) -> tuple[Ints, Pairs]:
    """As many sites as memory or a slow network allows, half or all near the facilities, with their pairs."""
    random, standing = np.random.default_rng(seed), np.unique(layout.sites)
    if (searches := study.siting.searches) and study.siting.is_slow:
        # So few can be tried that all are near, within a neighbourhood whose size changes from part to part.
        count, share = max(tuning.SLOW_SEARCHES // searches.work, len(standing)), 1.0
        width = count + len(among) // 4 ** (1 + seed % 4)
    else:
        probe = np.unique(random.choice(among, 50))
        each = len(study.ruler.within(np.union1d(probe, standing), horizons) or ()) / (len(probe) + len(standing)) + 1
        count, share = (width := int(tuning.REFINED_PAIRS / each)), 0.5
    ranked = np.zeros((0, len(middles)), np.intp)
    if count < len(among) and len(middles):
        lengths, most = study.ruler.matrix(among, middles), min(width // len(middles) + 2, len(among) - 1)
        ranked = among[lengths.argpartition(most, axis=0)[:most]]
    while True:
        near = random.permutation(np.unique(ranked))[: int(share * count)]
        sites = np.union1d(np.append(standing, near), random.permutation(among)[: count - len(near)])
        if (trips := study.ruler.within(sites, horizons, tuning.MOST_PAIRS if count else np.inf)) is not None:
            return sites, trips
        count //= 2
