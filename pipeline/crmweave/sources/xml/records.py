"""Reads one record's element by its crosswalk."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import chain
from typing import Any, NamedTuple

from crmweave.archive.model import DETAILS, Field, Item, Particulars, UnclaimedPath, Value
from crmweave.archive.settings import FieldChoice
from crmweave.findings import Place
from crmweave.sources.xml.crosswalks import Crosswalk, Expression, Line, Mark, Plain, Step, XPath, choice_of
from crmweave.sources.xml.languages import (
    LANGUAGE_STEPS,
    has_language,
    has_own_languages,
    label_by_first_title,
    language_of,
)
from crmweave.sources.xml.notes import Notes
from crmweave.sources.xml.own_lines import OwnLines
from crmweave.sources.xml.parsing import Element, drop_namespaces, empty, line_of
from crmweave.sources.xml.text import has_own_text, readable
from crmweave.sources.xml.unclaimed import path_field, unclaimed_text
from crmweave.sources.xml.withheld import withheld_elements, withheld_field
from crmweave.values.languages import tag
from crmweave.words import digest, key

_ON_RECORD_ALONE = FieldChoice("none")
_NO_STEP = Step()


class Link(NamedTuple):
    """A relationship whose target is yet to be found."""

    place: Place
    name: str
    id: str
    address: str
    title: str
    crm_class: str  # of the item that is made for a target outside the source; empty to make none
    particulars: Particulars
    otherwise: tuple[Field, str] | None  # the value that stands for it if the target is outside the source
    remark: str = ""  # kept on the record, and private if the target is


@dataclass(slots=True, eq=False)
class Record:
    item: Item
    whole: "Record | None" = None
    key: str = ""  # for a record with no identifier: what tells it from the other parts of its whole
    content: str = ""  # a digest of what else tells it from them
    local_id: str = ""  # an id that is its own only within its document
    aliases: tuple[str, ...] = ()  # further ids and addresses by which other records may name it
    links: list[Link] = field(default_factory=list)

    def add(self, heading: Field, value: str) -> None:
        if value not in (values := self.item.fields.setdefault(heading, (value,))):
            self.item.fields[heading] = (*values, value)

    def contents(self) -> tuple[Any, ...]:
        """All that a `RecordReader` gives it, as a tuple, which is quick to send to another process."""
        item = self.item
        of_item = item.identifier, item.fields, item.public, item.crm_class
        return *of_item, self.key, self.content, self.local_id, self.aliases, self.links

    def fill(self, contents: tuple[Any, ...]) -> None:
        item = self.item
        item.identifier, item.fields, item.public, item.crm_class = contents[:4]
        self.key, self.content, self.local_id, self.aliases, self.links = contents[4:]


class RecordReader:
    def __init__(self, crosswalk: Crosswalk) -> None:
        self.crosswalk = crosswalk
        self._own = OwnLines(crosswalk)
        self._headings: dict[tuple[str, str], Field] = {}
        self._used: set[Element] = set()  # claimed
        self._read: list[Element] = []  # by the line that is being tried
        self._left: list[tuple[Element, str]] = []  # with text that was unclaimed when the walk passed
        self._idle_among = lru_cache(maxsize=256)(self._finding_nothing)
        self._above: tuple[Element | None, str] = None, ""  # the last record's parent, and its language

    def read(self, element: Element, record: Record, notes: Notes) -> None:
        """The elements of its parts must have been emptied. Private elements are taken out of the tree first."""
        self._notes, self._choices = notes, notes.choices
        tree = list(element.iter())  # while these are held, lxml makes each element's object and name only once
        names = drop_namespaces(tree)
        self._idle = self._idle_among(names)
        self._record, item, about = record, record.item, self.crosswalk.record
        item.public = item.public and not self._found(about.get("private", ()), element)
        self._used.clear()
        self._left.clear()
        self._root, self._record_language = element, self._language_of_record(element, names)
        self._has_languages = not names.isdisjoint(LANGUAGE_STEPS) and has_own_languages(element)
        self._is_bare = not (self._has_languages or self._record_language)
        self._take_out_private(element, withheld_elements(tree[1:], names))
        item.identifier = self._text(about.get("identifier", ()), element) or item.identifier
        item.crm_class = self._text(about.get("class", ()), element)
        record.key = self._text(about.get("key", ()), element)
        record.local_id = self._text(about.get("local_id", ()), element)
        if content := self._text(about.get("content", ()), element):
            record.content = digest(content.replace(" ", ""))
        for xpath in about.get("aliases", ()):
            if xpath not in self._idle:
                record.aliases += tuple(self._texts((xpath,), element))
        for mark in self.crosswalk.marks:
            self._mark(mark, element)
        self._walk(element, self.crosswalk.paths, "", False)
        for left, path in self._left:
            if left not in self._used:
                self._keep(left, path)
        if self._has_languages:
            label_by_first_title(item, self._choices)

    def _finding_nothing(self, names: frozenset[str]) -> frozenset[XPath]:
        """The XPaths that need not run on a record with only these names."""
        names |= {f"@{mark.attribute}" for mark in self.crosswalk.marks}
        return frozenset(
            xpath for xpath, needs in self.crosswalk.needs.items() if not any(map(names.issuperset, needs))
        )

    def _found(self, expression: Expression, element: Element) -> list[Any]:
        """The results of those of its XPaths that have any."""
        if self._idle.issuperset(expression):
            return []
        return [found for xpath in expression if xpath not in self._idle and (found := xpath(element))]

    def _language_of_record(self, root: Element, names: frozenset[str]) -> str:
        if not names.isdisjoint(LANGUAGE_STEPS):
            return language_of(root)
        if (parent := root.getparent()) is not self._above[0]:
            self._above = parent, language_of(parent)
        return self._above[1]

    def _mark(self, mark: Mark, root: Element) -> None:
        seen: Counter[str] = Counter()
        for element in mark.select(root):
            text = self._text(mark.text, element)
            seen[key(text)] += 1
            element.set(mark.attribute, f"{text} #{seen[key(text)]}" if mark.numbered else text)

    def _take_out_private(self, root: Element, withheld: list[tuple[Element, str]]) -> None:
        """All are chosen before any is taken out, since that changes what a test finds."""
        self._own.begin(root, self._record_language, self._notes)
        chosen = self._own.private_elements()
        marked = self._found(self.crosswalk.record.get("private_elements", ()), root)
        if not (chosen or marked or withheld):
            return
        if root in chosen:
            self._record.item.public = False
        for element in (*chain(*marked), *chosen, *(element for element, name in withheld if not name)):
            self._take_out(element, root)
        for element, name in withheld:
            self._take_out(element, root, name)
        self._own.begin(root, self._record_language, self._notes)

    def _take_out(self, hidden: Element, root: Element, name: str = "") -> None:
        """Its text goes under `name`, or else under its path as a private field. No path reaches it afterwards."""
        above = list(hidden.iterancestors())
        if root not in above:
            return
        names = [each.tag for each in (hidden, *above[: above.index(root)])]
        path = "/".join(each for each in reversed(names) if each not in self.crosswalk.through) or hidden.tag
        if text := readable(hidden, self.crosswalk.layout):
            heading = Field(name or path_field(self.crosswalk.name, path), private=not name)
            self._choices.setdefault(heading.name, _ON_RECORD_ALONE)
            self._record.add(heading, text)
        empty(hidden)

    def _walk(self, element: Element, step: Step, path: str, claimed: bool) -> None:
        for line in step.lines:
            if line.choice:
                if gave := self._own.run(line, element, self._apply_own):
                    self._used.update(self._own.originals(self._used))
            elif (when := line.when) is not None and (when in self._idle or not when(element)):
                continue
            elif line.plain and self._is_bare:
                gave = self._claim_plain(line, line.plain, element)
            else:
                gave = self._apply(line, element)
            if gave and not line.also:
                break
        claimed = claimed or element in self._used
        if not claimed and has_own_text(element):
            self._left.append((element, path or "."))
            claimed = True
        if (step.below or not claimed) and len(element):
            self._walk_children(element, step, path, claimed)

    def _walk_children(self, element: Element, step: Step, path: str, claimed: bool) -> None:
        parts, through, above = self.crosswalk.parts, self.crosswalk.through, path and f"{path}/"
        for child in element:
            name = child.tag
            if name in parts:
                continue
            if name in through and name not in step.below:
                taken = claimed or child in self._used
                if not taken and has_own_text(child):
                    self._left.append((child, above + name))
                    taken = True
                self._walk_children(child, step, path, taken)
            else:
                self._walk(child, step.below.get(name, _NO_STEP), above + name, claimed)

    def _keep(self, element: Element, path: str) -> None:
        for inner in list(element.iterdescendants()) if len(element) else ():
            if inner not in self._used and (held := withheld_field(inner.tag)):
                self._take_out(inner, self._root, held)
        name, noted = path_field(self.crosswalk.name, path), (self.crosswalk.name, path)
        if noted not in self._notes.unclaimed:
            self._choices.setdefault(name, _ON_RECORD_ALONE)
            place = self._record.item.place._replace(line=line_of(element))
            by_line = path != "." and element.tag not in self.crosswalk.through
            self._notes.first_unclaimed[noted] = UnclaimedPath(self.crosswalk.name, path, name, 0, place, by_line)
        self._notes.unclaimed[noted] += 1
        text = unclaimed_text(element, self._used, self.crosswalk.layout)
        self._record.add(self._heading(name, self._language(element)), text)

    def _apply_own(self, line: Line, element: Element) -> bool:
        return (line.when is None or line.when(element)) and self._apply(line, element)

    def _apply(self, line: Line, element: Element) -> bool:
        """Whether the line, whose `when` holds, gave anything."""
        if line.skip:
            self._used.add(element)
            return True
        if line.each is None:
            gave = self._claim(line, element)
        else:
            found = line.each(element)
            if line.choice and not (isinstance(found, list) and all(isinstance(each, Element) for each in found)):
                raise TypeError
            gave = any([self._claim(line, each) for each in found])  # noqa: C419 (every one is given)
        if gave and line.claims:
            self._used.add(element)
        return gave

    def _claim_plain(self, line: Line, plain: Plain, element: Element) -> bool:
        """A shorter way to what `_claim` does, for most lines of a record that marks no language."""
        heading, choice, expression, has_details = plain
        read = self._read = [element] if line.claims or not expression else []
        if expression:
            if not (texts := self._texts(expression, element, line)):
                return False
        elif text := readable(element, self.crosswalk.layout, line.without, line.join):
            texts = [text]
        else:
            return False
        if has_details:
            texts = self._with_details(texts, line, element)
        self._used.update(read)
        if choice:
            self._choices.setdefault(heading.name, choice)
        for text in texts:
            self._record.add(heading, text)
        return True

    def _claim(self, line: Line, element: Element) -> bool:
        """What a line has read is claimed only if the line gives something."""
        self._read.clear()
        if gave := self._give(line, element):
            self._used.update(self._read)
        return gave

    def _give(self, line: Line, element: Element) -> bool:
        values = self._values(line, element) if "field" in line.templates else []
        if "relationship" in line.expressions and (links := self._links(line, element, values)):
            self._record.links += links
            return True
        for heading, value in values:
            self._record.add(heading, value)
        return bool(values)

    def _values(self, line: Line, element: Element) -> list[tuple[Field, str]]:
        templates, expressions = line.templates, line.expressions
        if line.let:
            names = {name: self._text(expression, element) for name, expression in line.let.items()}
            templates = {name: " ".join(template.format_map(names).split()) for name, template in templates.items()}
        if not (name := templates["field"]):
            return []
        if "text" in expressions:
            texts = self._texts(expressions["text"], element, line)
        else:
            texts = [text] if (text := readable(element, self.crosswalk.layout, line.without, line.join)) else []
            self._read.append(element)
        if not texts:
            return []
        if line.choice and "pattern" in line.choice.line:
            self._notes.own_choices[name] = choice_of(templates)
        if "pattern" in templates and name not in self._choices:
            self._choices[name] = choice_of(templates)
        languages = self._languages(line, element, templates, len(texts))
        if len(expressions) > ("text" in expressions):
            texts = self._with_details(texts, line, element)
        return [(self._heading(name, language), text) for language, text in zip(languages, texts, strict=True)]

    def _with_details(self, texts: list[str], line: Line, element: Element) -> list[str]:
        details = {}
        for name in DETAILS:
            if name in line.expressions and (detail := self._text(line.expressions[name], element)):
                details[name] = detail
        return [Value(text, **details) for text in texts] if details else texts

    def _languages(self, line: Line, element: Element, templates: Mapping[str, str], count: int) -> list[str]:
        """Of the texts that were just read."""
        if "language" in line.expressions and (given := self._text(line.expressions["language"], element)):
            return [tag(given)] * count
        if self._is_bare:
            return [""] * count
        xpath, sources = self._source if "text" in line.expressions else (None, [element])
        name = templates["field"]
        pattern = self.crosswalk.own_patterns.get(name) or templates.get("pattern") or key(name)
        if not has_language(pattern, xpath.path if xpath else "."):
            return [""] * count
        return [self._language(each) for each in sources]

    def _language(self, element: Element) -> str:
        return language_of(element) if self._has_languages else self._record_language

    def _links(self, line: Line, element: Element, values: list[tuple[Field, str]]) -> list[Link]:
        """One for each of the line's periods."""

        def text(name: str, within: Element = element) -> str:
            return self._text(line.expressions.get(name, ()), within, line)

        target = text("target_id"), text("target_address"), text("target_name")
        if not (any(target) and (name := text("relationship"))):
            return []
        periods = [each for xpath in line.expressions.get("periods", ()) for each in xpath(element)]
        if "periods" not in line.expressions:
            periods = [element]
        dates = [(text("begin", each), text("end", each)) for each in periods] or [("", "")]
        roles, otherwise = (text("source_role"), text("target_role")), values[0] if values else None
        place = self._record.item.place._replace(line=line_of(element))
        crm_class, remark = text("target_class"), text("remark")
        return [
            Link(place, name, *target, crm_class, Particulars(begin, "", end, "", *roles), otherwise, remark)
            for begin, end in dates
        ]

    def _heading(self, name: str, language: str) -> Field:
        if (heading := self._headings.get((name, language))) is None:
            heading = self._headings[name, language] = Field(name, language)
        return heading

    def _text(self, expression: Expression, element: Element, line: Line | None = None) -> str:
        """The first of its `_texts`."""
        for xpath in expression:
            if xpath in self._idle or not (found := xpath(element)):
                continue
            if isinstance(found, str):
                if text := " ".join(found.split()):
                    return text
                continue
            for each in found if isinstance(found, list) else ():
                if isinstance(each, str):
                    if text := " ".join(each.split()):
                        return text
                elif not isinstance(each, (bool, float)):
                    shape = (line.without, line.join) if line else ()
                    if text := readable(each, self.crosswalk.layout, *shape):
                        self._read.append(each)
                        return text
        return ""

    def _texts(self, expression: Expression, element: Element, line: Line | None = None) -> list[str]:
        """An element whose text is taken counts as claimed."""
        for xpath in expression:
            if xpath in self._idle or not (found := xpath(element)):
                continue
            if isinstance(found, str):
                if text := " ".join(found.split()):
                    self._source = xpath, [element]
                    return [text]
                continue
            texts: list[str] = []
            sources: list[Element] = []
            for each in found if isinstance(found, list) else ():
                if isinstance(each, str):
                    text = " ".join(each.split())
                elif isinstance(each, (bool, float)):
                    continue
                else:
                    shape = (line.without, line.join) if line else ()
                    if text := readable(each, self.crosswalk.layout, *shape):
                        self._read.append(each)
                if text:
                    texts.append(text)
                    sources.append(element if isinstance(each, str) else each)
            if texts:
                self._source = xpath, sources
                return texts
        return []
