"""Omeka's items and collections, with their values, types, tags and files."""

from collections import defaultdict
from collections.abc import Iterator
from urllib.parse import quote

from crmweave.archive.model import COLLECTION, Field, Item
from crmweave.findings import Finding, Place, unusable
from crmweave.sources.dump.tables import Tables
from crmweave.sources.dump.text import Cleaner

_ITEM_TYPE, _TAGS, _COLLECTION, _FILE = Field("Item Type"), Field("Tags"), Field(COLLECTION), Field("File")
OWN_FIELDS = {field.name for field in (_ITEM_TYPE, _TAGS, _COLLECTION, _FILE)}  # those that are no element
_OMEKA_1_RECORD_TYPES = {"2": "Item"}

# By the id of a record, then by the id of an element.
_Texts = defaultdict[str, dict[str, list[str]]]


class Records:
    """`items` and `collections` are keyed by Omeka's id."""

    def __init__(self, tables: Tables, fields: dict[str, Field], clean: Cleaner) -> None:
        self.findings: list[Finding] = []
        self.items: dict[str, Item] = {}
        self.collections: dict[str, Item] = {}
        self._tables, self._fields, self._clean = tables, fields, clean
        self._item_texts: _Texts = defaultdict(dict)
        self._collection_texts: _Texts = defaultdict(dict)

    def read(self, identifying: list[str], site: str | None) -> None:
        self._read_texts()
        self._read_collections()
        self._read_items(identifying)
        for heading, values in ((_TAGS, self._tags()), (_FILE, self._files(site))):
            by_item: defaultdict[str, dict[str, None]] = defaultdict(dict)
            for item_id, value in values:
                if value and item_id in self.items:
                    by_item[item_id][value] = None  # in Omeka 1, each user may add the same tag
            for item_id, distinct in by_item.items():
                _add(self.items[item_id], heading, *distinct)

    def _read_texts(self) -> None:
        """The values that describe files are left out."""
        texts_of = {"Item": self._item_texts, "Collection": self._collection_texts}
        numbered = {cells[0]: cells[1] for cells in self._tables.cells("record_types")} or _OMEKA_1_RECORD_TYPES
        texts_of |= {id: texts_of[name] for id, name in numbered.items() if name in texts_of}
        clean, fields = self._clean, self._fields
        strays = []
        for line, (_, record_id, kind, element_id, html, text) in self._tables.rows("element_texts"):
            if kind not in texts_of:
                continue
            if element_id not in fields:
                strays.append(line)
            elif text := clean(text, html == "1"):
                texts_of[kind][record_id].setdefault(element_id, []).append(text)
        if strays:
            message = (
                f"Values whose element has been deleted are left out, as in Omeka: {len(strays):,}, "
                "of which this is the first."
            )
            place = self._tables.place("element_texts", strays[0])
            self.findings.append(Finding("unknown-element", "info", message, place))

    def _read_collections(self) -> None:
        for line, (id, public, name, description) in self._tables.rows("collections"):
            place = self._tables.place("collections", line)
            collection = self._record(id, self._collection_texts.pop(id, {}), public, place)
            # Omeka 1 keeps these in the collection's own row.
            for heading, text in ((Field("Title"), name), (Field("Description"), description)):
                if text := self._clean(text):
                    _add(collection, heading, text)
            self.collections[id] = collection

    def _read_items(self, identifying: list[str]) -> None:
        type_names = {id: self._clean(name) for id, name in self._tables.cells("item_types")}
        file, part = self._tables.file, self._tables.part("items")
        for line, (id, type_id, collection_id, public) in self._tables.rows("items"):
            texts = self._item_texts.pop(id, {})
            identifier = next((texts[e][0] for e in identifying if e in texts), "") if identifying else id
            item = self.items[id] = self._record(identifier, texts, public, Place(file, None, line, part))
            if type_name := type_names.get(type_id):
                _add(item, _ITEM_TYPE, type_name)
            if collection_id in self.collections:
                _add(item, _COLLECTION, collection_id)

    def _record(self, identifier: str, texts: dict[str, list[str]], public: str, place: Place) -> Item:
        if public not in ("0", "1"):
            message = (
                "This row's public flag is neither 0 nor 1, so it is not known whether it may be shown. "
                "Save the record in Omeka, then export the dump again."
            )
            self.findings.append(unusable(message, place))
        fields: dict[Field, tuple[str, ...]] = {}
        for element_id, values in texts.items():
            heading = self._fields[element_id]
            fields[heading] = fields.get(heading, ()) + tuple(values)
        return Item(identifier, fields, public == "1", place)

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
