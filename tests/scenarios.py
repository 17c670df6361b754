"""Tiny named scenarios, and seeded random ones."""

import numpy as np

from facloc import Existing, Facility, Flow, Norm, Placement, Region, Scenario
from facloc.result import Plan

OCTAGON = Norm("block", ((0, 1), (3**0.5 / 2, 0.5), (1, 0), (3**0.5 / 2, -0.5)))
SKEWED = Norm("block", ((2, 0.5), (0.6, 1), (-0.7, 0.6)))
NORMS = (Norm("rectilinear"), Norm("chebyshev"), OCTAGON, SKEWED, Norm("euclidean"))


def two_bays(**changes):
    """The press belongs in the west bay at (2, 0), where it costs 3 x 2 + 1 x 8 = 14."""
    fields = {
        "existing": (Existing("Lathe", 0, 0), Existing("Saw", 10, 0)),
        "regions": (Region("West", 2, 4, 0, 2), Region("East", 6, 8, 0, 2)),
        "facilities": (Facility("Press"),),
        "flows": (Flow("Press", "Lathe", 3), Flow("Press", "Saw", 1)),
    }
    return Scenario(**fields | changes)


def plan_of(**places):
    return Plan(tuple(Placement(name, *place) for name, place in places.items()))


def uncertain(seed, *, norm=None, objective="total", service="flows", facilities=3, points=5, regions=4):
    """Boxes are large enough to hold facilities, so that a point's cheapest place is often not a corner."""
    random = np.random.default_rng(seed)

    def draw(low, high, count):
        return random.uniform(low, high, count).round(1).tolist()

    existing = [
        Existing(
            f"P{at}", *draw(0, 20, 2), *draw(2, 6, 1), *(draw(0, 7, 2) * random.integers(0, 4, 2).astype(bool)), 1.5
        )
        for at in range(points)
    ]
    areas = []
    for at in range(regions):
        x, y = draw(0, 16, 2)
        shape = {"polygon": ((x, y), (x + 5, y + 1), (x + 1, y + 5))}
        shape = shape if at % 2 else {"x_min": x, "x_max": x + 4, "y_min": y, "y_max": y + 3}
        areas.append(Region(f"R{at}", spread=draw(0, 0.7, 1)[0], fixed_cost=at % 3, **shape))
    new = [Facility(f"X{at}") for at in range(facilities)]
    pairs = [(one, other) for at, one in enumerate(new) for other in existing + new[:at] if random.random() < 0.7]
    flows = [Flow(one.name, other.name, *draw(2, 9, 1), *draw(0, 2, 1)) for one, other in pairs]
    return Scenario(
        norm=norm or NORMS[seed % len(NORMS)],
        objective=objective,
        service=service,
        radius=6,
        existing=existing,
        regions=areas,
        facilities=new,
        flows=flows if service == "flows" else None,
    )


def any_plan(scenario, seed):
    random = np.random.default_rng(seed)
    names = [facility.name for facility in scenario.facilities]
    placements = tuple(Placement(name, None, *random.uniform(0, 20, 2).tolist()) for name in names)
    served = {point.name: names[random.integers(len(names))] for point in scenario.existing}
    return Plan(placements, served if scenario.service == "nearest" else None)
