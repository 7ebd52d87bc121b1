"""Sorts items into the kinds for which a header may mean different things."""

from collections.abc import Callable, Sequence

from crmweave.archive.model import Field, Item
from crmweave.archive.settings import ClassChoice
from crmweave.mapping.classes import Classification, Classifier
from crmweave.rdf.ontology import crm

_KINDS = {crm.E39_Actor: "actors", crm.E53_Place: "places", crm.E2_Temporal_Entity: "events"}


class Kinds:
    """Goes by an item's own class, and by the Type and Subject fields that are known by their names alone."""

    def __init__(self, classes: Sequence[ClassChoice], pattern_of: Callable[[Field], str]) -> None:
        self._classifier, self._pattern_of = Classifier(classes), pattern_of
        self._subjects_may_decide = any(choice.subject for choice in classes)
        self._headings: dict[tuple[Field, ...], tuple[list[Field], list[Field], frozenset[str]]] = {}
        self._by_types: dict[tuple[object, ...], str] = {}

    def of(self, item: Item) -> str:
        """One of "works", "actors", "places", "events" and "unknown"."""
        fields = item.fields
        if (found := self._headings.get(headings := tuple(fields))) is None:
            found = self._headings[headings] = self._sorted(headings)
        type_headings, subject_headings, patterns = found
        types = sum(map(fields.__getitem__, type_headings), ())
        if (kind := self._by_types.get((types, patterns, item.crm_class))) is not None:
            return kind
        classified = self._classifier.classify(types, (), patterns, item.crm_class)
        if classified.by_subject or self._subjects_may_decide:
            subjects = sum(map(fields.__getitem__, subject_headings), ())
            return _kind(self._classifier.classify(types, subjects, patterns, item.crm_class))
        return self._by_types.setdefault((types, patterns, item.crm_class), _kind(classified))

    def telling(self, headings: tuple[Field, ...]) -> list[Field]:
        """Those whose values `of` goes by."""
        types, subjects, _ = self._sorted(headings)
        return types + subjects

    def _sorted(self, headings: tuple[Field, ...]) -> tuple[list[Field], list[Field], frozenset[str]]:
        patterns = {heading: self._pattern_of(heading) for heading in sorted(headings)}
        types, subjects = ([h for h in patterns if patterns[h] == wanted] for wanted in ("type", "subject"))
        return types, subjects, frozenset(patterns.values())


def _kind(classified: Classification) -> str:
    if not classified.known or classified.crm_class == crm.E1_CRM_Entity:
        return "unknown"
    return next((kind for crm_class, kind in _KINDS.items() if crm_class in classified.classes), "works")
