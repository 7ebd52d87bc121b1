"""Lays out an item's groups along labelled arrows: as a fan where there is room, as an outline on a phone."""

from functools import lru_cache
from typing import NamedTuple

from crmweave.querying.related_items import RelatedItem
from crmweave.web.diagram.branches import Branch, rows_of
from crmweave.web.diagram.drawing import MARGIN, Box, Drawing, Images, Kind, label, more, node

_ITEM_GAP, _GROUP_GAP = 6, 18
_REACH = 160  # from one column to the next
_STEM, _FORK = 14, 22  # from a column to where the lines part: before the labels, and after them
_LONE = 340  # the width of a column that has the diagram to itself
_INDENT = 30
_HEAD, _BEND = 7, 8


class _Column(NamedTuple):
    x: int
    width: int
    kind: Kind


def fan(drawing: Drawing, viewed: RelatedItem, branches: list[Branch], top: int) -> None:
    """Puts the item between its groups, or to their left if indirect items need the room on the right."""
    root = node("viewed", viewed, "", 170, drawing.images)
    spare = drawing.width - 2 * MARGIN - root.width - 2 * _REACH
    width = spare // 2
    first, last = _Column(MARGIN, width, "item"), _Column(drawing.width - MARGIN - width, width, "item")
    if any(entry.branches for branch in branches for entry in branch.shown):
        root.x = MARGIN
        sides = [(branches, [_Column(root.right + _REACH, width, "item"), last._replace(kind="indirect")])]
    elif len(branches) > 1:
        root.x = MARGIN + width + _REACH
        cut = min(range(1, len(branches)), key=lambda n: abs(rows_of(branches[:n]) - rows_of(branches[n:])))
        sides = [(branches[:cut], [first]), (branches[cut:], [last])]
    else:
        root.x = (drawing.width - root.width - (_REACH + _LONE if branches else 0)) // 2
        sides = [(branches, [_Column(root.right + _REACH, _LONE, "item")])]
    subtrees = [_Subtree(viewed, some, columns, drawing.images) for some, columns in sides]
    height = max(root.height, *(side.height for side in subtrees))
    root.y = top + (height - root.height) // 2
    drawing.boxes.append(root)
    for side in subtrees:
        side.place(drawing, root)


class _Subtree:
    """The groups on one side of a node. They are measured first, so that the node can be centred beside them."""

    height: int

    def __init__(self, owner: RelatedItem, branches: list[Branch], columns: list[_Column], images: Images) -> None:
        self._groups: list[tuple[Box, int, list[tuple[Box, _Subtree, int]]]] = []
        for branch in branches:
            column, rows = columns[0], []
            for box, further in _nodes(owner, branch, column.kind, column.width, images):
                box.x = column.x
                subtree = _Subtree(box.item or owner, further, columns[1:], images)
                rows.append((box, subtree, max(box.height, subtree.height + _GROUP_GAP * bool(further))))
            caption = label("label", branch.label, _REACH - _STEM - _FORK - 2 * _BEND)
            self._groups.append((caption, max(caption.height, _stacked([row[2] for row in rows], _ITEM_GAP)), rows))
        self.height = _stacked([group[1] for group in self._groups], _GROUP_GAP)

    def place(self, drawing: Drawing, parent: Box) -> None:
        top = parent.middle - self.height // 2
        for caption, height, rows in self._groups:
            way, edge = (1, parent.right) if rows[0][0].x > parent.x else (-1, parent.x)
            stem, tip = edge + way * _STEM, edge + way * _REACH
            fork = tip - way * _FORK
            caption.x, caption.y = (stem + fork - caption.width) // 2, top + height // 2 - caption.height // 2
            drawing.boxes.append(caption)
            drawing.lines.append(f"M{edge} {parent.middle}{_step(stem, parent.middle, caption.middle, way)}")
            drawing.lines.append(f"H{fork - way * _BEND}")
            y = top + (height - _stacked([row[2] for row in rows], _ITEM_GAP)) // 2
            for box, subtree, room in rows:
                box.y = y + room // 2 - box.height // 2
                drawing.lines.append(f"M{fork - way * _BEND} {caption.middle}")
                drawing.lines.append(_step(fork, caption.middle, box.middle, way))
                _arrive(drawing, box, tip, way)
                subtree.place(drawing, box)
                y += room + _ITEM_GAP
            top += height + _GROUP_GAP


def outline(drawing: Drawing, viewed: RelatedItem, branches: list[Branch], top: int) -> None:
    root = node("viewed", viewed, "", drawing.width - 2 * MARGIN, drawing.images)
    root.x, root.y = MARGIN, top
    drawing.boxes.append(root)
    _hang(drawing, root, viewed, branches)


def _hang(drawing: Drawing, parent: Box, owner: RelatedItem, branches: list[Branch]) -> None:
    stem, x = parent.x + 12, parent.x + _INDENT
    for branch in branches:
        caption = label("heading", branch.label, parent.right - x)
        caption.x, caption.y = x, drawing.boxes[-1].bottom + 10
        drawing.boxes.append(caption)
        kind: Kind = "item" if parent.kind == "viewed" else "indirect"
        for box, further in _nodes(owner, branch, kind, parent.right - x, drawing.images):
            above = drawing.boxes[-1]
            box.x, box.y = x, above.bottom + (2 if above is caption else _ITEM_GAP)
            drawing.lines.append(f"M{stem} {parent.bottom}V{box.middle - _BEND}q0 {_BEND} {_BEND} {_BEND}")
            _arrive(drawing, box, x, 1)
            _hang(drawing, box, box.item or owner, further)


def _nodes(
    owner: RelatedItem, branch: Branch, kind: Kind, width: int, images: Images
) -> list[tuple[Box, list[Branch]]]:
    group = branch.label if kind == "item" else f"{owner.title[:60]}, {branch.label}"
    nodes = [(node(kind, entry.item, group, width, images), entry.branches) for entry in branch.shown]
    if branch.left_out:
        # An indirect group may have another label on its owner's page.
        anchor = branch.anchor if kind == "item" else ""
        nodes.append((more(f"+ {branch.left_out:,} more", group, owner, width, anchor), []))
    return nodes


def _stacked(heights: list[int], gap: int) -> int:
    return sum(heights) + gap * max(len(heights) - 1, 0)


@lru_cache(maxsize=1 << 12)
def _step(x: int, start: int, end: int, way: int) -> str:
    """Path data that goes across to x, then up or down to another level, with round corners."""
    bend = min(_BEND, abs(end - start) // 2)
    across, down = way * bend, bend if end > start else -bend
    return f"H{x - across}q{across} 0 {across} {down}V{end - down}q0 {down} {across} {down}"


def _arrive(drawing: Drawing, box: Box, tip: int, way: int) -> None:
    """Ends the current line at a node."""
    drawing.lines.append(f"H{tip - way * _HEAD}")
    drawing.heads.append(f"M{tip} {box.middle}l{-way * _HEAD} -4v8z")
    drawing.boxes.append(box)
