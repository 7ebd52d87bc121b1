"""From a text file's bytes to its text."""

import codecs
import re
from typing import NamedTuple

from crmweave.findings import Finding, InputError, Place

# UTF-32 comes first, because its mark begins like that of UTF-16.
_MARKS = {
    "utf-32-le": codecs.BOM_UTF32_LE,
    "utf-32-be": codecs.BOM_UTF32_BE,
    "utf-16-le": codecs.BOM_UTF16_LE,
    "utf-16-be": codecs.BOM_UTF16_BE,
    "utf-8": codecs.BOM_UTF8,
}
_STRAY = re.compile("[\udc80-\udcff]")
_LINE_END = re.compile(r"\r\n?|\n")
# Western text has neither words made of accents alone, nor the bytes that Windows-1252 leaves unused.
_NOT_WESTERN = re.compile(rb"[\x81\x8d\x8f\x90\x9d]|(?!(.)\1\1)(?:[\xc0-\xff]{4}|[\x80-\xff]{6})")
_SAVE_AGAIN = 'Save it as "CSV UTF-8", or name its encoding in crmweave.toml, as in encoding = "cp1250".'


class Decoded(NamedTuple):
    text: str
    encoding: str
    bom: bytes = b""
    doubt: Finding | None = None  # when the encoding is a guess


def decode(data: bytes, file: str, encoding: str | None = None) -> Decoded:
    """`encoding` is for a file that is not Unicode, so a folder may hold files of both kinds."""
    decoded = _decode(data, file, encoding)
    if "\0" in decoded.text:
        raise InputError('This is not a text file, or it is damaged. Save the table again as "CSV UTF-8".', Place(file))
    return decoded


def _decode(data: bytes, file: str, encoding: str | None) -> Decoded:
    for name, mark in _MARKS.items():
        if data.startswith(mark):
            return _as(name, data[len(mark) :], file)._replace(bom=mark)
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if abs(even - odd) * 8 > len(data[:400]):
        return _as("utf-16-be" if even > odd else "utf-16-le", data, file)
    try:
        return Decoded(data.decode("utf-8"), "utf-8")
    except UnicodeDecodeError:
        return _as(encoding, data, file) if encoding else _guessed(data, file)


def _as(encoding: str, data: bytes, file: str) -> Decoded:
    try:
        return Decoded(data.decode(encoding), encoding)
    except UnicodeDecodeError as error:
        place = _after(data[: error.start].decode(encoding, "replace"), file)
        if error.end == len(data):
            raise _cut_off(place) from None
        raise InputError(f"The text here is not valid {encoding}. {_SAVE_AGAIN}", place) from None
    except (LookupError, UnicodeError):
        raise InputError(f'"{encoding}" is not an encoding of text. {_SAVE_AGAIN}', Place(file)) from None


def _guessed(data: bytes, file: str) -> Decoded:
    text = data.decode("utf-8", "surrogateescape")
    valid, strays = _STRAY.subn("", text)
    place = _after(_STRAY.split(text, 1)[0], file)
    if len(valid) - len(valid.encode("ascii", "ignore")) >= strays:
        if not _STRAY.search(text[:-3]) and _STRAY.match(text[-1]):
            raise _cut_off(place)
        text = _STRAY.sub(lambda s: s[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace"), text)
        message = "The file is UTF-8 except for some characters, first here, which were read as Windows-1252."
        return Decoded(text, "utf-8", doubt=Finding("encoding", "warning", f"{message} Check them.", place))
    if _NOT_WESTERN.search(data):
        raise InputError(f"The file is neither UTF-8 nor Windows-1252. {_SAVE_AGAIN}", place)
    message = f"The file is not UTF-8, so it was read as Windows-1252. Do accents look wrong? {_SAVE_AGAIN}"
    return Decoded(data.decode("cp1252"), "cp1252", doubt=Finding("encoding", "warning", message, place))


def _after(text: str, file: str) -> Place:
    return Place(file, line=len(_LINE_END.findall(text)) + 1)


def _cut_off(place: Place) -> InputError:
    return InputError("The file is cut off in the middle of a character. Export or copy it again.", place)
