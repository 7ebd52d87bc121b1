"""Writes a drawing as SVG. Every word from the archive passes through `_text`."""

from collections.abc import Callable
from functools import lru_cache
from html import escape
from urllib.parse import quote

from crmweave.querying.related_items import RelatedItem
from crmweave.web.diagram.drawing import IMAGE_SIDE, LINE_HEIGHT, MARGIN, Box, Drawing
from crmweave.web.diagram.text_fitting import plain

Href = Callable[[RelatedItem], str | None]

_BASELINE = 12

_attribute = lru_cache(maxsize=1 << 12)(escape)
_fragment = lru_cache(maxsize=256)(quote)


def markup(drawing: Drawing, title: str, href: Href, classes: str, style: str = "") -> str:
    width, height = drawing.width, drawing.bottom + MARGIN
    paths = {"line": drawing.lines, "line dashed": drawing.dashes, "head": drawing.heads}
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" class="drawing {classes}" width="{width}" height="{height}" '
            f'viewBox="0 0 {width} {height}" role="group" aria-label="{_text(title)} and its related items">',
            *([f"<style>{escape(style, quote=False)}</style>"] if style else []),
            *(f'<rect class="band" y="{y}" width="{width}" height="{tall}" rx="8"/>' for y, tall in drawing.bands),
            *(f'<path class="{name}" d="{"".join(data)}"/>' for name, data in paths.items() if data),
            *(_box(box, href) for box in drawing.boxes),
            "</svg>",
        ]
    )


def _box(box: Box, href: Href) -> str:
    parts = [f'<rect x="{box.x}" y="{box.y}" width="{box.width}" height="{box.height}" rx="6"/>']
    if box.image:
        x, y = box.image_corner
        parts.append(
            f'<image href="{escape(box.image)}" x="{x}" y="{y}" width="{IMAGE_SIDE}" height="{IMAGE_SIDE}" '
            'preserveAspectRatio="xMidYMid slice" aria-hidden="true"/>'
        )
    y = box.text_middle - LINE_HEIGHT * (len(box.lines) + len(box.note)) // 2 + _BASELINE
    parts.append(_lines(box.lines, box.note, box.anchor, y))
    if box.item is None:  # each node's name already says what its label does
        return f'<g class="p-{box.kind}" aria-hidden="true">{"".join(parts)}</g>'
    inside = f"<title>{_text(box.name)}</title>{''.join(parts)}"
    if (target := href(box.item)) is None:
        return f'<g class="p-node p-{box.kind}" role="img">{inside}</g>'
    target += f"#{_fragment(box.fragment)}" if box.fragment else ""
    current = ' aria-current="page"' if box.kind == "viewed" else ""
    return f'<a class="p-node p-{box.kind}" href="{_attribute(target)}"{current}>{inside}</a>'


def _lines(lines: tuple[str, ...], note: tuple[str, ...], x: int, y: int) -> str:
    text = ""
    for opening, its_lines in (("<text", lines), ('<text class="note"', note)):
        for line in its_lines:
            text += f'{opening} x="{x}" y="{y}">{_text(line)}</text>'
            y += LINE_HEIGHT
    return text


@lru_cache(maxsize=1 << 12)
def _text(text: str) -> str:
    return escape(plain(text))
