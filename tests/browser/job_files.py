"""The files that a planner brings to each job. All are made up."""

import io
from itertools import product

from openpyxl import Workbook
from PIL import Image, ImageDraw

from tests.files.roads.extracts import osm

DEPOT_TOWNS = b"""Town,Country,Tonnes
Hamburg,Germany,900
Bremen,Germany,300
Kiel,Germany,200
Munich,Germany,800
Augsburg,Germany,200
Nuremberg,Germany,300
Cologne,Germany,700
Essen,Germany,300
Bonn,Germany,200
"""


def floor_picture():
    """A 20 by 12 m hall at 40 pixels a metre, with a lathe and a saw."""
    image = Image.new("RGB", (800, 480), "white")
    for box in ((0, 0, 799, 479), (80, 80, 240, 160), (560, 320, 720, 400)):
        ImageDraw.Draw(image).rectangle(box, outline="black", width=3)
    image.save(data := io.BytesIO(), "png")
    return data.getvalue()


def shop_workbook():
    """Four 2 m machines in a row, 10 m apart, in the worst order: parts go from Saw to Mill to Drill to Pack."""
    names, book = ["Saw", "Drill", "Pack", "Mill"], Workbook()
    book.active.title = "Machines"
    book.active.append(["Machine", "x", "y", "Width", "Depth"])
    for at, name in enumerate(names):
        book.active.append([name, 10 * at, 0, 2, 2])
    trips = {("Saw", "Mill"): 30, ("Mill", "Drill"): 20, ("Drill", "Pack"): 10}
    chart = book.create_sheet("From-to")
    chart.append(["From/To", *names])
    for source in names:
        chart.append([source, *(trips.get((source, target)) for target in names)])
    book.save(data := io.BytesIO())
    return data.getvalue()


def river_town():
    """Calls, and the streets of two banks whose only bridge is far to the north. A station reaches its own bank."""
    nodes = {1 + 10 * x + y: (8 + 0.01 * x, 50 + 0.01 * y) for x, y in product(range(6), range(9))}
    street = {"highway": "residential", "maxspeed": "30"}
    ways = [([1 + 10 * x + y for y in range(9)], street) for x in range(6)]
    ways += [([1 + 10 * x + y for x in bank], street) for bank in ((0, 1, 2), (3, 4, 5)) for y in range(9)]
    calls = [f"Block {x}-{y},{50 + 0.01 * y:.2f},{8 + 0.01 * x:.2f},10" for x, y in product(range(6), range(3))]
    return "\n".join(["Place,Lat,Lon,Calls", *calls]).encode(), osm(*ways, ([29, 39], street), nodes=nodes)
