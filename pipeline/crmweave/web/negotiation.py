"""Which IRI a request is for, and which form of it the client wants."""

from collections.abc import Iterator
from urllib.parse import unquote

import mimeparse  # type: ignore[import-untyped]

from crmweave.export.formats import FORMATS
from crmweave.mapping.iris import segment

HTML = "html"
RDF = {format_.extensions[0]: format_ for format_ in FORMATS if format_.extensions[0] in ("ttl", "jsonld", "nt", "rdf")}

# The earlier wins where the client likes two as well.
_OFFERS = {
    "text/html": HTML,
    **{RDF[extension].media_type: extension for extension in ("ttl", "jsonld", "nt", "rdf")},
    "application/xhtml+xml": HTML,
    "application/x-turtle": "ttl",
    "application/json": "jsonld",
}


def preferred(accept: str) -> str | None:
    """HTML or a key of RDF; None if the client takes none of them."""
    ranges = []
    for part in accept.lower().split(","):
        try:
            ranges.append(mimeparse.parse_media_range(part))
        except mimeparse.MimeTypeParseException:
            continue
    if not ranges:
        return HTML
    scores = {offer: mimeparse.quality_and_fitness_parsed(offer, ranges) for offer in _OFFERS}
    # A wildcard must not bring back, under another name, what the client has refused.
    refused = {_OFFERS[offer] for offer, (quality, fitness) in scores.items() if not quality and fitness > 110}
    wanted = [offer for offer, (quality, _) in scores.items() if quality and _OFFERS[offer] not in refused]
    return _OFFERS[max(wanted, key=scores.__getitem__)] if wanted else None


def readings(raw_path: str) -> Iterator[tuple[str, str | None]]:
    """What a path below the base may mean, likeliest first: the rest of an IRI, and the form that its ending names.

    The path is as it was sent, since `a%2Fb` is one identifier and `a/b` is a node of the item `a`.
    """
    parts = [unquote(part) for part in raw_path.removesuffix("/").split("/")]
    stem, _, ending = parts[-1].rpartition(".")
    choices: list[tuple[list[str], str | None]] = [(parts, None)]
    if stem and (ending in RDF or ending == HTML):
        choices.append(([*parts[:-1], stem], ending))
    for names, form in choices:
        yield "/".join(map(segment, names)), form
    if parts[0] == "item" and len(parts) > 2:  # some proxies decode %2F
        for names, form in choices:
            yield f"item/{segment('/'.join(names[1:]))}", form
