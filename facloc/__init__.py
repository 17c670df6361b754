"""Where should the new facilities go? `solve(load(path))` answers; docs/api.md has the rest.

Only the names in `__all__` are public. They keep working in every later release.
"""

from facloc.errors import ScenarioError
from facloc.files.disk import load, save
from facloc.norms import Norm
from facloc.regions import Region
from facloc.result import Placement, Result
from facloc.rows import Distance, Existing, Facility, Flow, Gap, Path, Picture, Supplier, Zone
from facloc.scenario import Scenario
from facloc.solver.solve import solve

__all__ = [
    "Distance",
    "Existing",
    "Facility",
    "Flow",
    "Gap",
    "Norm",
    "Path",
    "Picture",
    "Placement",
    "Region",
    "Result",
    "Scenario",
    "ScenarioError",
    "Supplier",
    "Zone",
    "load",
    "save",
    "solve",
]
