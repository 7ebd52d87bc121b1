"""What the families say: who is a couple, and who is whose parent."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from crmweave.archive.model import NO_PARTICULARS, Particulars
from crmweave.sources.draft import RelationshipRow
from crmweave.sources.gedcom.records import Node, known
from crmweave.sources.gedcom.tree import Tree
from crmweave.words import key

_PEDIGREE_TAGS = {"HUSB": ("PEDI", "_FREL"), "WIFE": ("PEDI", "_MREL")}
_ROLES = {"HUSB": ("Father", "F"), "WIFE": ("Mother", "M")}  # and the sex that contradicts it


class Couple(NamedTuple):
    one: str
    other: str
    family: Node


class Parentage(NamedTuple):
    child: str
    parent: str
    pedigree: str  # empty for a parent by birth
    role: str  # Father, Mother or empty
    restricted: bool
    link: Node


def couples_in(tree: Tree) -> list[Couple]:
    found = ((sorted({link.pointer for link in _partners(f, tree)}), f) for f in tree.families.values())
    return [Couple(pair[0], pair[1], family) for pair, family in found if len(pair) == 2]


def parentages_in(tree: Tree) -> list[Parentage]:
    """A link counts from either side, since files often have only one."""
    links: dict[tuple[str, str], list[Node]] = defaultdict(list)
    adoptions: dict[tuple[str, str], list[tuple[Node, Node]]] = defaultdict(list)
    for xref, family in tree.families.items():
        for link in family.all("CHIL"):
            links[link.pointer, xref].append(link)
    for xref, person in tree.people.items():
        for link in person.all("FAMC"):
            links[xref, link.pointer].append(link)
        for event in person.events("ADOP"):
            for link in event.all("FAMC"):
                links[xref, link.pointer].append(link)
                adoptions[xref, link.pointer].append((event, link))

    # A family has two partners; with more, the parentages would grow as the square of the file.
    parents = {xref: _partners(family, tree)[:2] for xref, family in tree.families.items()}
    closed = {xref for xref, family in tree.families.items() if family.restricted}
    sexes = {xref: person.text("SEX")[:1].upper() for xref, person in tree.people.items()}
    found = []
    for (child, xref), nodes in links.items():
        if child not in tree.people or any(node.text("STAT").casefold() == "disproven" for node in nodes):
            continue
        adopted = adoptions.get((child, xref), [])
        restricted = xref in closed or any(node.restricted for node in (*nodes, *(event for event, _ in adopted)))
        for parent in parents.get(xref, ()):
            words = {mark.value.casefold() for node in nodes for mark in node.all(*_PEDIGREE_TAGS[parent.tag])}
            if any(link.text("ADOP").upper() in ("", "BOTH", parent.tag) for _, link in adopted):
                words.add("adopted")
            pedigree = min(words.difference(known("birth_pedigrees")), default="")
            role, contrary = _ROLES[parent.tag]
            role = "" if sexes[parent.pointer] == contrary else role
            found.append(Parentage(child, parent.pointer, pedigree, role, restricted, nodes[0]))
    return found


def relationship_rows(tree: Tree, couples: list[Couple], parentages: list[Parentage]) -> list[RelationshipRow]:
    """Each statement once, though several families may make it."""
    rows = (*_couple_rows(tree, couples), *_parent_rows(tree, parentages))
    return list({row[1:]: row for row in rows}.values())


def _partners(family: Node, tree: Tree) -> list[Node]:
    return [link for link in family.all("HUSB", "WIFE") if link.pointer in tree.people]


def _couple_rows(tree: Tree, couples: list[Couple]) -> Iterator[RelationshipRow]:
    for one, other, family in couples:
        weddings = [e for e in family.events("MARR") if e.text("TYPE").casefold() not in known("not_marriages")]
        ends = family.events(*known("marriage_ends"))
        if family.restricted or any(event.restricted for event in weddings):
            continue
        ends = [event for event in ends if not event.restricted]
        denied = any(node.value.upper() == "MARR" and not node.text("DATE") for node in family.all("NO"))
        if (weddings or ends) and not denied and not family.events("_NMR"):
            name, particulars = "married to", Particulars(begin=_first_date(weddings), end=_first_date(ends))
        else:
            name, particulars = "partners with", NO_PARTICULARS
        yield RelationshipRow(tree.place(family), one, name, other, particulars)


def _first_date(events: list[Node]) -> str:
    return next(filter(None, (event.text("DATE") for event in events)), "")


def _parent_rows(tree: Tree, parentages: list[Parentage]) -> Iterator[RelationshipRow]:
    for child, parent, pedigree, role, restricted, link in parentages:
        name = "child of"
        if pedigree:
            name, role = known("pedigrees").get(key(pedigree), ("relative of", ""))
        if not restricted:
            yield RelationshipRow(tree.place(link), child, name, parent, Particulars(target_role=role))
