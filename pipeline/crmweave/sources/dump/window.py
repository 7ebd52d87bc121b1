"""A moving window on a dump's text, so that no line or statement has to fit in memory."""

import codecs
import io
import re
from collections.abc import Iterator

from crmweave.findings import InputError, Place

CHUNK = 1 << 20
MOST_ROW_CHARACTERS = 64 << 20  # Omeka's longest value is 16 MB, and twice that in hexadecimal


def chunks(stream: io.BufferedReader, encoding: str | None, size: int = CHUNK) -> Iterator[str]:
    """Bytes that are not of the encoding become surrogates: a dump holds binary columns too."""
    decoder: codecs.IncrementalDecoder
    if stream.peek(2).startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):  # as PowerShell saves it
        decoder = codecs.getincrementaldecoder("utf-16")("replace")
    elif encoding is None or codecs.lookup(encoding).name == "utf-8":
        decoder = codecs.getincrementaldecoder("utf-8-sig")("surrogateescape")
    else:
        decoder = codecs.getincrementaldecoder(encoding)("replace")
    while data := stream.read(size):
        yield decoder.decode(data)
    yield decoder.decode(b"", final=True) + "\n"  # so that a last comment has an end


class Window:
    """`text[position:]` is what has been read and not yet used."""

    def __init__(self, source: Iterator[str], file: str) -> None:
        self.text = ""
        self.position = 0
        self._source = source
        self._file = file
        self._line = 1
        self._counted = 0

    def line_at(self, position: int) -> int:
        """Positions must be asked for in order."""
        self._line += self.text.count("\n", self._counted, position)
        self._counted = position
        return self._line

    def error(self, message: str, part: str = "") -> InputError:
        return InputError(message, Place(self._file, line=self.line_at(self.position), part=part))

    def widen(self) -> bool:
        """Doubles the unused text at least, which keeps repeated tries linear. False at the end."""
        parts = [self.text[self.position :]]
        wanted = len(parts[0])
        if wanted > MOST_ROW_CHARACTERS:
            raise self.error(
                f"A row or value here is damaged, or longer than {MOST_ROW_CHARACTERS >> 20} MB. "
                "Export the dump again, with Omeka's tables only."
            )
        for chunk in self._source:
            parts.append(chunk)
            wanted -= len(chunk)
            if wanted < 0:
                break
        if len(parts) == 1:
            return False
        self.line_at(self.position)
        self.text = "".join(parts)
        self.position = self._counted = 0
        return True

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        """Moves past a match, reading on until there is one. The pattern must end on a closing mark."""
        while not (match := pattern.match(self.text, self.position)):
            if not self.widen():
                return None
        self.position = match.end()
        return match
