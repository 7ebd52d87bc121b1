"""The people, families and notes of a file, by their identifiers."""

from dataclasses import dataclass, field
from pathlib import Path

from crmweave.findings import Finding, InputError, Place, unusable
from crmweave.sources.gedcom.records import Node, read_records
from crmweave.words import quoted


@dataclass(slots=True)
class Tree:
    file: str
    people: dict[str, Node] = field(default_factory=dict)
    families: dict[str, Node] = field(default_factory=dict)
    notes: dict[str, Node] = field(default_factory=dict)

    def place(self, node: Node) -> Place:
        return Place(self.file, line=node.line)


def read_tree(path: Path, encoding: str | None, findings: list[Finding]) -> Tree:
    tree = Tree(str(path))
    people, families, notes = tree.people, tree.families, tree.notes
    kinds = {"INDI": people, "FAM": families, "NOTE": notes, "SNOTE": notes}
    for record in read_records(path, encoding, findings):
        if (kept := kinds.get(record.tag)) is None or (kept is notes and not record.xref):
            continue
        if not record.xref:
            message = f"This record has no identifier. Give it one, as in 0 @X1@ {record.tag}."
            findings.append(unusable(message, tree.place(record)))
        elif (first := kept.setdefault(record.xref, record)) is not record:
            # Nobody can tell which one a pointer means, and one of them may be living.
            message = f"The identifier {quoted(record.xref)} is also used at line {first.line}. Give each its own."
            findings.append(unusable(message, tree.place(record)))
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
