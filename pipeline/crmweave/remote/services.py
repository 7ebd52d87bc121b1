"""The three addresses of a store: for graphs, for queries and for updates."""

import os
from typing import NamedTuple

from httpx import URL, InvalidURL

from crmweave.findings import InputError
from crmweave.http import Client, Response, parse_url


class Services(NamedTuple):
    graphs: URL
    query: URL
    update: URL
    public_query: URL  # where readers ask


# By the start of the Server header: the last step of each address.
_SERVERS = {
    "Oxigraph": ("store", "query", "update", "query"),
    "Virtuoso": ("sparql-graph-crud-auth", "sparql-auth", "sparql-auth", "sparql"),
}


def known_services(url: URL, response: Response) -> Services | None:
    """Those of the server that gave this answer, if it says which it is."""
    folder, _, last = url.path.rstrip("/").rpartition("/")
    for server, names in _SERVERS.items():
        if response.headers.get("Server", "").startswith(server):
            is_service = last in names or last.startswith("sparql")
            return _beside(url, folder if is_service else url.path.rstrip("/"), names)
    return None


def services_at(url: URL) -> Services:
    """Any address of a known server will do. For another, `url` takes graphs, and all else unless it is named."""
    with Client(plain := url.copy_with(userinfo=b"")) as client:
        found = known_services(url, client.request("HEAD", plain))
    folder, _, last = url.path.rstrip("/").rpartition("/")
    # A proxy may hide the server's name, but not that of its address for graphs.
    by_name = (_beside(url, folder, names) for names in _SERVERS.values() if last == names[0])
    found = found or next(by_name, Services(url, url, url, url))
    query, update = (_named(f"CRMWEAVE_STORE_{name}_URL", url) for name in ("QUERY", "UPDATE"))
    return Services(found.graphs, query or found.query, update or found.update, query or found.public_query)


def _beside(url: URL, folder: str, names: tuple[str, ...]) -> Services:
    return Services(*(url.copy_with(path=f"{folder}/{name}") for name in names))


def _named(variable: str, url: URL) -> URL | None:
    if not (address := os.environ.get(variable, "").strip()):
        return None
    try:
        return parse_url(str(url.join(address)))
    except (InputError, InvalidURL, ValueError):
        raise InputError(f"{variable} is not a valid web address. Write it like https://example.org/sparql.") from None
