"""The IRIs that crmweave mints. They are promised for ever: add to them, never change one."""

import re
from functools import cache, lru_cache
from urllib.parse import quote

from crmweave.rdf.terms import Node, expand
from crmweave.shipped import shipped_toml
from crmweave.words import digest, key

_is_plain = re.compile(r"[A-Za-z0-9_~-][A-Za-z0-9._~-]*").fullmatch
_LONGEST_WORDS = 80


def segment(text: str) -> str:
    """Any text as one segment of a path. `.` and `..` are encoded too, lest they be resolved away."""
    if _is_plain(text):
        return text
    return text.replace(".", "%2E") if text in (".", "..") else quote(text, safe="")


@lru_cache(maxsize=1 << 12)
def from_words(text: str) -> str:
    words = key(text)
    return segment(words if len(words) <= _LONGEST_WORDS else f"{words[:_LONGEST_WORDS]}-{digest(words)}")


@cache
def _dublin_core() -> dict[str, Node]:
    return {key(name): expand(term) for name, term in shipped_toml("mappings/dublin-core.toml").items()}


class Iris:
    def __init__(self, base: str) -> None:
        self.base = base
        self.dataset = f"<{base}dataset>"
        self._fields: dict[str, Node] = {}

    def item(self, identifier: str) -> Node:
        is_plain = identifier.isascii() and identifier.replace("-", "").isalnum()  # quicker than `segment` can tell
        return f"<{self.base}item/{identifier if is_plain else segment(identifier)}>"

    def collection(self, identifier: str) -> Node:
        return f"<{self.base}collection/{segment(identifier)}>"

    def relation(self, type_id: str) -> Node:
        return f"<{self.base}relation/{segment(type_id)}>"

    def relationship(self, type_id: str, source: str, target: str) -> Node:
        return f"<{self.base}relationship/{segment(type_id)}/{segment(source)}/{segment(target)}>"

    def rule(self, rule_id: str) -> Node:
        return f"<{self.base}rule/{segment(rule_id)}>"

    def field(self, name: str) -> Node:
        """The property under which a record keeps this field."""
        if name not in self._fields:
            self._fields[name] = _dublin_core().get(key(name)) or self.worded("field", name)
        return self._fields[name]

    def worded(self, folder: str, *names: str) -> Node:
        """Something with no record, known only by its words: a type, a role, a creator."""
        return f"<{self.base}{folder}/{'/'.join(map(from_words, names))}>"
