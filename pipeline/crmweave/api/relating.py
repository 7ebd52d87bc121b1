"""`related`, `search` and `path`."""

from collections.abc import Sequence

from crmweave.api.loading import Dataset, catalogue_of
from crmweave.findings import InputError
from crmweave.querying.cache.stored import Part
from crmweave.querying.catalogue import ItemName
from crmweave.querying.foreign import browsable
from crmweave.querying.paths import Chain, shortest_path
from crmweave.querying.related import related_to
from crmweave.querying.related_items import Related
from crmweave.querying.search import Criteria, search_items
from crmweave.sources.location import Location


def related(
    source: Location | Dataset,
    *identifiers: str,
    generations: int | None = None,
    base: str | None = None,
    config: Location | None = None,
    include_private: bool = False,
) -> list[Related]:
    """The related items of each item, which is given by its identifier or IRI. `generations` caps ancestries."""
    if generations is not None and generations < 1:
        raise InputError("The number of generations must be 1 or more. Leave it out to follow every chain to its end.")
    catalogue = browsable(catalogue_of(source, base, config, include_private, part=Part(is_built=True)))
    catalogue.require_relationships()
    return [related_to(catalogue, item, generations) for item in catalogue.items_named(identifiers)]


def search(
    source: Location | Dataset,
    *,
    has: str | Sequence[str] = (),
    has_not: str | Sequence[str] = (),
    any: bool = False,
    none: bool = False,
    type: str | None = None,
    subject: str | None = None,
    title: str | None = None,
    base: str | None = None,
    config: Location | None = None,
    include_private: bool = False,
) -> list[ItemName]:
    """The items that meet every criterion, by title. `has` and `has_not` take either name of a relationship type."""
    has, has_not = ([names] if isinstance(names, str) else names for names in (has, has_not))
    criteria = Criteria(has, has_not, any, none, type, subject, title)
    # Identifiers, titles and relationships are all in the part that `related` reads.
    part = None if type or subject else Part(is_built=True)
    return search_items(browsable(catalogue_of(source, base, config, include_private, part=part)), criteria)


def path(
    source: Location | Dataset,
    start: str,
    goal: str,
    *,
    base: str | None = None,
    config: Location | None = None,
    include_private: bool = False,
) -> Chain | None:
    """The shortest chain of relationships from one item to another, or None if there is none.

    The chain is a list of steps. Its `kinship` says what the first person is to the second, such as "half-sister".
    """
    catalogue = browsable(catalogue_of(source, base, config, include_private))
    catalogue.require_relationships()
    return shortest_path(catalogue, *catalogue.items_named([start, goal]))
