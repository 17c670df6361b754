"""The flows as a from-to matrix: a row for every item and a column for every new facility."""

from collections import defaultdict

from facloc.editing.cell_text import number_text, typed_number
from facloc.editing.draft import Draft, Record, Rows
from facloc.editing.edits import names_in, with_flows
from facloc.scenario.columns import EXISTING, FACILITIES, FLOWS


def matrix_columns(draft: Draft) -> list[str]:
    return list(dict.fromkeys(filter(None, names_in(draft, FACILITIES))))


def matrix_rows(draft: Draft) -> Rows:
    """Each row starts with the item's name."""
    columns, weights = matrix_columns(draft), defaultdict(list)
    for record in draft.records(FLOWS):
        weights[_cell_of(record, columns)].append(record["weight"])
    items = dict.fromkeys(filter(None, [*names_in(draft, EXISTING), *columns]))
    return tuple((item, *(_summed(weights.get((item, new), [])) for new in columns)) for item in items)


def with_matrix(draft: Draft, edited: Rows) -> Draft:
    """Change the flows whose cells changed, and leave the order and the spreads of the rest alone."""
    records, columns = draft.records(FLOWS), matrix_columns(draft)
    for (item, *before), (_, *after) in zip(matrix_rows(draft), edited, strict=True):
        for new, old_text, text in zip(columns, before, after, strict=True):
            if text == old_text:
                continue
            same = [at for at, record in enumerate(records) if _cell_of(record, columns) == (item, new)]
            flow = (records[same[0]] if same else {"source": new, "target": item}) | {"weight": text}
            place = same[0] if same else len(records)
            records = [record for at, record in enumerate(records) if at not in same]
            records[place:place] = [flow] if text else []
    return with_flows(draft, draft.with_records(FLOWS, records).flows)


def _cell_of(record: Record, columns: list[str]) -> tuple[str, str]:
    """Row and column. Between two new facilities each direction has its own cell, and the two add up."""
    source, target = record["source"].strip(), record["target"].strip()
    return (target, source) if source in columns else (source, target)


def _summed(texts: list[str]) -> str:
    try:
        return number_text(round(sum(map(typed_number, texts)), 10)) if len(texts) > 1 else "".join(texts)
    except ValueError:
        return " + ".join(texts)
