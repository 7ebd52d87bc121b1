"""Corrects a column's meaning by comparing its values with those of other columns in the same rows."""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import permutations
from typing import NamedTuple

from crmweave.archive.model import Field
from crmweave.archive.settings import FieldChoice
from crmweave.mapping.columns.headers import UNKNOWN, Header, folded
from crmweave.mapping.columns.model import ON_RECORD_ALONE, Meaning
from crmweave.mapping.columns.samples import Sample, first_year
from crmweave.words import quoted

_YOUNGEST_MAKER = 12
_FIRST_YEAR_OF_SCANNING = 1990
_Corrections = Iterator[tuple[Field, Meaning]]


class _Columns(NamedTuple):
    headers: Mapping[Field, Header]
    samples: Mapping[Field, Sample]
    meanings: Mapping[Field, Meaning]

    def holding(self, *patterns: str) -> list[Field]:
        """Those with one of these patterns that describe the item itself, or its making."""
        choices = ((heading, meaning.choice) for heading, meaning in self.meanings.items())
        return [heading for heading, c in choices if c.pattern in patterns and not (c.of or c.activity)]

    def years(self, one: Field, other: Field) -> list[tuple[int, int]]:
        pairs = ((first_year(a), first_year(b)) for a, b in self.samples[one].pairs(other))
        return [(a, b) for a, b in pairs if a and b]


def settle(
    kind: str, headers: Mapping[Field, Header], samples: Mapping[Field, Sample], meanings: Mapping[Field, Meaning]
) -> dict[Field, Meaning]:
    """The meanings that must change."""
    columns = _Columns(headers, samples, meanings)
    if kind == "actors":
        return dict([*_honorifics(columns), *_names_beside_parts(columns)])
    checks = (_dates_of_records, _lives_of_makers, _places_of_repositories, _names_beside_titles, _points_of_others)
    return {heading: meaning for check in checks for heading, meaning in check(columns)} if kind == "works" else {}


def _honorifics(columns: _Columns) -> _Corrections:
    names = columns.holding("title", "name-part")
    for title in (heading for heading in names if "title" in columns.headers[heading].concepts):
        others = [name for name in names if "title" not in columns.headers[name].concepts]
        shared = [
            _words(a) & _words(b) and _words(b) <= _words(a) for n in others for a, b in columns.samples[title].pairs(n)
        ]
        named = [any(name in row.fields for name in others) for row in columns.samples[title].rows]
        if _most(named) and sum(map(bool, shared)) < len(named) / 2:
            yield title, Meaning(FieldChoice("name-part", type="Honorific"), "another column holds the person's name")


def _names_beside_parts(columns: _Columns) -> _Corrections:
    """Nom beside Prénom is a family name, and Nombre beside Apellidos is a given name."""
    parts = {columns.meanings[heading].choice.type: heading for heading in columns.holding("name-part")}
    for has, lacks in (("Given name", "Family name"), ("Family name", "Given name")):
        if has in parts and lacks not in parts:
            for name in columns.holding("title"):
                pairs = columns.samples[name].pairs(parts[has])
                if "name" in columns.headers[name].concepts and _most(not _words(a) & _words(b) for a, b in pairs):
                    reason = f"{quoted(parts[has].name)} holds the rest of the name"
                    yield name, Meaning(FieldChoice("name-part", type=lacks), reason)


def _dates_of_records(columns: _Columns) -> _Corrections:
    dates = columns.holding("date")
    for late, early in permutations(dates, 2):
        years = columns.years(late, early)
        if _most(a > b + 10 for a, b in years) and min(a for a, _ in years) >= _FIRST_YEAR_OF_SCANNING:
            reason = f"its dates are recent and much later than those in {quoted(early.name)}"
            yield late, Meaning(ON_RECORD_ALONE, reason)


def _lives_of_makers(columns: _Columns) -> _Corrections:
    """A Begin Date long before the work's date, in row after row, is the maker's birth."""
    bare = [
        h
        for h in columns.holding("earliest-date", "latest-date")
        if not {"item", "making"} & {*columns.headers[h].concepts}
    ]
    makers = {maker.name for maker in columns.holding("maker")}
    for begin in (heading for heading in bare if "begin" in columns.headers[heading].concepts):
        early = (
            _most(a + _YOUNGEST_MAKER < b for a, b in columns.years(begin, date)) for date in columns.holding("date")
        )
        if makers and any(early):
            for heading in bare:
                pattern = "birth-date" if "begin" in columns.headers[heading].concepts else "death-date"
                choice = FieldChoice(pattern, of=min(makers)) if len(makers) == 1 else ON_RECORD_ALONE
                yield (
                    heading,
                    Meaning(choice, f"{quoted(begin.name)} lies long before the work's date, as a maker's birth does"),
                )


def _places_of_repositories(columns: _Columns) -> _Corrections:
    """A city or a latitude that changes only when the museum does is the museum's."""
    places = [h for h, (choice, _) in columns.meanings.items() if choice.activity == "Association"]
    for place in places + columns.holding("latitude", "longitude", "coordinates", "location"):
        for repository in columns.holding("repository"):
            pairs = set(columns.samples[place].pairs(repository))
            if 1 < len(pairs) <= 1.1 * len({name for _, name in pairs}):
                yield place, Meaning(ON_RECORD_ALONE, f"its values go with those in {quoted(repository.name)}")


def _names_beside_titles(columns: _Columns) -> _Corrections:
    """In a table of works that have titles, Full Name is somebody's name."""
    titles = columns.holding("title")
    if any("title" in columns.headers[heading].concepts for heading in titles):
        for name in titles:
            if columns.headers[name].concepts.keys() == {"name"} and columns.samples[name].is_classed:
                yield name, Meaning(ON_RECORD_ALONE, "the works have titles, and it does not say whose name it is")


def _points_of_others(columns: _Columns) -> _Corrections:
    """Coordinates beside Buyer Address are those of that address."""
    for heading, header in columns.headers.items():
        if header.concepts.get("level") == "Address" and UNKNOWN in header.concepts:
            for point in columns.holding("latitude", "longitude", "coordinates"):
                yield point, Meaning(ON_RECORD_ALONE, f"it may belong to {quoted(heading.name)}")


def _most(verdicts: Iterable[bool]) -> bool:
    found = list(verdicts)
    return bool(found) and sum(found) >= 0.7 * len(found)


def _words(text: str) -> set[str]:
    return set(re.findall(r"\w+", folded(text)))
