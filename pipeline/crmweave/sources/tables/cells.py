"""From the text of cells to values. Work is done once for each distinct text of a column."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import cache

ANY_FIELD = ("^^",)
LIST_FIELD = ("^^", "|", ";")

_INVISIBLE = "\ufeff\u200b"
_EDGE = re.compile(rf"[\s{_INVISIBLE}]*")
_AS_TEXT = re.compile(r'="((?:[^"]|"")*+)"')  # how spreadsheets are told to leave a text alone

Values = tuple[str, ...]


def tidy(text: str) -> str:
    text = unicodedata.normalize("NFC", text).replace("\r\n", "\n").replace("\r", "\n").strip()
    if text.strip(_INVISIBLE) != text:
        text = _EDGE.sub("", _EDGE.sub("", text, 1)[::-1], 1)[::-1]
    return text


def tidied(column: Sequence[str]) -> list[str]:
    whole = "\n".join(column)
    plain = not any(mark in whole for mark in "\r" + _INVISIBLE) and unicodedata.is_normalized("NFC", whole)
    return list(map(str.strip if plain else tidy, column))


def texts(column: Sequence[str], repairs: Mapping[str, str]) -> list[str]:
    """One text for each tidied cell. Equal texts are one object."""
    distinct = set(column)
    known = dict(zip(distinct, distinct, strict=True))
    if '="' in "".join(distinct):
        known |= {text: inner for text in distinct if (inner := _marked_as_text(text)) is not None}
    known |= repairs
    return list(map(known.__getitem__, column))


def values(column: Sequence[str], separators: Values, repairs: Mapping[str, str]) -> list[Values]:
    """The values of each tidied cell. Equal cells share one tuple."""
    distinct = dict.fromkeys(column)
    known: dict[str, Values] = dict(zip(distinct, zip(distinct), strict=True))
    whole = "\n".join(distinct)
    for mark in (*separators, "\\", '="'):
        if mark in whole:
            known |= {text: split(text, separators) for text in distinct if mark in text}
    known |= {text: (repaired,) for text, repaired in repairs.items()}
    known[""] = ()
    return list(map(known.__getitem__, column))


def split(text: str, separators: Values) -> Values:
    """Cut at the first of the separators that occurs, other than after a backslash."""
    if (inner := _marked_as_text(text)) is not None:
        return (inner,) if inner else ()
    pieces = _protected(separators).split(text)  # open text and protected text, by turns
    separator = next((mark for mark in separators if any(mark in piece for piece in pieces[::2])), None)
    found: list[list[str]] = [[]]
    for index, piece in enumerate(pieces):
        if index % 2:
            found[-1].append(piece.removeprefix("\\"))
        else:
            first, *others = piece.split(separator) if separator else [piece]
            found[-1].append(first)
            found += ([other] for other in others)
    return tuple(filter(None, (tidy("".join(parts)) for parts in found)))


@cache
def _protected(separators: Values) -> re.Pattern[str]:
    """An escaped separator, or an HTML entity as exports leave them: `Smith &amp; Sons` is one name."""
    marks = "|".join(map(re.escape, dict.fromkeys(separators + LIST_FIELD)))
    return re.compile(rf"(\\(?:{marks})|&(?:amp|quot|apos|lt|gt|nbsp|#\d+|#x[\da-fA-F]+);)")


def _marked_as_text(text: str) -> str | None:
    found = _AS_TEXT.fullmatch(text)
    return tidy(found[1].replace('""', '"')) if found else None
