"""Excel and OpenDocument workbooks."""

import io
import zipfile
from typing import Any

from facloc.basics import limits
from facloc.errors import ScenarioError
from facloc.files.grid import Cell, Cells, Sheet, Unreadable, trimmed
from facloc.files.readers.display import as_displayed
from facloc.files.readers.survey import Survey
from facloc.files.readers.survey_ods import OdsSurvey
from facloc.files.readers.survey_xlsx import XlsxSurvey
from facloc.files.sizes import check_upload_size, megabytes
from facloc.files.workbook import OLD_EXCEL_START

# Real sheets pack to about a tenth or a twentieth.
_HIGHEST_RATIO = 200


def read_book(data: bytes) -> list[Sheet]:
    check_upload_size(len(data))
    if data.startswith(OLD_EXCEL_START):
        raise ScenarioError("This workbook has a password or is in the old .xls format. Save it as a plain .xlsx.")
    try:
        return _sheets(data, _surveyed(data))
    except (ScenarioError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:
        # Damage surfaces as a dozen kinds of exception, and a panic in calamine is not even an Exception.
        raise ScenarioError("This workbook is damaged or cut off, or is not a workbook. Save it again.") from None


def _surveyed(data: bytes) -> Survey:
    too_many = f"This workbook has more than {limits.WORKBOOK_PARTS:,} parts, which is the limit."
    if data.count(b"PK\x01\x02") > limits.WORKBOOK_PARTS:
        raise ScenarioError(too_many)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {part.filename.casefold().replace("\\", "/"): part for part in archive.infolist()}
        if len(parts) < len(archive.infolist()):
            raise ValueError("two parts share a name")
        if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts.values()):
            raise ValueError("other methods unpack without bounds")
        unpacked = sum(part.file_size for part in parts.values())
        if unpacked > min(limits.WORKBOOK_UNPACKED_BYTES, limits.UPLOAD_BYTES + _HIGHEST_RATIO * len(data)):
            raise ScenarioError(
                f"This workbook unpacks to {megabytes(unpacked)}. The limit is "
                f"{megabytes(limits.WORKBOOK_UNPACKED_BYTES)}, and {_HIGHEST_RATIO} times the size of the file."
            )
        survey = _survey_for(set(parts))
        for name in sorted(parts, key=lambda name: not name.endswith(("sharedstrings.xml", "styles.xml"))):
            if name.endswith((".xml", ".rels")) and parts[name].file_size and _is_read(name):
                with archive.open(parts[name]) as stream:
                    survey.scan(name, stream)
    return survey


def _is_read(name: str) -> bool:
    return name == "content.xml" or (name.startswith("xl/") and not name.startswith(("xl/pivot", "xl/external")))


def _survey_for(names: set[str]) -> Survey:
    kinds = names & {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
    if kinds == {"xl/workbook.xml"}:
        return XlsxSurvey()
    if kinds == {"content.xml"}:
        return OdsSurvey()
    raise ScenarioError("This is not an .xlsx or .ods workbook. If it is a zip archive, unpack it first.")


def _sheets(data: bytes, survey: Survey) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = []
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            rows: list[Any] = book.get_sheet_by_name(about.name).to_python(skip_empty_area=False)
            for at, values in enumerate(rows):
                rows[at] = _cells(values)
            sheet = Sheet(about.name, rows, is_hidden=about.visible != SheetVisibleEnum.Visible)
            sheets.append(as_displayed(sheet, survey.findings(about.name), survey.awaits_calculation))
    return sheets


def _cells(values: list[Any]) -> Cells:
    return trimmed([value if isinstance(value, str | float) else _other_cell(value) for value in values])


def _other_cell(value: Any) -> Cell:
    if isinstance(value, int):
        return str(value).upper() if isinstance(value, bool) else float(value)
    return Unreadable(f"holds a date or a time ({value}). Format the cell as text or as a number, and retype it.")
