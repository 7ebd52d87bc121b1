"""From the text of cells to values. Work is done once for each distinct text of a column."""

import re
import unicodedata
from collections.abc import Collection, Mapping
from functools import cache
from html.entities import name2codepoint

ANY_FIELD = ("^^",)
PIPE_FIELD = ("^^", "|")
LIST_FIELD = ("^^", "|", ";")

_INVISIBLE = "\ufeff\u200b"
_EDGE = re.compile(rf"[\s{_INVISIBLE}]*")
# How spreadsheets are told to leave a text alone, and to put a character into it that a cell would lose.
_AS_TEXT = re.compile(r'="(?:[^"]|"")*+"(?:&UNICHAR\([0-9]{1,6}\)&"(?:[^"]|"")*+")*+')
_PIECE = re.compile(r'"((?:[^"]|"")*+)"|([0-9]+)')
_BRACKETED = re.compile(r"\((?:[^()]++|\([^()]*+\))*+\)|\[[^\[\]]*+\]")
_UNESCAPED = re.compile(r"(?<!\\)[|;]")

Values = tuple[str, ...]


def tidy(text: str) -> str:
    text = unicodedata.normalize("NFC", text).replace("\r\n", "\n").replace("\r", "\n").strip()
    if text.strip(_INVISIBLE) != text:
        text = _EDGE.sub("", _EDGE.sub("", text, 1)[::-1], 1)[::-1]
    return text


def tidied(column: list[str], distinct: Collection[str]) -> list[str]:
    whole = "\n".join(distinct)
    plain = not any(mark in whole for mark in "\r" + _INVISIBLE) and unicodedata.is_normalized("NFC", whole)
    tidy_texts = list(map(str.strip if plain else tidy, distinct))
    if tidy_texts == list(distinct):
        return column
    return list(map(dict(zip(distinct, tidy_texts, strict=True)).__getitem__, column))


def texts(column: list[str], repairs: Mapping[str, str]) -> list[str]:
    """One text for each cell."""
    if '="' in "".join(column):
        marked = {text: inner for text in set(column) if (inner := _marked_as_text(text)) is not None}
        repairs = {**repairs, **marked}
    return list(map(repairs.get, column, column)) if repairs else column


def values(column: list[str], separators: Values, repairs: Mapping[str, str], brackets: bool = True) -> list[Values]:
    """The values of each cell. Where texts recur, equal cells share one tuple."""
    distinct = set(column)
    repetitive = 2 * len(distinct) < len(column)  # if not, sharing would cost time and save little
    candidates = distinct if repetitive else column
    known: dict[str, Values] = {text: (text,) for text in candidates} if repetitive else {}
    whole = "\n".join(candidates)
    for mark in (*separators, "\\", '="'):
        if mark in whole:
            known |= {text: split(text, separators, brackets=brackets) for text in candidates if mark in text}
    known |= {text: (repaired,) for text, repaired in repairs.items()}
    known[""] = ()
    return list(map(known.__getitem__, column) if repetitive else map(known.get, column, zip(column)))


def split(text: str, separators: Values, blanks: bool = False, brackets: bool = True) -> Values:
    """Cut at the first of the separators that occurs, other than after a backslash. `blanks` keeps empty pieces.

    Inside brackets, `|` and `;` separate nothing, unless `brackets` is false as it was in the first release.
    """
    if (inner := _marked_as_text(text)) is not None:
        return (inner,) if inner else ()
    if brackets and separators != ANY_FIELD and ("(" in text or "[" in text):
        text = _BRACKETED.sub(lambda inside: _UNESCAPED.sub(r"\\\g<0>", inside[0]), text)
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
    texts = (tidy("".join(parts)) for parts in found)
    return tuple(texts if blanks else filter(None, texts))


def has_bracketed_separator(column: list[str]) -> bool:
    return any(_UNESCAPED.search(inside) for text in set(column) for inside in _BRACKETED.findall(text))


@cache
def _protected(separators: Values) -> re.Pattern[str]:
    """An escaped separator, or an HTML entity as exports leave them: `Smith &amp; Sons` is one name."""
    marks = "|".join(map(re.escape, dict.fromkeys(separators + LIST_FIELD)))
    return re.compile(rf"(\\(?:{marks})|&(?:{'|'.join(name2codepoint)}|apos|#\d+|#x[\da-fA-F]+);)")


def _marked_as_text(text: str) -> str | None:
    if not _AS_TEXT.fullmatch(text):
        return None
    pieces = _PIECE.findall(text)
    if any(code and 0xD800 <= int(code) <= 0xDFFF for _, code in pieces):
        return None
    exact = "".join(chr(int(code)) if code else words.replace('""', '"') for words, code in pieces)
    return exact if len(pieces) > 1 else tidy(exact)
