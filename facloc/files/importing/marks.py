"""What people write in place of a number: a dash, a closeness letter, a word for no route, a status."""

import re

from facloc.basics.words import quoted
from facloc.files import vocabulary
from facloc.files.grid import Cell, ErrorCell, text_of
from facloc.files.headers import parse_header

NO_VALUE = frozenset({"-", "–", "—", "n/a", "na", "null", "none", "\\n"})
# Charts cross out their diagonal.
BLANKS = NO_VALUE | {"", "--", "---", ".", "·", "/", "\\", "*"}
CROSSES = frozenset({"x", "xx", "×"})
# Muther's letters, often followed by the numbers of their reasons.
_LETTER = re.compile(r"([AEIOUX])X?(?:[\s/:(-]*\d[\d\s,;./)]*)?")
_LOOKALIKES = str.maketrans("АЕІОХ×✗✘ＡＥＩＯＵＸ", "AEIOXXXXAEIOUX")
_NO_LIMIT = re.compile(r"\+?inf(inite|inity)?|∞|unlimited|no limit|unbegrenzt|illimitée?|ilimitad[ao]|不限|无限")
_NO_ROUTE = re.compile(
    r"[+-]?(inf(inite|inity)?|∞|nan|1\.#inf)|#(n/?a|nv|n/[db]|н/д|yok|brak|saknas|i/t)!?|n\.[adv]\.?|<na>|nil|m|x+"
    r"|×|\?|-(1|9{2,})([.,]0+)?|[\d.,]+e\+?(1[5-9]|[2-9]\d|\d{3})|> ?\d+|\d+\+"
    r"|undefined|impossible|kein weg|不可达|なし"
    r"|no[ _]?(route|path|road|way|link|connection)( found)?|unreachable|not[ _](found|reachable)|zero_results",
    re.IGNORECASE,
)
_ZONE_KINDS = {"outline": "outline hall", "no-go": "nogo keepout obstacle", "wall": "wall walls"}


def zone_kind(text: str) -> str | None:
    return next((kind for kind, listed in _ZONE_KINDS.items() if parse_header(text).is_one_of(listed)), None)


def closeness_letter(cell: Cell) -> str | None:
    text = cell.strip().upper().translate(_LOOKALIKES) if type(cell) is str else ""
    return text[0] if _LETTER.fullmatch(text) else None


def is_no_route(cell: Cell) -> bool:
    text = cell.shown if isinstance(cell, ErrorCell) else text_of(cell)
    return text.casefold() in BLANKS or bool(_NO_ROUTE.fullmatch(text))


def is_no_limit(text: str) -> bool:
    return bool(_NO_LIMIT.fullmatch(text.casefold()))


def is_mark(cell: Cell) -> bool:
    return is_no_route(cell) or closeness_letter(cell) is not None


def is_ruled_out(text: str) -> bool:
    return parse_header(text).is_one_of(vocabulary.RULED_OUT)


def flag_value(field: str, text: str) -> bool:
    """Yes or no in any language. For a site that must be used, or a facility that may close, also a status."""
    said = parse_header(text)
    if said.is_one_of(vocabulary.YES) or text == "○":
        return True
    if said.is_one_of(vocabulary.NO) or text.casefold() in (*NO_VALUE, "×"):
        return False
    if field == "required" and is_ruled_out(text):
        return False
    stays, may_go = said.mentions(vocabulary.MUST_STAY), said.mentions(vocabulary.MAY_GO)
    if field in ("required", "optional") and stays != may_go and not said.mentions(f"{vocabulary.NO} not nicht pas"):
        is_open = said.mentions("candidate potential possible optional consider mayclose closable")
        return stays if field == "required" else is_open
    hint = ' Nor is it "required", "candidate" or "closed".' if field == "required" else ""
    raise ValueError(f"{quoted(text)} is neither yes nor no.{hint}")


def are_statuses(texts: set[str]) -> bool:
    """Whether some say that a site stays and the others that it is a candidate, which needs no header."""
    said = [parse_header(text) for text in texts]
    is_mixed = all(any(one.mentions(listed) for one in said) for listed in (vocabulary.MUST_STAY, vocabulary.MAY_GO))
    return is_mixed and all(is_flag("required", text) for text in texts)


def is_flag(field: str, text: str) -> bool:
    try:
        flag_value(field, text)
    except ValueError:
        return False
    return True
