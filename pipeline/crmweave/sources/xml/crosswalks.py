"""Compiles the crosswalks in mappings/xml/. docs/reference/writing-crosswalks.md explains their notation."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple, Protocol

from lxml import etree

from crmweave.archive.model import DETAILS, Field
from crmweave.archive.settings import FieldChoice, PathChoice
from crmweave.shipped import shipped, shipped_toml
from crmweave.sources.xml.attribute_xpaths import xpath_class
from crmweave.sources.xml.functions import functions
from crmweave.sources.xml.needed_names import needed_names
from crmweave.sources.xml.text import Layout
from crmweave.words import key


class XPath(Protocol):
    """A compiled XPath. It gives a list of elements and texts, a text, a number or a truth value."""

    @property
    def path(self) -> str: ...

    def __call__(self, element: etree._Element, /) -> Any: ...


Expression = tuple[XPath, ...]  # alternatives: the first that gives text counts

# The keys of a line whose values are expressions, and those whose text may name one of its `let` in braces.
EXPRESSIONS = (
    "text", "role", "qualifier", "authority", "language",
    "relationship", "target_id", "target_address", "target_name", "target_class",
    "begin", "end", "source_role", "target_role", "periods", "remark",
)  # fmt: skip
TEMPLATES = ("field", "pattern", "type", "unit", "activity", "of")
_CALLED = re.compile(r"([A-Za-z_]\w*)\s*\(")
XPATH_ERRORS = (etree.XPathError, re.error, KeyError, TypeError, ValueError)  # the last four come from our functions


class Plain(NamedTuple):
    """What is known beforehand of a line that gives nothing but values, and always to the same field."""

    heading: Field
    choice: FieldChoice | None
    text: Expression  # empty for the element's own text
    has_details: bool


@dataclass(slots=True)
class Line:
    """What the elements at one path give."""

    templates: Mapping[str, str]
    expressions: Mapping[str, Expression]
    let: Mapping[str, Expression]
    when: XPath | None
    each: XPath | None  # the elements that give one value each, if not the element itself
    without: frozenset[str]
    join: str
    also: bool  # the lines after it are tried too
    skip: bool  # the element holds no information
    claims: bool  # what it gives stands for all of the element's text
    plain: Plain | None = None  # never for a user's line
    choice: PathChoice | None = None  # the user's line that this is


@dataclass(slots=True)
class Step:
    """One step of the paths. Paths that begin alike share their first steps."""

    lines: list[Line] = field(default_factory=list)
    below: dict[str, "Step"] = field(default_factory=dict)


@dataclass(slots=True)
class Mark:
    """An attribute that is worked out once for some elements of a record, and that the lines then read."""

    select: XPath
    attribute: str
    text: Expression
    numbered: bool  # "Exhibition #1", "Exhibition #2": elements with the same text are told apart


@dataclass(slots=True)
class Crosswalk:
    name: str
    roots: frozenset[str]  # the elements of whole records, wherever they stand
    parts: frozenset[str]  # the elements of records inside those
    through: frozenset[str]  # the elements that paths leave out
    record: Mapping[str, Expression]
    layout: Layout
    paths: Step
    marks: tuple[Mark, ...]
    private_paths: Step  # the user's
    needs: Mapping[XPath, list[frozenset[str]]]  # as `needed_names` gives them
    own_patterns: Mapping[str, str]  # by field: those that the user's lines give, in any crosswalk


@cache
def crosswalk_files() -> dict[str, dict[str, Any]]:
    names = sorted(file.stem for file in shipped("mappings/xml").glob("*.toml"))
    return {name: shipped_toml(f"mappings/xml/{name}.toml") for name in names}


def compile_crosswalk(name: str, choices: Sequence[PathChoice] = ()) -> Crosswalk:
    """The user's own lines come first."""
    file, compiled = crosswalk_files()[name], _compiler(name)
    needs: dict[XPath, list[frozenset[str]]] = {}

    def xpath(text: str) -> XPath:
        if all(needed := needed_names((made := compiled(text)).path)):
            needs[made] = needed
        return made

    paths, private_paths = Step(), Step()
    for choice in choices:
        if choice.crosswalk == name:
            line = _line(dict(choice.line) | _usual_meaning(choice.line), compiled)
            line.choice = choice
            for step in _steps(private_paths if choice.line.get("private") else paths, choice.path):
                step.lines.append(line)
    for given in file["line"]:
        line = _line(given, xpath)
        line.plain = _plain(line)
        for path in _each(given["path"]):
            for step in _steps(paths, path):
                step.lines.append(line)
    record = {each: tuple(map(xpath, _each(texts))) for each, texts in file["record"].items()}
    roots, parts, through = (frozenset(file.get(each, ())) for each in ("roots", "parts", "through"))
    marks = tuple(
        Mark(xpath(m["select"]), m["attribute"], tuple(map(xpath, _each(m["text"]))), m.get("numbered", False))
        for m in file.get("mark", ())
    )
    own = (choice.line for choice in choices if "let" not in choice.line)
    patterns = {line["field"]: line["pattern"] for line in own if "field" in line and "pattern" in line}
    return Crosswalk(name, roots, parts, through, record, _layout(name), paths, marks, private_paths, needs, patterns)


def all_paths(step: Step, path: str = "") -> Iterator[str]:
    """Those of the shipped lines."""
    if any(line.choice is None for line in step.lines):
        yield path or "."
    for name, below in step.below.items():
        yield from all_paths(below, f"{path}/{name}" if path else name)


def xpath_problem(name: str, text: str) -> str:
    """Why a user's XPath cannot be used in this crosswalk, as far as shows without a record; else nothing."""
    try:
        _compiler(name)(text)(etree.Element("record"))
    except XPATH_ERRORS as error:
        return explained(error)
    return ""


def explained(error: Exception) -> str:
    if isinstance(error, KeyError):
        return f"the crosswalk has no list of words called {error}."
    if isinstance(error, TypeError):
        return "a function, or each, is given something that it does not take."
    advice = " Write names with no prefix: @href, and not @xlink:href." if "prefix" in str(error) else ""
    return f"{str(error)[:1].lower()}{str(error)[1:]}.{advice}"


def _usual_meaning(line: Mapping[str, Any]) -> dict[str, Any]:
    """A field that the user names, with no pattern, means what it does in the crosswalks."""
    if "pattern" in line or "field" not in line:
        return {}
    for given in (given for file in crosswalk_files().values() for given in file["line"]):
        meaning = {name: given[name] for name in TEMPLATES if name in given}
        if key(meaning.get("field", "")) == key(line["field"]) and "{" not in "".join(meaning.values()):
            return meaning
    return {}


def _layout(name: str) -> Layout:
    return Layout(**{kind: frozenset(names) for kind, names in crosswalk_files()[name].get("text", {}).items()})


def _compiler(name: str) -> Callable[[str], XPath]:
    file, layout = crosswalk_files()[name], _layout(name)
    lists = {
        title: {key(word): meaning for meaning, words in meanings.items() for word in words}
        for title, meanings in file.get("words", {}).items()
    }
    extensions = functions(lists, layout)

    def xpath(text: str) -> XPath:
        text = _expanded(text, file.get("shorthand", {}))
        # lxml registers every function that it is given anew for each evaluation.
        called = {(None, name): extensions[None, name] for name in _CALLED.findall(text) if (None, name) in extensions}
        return xpath_class(text)(text, extensions=called or None, regexp=False, smart_strings=False)

    return xpath


def _expanded(text: str, shorthand: Mapping[str, str]) -> str:
    """`$term` stands for the XPath of that name under [shorthand]."""
    return re.sub(r"\$(\w+)", lambda m: _expanded(shorthand[m[1]], shorthand) if m[1] in shorthand else m[0], text)


def _each(given: str | list[str]) -> list[str]:
    return [given] if isinstance(given, str) else given


def _steps(first: Step, path: str) -> list[Step]:
    """`did/origination/persname|corpname` has two last steps, and `.` is the record's own element."""
    steps = [first]
    for names in path.split("/") if path != "." else ():
        steps = [step.below.setdefault(name, Step()) for step in steps for name in names.split("|")]
    return steps


def _line(given: Mapping[str, Any], xpath: Callable[[str], XPath]) -> Line:
    return Line(
        {name: given[name] for name in TEMPLATES if name in given},
        {name: tuple(map(xpath, _each(given[name]))) for name in EXPRESSIONS if name in given},
        {name: tuple(map(xpath, _each(texts))) for name, texts in given.get("let", {}).items()},
        xpath(f"boolean({given['when']})") if "when" in given else None,
        xpath(given["each"]) if "each" in given else None,
        frozenset(given.get("without", ())),
        given.get("join", " "),
        given.get("also", False),
        given.get("skip", False),
        given.get("claims", False),
    )


def _plain(line: Line) -> Plain | None:
    name, others = line.templates.get("field"), line.expressions.keys() - {"text"}
    if not name or line.let or line.each is not None or line.skip or not others.issubset(DETAILS):
        return None
    choice = choice_of(line.templates) if "pattern" in line.templates else None
    return Plain(Field(name), choice, line.expressions.get("text", ()), bool(others))


def choice_of(templates: Mapping[str, str]) -> FieldChoice:
    return FieldChoice(**{name: text for name, text in templates.items() if name != "field"})
