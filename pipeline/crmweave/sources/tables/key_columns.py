"""Finds the column that identifies a table's rows, where none of the usual ones does."""

from collections.abc import Container, Iterable, Mapping, Sequence
from pathlib import PurePath

from crmweave.archive.model import Field
from crmweave.findings import Finding, Place
from crmweave.shipped import shipped_toml
from crmweave.sources.draft import Draft, OwnKey
from crmweave.sources.row_words import bare, words
from crmweave.sources.tables.cells import Values
from crmweave.words import quoted

# A stray blank or duplicate must not change the identifiers of all the other rows.
_FULL, _UNIQUE = 0.95, 0.98
_SHARED = 2 / 3  # with fewer distinct values than this, a column identifies something that rows share
_LONGEST = 200


def first_values(column: Iterable[Values]) -> list[str]:
    return [str(found[0]) if found else "" for found in column]


def with_own_identifiers(
    usual: list[str],
    columns: Mapping[Field, list[Values]],
    secret: Container[Field],
    private_rows: Container[int],
    place: Place,
    draft: Draft,
) -> list[str]:
    """The usual identifiers, with the table's own in place of those that are missing or identify something else."""
    if all(usual) and len(set(usual)) == len(usual):
        return usual
    # Private rows have no say, so that they make no difference to the public graph.
    rows = [row for row in range(len(usual)) if row not in private_rows] or range(len(usual))
    given = [usual[row] for row in rows if usual[row]]
    shared = len(given) - 1 > len(set(given)) < _SHARED * len(given)
    if all(usual) and not shared:
        return usual
    for field in key_fields(list(columns), place):
        if field in secret or not _identifies([columns[field][row] for row in rows]):
            continue
        own = first_values(columns[field])
        if not shared:
            taken = set(given)
            own = [old or ("" if new in taken else new) for old, new in zip(usual, own, strict=True)]
        if own != usual:
            which = " that have no other identifier" if given and not shared else ""
            message = (
                f"{quoted(field.name)} identifies the items{which}. There is nothing to do, unless you published "
                "them with crmweave 0.1. In that case, set old_identifiers = true in crmweave.toml to keep their "
                "identifiers."
            )
            draft.findings.append(Finding("identifier", "info", message, place))
        draft.own_key = OwnKey(field.name, replaces_usual=shared)
        return own
    return usual


def key_fields(fields: Sequence[Field], place: Place) -> list[Field]:
    """Those whose names say that they may identify the rows, the likeliest first."""
    names = [bare(field.name) for field in fields]
    titled = any(name.endswith(words("identifiers", "titles")) for name in names)
    of_works = titled and not any(name.endswith(words("identifiers", "surnames")) for name in names)
    table = bare(place.part or PurePath(place.file).stem)
    ranks = {field: _rank(names[index], index, table, of_works) for index, field in enumerate(fields)}
    return sorted((field for field in fields if ranks[field]), key=ranks.__getitem__)


def _rank(name: str, index: int, table: str, of_works: bool) -> tuple[int, ...]:
    """Empty for a name that is no key's."""
    listed = (*map(bare, shipped_toml("mappings/headers.toml")["items"]["identifiers"]), *words("identifiers", "names"))
    if name in listed:
        return 1, listed.index(name)
    if name in words("identifiers", "addresses"):
        return 4, index
    for word in words("identifiers", "words"):
        noun = name.removesuffix(word) if name.endswith(word) else name.removeprefix(word)
        if noun == name or not noun:
            continue
        if len(noun) > 3 and noun in table:
            return 0, index
        if noun in words("identifiers", "works"):
            return (2, index) if of_works or not index else ()
        if noun in words("identifiers", "others"):
            return () if of_works else (2, index)
        foreign = any(other in noun for other in words("identifiers", "foreign"))
        return () if index or foreign else (3,)
    return ()


def _identifies(cells: Sequence[Values]) -> bool:
    texts = [found[0] for found in cells if len(found) == 1 and len(found[0]) <= _LONGEST]
    return bool(texts) and len(texts) >= _FULL * len(cells) and len(set(texts)) >= _UNIQUE * len(texts)
