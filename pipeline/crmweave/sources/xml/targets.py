"""Finds the records that a relationship may mean: by id, then by address, then by name."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from urllib.parse import unquote

from crmweave.archive.known_names import known_name
from crmweave.sources.xml.records import Link, Record
from crmweave.values import authorities
from crmweave.words import key

ACTORS = ("E21", "E39", "E74")
NAMES = ("Title", "Other name", "Parallel name")
_WEB = re.compile(r"https?://(?:www\.)?", re.IGNORECASE)
_Index = dict[str, set[Record]]


def plain(reference: str) -> str:
    """One spelling of an id or an address. An address begins with `//`."""
    reference = authorities.iri(reference) or reference
    if not (scheme := _WEB.match(reference)):
        return reference.lstrip("#")
    # AtoM gives one page with and without index.php, and names an export after a semicolon.
    rest = re.sub(r"/index\.php(?=/)|;(?:eac|ead|isaar|isad).*", "", unquote(reference[scheme.end() :]))
    return "//" + re.sub("/+", "/", rest).rstrip("/")


def references(link: Link) -> list[str]:
    """A bare id that its address only repeats is an authority's, and not one of this source."""
    own, address = plain(link.id), plain(link.address)
    return [each for each in ("" if own and _is_authority(address) else own, address) if each]


class Targets:
    def __init__(self, records: Sequence[Record], links: Iterable[Link]) -> None:
        """`links` are those that it will be asked about."""
        if all(map(_is_to_actor, links)):  # as a finding aid's are, so its components need no index
            records = [record for record in records if record.item.crm_class in ACTORS]
        self._ids: _Index = defaultdict(set)
        self._aliases: _Index = defaultdict(set)
        self._files: _Index = defaultdict(set)
        self._titles: _Index = defaultdict(set)
        self._other_names: _Index = defaultdict(set)
        for record in records:
            item = record.item
            self._ids[plain(item.identifier)].add(record)
            for alias in record.aliases:
                self._aliases[plain(alias)].add(record)
            if item.identifier.startswith(":"):  # ArchivesSpace writes /agents/people/5 as :agents:people:5
                self._aliases[item.identifier.replace(":", "/")].add(record)
            if record.whole is None and item.place:
                self._files[re.split(r"[/\\]", item.place.file)[-1]].add(record)
            if item.crm_class in ACTORS:
                for heading, names in item.fields.items():
                    if heading.name in NAMES:
                        for name in filter(None, map(key, names)):
                            (self._titles if heading.name == "Title" else self._other_names)[name].add(record)

    def identified(self, link: Link, source: Record) -> list[Record]:
        """Those that have the link's id or address, of the best kind of match that there is."""
        given = references(link)
        if link.id and (own := plain(link.id)) not in given:
            given += [own] if any(own == plain(each.item.identifier) for each in self.namesakes(link)) else []
        searches = [(index, each) for each in given for index in (self._ids, self._aliases)]
        for each in given:
            if not _is_authority(each):
                searches += self._by_ending(each, link)
        for index, text in searches:
            if found := _fitting(index.get(text, ()), link):
                return [record for record in found if record is not source] or found
        return []

    def _by_ending(self, reference: str, link: Link) -> list[tuple[_Index, str]]:
        """A file's name or an id may end an address. On the web, a short or numeric ending is not proof enough."""
        last, on_web = _ending(reference), reference.startswith("//")
        stem = last.removesuffix(".xml")
        searches = [(self._aliases, "/" + reference.split("/", 3)[-1])] if on_web else []
        is_distinct = len(stem) > 7 and re.search(r"\d", stem) and re.search(r"[^\W\d]", stem)
        is_file = not on_web and stem != last
        if is_distinct or is_file or any(stem == each.item.identifier for each in self.namesakes(link)):
            searches += [(self._ids, stem)]
        return searches + [(self._files, last)] * is_file

    def namesakes(self, link: Link) -> list[Record]:
        name = key(link.title)
        return _fitting(self._titles.get(name, ()), link) or _fitting(self._other_names.get(name, ()), link)


def contradicts(link: Link, record: Record) -> bool:
    """Whether the link's id or address, which is not the record's, shows that it means someone else."""
    has_id = not record.item.identifier.startswith("id-")
    own = [plain(each) for each in (*[record.item.identifier] * has_id, *record.aliases)]
    for given in references(link):
        if not given.startswith("//"):
            if has_id:
                return True
        elif any(host(each) == host(given) for each in own):
            return True
        elif has_id and not _is_authority(given):
            shape = _shape(_ending(given).removesuffix(".xml"))
            if "0" in shape and shape == _shape(_ending(own[0])):
                return True
    return False


def host(reference: str) -> str:
    return reference.split("/")[2].lower() if reference.startswith("//") else ""


def _fitting(records: Iterable[Record], link: Link) -> list[Record]:
    """A finding aid and an actor may have one id, and a person and a firm one name."""
    wanted = _is_to_actor(link)
    excluded = {"E21": "E74", "E74": "E21"}.get(link.crm_class)
    fitting = [each for each in records if wanted is None or (each.item.crm_class in ACTORS) == wanted]
    return [each for each in fitting if each.item.crm_class != excluded] or fitting


def _is_to_actor(link: Link) -> bool | None:
    """None if its target may be of either kind."""
    return link.crm_class in ACTORS or _wants_actor(link.name)


@cache
def _wants_actor(name: str) -> bool | None:
    known = known_name(name)
    pattern = known.meaning.patterns[0] if known and known.meaning.patterns else ""
    if known and pattern in ("production", "authorship"):
        return known.meaning.reverse
    if known and pattern in ("about", "reference") and known.meaning.reverse:
        return False
    return True if pattern == "identity" else None


def _is_authority(reference: str) -> bool:
    return reference.startswith("//") and bool(authorities.iri(f"https:{reference}"))


def _ending(reference: str) -> str:
    return re.split(r"[/=#\\]", reference)[-1]


def _shape(identifier: str) -> str:
    return re.sub(r"\d+", "0", identifier)
