"""Reads a path of CRM numbers, such as `P12i > E7 > P7 > E53`, and checks it against the ontology."""

import re
from functools import cache

from crmweave.rdf.ontology import CLASSES, FACTS, INVERSES, local_name, superclasses
from crmweave.rdf.terms import Node, rdfs
from crmweave.words import listed, nearest, quoted

_ARROW = re.compile(r"\s*(?:-?>|→)\s*")
_NUMBER = re.compile(r"(PC|P|E)(\d{1,4})", re.IGNORECASE)
_MOST_STEPS = 24
_MOST_LISTED = 8


class PathError(ValueError):
    """The message continues the name of the setting."""


def number_of(term: Node) -> str:
    return local_name(term).partition("_")[0]


def domain_of(crm_property: Node) -> Node:
    return FACTS[crm_property].get(rdfs.domain, [CLASSES["E1_CRM_Entity"]])[0]


def range_of(crm_property: Node) -> Node:
    return FACTS[crm_property].get(rdfs.range, [rdfs.Literal])[0]


@cache
def read_path(text: str) -> tuple[Node, ...]:
    """Properties and classes in turn. It ends in a class, or in a property whose value is a literal."""
    words = _ARROW.split(text.strip())
    if not all(words) or len(words) > _MOST_STEPS:
        raise PathError('must have a path of properties and classes in turn, such as "P12i > E7 > P7 > E53".')
    path = tuple(_term(word, step) for step, word in enumerate(words, 1))
    for index in range(len(path)):
        if problem := (_class_problem if index % 2 else _property_problem)(path, index):
            raise PathError(f"has a path that fails at step {index + 1}, {number_of(path[index])}: {problem}")
    return path


def fitting_classes(crm_class: Node) -> str:
    """The class and those beneath it, in words, the broadest first."""
    beneath = sorted(
        (term for term in CLASSES.values() if crm_class in superclasses(term)),
        key=lambda term: (len(superclasses(term)), _numeral(number_of(term))),
    )
    names = list(map(local_name, beneath))
    more = (
        [f"{len(names) - _MOST_LISTED} more beneath those"] if len(names) > _MOST_LISTED + 1 else names[_MOST_LISTED:]
    )
    return listed([*names[:_MOST_LISTED], *more], "or")


def _property_problem(path: tuple[Node, ...], index: int) -> str:
    term = path[index]
    if term in CLASSES.values():
        return "a property must come here." + " A path begins after the item, so leave its class out." * (not index)
    if index and domain_of(term) not in superclasses(before := path[index - 1]):
        inverse = INVERSES.get(term)
        turned = (
            f" Or is {local_name(inverse)} meant?" if inverse and domain_of(inverse) in superclasses(before) else ""
        )
        return (
            f"{local_name(term)} cannot be said of {local_name(before)}. "
            f"The class before it must be {fitting_classes(domain_of(term))}.{turned}"
        )
    if index == len(path) - 1 and range_of(term) != rdfs.Literal:
        return f"the path must go on to the class of the value: {fitting_classes(range_of(term))}."
    return ""


def _class_problem(path: tuple[Node, ...], index: int) -> str:
    term, before = path[index], path[index - 1]
    if range_of(before) == rdfs.Literal:
        return f"the value of {local_name(before)} is a literal, so the path must end there."
    if term not in CLASSES.values():
        return f"a class must come here: {fitting_classes(range_of(before))}."
    if range_of(before) not in superclasses(term):
        return (
            f"{local_name(before)} cannot lead to {local_name(term)}. "
            f"The class after it must be {fitting_classes(range_of(before))}."
        )
    return ""


def _term(word: str, step: int) -> Node:
    name = word.removeprefix("crm:").replace(" ", "_")
    number = name.partition("_")[0]
    if term := _by_number().get(number.casefold()):
        return term
    if found := _NUMBER.match(number):
        alike = (term for term in _by_number().values() if number_of(term).rstrip("0123456789.abi") == found[1].upper())
        near = list(map(local_name, sorted(alike, key=lambda term: abs(_numeral(number_of(term)) - int(found[2])))[:4]))
    else:
        by_words = {local_name(term).partition("_")[2]: local_name(term) for term in _by_number().values()}
        near = [by_words[words] for words in nearest(name, by_words, 3)]
    advice = f" The nearest are {listed(near)}." if near else ' Write numbers, such as "P12i > E7 > P7 > E53".'
    raise PathError(f"has a path that fails at step {step}: CIDOC CRM 7.1.3 has no {quoted(word)}.{advice}")


def _numeral(number: str) -> int:
    found = _NUMBER.match(number)
    return int(found[2]) if found else 0


@cache
def _by_number() -> dict[str, Node]:
    """Only the terms that data can use. A class with two numbers, E33_E41, goes by neither."""
    terms = (term for term in FACTS if _NUMBER.match(local_name(term)) and range_of(term) in (*FACTS, rdfs.Literal))
    return {number_of(term).casefold(): term for term in terms if not _NUMBER.match(local_name(term).partition("_")[2])}
