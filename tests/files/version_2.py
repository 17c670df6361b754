"""What the samples of format version 2 hold."""

from dataclasses import replace

import numpy as np

from facloc import Distance, Existing, Facility, Flow, Gap, Norm, Path, Region, Scenario, Supplier, Zone
from facloc.scenario.roads import Lines, Roads

_STREET = Lines(np.array([(8.5, 47.4), (8.55, 47.45), (8.6, 47.5)]), np.array([3]), np.array([True]), np.array([50.0]))
_ROADS = Roads.pack(_STREET, "town.osm", "car", True, "Nothing was left out.")
_ON_ROADS = Scenario(
    name="On roads",
    service="nearest",
    coordinates="geographic",
    norm=Norm("euclidean"),
    travel="network",
    measure="time",
    speed=20,
    split_demand=True,
    max_distance=45,
    rate=2.5,
    currency="€",
    weight_unit="tonne",
    roads=_ROADS,
    existing=[Existing("Town", 8.6, 47.5, 100)],
    regions=[Region("Site", 8.5, 8.5, 47.4, 47.4, capacity=80, required=True)],
    facilities=[Facility("Old", x=8.55, y=47.45, optional=True, fixed_cost=900), Facility("New", optional=True)],
    suppliers=[Supplier("Plant", 8.5, 47.4, 0.5)],
)
VERSION_2 = replace(
    _ON_ROADS,
    kept=[
        _ON_ROADS,
        Scenario(
            name="A floor",
            unit="m",
            drawing_unit="mm",
            travel="around_walls",
            detour=1.2,
            clearance=0.5,
            existing=[Existing("Saw", 2, 2, width=2, depth=1), Existing("Store", 18, 2)],
            facilities=[Facility("Press", width=3, depth=1, may_turn=True, today_x=5, today_y=8, moving_cost=40)],
            flows=[Flow("Saw", "Press", 3), Flow("Saw", "Store", 2)],
            gaps=[Gap("Press", "Store", 4)],
            zones=[Zone("Wall", "wall", [(10, 0), (11, 0), (11, 6), (10, 6)])],
            paths=[Path([(0, 7), (20, 7)], "Main aisle", True, 6000, 21, 2), Path([(0, 7), (0, 0)])],
        ),
        Scenario(
            name="A table alone",
            service="nearest",
            existing=[Existing("Town", weight=3)],
            regions=[Region("Site")],
            facilities=[Facility("Depot")],
            suppliers=[Supplier("Plant")],
            distances=[Distance("Town", "Site", 4), Distance("Plant", "Site", 9)],
        ),
    ],
)
