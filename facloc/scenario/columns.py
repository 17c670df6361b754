"""Each table's columns, described once for the checks, the editor, the importer, the exporter and the help."""

from dataclasses import MISSING, dataclass, fields
from functools import cached_property
from typing import Any, Literal

from facloc.basics import limits
from facloc.regions import Region
from facloc.rows import Distance, Existing, Facility, Flow, Gap, Path, Supplier, Zone

# "number" may be negative; "amount" may not; "count" is a whole amount; "flag" is yes or no.
Kind = Literal["name", "names", "number", "amount", "count", "polygon", "flag"]
SETTINGS_TITLE = "Settings"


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

    def expects(self, field: str) -> bool:
        """Whether a sheet should have this column. Positions may be missing only beside a table of distances."""
        return field not in self.defaults or (field in ("x", "y") and self.row_type is not Facility)


def _spread(of: Column, help: str) -> Column:
    help = f"{help} (The half-width of a symmetric triangular fuzzy number.)"
    return Column(f"{of.field}_spread", f"{of.label} ±", "amount", help, of.map_label and f"{of.map_label} ±", of.field)


_NAME = Column("name", "Name", "name", "Any name that is not already taken.")
_X = Column("x", "x", "number", "How far east, or to the right, its centre is.", "Longitude")
_Y = Column("y", "y", "number", "How far north, or up, its centre is.", "Latitude")
_WEIGHT = Column("weight", "Weight", "amount", "How much its distance counts: trips, people or volume. Empty means 1.")
_TRIPS = Column("weight", "Trips", "amount", "Per day, week or year, the same throughout. The cost is for that period.")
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
        Column("capacity", "Capacity", "amount", "The most demand served from here in all. Empty means no limit."),
        Column("required", "Must be used", "flag", "Yes if at least one facility must stand here."),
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
        Column("may_turn", "May turn", "flag", "Yes if it may be turned by a quarter turn."),
        Column("today_x", "Today at x", "number", "Where it stands now. It may stay or move.", "Today at longitude"),
        Column("today_y", "Today at y", "number", "Where it stands now. It may stay or move.", "Today at latitude"),
        Column("moving_cost", "Cost of moving", "amount", "Added to the total unless it stays as it stands today."),
        Column("optional", "Optional", "flag", "Yes if it need not be built or, where it exists, may be closed."),
        Column("fixed_cost", "Fixed cost", "amount", "Added to the total if it is built or stays open."),
    ),
)
FLOWS = Table(
    "flows",
    "Flows",
    Flow,
    limits.PAIR_ROWS,
    (
        Column("source", "From", "name", "Where the trips start. Repeated pairs add up."),
        Column("target", "To", "name", "Where they end. The direction matters only on one-way paths."),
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
        Column("source", "From", "name", "An existing point or a supplier."),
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
        Column("kind", "Kind", "name", '"outline" is the hall. Nothing stands on "no-go"; a "wall" blocks trips too.'),
        _CORNERS,
    ),
)
GAPS = Table(
    "gaps",
    "Keep apart",
    Gap,
    limits.PAIR_ROWS,
    (
        Column("source", "From", "name", "One of the two."),
        Column("target", "To", "name", "The other. At least one of them must be a new facility."),
        Column("gap", "Gap", "amount", "The least room between their sides, along x or along y."),
    ),
)
PATHS = Table(
    "paths",
    "Aisles and roads",
    Path,
    limits.PATHS,
    (
        Column("name", "Name", "name", "Any name, or none."),
        Column("points", "Points", "polygon", "Its points in order, as x y pairs. Paths meet where they share one."),
        Column("one_way", "One way", "flag", "Yes if it can be travelled only from its first point to its last."),
        Column("speed", "Speed", "amount", "In length units an hour. Empty means the scenario's speed."),
        Column("length", "Length", "amount", "Its real length. Empty means as drawn."),
        Column("width", "Width", "amount", "Facilities keep off this width of floor."),
    ),
)
SUPPLIERS = Table(
    "suppliers",
    "Suppliers",
    Supplier,
    limits.SUPPLIERS,
    (
        _NAME,
        _X,
        _Y,
        Column(
            "factor", "Factor", "amount", "What a trip from here costs, as a multiple of a delivery. Empty means 1."
        ),
    ),
)

TABLES = {
    table.key: table for table in (EXISTING, REGIONS, FACILITIES, FLOWS, DISTANCES, ZONES, GAPS, PATHS, SUPPLIERS)
}
