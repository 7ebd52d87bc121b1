"""Runs the lines that the user's settings add to a crosswalk."""

from collections.abc import Callable, Iterable, Iterator
from copy import deepcopy
from typing import Any

from crmweave.archive.settings import PathChoice
from crmweave.findings import Finding, InputError, unusable
from crmweave.sources.xml.crosswalks import XPATH_ERRORS, Crosswalk, Line, Step, all_paths, explained
from crmweave.sources.xml.notes import Notes
from crmweave.sources.xml.parsing import Element
from crmweave.words import quoted, suggestion


class OwnLines:
    """A user's XPath runs on a copy of the record alone. Around the original, private elements still stand."""

    def __init__(self, crosswalk: Crosswalk) -> None:
        self._crosswalk = crosswalk
        self._copies: dict[Element, Element] = {}  # by original, once an XPath needs them

    def begin(self, root: Element, language: str, notes: Notes) -> None:
        """For each record, and again after its tree has changed."""
        self._root, self._language, self._notes, self._copies = root, language, notes, {}

    def run(self, line: Line, element: Element, action: Callable[[Line, Element], Any]) -> bool:
        assert line.choice
        self._notes.met.add((self._crosswalk.name, line.choice.path))
        if not (line.when or line.each or line.expressions or line.let):
            return bool(action(line, element))
        if not self._copies:
            self._copies = dict(zip(self._root.iter(), deepcopy(self._root).iter(), strict=True))
            self._copies[self._root].set("lang", self._language)
        try:
            return bool(action(line, self._copies[element]))
        except XPATH_ERRORS as error:
            subject = f"{quoted(line.choice.path)} under [xml.{line.choice.crosswalk}]"
            message = f"{subject} has an XPath that cannot be used: {explained(error)}"
            raise InputError(message, line.choice.place) from None

    def originals(self, among: set[Element]) -> list[Element]:
        """The elements whose copies are among these."""
        return [original for original, copy in self._copies.items() if copy in among]

    def private_elements(self) -> list[Element]:
        """The record's own element is one of them if the whole record is private."""
        paths = self._crosswalk.private_paths
        return list(self._private(self._root, paths)) if paths.lines or paths.below else []

    def _private(self, element: Element, step: Step, passing: bool = False) -> Iterator[Element]:
        for line in () if passing else step.lines:
            if self.run(line, element, lambda line, copy: line.when is None or line.when(copy)):
                yield element
        for child in element if step.below else ():
            if child.tag in self._crosswalk.through:
                yield from self._private(child, step, True)
            elif child.tag in step.below:
                yield from self._private(child, step.below[child.tag])


def idle_lines(crosswalk: Crosswalk, choices: Iterable[PathChoice], notes: Notes) -> Iterator[Finding]:
    """A path that no record has is probably mistyped."""
    name = crosswalk.name
    for choice in choices:
        if choice.crosswalk == name and (name, choice.path) not in notes.met:
            unclaimed = (each.path for each in notes.unclaimed_paths(name))
            near = suggestion(choice.path, {*unclaimed, *all_paths(crosswalk.paths)} - {choice.path})
            message = f"No record has the path {quoted(choice.path)} under [xml.{name}], so "
            if choice.line.get("private"):
                advice = near or " Correct the path, or remove it."
                yield unusable(f"{message}the element that was meant would be published.{advice}", choice.place)
            else:
                yield Finding("setting", "warning", f"{message}the line has no effect.{near}", choice.place)
