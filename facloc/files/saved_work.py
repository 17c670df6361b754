"""A draft as the text that the browser keeps. Unlike a scenario file, it may hold half-typed rows."""

import base64
import json
import zlib
from dataclasses import asdict, fields
from typing import Any

from facloc.editing.draft import Draft
from facloc.errors import ScenarioError
from facloc.files.safe_json import parse_json
from facloc.files.scenario_file import kept_documents, read_kept, read_roads
from facloc.norms import Norm
from facloc.rows import Picture
from facloc.scenario.columns import TABLES

VERSION = 2
_MOST_BYTES = 60 * 2**20


def pack_work(draft: Draft) -> str:
    document = {part.name: getattr(draft, part.name) for part in fields(draft)}
    document |= {
        "version": VERSION,
        # Named, so that work saved today still opens after a column is added.
        "columns": {key: [column.field for column in table.columns] for key, table in TABLES.items()},
        "norm": asdict(draft.norm),
        "background": draft.background and asdict(draft.background),
        "kept": kept_documents(draft.kept, draft.roads),
        "roads": draft.roads and asdict(draft.roads),
    }
    return base64.b64encode(zlib.compress(json.dumps(document, separators=(",", ":")).encode(), 1)).decode()


def unpack_work(packed: str) -> Draft:
    try:
        document = parse_json(zlib.decompressobj().decompress(base64.b64decode(packed), _MOST_BYTES + 1), _MOST_BYTES)
        if document.pop("version") > VERSION:
            raise ScenarioError("This work was saved by a newer facloc.")
        return _draft(document)
    except ScenarioError:
        raise
    except (ValueError, TypeError, KeyError, AttributeError, zlib.error):
        raise ScenarioError("The work kept in this browser is damaged and cannot be restored.") from None


def _draft(document: dict[str, Any]) -> Draft:
    columns = document.pop("columns")
    tables = {key: document.pop(key) for key in columns}
    roads = read_roads(document["roads"]) if document.get("roads") else None
    document |= {
        "norm": Norm(**document["norm"]),
        "background": document["background"] and Picture(**document["background"]),
        "unused": tuple(document.get("unused", ())),
        "kept": tuple(read_kept(document["kept"], roads)),
        "roads": roads,
    }
    draft = Draft(**document)
    for key, rows in tables.items():
        draft = draft.with_records(TABLES[key], (dict(zip(columns[key], map(str, row), strict=True)) for row in rows))
    return draft
