"""Divides the records of a source among cores. Each core parses it all, and they take turns at the crosswalks."""

from collections.abc import Iterable
from itertools import chain, zip_longest
from typing import Any, NamedTuple

from crmweave.sources.xml.notes import Notes
from crmweave.sources.xml.records import Record

TURN = 100  # records


class Done(NamedTuple):
    """What another core hands back."""

    notes: list[Notes]  # of each of its turns
    contents: list[tuple[Any, ...]]  # of each of its records


class Share:
    """The records that one of `count` cores reads."""

    def __init__(self, number: int = 0, count: int = 1) -> None:
        self._number, self._count = number, count
        self._records: list[list[Record]] = [[] for _ in range(count)]  # by share
        self._notes: list[list[Notes]] = [[] for _ in range(count)]
        self._ended = 0

    def take(self, record: Record) -> Notes | None:
        """Call it as each record ends. Gives the notes to read it with, or None if it is another core's."""
        turn, position = divmod(self._ended, TURN)
        number = turn % self._count
        self._ended += 1
        self._records[number].append(record)
        if number != self._number:
            return None
        if not position:
            self._notes[number].append(Notes())
        return self._notes[number][-1]

    def done(self) -> Done:
        return Done(self._notes[self._number], [record.contents() for record in self._records[self._number]])

    def absorb(self, number: int, done: Done) -> None:
        self._notes[number] = done.notes
        for record, contents in zip(self._records[number], done.contents, strict=True):
            record.fill(contents)

    def notes(self) -> Notes:
        """Those of all the turns, as if one core had taken them."""
        turns: Iterable[Notes | None] = chain.from_iterable(zip_longest(*self._notes))
        whole = Notes()
        for turn in filter(None, turns):
            whole.absorb(turn)
        return whole
