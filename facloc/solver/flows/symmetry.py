"""Relabellings that leave every plan's cost as it is, so that the tree need only visit one of each kind."""

import numpy as np

from facloc.basics.types import Ints
from facloc.solver.flows.tables import Tables
from facloc.solver.problem import Problem

_MIRRORS = [np.diag([x, y])[::order] for order in (1, -1) for x in (1, -1) for y in (1, -1)][1:]


def twin_classes(problem: Problem) -> Ints:
    """For each facility, the first one that it could trade places with in any plan."""
    classes = np.arange(len(problem.flows))
    alike: dict[bytes, list[int]] = {}
    for facility, (flows, allowed) in enumerate(zip(problem.flows, problem.allowed, strict=True)):
        leaders = alike.setdefault(flows.tobytes() + allowed.tobytes(), [])
        for leader in leaders:
            if np.isin(np.flatnonzero(problem.links[leader] != problem.links[facility]), (leader, facility)).all():
                classes[facility] = leader
                break
        else:
            leaders.append(facility)
    return classes


def site_mirrors(tables: Tables) -> Ints:
    """The turns and reflections of a square that map the sites onto each other, as rows of column indices.

    Only tables that are exact can show a symmetry of the true problem. With the identity the rows form a group.
    """
    options, columns = tables.options, np.arange(len(tables.sites))
    found = [columns]
    if not tables.are_sites or len(tables.costs.point) or len(np.unique(options.region)) < len(columns):
        return np.array(found)
    sites, slots = tables.sites - tables.sites.mean(axis=0), options.slots[options.region]
    for mirror in _MIRRORS:
        image = np.abs((sites @ mirror)[:, None] - sites).sum(axis=2).argmin(axis=1)
        if (
            len(np.unique(image)) == len(image)
            and np.allclose(sites[image], sites @ mirror, rtol=0, atol=1e-12)
            and np.array_equal(slots[image], slots)
            and np.array_equal(options.seats.required[image], options.seats.required)
            and np.array_equal(tables.own[:, image], tables.own)
            and np.allclose(tables.gaps[np.ix_(image, image)], tables.gaps, rtol=1e-10, atol=0)
        ):
            found.append(image)
    return np.array(found)
