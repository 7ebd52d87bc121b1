"""One spelling for each field, however a source writes its name."""

import re
import unicodedata
from functools import cache, lru_cache
from typing import NamedTuple

from crmweave.shipped import shipped_toml

# What may be the name of a set, and the rest: an IRI's namespace, or the words before `:`, `.` or ` - `.
_PREFIXED = re.compile(r"(https?://\S+[/#]|[^:.]+?(?=[:.]| - ))(?: - |[:.] ?)?(.+)")


class _Known(NamedTuple):
    names: dict[str, str]
    terms: dict[str, str]
    exact: dict[str, str]
    dublin_core_sets: frozenset[str]
    sets: frozenset[str]


def letters(name: str) -> str:
    """What `isPartOf`, `is_part_of` and `Is Part Of` share."""
    return "".join(filter(str.isalnum, name.casefold()))


@lru_cache(maxsize=4096)
def field_name(name: str) -> str:
    """`dc:title` and `TITLE` give `Title`. An unknown name loses only the name of its set."""
    known = _known()
    name = " ".join(unicodedata.normalize("NFC", name).split())
    if exact := known.exact.get(name.casefold()):
        return exact
    last_set = ""
    while (parts := _PREFIXED.fullmatch(name)) and letters(parts[2]):
        prefix = letters(parts[1].replace("https:", "http:"))
        if prefix not in known.sets or letters(name) in known.names:
            break
        name, last_set = parts[2].strip(), prefix
    if last_set in known.dublin_core_sets and letters(name) in known.terms:
        return known.terms[letters(name)]
    # `File #` and `Date?` say more than `File` and `Date`.
    return known.names.get(letters(name), name) if set(name).isdisjoint("#?%@") else name


def is_known(name: str) -> bool:
    """Whether it names a field of Dublin Core or of Omeka."""
    return letters(field_name(name)) in _known().names


@cache
def _known() -> _Known:
    data = shipped_toml("mappings/headers.toml")["fields"]
    names = {letters(name): name for name in data["names"]}
    names |= {letters(other): name for name, others in data["spellings"].items() for other in others}
    terms = {letters(term): name for term, name in data["dublin_core_terms"].items()}
    dublin_core = frozenset(map(letters, data["dublin_core_sets"]))
    return _Known(names, terms, data["exact"], dublin_core, dublin_core.union(map(letters, data["other_sets"])))
