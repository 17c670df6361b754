"""One spelling for all the ways in which a name is written."""

import re
import unicodedata

# Everything but letters, digits and line ends. Accents are marks of their own by then; the vowels of Indian and
# Thai scripts and the voicing marks of kana are marks too, but tell names apart.
_IGNORED = re.compile(r"[^\w\n\u0900-\u0eff\u3099\u309a]+|[_\u02b9-\u02bf]")
_ABBREVIATED = re.compile(r"\b(?:s(?:ain|ank|in)(?=te?\b)|f(?:or)(?=t\b)|m(?:oun)(?=t\b))")
_PLAIN = {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ı": "i", "æ": "ae", "œ": "oe", "þ": "th", "市\n": "\n"}


def folded(name: str) -> str:
    """Without case, accents, spaces or punctuation, and with Saint, Fort and Mount abbreviated."""
    return all_folded([name.replace("\n", " ")])[0]


def all_folded(names: list[str]) -> list[str]:
    """Many times quicker than one by one. No name may hold a line end."""
    text = unicodedata.normalize("NFKD", "\n".join([*names, ""])).casefold()
    text = _IGNORED.sub("", _ABBREVIATED.sub(lambda match: match[0][0], text))
    for letter, plain in _PLAIN.items():
        text = text.replace(letter, plain)
    return text.split("\n")[:-1]
