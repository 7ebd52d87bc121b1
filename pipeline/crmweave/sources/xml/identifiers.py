"""Gives each record an identifier that does not depend on its position, nor on the records beside it."""

from collections import defaultdict
from collections.abc import Callable, Sequence

from crmweave.findings import Finding
from crmweave.sources.xml.records import Record
from crmweave.words import counted, digest, quoted


def identify(records: Sequence[Record], findings: list[Finding]) -> None:
    """`records` are those of a source, each whole before its parts. Parts get their parents and their privacy too."""
    with_parts, with_public_parts = set(), set()
    for record in records:
        if whole := record.whole:
            with_parts.add(whole)
            if not whole.item.public:
                record.item.public = False
            elif record.item.public:
                with_public_parts.add(whole)

    def rank(record: Record) -> tuple[bool, bool]:
        return not record.item.public, record not in with_public_parts

    wholes = [record for record in records if not record.whole]
    # Other repeated identifiers are settled, and reported, as those of any source are.
    concerned = [record for record in wholes if record in with_parts or not record.item.identifier]
    given = {record: record.item.identifier for record in wholes if record.item.identifier}
    if unnamed := [record for record in concerned if record in with_public_parts and not record.item.identifier]:
        findings.append(_made_up(unnamed))
    for record in concerned:
        record.item.identifier = record.item.identifier or f"id-{digest(_letters(record.key), record.content)}"
    needed = {record.item.identifier for record in concerned}
    _tell_apart([record for record in wholes if record.item.identifier in needed], rank)
    findings += (_repeated(was, record) for record, was in given.items() if was != record.item.identifier)

    parts = [record for record in records if record.whole]
    # For each whole: the identifier at its top, and its own key with those above it, which an edited note leaves alone.
    scopes = {record: (record.item.identifier, record.item.identifier) for record in wholes}
    for record in parts:
        assert record.whole
        top, above = scopes[record.whole]
        if record.local_id:
            scope = made = f"{top}-{record.local_id}"
        else:
            scope = digest(above, _letters(record.key))
            made = f"{top}-{digest(scope, record.content)}"
        if record in with_parts:
            scopes[record] = top, scope
        record.item.identifier = record.item.identifier or made
    _tell_apart(parts, rank)
    for record in parts:
        record.item.parent = record.whole.item.identifier if record.whole else ""


def _repeated(identifier: str, record: Record) -> Finding:
    message = (
        f"The identifier {quoted(identifier)} is also that of another record. This one is kept as "
        f"{quoted(record.item.identifier, 200)}, with its parts. Give it an identifier of its own."
    )
    return Finding("repeated-identifier", "warning", message, record.item.place, {"identifier": record.item.identifier})


def _made_up(wholes: Sequence[Record]) -> Finding:
    others = f" The same is true of {counted(len(wholes) - 1, 'other record')}." if len(wholes) > 1 else ""
    message = (
        "This record has no public identifier, so crmweave made one from its description. If you edit the "
        f"description, the addresses of the record and all its parts may change.{others} Give it an identifier. In a "
        'finding aid, fill in <eadid> or <recordid>, and remove any audience="internal" from the header around it.'
    )
    return Finding("identifier", "info", message, wholes[0].item.place)


def _letters(text: str) -> str:
    """The same however a file is indented."""
    return "".join(text.split())


def _tell_apart(records: Sequence[Record], rank: Callable[[Record], tuple[bool, bool]]) -> None:
    """Records with one identifier add what they say to it, and then a number. Private ones never move a public one."""
    for rivals in _shared(records):
        public = [record for record in rivals if record.item.public]
        if len({(_letters(record.key), record.content) for record in public}) > 1:
            public.clear()
        for record in set(rivals).difference(public):
            record.item.identifier += f"-{digest(_letters(record.key), record.content)}"
        for twins in _shared(rivals):
            for number, record in enumerate(sorted(twins, key=rank)[1:], 2):
                record.item.identifier += f"-{number}"


def _shared(records: Sequence[Record]) -> list[list[Record]]:
    if len({record.item.identifier for record in records}) == len(records):
        return []
    by_identifier: dict[str, list[Record]] = defaultdict(list)
    for record in records:
        by_identifier[record.item.identifier].append(record)
    return [rivals for rivals in by_identifier.values() if len(rivals) > 1]
