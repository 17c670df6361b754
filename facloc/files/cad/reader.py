"""A DXF file's model space, with every block unfolded."""

import io
import logging
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from ezdxf import recover
from ezdxf.audit import AuditError
from ezdxf.document import Drawing as Document
from ezdxf.lldxf.tagger import binary_tags_loader

from facloc.errors import ScenarioError
from facloc.files.cad.drawing import Block, Drawing, Stroke, Text
from facloc.files.cad.entities import NotDrawnError, checked, clean, marks_of
from facloc.files.cad.units import UNIT_CODES
from facloc.files.sizes import check_upload_size

# ezdxf holds about 1.5 kB for an entity and 100 bytes for a value.
MOST_ENTITIES = 60_000
MOST_VALUES = 1_200_000
# After unfolding, where a few nested blocks can stand for billions of lines.
MOST_STROKES = 150_000
MOST_POINTS = 1_500_000
DEEPEST_BLOCKS = 20

_BINARY_START = b"AutoCAD Binary DXF"
_ENTITY_START = re.compile(rb"\n *0\r?\n[A-Z3]")
_END = re.compile(rb"EOF\W*$")
_FEET_AND_INCHES = re.compile(r"""\d'[- ]*\d+(?: \d+/\d+)?"|^\d+"$""")
# Sound files lose some of their bookkeeping too, which is not worth a word.
_LOST = re.compile(r"(Deleted|Removed) .*\b(LINE|(LW)?POLYLINE|SPLINE|ARC|CIRCLE|ELLIPSE|HATCH|INSERT|M?TEXT)\b")
_NAME_TAG = re.compile(
    r"NAME|LABEL|TAG|^ID|_ID|BEZ|NOM|DESC|^(MACHINE|MASCHINE|EQUIPMENT|ASSET|STATION)$", re.IGNORECASE
)
_KINDS = {"IMAGE": "pictures", "3DSOLID": "3D solids", "REGION": "regions", "XLINE": "endless lines"}
# These only hide things, or are filled in where their block is placed.
_INVISIBLE = ("ATTDEF", "WIPEOUT", "VIEWPORT")
_TOO_MUCH = "Delete or purge what the plan does not need, or save only the floor's layers, and export it again."

# Its repairs are counted and told instead.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())

Mark = Stroke | Text


def read_drawing(data: bytes) -> Drawing:
    check_upload_size(len(data))
    if data.startswith(b"AC1"):
        raise ScenarioError("This is a DWG file, which only CAD programs read. Save it as DXF there.")
    try:
        return _drawing(*_document(data))
    except ScenarioError:
        raise
    except Exception:
        # Damage surfaces as a dozen kinds of exception.
        raise ScenarioError("This drawing is damaged, or is not a DXF file. Export it again as DXF.") from None


def _document(data: bytes) -> tuple[Document, Counter[str]]:
    """And what had to be left out to load it."""
    if not _END.search(data[-200:]):
        raise ScenarioError("This drawing is cut off, or is not a DXF file. Export it again as DXF.")
    if data.startswith(_BINARY_START):
        codes = Counter(tag.code == 0 for _, tag in zip(range(MOST_VALUES + 1), binary_tags_loader(data), strict=False))
        _check_size(codes[True], codes.total())
        return Document.load(binary_tags_loader(data)), Counter()
    _check_size(len(_ENTITY_START.findall(data)), data.count(b"\n") // 2)
    document, auditor = recover.read(io.BytesIO(data))
    repairs = [*auditor.fixes, *auditor.errors]
    if any(repair.code == AuditError.INVALID_FLOATING_POINT_VALUE for repair in repairs):
        raise ValueError("a number was guessed at")
    return document, Counter({"damaged objects": sum(bool(_LOST.match(repair.message)) for repair in repairs)})


def _check_size(entities: int, values: int) -> None:
    if entities > MOST_ENTITIES or values > MOST_VALUES:
        limits = f"{MOST_ENTITIES:,} objects and {MOST_VALUES:,} values"
        raise ScenarioError(f"This drawing is too large: the limits are {limits}. {_TOO_MUCH}")


def _drawing(document: Document, skipped: Counter[str]) -> Drawing:
    marks = _Unfolding(document, skipped).marks_in(document.modelspace())
    strokes = [mark for mark in marks if isinstance(mark, Stroke)]
    texts = [mark for mark in marks if isinstance(mark, Text)]
    sheets = (layout for layout in document.layouts if layout.is_any_paperspace)
    skipped["objects on paper layouts"] = sum(one.dxftype() != "VIEWPORT" for sheet in sheets for one in sheet)
    if not any(len(stroke.points) > 1 for stroke in strokes):
        others = ", ".join(+skipped)
        raise ScenarioError(f"This drawing's model space has no lines.{f' It holds only {others}.' * bool(others)}")
    header = document.header
    return Drawing(
        strokes,
        texts,
        unit=next((unit for unit, code in UNIT_CODES.items() if code == header.get("$INSUNITS")), ""),
        is_imperial=header.get("$LUNITS") in (3, 4)
        or sum(bool(_FEET_AND_INCHES.search(one.text)) for one in texts) > 2,
        hidden_layers=frozenset(clean(one.dxf.name) for one in document.layers if one.is_off() or one.is_frozen()),
        skipped=+skipped,
    )


class _Unfolding:
    """Each block is turned into marks once. Placing it then only moves them."""

    def __init__(self, document: Document, skipped: Counter[str]) -> None:
        self._document, self._skipped = document, skipped
        self._blocks: dict[str, list[Mark]] = {}
        self._open: list[str] = []
        self._strokes = self._points = 0
        # Layer names are the same in any case.
        self._layers = {layer.dxf.name.casefold(): clean(layer.dxf.name) for layer in document.layers}

    def marks_in(self, layout: Any) -> list[Mark]:
        marks: list[Mark] = []
        for entity in layout:
            kind = entity.dxftype()
            try:
                if not entity.dxf.is_supported("invisible"):
                    raise NotDrawnError
                if kind in _INVISIBLE or entity.dxf.invisible:
                    continue
                layer = self._layer(entity)
                marks += list(self._placed(entity, layer)) if kind == "INSERT" else self._spent(marks_of(entity, layer))
            except ScenarioError:
                raise
            except NotDrawnError:
                self._skipped[_KINDS.get(kind, f"objects of the type {clean(kind)[:30]}")] += 1
            except Exception:
                self._skipped["damaged objects"] += 1
        return marks

    def _layer(self, entity: Any) -> str:
        return self._layers.setdefault(entity.dxf.layer.casefold(), clean(entity.dxf.layer)) or "0"

    def _spent(self, found: Iterator[Mark] | list[Mark], times: int = 1) -> list[Mark]:
        marks = list(found)
        self._strokes += times * max(1, len(marks))
        self._points += times * sum(len(mark.points) for mark in marks)
        if self._strokes > MOST_STROKES or self._points > MOST_POINTS:
            limits = f"{MOST_STROKES:,} lines and {MOST_POINTS:,} points"
            raise ScenarioError(f"With its blocks unfolded, this drawing is above the limits of {limits}. {_TOO_MUCH}")
        return marks

    def _placed(self, insert: Any, layer: str) -> Iterator[Mark]:
        definition = self._document.blocks[insert.dxf.name]
        if definition.block_record.is_xref and not len(definition):
            self._skipped["drawings that are only referred to (bind them first)"] += 1
            return
        contents = self._spent(self._contents(definition), max(1, insert.mcount))
        nested = {block for mark in contents for block in mark.blocks}
        for copy in insert.multi_insert() if insert.mcount > 1 else [insert]:
            block = Block(self._name(definition), layer, _label(copy))
            matrix = np.array(list(copy.matrix44().rows()))
            turn, shift = matrix[:2, :2], matrix[3, :2]
            stretch = float(np.sqrt(abs(np.linalg.det(turn))))
            # What is on layer 0 in a block takes the layer on which the block is placed.
            inner = {one: replace(one, layer=layer if one.layer == "0" else one.layer) for one in nested}
            for mark in contents:
                changes: dict[str, Any] = {"width": mark.width * stretch} if isinstance(mark, Stroke) else {}
                yield replace(
                    mark,
                    layer=layer if mark.layer == "0" else mark.layer,
                    points=checked(mark.points @ turn + shift),
                    blocks=(block, *(inner[one] for one in mark.blocks)),
                    **changes,
                )
            for attribute in (one for one in copy.attribs if not one.is_invisible):
                yield from (replace(mark, blocks=(block,)) for mark in self._spent(marks_of(attribute, layer)))

    def _contents(self, definition: Any) -> list[Mark]:
        if definition.name not in self._blocks:
            if definition.name in self._open or len(self._open) >= DEEPEST_BLOCKS:
                raise ScenarioError(
                    f"A block in this drawing holds itself, or blocks lie more than {DEEPEST_BLOCKS} deep, which is "
                    "the limit. Explode them and export it again."
                )
            self._open.append(definition.name)
            self._blocks[definition.name] = self.marks_in(definition)
            self._open.pop()
        return self._blocks[definition.name]

    def _name(self, definition: Any) -> str:
        """A dynamic block is placed as a nameless copy, which points to its original."""
        record = definition.block_record
        if record.has_xdata("AcDbBlockRepBTag"):
            handles = (tag.value for tag in record.get_xdata("AcDbBlockRepBTag") if tag.code == 1005)
            record = self._document.entitydb.get(next(handles, "")) or record
        return clean(record.dxf.get("name", ""))


def _label(insert: Any) -> str:
    """An attribute that is meant as a name. Any others count as text within the block."""
    filled = [one for one in insert.attribs if clean(one.plain_text())]
    named = sorted((one for one in filled if _NAME_TAG.search(one.dxf.tag)), key=lambda one: "NAME" not in one.dxf.tag)
    return clean(named[0].plain_text()) if named else ""
