"""Turns the records' links into relationships, and makes an item for a target that is outside the source."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from crmweave.archive.model import Field, Item, Value
from crmweave.archive.settings import FieldChoice
from crmweave.sources.draft import Draft, RelationshipRow
from crmweave.sources.xml.broad_types import without_broad_repeats
from crmweave.sources.xml.records import Link, Record
from crmweave.sources.xml.targets import ACTORS, NAMES, Targets, contradicts, host, plain, references
from crmweave.values import authorities
from crmweave.words import digest, key

_REMARK = "Note on a relationship"


def add_relationships(records: Sequence[Record], draft: Draft, deleted: Iterable[str]) -> None:
    """No item is made for a target that has one of the `deleted` ids or addresses."""
    links = [(record, _with_authority(link)) for record in records for link in record.links]
    if not links:
        return
    # What a private record calls an outside actor must not become its public name.
    links.sort(key=lambda pair: (not pair[0].item.public, pair[1].otherwise is not None))
    targets, outside = Targets(records, (link for _, link in links)), _Outside(records, draft)
    identified = [targets.identified(link, record) for record, link in links]
    claims = _claims(link for (_, link), found in zip(links, identified, strict=True) if not found)
    rows: dict[object, RelationshipRow] = {}
    gone = set(map(plain, deleted))
    for (record, link), found in zip(links, identified, strict=True):
        if link.crm_class and not found and not gone.isdisjoint(references(link)):
            continue
        namesakes = [] if found else targets.namesakes(link)
        if namesakes:
            found = [each for each in namesakes if not contradicts(link, each)]
            if any(len(claims[key(link.title), host(each)]) > 1 for each in references(link)):
                found = [each for each in found if not each.item.public]
        hidden = [each for each in found if not each.item.public]
        if found == [record]:
            target = None
        elif len(found) == 1 or (hidden and (not namesakes or hidden == found)):
            target = (hidden or found)[0].item
        else:
            # As a field's text, the name would be taken for its namesake.
            target = outside.item(link, record, link.crm_class or ("E39" if namesakes and link.otherwise else ""))
        if target:
            said = (id(record), link.name, id(target), link.particulars)
            rows.setdefault(said, RelationshipRow(link.place, record.item, link.name, target, link.particulars))
            if link.otherwise and link.title and record.item.public:
                _add_name(target, link.title, draft)
        elif link.otherwise:
            record.add(*link.otherwise)
        if link.remark:
            draft.fields.setdefault(_REMARK, FieldChoice("none"))
            heading = Field(_REMARK, private=bool(target and not target.public))
            record.add(heading, f"{link.title or link.id}: {link.remark}")
    draft.relationships += without_broad_repeats(rows.values())


def _add_name(actor: Item, name: str, draft: Draft) -> None:
    """The finding aid's own form of an originator's name would otherwise be lost."""
    known = (each for heading in NAMES for _, each in actor.entries(heading))
    if actor.crm_class in ACTORS and key(name) not in map(key, known):
        draft.fields.setdefault("Other name", FieldChoice("other-name", type="Other name"))
        actor.fields[Field("Other name")] = (*actor.fields.get(Field("Other name"), ()), name)


def _with_authority(link: Link) -> Link:
    """An originator's value knows the address of an id such as `n79000001`, which the link has bare."""
    value = link.otherwise[1] if link.otherwise else ""
    return link._replace(address=value.authority) if isinstance(value, Value) and value.authority else link


def _claims(links: Iterable[Link]) -> dict[tuple[str, str], set[str]]:
    """The addresses that go with each name on each site. Of two, neither is known to be the record of that name."""
    claims: dict[tuple[str, str], set[str]] = defaultdict(set)
    for link in links:
        for reference in references(link):
            claims[key(link.title), host(reference)].add(reference)
    return claims


class _Outside:
    """Items known by a name and a link alone. One is private unless a public record names it."""

    def __init__(self, records: Sequence[Record], draft: Draft) -> None:
        self._taken = {record.item.identifier for record in records}
        self._made: dict[str, Item] = {}
        self._draft = draft

    def item(self, link: Link, source: Record, crm_class: str) -> Item | None:
        """With no class, only an item that another link has made."""
        known_by = next(reversed(references(link)), "")
        handle = known_by or f"name {key(link.title)}"
        if (item := self._made.get(handle)) is None:
            if not crm_class:
                return None
            is_free = known_by and not host(known_by) and known_by not in self._taken
            identifier = known_by if is_free else f"id-{digest('outside', handle)}"
            item = self._made[handle] = Item(identifier, {}, source.item.public, link.place, crm_class)
            self._draft.items.append(item)
        elif not crm_class and not known_by:
            return None
        if source.item.public or not item.public:
            if item.crm_class == "E39":
                item.crm_class = crm_class or "E39"
            if link.title:
                item.fields.setdefault(Field("Title"), (link.title,))
            self._add_address(item, link)
        return item

    def _add_address(self, item: Item, link: Link) -> None:
        for address in (link.address, link.id):
            if host(plain(address)):
                name, pattern = ("Authority", "authority") if authorities.iri(address) else ("Link", "page")
                self._draft.fields.setdefault(name, FieldChoice(pattern))
                item.fields.setdefault(Field(name), (address,))
