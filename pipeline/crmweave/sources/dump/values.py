"""SQL literals, and the text that they stand for."""

import re

SINGLE_QUOTED = r"'[^'\\]*+(?:(?:\\.|'')[^'\\]*+)*+'"
DOUBLE_QUOTED = r'"[^"\\]*+(?:(?:\\.|"")[^"\\]*+)*+"'
# A word may introduce a string: _binary 'a', N'a', X'61'.
LITERAL = rf"(?:{SINGLE_QUOTED}|[\w.+-]++(?: ?{SINGLE_QUOTED})?+|{DOUBLE_QUOTED})"

_ESCAPES = {quote: re.compile(rf"\\.|{quote}{quote}", re.DOTALL) for quote in "'\""}
_MEANINGS = {
    r"\0": "\0",
    r"\b": "\b",
    r"\n": "\n",
    r"\r": "\r",
    r"\t": "\t",
    r"\Z": "\x1a",
    r"\%": r"\%",
    r"\_": r"\_",
}
_HEXADECIMAL = re.compile(r"(?:0x|[xX]')([0-9a-fA-F]*)'?")


def text_of(literal: str) -> str:
    """NULL gives the empty text, and a number its digits."""
    quote = literal[-1]
    if literal[0] not in "'\"":
        if literal[0] in "0xX" and (digits := _HEXADECIMAL.fullmatch(literal)) and len(digits[1]) % 2 == 0:
            return bytes.fromhex(digits[1]).decode("utf-8", "surrogateescape")
        if quote != "'":
            return "" if quote in "Ll" and literal.upper() == "NULL" else literal
        literal = literal[literal.index(quote) :]
    text = literal[1:-1]
    if "\\" in text or quote in text:
        return _ESCAPES[quote].sub(lambda escape: _MEANINGS.get(escape[0], escape[0][1]), text)
    return text
