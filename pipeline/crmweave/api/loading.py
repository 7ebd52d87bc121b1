"""`load`: any source, ready to be queried."""

from collections.abc import Iterable, Iterator
from itertools import chain
from os import fspath
from pathlib import Path
from typing import TYPE_CHECKING

from crmweave.findings import InputError
from crmweave.inputs.contexts import supplied_contexts
from crmweave.inputs.source import Source
from crmweave.querying.cache.fingerprint import digest, fingerprint
from crmweave.querying.cache.stored import DiskStore, Part
from crmweave.querying.catalogue import Catalogue
from crmweave.querying.memory_store import MemoryStore
from crmweave.querying.store import EmbeddedStore, Store
from crmweave.rdf.terms import Block
from crmweave.settings.file_names import settings_files
from crmweave.sources.location import Location

if TYPE_CHECKING:
    from crmweave.archive.model import Archive

_MOST_BYTES_IN_MEMORY, _MOST_ROWS_IN_MEMORY = 5_000_000, 40_000  # a worker that is no fork holds a copy of the graph


class Dataset:
    """A loaded source. Give it to `related`, `search`, `path` or `query` in the place of the source."""

    def __init__(self, catalogue: Catalogue, inferred: bool) -> None:
        self._catalogue, self._inferred = catalogue, inferred


def load(
    source: Location,
    *,
    base: str | None = None,
    config: Location | None = None,
    include_private: bool = False,
    infer: bool = False,
) -> Dataset:
    """Load an archive or an RDF file into memory, to ask it many questions. `infer` is as in `build`.

    The graph at a SPARQL endpoint stays there, and is asked there.
    """
    given = Source(source)
    _refuse_idle_settings(given, config)
    if remote := _at_endpoint(given, config, infer):
        return Dataset(remote, False)
    store = EmbeddedStore()
    _fill(store, given, base, config, include_private, infer)
    return Dataset(_catalogue(store, given, config), infer)


def catalogue_of(
    source: Location | Source | Dataset,
    base: str | None,
    config: Location | None,
    include_private: bool,
    infer: bool = False,
    part: Part | None = None,
) -> Catalogue:
    """A source that is not yet loaded goes into a store on disk, which the cache keeps for the next call.

    With `part`, the store may lack all that `related` does not read.
    """
    given = source if isinstance(source, Source | Dataset) else Source(source)
    _refuse_idle_settings(given, config)
    if isinstance(given, Dataset):
        if infer and not given._inferred:
            raise InputError("This dataset was loaded without inference. Use load(source, infer=True).")
        return given._catalogue
    return _at_endpoint(given, config, infer) or _cached(given, base, config, include_private, infer, part)


def catalogue_to_read_whole(source: Source | Dataset, base: str | None, config: Location | None) -> Catalogue:
    """The public graph, for a caller that reads all of it. A small archive goes into memory, and not the cache."""
    if isinstance(source, Source) and not source.is_rdf and _is_small(source):
        archive = _archive(source, base, config, private=False)
        if len(archive.items) + len(archive.relationships) <= _MOST_ROWS_IN_MEMORY:
            _add_archive(store := MemoryStore(), archive, private=False, infer=False)
            return _catalogue(store, source, config)
    return catalogue_of(source, base, config, include_private=False)


def _is_small(source: Source) -> bool:
    try:
        files = source.watched_files(None)
        return files is not None and sum(file.stat().st_size for file in files) <= _MOST_BYTES_IN_MEMORY
    except OSError:
        return False  # the reader will say what is wrong


def is_built(source: Source | Dataset) -> bool:
    """Whether it is a graph already: a loaded one, an RDF file, or a folder of those."""
    return isinstance(source, Dataset) or source.is_rdf


def _cached(
    source: Source, base: str | None, config: Location | None, private: bool, infer: bool, part: Part | None
) -> Catalogue:
    settings = None if config is None else Path(config).resolve()

    def name() -> str | None:
        try:
            files = source.watched_files(settings)
            if files is None or not all(file.is_file() for file in files):
                return None
            contexts = supplied_contexts()
            content = fingerprint([*files, *contexts.values()], source.path)
        except OSError:
            return None  # the reader will say what is wrong
        return f"{digest(fspath(source.path.resolve()), base, settings, private, infer, *contexts.items())}-{content}"

    part = None if source.is_rdf else part
    only_related = bool(part and part.is_built)
    store = DiskStore(name, lambda empty: _fill(empty, source, base, config, private, infer, only_related), part)
    return _catalogue(store, source, config)


def _catalogue(store: Store, source: Source, config: Location | None) -> Catalogue:
    catalogue = Catalogue(store, source.place.file, source.folder)
    catalogue.settings_files = tuple(file.absolute() for file in settings_files(source.location, config))
    return catalogue


def _refuse_idle_settings(source: Source | Dataset, config: Location | None) -> None:
    if config is not None and is_built(source):
        raise InputError(
            "This graph is already built, so settings cannot hide anything in it. "
            "To hide a field, build the graph again from its source with --config.",
            None if isinstance(source, Dataset) else source.place,
        )


def _at_endpoint(source: Source, config: Location | None, infer: bool) -> Catalogue | None:
    if not (endpoint := source.endpoint):
        return None
    from crmweave.remote.store import open_endpoint

    place = source.place
    if infer:
        raise InputError(
            "Nothing can be added to a store's graph, so --infer cannot be used here. "
            "Run build with --infer, and publish that file to the store.",
            place,
        )
    if config is not None:
        raise InputError(
            "A store's graph is already built, so settings cannot hide anything in it. Leave out --config.", place
        )
    return Catalogue(open_endpoint(endpoint), place.file)


def _fill(
    store: EmbeddedStore,
    source: Source,
    base: str | None,
    config: Location | None,
    private: bool,
    infer: bool,
    only_related: bool = False,
) -> None:
    # Imported here, so that an answer from the cache does not wait for them.
    from crmweave.inputs.rdf_files import read_quads
    from crmweave.rdf.inference import add_inferences

    if files := source.rdf_files():
        store.add_quads(quad for file in files for quad in read_quads(file))
        if infer:
            add_inferences(store.oxigraph)
    elif only_related:
        _fill_for_related(store, _archive(source, base, config, private), private)
    else:
        _add_archive(store, _archive(source, base, config, private), private, infer)


def _archive(source: Source, base: str | None, config: Location | None, private: bool) -> "Archive":
    from crmweave.archive.privacy import public_view
    from crmweave.inputs.reading import read_archive

    archive = read_archive(source, base, config)
    return archive if private else public_view(archive)


def _add_archive(store: EmbeddedStore, archive: "Archive", private: bool, infer: bool) -> None:
    from crmweave.mapping.mapper import Mapper
    from crmweave.rdf.inference import with_inferences

    blocks = Mapper(archive).blocks(private, "Loading")
    store.add_blocks(with_inferences(blocks) if infer else blocks)


def _fill_for_related(store: EmbeddedStore, archive: "Archive", private: bool) -> None:
    from crmweave.api.parallel_build import Output, ParallelBuild
    from crmweave.export.formats import N_TRIPLES
    from crmweave.mapping.definitions import definitions
    from crmweave.mapping.iris import Iris
    from crmweave.querying.related_properties import related_properties

    read = related_properties(chain.from_iterable(definitions(archive, Iris(archive.settings.base), private)))

    def write(blocks: Iterable[Block], base: str) -> Iterator[str]:
        return N_TRIPLES.write(([triple for triple in block if triple[1] in read] for block in blocks), base)

    with store.loading() as file:
        ParallelBuild(archive, Output(file, N_TRIPLES._replace(write=write, middle=write))).run(private, "Loading")
