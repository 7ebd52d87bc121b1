"""Fits text into a width without knowing the reader's font, by erring on the wide side."""

import re
import unicodedata
from functools import lru_cache

# What XML cannot hold, and what would break a line or turn its neighbours around.
_UNFIT = re.compile("[\x00-\x20\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]+")
_LONGEST = 200
_EMS = {" ijlI.,:;'’|!": 0.3, "ftr()[]/-": 0.37, "cksvxyzJ": 0.52, "mwMW@%…—Ææœ": 0.96}


@lru_cache(maxsize=1 << 12)
def plain(text: str) -> str:
    """One line that any SVG can hold, of a bounded length."""
    line = _UNFIT.sub(" ", text[:_LONGEST]).strip()
    return line + "…" * (len(text) > _LONGEST)


def width_of(text: str, size: float) -> float:
    return sum(map(_ems, text)) * size


@lru_cache(maxsize=4096)
def _ems(character: str) -> float:
    if unicodedata.category(character) in ("Mn", "Me", "Cf"):
        return 0
    letter = unicodedata.normalize("NFD", character)[0]
    for letters, ems in _EMS.items():
        if letter in letters:
            return ems
    if letter.isascii():
        return 0.75 if letter.isupper() else 0.59
    if unicodedata.category(letter) == "So":  # emoji
        return 1.35
    return 1.05 if letter > "\u052f" else 0.9 if letter.isupper() else 0.7


@lru_cache(maxsize=1 << 12)
def wrapped(text: str, width: float, size: float, most: int) -> tuple[str, ...]:
    """At most so many lines, broken at spaces where there are any. An ellipsis marks a cut."""
    lines: list[str] = []
    rest = plain(text)
    while rest and len(lines) < most:
        end = _fitting(rest, width / size)
        if end < len(rest):
            if len(lines) == most - 1:
                return (*lines, rest[: _fitting(rest, width / size - _ems("…"))].rstrip(" ,") + "…")
            end = _break(rest, end, width / size)
        lines.append(rest[:end])
        rest = rest[end:].lstrip(" ")
    return tuple(lines)


def _break(text: str, end: int, ems: float) -> int:
    """After a semicolon or comma if one more line then does; else between words; else wherever the line is full."""
    for mark in ("; ", ", "):
        if (after := text.rfind(mark, 0, end + 1) + 1) and width_of(text[after + 1 :], 1) <= ems:
            return after
    return max(text.rfind(" ", 0, end + 1), *(text.rfind(mark, 0, end) + 1 for mark in "-,/_")) or end


def _fitting(text: str, ems: float) -> int:
    if text.isascii() and len(text) <= ems:  # no such letter is an em wide
        return len(text)
    for count, character in enumerate(text):
        ems -= _ems(character)
        if ems < 0:
            return max(count, 1)
    return len(text)
