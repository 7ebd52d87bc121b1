"""Joins the records of all pages into a Draft. What is not known to be public is left out."""

import re
from collections import defaultdict
from collections.abc import Iterable

from crmweave.archive.known_names import common_name
from crmweave.archive.model import COLLECTION, NO_PARTICULARS, Field, Item, with_details
from crmweave.archive.settings import Settings
from crmweave.findings import Finding, InputError, Place, Severity, unusable
from crmweave.sources.assembly.fields import withheld_names
from crmweave.sources.draft import Draft, RelationshipRow
from crmweave.sources.field_names import field_name
from crmweave.sources.omeka_api.identifiers import identify
from crmweave.sources.omeka_api.record import FILE, ITEM_TYPE, TAGS, Kind, Record, Value
from crmweave.words import key

_LANGUAGE = re.compile(r"[a-z]{2,3}(-[a-z]{3})?(-[a-z]{4})?(-[a-z]{2}|-[0-9]{3})?(-[a-z0-9]{5,8}|-[0-9][a-z0-9]{3})*")
_NOTICES: dict[str, tuple[Severity, str]] = {
    "private-link": ("info", "Private links between resources are left out, since a relationship cannot be private"),
    "unknown-link": ("warning", "Links to resources that are not among the pages are left out"),
    "unknown-collection": (
        "info",
        "Collections that are not among the pages may be private, so items are not placed in them",
    ),
    "unknown-files": ("info", "Items have files that are not among the pages, so their addresses are left out"),
    "language": ("warning", "Values whose language is not a tag like en or pt-BR are kept without a language"),
}
_NO_RELATIONSHIPS = (
    "The API of Omeka Classic has no relationships. If the site uses AvantRelationships or Item Relations, "
    "give a database dump instead."
)
_HIDDEN_FIELDS = (
    "The API of Omeka Classic also returns fields that the site hides from visitors. "
    'Name them in crmweave.toml, as in private_fields = ["Donor"], or write private_fields = [] if there are none. '
    "Until then, nothing can be published."
)


def draft_of(records: list[Record], settings: Settings, place: Place, findings: list[Finding]) -> Draft:
    if not any(record.kind == "item" for record in records):
        problem = unusable("There are no items here. Give the pages of /api/items; private items need a key.", place)
        raise InputError([problem, *findings])
    if len({(record.classic, _site(record.address)) for record in records}) > 1:
        raise InputError("These pages come from several sites, whose ids clash. Give each its own folder.", place)
    drafter = _Drafter(_distinct(records), settings)
    draft = drafter.draft
    draft.findings = [*findings, identify(drafter.items, settings.identifier_field, place), *drafter.notices()]
    if records[0].classic:
        draft.findings.append(Finding("no-relationships", "warning", _NO_RELATIONSHIPS, place))
        draft.hidden_fields_unknown = settings.private_fields is None
        if draft.hidden_fields_unknown:
            draft.findings.append(Finding("hidden-fields", "warning", _HIDDEN_FIELDS, place))
    return draft


def _site(address: str) -> str:
    return address.rpartition("/api/")[0].partition("//")[2].removeprefix("www.")


def _distinct(records: list[Record]) -> dict[tuple[Kind, int], Record]:
    """Of copies on overlapping pages the newest counts, but it is private if any copy is."""
    copies = defaultdict(list)
    for record in records:
        copies[record.kind, record.id].append(record)
    distinct = {}
    for name, same in sorted(copies.items()):
        distinct[name] = same[0] if len(same) == 1 else max(same, key=_recency)
        distinct[name].public = all(copy.public for copy in same)
    return distinct


def _recency(record: Record) -> tuple[str, int, int, str]:
    return (
        record.modified,
        sum(value.heading.private for value in record.values),
        len(record.values),
        str(record.values),
    )


class _Drafter:
    def __init__(self, records: dict[tuple[Kind, int], Record], settings: Settings) -> None:
        self._records = records
        self._private = {key(field_name(name)) for name in settings.private_fields or ()}
        names = {value.heading.name for record in records.values() for value in record.values}
        self._withheld = withheld_names(names, settings, marks_count=True)
        self._noticed: defaultdict[str, list[Place]] = defaultdict(list)
        self._links: dict[tuple[int, str, int], Place] = {}
        self._files: defaultdict[int, list[Record]] = defaultdict(list)
        for file in sorted(self._of("file"), key=lambda file: (file.order is None, file.order)):
            for parent in file.parents:
                self._files[parent].append(file)

        self.draft = Draft(field_names={ITEM_TYPE.name, TAGS.name, FILE.name, COLLECTION})
        self.items = {record.id: self._item(record) for record in self._of("item")}
        self.draft.items = list(self.items.values())
        self.draft.collections = [self._item(record) for record in self._of("collection")]
        self.draft.relationships = [
            RelationshipRow(place, self.items[source], name, self.items[target], NO_PARTICULARS)
            for (source, name, target), place in self._links.items()
        ]

    def notices(self) -> Iterable[Finding]:
        for kind, places in self._noticed.items():
            severity, text = _NOTICES[kind]
            yield Finding(kind, severity, f"{text}. The pages have {len(places):,}, and this is the first.", places[0])

    def _of(self, kind: Kind) -> Iterable[Record]:
        return (record for record in self._records.values() if record.kind == kind)

    def _item(self, record: Record) -> Item:
        fields: defaultdict[Field, list[str]] = defaultdict(list)
        for value in record.values:
            heading = self._heading(value, record.place)
            if text := value.text if value.link is None else self._follow(record, heading, value.link):
                fields[heading].append(with_details(text, authority=self._authority(value, heading)))
            if value.uri:
                fields[Field(f"{heading.name} URI", private=heading.private)].append(value.uri)
        if record.kind == "item":
            for parent in record.parents:
                if ("collection", parent) in self._records:
                    fields[Field(COLLECTION)].append(str(parent))
                else:
                    self._noticed["unknown-collection"].append(record.place)
            places = {id: place for place, id in enumerate(record.file_ids)}
            for file in sorted(self._files[record.id], key=lambda file: places.get(file.id, len(places))):
                if address := file.values[0].text:
                    fields[FILE._replace(private=not file.public)].append(address)
            if record.has_files and not self._files[record.id]:
                self._noticed["unknown-files"].append(record.place)
        return Item(str(record.id), {name: tuple(texts) for name, texts in fields.items()}, record.public, record.place)

    def _authority(self, value: Value, heading: Field) -> str:
        """A value's address, unless the field that holds such addresses is kept from being published."""
        name = f"{heading.name} URI"
        whole = value.uri.startswith(("http://", "https://")) and len(value.uri.split()) == 1
        return value.uri if whole and key(name) not in self._private else ""

    def _heading(self, value: Value, place: Place) -> Field:
        name, language, _ = value.heading
        if key(name) == key(COLLECTION):  # its words must not be taken for the ids of collections
            name = f"{COLLECTION} Name"
        if language and not _LANGUAGE.fullmatch(language):
            self._noticed["language"].append(place)
            language = ""
        self.draft.field_names.add(name)
        return Field(name, language, self._is_private(value) or key(name) in self._private)

    def _is_private(self, value: Value) -> bool:
        return value.heading.private or not self._private.isdisjoint(map(key, (value.heading.name, value.copy_of)))

    def _follow(self, record: Record, heading: Field, link: int) -> str:
        """Notes the relationship. Gives the linked resource's title if anyone may see it."""
        kinds: tuple[Kind, ...] = ("item", "collection", "file")  # in Omeka S they share one series of ids
        target = next((self._records[kind, link] for kind in kinds if (kind, link) in self._records), None)
        private = heading.private or heading.name in self._withheld
        if private or not target:
            self._noticed["private-link" if private else "unknown-link"].append(record.place)
            return ""
        if record.kind == target.kind == "item":
            known, ends = common_name(heading.name), [record.id, link]
            if known and known.name == known.inverse:  # Omeka S users record these from both ends
                ends.sort()
            self._links.setdefault((ends[0], heading.name, ends[1]), record.place)
        titles = (value for value in target.values if value.heading.name == "Title" and not self._is_private(value))
        return next((value.text for value in titles), "") if target.public else ""
