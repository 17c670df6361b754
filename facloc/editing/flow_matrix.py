"""The flows as a from-to chart: a row and a column for every machine, those to be placed first."""

from collections import defaultdict

from facloc.editing.cell_text import number_text, typed_number
from facloc.editing.draft import Draft, Record, Rows
from facloc.editing.edits import names_in, with_flows
from facloc.scenario.columns import EXISTING, FACILITIES, FLOWS


def matrix_names(draft: Draft) -> list[str]:
    return list(dict.fromkeys(filter(None, [*names_in(draft, FACILITIES), *names_in(draft, EXISTING)])))


def matrix_rows(draft: Draft) -> Rows:
    """Each row starts with the name that its trips come from."""
    names, weights = matrix_names(draft), defaultdict(list)
    for record in draft.records(FLOWS):
        weights[_cell_of(record)].append(record["weight"])
    return tuple((source, *(_summed(weights.get((source, target), [])) for target in names)) for source in names)


def with_matrix(draft: Draft, edited: Rows) -> Draft:
    """Change the flows whose cells changed, and leave the order and the spreads of the rest alone.

    A pasted chart has dashes or zeros on its diagonal and between machines without traffic. Those are no flows.
    """
    records, names = draft.records(FLOWS), matrix_names(draft)
    for (source, *before), (_, *after) in zip(matrix_rows(draft), edited, strict=True):
        for target, old_text, text in zip(names, before, after, strict=True):
            if text == old_text:
                continue
            same = [at for at, record in enumerate(records) if _cell_of(record) == (source, target)]
            flow = (records[same[0]] if same else {"source": source, "target": target}) | {"weight": text}
            place = same[0] if same else len(records)
            records = [record for at, record in enumerate(records) if at not in same]
            records[place:place] = [] if text in ("", "0", "-", "–", "—") else [flow]
    return with_flows(draft, draft.with_records(FLOWS, records).flows)


def _cell_of(record: Record) -> tuple[str, str]:
    return record["source"].strip(), record["target"].strip()


def _summed(texts: list[str]) -> str:
    try:
        return number_text(round(sum(map(typed_number, texts)), 10)) if len(texts) > 1 else "".join(texts)
    except ValueError:
        return " + ".join(texts)
