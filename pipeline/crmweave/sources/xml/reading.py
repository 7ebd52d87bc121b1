"""Reads XML documents into a draft. Records are found at any depth, so a wrapper such as OAI-PMH's is passed over."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from functools import partial
from itertools import count
from pathlib import Path

from crmweave.archive.model import Item
from crmweave.archive.settings import Settings
from crmweave.findings import Finding, InputError, Place
from crmweave.forks import cores_for_forks, forked
from crmweave.sources.draft import Draft
from crmweave.sources.xml.crosswalks import compile_crosswalk, crosswalk_files
from crmweave.sources.xml.documents import Document, documents, xml_files
from crmweave.sources.xml.identifiers import identify
from crmweave.sources.xml.links import add_relationships
from crmweave.sources.xml.oai import Envelopes
from crmweave.sources.xml.own_lines import idle_lines
from crmweave.sources.xml.parsing import line_of, local_name
from crmweave.sources.xml.pruning import Pruner
from crmweave.sources.xml.records import Record, RecordReader
from crmweave.sources.xml.shares import Done, Share

_SMALLEST_SHARE = 500_000  # bytes; below this a fork saves nothing
_MOST_SHARES = 4  # each parses the whole source, and takes memory


def read_xml(path: Path, settings: Settings) -> Draft:
    """The result is the same on any number of cores."""
    return (_on_several_cores(path, settings) or _Reading(settings, Share()).of_files(path)).draft()


def read_documents(given: Iterable[Document], settings: Settings) -> Draft:
    return _Reading(settings, Share()).of_documents(given).draft()


def _on_several_cores(path: Path, settings: Settings) -> "_Reading | None":
    """None if the source is small, has a fault or changed meanwhile. One core then finds every fault, in order."""

    def work(number: int) -> Done:
        return _Reading(settings, Share(number, cores)).of_files(path).share.done()

    before = _sizes_and_times(path)
    cores = min(cores_for_forks(), _MOST_SHARES, sum(size for size, _ in before.values()) // _SMALLEST_SHARE)
    if cores < 2:
        return None
    with ExitStack() as stack:
        results = {number: stack.enter_context(forked(partial(work, number))) for number in range(1, cores)}
        try:
            reading = _Reading(settings, Share(0, cores)).of_files(path)
        except InputError:
            return None
        for number, result in results.items():
            if (done := result()) is None or _sizes_and_times(path) != before:
                return None
            reading.share.absorb(number, done)
    return reading


def _sizes_and_times(path: Path) -> dict[Path, tuple[int, int]]:
    try:
        return {file: ((status := file.stat()).st_size, status.st_ctime_ns) for file in xml_files(path)}
    except OSError:  # reading will say what is wrong
        return {}


class _Reading:
    """One pass through a source. It finds every record, and runs the crosswalks on those of its share."""

    def __init__(self, settings: Settings, share: Share) -> None:
        self.share, self._settings = share, settings
        self._crosswalks = [compile_crosswalk(name, settings.xml) for name in crosswalk_files()]
        self._readers = {root: each for each in map(RecordReader, self._crosswalks) for root in each.crosswalk.roots}
        self._records: list[Record] = []
        self._findings: list[Finding] = []
        self._unread: list[Finding] = []
        self._envelopes = Envelopes(self._findings)

    def of_files(self, path: Path) -> "_Reading":
        return self.of_documents(documents(path, self._unread))

    def of_documents(self, given: Iterable[Document]) -> "_Reading":
        """Raises one InputError for all the documents that are malformed."""
        problems: list[Finding] = []
        for document in given:
            try:
                self._read(document)
            except InputError as error:
                problems += error.findings
        if problems:
            raise InputError(list({(each.message, each.place): each for each in problems}.values()))
        return self

    def draft(self) -> Draft:
        notes = self.share.notes()
        draft = Draft(from_crosswalks=True, fields=notes.choices | notes.own_choices, findings=self._findings)
        records = self._envelopes.current(self._records, draft.findings)
        identify(records, draft.findings)
        draft.items = [record.item for record in records]
        for crosswalk in self._crosswalks:
            draft.unclaimed += notes.unclaimed_paths(crosswalk.name)
            draft.findings += idle_lines(crosswalk, self._settings.xml, notes)
        add_relationships(records, draft, self._envelopes.deleted)
        draft.findings += self._unread
        return draft

    def _read(self, document: Document) -> None:
        names = {*self._readers, *(name for crosswalk in self._crosswalks for name in crosswalk.parts)}
        open_records: list[tuple[object, Record, Iterator[int]]] = []  # each with the positions for its parts
        reader, pruner = None, Pruner()
        for event, element in self._envelopes.elements(document, names):
            if event == "start":
                name, whole = local_name(element.tag), open_records[-1][1] if open_records else None
                reader = reader if whole else self._readers.get(name)
                if reader and (whole is None or name in reader.crosswalk.parts):
                    record = Record(Item("", {}, True, Place(document.name, None, line_of(element))), whole)
                    if whole:
                        record.item.order = next(open_records[-1][2])
                    self._records.append(record)
                    self._envelopes.add(record)
                    open_records.append((element, record, count(1)))
            elif reader and open_records and element is open_records[-1][0]:
                record = open_records.pop()[1]
                if notes := self.share.take(record):
                    reader.read(element, record, notes)
                else:
                    element.tag = local_name(element.tag)  # as reading leaves it, for the XPaths of its neighbours
                pruner.done(element, is_part=bool(open_records))
