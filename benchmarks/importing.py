"""What reading files costs: the memory of the gazetteer, large tables, and files above a limit.

    python -m benchmarks.importing

Times are CPU seconds. The gazetteer comes first, while the peak memory of the process is still its own.
"""

import io
import time
from collections.abc import Callable
from functools import partial

import numpy as np
import openpyxl
from PIL import Image

from benchmarks.measuring import peak_memory
from facloc import ScenarioError
from facloc.basics import limits
from facloc.editing.draft import Draft
from facloc.files.cad.reader import MOST_ENTITIES, read_drawing
from facloc.files.importing.intake import take_in
from facloc.files.importing.parts import Handed
from facloc.files.picture_upload import read_picture
from facloc.files.readers.source import Source
from facloc.places.nearby import nearest_town

# Between them, these load every list: a country's towns, the world's, translated countries and ZIP codes.
PLACES = {
    "Towns with their country": "Town,Country\nLyon,FR\nParis,FR",
    "Towns alone": "Town,Orders\nLyon,1\nMarseille,2",
    "A country in another language": "Town,Country\nLyon,Frankreich",
    "ZIP codes": "ZIP,Orders\n04101,1",
}


def imported(data: bytes | str) -> None:
    intake = take_in([Handed(Source(data, "file"))], Draft(), {}, 1)
    if intake.draft is None:
        raise ScenarioError([*intake.faults, *(fault for part in intake.parts for fault in part.faults)])


def report(title: str, read: Callable[[], object]) -> None:
    started, outcome = time.process_time(), "read"
    try:
        read()
    except ScenarioError as error:
        outcome = f"refused: {str(error)[:70]}"
    print(f"{title:32}{time.process_time() - started:6.2f} s  {outcome}")


def points(amount: int) -> str:
    places = np.random.default_rng(0).uniform(0, 80, (amount, 3))
    return "Name,Lon,Lat,Weight\n" + "\n".join(f"P{at},{x:.5f},{y:.5f},{w:.0f}" for at, (x, y, w) in enumerate(places))


def matrix(size: int) -> str:
    names = [f"T{at}" for at in range(size)]
    rows = (",".join([name, *(str(abs(at - other)) for other in range(size))]) for at, name in enumerate(names))
    return "\n".join([",".join(["km", *names]), *rows])


def oversized() -> dict[str, Callable[[], object]]:
    book, sheet, scan = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    book.worksheets[0]["XFD1048576"] = 1
    book.save(sheet)
    Image.new("1", (9_000, 9_000)).save(scan, "PNG")
    return {
        "Too many points": partial(imported, points(2 * limits.EXISTING)),
        "Too many pairs": partial(imported, matrix(800)),
        "Too many cells": partial(imported, sheet.getvalue()),
        "Too many drawn objects": partial(read_drawing, b"\n0\nLINE" * (MOST_ENTITIES + 1) + b"\n0\nEOF"),
        "Too many pixels": partial(read_picture, scan.getvalue(), 1),
    }


def main() -> None:
    print(peak_memory())
    for title, table in PLACES.items():
        report(title, partial(imported, table))
    report("The nearest town", partial(nearest_town, 5, 45))
    print(peak_memory())
    report(f"{limits.EXISTING:,} points", partial(imported, points(limits.EXISTING)))
    report("A matrix of 500 by 500", partial(imported, matrix(500)))
    for title, read in oversized().items():
        report(title, read)


if __name__ == "__main__":
    main()
