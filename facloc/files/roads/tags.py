"""What OpenStreetMap's tags mean for a car or a walker: who may pass, which way, and how fast."""

import re
from collections.abc import Callable
from functools import lru_cache

from facloc.scenario.roads import Mode

# Looks a key up, and gives None where it is absent.
Tags = Callable[[str], str | None]
# One way to use a line: 0 both ways, 1 as it is drawn, -1 against that; and km/h, or None for the scenario's speed.
Use = tuple[int, float | None]

CAR_KMH = {
    "motorway": 110,
    "motorway_link": 60,
    "trunk": 90,
    "trunk_link": 50,
    "primary": 70,
    "primary_link": 40,
    "secondary": 60,
    "secondary_link": 40,
    "tertiary": 50,
    "tertiary_link": 30,
    "unclassified": 40,
    "residential": 30,
    "road": 30,
    "service": 15,
    "living_street": 10,
}
# Cars use these only where a tag lets them, or a track is paved.
_BY_LEAVE_KMH = {"track": 15, "pedestrian": 10, "path": 10, "cycleway": 10, "footway": 10}
_MOTORWAYS = ("motorway", "motorway_link")
CLASSES: dict[Mode, tuple[str, ...]] = {
    "car": (*CAR_KMH, *_BY_LEAVE_KMH),
    "walking": (*CAR_KMH, *_BY_LEAVE_KMH, "steps", "bridleway", "corridor", "platform"),
}

# The most particular key comes first, and decides.
_KEYS: dict[Mode, tuple[str, ...]] = {"car": ("motorcar", "motor_vehicle", "vehicle"), "walking": ("foot",)}
_OPEN = {"yes", "designated", "permissive", "destination", "customers", "official", "public"}
_CLOSED = {"no", "private", "permit", "restricted", "agricultural", "forestry", "delivery", "military", "emergency"}
_CLOSED |= {"psv", "bus"}
_STOPS_CARS = {"bollard", "block", "chain", "cycle_barrier", "jersey_barrier", "kissing_gate", "stile", "turnstile"}
_DIRECTIONS = {"yes": 1, "true": 1, "1": 1, "-1": -1, "reverse": -1, "no": 0, "false": 0, "0": 0, "alternating": 0}
_LIMIT = re.compile(r"(?:\w+:zone:?)?(\d+(?:\.\d+)?) ?(mph|knots|km/h|kmh|kph)?")
_KMH_IN = {"mph": 1.609344, "knots": 1.852}
_NAMED_KMH = {"walk": 7.0, "living_street": 10.0, "urban": 50.0}
_FASTEST_KMH = 300


def uses(tags: Tags, mode: Mode) -> list[Use]:
    """Nothing if the way is closed to this traveller. A line without a class of road is open unless it says not."""
    kind = tags("highway")
    if not _is_open(kind, tags, mode):
        return []
    if mode == "walking":
        return [(_DIRECTIONS.get(_value(tags, "oneway:foot"), 0), None)]
    spelling = _value(tags, "oneway:motorcar", "oneway:motor_vehicle", "oneway:vehicle", "oneway")
    if spelling == "reversible":  # its direction changes during the day, so neither can be relied on
        return []
    direction = _DIRECTIONS.get(spelling, int(kind == "motorway" or tags("junction") in ("roundabout", "circular")))
    usual = speed_limit(tags("maxspeed")) or CAR_KMH.get(kind or "") or _BY_LEAVE_KMH.get(kind or "")
    speeds = {
        sign: speed_limit(tags(f"maxspeed:{side}")) or usual
        for sign, side in ((1, "forward"), (-1, "backward"))
        if direction != -sign and _leave(tags, f"motor_vehicle:{side}", f"vehicle:{side}") is not False
    }
    return [(0, speeds[1])] if len(speeds) == 2 and speeds[1] == speeds[-1] else list(speeds.items())


def _is_open(kind: str | None, tags: Tags, mode: Mode) -> bool:
    if kind is not None and (kind not in CLASSES[mode] or (mode == "car" and tags("area") == "yes")):
        return False
    if (leave := _leave(tags, *_KEYS[mode])) is not None:
        return leave
    if (leave := _leave(tags, "access")) is False:
        return False
    if mode == "walking":
        return kind not in _MOTORWAYS and tags("motorroad") != "yes"
    return kind not in _BY_LEAVE_KMH or (kind == "track" and (bool(leave) or tags("tracktype") == "grade1"))


def blocks(tags: Tags, mode: Mode) -> bool:
    """Whether a barrier on the road, such as a bollard or a private gate, stops this traveller."""
    leave = _leave(tags, *_KEYS[mode], "access")
    return (mode == "car" and tags("barrier") in _STOPS_CARS) if leave is None else not leave


def _value(tags: Tags, *keys: str) -> str:
    return next(filter(None, map(tags, keys)), "").strip().lower()


def _leave(tags: Tags, *keys: str) -> bool | None:
    """Whether the first of these keys that says anything grants access."""
    for text in filter(None, map(tags, keys)):
        values = {value.strip() for value in text.lower().split(";")}
        if values & (_OPEN | _CLOSED):
            return bool(values & _OPEN)
    return None


@lru_cache(maxsize=1024)
def speed_limit(text: str | None) -> float | None:
    """In km/h; the lowest if there are several. None for "none", "signals" and whatever else gives no number."""
    speeds = []
    for part in re.split(r"\s*[;|]\s*", (text or "").strip().lower()):
        if match := _LIMIT.fullmatch(part):
            speeds.append(float(match[1]) * _KMH_IN.get(match[2], 1))
        elif named := _NAMED_KMH.get(part.rpartition(":")[2]):
            speeds.append(named)
    return min((speed for speed in speeds if 1 <= speed <= _FASTEST_KMH), default=None)
