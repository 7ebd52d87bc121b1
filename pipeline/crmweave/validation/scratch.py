"""The graph as a temporary file, which is how the engines read it fastest."""

import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from crmweave.export.lines import n_triples
from crmweave.export.output import write_text
from crmweave.findings import InputError, Place
from crmweave.rdf.terms import Block


@contextmanager
def scratch_file() -> Iterator[Path]:
    """In a folder that only its owner can read, since the graph that is checked holds private items too."""
    with tempfile.TemporaryDirectory(prefix="crmweave-") as folder:
        yield Path(folder, "graph.nt")


def copied_to(path: Path, blocks: Iterable[Block]) -> Iterator[Block]:
    """Passes the blocks on, and writes each to the file as it goes by."""
    try:
        with path.open("wb", 1 << 20) as file:
            for block in blocks:
                write_text(file, n_triples([block], ""))
                yield block
    except OSError as error:
        message = f"The graph cannot be written here to be checked: {error.strerror}. Set TMPDIR to a folder with room."
        raise InputError(message, Place(str(path.parent.parent))) from None


def fill(path: Path, blocks: Iterable[Block]) -> Path:
    for _ in copied_to(path, blocks):
        pass
    return path
