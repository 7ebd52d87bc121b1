"""The headings that a type, as it stands in its form, would give on the pages of items."""

from collections.abc import Mapping
from itertools import islice
from typing import NamedTuple

from crmweave.archive.model import RelationshipType
from crmweave.archive.notation import Label, NotationError, parse_ancestry, parse_directives, parse_label
from crmweave.querying.generations import generation_labels
from crmweave.words import key, quoted

_GENERATIONS = 4  # at the least; enough to show what a * does


class Preview(NamedTuple):
    direct: list[tuple[str, Label]]  # each name, and the heading for the items that it leads to
    family: dict[str, list[Label]]
    indirect: list[tuple[str, Label]]  # by the name that leads on from the target
    problems: list[str]


def preview(values: Mapping[str, str], types: Mapping[str, RelationshipType], own_id: str | None) -> Preview:
    name, inverse = values["name"], values["inverse"] or values["name"]
    forward, backward = (name, _label(values["source_label"], name)), (inverse, _label(values["target_label"], inverse))
    shown = Preview([] if not name else [forward] if key(name) == key(inverse) else [forward, backward], {}, [], [])
    try:
        if ancestry := parse_ancestry(values["ancestry"]):
            shown.family["Siblings"] = [ancestry.siblings]
            for kind, levels in (("Ancestors", ancestry.ancestors), ("Descendants", ancestry.descendants)):
                count = max(len(levels) + 1, _GENERATIONS) if "*" in str(levels[-1]) else len(levels)
                shown.family[kind] = list(islice(generation_labels(levels), count))
    except NotationError as error:
        shown.problems.append(str(error))
    try:
        for type_id, outward in parse_directives(values["directives"]):
            if type_id == own_id:
                shown.indirect.append(forward if outward else backward)
            elif other := types.get(type_id):
                ends = (other.target_name, other.target_label), (other.source_name, other.source_label)
                shown.indirect.append(ends[outward])
            else:
                shown.problems.append(f"No type has the id {quoted(type_id)}.")
    except NotationError as error:
        shown.problems.append(str(error))
    return shown


def _label(text: str, name: str) -> Label:
    word = name[:1].upper() + name[1:]
    return parse_label(text) if text else Label(word, word)
