"""What an item is called in messages and lists: by the field that titles it in the graph, such as Object Name."""

from collections.abc import Iterable

from crmweave.archive.model import Field, Item, precedence
from crmweave.archive.settings import Settings
from crmweave.mapping.layouts import field_choices
from crmweave.words import key, quoted


def title_headings(headings: Iterable[Field], settings: Settings, reveal: bool) -> list[Field]:
    """Those that hold a title which may be shown, in the order in which they count."""
    names = [name for name, choice in field_choices(settings).items() if choice.pattern == "title"]
    titles = (h for h in headings if key(h.name) in names and (reveal or not h.private))
    return sorted(titles, key=lambda heading: (names.index(key(heading.name)), precedence(heading)))


class Titles:
    """Only for items that may be shown: it withholds private fields, and knows nothing of private items."""

    def __init__(self, settings: Settings, reveal: bool) -> None:
        self._settings, self._reveal = settings, reveal
        self._headings: dict[tuple[Field, ...], list[Field]] = {}

    def called(self, item: Item) -> str:
        if (headings := tuple(item.fields)) not in self._headings:
            self._headings[headings] = title_headings(headings, self._settings, self._reveal)
        titles = self._headings[headings]
        return f"{quoted(item.fields[titles[0]][0])} ({item.identifier})" if titles else item.identifier
