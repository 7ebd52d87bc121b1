"""What was not understood, with lines of settings that state nothing false."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from crmweave.archive.known_names import meaning_of
from crmweave.archive.model import Archive
from crmweave.mapping.classes import Classification, levels
from crmweave.mapping.inspection.results import ColumnReading, Gap
from crmweave.mapping.inspection.settings_lines import toml_line, toml_text
from crmweave.mapping.mapper import Mapper
from crmweave.rdf.ontology import crm, local_name
from crmweave.shipped import shipped_toml
from crmweave.words import counted, key, listed, quoted

WITHHELD = "(private)"
_CLASSES = "E21 person, E74 group, E53 place, E5 event"


def field_gaps(columns: Iterable[ColumnReading]) -> Iterator[Gap]:
    """Dublin Core's own fields are meant for the record."""
    standard = set(map(key, shipped_toml("mappings/dublin-core.toml")))
    lines = {c.setting: c.name for c in columns if c.setting.startswith('"') and key(c.name) not in standard}
    for line, name in lines.items():
        yield Gap(f"The field {quoted(name)} is kept as typed, but has no meaning in CIDOC CRM.", f"[fields]\n{line}")


def class_gaps(kinds: Counter[tuple[str, str, Classification]], has_tables: bool) -> Iterator[Gap]:
    unknown: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for (type_, subject, kind), count in kinds.items():
        if not kind.known and WITHHELD not in (type_, subject):
            unknown[type_ and levels(type_)[0], subject][kind.crm_class] += count
    for (type_, subject), classes in sorted(unknown.items()):
        taken = local_name(min(classes))
        if len(classes) > 1:
            taken = listed(f"{local_name(each)} ({count:,})" for each, count in sorted(classes.items()))
            taken += ", by their fields"
        what = f"the Type {quoted(type_)}" if type_ else "no Type"
        what += f" and the Subject {quoted(subject)}" if subject else ""
        problem = f"{counted(classes.total(), 'item')} with {what}: taken as {taken}."
        if type_:
            name = toml_text(f"{type_}: {subject}" if subject else type_)
            is_guessed = len(classes) == 1 and crm.E1_CRM_Entity not in classes
            choice = f'"{taken}"  # or {_CLASSES}' if is_guessed else f'"…"  # E22 object, {_CLASSES}'
            yield Gap(problem, f"[classes]\n# {name} = {choice}")
        else:
            advice = "Fill in a column headed Type, or name the column that tells a person from a place or an object."
            advice += " If all the rows of a table are of one kind, say which under [tables]." * has_tables
            yield Gap(f"{problem} {advice}", '[fields]\n# "Its name" = "type"')


def relationship_gaps(archive: Archive, mapper: Mapper) -> Iterator[Gap]:
    for type_ in archive.types.values():
        name, bare = type_.source_name, mapper.patterns_used[type_.id, ""]
        meaning = meaning_of(type_, archive.settings.relationships)
        if meaning.known:
            continue
        if bare:
            yield Gap(
                f"{quoted(name)} is not a known name. It is used in {counted(bare, 'relationship')} where one item "
                "is not a person or a group, so only a plain link was written. "
                "If a known name means the same, in the same direction, give that name here.",
                f'[relationships]\n# {toml_text(name)} = {{ like = "…" }}',
            )
        elif mapper.patterns_used[type_.id, "chin"]:
            line = toml_line(name, kind=meaning.kind, source_role=meaning.source_role, target_role=meaning.target_role)
            yield Gap(
                f"{quoted(name)} is not a known name. It was recorded as a general relationship between two people "
                "or groups. You can name the relationship and its two roles here. Nouns are best, such as Marriage, "
                "Husband and Wife.",
                f"[relationships]\n{line}",
            )
