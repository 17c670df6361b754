"""The roads of an area from the Overpass service, within its usage policy.

The public service asks for a User-Agent that names the program, one request at a time, a pause of 30 seconds after
a refusal, and less than 10,000 requests and 1 GB a day. It sees all visitors as one user, so they share one client.
"""

import os
import re
import threading
import time
import zlib
from collections import deque
from collections.abc import Callable
from http.client import HTTPException, HTTPResponse
from urllib.error import HTTPError
from urllib.parse import urlencode, urlsplit
from urllib.request import HTTPRedirectHandler, Request, build_opener

from facloc.basics.words import count, number, quoted
from facloc.errors import ScenarioError
from facloc.files.roads.area import Area
from facloc.files.roads.container import format_of
from facloc.files.roads.tags import CLASSES
from facloc.files.sizes import megabytes
from facloc.scenario.roads import Mode

PUBLIC_ADDRESS = "https://overpass-api.de/api/interpreter"
# The operator's own server, or "off". No visitor and no scenario can set it.
ADDRESS_VARIABLE = "FACLOC_OVERPASS_URL"
USER_AGENT = "facloc (facility location planner; one request for each click)"

AREA_KM2 = 2_500
REPLY_BYTES = 80 * 2**20  # unpacked
QUERY_SECONDS = 60
# The service may hold a request for 15 seconds before it starts, and the reply has yet to arrive.
WAIT_SECONDS = QUERY_SECONDS + 30
PAUSE_SECONDS = 30
DAILY_REQUESTS, DAILY_BYTES = 100, 500 * 2**20
_DAY_SECONDS = 24 * 3600
_CHUNK_BYTES = 2**16

_INSTEAD = "You can upload an extract instead."
_BUSY = {429: "The road service has had too many requests from this app.", 504: "The road service is busy."}


def address() -> str | None:
    """None where the operator has switched fetching off."""
    chosen = os.environ.get(ADDRESS_VARIABLE, "").strip() or PUBLIC_ADDRESS
    return chosen if chosen.startswith(("https://", "http://")) else None


def host() -> str:
    return urlsplit(address() or "").hostname or ""


def area_fault(area: Area) -> str | None:
    if area.sides_km.prod() > AREA_KM2:
        return f"Your places span {area}, and at most {number(AREA_KM2)} km² can be fetched. {_INSTEAD}"
    return None


def query(area: Area, mode: Mode) -> str:
    """The ways with their tags, their nodes without, and the tags of those nodes that are barriers."""
    box, classes = f"{area.south},{area.west},{area.north},{area.east}", "|".join(CLASSES[mode])
    return (
        f'[out:xml][timeout:{QUERY_SECONDS}];way["highway"~"^({classes})$"]({box})->.roads;'
        'node(w.roads)->.points;node.points["barrier"]->.barriers;'
        "(.points; - .barriers;);out skel qt;.barriers out body qt;.roads out body qt;"
    )


class _NoRedirects(HTTPRedirectHandler):
    def redirect_request(self, *_: object) -> None:
        """The area goes to the one address, and to no other that a reply may name."""


class Client:
    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock, self._turn = clock, threading.Lock()
        self._resume_at = -float("inf")
        self._requests: deque[list[float]] = deque()  # when, and how many bytes came

    def fetch(self, area: Area, mode: Mode) -> bytes:
        """OpenStreetMap XML. It never tries again by itself."""
        if not (url := address()):
            raise ScenarioError(f"Fetching roads is switched off here. {_INSTEAD}")
        if cause := area_fault(area):
            raise ScenarioError(cause)
        if not self._turn.acquire(blocking=False):
            raise ScenarioError(
                "Another visitor is fetching roads, and the service takes one at a time. Try again soon."
            )
        try:
            self._check_allowance()
            self._requests.append([self._clock(), 0])
            return _whole(self._ask(url, query(area, mode)))
        finally:
            self._turn.release()

    def _check_allowance(self) -> None:
        now = self._clock()
        if now < self._resume_at:
            wait = count(int(self._resume_at - now) + 1, "second")
            raise ScenarioError(f"The road service has asked for a pause. Try again in {wait}. {_INSTEAD}")
        while self._requests and self._requests[0][0] < now - _DAY_SECONDS:
            self._requests.popleft()
        if len(self._requests) >= DAILY_REQUESTS or sum(size for _, size in self._requests) >= DAILY_BYTES:
            raise ScenarioError(f"This app has used its share of the free road service for today. {_INSTEAD}")

    def _ask(self, url: str, text: str) -> bytes:
        request = Request(
            url, urlencode({"data": text}).encode(), {"User-Agent": USER_AGENT, "Accept-Encoding": "gzip"}
        )
        deadline = time.monotonic() + WAIT_SECONDS
        try:
            with build_opener(_NoRedirects).open(request, timeout=WAIT_SECONDS) as reply:
                return self._body(reply, deadline)
        except HTTPError as refusal:
            with refusal:
                asked = refusal.headers.get("Retry-After", "")
            pause = min(max(PAUSE_SECONDS, int(asked) if re.fullmatch(r"\d{1,9}", asked) else 0), _DAY_SECONDS)
            self._resume_at = self._clock() + pause
            cause = _BUSY.get(refusal.code, f"The road service refused the request (HTTP {refusal.code}).")
            raise ScenarioError(f"{cause} Try again in {pause} seconds. {_INSTEAD}") from None
        except (OSError, HTTPException, zlib.error) as error:
            if isinstance(getattr(error, "reason", error), TimeoutError):
                raise ScenarioError(f"The road service did not answer in {WAIT_SECONDS} seconds. {_INSTEAD}") from None
            raise ScenarioError(f"The road service could not be reached, or the line broke. {_INSTEAD}") from None

    def _body(self, reply: HTTPResponse, deadline: float) -> bytes:
        body = bytearray()
        stream = zlib.decompressobj(31) if reply.headers.get("Content-Encoding") == "gzip" else None
        while chunk := reply.read1(_CHUNK_BYTES):
            self._requests[-1][1] += len(chunk)
            body += stream.decompress(chunk, REPLY_BYTES + 1 - len(body)) if stream else chunk
            if len(body) > REPLY_BYTES:
                raise ScenarioError(f"This area has more than {megabytes(REPLY_BYTES)} of roads, the limit. {_INSTEAD}")
            if time.monotonic() > deadline:
                raise TimeoutError
        return bytes(body)


def _whole(body: bytes) -> bytes:
    """A query that runs out of time or memory still gets status 200, with part of the roads and then a remark."""
    tail = body[-2000:].decode(errors="replace")
    if remark := re.search(r"<remark>\s*runtime error: (.*?)\s*</remark>", tail, re.DOTALL):
        raise ScenarioError(f"The road service gave up on this area: {quoted(remark[1])}. Try again later. {_INSTEAD}")
    if format_of(body) != "osm" or "</osm>" not in tail:
        raise ScenarioError(f"The road service sent something other than the whole roads. Try again later. {_INSTEAD}")
    return body


CLIENT = Client()
