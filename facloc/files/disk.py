"""Scenarios on disk, or as the bytes of a file."""

from os import PathLike
from pathlib import Path

from facloc.basics import limits
from facloc.errors import ScenarioError
from facloc.files.dialogue import Dialogue
from facloc.files.safe_json import parse_json
from facloc.files.scenario_file import from_document, to_json
from facloc.files.sizes import check_upload_size, megabytes
from facloc.files.workbook import NotAScenario, is_book
from facloc.scenario import Scenario


def load(path: str | PathLike[str]) -> Scenario:
    """Read a scenario file or a workbook. Anything wrong with it raises `ScenarioError`."""
    return open_scenario(read_bytes(path))


def save(scenario: Scenario, path: str | PathLike[str]) -> None:
    """Write a workbook if the name ends in .xlsx, and a scenario file otherwise."""
    is_workbook = Path(path).suffix.casefold() == ".xlsx"
    if is_workbook:
        # Loaded when needed: the solver's child process imports facloc, and has no use for spreadsheets.
        from facloc.files.workbook_writer import write_workbook

        data = write_workbook(scenario)
    else:
        data = to_json(scenario).encode()
    if len(data) > limits.UPLOAD_BYTES:
        raise ScenarioError(
            f"The file would take {megabytes(len(data))}, and the limit is {megabytes(limits.UPLOAD_BYTES)}."
            + ("" if is_workbook else " Save it as an .xlsx workbook, which is smaller.")
        )
    Path(path).write_bytes(data)


def open_scenario(data: bytes, dialogue: Dialogue | None = None) -> Scenario:
    """What a workbook leaves unused, and what was assumed about it, is told in `dialogue`."""
    start = data[:4096].translate(None, b"\x00\xef\xbb\xbf\xfe\xff \t\r\n")
    if start and not start.startswith((b"{", b"[")) and not is_book(data):
        raise NotAScenario("This is not a scenario file or a workbook. If it is a table, import it as one.")
    check_upload_size(len(data))
    if is_book(data):
        from facloc.files.workbook_reader import read_workbook

        return read_workbook(data, dialogue)
    document = parse_json(data)
    if isinstance(document, dict) and document.get("type") in ("FeatureCollection", "Feature"):
        raise NotAScenario("This is GeoJSON, not a scenario file. Import it as a table.")
    return from_document(document)


def read_bytes(path: str | PathLike[str], most: int = limits.UPLOAD_BYTES) -> bytes:
    """At most one byte over the limit, which is enough for a reader to refuse it."""
    try:
        with Path(path).open("rb") as file:
            return file.read(most + 1)
    except OSError as error:
        raise ScenarioError(f"Cannot read {path}: {error.strerror}.") from None
