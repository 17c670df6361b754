"""The rows of a scenario's tables. `Scenario` checks them, so that one error can list every mistake."""

from dataclasses import dataclass
from typing import Literal

from facloc.basics.types import Corners
from facloc.basics.values import frozen

ZoneKind = Literal["outline", "no-go"]


@dataclass(frozen=True, slots=True)
class Existing:
    """A machine or demand point. `width` and `depth` are its footprint, centred on x, y."""

    name: str
    x: float
    y: float
    weight: float = 1.0
    x_spread: float = 0.0
    y_spread: float = 0.0
    weight_spread: float = 0.0
    demand: float | None = None
    width: float = 0.0
    depth: float = 0.0


@dataclass(frozen=True, slots=True)
class Facility:
    """A facility to place. With `x` and `y` it is pinned: it stays there, and the rest are planned around it."""

    name: str
    allowed_regions: tuple[str, ...] = ()
    capacity: float | None = None
    width: float = 0.0
    depth: float = 0.0
    x: float | None = None
    y: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "allowed_regions", frozen(self.allowed_regions))

    @property
    def is_pinned(self) -> bool:
        return self.x is not None


@dataclass(frozen=True, slots=True)
class Flow:
    """Cost per unit of distance between two named items, at least one of them new. It has no direction."""

    source: str
    target: str
    weight: float
    weight_spread: float = 0.0


@dataclass(frozen=True, slots=True)
class Distance:
    """A road distance or drive time from an existing point to a candidate site."""

    source: str
    target: str
    distance: float


@dataclass(frozen=True, slots=True)
class Zone:
    """The floor's outline or a no-go zone. Allowed areas are proposed from these; the solver does not see them."""

    name: str
    kind: ZoneKind
    polygon: Corners

    def __post_init__(self) -> None:
        object.__setattr__(self, "polygon", frozen(self.polygon))


@dataclass(frozen=True, slots=True)
class Picture:
    """A PNG or JPEG data URL drawn under the floor plan, with its lower left corner at x, y."""

    image: str
    x: float
    y: float
    width: float
    height: float
