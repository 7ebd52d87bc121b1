"""Notes which values spell an item's title in another way, so that a title relationship finds them by index."""

from collections import defaultdict
from collections.abc import Iterator

from crmweave.archive.model import Archive
from crmweave.mapping.cohorts import Cohorts
from crmweave.mapping.iris import Iris
from crmweave.rdf.ontology import crm
from crmweave.rdf.terms import TYPE, Block, Node, cw, literal
from crmweave.values.phrases import folded
from crmweave.words import digest, key


def title_spellings(archive: Archive, cohorts: Cohorts, iris: Iris) -> Iterator[Block]:
    """One node for each title that differs from a value only in case, accents or language tag."""
    if not (values := _values(archive, cohorts)):
        return
    titles: dict[str, set[Node]] = defaultdict(set)
    fold = folded.__wrapped__  # few titles recur, so its cache would only be in the way
    for language, names in _names(cohorts):
        for name in names:
            if (plain := fold(name)) in values:
                titles[plain].add(literal(name, language))
    for plain in sorted(titles):
        if len(spellings := titles[plain] | values[plain]) > 1:
            node = iris.worded("title-spellings", digest(plain))
            yield [(node, TYPE, cw.TitleSpellings), *((node, cw.spelling, text) for text in sorted(spellings))]


def _names(cohorts: Cohorts) -> Iterator[tuple[str, set[str]]]:
    """The labels of the items that have a name, with their language."""
    for cohort in cohorts.all:
        if titles := cohort.layout.titles:
            yield titles[0].language, {item.fields[titles[0]][0] for item in cohort.items}
        elif crm.E39_Actor in cohort.kind.classes:
            yield "", {thing.name() for item in cohort.items if (thing := cohorts.thing(item.identifier)).named}


def _values(archive: Archive, cohorts: Cohorts) -> dict[str, set[Node]]:
    """The literals in the fields of the title relationships, by their plain spelling."""
    values: dict[str, set[Node]] = defaultdict(set)
    names = set(map(key, archive.settings.title_relationships))
    for cohort in cohorts.all if names else ():
        for heading in (heading for heading in cohort.headings if key(heading.name) in names):
            for text in {text for item in cohort.items for text in item.fields[heading]}:
                values[folded(text)].add(literal(text, heading.language))
    return values
