"""Telling Korean, Chinese and Japanese code pages apart.

They use the same pairs of bytes, so a file in one usually decodes in the others too, and a table has too few words for
statistics. But each standard keeps its everyday characters in one block, and the wrong one strays outside its own.
"""

import re
from collections.abc import Callable, Collection
from functools import partial

# Names of people and places hold a rare character now and then.
_LEAST_EVERYDAY_SHARE = 0.75
# Two in five Chinese characters lie beyond the bytes of Hangul, so this many within them are seldom Chinese.
_TELLING_SYLLABLES = 5
# A lone character amid Latin letters is more likely an accented letter and its neighbour.
_WORD = re.compile(r"[^\x00-\x7f]{2,}")
_STRAY = re.compile(r"[a-z][^\x00-\x7f]|[^\x00-\x7f][a-z]")

# Hangul syllables are numbered by their first consonant, vowel and last consonant.
_FIRST_SYLLABLE, _VOWELS, _ENDINGS = 0xAC00, 21, 28
_TENSE_CONSONANTS = {1, 4, 8, 10, 13}
_RARE_VOWELS = {3, 10, 15}
_PLAIN_ENDINGS = {0, 1, 4, 8, 16, 17, 21}


def _in_blocks(encoding: str, blocks: tuple[tuple[int, int], ...], character: str) -> bool:
    code = int.from_bytes(character.encode(encoding, "ignore"))
    return any(first <= code <= last for first, last in blocks)


def _is_hangul(character: str) -> bool:
    return _in_blocks("cp949", ((0xB0A1, 0xC8FE),), character) and character.encode("cp949")[1] >= 0xA1


def _everyday_korean(character: str) -> bool:
    if not _is_hangul(character):
        return _in_blocks("cp949", ((0xA1A1, 0xA3FE),), character) and not character.isalpha()
    rest, ending = divmod(ord(character) - _FIRST_SYLLABLE, _ENDINGS)
    consonant, vowel = divmod(rest, _VOWELS)
    return consonant not in _TENSE_CONSONANTS and vowel not in _RARE_VOWELS and ending in _PLAIN_ENDINGS


# Punctuation, any kana, and the first level of ideographs. The narrowest comes first, and wins a tie.
_IS_EVERYDAY: dict[str, Callable[[str], bool]] = {
    "cp949": _everyday_korean,
    "gb18030": partial(_in_blocks, "gb2312", ((0xA1A1, 0xA3FE), (0xB0A1, 0xD7F9))),
    "cp932": partial(_in_blocks, "cp932", ((0x8140, 0x8396), (0x889F, 0x9872))),
    "cp950": partial(_in_blocks, "cp950", ((0xA140, 0xA2FE), (0xA440, 0xC67E))),
}


def likeliest_east_asian(sample: bytes, possible: Collection[str]) -> str | None:
    """None unless the sample reads as everyday text in one of them."""
    shares = {encoding: _everyday_share(sample, encoding) for encoding in _IS_EVERYDAY if encoding in possible}
    # Simplified Chinese holds nearly all that Korean and Japanese bytes can be, so it must be clearly better.
    ranked = sorted(
        shares, key=lambda encoding: shares[encoding] * (0.85 if encoding == "gb18030" else 1), reverse=True
    )
    return next((encoding for encoding in ranked if shares[encoding] >= _LEAST_EVERYDAY_SHARE), None)


def _everyday_share(sample: bytes, encoding: str) -> float:
    text = sample[:2000].decode(encoding, "ignore")
    if not _WORD.search(text):
        return 0
    characters = [character for character in text if not character.isascii()]
    if encoding == "cp949" and len(set(characters)) >= _TELLING_SYLLABLES and all(map(_is_hangul, characters)):
        return 1
    if encoding == "cp950" and all(character.encode(encoding)[-1] > 0x7F for character in characters):
        # Two in five of its characters end in a low byte, and none of Korean or Simplified Chinese do.
        return _LEAST_EVERYDAY_SHARE * all(map(_IS_EVERYDAY[encoding], characters))
    return (sum(map(_IS_EVERYDAY[encoding], characters)) - len(_STRAY.findall(text)) / 2) / len(characters)
