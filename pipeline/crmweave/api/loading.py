"""`load`: any source, ready to be queried."""

from os import fspath
from pathlib import Path

from crmweave.findings import InputError
from crmweave.querying.catalogue import Catalogue
from crmweave.querying.store import EmbeddedStore
from crmweave.rdf.inference import add_inferences, with_inferences
from crmweave.sources.location import Location
from crmweave.sources.rdf_files import is_rdf, read_quads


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
    """Load an archive or an RDF file once, to ask it many questions. `infer` is as in `build`."""
    return Dataset(catalogue_of(source, base, config, include_private, infer), infer)


def catalogue_of(
    source: Location | Dataset, base: str | None, config: Location | None, include_private: bool, infer: bool = False
) -> Catalogue:
    if isinstance(source, Dataset):
        if infer and not source._inferred:
            raise InputError("This dataset was loaded without inference. Use load(source, infer=True).")
        return source._catalogue
    store = EmbeddedStore()
    if is_rdf(Path(source)):
        store.add_quads(read_quads(Path(source)))
        if infer:
            add_inferences(store.oxigraph)
    else:
        from crmweave.archive.privacy import public_view
        from crmweave.mapping.mapper import Mapper
        from crmweave.sources.reading import read_archive

        archive = read_archive(source, base, config)
        mapper = Mapper(archive if include_private else public_view(archive))
        blocks = mapper.blocks(include_private, "Loading")
        store.add_blocks(with_inferences(blocks) if infer else blocks)
    return Catalogue(store, fspath(source))
