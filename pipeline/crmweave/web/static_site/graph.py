"""The whole graph as N-Triples text. It is read once, for the dumps and for the triples of every item."""

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property, partial
from hashlib import sha256
from io import BytesIO

from crmweave.querying.catalogue import Catalogue
from crmweave.rdf.terms import Block, Node, Triple
from crmweave.web.downloads import DUMPS, graph_texts, triples_in, write_dump
from crmweave.web.resources import in_order, own_triples
from crmweave.web.static_site.folder import File


class WholeGraph:
    def __init__(self, catalogue: Catalogue) -> None:
        self._base, self._texts, checksum = catalogue.base, list(graph_texts(catalogue)), sha256()
        for text in self._texts:
            checksum.update(text)
        self.digest = checksum.hexdigest()

    def dumps(self) -> list[File]:
        files = []
        for name, format_ in DUMPS.items():
            write_dump(format_, self._texts, self._base, content := BytesIO())
            files.append((f"downloads/{name}", content.getvalue()))
        return files

    def around(self, address: str) -> bytes:
        """Every line that `item_block` may take for an item. To hash them is much quicker than to parse them."""
        return b"".join(sorted(self._by_item.get(address.rpartition("/")[2].encode(), ())))

    @cached_property
    def _by_item(self) -> dict[bytes, list[bytes]]:
        """What is said of each item's nodes and relationships, a subject at a time, and the relations to those."""
        base = re.escape(self._base.encode())
        node = rb"<%s(?:item/([^/>]+)|relationship/[^/>]*/([^/>]*)(?:/([^/>]*))?)[^>]*>" % base
        said = re.compile(rb"(%s ).*\n(?:\1.*\n)*|.*\n" % node)
        related = re.compile(rb"> <%srelation/[^>]*> %s \.\n" % (base, node))
        found = defaultdict(list)
        for text in self._texts:
            for match in said.finditer(text):
                for name in filter(None, match.group(2, 3, 4)):
                    found[name].append(match[0])
            for match in related.finditer(text):
                line = text[text.rfind(b"\n", 0, match.start()) + 1 : match.end()]
                for name in filter(None, match.groups()):
                    found[name].append(line)
        return found


def item_block(base: str, address: str, text: bytes) -> Block:
    """The same as `describe` gives. `text` is from `WholeGraph.around`."""
    outgoing: dict[Node, Block] = {}
    incoming: dict[Node, Block] = {}
    for triple in triples_in(text):
        outgoing.setdefault(triple[0], []).append(triple)
        incoming.setdefault(triple[2], []).append(triple)
    node = f"<{address}>"
    return in_order(node, own_triples(base, node, partial(_look_up, outgoing), partial(_look_up, incoming)))


def _look_up(index: dict[Node, Block], nodes: Iterable[Node]) -> list[Triple]:
    return [triple for node in nodes for triple in index.get(node, ())]
