"""A plan as a DXF drawing that lies exactly over the one it came from."""

import io
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely

from facloc.basics import geometry
from facloc.basics.types import Floats
from facloc.errors import ScenarioError
from facloc.files.cad.units import UNIT_CODES
from facloc.files.headers import METRES
from facloc.picture.traffic import traffic
from facloc.result import Plan, Result
from facloc.scenario import Scenario
from facloc.travel.trips import placed, stays, trip_ends, trips_of

if TYPE_CHECKING:
    from ezdxf.document import Drawing

# With AutoCAD's colour numbers. The prefix keeps them apart from the layers of the user's own drawing.
_PREFIX = "FACLOC-"
_COLOURS = {
    "OUTLINE": 7,
    "WALLS": 7,
    "NO-GO": 1,
    "ALLOWED-AREAS": 5,
    "AISLES": 4,
    "MACHINES-EXISTING": 8,
    "MACHINES-PLACED": 30,
    "TODAY": 9,
    "TRIPS": 3,
}
_ZONE_LAYERS = {"outline": "OUTLINE", "wall": "WALLS", "no-go": "NO-GO"}


def can_be_drawn(scenario: Scenario) -> bool:
    return not scenario.is_geographic and scenario.has_positions


def plan_dxf(scenario: Scenario, result: Result | None = None) -> bytes:
    """In the unit of the drawing that the floor came from, or else in the scenario's."""
    if not can_be_drawn(scenario):
        raise ScenarioError("Only a floor plan with positions can be saved as DXF. For a map, use GeoJSON.")
    plan = result.plan if result else None
    sheet = _Sheet(scenario, plan)
    for zone in scenario.zones:
        sheet.shape(_ZONE_LAYERS[zone.kind], np.array(zone.polygon), zone.name * (zone.kind == "no-go"))
    for region in scenario.regions:
        sheet.shape("ALLOWED-AREAS", region.corners, region.name)
    for path in scenario.paths:
        sheet.line("AISLES", np.array(path.points))
        strip = shapely.LineString(path.points).buffer(path.width / 2, cap_style="flat", join_style="mitre")
        for ring in shapely.get_rings(shapely.get_parts(strip)):
            sheet.line("AISLES", shapely.get_coordinates(ring))
    for row, point in zip(scenario.existing, scenario.points, strict=True):
        sheet.shape("MACHINES-EXISTING", _footprint(point, (row.width, row.depth)), row.name)
    if plan:
        _add_plan(sheet, scenario, plan)
    return sheet.saved()


def _add_plan(sheet: "_Sheet", scenario: Scenario, plan: Plan) -> None:
    for _, row, placement in placed(scenario, plan):
        sheet.shape("MACHINES-PLACED", _footprint(placement.point, row.size(placement.turned)), row.name)
        if row.home and not stays(row, placement):
            sheet.shape("TODAY", _footprint(np.array(row.home), row.size()), f"{row.name} today")
    trips = trips_of(scenario, plan)
    made = (trips.pairs.weight > 0) & np.isfinite(trips.distance)
    starts, ends = (trips.ends[rows[made]] for rows in trip_ends(trips.pairs, len(scenario.existing)))
    for stretch in traffic(scenario, starts, ends, trips.pairs.weight[made]).ends:
        sheet.line("TRIPS", stretch)


def _footprint(centre: Floats, size: tuple[float, float]) -> Floats:
    return centre + geometry.BOX_CORNERS * size / 2


class _Sheet:
    def __init__(self, scenario: Scenario, plan: Plan | None) -> None:
        import ezdxf

        unit = scenario.drawing_unit if scenario.drawing_unit in METRES else scenario.unit
        self._scale = METRES[scenario.unit] / METRES[unit] if scenario.unit in METRES else 1.0
        code = UNIT_CODES[unit] if scenario.unit in METRES else 0
        self._document: Drawing = ezdxf.new("R2010", units=code)
        self._space = self._document.modelspace()
        corners = [np.array(zone.polygon) for zone in scenario.zones] + [one.corners for one in scenario.regions]
        places = np.vstack([scenario.points, *corners, *(one.point for one in (plan.placements if plan else ()))])
        places = self._scaled(places if len(places) else np.zeros((1, 2)))
        self._size = float(np.ptp(places, axis=0).max()) or self._scale
        self._document.set_modelspace_vport(1.1 * self._size, tuple((places.min(axis=0) + places.max(axis=0)) / 2))

    def _scaled(self, points: Floats) -> Floats:
        return (points * self._scale).round(9)

    def _on(self, layer: str) -> dict[str, Any]:
        if _PREFIX + layer not in self._document.layers:
            self._document.layers.add(_PREFIX + layer, color=_COLOURS[layer])
        return {"layer": _PREFIX + layer}

    def line(self, layer: str, points: Floats) -> None:
        self._space.add_lwpolyline(self._scaled(points).tolist(), dxfattribs=self._on(layer))

    def shape(self, layer: str, corners: Floats, name: str) -> None:
        """With its name inside, or beside it if it is a point."""
        from ezdxf.enums import TextEntityAlignment

        corners = self._scaled(corners)
        width, depth = np.ptp(corners, axis=0)
        height, at = self._size / 80, corners.mean(axis=0)
        if width and depth:
            height = min(height, depth / 2, width / (len(name) + 1))
            at = shapely.get_coordinates(shapely.Polygon(corners).representative_point())[0]
        if width or depth:
            self._space.add_lwpolyline(corners.tolist(), close=True, dxfattribs=self._on(layer))
        else:
            self._space.add_point(at.tolist(), dxfattribs=self._on(layer))
        if name:
            # A caret and a double per cent sign begin codes in a drawing's text.
            text = self._space.add_text(name.replace("^", "^ ").replace("%%", "%%%%%%"), dxfattribs=self._on(layer))
            text.dxf.height = height
            align = TextEntityAlignment.MIDDLE_CENTER if width and depth else TextEntityAlignment.BOTTOM_LEFT
            text.set_placement(at.tolist(), align=align)

    def saved(self) -> bytes:
        output = io.StringIO()
        self._document.write(output)
        return self._document.encode(output.getvalue())
