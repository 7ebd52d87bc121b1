"""The table of items, and that of collections, which has the same form."""

from collections import Counter
from collections.abc import Container, Iterable, Sequence
from itertools import compress, repeat
from operator import add, attrgetter

from crmweave.archive.model import COLLECTION, Field, Item
from crmweave.archive.settings import Settings
from crmweave.findings import Finding, unusable
from crmweave.shipped import shipped_toml
from crmweave.sources.draft import Draft
from crmweave.sources.field_names import field_name, is_known, letters
from crmweave.sources.provisional import UnsettledIdentifier
from crmweave.sources.tables import cells, repairs
from crmweave.sources.tables.cells import Values, has_bracketed_separator
from crmweave.sources.tables.details import Details, attached, header_findings
from crmweave.sources.tables.exporters import clear_fillers, is_from_omeka, is_own
from crmweave.sources.tables.header_row import is_archivesspace, recognised
from crmweave.sources.tables.headers import (
    ITEM_KEY,
    Heading,
    has_private_suffix,
    heading,
    is_private_by_name,
    stem,
    with_record_dates,
    without_numbers,
)
from crmweave.sources.tables.hierarchy import has_parent_column, link_levels, link_parents, qualify_identifiers
from crmweave.sources.tables.key_columns import first_values, key_fields, with_own_identifiers
from crmweave.sources.tables.languages import translation_rows, with_languages
from crmweave.sources.tables.misquoted import misread_rows
from crmweave.sources.tables.privacy import columns_not_obeyed, deciding_columns, privacy_columns, private_rows
from crmweave.sources.tables.privacy_words import withheld_fields
from crmweave.sources.tables.program_cells import hide_unpublished_notes, program_values
from crmweave.sources.tables.table import Table, column_letters, shifted_row, swallowing_row
from crmweave.words import key, quoted, suggestion


def read_items(table: Table, settings: Settings, draft: Draft, of_items: bool = True) -> list[Item]:
    """Findings and the names of fields go into the draft, whose collections must be read first."""
    named = recognised(table.headers + table.second_headers) or key_fields(list(map(Field, table.headers)), table.place)
    if table.headers and not named:
        message = (
            "This row was read as the header, but it has no usual name such as Title or Identifier. "
            "If it is a record, add a row of headers above it."
        )
        draft.findings.append(Finding("header", "warning", message, table.place))
    clear_fillers(table, draft.findings)
    headings = as_released = headings_of(table, settings, draft.findings)
    foreign = not is_own(table)
    if foreign:
        headings = with_languages(headings, table.columns, _in_settings(settings))
    private_names = _words(settings.private_fields or ())
    secret = private_columns(headings, settings)
    flags = deciding_columns(headings, table.columns, settings.visibility_field, of_items)
    draft.deciding.update(headings[index].field.name for index in flags)
    draft.findings += _private_by_name(table, headings, private_names | _words(draft.deciding))

    draft.findings += header_findings(table, headings, _in_settings(settings))

    doubtful = table.overfull | table.swallowing
    private = private_rows(table, headings, flags, doubtful, draft.findings)
    guarded = bool(flags or secret or private_names or table.misquoted)
    consequence = ", and the record is kept private" if guarded else ""
    draft.findings += (shifted_row(table.places[row], consequence) for row in sorted(table.overfull))
    draft.findings += (swallowing_row(table.places[row], consequence) for row in sorted(table.swallowing))
    if guarded:
        private |= doubtful | misread_rows(table)
    draft.findings += columns_not_obeyed(table, headings, flags, private, settings.visibility_field)

    keys = [index for index, each in enumerate(headings) if each.word == letters(ITEM_KEY)]
    no_fields = {*privacy_columns(headings), *keys}
    others = [i for i, each in enumerate(headings) if each.field.name and i not in no_fields and not each.is_detail]
    details = Details(table, headings, secret)
    columns = _fields(table, {index: headings[index].field for index in others}, details, settings, draft)
    draft.field_names.update(field.name for field in columns)
    draft.columns = list(columns)  # the items are read last

    sources: list[Sequence[str]] = []
    for index in keys:
        if headings[index].field not in secret:
            column = table.columns[index]
            sources.append(cells.texts(column, repairs.identifiers(column)))
    for field in _identifier_fields(table, columns, secret, settings, draft.findings):
        sources.append(first_values(columns[field]))
    identifiers = sources[0] if sources else [""] * len(table.places)
    for source in sources[1:]:
        identifiers = [one or other for one, other in zip(identifiers, source, strict=True)]
    translations = translation_rows(columns, identifiers)
    renaming = foreign and of_items and not (keys or settings.identifier_field or settings.old_identifiers)
    # In a hierarchy, an identifier that recurs is completed by that of its whole.
    if renaming and not (all(identifiers) and has_parent_column(columns)):
        unheard = private | translations.keys()
        identifiers = with_own_identifiers(list(identifiers), columns, secret, unheard, table.place, draft)

    fields = tuple(columns)
    rows = zip(*columns.values(), strict=True) if columns else repeat(())
    records = zip(identifiers, rows, table.places, strict=False)
    items = [
        Item(identifier, dict(compress(zip(fields, row), row)), True, place)  # noqa: B905 (a hot loop)
        for identifier, row, place in records
    ]
    details.complete(items, draft.findings)
    for index in private:
        items[index].public = False
    if foreign:
        _keep_made_identifiers(table, items, {index: as_released[index] for index in others}, columns, settings, draft)
        if is_archivesspace(table.headers):
            hide_unpublished_notes(table, headings, items)
            if "hierarchy" in table.headers:
                link_levels(items, table.columns[table.headers.index("hierarchy")], draft.findings)
        _link_rows(table, items, columns, secret, translations, renaming, draft)
    return items


def _link_rows(
    table: Table,
    items: list[Item],
    columns: dict[Field, list[Values]],
    secret: set[Field],
    translations: dict[int, int],
    renaming: bool,
    draft: Draft,
) -> None:
    """Parts get their wholes, and the translations of a record its identifier, so that assembly merges them."""
    for row, original in translations.items():
        items[original].public &= items[row].public
        if len(items[row].fields) > len(items[original].fields):  # a translation may leave the identifier out
            items[original].identifier = items[row].identifier
    originals = [row for row in range(len(items)) if row not in translations] if translations else range(len(items))
    if link_parents(items, columns, secret, originals, table.place, draft.findings) and renaming:
        qualify_identifiers([items[row] for row in originals], columns)
    for row, original in translations.items():
        items[row].identifier = items[original].identifier


def _keep_made_identifiers(
    table: Table,
    items: list[Item],
    headings: dict[int, Heading],
    columns: dict[Field, list[Values]],
    settings: Settings,
    draft: Draft,
) -> None:
    """An identifier that is made from a row's fields is made from them as the first release read them."""
    uses = Counter(map(attrgetter("identifier"), items))
    if len(uses) == len(items) and "" not in uses:
        return
    fields = {index: each.field for index, each in headings.items()}
    lists = (table.columns[i] for i, field in fields.items() if separators_in(field.name, settings) != cells.ANY_FIELD)
    if set(fields.values()) == set(columns) and not (program_values(table) or any(map(has_bracketed_separator, lists))):
        return
    secret = private_columns(list(headings.values()), settings)
    details = Details(table, headings_of(table, settings, []), secret)
    former = _fields(table, fields, details, settings, Draft(collections=draft.collections), as_released=True)
    for row, item in enumerate(items):
        if not item.identifier or uses[item.identifier] > 1:
            public = {field: column[row] for field, column in former.items() if column[row] and field not in secret}
            item.identifier = UnsettledIdentifier(item.identifier, public)


def private_columns(headings: Sequence[Heading], settings: Settings) -> set[Field]:
    """The fields that will not be published: marked, named in the settings, or withheld; and their details."""
    fields = [each.field for each in headings if not each.is_detail]
    withheld = _words(withheld_fields([field.name for field in fields])) - _words(settings.released_fields)
    names = withheld | _words(settings.private_fields or ())
    secret = {field for field in fields if field.private or letters(field.name) in names}
    return secret | {
        each.field
        for each in headings
        if each.detail and each.detail.column is not None and headings[each.detail.column].field in secret
    }


def _in_settings(settings: Settings) -> set[str]:
    named = (*(settings.private_fields or ()), *(settings.list_fields or ()), settings.identifier_field or "")
    named += (*settings.public_fields, *(choice.name for choice in settings.visibility_field or ()))
    return _words([*named, *settings.fields, *settings.title_relationships]) - {""}


def headings_of(table: Table, settings: Settings, findings: list[Finding]) -> list[Heading]:
    in_settings = _in_settings(settings)
    chosen = as_typed = [
        _better(heading(first), heading(second), in_settings)
        for first, second in zip(table.headers, table.second_headers, strict=True)
    ]
    if not is_own(table):
        chosen = with_record_dates(chosen)
    headings = [
        # `Donor 2` keeps its name where the settings know it by that name.
        each if letters(each.field.name) in in_settings else merged
        for each, merged in zip(chosen, without_numbers(chosen), strict=True)
    ]
    spellings: dict[str, str] = {}
    for index, each in enumerate(headings):
        if name := each.field.name:
            usual = name if each.literal else spellings.setdefault(key(name), name)
            headings[index] = each._replace(field=each.field._replace(name=usual))
        elif any(table.columns[index]):
            name = f"Column {column_letters(index)}"
            headings[index] = Heading(Field(name, private=True), literal=True)
            message = f"{name} has values but no header, so it is kept as a private field. Give it a header."
            findings.append(Finding("header", "warning", message, table.place))
    if table.above and is_archivesspace(table.headers) and "collection_id" in table.headers:
        # The template's instructions say that this may hold an internal number.
        index = table.headers.index("collection_id")
        headings[index] = Heading(headings[index].field._replace(private=True))
    if any(each.detail for each in as_typed):
        headings = attached(headings, as_typed, in_settings)
        _hide_stray_details(headings, settings)
    return headings


def _hide_stray_details(headings: list[Heading], settings: Settings) -> None:
    """A `Donor > role` that stands in the wrong place is a field, and must still be as private as Donor."""
    hidden = _words([*(field.name for field in private_columns(headings, settings)), *(settings.private_fields or ())])
    for index, each in enumerate(headings):
        if each.detail and not each.is_detail:
            of = heading(each.detail.of)
            if of.field.private or not hidden.isdisjoint(_words([of.field.name, stem(of)])):
                headings[index] = each._replace(field=each.field._replace(private=True))


def _private_by_name(table: Table, headings: Sequence[Heading], in_settings: Container[str]) -> Iterable[Finding]:
    for header, each in zip(table.headers, headings, strict=True):
        if (
            each.field.private
            and not each.is_detail
            and each.word not in in_settings
            and is_private_by_name(header)
            and not has_private_suffix(header)
        ):
            message = (
                f"{quoted(header)} is kept private, because its name suggests that. "
                f"To publish it, change its header to [{header}]."
            )
            yield Finding("header", "info", message, table.place)


def _better(first: Heading, second: Heading, in_settings: Container[str]) -> Heading:
    """Of a column's two headers, the one that means more."""

    def merit(each: Heading) -> tuple[bool, ...]:
        name = each.field.name
        return bool(privacy_columns([each])), letters(name) in in_settings, is_known(name), bool(name)

    best = max(first, second, key=merit)
    if best.detail and any(each.field.private and not each.detail for each in (first, second)):
        best = best._replace(detail=best.detail._replace(private=True))
    return best._replace(field=best.field._replace(private=first.field.private or second.field.private))


def separators_in(name: str, settings: Settings) -> Values:
    known = shipped_toml("mappings/headers.toml")["items"]
    chosen = known["list_fields"] if settings.list_fields is None else settings.list_fields
    if letters(name) not in _words([*chosen, *known["always_lists"]]):
        usual = settings.list_fields is None and not settings.value_separator
        return cells.PIPE_FIELD if usual and letters(name) in map(letters, known["pipe_fields"]) else cells.ANY_FIELD
    return (settings.value_separator,) if settings.value_separator else cells.LIST_FIELD


def holds_dates(name: str) -> bool:
    return not set(key(name).split("-")).isdisjoint(shipped_toml("mappings/headers.toml")["items"]["date_words"])


def _fields(
    table: Table,
    fields: dict[int, Field],
    details: Details,
    settings: Settings,
    draft: Draft,
    as_released: bool = False,
) -> dict[Field, list[Values]]:
    known = shipped_toml("mappings/headers.toml")["items"]
    identifying = _words([settings.identifier_field or "Identifier", *known["identifiers"]])
    from_omeka = is_from_omeka(table)
    in_notation = {} if as_released or is_own(table) else program_values(table)

    columns: dict[Field, list[Values]] = {}
    for index, field in fields.items():
        column, word = table.columns[index], letters(field.name)
        separators = separators_in(field.name, settings)
        wanted_plain = from_omeka and (field.name in known["omeka_plain_fields"] or field.name in known["list_fields"])
        if wanted_plain and (plain := repairs.html(column)):
            column = list(map(plain.get, column, column))
        repaired = {}
        if word in identifying:
            repaired = repairs.identifiers(column)
        elif field.name == COLLECTION:
            repaired = repairs.whole_numbers(column, {each.identifier for each in draft.collections})
        elif holds_dates(field.name):
            repaired = repairs.dates(column, field.name, table.places, draft.findings)
        if from_omeka and not settings.value_separator and table.headers[index] in known["omeka_comma_lists"]:
            separators += (",",)
        found = in_notation.get(index) or cells.values(column, separators, repaired, not as_released)
        found = details.added_to(index, found, separators)
        columns[field] = list(map(add, columns[field], found)) if field in columns else found
    return columns


def _identifier_fields(
    table: Table,
    fields: Iterable[Field],
    secret: Container[Field],
    settings: Settings,
    findings: list[Finding],
) -> list[Field]:
    """Where to look for an identifier, in order. It becomes part of an IRI, so it is never private."""
    public = sorted((field for field in fields if field not in secret), key=lambda field: field.language)
    names = shipped_toml("mappings/headers.toml")["items"]["identifiers"]
    if chosen := settings.identifier_field:
        names = [chosen, *names]
        if table.headers and _words([chosen]).isdisjoint(_words([ITEM_KEY, *(f.name for f in public)])):
            problem = (
                "a private column. Identifiers are public, so choose another."
                if _words([chosen]) <= _words(field.name for field in fields)
                else f"not a column of this table.{suggestion(chosen, (f.name for f in fields if not f.private))}"
            )
            findings.append(unusable(f"The identifier_field {quoted(chosen)} is {problem}", table.place))
    return [field for name in names for field in public if letters(field.name) == letters(field_name(name))]


def _words(names: Iterable[str]) -> set[str]:
    return {letters(field_name(name)) for name in names}
