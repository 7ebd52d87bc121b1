"""The people, families and notes of a file, by their identifiers."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from crmweave.findings import Finding, InputError, Place, unusable
from crmweave.sources.gedcom.node import Node
from crmweave.sources.gedcom.records import read_records
from crmweave.words import counted, digest, quoted


@dataclass(slots=True)
class Tree:
    file: str
    program: str = ""  # that wrote the file
    people: dict[str, Node] = field(default_factory=dict)
    families: dict[str, Node] = field(default_factory=dict)
    notes: dict[str, Node] = field(default_factory=dict)

    def place(self, node: Node) -> Place:
        return Place(self.file, line=node.line)


def read_tree(path: Path, encoding: str | None, findings: list[Finding]) -> Tree:
    tree = Tree(str(path))
    people, families, notes = tree.people, tree.families, tree.notes
    kinds = {"INDI": people, "FAM": families, "NOTE": notes, "SNOTE": notes}
    unidentified = []
    for record in read_records(path, encoding, findings):
        if record.tag == "HEAD":
            tree.program = record.text("SOUR")
        if (kept := kinds.get(record.tag)) is None or (kept is notes and not record.xref):
            continue
        if not record.xref and kept is people:
            unidentified.append(record)
        elif not record.xref:
            families[f"@{record.line}"] = record  # no pointer can hold an @
        elif (first := kept.setdefault(record.xref, record)) is not record:
            # Nobody can tell which one a pointer means, and one of them may be living.
            message = f"The identifier {quoted(record.xref)} is also used at line {first.line}. Give each its own."
            findings.append(unusable(message, tree.place(record)))
    if unidentified:
        _identify(unidentified, tree, findings)
    if not people and not findings:
        raise InputError("The file holds no people (INDI records). Export it again.", Place(tree.file))

    person_links = {"FAMC": families, "FAMS": families, "NOTE": notes, "SNOTE": notes}
    for records, links in ((people, person_links), (families, dict.fromkeys(("HUSB", "WIFE", "CHIL"), people))):
        for link in (link for record in records.values() for link in record.all(*links)):
            if link.pointer not in links[link.tag] and link.pointer not in ("", "VOID"):
                message = (
                    f"This {link.tag} points to {quoted(link.pointer)}, but the file has no such record, "
                    "so it is left out. Correct the pointer, or export that record too."
                )
                findings.append(Finding("unknown-item", "violation", message, tree.place(link)))
    return tree


def _identify(people: list[Node], tree: Tree, findings: list[Finding]) -> None:
    """A record that nothing points to needs no identifier. One is made that does not depend on the record's line."""
    namesakes: Counter[str] = Counter()
    for person in sorted(people, key=lambda person: person.restricted):
        facts = (node.value or node.text("DATE") for node in person.all("NAME", "BIRT") if not node.restricted)
        person.xref = stem = f"person-{digest(*facts)}"
        while person.xref in tree.people:
            namesakes[stem] += 1
            person.xref = f"{stem}-{namesakes[stem] + 1}"
        tree.people[person.xref] = person
    message = (
        f"crmweave made an identifier from the name and birth date for {counted(len(people), 'person', 'people')} "
        "with no identifier. This is the first. If you correct the name or the date, the person's web address (IRI) "
        "changes. To prevent that, add an identifier, as in 0 @X1@ INDI."
    )
    findings.append(Finding("identifier", "info", message, tree.place(people[0])))
