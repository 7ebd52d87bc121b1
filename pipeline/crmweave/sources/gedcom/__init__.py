"""Reads a family tree in GEDCOM 5.5 or 7.

bytes ─records─▶ records ─families─▶ couples and parents ─living─▶ who is private ─people─▶ Draft
"""

from datetime import date
from pathlib import Path

from crmweave.archive.settings import Settings
from crmweave.findings import Finding, Place
from crmweave.sources.draft import Draft
from crmweave.sources.gedcom.families import couples_in, parentages_in, relationship_rows
from crmweave.sources.gedcom.living import possibly_living
from crmweave.sources.gedcom.node import known
from crmweave.sources.gedcom.people import FIELD_NAMES, burials, person_item
from crmweave.sources.gedcom.records import is_gedcom
from crmweave.sources.gedcom.tree import read_tree
from crmweave.words import counted

__all__ = ["is_gedcom", "read_gedcom"]


def read_gedcom(path: Path, settings: Settings) -> Draft:
    draft = Draft(field_names=set(FIELD_NAMES))
    tree = read_tree(path, settings.encoding, draft.findings)
    couples, parentages = couples_in(tree), parentages_in(tree, draft.findings)
    year = settings.living_born_since or date.today().year - known("years")["lifetime"]
    living = possibly_living(tree.people, couples, parentages, year)
    restricted = {xref for xref, person in tree.people.items() if person.restricted}
    private = living | restricted

    people = {xref: person_item(person, xref not in private, tree) for xref, person in tree.people.items()}
    places, buried = burials(tree, people)
    draft.items = [*people.values(), *places]
    draft.relationships = [*relationship_rows(tree, couples, parentages), *buried]

    if withheld := len(living - restricted):
        message = (
            f"Kept private as possibly living: {counted(withheld, 'person', 'people')} with no death or burial, and "
            f"no sign of a birth before {year}. To publish one of them, record their death (1 DEAT Y). Or change the "
            f"year in crmweave.toml: living_born_since = {year}"
        )
        draft.findings.append(Finding("living", "info", message, Place(str(path))))
    if restricted:
        number = counted(len(restricted), "person", "people")
        message = f"Kept private by a restriction (RESN) or a mark such as _PRIV: {number}."
        draft.findings.append(Finding("restricted", "info", message, Place(str(path))))
    return draft
