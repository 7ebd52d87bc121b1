"""Finds the relationships that a batch of items needs, without a look at the others."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Container, Mapping
from itertools import pairwise, starmap
from operator import attrgetter, eq

from crmweave.archive.known_names import Meaning
from crmweave.archive.model import NO_PARTICULARS, InverseRow, Relationship
from crmweave.mapping.cohorts import Cohort
from crmweave.mapping.plain_rows import Outcome, outcome

_SOURCE, _TARGET, _PARTICULARS = map(attrgetter, ("source", "target", "particulars"))
_ENDS = attrgetter("source", "target")


class RowsOfType:
    """The relationships of one type. `has_synonym` says whether another type in use has the same sense."""

    def __init__(
        self, rows: list[Relationship], meaning: Meaning, has_synonym: bool, cohorts: Mapping[str, Cohort]
    ) -> None:
        self._is_bidirectional = rows[0].type.bidirectional
        self.outcomes: dict[tuple[Cohort, Cohort], Outcome] = {}  # empty unless every row has only its two ends
        if list(map(_PARTICULARS, rows)).count(NO_PARTICULARS) == len(rows):
            sources, targets = (map(cohorts.__getitem__, map(end, rows)) for end in (_SOURCE, _TARGET))
            pairs = set(zip(sources, targets, strict=True))
            self.outcomes = {(one, other): outcome(meaning, one.kind, other.kind) for one, other in pairs}
        runs_one_way = self.outcomes and {one for one, _ in self.outcomes}.isdisjoint(two for _, two in self.outcomes)
        # Whether two rows could say one relationship.
        self.may_repeat = has_synonym or not runs_one_way or InverseRow in map(type, rows)
        self._by_source = sorted(rows, key=_SOURCE)
        is_needed = self.may_repeat or any(each.describes_target for each in self.outcomes.values())
        self._by_target = sorted(rows, key=_TARGET) if is_needed else []

    def bearing_on(self, items: Container[str], least: str, greatest: str) -> list[Relationship]:
        """Those that may speak of the items, whose identifiers have these bounds, in the order of their pairs."""

        def between(rows: list[Relationship], end: Callable[[Relationship], str]) -> list[Relationship]:
            return rows[bisect_left(rows, least, key=end) : bisect_right(rows, greatest, key=end)]

        rows = [row for row in between(self._by_source, _SOURCE) if row.source in items]
        rows += [row for row in between(self._by_target, _TARGET) if row.source not in items and row.target in items]
        rows.sort(key=Relationship.pair if self._is_bidirectional else _ENDS)
        return rows

    def are_plain(self, rows: list[Relationship]) -> bool:
        """Whether these sorted rows have only their ends, and no two the same pair."""
        pairs = map(Relationship.pair if self._is_bidirectional else _ENDS, rows)
        return bool(self.outcomes) and not any(starmap(eq, pairwise(pairs)))
