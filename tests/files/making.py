"""Files of our own making, and a short way to import them."""

import io
import json
import zipfile
from collections import Counter
from types import SimpleNamespace

import openpyxl
from odf import opendocument, table, text

from facloc import Distance, Existing, Facility, Flow, Norm, Region, Scenario
from facloc.editing.draft import Draft
from facloc.files.importing.intake import take_in
from facloc.files.importing.parts import Handed
from facloc.files.readers.source import Source
from facloc.rows import Picture, Zone
from facloc.scenario.columns import EXISTING, TABLES

WORKSHOP = Scenario(
    existing=[Existing("Lathe", 0, 0), Existing("Mill", 10, 0)],
    regions=[Region("Bay A", 1, 1, 1, 1), Region("Bay B", 9, 9, 1, 1)],
    facilities=[Facility("Press"), Facility("Washer", ["Bay B"])],
    flows=[Flow("Press", "Lathe", 5), Flow("Washer", "Mill", 2), Flow("Press", "Washer", 1)],
)

# What the files in samples/ hold. They stand for files that users have saved, so they never change.
VERSION_1 = Scenario(
    name="Every field",
    notes="Two lines,\nwith an accent: é.",
    objective="worst",
    unit="m",
    norm=Norm("block", [(0, 1), (0.866, 0.5), (1, 0), (0.866, -0.5)]),
    existing=[Existing("007", 0.1 + 0.2, -4, 3, 0.5, 0.25, 1, 2, 1.5, 2.5), Existing("=SUM(A1)", 8, 9)],
    regions=[
        Region("Bay, north", 1, 4, 6, 9, None, 2, 40, 0.1, 0.2, 0.3, 0.4),
        Region("<b>", polygon=[(5, 2), (9, 2), (9, 6), (7, 3)], spread=0.1),
    ],
    facilities=[Facility("Press", ["Bay, north", "<b>"], width=1, depth=0.5), Facility("_x000D_", x=2, y=7)],
    flows=[Flow("Press", "007", 12, 3), Flow("Press", "_x000D_", 1)],
    zones=[Zone("Hall", "outline", [(0, 0), (20, 0), (20, 20)]), Zone("Pit", "no-go", [(3, 1), (4, 1), (4, 2)])],
    clearance=0.75,
    background=Picture("data:image/png;base64,iVBORw0KGgo=", -1, -2, 30, 20),
    kept=[
        Scenario(
            name="On a map",
            service="nearest",
            objective="coverage",
            radius=5,
            coordinates="geographic",
            unit="mi",
            norm=Norm("euclidean"),
            existing=[Existing("Town", 8.5, 47.4, 100, demand=20)],
            regions=[Region("Site", 8.6, 8.6, 47.5, 47.5)],
            facilities=[Facility("Station", capacity=50)],
            distances=[Distance("Town", "Site", 4.5)],
        )
    ],
)


def preview(data, into=EXISTING, draft=None, **answers):
    draft = Draft.of(draft) if isinstance(draft, Scenario) else draft or Draft()
    whole = {key: answer for key, answer in answers.items() if key in ("mode", "orphans", "service", "moves")}
    own = {f"{into.key}.{key}": answer for key, answer in answers.items() if key not in whole}
    intake = take_in([Handed(Source(data, "file"), (into,))], draft, whole | own)
    dialogues = [*(part.dialogue for part in intake.parts), intake.dialogue]
    return SimpleNamespace(
        draft=intake.draft,
        intake=intake,
        faults=[*(fault for part in intake.parts for fault in part.faults), *intake.faults],
        dialogue=SimpleNamespace(
            notes=[note for one in dialogues for note in one.notes],
            warnings=intake.warnings,
            unanswered=[question for one in dialogues for question in one.unanswered],
            questions={key: question for one in dialogues for key, question in one.questions.items()},
        ),
    )


def imported(data, into=EXISTING, draft=None, **answers):
    """The table's rows after the import, without their empty cells."""
    seen = preview(data, into, draft, **answers)
    assert seen.draft is not None, (seen.faults, seen.dialogue.unanswered)
    return [{field: cell for field, cell in record.items() if cell} for record in seen.draft.records(into)]


def complaints(data, into=EXISTING, draft=None, **answers):
    seen = preview(data, into, draft, **answers)
    assert seen.draft is None
    return [str(fault) for fault in seen.faults]


def open_questions(data, into=EXISTING, draft=None, **answers):
    seen = preview(data, into, draft, **answers)
    assert seen.draft is None
    return [question.key for question in seen.dialogue.unanswered]


def notes(data, into=EXISTING, draft=None, **answers):
    return " ".join(preview(data, into, draft, **answers).dialogue.notes)


def saved(book):
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def xlsx(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(book)


def ods(rows):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Data")
    for row in rows:
        sheet.addElement(line := table.TableRow())
        for value in row:
            kind = {"valuetype": "string"} if isinstance(value, str) else {"valuetype": "float", "value": value}
            line.addElement(cell := table.TableCell(**kind))
            cell.addElement(text.P(text=str(value)))
    book.spreadsheet.addElement(sheet)
    return saved(book)


def rezipped(data, part, change):
    """The same archive with `change` applied to the bytes of one part."""
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as new:
        for name in dict.fromkeys([*old.namelist(), part]):
            content = old.read(name) if name in old.namelist() else b""
            new.writestr(name, change(content) if name == part else content)
    return output.getvalue()


def geojson(*features, **members):
    entries = [
        {"type": "Feature", "properties": properties, "geometry": {"type": kind, "coordinates": coordinates}}
        for properties, kind, coordinates in features
    ]
    return json.dumps({"type": "FeatureCollection", "features": entries, **members}).encode()


MACHINES = "Name,x,y\nGate,0,0\nKiln,12,0"


def taken_in(*files, answers=None, amount=None, draft=None):
    """Each file is its name, its content and perhaps the table that a flag says it holds."""
    handed = [Handed(Source(data, name), tuple(TABLES[key] for key in flag if key)) for name, data, *flag in files]
    return take_in(handed, draft or Draft(), answers or {}, amount)


def study(*files, **options):
    intake = taken_in(*files, **options)
    open_points = [(part.label, part.role, part.faults, part.dialogue.unanswered) for part in intake.parts]
    assert intake.draft, (open_points, intake.faults)
    return intake.draft.to_scenario()


def flows_of(scenario):
    totals = Counter()
    for flow in scenario.flows:
        totals[flow.source, flow.target] += flow.weight
    return dict(totals)
