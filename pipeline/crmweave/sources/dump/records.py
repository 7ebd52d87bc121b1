"""Omeka's items and collections, with their values, types, tags, files and map locations."""

from collections import defaultdict
from collections.abc import Iterator
from urllib.parse import quote

from crmweave.archive.model import COLLECTION, Field, Item
from crmweave.findings import Finding, Place, unusable
from crmweave.sources.dump.tables import Tables
from crmweave.sources.dump.text import Cleaner
from crmweave.words import key

_ITEM_TYPE, _TAGS, _COLLECTION, _FILE = Field("Item Type"), Field("Tags"), Field(COLLECTION), Field("File")
OWN_FIELDS = {field.name for field in (_ITEM_TYPE, _TAGS, _COLLECTION, _FILE)}  # those that are no element
_LOCATION = ("Latitude", "Longitude", "Address")
_OMEKA_1_RECORD_TYPES = [("2", "Item")]


class Records:
    """`items` and `collections` are keyed by Omeka's id."""

    def __init__(self, tables: Tables, fields: dict[str, Field], clean: Cleaner) -> None:
        self.findings: list[Finding] = []
        self.items: dict[str, Item] = {}
        self.collections: dict[str, Item] = {}
        self._tables, self._fields, self._clean = tables, fields, clean

    def read(self, identifying: list[str], site: str | None) -> None:
        self._read_collections()
        self._read_items(identified_by_id=not identifying)
        self._read_texts(identifying)
        for heading, values in ((_TAGS, self._tags()), (_FILE, self._files(site))):
            by_item: defaultdict[str, dict[str, None]] = defaultdict(dict)
            for item_id, value in values:
                if value and item_id in self.items:
                    by_item[item_id][value] = None  # in Omeka 1, each user may add the same tag
            for item_id, distinct in by_item.items():
                _add(self.items[item_id], heading, *distinct)
        self._read_locations()

    def covers(self) -> list[tuple[Item, Item | None]]:
        """AvantRelationships names the item that lends its image by identifier. One that several have names none."""
        rows = list(self._tables.cells("relationship_images"))
        named: defaultdict[str, list[Item]] = defaultdict(list)
        for item in self.items.values() if rows else ():
            named[item.identifier].append(item)
        lenders = ((item_id, named[name]) for _, item_id, text in rows if (name := self._clean(text)))
        return [(self.items[id], found[0] if len(found) == 1 else None) for id, found in lenders if id in self.items]

    def _read_locations(self) -> None:
        """The Geolocation plugin's point. An element of the same name keeps its field, and its privacy, to itself."""
        taken = {key(field.name) for field in self._fields.values()}
        prefix = "" if taken.isdisjoint(map(key, _LOCATION)) else "Map "
        for _, item_id, *cells in self._tables.cells("locations"):
            if item := self.items.get(item_id):
                for name, cell in zip(_LOCATION, cells, strict=True):
                    if text := self._clean(cell):
                        _add(item, Field(prefix + name), text)

    def _read_texts(self, identifying: list[str]) -> None:
        """The values that describe files are left out."""
        records_of = {"Item": self.items, "Collection": self.collections}
        numbered = list(self._tables.cells("record_types")) or _OMEKA_1_RECORD_TYPES
        records_of |= {id: records_of[name] for id, name in numbered if name in records_of}
        clean, headings = self._clean, self._fields
        further: defaultdict[tuple[Item, Field], list[str]] = defaultdict(list)
        strays = []
        for line, (_, record_id, kind, element_id, html, text) in self._tables.rows("element_texts"):
            if kind not in records_of or not (record := records_of[kind].get(record_id)):
                continue
            if not (heading := headings.get(element_id)):
                strays.append(line)
            elif text := clean(text, html == "1"):
                if heading in record.fields:
                    further[record, heading].append(text)
                else:
                    record.fields[heading] = (text,)
                if not record.identifier and element_id in identifying:
                    record.identifier = text
        for (record, heading), texts in further.items():
            _add(record, heading, *texts)
        if strays:
            message = (
                "Values whose element has been deleted are left out, as they are in Omeka. "
                f"The dump has {len(strays):,}, and this is the first."
            )
            place = self._tables.place("element_texts", strays[0])
            self.findings.append(Finding("unknown-element", "info", message, place))

    def _read_collections(self) -> None:
        for line, (id, public, name, description) in self._tables.rows("collections"):
            place = self._tables.place("collections", line)
            collection = self._record(id, public, place)
            # Omeka 1 keeps these in the collection's own row.
            for heading, text in ((Field("Title"), name), (Field("Description"), description)):
                if text := self._clean(text):
                    _add(collection, heading, text)
            self.collections[id] = collection

    def _read_items(self, identified_by_id: bool) -> None:
        type_names = {id: self._clean(name) for id, name in self._tables.cells("item_types")}
        file, part = self._tables.file, self._tables.part("items")
        for line, (id, type_id, collection_id, public) in self._tables.rows("items"):
            identifier = id if identified_by_id else ""
            item = self.items[id] = self._record(identifier, public, Place(file, None, line, part))
            if type_name := type_names.get(type_id):
                _add(item, _ITEM_TYPE, type_name)
            if collection_id in self.collections:
                _add(item, _COLLECTION, collection_id)

    def _record(self, identifier: str, public: str, place: Place) -> Item:
        if public not in ("0", "1"):
            message = (
                "This row's public flag is neither 0 nor 1, so it is not known whether it may be shown. "
                "Save the record in Omeka, then export the dump again."
            )
            self.findings.append(unusable(message, place))
        return Item(identifier, {}, public == "1", place)

    def _tags(self) -> Iterator[tuple[str, str]]:
        names = {id: self._clean(name) for id, name in self._tables.cells("tags")}
        for table in ("records_tags", "taggings"):
            for _, record_id, kind, tag_id in self._tables.cells(table):
                if kind == "Item":
                    yield record_id, names.get(tag_id, "")

    def _files(self, site: str | None) -> Iterator[tuple[str, str]]:
        root = site.rstrip("/") + "/" if site else ""
        # Omeka shows the files that were put in order, then the others.
        files = sorted(self._tables.cells("files"), key=lambda cells: (not cells[2], cells[2].zfill(20)))
        for _, item_id, _, name, omeka_1_name in files:
            folder = "files/original/" if name else "archive/files/"
            if stored := self._clean(name or omeka_1_name):
                yield item_id, root + folder + quote(stored)


def _add(item: Item, heading: Field, *values: str) -> None:
    item.fields[heading] = item.fields.get(heading, ()) + values
