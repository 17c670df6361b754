"""Against a stand-in on this machine. No test reaches the public service."""

import gzip
import threading
from contextlib import ExitStack

import numpy as np
import pytest

from facloc import ScenarioError
from facloc.files.roads import overpass
from facloc.files.roads.area import Area
from facloc.files.roads.reading import Reading
from tests.files.roads.extracts import ROUND, as_overpass_sends, osm, stand_in

AREA = Area.around(np.array([(8.0, 50.0), (8.01, 50.01)]))
REPLY = as_overpass_sends(osm(ROUND))


@pytest.fixture
def serve(monkeypatch):
    monkeypatch.setenv(overpass.ADDRESS_VARIABLE, "off")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ExitStack() as servers:

        def start(*arguments, **options):
            url, requests = servers.enter_context(stand_in(*arguments, **options))
            monkeypatch.setenv(overpass.ADDRESS_VARIABLE, url)
            return requests

        yield start


def refusal(client, area=AREA):
    with pytest.raises(ScenarioError) as raised:
        client.fetch(area, "car")
    return str(raised.value)


def test_one_named_request_sends_the_area_and_brings_the_roads(serve):
    requests = serve(gzip.compress(REPLY), headers={"Content-Encoding": "gzip"})
    roads = Reading(overpass.Client().fetch(AREA, "car"), overpass.host())()
    [(headers, query)] = requests
    assert headers["User-Agent"].startswith("facloc")
    assert query.startswith("[out:xml][timeout:60];")
    assert "(49.98,7.97,50.03,8.04)" in query
    assert roads.note.startswith("Kept 2.54 km")


@pytest.mark.parametrize(
    "status, headers, cause, pause",
    [(429, {}, "too many requests", 30), (504, {"Retry-After": "120"}, "is busy", 120), (406, {}, "HTTP 406", 30)],
)
def test_a_refusal_is_explained_and_followed_by_a_pause(serve, status, headers, cause, pause):
    now, requests = [0], serve(b"<html>No</html>", status, headers)
    client = overpass.Client(lambda: now[0])
    assert cause in refusal(client)
    now[0] = pause - 1
    assert "asked for a pause" in refusal(client)
    now[0] = pause
    assert cause in refusal(client)
    assert len(requests) == 2


@pytest.mark.parametrize(
    "body, headers, cause",
    [
        (as_overpass_sends(osm(ROUND), 'runtime error: Query timed out in "query"'), {}, "Query timed out"),
        (REPLY[:-30], {}, "other than the whole roads"),
        (b"<html>Sign in to this network</html>", {}, "other than the whole roads"),
        (REPLY, {"Content-Encoding": "gzip"}, "the line broke"),
        (gzip.compress(REPLY + bytes(10**5)), {"Content-Encoding": "gzip"}, "the limit"),
    ],
    ids=["remark", "cut off", "foreign", "not gzip", "too large"],
)
def test_a_reply_that_is_not_the_whole_roads_is_not_used(serve, monkeypatch, body, headers, cause):
    monkeypatch.setattr(overpass, "REPLY_BYTES", 10**4)
    serve(body, headers=headers)
    assert cause in refusal(overpass.Client())


def test_a_redirect_is_not_followed(serve):
    requests = serve(b"", 302, {"Location": "/elsewhere"})
    assert "HTTP 302" in refusal(overpass.Client())
    assert len(requests) == 1


def test_a_silent_service_is_given_up_on_and_nobody_asks_meanwhile(serve, monkeypatch):
    monkeypatch.setattr(overpass, "WAIT_SECONDS", 1)
    client, others, released = overpass.Client(), [], threading.Event()
    serve(REPLY, before=lambda: (others.append(refusal(client)), released.wait()))
    try:
        assert "did not answer in 1 seconds" in refusal(client)
    finally:
        released.set()
    assert "one at a time" in others[0]


@pytest.mark.parametrize("limit, value", [("DAILY_REQUESTS", 1), ("DAILY_BYTES", 100)])
def test_the_daily_share_runs_out_and_comes_back(serve, monkeypatch, limit, value):
    monkeypatch.setattr(overpass, limit, value)
    now, _ = [0], serve(REPLY)
    client = overpass.Client(lambda: now[0])
    client.fetch(AREA, "car")
    assert "its share" in refusal(client)
    now[0] = 25 * 3600
    assert client.fetch(AREA, "car") == REPLY


def test_nothing_is_sent_for_a_large_area_or_when_switched_off(serve):
    assert "switched off" in refusal(overpass.Client())
    requests = serve(REPLY)
    assert "at most 2,500 km²" in refusal(overpass.Client(), Area.around(np.array([(8.0, 50.0), (9.0, 51.0)])))
    assert not requests


def test_an_area_may_cross_the_date_line():
    area = Area.around(np.array([(179.99, -16.8), (-179.98, -16.8)]))
    assert (area.west, area.east) == (179.97, -179.96)
    assert area.holds(-180, -16.8)
    assert not area.holds(0, -16.8)
