"""Makes the site's files, but for those that cannot have changed, and puts them in a folder."""

from collections.abc import Generator
from contextlib import ExitStack, closing
from pathlib import Path

from crmweave.forks import meanwhile
from crmweave.progress import tracked
from crmweave.querying.cache.fingerprint import digest
from crmweave.querying.catalogue import Catalogue
from crmweave.web.images.local import LocalImages
from crmweave.web.static_site.contents import Contents
from crmweave.web.static_site.folder import Changes, Earlier, Part, update_folder
from crmweave.web.static_site.graph import WholeGraph
from crmweave.web.static_site.workers import worker_pool

_ITEMS_IN_A_TASK = 50
_FEWEST_TASKS = 6  # with fewer, starting other processes costs more than they save


def write_site(catalogue: Catalogue, folder: Path, images: LocalImages) -> tuple[dict[str, str], Changes]:
    """Also gives the name of each identifier's folder."""
    contents = Contents(catalogue)
    with ExitStack() as stack:
        changes = update_folder(
            folder, lambda earlier: stack.enter_context(closing(_parts(contents, folder, images, earlier)))
        )
    return contents.folders, changes


def _parts(contents: Contents, folder: Path, images: LocalImages, earlier: Earlier) -> Generator[Part, None, None]:
    yield from (Part("", [file]) for file in images.files())
    contents.images = frozenset(images.names - images.faults.keys())
    graph = WholeGraph(contents.catalogue)
    contents.whole = digest(contents.frame, graph.digest, sorted(contents.images))
    dumps = f"dumps-{contents.whole}"
    if dumps in earlier.keys and earlier.intact.issuperset(earlier.keys):
        yield from (Part(key, None) for key in earlier.keys)
        return
    items = contents.items()
    starts = range(0, len(items), _ITEMS_IN_A_TASK)
    is_large = len(starts) >= _FEWEST_TASKS
    with meanwhile(graph.dumps, is_large) as dumped, worker_pool(contents, is_large, frozenset(earlier.keys)) as pool:
        pool.begin([None, folder])  # the lists and the search index take longest
        answers = pool.answers(
            [(item, graph.around(item.iri)) for item in items[at : at + _ITEMS_IN_A_TASK]] for at in starts
        )
        yield Part(dumps, dumped())
        for task, parts in tracked(answers, "Publishing", len(starts) + 2, "batches"):
            is_damaged = any(part.files is None and part.key not in earlier.intact for part in parts)
            yield from contents.parts(task, earlier.intact) if is_damaged else parts
