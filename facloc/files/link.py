"""A scenario inside a URL: the link format's version, a dot, and the scenario file, deflated, in base64."""

import base64
import json
import re
import zlib

from facloc.basics import limits
from facloc.errors import ScenarioError
from facloc.files.safe_json import parse_json
from facloc.files.scenario_file import from_document, to_document
from facloc.files.sizes import megabytes
from facloc.scenario import Scenario
from facloc.scenario.columns import TABLES

# Servers dependably take about 16 KB of URL and headers, and the browser repeats the URL in a header.
LINK_LIMIT = 8_000
LINK_VERSION = 2

_TOKEN = re.compile(r"(\d{1,6})(?:\.([\w-]*))?", re.ASCII)
_SHORTEST_ROW = len('{"name":"a"}')
_CUT_OFF = "This link is cut off: its end is missing. Copy the whole link, or ask the sender for the scenario file."
_DAMAGED = "This link is damaged, or is not a facloc link. Copy it again, or ask the sender for the scenario file."


def short_link(scenario: Scenario) -> str | None:
    """The value of the query parameter `s`, or None if the scenario is too large to travel in a link."""
    rows = sum(len(getattr(scenario, key) or ()) for key in TABLES)
    if (
        rows * _SHORTEST_ROW > limits.LINK_UNPACKED_BYTES
        or (scenario.roads and len(scenario.roads.packed) > 2 * LINK_LIMIT)
        or len(data := _compact(scenario)) > limits.LINK_UNPACKED_BYTES
    ):
        return None
    return token if len(token := _token(data)) <= LINK_LIMIT else None


def decode_link(token: str) -> Scenario:
    if len(token) > limits.LINK_UNPACKED_BYTES:
        raise ScenarioError("This link is too long to open. Ask the sender for the scenario file.")
    # Mail programs wrap long links, and take in the punctuation that follows them.
    match = _TOKEN.fullmatch("".join(token.split()).rstrip(".,;:!?)]>\"'=…"))
    if match is None:
        raise ScenarioError(_DAMAGED if token.strip() else _CUT_OFF)
    if int(match[1]) > LINK_VERSION:
        raise ScenarioError("This link was made by a newer facloc. Update facloc to open it.")
    return from_document(parse_json(_unpacked(match[2] or "")))


def _compact(scenario: Scenario) -> bytes:
    document = to_document(scenario)
    return json.dumps(document, ensure_ascii=False, separators=(",", ":"), default=lambda value: value.item()).encode()


def _token(data: bytes) -> str:
    return f"{LINK_VERSION}.{base64.urlsafe_b64encode(zlib.compress(data, 9)).decode().rstrip('=')}"


def _unpacked(body: str) -> bytes:
    whole_bytes = body[:-1] if len(body) % 4 == 1 else body
    stream = zlib.decompressobj()
    try:
        data = stream.decompress(base64.urlsafe_b64decode(whole_bytes + "=="), limits.LINK_UNPACKED_BYTES + 1)
    except zlib.error:
        raise ScenarioError(_DAMAGED) from None
    if len(data) > limits.LINK_UNPACKED_BYTES:
        raise ScenarioError(f"This link unpacks to more than {megabytes(limits.LINK_UNPACKED_BYTES)}, the limit.")
    if not stream.eof:
        raise ScenarioError(_CUT_OFF)
    return data
