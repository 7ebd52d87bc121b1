"""Finds the file and line of an observation in RDF files. Parsers give no positions, so it goes by the text."""

import re
import sys
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from urllib.parse import unquote

from crmweave.findings import Place
from crmweave.rdf.terms import Node, split_literal
from crmweave.sources.unpacking import unpacked
from crmweave.validation.descriptions import DescriptionFinder
from crmweave.validation.observations import Observation

_WORD = re.compile(r"[\w%~.-]*[\w%~]")
_NEAR = 30  # lines from a subject to the end of its description, where the text does not show that

Position = tuple[int, int]  # the number of a file, and of a line


def _word(term: Node | None) -> str:
    """The part of a term that appears however it is abbreviated: an IRI's end, or a text's longest word."""
    if not term or term[0] not in '<"':
        return ""
    if term[0] == '"':
        return max(_WORD.findall(split_literal(term)[0]), key=len, default="")
    return next(reversed(_WORD.findall(unquote(term) if "%20" in term else term)), "")


def _faulty_words(seen: Observation) -> tuple[str, ...]:
    """Of the value and the property. If the property is missing, a line that has it is about another node."""
    return () if "MinCount" in seen.component and not seen.value else (_word(seen.value), _word(seen.path))


class Locator:
    def __init__(self, files: Sequence[Path], seen: Iterable[Observation]) -> None:
        self._files = files
        self._lines: dict[str, list[Position]] = defaultdict(list)
        self._starts: dict[str, list[Position]] = defaultdict(list)  # by a word, where the whole IRI is not known
        self._described: dict[Node, list[Position]] = defaultdict(list)
        self._classes: dict[Node, Position] = {}  # the first description that gives the node a class
        self._ends: dict[Position, int] = {}  # of a description, the first line that is no longer part of it
        if wanted := {word for observation in seen for word in self._words(observation)}:
            for number, path in enumerate(files):
                with unpacked(path, ()) as stream:
                    self._read((data.decode(errors="replace") for data in stream), number, wanted)

    def _read(self, lines: Iterable[str], file: int, wanted: set[str]) -> None:
        finder, unfinished = DescriptionFinder(), None
        for line, text in enumerate(lines, 1):
            words = wanted.intersection(_WORD.findall(text))
            for word in words:
                self._lines[word].append((file, line))
            if description := finder.begun_by(text):
                if unfinished:
                    self._ends[unfinished], unfinished = line, None
                if words and (word := _word(f"<{description.subject}>")) in wanted:
                    self._described[f"<{description.subject}>"].append((file, line))
                    if description.has_class:
                        self._classes.setdefault(f"<{description.subject}>", (file, line))
                    if not description.subject.startswith(("http:", "https:", "urn:")):
                        self._starts[word].append((file, line))
                    self._ends[file, line] = sys.maxsize if description.is_turtle else line + _NEAR
                    unfinished = (file, line) if description.is_turtle else None

    @staticmethod
    def _words(seen: Observation) -> list[str]:
        return [word for word in (_word(seen.focus), *_faulty_words(seen)) if word]

    def place_of(self, seen: Observation) -> Place | None:
        focus = _word(seen.focus)
        own = self._described.get(seen.focus, [])
        starts = own or self._starts.get(focus) or self._lines.get(focus) or []
        for word in _faulty_words(seen):
            positions = self._lines.get(word, []) if word != focus else []  # the subject's own line would match
            for file, line in starts[:200]:
                index, end = bisect_left(positions, (file, line)), self._ends.get((file, line), line + _NEAR)
                if index < len(positions) and positions[index] < (file, end):
                    return self._place(positions[index])
        if own:
            return self._place(self._classes.get(seen.focus, own[0]))
        # A word that many subjects end in, such as "birth", would point at the wrong one.
        for candidates in (starts, *(self._lines.get(word, []) for word in self._words(seen))):
            if candidates and (len(candidates) <= _NEAR or not focus):
                return self._place(candidates[0])
        return Place(str(self._files[0])) if len(self._files) == 1 else None

    def _place(self, position: Position) -> Place:
        return Place(str(self._files[position[0]]), line=position[1])
