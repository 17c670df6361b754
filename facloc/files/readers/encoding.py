"""Bytes to text, whichever way Windows, a Mac or a spreadsheet program saved them."""

import codecs
import re
from contextlib import suppress

from facloc.basics.words import quoted
from facloc.errors import ScenarioError
from facloc.files.dialogue import Dialogue
from facloc.files.headers import is_known_header
from facloc.files.readers.east_asian import likeliest_east_asian

# In order of preference where several read equally well.
CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1254": "Turkish",
    "cp1253": "Greek",
    "cp1257": "Baltic",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp932": "Japanese",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
    "cp874": "Thai",
    "mac_roman": "Western European (Mac)",
    "cp850": "Western European (DOS)",
}
# UTF-32's mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY = re.compile("[\x00-\x08\x0e-\x19\x1b]")
_FIELD_ENDS = re.compile(rb'[\t\r\n,;"]+')
_LATIN = "A-Za-zÀ-ÖØ-öø-ž"
_SYMBOL = "ƒ†‡ˆ‰˜¡-©¬¯¶¸¹¼-¿÷ˇ˘˙˛˝³"
# What the wrong code page makes of ordinary names.
_GARBLED = re.compile(
    f"[{_LATIN}][{_SYMBOL}„‹›«]+[{_LATIN}]|[{_SYMBOL}][{_LATIN}]|[{_LATIN}][¹¿]"
    "|[a-z][À-ÖØ-ÞŠŒŽŸ]|[а-я][А-Я]|[\xa1-\u024f]{4}|[ðþÐÞ]|ý.{0,80}[ţđ]|[ţđ].{0,80}ý"
    "|[a-zà-öø-ÿ][\u0370-\ud7ff]|[\u0370-\u06ff][a-zà-öø-ÿ]"  # two alphabets in one word
    "|[ךםןףץ][א-ת]|^(?=[^А-ЯΆ-Ω]*$)(?=.*[а-яα-ω]{3})"  # a final letter within a word; no capital at all
    "|[ก-๎][๐-๙]|[๐-๙][ก-๎]|[เ-ไ][เ-๎]"  # Thai digits within a word, or a leading vowel without its consonant
    "|[\uff61-\uff9f\ue000-\uf8ff\u2500-\u259f]"  # half-width katakana, private characters, box drawing
)
NOT_A_TABLE = "This is not a table that facloc can read. Use CSV, TSV, Excel (.xlsx), OpenDocument (.ods) or GeoJSON."


def decode(data: bytes, dialogue: Dialogue) -> str:
    text = _unicode(data)
    _refuse_binary((data.decode("latin-1") if text is None else text).rstrip("\x00"))
    return (_in_code_page(data, dialogue) if text is None else text).rstrip("\x00\x1a")


def _refuse_binary(text: str) -> None:
    if control := _BINARY.search(text):
        if len(_BINARY.findall(text, 0, 2000)) * 20 > len(text[:2000]):
            raise ScenarioError(NOT_A_TABLE)
        line = text.count("\n", 0, control.start()) + 1
        raise ScenarioError(f"Line {line} holds an invisible control character. Retype it, or export the table again.")


def _unicode(data: bytes) -> str | None:
    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    unmarked = "utf-8" if max(even, odd) * 8 <= len(data[:2000]) else "utf-16-le" if odd > even else "utf-16-be"
    try:
        return data.decode(marked or unmarked)
    except UnicodeDecodeError as error:
        if marked is None and not _is_mostly_utf8(data):
            return None
        line = data.count(b"\n", 0, error.start) + 1
        raise ScenarioError(f"Line {line} is damaged: it is not Unicode text like the rest of the file.") from None


def _is_mostly_utf8(data: bytes) -> bool:
    """Text in a code page seldom forms valid UTF-8 by chance."""
    text = data[:200_000].decode("utf-8", "replace")
    broken = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - broken > 2 * broken


def _in_code_page(data: bytes, dialogue: Dialogue) -> str:
    """A file does not name its code page, so the choice is shown with a sample, and can be changed."""
    start = max(0, data.rfind(b"\n", 0, re.match(rb"[\x00-\x7f]*", data).end()))  # type: ignore[union-attr]
    fields = [field for field in _FIELD_ENDS.split(data[start : start + 50_000])[:5_000] if not field.isascii()][:200]
    labels = {}
    for encoding, language in CODE_PAGES.items():
        with suppress(UnicodeDecodeError):
            data.decode(encoding)
            labels[encoding] = f"{language}: {quoted(b', '.join(fields[:3]).decode(encoding, 'replace').strip())}"
    likeliest = _likeliest(list(dict.fromkeys(fields)), list(labels))
    chosen = dialogue.ask("encoding", "Which spelling is right?", labels, likeliest) or likeliest
    dialogue.tell(f"The file does not say which alphabet it uses. It was read as {labels[chosen]}.")
    return data.decode(chosen)


def _likeliest(fields: list[bytes], possible: list[str]) -> str:
    """Told by headers that make sense, then by everyday letters, then by the least garbling, then by statistics."""
    from charset_normalizer import from_bytes

    headers = {encoding: _known_headers(fields[:20], encoding) for encoding in possible}
    possible = [encoding for encoding in possible if headers[encoding] == max(headers.values())]
    sample = b" ".join(fields)
    if east_asian := likeliest_east_asian(sample, possible):
        return east_asian
    garbling = {encoding: len(_GARBLED.findall(sample.decode(encoding, "replace"))) for encoding in possible}
    cleanest = [encoding for encoding in possible if garbling[encoding] == min(garbling.values())]
    # A few accented names are too little for statistics, and most such files are Western.
    if "cp1252" in cleanest:
        return "cp1252"
    matches = from_bytes(sample, cp_isolation=cleanest, threshold=1.0, enable_fallback=False)
    scores = {name: match.chaos - match.coherence / 5 for match in matches for name in match.could_be_from_charset}
    return min(cleanest, key=lambda encoding: scores.get(encoding, 1) + possible.index(encoding) / 20)


def _known_headers(fields: list[bytes], encoding: str) -> int:
    """Accents are ignored in a header, so garbled text is often a short Latin one by chance."""
    texts = (field.decode(encoding, "replace") for field in fields)
    return sum(
        is_known_header(text) and len(text) > 1 and not 0 < len(re.findall(f"[{_LATIN}]", text)) < 4 for text in texts
    )
