"""The parts that a diagram is made of, and their sizes in pixels."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from math import ceil
from typing import Literal

from crmweave.querying.related_items import RelatedItem
from crmweave.web.diagram.text_fitting import width_of, wrapped

Kind = Literal["viewed", "item", "indirect", "more", "label", "heading", "generation"]
Images = Mapping[str, str]  # the address of a thumbnail, by the item's IRI

TITLE_SIZE, SMALL_SIZE, LINE_HEIGHT = 13, 12, 16  # picture.css sets the same sizes
MARGIN = 8
IMAGE_SIDE = 44
_PADDING = 8
_NARROW = 180  # a narrower node has its image above its text, and not beside it
_BOLD = 1.08
_ALL_GROUPS = "related"


@dataclass(slots=True)
class Box:
    """A node, or the label of an arrow or a generation. Only a label leads to no item."""

    kind: Kind
    lines: tuple[str, ...]
    width: int
    item: RelatedItem | None = None
    name: str = ""  # in full, for a screen reader and a tooltip
    note: tuple[str, ...] = ()
    fragment: str = ""  # the place on the item's page that it leads to
    image: str = ""
    x: int = 0
    y: int = 0
    height: int = field(init=False)

    def __post_init__(self) -> None:
        padding = 2 if self.item is None else 14 if self.kind == "viewed" else _PADDING
        self.height = max(len(self.lines) + len(self.note), 1) * LINE_HEIGHT + 2 * padding
        if self.image:
            side = IMAGE_SIDE + _PADDING
            self.height = self.height + side if self.width < _NARROW else max(self.height, side + _PADDING // 2)

    @property
    def image_corner(self) -> tuple[int, int]:
        if self.width < _NARROW:
            return self.centre - IMAGE_SIDE // 2, self.y + _PADDING
        return self.x + 6, self.middle - IMAGE_SIDE // 2

    @property
    def text_middle(self) -> int:
        return self.y + self.height // 2 + ((IMAGE_SIDE + _PADDING) // 2 if self.image and self.width < _NARROW else 0)

    @property
    def right(self) -> int:
        return self.x + self.width

    @property
    def bottom(self) -> int:
        return self.y + self.height

    @property
    def centre(self) -> int:
        return self.x + self.width // 2

    @property
    def anchor(self) -> int:
        """Where its text starts, for the kinds that picture.css sets flush left; else the text's centre."""
        if self.kind in ("heading", "generation"):
            return self.x + _PADDING // 2
        return self.x + self.width // 2 + (_beside(self.image, self.width) // 2 if self.image else 0)

    @property
    def middle(self) -> int:
        return self.y + self.height // 2


@dataclass
class Drawing:
    """Boxes in reading order, and the SVG path data between them."""

    width: int
    images: Images
    boxes: list[Box] = field(default_factory=list)
    lines: list[str] = field(default_factory=list)
    dashes: list[str] = field(default_factory=list)  # to what is left out
    heads: list[str] = field(default_factory=list)
    bands: list[tuple[int, int]] = field(default_factory=list)  # the top and height of a generation

    @property
    def bottom(self) -> int:
        return max([box.y + box.height for box in self.boxes], default=0)


def _beside(image: str, width: int) -> int:
    """The room that an image takes from a node's text."""
    return IMAGE_SIDE + _PADDING // 2 if image and width >= _NARROW else 0


def node(kind: Kind, item: RelatedItem, group: str, width: int, images: Images) -> Box:
    title, image = item.title.strip() or item.identifier, images.get(item.iri, "")
    room = width - 2 * _PADDING - _beside(image, width)
    lines = wrapped(title, room, TITLE_SIZE * (_BOLD if kind == "viewed" else 1), 2 if room > 224 else 3)
    name = f"{group}: {title}" if group and title else group or title
    if item.relationships and (known := item.known()):
        return Box(kind, lines, width, item, f"{name} ({known})", wrapped(known, room, SMALL_SIZE, 2), image=image)
    return Box(kind, lines, width, item, name, (), "", image)


def more(text: str, of: str, owner: RelatedItem, width: int, anchor: str) -> Box:
    """Stands for what is left out, and leads to the item whose page lists it."""
    lines = wrapped(text, width - 2 * _PADDING, TITLE_SIZE, 3)
    return Box("more", lines, width, owner, f"{of}: {text}", fragment=anchor or _ALL_GROUPS)


def label(kind: Kind, text: str, widest: int, most_lines: int = 3) -> Box:
    return Box(kind, *_label(text, widest, most_lines))


@lru_cache(maxsize=256)
def _label(text: str, widest: int, most_lines: int) -> tuple[tuple[str, ...], int]:
    lines = wrapped(text, widest - _PADDING, SMALL_SIZE, most_lines)
    return lines, ceil(max((width_of(line, SMALL_SIZE) for line in lines), default=0)) + _PADDING
