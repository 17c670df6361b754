"""The rows of a scenario's tables. `Scenario` checks them, so that one error can list every mistake."""

from dataclasses import dataclass
from typing import Literal

from facloc.basics.types import Corners
from facloc.basics.values import frozen

ZoneKind = Literal["outline", "no-go", "wall"]


@dataclass(frozen=True, slots=True)
class Existing:
    """A machine or demand point. `width` and `depth` are its footprint, centred on x, y.

    The position may be left out where a table of distances gives every trip.
    """

    name: str
    x: float | None = None
    y: float | None = None
    weight: float = 1.0
    x_spread: float = 0.0
    y_spread: float = 0.0
    weight_spread: float = 0.0
    demand: float | None = None
    width: float = 0.0
    depth: float = 0.0


@dataclass(frozen=True, slots=True)
class Facility:
    """A facility to place. With `x` and `y` it is pinned: it stays there, and the rest are planned around it.

    With `today_x` and `today_y` it stands there now, and may stay or move at its `moving_cost`.
    """

    name: str
    allowed_regions: tuple[str, ...] = ()
    capacity: float | None = None
    width: float = 0.0
    depth: float = 0.0
    x: float | None = None
    y: float | None = None
    may_turn: bool = False
    today_x: float | None = None
    today_y: float | None = None
    moving_cost: float = 0.0
    optional: bool = False
    fixed_cost: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "allowed_regions", frozen(self.allowed_regions))

    @property
    def is_pinned(self) -> bool:
        return self.x is not None

    @property
    def home(self) -> tuple[float, float] | None:
        """Where it stands already: its pin, or else today's place."""
        x, y = (self.x, self.y) if self.is_pinned else (self.today_x, self.today_y)
        return None if x is None or y is None else (x, y)

    def size(self, turned: bool = False) -> tuple[float, float]:
        """Its extent along x and along y."""
        return (self.depth, self.width) if turned else (self.width, self.depth)


@dataclass(frozen=True, slots=True)
class Flow:
    """Cost per unit of distance between two named items. Its direction matters only on one-way paths."""

    source: str
    target: str
    weight: float
    weight_spread: float = 0.0


@dataclass(frozen=True, slots=True)
class Distance:
    """A road distance or drive time between an existing point, or a supplier, and a candidate site."""

    source: str
    target: str
    distance: float


@dataclass(frozen=True, slots=True)
class Zone:
    """The floor's outline, a no-go zone that trips may cross, or a wall that blocks them too."""

    name: str
    kind: ZoneKind
    polygon: Corners

    def __post_init__(self) -> None:
        object.__setattr__(self, "polygon", frozen(self.polygon))


@dataclass(frozen=True, slots=True)
class Gap:
    """Two named items, at least one of them a facility, that keep at least this gap."""

    source: str
    target: str
    gap: float


@dataclass(frozen=True, slots=True)
class Path:
    """An aisle or a road. Paths meet only where they share a point."""

    points: Corners
    name: str = ""
    one_way: bool = False
    speed: float | None = None
    length: float | None = None
    width: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "points", frozen(self.points))


@dataclass(frozen=True, slots=True)
class Supplier:
    """A source of goods. Each unit of weight that a facility serves pays `factor` times the distance from here."""

    name: str
    x: float | None = None
    y: float | None = None
    factor: float = 1.0


@dataclass(frozen=True, slots=True)
class Picture:
    """A PNG or JPEG data URL drawn under the floor plan, with its lower left corner at x, y."""

    image: str
    x: float
    y: float
    width: float
    height: float
