"""Gives every record an identifier of its own, from what it says and never from where it stands."""

from collections import Counter, defaultdict
from collections.abc import Container, Sequence
from dataclasses import replace

from crmweave.archive.model import COLLECTION, Fields, Item, details_of
from crmweave.findings import Finding
from crmweave.sources.assembly.translations import merge_translations
from crmweave.sources.provisional import UnsettledIdentifier
from crmweave.words import counted, digest, key, listed, quoted


def settle_identifiers(records: list[Item], noun: str, findings: list[Finding]) -> tuple[dict[str, Item], set[str]]:
    """The records by identifier, and the identifiers that the source used for more than one.

    Records that are translations of another are taken out of the list.
    """
    settled = {record.identifier: record for record in records}
    if len(settled) == len(records) and "" not in settled and UnsettledIdentifier not in map(type, settled):
        return settled, set()

    merge_translations(records)
    unnamed = [record for record in records if not record.identifier]
    claims: dict[str, list[Item]] = defaultdict(list)
    for record in records:
        claims[str(record.identifier) or _minted(record)].append(record)
    given = {record.identifier for record in records}
    settled.clear()
    ambiguous = set()
    for identifier, rivals in claims.items():
        if len(rivals) > 1:
            # A public record comes first, so that the private ones make no difference to the public graph.
            rivals.sort(
                key=lambda record: (
                    not record.identifier,
                    not record.public,
                    _fingerprint(record),
                    _all(record),
                )
            )
        rivals[0].identifier = identifier
        twins: Counter[str] = Counter()
        for record in rivals[1:]:
            record.identifier = _free(f"{identifier}~{_fingerprint(record)}", claims, twins)
        settled.update((record.identifier, record) for record in rivals)
        if len(rivals) > 1 and identifier in given:
            ambiguous.add(identifier)
            findings += (_repeated(identifier, rivals[0], record, noun) for record in rivals[1:])
    if unnamed:
        findings.append(_unnamed(unnamed, noun))
    return settled, ambiguous


def _minted(record: Item) -> str:
    """From the title alone where there is one, so that it survives an edit to the other fields."""
    read = replace(record, fields=_as_first_read(record))
    title = next((text for heading, text in read.entries("Title") if not heading.private), None)
    return f"id-{digest(title) if title else _fingerprint(record)}"


def _as_first_read(record: Item) -> Fields:
    return record.identifier.fields if isinstance(record.identifier, UnsettledIdentifier) else record.fields


def _fingerprint(record: Item) -> str:
    read = _as_first_read(record)
    fields = ((key(f.name), f.language, *values) for f, values in read.items() if not f.private)
    return digest(*("\1".join(field) for field in sorted(fields) if field[0] != key(COLLECTION)))


def _all(record: Item) -> tuple[object, ...]:
    """Texts first, so that details decide only between records whose texts are the same."""
    fields = sorted(record.fields.items())
    texts = [(heading, tuple(map(str, values))) for heading, values in fields]
    details = [list(map(details_of, values)) for _, values in fields]
    return texts, details, record.parent, record.crm_class, record.order is None, record.order


def _free(identifier: str, taken: Container[str], twins: Counter[str]) -> str:
    """Only records that say the very same thing are told apart by a number."""
    while True:
        twins[identifier] += 1
        name = identifier if twins[identifier] == 1 else f"{identifier}-{twins[identifier]}"
        if name not in taken:
            return name


def _repeated(identifier: str, keeper: Item, record: Item, noun: str) -> Finding:
    return Finding(
        "repeated-identifier",
        "warning",
        f"The identifier {quoted(identifier)} is also used at {keeper.place}. This {noun} is kept as "
        f"{quoted(record.identifier, 200)}. Give it an identifier of its own.",
        record.place,
        {"identifier": record.identifier},
    )


def _unnamed(records: Sequence[Item], noun: str) -> Finding:
    examples = listed(record.identifier for record in records[:3])
    return Finding(
        "no-identifier",
        "warning",
        f"crmweave made an identifier from the title for {counted(len(records), noun)} with no identifier: "
        f"{examples}. If a title changes, its identifier and its web address (IRI) change too. To prevent that, fill "
        'in an Identifier column, or name your own column in crmweave.toml: identifier_field = "Accession No"',
        records[0].place,
    )
