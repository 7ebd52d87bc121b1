"""What the families say: who is a couple, and who is whose parent."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from crmweave.archive.model import NO_PARTICULARS, Particulars
from crmweave.findings import Finding
from crmweave.sources.draft import RelationshipRow
from crmweave.sources.gedcom.marriages import marriages_in
from crmweave.sources.gedcom.node import Node, known
from crmweave.sources.gedcom.tree import Tree
from crmweave.words import key, quoted

_PEDIGREE_TAGS = {"HUSB": ("PEDI", "_PEDI", "_FREL"), "WIFE": ("PEDI", "_PEDI", "_MREL")}
_ADOPTERS_PARTNER = "partner of the one who adopted"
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


def parentages_in(tree: Tree, findings: list[Finding]) -> list[Parentage]:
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
    withheld = _private_partners(tree)
    sexes = {xref: person.text("SEX")[:1].upper() for xref, person in tree.people.items()}
    families_of = Counter(child for child, _ in links)
    found = []
    for (child, xref), nodes in links.items():
        if child not in tree.people:
            continue
        adopted = adoptions.get((child, xref), [])
        adopters = {link.text("ADOP").upper() or "BOTH" for _, link in adopted}
        marked = xref in closed or any(node.restricted for node in (*nodes, *(event for event, _ in adopted)))
        for parent in parents.get(xref, ()):
            words = _words(nodes, *_PEDIGREE_TAGS[parent.tag])
            restricted = marked or (parent.pointer, tree.families[xref]) in withheld or "private" in words
            if doubts := (words | _words(nodes, "STAT", "_STAT")).intersection(known("doubts")):
                if not restricted:
                    message = (
                        f"The file says that {quoted(child)} is a child of {quoted(parent.pointer)}, but marks this "
                        f"as {min(doubts)}, so it is left out. If it is right, remove the mark."
                    )
                    findings.append(Finding("doubtful-parent", "info", message, tree.place(nodes[0])))
                continue
            if adopters & {"BOTH", parent.tag}:
                words.add("adopted")
            elif adopters & _ROLES.keys() and ("adopted" in words or (not words and families_of[child] > 1)):
                # The other partner alone adopted, and nothing says that this one is a parent by birth.
                words = words - {"adopted"} or {_ADOPTERS_PARTNER}
            pedigree = min(words.difference(known("birth_pedigrees")), default="")
            role, contrary = _ROLES[parent.tag]
            role = "" if sexes[parent.pointer] == contrary else role
            found.append(Parentage(child, parent.pointer, pedigree, role, restricted, nodes[0]))
    by_birth = {each[:2] for each in found if not (each.pedigree or each.restricted)}
    return [each for each in found if each.pedigree != _ADOPTERS_PARTNER or each[:2] not in by_birth]


def relationship_rows(tree: Tree, couples: list[Couple], parentages: list[Parentage]) -> list[RelationshipRow]:
    """Each statement once, though several families may make it."""
    rows = (*_couple_rows(tree, couples), *_parent_rows(tree, parentages))
    return list({row[1:]: row for row in rows}.values())


def _partners(family: Node, tree: Tree) -> list[Node]:
    return [link for link in family.all("HUSB", "WIFE") if link.pointer in tree.people]


def _words(links: list[Node], *tags: str) -> set[str]:
    return {mark.value.casefold() for link in links for mark in link.all(*tags)}


def _private_partners(tree: Tree) -> set[tuple[str, Node | None]]:
    """Each person and family whose link is marked private, on either side."""
    found: set[tuple[str, Node | None]] = set()
    for family in tree.families.values():
        found.update((link.pointer, family) for link in family.all("HUSB", "WIFE") if link.restricted)
    for xref, person in tree.people.items():
        found.update((xref, tree.families.get(link.pointer)) for link in person.all("FAMS") if link.restricted)
    return found


def _couple_rows(tree: Tree, couples: list[Couple]) -> Iterator[RelationshipRow]:
    withheld = _private_partners(tree)
    for one, other, family in couples:
        weddings = family.events("MARR")
        if any(node.restricted for node in (family, *weddings)) or {(one, family), (other, family)} & withheld:
            continue
        marriages = marriages_in(family)
        for dates in marriages:
            yield RelationshipRow(tree.place(family), one, "married to", other, dates)
        if not marriages:
            yield RelationshipRow(tree.place(family), one, "partners with", other, NO_PARTICULARS)


def _parent_rows(tree: Tree, parentages: list[Parentage]) -> Iterator[RelationshipRow]:
    for child, parent, pedigree, role, restricted, link in parentages:
        name = "child of"
        if pedigree:
            name, role = known("pedigrees").get(key(pedigree), ("relative of", ""))
        if not restricted:
            yield RelationshipRow(tree.place(link), child, name, parent, Particulars(target_role=role))
