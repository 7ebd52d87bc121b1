"""A sample of a column's values, and what most of them look like."""

import re
from collections.abc import Callable, Sequence
from functools import cache, cached_property, partial
from itertools import compress
from operator import attrgetter, itemgetter

from crmweave.archive.model import Field, Item
from crmweave.dates import read_date
from crmweave.mapping.columns.headers import folded
from crmweave.shipped import shipped_toml

_SIZE = 80
_MOST = 0.6
_LONGEST = 400
_EXPRESSIONS = {
    "address": r"^(?:https?://|www\.)\S",
    "image": r"\.(?:jpe?g|png|gif|tiff?|jp2|webp|bmp)(?:$|[?;|])",
    "file": r"\w\.[a-z][a-z0-9]{1,4}$",
    "number": r"^[-+]?\d+(?:[.,]\d+)?$",
    "media-type": r"^(?:image|audio|video|text|application)/|^\.?(?:jpe?g|tiff?|png|gif|pdf|mp[34]|wav|jp2|html?)\b",
    "size": r"\d\s*(?:[x×]\s*\d|cm\b|mm\b)",
    "year": r"(?<!\d)\d{4}(?!\d)",
    "authority": r"^https?://\S*(?:wikidata\.org|vocab\.getty\.edu|viaf\.org|d-nb\.info/gnd|geonames\.org|id\.loc\.gov|isni\.org|orcid\.org|rkd\.nl)/",
}


class Sample:
    """`items` all have the field. The sample is spread through them in the order of their identifiers."""

    def __init__(self, heading: Field, items: Sequence[Item]) -> None:
        self.heading, self._items = heading, items
        self._known: dict[str, bool] = {}

    @cached_property
    def is_classed(self) -> bool:
        """Whether the items have their class from their table, rather than from a Type."""
        return any(map(attrgetter("crm_class"), self._items))

    @cached_property
    def rows(self) -> list[Item]:
        cells = list(map(itemgetter(self.heading), map(attrgetter("fields"), self._items)))
        is_filled = {cell: cell[0].casefold() not in _listed("empty") for cell in set(cells)}
        filled = sorted(compress(self._items, map(is_filled.__getitem__, cells)), key=attrgetter("identifier"))
        return filled[:: len(filled) // _SIZE + 1]

    @cached_property
    def values(self) -> list[str]:
        texts = (folded(item.fields[self.heading][0][:_LONGEST]).strip("| ;") for item in self.rows)
        return [text for text in texts if text.strip("()| ") not in _listed("empty")]

    def looks_like(self, shapes: str) -> bool:
        """`a|b` is either shape, and a space means both."""
        return all(self._has(either) or any(map(self._has, either.split("|"))) for either in shapes.split())

    def recurs(self) -> bool:
        """Whether many items share their value with another. This looks at them all, since a sample would miss it."""
        return len({item.fields[self.heading] for item in self._items}) < 0.9 * len(self._items)

    def pairs(self, other: Field) -> list[tuple[str, str]]:
        """Its value and the other field's, in the sampled rows that have both."""
        return [(item.fields[self.heading][0], item.fields[other][0]) for item in self.rows if other in item.fields]

    def _has(self, shape: str) -> bool:
        if shape not in self._known:
            values = self.values
            if shape == "unique":
                found = len(set(values)) >= 0.9 * len(values)
            elif shape == "varied":
                found = len(set(values)) >= 0.3 * len(values)
            elif shape == "constant":
                found = len(set(values)) == 1
            elif shape == "flag":
                found = all(value in _listed("flag") for value in values)
            else:
                # A column may mix its alternatives, such as bare ids and addresses.
                tests = [_SHAPES.get(each) or partial(_matches, each) for each in shape.split("|") if each != "flag"]
                found = sum(any(test(value) for test in tests) for value in values) >= _MOST * len(values)
            self._known[shape] = found and bool(values)
        return self._known[shape]


def first_year(text: str) -> int | None:
    found = _expression("year").search(text)
    return int(found[0]) if found and int(found[0]) else None


def _is_text(value: str) -> bool:
    return value not in _listed("flag") and not _matches("address", value)


def _is_words(value: str) -> bool:
    return _is_text(value) and any(map(str.isalpha, value)) and not _matches("image", value)


def _is_date(value: str) -> bool:
    first = re.split(r"[|;]|\) \(", value)[0].strip("() ").removesuffix(".0")
    if first.removeprefix("-").isdecimal():
        return len(first) == 8 or 1 < abs(int(first)) <= (2100 if first[0] != "-" else 10**6)
    reading = read_date(first)
    return bool(reading.spans) or reading.problem == "ambiguous" or (len(first) < 40 and _matches("year", first))


def _is_life(value: str) -> bool:
    years = [int(year) for year in _expression("year").findall(value)]
    beside_a_word = bool(years) and bool(re.match(r"\(?[^\W\d]{4,},", value))
    return _matches("life", value) or beside_a_word or (len(years) > 1 and years[1] - years[0] > 15)


_SHAPES: dict[str, Callable[[str], bool]] = {
    "text": _is_text,
    "words": _is_words,
    "name": lambda value: _is_words(value) and len(value) < 100 and not any(map(str.isdigit, value)),
    "prose": lambda value: (
        _is_words(value) and len(re.findall(r"[^\W\d]{2,}\W* ", value)) >= 7 and value[0] not in "[{"
    ),
    "several": lambda value: len(value.split()) > 3,
    "short": lambda value: len(value.split("|")[0]) < 90,
    "code": lambda value: not _matches("address", value) and len(value) < 80 and any(map(str.isdigit, value)),
    "measured": lambda value: any(map(str.isdigit, value)) and not _matches("address", value),
    "date": _is_date,
    "life": _is_life,
}


def _matches(shape: str, value: str) -> bool:
    return _expression(shape).search(value) is not None


@cache
def _expression(shape: str) -> re.Pattern[str]:
    return re.compile(_EXPRESSIONS.get(shape) or shipped_toml("mappings/columns/rules.toml")["words"][shape])


@cache
def _listed(name: str) -> frozenset[str]:
    return frozenset(shipped_toml("mappings/columns/rules.toml")["words"][name])
