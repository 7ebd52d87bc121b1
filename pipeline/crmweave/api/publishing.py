"""`publish`."""

from collections.abc import Mapping
from contextlib import suppress
from os import fspath
from os.path import realpath
from pathlib import Path
from typing import NamedTuple

from crmweave.api.loading import Dataset, catalogue_to_read_whole, is_built
from crmweave.archive.settings import DEFAULT_BASE
from crmweave.findings import Finding, InputError, Place, unusable
from crmweave.images import UnusableImageError
from crmweave.inputs.source import Source
from crmweave.querying.catalogue import Catalogue
from crmweave.querying.templates import sparql
from crmweave.rdf.terms import is_web_address
from crmweave.sources.location import Location, is_url, shown_source
from crmweave.words import quoted

_EXAMPLE_BASE = "https://data.museum.example/"


class Publication(NamedTuple):
    """What `publish` did. `written`, `unchanged` and `removed` count files."""

    base: str
    items: int
    written: int
    unchanged: int
    removed: int
    renamed: dict[str, str]  # identifier -> folder, for each item whose IRI needs a rewrite rule
    strays: list[Path]  # files that look like an item's, which publish has no record of and so left alone
    graph: str = ""  # this and the next two are set for a store
    triples: int = 0
    altered_dates: tuple[str, ...] = ()  # those that the store could not hold as they are
    findings: tuple[Finding, ...] = ()  # warnings about the images that the site cannot show


def publish(
    source: Location | Dataset,
    to: Location,
    *,
    base: str | None = None,
    config: Location | None = None,
    include_private: bool = False,
) -> Publication:
    """Write the site and its linked data into the folder `to`, or bring that up to date.

    If `to` is the address of a store, replace the archive's named graph there.

    Raises InputError, and changes nothing, if the result might hold something private or have no real address.
    """
    catalogue = _publishable(source, base, config, include_private)
    return _to_store(catalogue, str(to)) if is_url(to) else _to_folder(catalogue, source, to, config)


def _publishable(
    source: Location | Dataset, base: str | None, config: Location | None, include_private: bool
) -> Catalogue:
    """The refusals that hold wherever the graph is to go."""
    if include_private:
        raise InputError("Private items and fields are never published. Leave out --include-private.")
    given = source if isinstance(source, Dataset) else Source(source)
    place = None if isinstance(given, Dataset) else given.place
    catalogue = catalogue_to_read_whole(given, base, config)
    if not catalogue.base:
        raise InputError(
            "crmweave did not build this graph, so it has no items to publish. "
            "Give an archive, or a graph that crmweave build wrote.",
            place,
        )
    again = " Then build the graph again, or publish its source." if is_built(given) else ""
    problems = []
    if catalogue.includes_private:
        problems.append(f"This graph includes private items and fields. Leave out --include-private.{again}")
    if catalogue.hidden_fields_unknown:
        problems.append(
            "Omeka's API also gives the fields that the site hides. Name them in crmweave.toml or a --config file: "
            f'private_fields = ["Donor"], or private_fields = [] if there are none.{again}'
        )
    if catalogue.base == DEFAULT_BASE:
        problems.append(
            f"The base {DEFAULT_BASE} is only a placeholder, and addresses should not change once they are "
            "published. Give the site's own address with --base, or in crmweave.toml: "
            f'base = "{_EXAMPLE_BASE}".{again}'
        )
    elif base is not None and base.strip().rstrip("/") != catalogue.base.rstrip("/"):
        problems.append(f"This graph's base is {quoted(catalogue.base)}. To change it, publish its source with --base.")
    if len(catalogue.store.rows(sparql("dataset"))) > 1:
        problems.append("This graph holds several archives. Publish one at a time.")
    if problems:
        raise InputError(unusable(problem, place) for problem in problems)
    return catalogue


def _to_store(catalogue: Catalogue, address: str) -> Publication:
    from crmweave.remote.upload import upload

    items = len({identifier for identifier, _ in catalogue.store.rows(sparql("items"))})
    return Publication(catalogue.base, items, 0, 0, 0, {}, [], *upload(catalogue, address))


def _to_folder(catalogue: Catalogue, source: Location | Dataset, to: Location, config: Location | None) -> Publication:
    from crmweave.web.images.local import LocalImages
    from crmweave.web.static_site.writing import write_site

    if fspath(to) in ("", "-"):
        raise InputError(f"{quoted(shown_source(to))} is not a folder. Name one, such as --to site.")
    if not (is_web_address(catalogue.base) and catalogue.base.endswith("/")):
        raise InputError(
            f"A site cannot have the address {quoted(catalogue.base)}. "
            f'Give a base that ends in "/", such as {_EXAMPLE_BASE}'
        )
    folder = Path(to)
    is_local = not isinstance(source, Dataset) and not is_url(source)
    if is_local and Path(str(source)).resolve().is_relative_to(realpath(folder)):
        raise InputError(
            "The source is inside this folder, so it would be uploaded with the site, including its private items. "
            f"Give the site a folder of its own, such as {folder / 'site'}.",
            Place(str(folder)),
        )
    images = LocalImages(catalogue)
    names, changes = write_site(catalogue, folder, images)
    renamed = {identifier: f"item/{name}/" for identifier, name in names.items() if name != identifier}
    return Publication(
        catalogue.base,
        len(names),
        changes.written,
        changes.unchanged,
        changes.removed,
        renamed,
        changes.strays,
        findings=_image_warnings(source, config, images.faults) if images.faults else (),
    )


def _image_warnings(
    source: Location | Dataset, config: Location | None, faults: Mapping[str, UnusableImageError]
) -> tuple[Finding, ...]:
    """The graph knows no rows, so the source is read again for them."""
    from crmweave.inputs.reading import read_archive
    from crmweave.validation.image_findings import unshown_images

    archive = None
    if not (isinstance(source, Dataset) or is_url(source)):
        with suppress(InputError):  # it is a graph, or has changed meanwhile
            archive = read_archive(source, None, config)
    return tuple(unshown_images(archive, faults))
