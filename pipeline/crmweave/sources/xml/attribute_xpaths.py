"""Remembers the results of XPaths that read only an element's attributes or a leaf, since most elements repeat them."""

import re
from typing import Any

from lxml import etree

from crmweave.sources.xml.parsing import Element

_LITERAL = re.compile(r"'[^']*'|\"[^\"]*\"")
_ATTRIBUTE = re.compile(r"@([A-Za-z][\w.-]*+)")
# What may stand beside them. A function with no argument reads the element, and lang() and id() read its document.
_NEUTRAL = re.compile(r"(?:(?!lang\b|id\b)[a-z][a-z_-]*+\((?!\s*\))|(?<=[#)]\s)(?:and|or)\s|!=|[#=|,()\s])*+")
_OUTWARD = re.compile(r"\.\.|ancestor|parent|preceding|following|namespace|(?<![\w)\]*./])/")
# Functions that are known to read only what they are given. Some others look at an element's neighbours.
_LOCAL = {"boolean", "not", "string", "concat", "contains", "count", "name", "normalize-space", "text"}
_LOCAL |= {"authority", "heading", "join", "lower", "match", "normal", "word"}
_PRESENCE = re.compile(r"boolean\(@[A-Za-z][\w.-]*\)")
_CALL = re.compile(r"([\w-]+)\s*\(")
_MOST_KEPT = 2048
_evaluate = etree.XPath.__call__


class AttributeXPath(etree.XPath):
    """Its results are shared, so they must not be changed."""

    def __init__(self, path: str, **options: Any) -> None:
        super().__init__(path, **options)
        self._names = frozenset(_ATTRIBUTE.findall(_LITERAL.sub("#", path)))
        self._only = min(self._names) if len(self._names) == 1 else ""
        self._results: dict[object, Any] = {}

    def __call__(self, element: Element) -> Any:  # type: ignore[override]
        given: Any
        if self._only:
            given = element.get(self._only)
        else:
            given = ()
            for pair in element.items():  # in their order, which is that of a union
                if pair[0] in self._names:
                    given += pair
        if (result := self._results.get(given)) is None:
            if len(self._results) == _MOST_KEPT:
                self._results.clear()
            result = self._results[given] = super().__call__(element)
        return result


class PresenceXPath(AttributeXPath):
    """`boolean(@name)`, which is the same whatever the attribute says."""

    def __call__(self, element: Element) -> Any:  # type: ignore[override]
        return not self._names.isdisjoint(element.keys())


class LeafXPath(etree.XPath):
    """Reads nothing outside its element. Leaves that are written alike, as folder numbers are, share a result."""

    def __init__(self, path: str, **options: Any) -> None:
        super().__init__(path, **options)
        self._results: dict[object, str | bool] = {}

    def __call__(self, element: Element) -> Any:  # type: ignore[override]
        if len(element):
            return _evaluate(self, element)
        given = (element.tag, element.text, *element.items())
        if (result := self._results.get(given)) is not None:
            return result
        if isinstance(found := _evaluate(self, element), (str, bool)):
            if len(self._results) == _MOST_KEPT:
                self._results.clear()
            self._results[given] = found
        return found


def xpath_class(path: str) -> type[etree.XPath]:
    """One that remembers its results, if that is safe for this XPath."""
    if reads_only_attributes(path):
        return PresenceXPath if _PRESENCE.fullmatch(path) else AttributeXPath
    code = _LITERAL.sub("#", path)
    is_local = _LOCAL.issuperset(_CALL.findall(code)) and not _OUTWARD.search(code)
    return LeafXPath if is_local and _CALL.match(code) else etree.XPath


def reads_only_attributes(path: str) -> bool:
    return _NEUTRAL.fullmatch(_ATTRIBUTE.sub("#", _LITERAL.sub("#", path))) is not None
