"""Says what is wrong with malformed XML. libxml2's own messages quote the text, which may be private."""

import re

from crmweave.findings import InputError, Place

_AMPERSAND = "An & here begins no known entity. Write &amp; for the sign itself."
_ATTRIBUTE = 'A tag here is malformed. Write each attribute once, as name="value", and write &lt; for a < in text.'
_EXPANSION = "The entities here expand to too much text, or into each other. Put their text in their place."
# By a part of libxml2's message, in lower case. The first that fits is taken.
_ADVICE = {
    "opening and ending tag": "An end tag here does not match the element that begins on line {line}. "
    "Close that element first, or correct the tag.",
    "double hyphen": "A comment here holds two hyphens in a row. Remove one.",
    "namespace prefix": "A name here has a prefix that no xmlns attribute declares. Declare it on the first element.",
    "xmlns": "A namespace here is empty or reserved. Correct the xmlns attribute.",
    "entity '": _AMPERSAND,
    "entityref": _AMPERSAND,
    "amplification": _EXPANSION,
    "entity reference loop": _EXPANSION,
    "entity nesting": _EXPANSION,
    "excessive depth": "Elements are nested more than 256 deep here, which is the limit. Look for missing end tags.",
    "huge": "A text or a tag here is longer than 10 MB, which is the limit. Remove any embedded file.",
    "extra content": "There is more after the end of the document. Remove it, or give each document its own file.",
    "xml or text declaration": "There is an XML declaration here, after the start of the file. Remove it.",
    "char value": "There is a control character here, which XML does not allow. Delete it.",
    "charref": _AMPERSAND,
    "invalid element name": "A < here begins no tag. Write &lt; for the sign itself.",
    "att": _ATTRIBUTE,
    "start tag": _ATTRIBUTE,
    "expected '>'": "An end tag here lacks its >. Add it.",
}


def malformed(message: str, place: Place, last_line: int | None) -> InputError:
    """`last_line` is given if the parser was still waiting for something when the text ended."""
    said, line = message.lower(), place.line or 1
    advice = next((text for part, text in _ADVICE.items() if part in said), "")
    if last_line and (said.startswith("premature end") or line >= last_line or not advice) and "extra c" not in said:
        message = "The file is cut off: it ends before its elements are closed. Export or copy it again."
        return InputError(message, place._replace(line=last_line))
    opened = re.search(r" line (\d+) and ", said)
    advice = advice.replace("{line}", opened[1] if opened else "?") or "Correct the markup here, or export it again."
    return InputError(f"This XML cannot be read. {advice}", place)
