"""Each table's columns, described once for the checks, the editor, the importer, the exporter and the help."""

from dataclasses import MISSING, dataclass, fields
from functools import cached_property
from typing import Any, Literal

from facloc.basics import limits
from facloc.regions import Region
from facloc.rows import Distance, Existing, Facility, Flow, Zone

# "number" may be negative; "amount" may not; "count" is a whole amount.
Kind = Literal["name", "names", "number", "amount", "count", "polygon"]


@dataclass(frozen=True)
class Column:
    field: str
    label: str
    kind: Kind
    help: str
    map_label: str | None = None
    spread_of: str | None = None

    @property
    def key(self) -> str:
        """The column's name in a scenario file."""
        return {"source": "from", "target": "to"}.get(self.field, self.field)

    @property
    def is_numeric(self) -> bool:
        return self.kind in ("number", "amount", "count")

    def title(self, geographic: bool = False) -> str:
        return self.map_label if geographic and self.map_label else self.label


@dataclass(frozen=True)
class Table:
    key: str
    title: str
    row_type: type
    most_rows: int
    columns: tuple[Column, ...]

    def __getitem__(self, field: str) -> Column:
        return {column.field: column for column in self.columns}[field]

    @cached_property
    def defaults(self) -> dict[str, Any]:
        """The value of each optional column when it is left empty. Columns not in here are required."""
        return {field.name: field.default for field in fields(self.row_type) if field.default is not MISSING}


def _spread(of: Column, help: str) -> Column:
    help = f"{help} (The half-width of a symmetric triangular fuzzy number.)"
    return Column(f"{of.field}_spread", f"{of.label} ±", "amount", help, of.map_label and f"{of.map_label} ±", of.field)


_NAME = Column("name", "Name", "name", "Any name that is not already taken.")
_X = Column("x", "x", "number", "How far east, or to the right, its centre is.", "Longitude")
_Y = Column("y", "y", "number", "How far north, or up, its centre is.", "Latitude")
_WEIGHT = Column("weight", "Weight", "amount", "How much its distance counts: trips, people or volume. Empty means 1.")
_TRIPS = Column("weight", "Trips per day", "amount", "The traffic, or any other cost per unit of distance.")
_WIDTH = Column("width", "Width", "amount", "Its size from left to right. Empty means a point.")
_DEPTH = Column("depth", "Depth", "amount", "Its size from bottom to top. Empty means a point.")
_SIDES = (
    Column("x_min", "x from", "number", "The rectangle's left side.", "West"),
    Column("x_max", "x to", "number", "The rectangle's right side. Leave it empty for a single site.", "East"),
    Column("y_min", "y from", "number", "The rectangle's lower side.", "South"),
    Column("y_max", "y to", "number", "The rectangle's upper side. Leave it empty for a single site.", "North"),
)
_CORNERS = Column("polygon", "Corners", "polygon", "A polygon's corners in order, as x y pairs: 5 2; 7 2; 6 4")

EXISTING = Table(
    "existing",
    "Existing",
    Existing,
    limits.EXISTING,
    (
        _NAME,
        _X,
        _Y,
        _WEIGHT,
        Column("demand", "Demand", "amount", "How much of a facility's capacity it uses. Empty means its weight."),
        _WIDTH,
        _DEPTH,
        _spread(_X, "Give or take: how far off it may be, east or west."),
        _spread(_Y, "Give or take: how far off it may be, north or south."),
        _spread(_WEIGHT, "Give or take on the weight; at most the weight itself."),
    ),
)
REGIONS = Table(
    "regions",
    "Allowed areas",
    Region,
    limits.REGIONS,
    (
        _NAME,
        *_SIDES,
        Column("slots", "Holds", "count", "How many new facilities it can hold. Empty means 1."),
        Column("fixed_cost", "Fixed cost", "amount", "Added to the total for each facility placed here."),
        _CORNERS,
        *(_spread(side, "Give or take: how far this side may move either way.") for side in _SIDES),
        Column("spread", "Edges ±", "amount", "Give or take on all edges, at right angles.", spread_of="polygon"),
    ),
)
FACILITIES = Table(
    "facilities",
    "New facilities",
    Facility,
    limits.FACILITIES,
    (
        _NAME,
        Column("allowed_regions", "Only in", "names", "The areas it may use, with commas between. Empty means all."),
        Column("capacity", "Capacity", "amount", "The most demand it can serve. Empty means no limit."),
        _WIDTH,
        _DEPTH,
        Column("x", "Stays at x", "number", "For a facility that exists already or is pinned.", "Stays at longitude"),
        Column("y", "Stays at y", "number", "For a facility that exists already or is pinned.", "Stays at latitude"),
    ),
)
FLOWS = Table(
    "flows",
    "Flows",
    Flow,
    limits.PAIR_ROWS,
    (
        Column("source", "From", "name", "One end. The direction does not matter, and repeated pairs add up."),
        Column("target", "To", "name", "The other end. At least one end must be a new facility."),
        _TRIPS,
        _spread(_TRIPS, "Give or take on the traffic; at most the traffic itself."),
    ),
)
DISTANCES = Table(
    "distances",
    "Distances",
    Distance,
    limits.PAIR_ROWS,
    (
        Column("source", "From", "name", "An existing point."),
        Column("target", "To", "name", "A candidate site: an allowed area that is a single point."),
        Column("distance", "Distance", "amount", "Road distance or drive time. A pair left out has no route."),
    ),
)
ZONES = Table(
    "zones",
    "Floor",
    Zone,
    limits.ZONES,
    (
        _NAME,
        Column("kind", "Kind", "name", '"outline" for the walls, "no-go" for a zone that proposals avoid.'),
        _CORNERS,
    ),
)

TABLES = {table.key: table for table in (EXISTING, REGIONS, FACILITIES, FLOWS, DISTANCES, ZONES)}
