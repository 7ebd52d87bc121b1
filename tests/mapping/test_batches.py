"""Neither the size of a batch, nor the shortcut for rows that have only their ends, changes the graph."""

import random
from itertools import product

import pytest

from archives import write_archive
from crmweave.inputs.reading import read_archive
from crmweave.mapping import relationship_rows
from crmweave.mapping.mapper import Mapper
from crmweave.mapping.plain_rows import Outcome
from crmweave.shipped import pattern_names

KINDS = [
    ("Ann Quill", "Reference", "People"),
    ("Unknown", "Reference", "People"),
    ("Cannery", "Reference", "Structures; Businesses"),
    ("Guild", "Reference", "Organizations"),
    ("Harbour", "Reference", "Places"),
    ("Regatta", "Reference", "Events"),
    ("The quay", "Image, Photograph", ""),
    ("Album", "Set", ""),
    ("Something", "", ""),
]


@pytest.mark.parametrize("seed", range(3))
def test_the_graph_is_that_of_mapping_every_row_by_its_patterns_in_one_batch(tmp_path, monkeypatch, seed):
    chance, patterns = random.Random(seed), sorted(pattern_names("relationships"))
    items = [(f"{side}{number}", *kind) for side in "ab" for number, kind in enumerate(KINDS)]
    if seed:  # few rows, so that many types run one way
        pairs = list(product((item[0] for item in items), repeat=2))
        rows = [(one, f"{name} x", other) for name in patterns for one, other in chance.sample(pairs, seed * 2)]
    else:
        rows = [(f"a{i}", f"{name} x", f"b{j}") for name in patterns for i, j in product(range(len(KINDS)), repeat=2)]
    write_archive(
        tmp_path,
        [("Identifier", "Title", "Type", "Subject"), *items],
        [("Source", "Relationship", "Target"), *rows],
        settings="[relationships]\n" + "\n".join(f'"{name} x" = {{ pattern = "{name}" }}' for name in patterns),
    )
    archive = read_archive(tmp_path)
    assert len(archive.relationships) > len(rows) * 0.9
    mapper = Mapper(archive)
    mapper.batch_size = 4
    in_batches = list(mapper.blocks())
    assert len({name for _, name in mapper.patterns_used}) > 5

    monkeypatch.setattr(relationship_rows, "outcome", lambda *_: Outcome(None, describes_target=True))
    assert in_batches == list(Mapper(archive).blocks())
