"""An uploaded file or pasted text. Its kind is told from its content, since file names often lie."""

import re
from functools import cached_property

from facloc.errors import ScenarioError
from facloc.files.dialogue import Dialogue
from facloc.files.grid import Sheet
from facloc.files.readers.book import read_book
from facloc.files.readers.delimited import read_delimited
from facloc.files.readers.display import with_hidden_rows_settled
from facloc.files.readers.encoding import NOT_A_TABLE, decode
from facloc.files.readers.geojson import read_geojson
from facloc.files.safe_json import parse_json
from facloc.files.sizes import check_upload_size
from facloc.files.workbook import is_book, is_scenario_book

_JSON = re.compile(r'[\s\ufeff]*(\{\s*["}]|\[\s*[\[{])')
_GEOJSON = re.compile(r'"type"\s*:\s*"(Feature|Point|(Multi)?Polygon)')
_FENCE = re.compile(r"^```\w*(?=\r?$)", re.MULTILINE)
_MARKUP = re.compile(r"[\s\ufeff]*(<\?xml|<!doctype|<html|<table|<svg|%PDF|\{\\rtf)", re.IGNORECASE)


class Source:
    def __init__(self, data: bytes | str, name: str) -> None:
        self.data, self.name = data, name

    @property
    def is_scenario(self) -> bool:
        """Whether this is meant as a whole scenario, rather than as one table."""
        if isinstance(self.data, bytes) and is_book(self.data):
            return is_scenario_book(self._book)
        text = self.data if isinstance(self.data, str) else self.data.replace(b"\0", b"").decode(errors="ignore")
        return bool(_JSON.match(text)) and not _GEOJSON.search(text)

    def sheets(self, dialogue: Dialogue) -> list[Sheet]:
        """Those that hold anything."""
        check_upload_size(len(self.data))
        if sheets := [sheet for sheet in self._all_sheets(dialogue) if any(sheet.rows)]:
            return sheets
        raise ScenarioError(f"{self.name} is empty.")

    def _all_sheets(self, dialogue: Dialogue) -> list[Sheet]:
        if isinstance(self.data, bytes) and is_book(self.data):
            return with_hidden_rows_settled(self._book, dialogue)
        text = self.data if isinstance(self.data, str) else decode(self.data, dialogue)
        if text.lstrip().startswith("```"):
            text = _FENCE.sub("", text)
        if _JSON.match(text):
            return read_geojson(parse_json(text), self.name, dialogue)
        if _MARKUP.match(text):
            raise ScenarioError(NOT_A_TABLE)
        return [read_delimited(text, self.name, dialogue)]

    @cached_property
    def _book(self) -> list[Sheet]:
        """Slow to read, and the same whatever the user answers."""
        assert isinstance(self.data, bytes)
        return read_book(self.data)
