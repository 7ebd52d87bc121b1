"""Tells a SPARQL endpoint from an Omeka site, so that neither is sent the other's credentials."""

import re
from typing import NamedTuple
from urllib.parse import urlencode

from httpx import URL

from crmweave.findings import InputError, Place
from crmweave.http import Client, Login, Response, parse_url, shown
from crmweave.querying.templates import sparql
from crmweave.remote import virtuoso
from crmweave.remote.connection import FORM, GRAPH_PARAMETER, Connection, page_in
from crmweave.remote.services import known_services

_ENDPOINT_PATH = re.compile(r"/(?:sparql[\w-]*|query|repositories/[^/]+)/?$", re.IGNORECASE)
_OMEKA_KEYS = {"key", "key_identity", "key_credential"}


class Endpoint(NamedTuple):
    address: str
    is_virtuoso: bool
    rows_seen: int  # in its answer to the probe


def endpoint_at(address: str) -> Endpoint | None:
    """None for what is left to the Omeka reader."""
    url = parse_url(address)
    if GRAPH_PARAMETER in url.params or _ENDPOINT_PATH.search(url.path):
        return _expected(url)
    if _OMEKA_KEYS & set(url.params) or "/api/items" in url.path:
        return None
    try:
        response = _probe(url, once=True)
    except InputError:
        return None  # the reader tries harder, and says what is wrong
    if endpoint := _answering(url, response):
        return endpoint
    if services := known_services(url, response):
        return _expected(services.public_query.copy_with(query=url.query or None))
    if response.status in (401, 403) and not _is_omeka(url):
        raise InputError(
            f"The server asks for credentials (status {response.status}), and nothing shows what it is. If it is a "
            f"SPARQL endpoint, add ?{GRAPH_PARAMETER}= to its address, and the store's credentials will be sent.",
            Place(shown(url)),
        )
    return None


def _expected(url: URL) -> Endpoint | None:
    """The address is that of an endpoint, though a page of a site could have it too."""
    response = _probe(url, once=False)
    if endpoint := _answering(url, response):
        return endpoint
    if GRAPH_PARAMETER not in url.params and not known_services(url, response) and _is_omeka(url):
        return None
    connection = Connection(url)
    if response.status in (401, 403):
        response = connection.post_query(sparql("remote-probe"))
    page = connection.page(response)
    return Endpoint(str(url), virtuoso.is_virtuoso(response), len(page.solutions))


def _probe(url: URL, once: bool) -> Response:
    """With no credentials but those in the address itself."""
    with Client(url, Login(url.username, url.password)) as client:
        body = urlencode({"query": sparql("remote-probe")}).encode()
        return client.request("POST", url.copy_remove_param(GRAPH_PARAMETER), FORM, body, once=once)


def _answering(url: URL, response: Response) -> Endpoint | None:
    page = page_in(response) if response.status == 200 else None
    return None if page is None else Endpoint(str(url), virtuoso.is_virtuoso(response), len(page.solutions))


def _is_omeka(url: URL) -> bool:
    from crmweave.sources.omeka_api import is_omeka_url

    try:
        return is_omeka_url(str(url.copy_with(query=None)))
    except InputError:
        return False
