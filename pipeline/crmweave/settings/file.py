"""Reads crmweave.toml."""

import re
from collections.abc import Callable, Collection
from dataclasses import fields, replace
from datetime import date
from pathlib import Path
from typing import Any

import tomli

from crmweave.archive.known_names import known_name, known_names
from crmweave.archive.settings import (
    TABLE_KINDS,
    ClassChoice,
    FieldChoice,
    PathChoice,
    RelationshipChoice,
    Settings,
    TableChoice,
    VisibilityChoice,
)
from crmweave.findings import CHECKS, Finding, Place, unusable
from crmweave.rdf.crm_paths import PathError, read_path
from crmweave.rdf.ontology import CLASSES, class_named, crm, local_name, superclasses
from crmweave.rdf.terms import is_iri, is_web_address
from crmweave.settings.file_names import FILE_NAME as FILE_NAME
from crmweave.shipped import pattern_names
from crmweave.sources.field_names import field_name
from crmweave.values import authorities
from crmweave.words import listed, quoted, suggestion

FORMAT = 2  # of an archive folder; 2 added columns such as `Creator > role` and `Item > parent`


class SettingError(ValueError):
    """The message continues the setting's name."""


def read_settings(path: Path, settings: Settings, problems: list[Finding]) -> Settings:
    """`settings` with the file laid over them. Tables and the privacy settings add up; other values replace."""
    try:
        data = path.read_bytes()
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        table = tomli.loads(text)
    except (OSError, UnicodeError, tomli.TOMLDecodeError, RecursionError) as error:
        problems.append(_unreadable(path, error))
        return settings

    def attempt(name: str, read: Callable[..., Any], *values: Any, section: str = "") -> Any:
        try:
            return read(*values)
        except SettingError as error:
            found = re.search(rf"""^[ \t]*(?:\[[\w.]*?)?["']?{re.escape(name)}["']?[ \t]*[=\]]""", text, re.M)
            line = text.count("\n", 0, found.start()) + 1 if found else None
            subject = f"{quoted(name)} under [{section}]" if section else quoted(name)
            problems.append(unusable(f"{subject} {error}", Place(str(path), line=line)))
            return None

    for name, value in table.items():
        if name == "xml":
            paths = _xml_paths(attempt(name, _table, value) or {}, text, str(path), problems)
            settings = replace(settings, xml=(*paths, *settings.xml))
        elif name in _TABLES:
            lines = attempt(name, _table, value) or {}
            read = [attempt(k, _line, name, k, v, section=name) for k, v in lines.items()]
            settings = _added(settings, name, dict(filter(None, read)))
        elif (result := attempt(name, _value, name, value)) is not None and name != "format":
            if name in ("private_fields", "public_fields", "visibility_field"):
                result = (*(getattr(settings, name) or ()), *result)
            settings = replace(settings, **{"licence" if name == "license" else name: result})
    return settings


def _xml_paths(formats: dict[str, Any], text: str, file: str, problems: list[Finding]) -> list[PathChoice]:
    from crmweave.settings.xml_paths import format_lines, path_choices

    def place(*names: str) -> Place:
        """Of the last name, where it first stands after the others."""
        start = 0
        for name in names:
            pattern = re.compile(rf"""^(?:[^#\n]*?[ \t\[.{{,])?["']?{re.escape(name)}["']?[ \t]*[=\].]""", re.M)
            start = found.start() if (found := pattern.search(text, start)) else start
        return Place(file, line=text.count("\n", 0, start) + 1)

    choices = []
    for name, value in formats.items():
        try:
            _refuse_if_setting(name)
            lines = format_lines(name, value)
        except SettingError as error:
            problems.append(unusable(f"{quoted(name)} under [xml] {error}", place("xml", name)))
            continue
        for path, line in lines.items():
            try:
                _refuse_if_setting(path)
                choices += path_choices(name, path, line, place("xml", name, path))
            except SettingError as error:
                problems.append(unusable(f"{quoted(path)} under [xml.{name}] {error}", place("xml", name, path)))
    # A line for an element claims it, so those for its attributes come first.
    return sorted(choices, key=lambda each: not (each.line.get("also") and str(each.line.get("text"))[:1] == "@"))


def _unreadable(path: Path, error: Exception) -> Finding:
    if isinstance(error, OSError):
        return unusable(f"The settings cannot be read: {error.strerror}.", Place(str(path)))
    if isinstance(error, UnicodeError):
        return unusable("The settings are not in UTF-8. Save the file again with that encoding.", Place(str(path)))
    line = re.search(r"at line (\d+)", str(error))
    return unusable(
        f'This is not TOML, the notation for settings: {error}. Put text in straight quotation marks (title = "Our '
        'archive"), and put a list in square brackets (private_fields = ["Donor"]).',
        Place(str(path), line=int(line[1]) if line else None),
    )


def _added(settings: Settings, name: str, lines: dict[str, Any]) -> Settings:
    if name == "classes":
        return replace(settings, classes=(*lines.values(), *settings.classes))
    tables: dict[str, Any] = {name: {**getattr(settings, name), **lines}}
    return replace(settings, **tables)


def _value(name: str, value: object) -> object:
    if name not in _VALUES:
        raise SettingError(f"is not a setting.{suggestion(name, [*_VALUES, *_TABLES, 'xml']) or _all_settings()}")
    return _VALUES[name](value)


def _all_settings() -> str:
    return f" The settings are {listed(sorted([*_VALUES, *_TABLES, 'xml']))}."


def _line(section: str, name: str, value: object) -> tuple[str, object]:
    _refuse_if_setting(name)
    return _TABLES[section](name, value)


def _refuse_if_setting(name: str) -> None:
    # TOML gives a line to the heading above it. Unnoticed, that would publish the private fields.
    if name in _VALUES and ("_" in name or name == "base"):
        raise SettingError("is a setting of its own. Move the line above the first [heading].")


def _table(value: object, allowed: Collection[str] = ()) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise SettingError("must be a [heading] with name = value lines under it.")
    for name in value:
        if allowed and name not in allowed:
            raise SettingError(f"has no {quoted(name)}.{suggestion(name, allowed)} It takes {listed(allowed)}.")
    return value


def _text(value: object) -> str:
    if not isinstance(value, str):
        raise SettingError("must be text in quotes.")
    return value


def _flag(value: object) -> bool:
    if not isinstance(value, bool):
        raise SettingError("must be true or false, with no quotes.")
    return value


def _field_names(value: object) -> tuple[str, ...]:
    names = [value] if isinstance(value, str) else value
    if not (isinstance(names, list) and all(isinstance(name, str) for name in names)):
        raise SettingError('must be a list of field names, such as ["Donor", "Notes"].')
    return tuple(field_name(name.strip()) for name in names)


def check_names(value: object) -> tuple[str, ...]:
    names = [value] if isinstance(value, str) else value
    if not (isinstance(names, list | tuple) and all(isinstance(name, str) for name in names)):
        raise SettingError('must be a list of checks, such as ["no-role", "erlangen"].')
    for name in names:
        if name not in CHECKS:
            raise SettingError(
                f"names {quoted(name)}, which is not a check that can be switched off.{suggestion(name, CHECKS)} "
                f"The checks are {', '.join(CHECKS)}."
            )
    return tuple(names)


def _visibility(value: object) -> tuple[VisibilityChoice, ...]:
    if value is False or value == "":
        return ()
    return tuple(map(_visibility_choice, value if isinstance(value, list) else [value]))


def _visibility_choice(value: object) -> VisibilityChoice:
    line = _table(value, ("name", "public", "private")) if isinstance(value, dict) else {"name": value}
    lists = [each if isinstance(each, list) else [each] for each in (line.get("public", []), line.get("private", []))]
    name = line.get("name")
    if not (isinstance(name, str) and name.strip() and all(isinstance(v, str | int) for vs in lists for v in vs)):
        raise SettingError(
            'must name a column, as "Status" or as { name = "Status", public = ["Approved"] }, '
            "or be false if none decides."
        )
    return VisibilityChoice(field_name(name.strip()), *(tuple(map(str, values)) for values in lists))


def _one_of(*choices: str) -> Callable[[object], str]:
    def read(value: object) -> str:
        if (text := _text(value)) not in choices:
            advice = suggestion(text, choices) or f" Choose {listed(map(repr, choices), 'or')}."
            raise SettingError(f"cannot be {quoted(text)}.{advice}")
        return text

    return read


def _table_choice(name: str, value: object) -> tuple[str, TableChoice]:
    line = _table(value, ("kind", "key", "joins")) if isinstance(value, dict) else {"kind": value}
    joins = line.get("joins", {})
    if not (isinstance(joins, dict) and all(each is False or isinstance(each, str) for each in joins.values())):
        raise SettingError('must give its joins as columns with their tables: joins = { "Artist ID" = "people" }.')
    kind = _one_of(*TABLE_KINDS)(line["kind"]) if "kind" in line else ""
    pairs = tuple((field_name(column), table or "") for column, table in joins.items())
    return name, TableChoice(kind, field_name(_text(line.get("key", ""))), pairs)


def _format(value: object) -> int:
    if value not in range(1, FORMAT + 1) or isinstance(value, bool):
        newer = isinstance(value, int) and value > FORMAT
        raise SettingError(f"is {value}, which needs a newer crmweave." if newer else f"must be 1 or {FORMAT}.")
    return FORMAT


def base_iri(value: object) -> str:
    text = _text(value).strip()
    if not is_iri(text) or "?" in text or "#" in text[:-1]:
        raise SettingError('must be an address with no spaces, "?" or "#", such as "https://data.museum.example/".')
    return text if text.endswith(("/", "#")) else f"{text}/"


def _address(value: object) -> str:
    if not is_web_address(text := _text(value)):
        raise SettingError('must be a web address, such as "https://omeka.museum.example/".')
    return text


def _tile_address(value: object) -> str:
    if value is False:
        return ""
    text = value.strip() if isinstance(value, str) else ""
    complete = all(re.search(part, text) for part in (r"\{z}", r"\{x}", r"\{-?y}"))
    if not (complete and is_web_address(re.sub(r"\{(?:[zxysr]|-y)}", "0", text))):
        raise SettingError(
            'must be a web address with {z}, {x} and {y}, such as "https://tiles.example/{z}/{x}/{y}.png", or false '
            "for no tiles. Only {-y}, {s} and {r} are also allowed in braces."
        )
    return text


def _encoding(value: object) -> str:
    try:
        " ".encode(text := _text(value))
    except (LookupError, UnicodeError):
        raise SettingError('is not an encoding. Usual ones are "utf-8", "utf-16" and "windows-1252".') from None
    return text


def _character(value: object) -> str:
    text = _text(value).replace("tab", "\t")
    if len(text) != 1 or text in '"\r\n':
        raise SettingError('must be one character, such as "," or ";", or the word "tab".')
    return text


def _separator(value: object) -> str:
    if not (text := _text(value)):
        raise SettingError("must not be empty. To split no field, write list_fields = [].")
    return text


def _year(value: object) -> int:
    if not isinstance(value, int) or not 1000 <= value <= date.today().year:
        raise SettingError("must be a year of four digits, not in the future and with no quotes, such as 1915.")
    return value


def crm_class_named(value: object) -> str:
    term = class_named(text := _text(value))
    if term is None or crm.E1_CRM_Entity not in superclasses(term):
        raise SettingError(f"names {quoted(text)}, which is not a CRM class.{suggestion(text, CLASSES)}")
    return local_name(term)


def _class(name: str, value: object) -> tuple[str, ClassChoice]:
    line = _table(value, ("class", "carries", "site")) if isinstance(value, dict) else {"class": value}
    type_, subject = (*re.split(r":(?:\s+|$)", name, maxsplit=1), "")[:2]
    crm_class = crm_class_named(line.get("class", ""))
    carries = crm_class_named(line["carries"]) if "carries" in line else ""
    if carries and crm.E73_Information_Object not in superclasses(CLASSES[carries]):
        raise SettingError('can only carry an information object: "E36" for a picture, "E33" for a text.')
    if not isinstance(site := line.get("site", False), bool):
        raise SettingError("takes site = true or site = false.")
    made = crm.E24_Physical_Human_Made_Thing in superclasses(CLASSES[crm_class])
    if made and not (carries or subject or site):
        carries = "E73_Information_Object"
    return name, ClassChoice(type_.strip(), subject.strip(), crm_class, carries, site)


def field_choice(name: str, value: object) -> tuple[str, FieldChoice]:
    options = [option.name for option in fields(FieldChoice)]
    line = _table(value, options) if isinstance(value, dict) else {"pattern": value}
    given = {option: _text(text) for option, text in line.items()}
    if "path" in given:
        return field_name(name), _path(given)
    if ">" in given.get("pattern", ""):
        raise SettingError(f"seems to be a path. Write it as {{ path = {quoted(given['pattern'], 200)} }}.")
    if "of" in given:
        given["of"] = field_name(given["of"])
    return field_name(name), FieldChoice(
        **given | {"pattern": _one_of(*pattern_names("fields"))(given.get("pattern", ""))}
    )


def _path(given: dict[str, str]) -> FieldChoice:
    if given.get("pattern", "path") != "path" or given.keys() - {"pattern", "path", "type"}:
        raise SettingError("has a path, so it takes only a type as well. Remove the other keys.")
    try:
        path = read_path(given["path"])
    except PathError as error:
        raise SettingError(str(error)) from None
    type_ = given.get("type", "").strip()
    if type_ and (len(path) < 2 or path[1] == crm.E52_Time_Span or crm.E1_CRM_Entity not in superclasses(path[1])):
        raise SettingError("has a type, but its path has no first node that could take one. Leave the type out.")
    return FieldChoice("path", path=given["path"], type=type_)


def _relationship(name: str, value: object) -> tuple[str, RelationshipChoice]:
    words = ("like", "kind", "source_role", "target_role")
    line = _table(value, ("pattern", *words)) if isinstance(value, dict) else {"pattern": value}
    like, kind, source_role, target_role = (_text(line.get(word, "")).strip() for word in words)
    if like and not known_name(like):
        near = suggestion(like, (known.name for known in known_names().values()))
        raise SettingError(f"is like {quoted(like)}, which is not a name that crmweave knows.{near}")
    patterns = None
    if "pattern" in line:
        pattern = _one_of(*pattern_names("relationships"), "none")(_text(line["pattern"]).lower())
        patterns = () if pattern == "none" else (pattern,)
    return name, RelationshipChoice(like, patterns, kind, source_role, target_role)


def _link(name: str, value: object) -> tuple[str, tuple[str, ...]]:
    if "/" not in name or not all(level.strip() for level in name.split("/")):
        raise SettingError('must name a type by the end of its IRI, after "type/", such as "material/oak".')
    iris = []
    for each in value if isinstance(value, list) else [] if value is False or value == "" else [value]:
        iri = isinstance(each, str) and (authorities.iri(each) or each.strip())
        if not (iri and is_web_address(iri)):
            raise SettingError('must be an address in quotes, an id such as "aat:300012264", or false for no link.')
        iris.append(iri)
    return name, tuple(iris)


def _institution(name: str, value: object) -> tuple[str, str]:
    from crmweave.settings.institution import institution_line

    return institution_line(name, value)


_VALUES: dict[str, Callable[[object], object]] = {
    "format": _format,
    "base": base_iri,
    "title": _text,
    "description": _text,
    "licence": _text,
    "license": _text,
    "private_fields": _field_names,
    "public_fields": _field_names,
    "visibility_field": _visibility,
    "hidden_fields_unknown": _flag,
    "identifier_field": lambda value: field_name(_text(value)),
    "old_identifiers": _flag,
    "field_relationships": _flag,
    "list_fields": _field_names,
    "hierarchical_fields": _field_names,
    "value_separator": _separator,
    "encoding": _encoding,
    "delimiter": _character,
    "site": _address,
    "oai_set": _text,
    "map_tiles": _tile_address,
    "map_credit": _text,
    "living_born_since": _year,
    "skip_checks": check_names,
    "date_order": _one_of("day-first", "month-first"),
}
_TABLES: dict[str, Callable[[str, object], tuple[str, object]]] = {
    "tables": _table_choice,
    "title_relationships": lambda name, label: (field_name(name), _text(label)),
    "classes": _class,
    "fields": field_choice,
    "relationships": _relationship,
    "links": _link,
    "institution": _institution,
}
