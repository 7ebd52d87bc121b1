"""SQL literals, and the text that they stand for."""

import re


def repeated(pattern: str) -> str:
    """A repetition that never backtracks, so it takes no memory however long it runs.

    Before Python 3.11.5, a try that fails halfway is not undone unless another choice follows it.
    """
    return f"(?:{pattern}|(?!))*+"


SINGLE_QUOTED = r"'[^'\\]*+" + repeated(r"(?:\\.|'')[^'\\]*+") + "'"
DOUBLE_QUOTED = SINGLE_QUOTED.replace("'", '"')
# A word may introduce a string: _binary 'a', N'a', X'61'.
LITERAL = rf"(?>[0-9]++(?=[,)])|{SINGLE_QUOTED}|[\w.+-]++(?: ?{SINGLE_QUOTED})?|{DOUBLE_QUOTED})"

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
