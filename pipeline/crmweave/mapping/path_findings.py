"""Checks the paths in the settings against the classes of the items that they start from."""

from collections.abc import Iterator

from crmweave.archive.model import Archive, Item
from crmweave.findings import Finding, unusable
from crmweave.mapping.mapper import Mapper
from crmweave.rdf.crm_paths import domain_of, fitting_classes, number_of, read_path
from crmweave.rdf.ontology import local_name, superclasses
from crmweave.rdf.terms import Node
from crmweave.words import counted, key, listed, quoted


def path_findings(archive: Archive) -> Iterator[Finding]:
    """A path's first property must fit the item's class. If it fits no item that has the field, the run stops."""
    paths = {
        key(name): (name, read_path(choice.path)[0]) for name, choice in archive.settings.fields.items() if choice.path
    }
    fitting: set[str] = set()
    unfit: dict[str, list[tuple[Item, Node]]] = {}
    mapper = Mapper(archive)
    for item in archive.items.values():
        crm_class = mapper.classification_of(item).crm_class
        for name in paths.keys() & {key(heading.name) for heading in item.fields}:
            if domain_of(paths[name][1]) in superclasses(crm_class):
                fitting.add(name)
            else:
                unfit.setdefault(name, []).append((item, crm_class))
    for name, found in sorted(unfit.items()):
        field, link = paths[name]
        classes = listed(sorted({local_name(crm_class) for _, crm_class in found}), "or")
        message = (
            f"{quoted(field)} under [fields] has a path that fails at step 1, {number_of(link)}, for "
            f"{counted(len(found), 'item')}: {local_name(link)} cannot be said of {classes}. The item must be "
            f"{fitting_classes(domain_of(link))}. Change the path, or give the items a class under [classes]."
        )
        place = found[0][0].place
        if name in fitting:
            yield Finding("path", "warning", f"{message} Until then, their values are only kept as typed.", place)
        else:
            yield unusable(message, place)
