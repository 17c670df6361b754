"""Made-up extracts, and a stand-in for the Overpass service on this machine."""

import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs

# Four corners of a block, and an island to the east.
NODES = {1: (8, 50), 2: (8.01, 50), 3: (8.01, 50.01), 4: (8, 50.01), 5: (8.1, 50), 6: (8.101, 50)}
ROUND = ((1, 2, 3, 4), {"highway": "secondary"})
SHORT_KM, ROUND_KM = 1.11195, 2.54130


def osm(*ways, nodes=NODES, node_tags=None):
    """Each way is its nodes and its tags."""

    def tags(given):
        return "".join(f'<tag k="{key}" v="{value}"/>' for key, value in given.items())

    parts = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">']
    for number, (x, y) in nodes.items():
        parts.append(f'<node id="{number}" lat="{y}" lon="{x}">{tags((node_tags or {}).get(number, {}))}</node>')
    for number, (members, given) in enumerate(ways, 1):
        parts += [f'<way id="{number}">', *(f'<nd ref="{member}"/>' for member in members), tags(given), "</way>"]
    return "\n".join([*parts, "</osm>"]).encode()


def as_overpass_sends(extract, remark=""):
    note = b'<osm version="0.6" generator="Overpass API"><note>From OpenStreetMap.</note><meta osm_base="2026"/>'
    ending = f"<remark> {remark} </remark></osm>" if remark else "</osm>"
    return extract.replace(b'<osm version="0.6">', note).replace(b"</osm>", ending.encode())


@contextmanager
def stand_in(body, status=200, headers=None, before=lambda: None):
    """Yields its address, and a list of each request's headers and query. The query is the form field `data`."""
    requests = []

    class Interpreter(BaseHTTPRequestHandler):
        def do_POST(self):
            form = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())
            requests.append((self.headers, form["data"][0]))
            before()
            self.send_response(status)
            for key, value in {"Content-Type": "application/osm3s+xml", **(headers or {})}.items():
                self.send_header(key, value)
            self.end_headers()
            self.wfile.write(body)

        def do_GET(self):
            requests.append((self.headers, self.path))

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Interpreter) as server:
        server.handle_error = lambda *_: None  # a client that gives up breaks the pipe
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/api/interpreter", requests
        finally:
            server.shutdown()
