"""Reads the user's own paths: the lines under [xml.ead] and its like."""

import re
from collections.abc import Callable, Iterator
from string import Formatter
from typing import Any

from crmweave.archive.settings import PathChoice
from crmweave.findings import Place
from crmweave.settings.file import SettingError, crm_class_named, field_choice
from crmweave.sources.field_names import field_name
from crmweave.sources.xml.crosswalks import EXPRESSIONS, TEMPLATES, crosswalk_files, xpath_problem
from crmweave.words import listed, quoted, suggestion

_FLAGS = ("also", "skip", "claims", "private")
_KEYS = (*TEMPLATES, *EXPRESSIONS, "when", "each", "let", "without", "join", *_FLAGS)
_NAME = r"[^\W\d][\w.-]*"
_PATH = re.compile(rf"(?:{_NAME}(?:[|/]{_NAME})*)?")
_ATTRIBUTE = re.compile(rf"(?:^|/)(@{_NAME})$")


def format_lines(name: str, value: object) -> dict[str, Any]:
    if name not in (formats := crosswalk_files()):
        headings = listed((f"[xml.{each}]" for each in formats), "or")
        raise SettingError(f"is not a format.{suggestion(name, formats)} Put each path under {headings}.")
    if not isinstance(value, dict):
        raise SettingError(f'must be a heading, [xml.{name}], with "path" = "Field name" lines under it.')
    return value


def path_choices(crosswalk: str, path: str, value: object, place: Place) -> list[PathChoice]:
    steps, attribute = _steps(crosswalk, path)
    choices = []
    for given in value if isinstance(value, list) and value else [value]:
        line = _line(crosswalk, given)
        if attribute:
            if line.keys() & {"private", "skip", "text"}:
                raise SettingError("ends in an attribute, so it takes no private, skip or text. Name the element.")
            line |= {"text": attribute, "also": True}
        choices.append(PathChoice(crosswalk, steps, line, place))
    return choices


def _steps(crosswalk: str, given: str) -> tuple[str, str]:
    """The path as a crosswalk would write it, and the attribute at its end."""
    file = crosswalk_files()[crosswalk]
    path = re.sub(rf"{_NAME}:", "", given.strip()).strip("/").removeprefix("./")
    attribute = _ATTRIBUTE.search(path)
    path = path[: attribute.start()] if attribute else "" if path == "." else path
    if not _PATH.fullmatch(path):
        raise SettingError(
            'must be names of elements with "/" between them, such as "did/physloc". '
            'A condition goes under when: { field = "Box", when = "@type = \'box\'" }.'
        )
    steps = path.split("/") if path else []
    through, parts = file.get("through", ()), file.get("parts", ())
    if steps and steps[0] in file["roots"]:
        del steps[0]
    if part := next((name for step in steps for name in step.split("|") if name in parts), None):
        raise SettingError(f"names <{part}>, which is a record of its own. A path begins inside each record.")
    if steps and not set(steps[-1].split("|")).isdisjoint(through):
        raise SettingError(f"ends in <{steps[-1]}>, which paths leave out. Name an element inside it.")
    return "/".join(step for step in steps if step not in through) or ".", attribute[1] if attribute else ""


def _line(crosswalk: str, given: object) -> dict[str, Any]:
    if not isinstance(given, str | dict):
        raise SettingError("must be the name of a field in quotes, or a table such as { private = true }.")
    line: dict[str, Any] = {"field": given} if isinstance(given, str) else dict(given)
    for name, value in line.items():
        if name not in _KEYS:
            raise SettingError(f"has no {quoted(name)}.{suggestion(name, _KEYS) or f' It takes {listed(_KEYS)}.'}")
        fits, shape = _shape(name)
        if not fits(value):
            raise SettingError(f"must have {shape} for {name}.")
    for text in _xpaths(line):
        if problem := xpath_problem(crosswalk, text):
            raise SettingError(f"has an XPath that cannot be used, {quoted(text)}: {problem}")
    if line.get("private"):
        if others := line.keys() - {"private", "when"}:
            raise SettingError(
                f'is private, so the only other key that it takes is "when". Remove {listed(sorted(others))}.'
            )
    elif not (line.get("field", "").strip() or line.get("skip") or "relationship" in line):
        raise SettingError("gives nothing. Give it a field, a relationship, private = true or skip = true.")
    elif "relationship" in line and line.keys().isdisjoint(("target_id", "target_address", "target_name")):
        raise SettingError("has a relationship with no target. Add target_id, target_address or target_name.")
    if constant := re.fullmatch(r"'(.+)'", str(line.get("target_class", ""))):
        crm_class_named(constant[1])
    return _with_field(line) if "field" in line else line


def _shape(name: str) -> tuple[Callable[[Any], bool], str]:
    def texts(value: object) -> bool:
        return isinstance(value, list) and all(isinstance(each, str) for each in value)

    def expression(value: object) -> bool:
        return isinstance(value, str) or texts(value)

    if name in _FLAGS:
        return lambda value: isinstance(value, bool), "true or false"
    if name == "let":
        return lambda value: isinstance(value, dict) and all(map(expression, value.values())), '{ name = "XPath" }'
    if name == "without":
        return texts, 'a list of names, such as ["head"],'
    return expression if name in EXPRESSIONS else lambda value: isinstance(value, str), "text in quotes"


def _xpaths(line: dict[str, Any]) -> Iterator[str]:
    given = (line[name] for name in (*EXPRESSIONS, "when", "each") if name in line)
    for each in (*given, *line.get("let", {}).values()):
        yield from [each] if isinstance(each, str) else each


def _with_field(line: dict[str, Any]) -> dict[str, Any]:
    meaning = {name: line[name] for name in TEMPLATES if name in line and name != "field"}
    if meaning and "pattern" not in meaning:
        raise SettingError(f'has {listed(meaning)}, so it needs a pattern too, such as pattern = "statement".')
    if meaning:
        field_choice(line["field"], meaning)
    for template in (line["field"], *meaning.values()) if line.get("let") else ():
        try:
            used = [part[1:] for part in Formatter().parse(template) if part[1] is not None]
        except ValueError:
            used = [("", None, None)]
        if any(name not in line["let"] or not str(name).isidentifier() or any(rest) for name, *rest in used):
            raise SettingError(f"has braces in {quoted(template)} that hold no name from its let.")
    return line if line.get("let") else line | {"field": field_name(line["field"].strip())}
