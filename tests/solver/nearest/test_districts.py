import math

import numpy as np
import pytest

from facloc import Existing, Facility, Region, Scenario
from facloc.solver.nearest.districts import improve_districts
from facloc.solver.nearest.incumbent import Incumbent
from facloc.solver.nearest.pricing import Pricing
from facloc.solver.problem import build_problem
from facloc.solver.progress import Progress


def test_districts_untangle_a_plan_in_which_every_facility_is_full():
    places = [100 * village + house for village in range(4) for house in range(3)]
    scenario = Scenario(
        service="nearest",
        existing=[Existing(f"P{x}", x, 0) for x in places],
        regions=[Region(f"S{x}", x, x, 0, 0) for x in places],
        facilities=[Facility(f"F{at}", capacity=3) for at in range(4)],
    )
    pricing, cells = Pricing(build_problem(scenario)), np.arange(4)
    tangled = pricing.priced(cells, pricing.problem.points[cells], np.arange(12) % 4)
    best = Incumbent(pricing, Progress(math.inf), tangled)
    improve_districts(best)
    assert best.cost == pytest.approx(8)
