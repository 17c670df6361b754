"""Tiny scenarios along one street."""

from facloc import Distance, Existing, Facility, Region, Scenario


def site(name, x, **rest):
    return Region(name, x, x, 0, 0, **rest)


def depots(*capacities):
    return [Facility(f"D{at}", capacity=capacity) for at, capacity in enumerate(capacities)]


def street(weights, facilities, **rest):
    """Points at 0, 5, 10 and so on, and unless others are given, sites A, B and C at the first three."""
    existing = [Existing(f"P{at}", 5 * at, 0, weight) for at, weight in enumerate(weights)]
    rest.setdefault("regions", [site("A", 0), site("B", 5), site("C", 10)])
    return Scenario(service="nearest", existing=existing, facilities=facilities, **rest)


def with_table(routes, facilities, **rest):
    distances = [Distance(point, name, 1) for point, names in routes.items() for name in names]
    return street([1, 1, 1], facilities, distances=distances, **rest)
