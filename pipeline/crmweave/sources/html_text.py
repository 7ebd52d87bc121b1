"""The text that a reader sees in a piece of HTML."""

import re
from html import unescape

# Python's HTMLParser takes quadratic time on unclosed tags in some supported versions. Here a tag
# never reaches past the next "<" outside quotes, and what is unclosed runs to the end.
_MARKUP = re.compile(
    r"""<!--.*?(?:-->|\Z)
      | <(script|style)\b.*?(?:</\1\s*>|\Z)
      | <[!?][^<>]*+>
      | <(?P<closing>/?)(?P<tag>[a-z][a-z0-9:-]*+)(?=[\s/>])
          (?>(?:=\s*+"[^"]*+"|=\s*+'[^']*+'|[^<>]){0,2000})>""",
    re.VERBOSE | re.DOTALL | re.IGNORECASE,
)
_PARAGRAPHS = "p h1 h2 h3 h4 h5 h6 blockquote pre ul ol dl table hr address figure section article"
_LINES = "div li dt dd tr caption figcaption header footer"
_BREAKS = dict.fromkeys(_PARAGRAPHS.split(), 2) | dict.fromkeys(_LINES.split(), 1)
_SPACES = re.compile(r"[ \t\r\n\f\xa0]+")
_LONG_NUMBER = re.compile(r"&#[0-9]{100,};?")  # int() refuses thousands of digits


def plain_text(html: str) -> str:
    """Without tags or entities. An empty line parts paragraphs; list items and rows have a line each."""
    lines = [""]
    words: list[str] = []
    preformatted = False

    def end_line(breaks: int) -> None:
        """One break ends a line that has text; two also leave an empty line."""
        line = _SPACES.sub(" ", "".join(words)).strip()
        words.clear()
        if line:
            lines.append(line)
        if lines[-1] and (breaks == 2 or (breaks == 0 and not line)):
            lines.append("")

    def add(text: str) -> None:
        text = unescape(_LONG_NUMBER.sub("\ufffd", text))
        first, *others = text.split("\n") if preformatted else [text]
        words.append(first)
        for other in others:
            end_line(0)
            words.append(other)

    position = 0
    for markup in _MARKUP.finditer(html):
        add(html[position : markup.start()])
        position = markup.end()
        tag = (markup["tag"] or "").lower()
        if tag == "br":
            end_line(0)
        elif tag in ("td", "th"):
            words.append(" ")
        elif tag in _BREAKS:
            end_line(_BREAKS[tag])
            if tag == "pre":
                preformatted = not markup["closing"]
    add(html[position:])
    end_line(1)
    return "\n".join(lines).strip()
