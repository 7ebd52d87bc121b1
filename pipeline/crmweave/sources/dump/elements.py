"""Omeka's elements as fields, and what the site's options say about them."""

import json
from typing import Any

from crmweave.archive.model import COLLECTION, Field
from crmweave.archive.settings import Settings
from crmweave.findings import Finding, InputError, Place, unusable
from crmweave.sources.dump.tables import Tables
from crmweave.sources.dump.text import Cleaner
from crmweave.sources.field_names import field_name
from crmweave.words import key, quoted, suggestion


class Elements:
    def __init__(self, tables: Tables, settings: Settings, clean: Cleaner) -> None:
        self.findings: list[Finding] = []
        self._tables, self._settings, self._clean = tables, settings, clean
        self._options = {name: (line, value) for line, (name, value) in tables.rows("options")}
        self._named_private = {key(field_name(name)) for name in settings.private_fields or ()}
        if "options" not in tables.found:
            message = "The dump lacks the options table, which says what fields are private. Export that too."
            if tables.has_plugin("AvantCommon") or tables.has_plugin("HideElements"):
                raise InputError(message, Place(tables.file))
            self.findings.append(Finding("no-options", "warning", message, Place(tables.file)))

        private = self._private_ids() | self._hidden_ids()
        self.fields = {id: self._field(id, name, id in private) for id, _, name in tables.cells("elements")}

    def option(self, name: str) -> str:
        return self._clean(self._options[name][1]) if name in self._options else ""

    def identifying(self) -> list[str]:
        """The ids of the elements that may give an item its identifier. With none, Omeka's id does."""
        if name := self._settings.identifier_field:
            place = self._tables.place("elements")
            ids = [id for id, field in self.fields.items() if key(field.name) == key(field_name(name))]
            if not ids:
                hint = suggestion(name, {field.name for field in self.fields.values()})
                message = f"identifier_field is {quoted(name)}, but the site has no such element.{hint}"
                self.findings.append(unusable(message, place))
                return []
        else:
            chosen = self.option("avantcommon_identifier")
            if chosen in ("", "0"):
                return []
            place = self._place("avantcommon_identifier")
            ids = [chosen] if chosen in self.fields else []

        public = [id for id in ids if not self._is_private(self.fields[id])]
        if not public:
            message = (
                f"The element that identifies items {'is private' if ids else 'no longer exists'}, so "
                "Omeka's ids are used instead. To use another element, set identifier_field in crmweave.toml."
            )
            self.findings.append(Finding("identifier", "info" if ids else "warning", message, place))
        return public

    def title_relationships(self) -> dict[str, str]:
        """The option is {"element id": {"label": "Created"}}. It may name elements since deleted."""
        name = "avantrelationships_implicit"
        try:
            labels = {id: entry["label"] for id, entry in _mapping(self._json(name)).items()}
            labels = {id: self._clean(_text(label)) for id, label in labels.items()}
        except (ValueError, TypeError, KeyError):
            message = (
                f"The option {name} cannot be read, so the site's title relationships are left out. "
                "Give them under [title_relationships] in crmweave.toml."
            )
            self.findings.append(Finding("title-relationships", "warning", message, self._place(name)))
            return {}
        return {self.fields[id].name: label for id, label in labels.items() if id in self.fields and label}

    def _field(self, id: str, name: str, private: bool) -> Field:
        name = field_name(self._clean(name)) or f"Element {id}"
        if key(name) == key(COLLECTION):  # its words must not be taken for the ids of collections
            return Field(f"{COLLECTION} Name", private=private or key(name) in self._named_private)
        return Field(name, private=private)

    def _is_private(self, field: Field) -> bool:
        return field.private or key(field.name) in self._named_private

    def _private_ids(self) -> set[str]:
        """AvantCommon's option is a list of element ids, as numbers or as strings."""
        name = "avantcommon_private_elements"
        try:
            ids = self._json(name)
            if isinstance(ids, list) and all(type(id) in (int, str) and str(id).isdecimal() for id in ids):
                return {str(int(id)) for id in ids}
        except ValueError:
            pass
        raise self._privacy_unknown(name, "AvantCommon")

    def _hidden_ids(self) -> set[str]:
        """Hide Elements' option is {"public": {"element set": {"element": "1"}}}, beside other views."""
        name = "hide_elements_settings"
        try:
            by_set = _mapping(_mapping(self._json(name)).get("public", []))
            hidden = {
                (self._clean(_text(element_set)), self._clean(_text(element)))
                for element_set, elements in by_set.items()
                for element in _mapping(elements)
            }
        except ValueError:
            raise self._privacy_unknown(name, "Hide Elements") from None
        sets = {id: self._clean(set_name) for id, set_name in self._tables.cells("element_sets")}
        in_any_set = {element for _, element in hidden}  # for an element whose set the dump lacks
        return {
            id
            for id, set_id, element in self._tables.cells("elements")
            if self._clean(element) in in_any_set
            and (set_id not in sets or (sets[set_id], self._clean(element)) in hidden)
        }

    def _json(self, name: str) -> Any:
        try:
            return json.loads(self.option(name) or "[]")
        except RecursionError:
            raise ValueError("nested too deeply") from None

    def _place(self, name: str) -> Place:
        return self._tables.place("options", self._options[name][0])

    def _privacy_unknown(self, name: str, plugin: str) -> InputError:
        return InputError(
            f"The option {name} cannot be read, so it is not known which fields are private. "
            f"Save the configuration of the {plugin} plugin in Omeka, then export the dump again.",
            self._place(name),
        )


def _mapping(value: Any) -> dict[str, Any]:
    """PHP writes an empty mapping as []."""
    if value == []:
        return {}
    if not isinstance(value, dict):
        raise ValueError("not a mapping")
    return value


def _text(value: Any) -> str:
    """JSON can spell half of a character, which `encode` refuses with a ValueError."""
    if not isinstance(value, str):
        raise ValueError("not text")
    return value.encode().decode()
