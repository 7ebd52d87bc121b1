"""Finds a site's API, and fetches its pages."""

import os
from collections.abc import Iterator
from urllib.parse import parse_qsl

from httpx import URL

from crmweave.findings import Finding, InputError, Place
from crmweave.http import Client, Response, parse_url, shown
from crmweave.sources.omeka_api.pages import parse_page
from crmweave.sources.omeka_api.record import Record, number

MOST_PAGES = 100_000
MOST_DEPTH = 8  # of the folder that Omeka is installed in

_KEYS = ("key", "key_identity", "key_credential")
_ACCEPT = {"Accept": "application/json, application/ld+json"}


def has_api(address: str) -> bool:
    url = parse_url(address)
    with Client(url) as client:
        return _first_page(client, url) is not None


def live_records(address: str, findings: list[Finding]) -> list[Record]:
    url = parse_url(address)
    with Client(url, secret_parameters=_key(url)) as client:
        if not (first := _first_page(client, url)):
            message = "No Omeka API was found at or above this address. Give the address of the site's home page."
            raise InputError(message, Place(shown(url)))
        records = _all_pages(client, first, findings)
        classic = all(record.classic for record in records)
        linking = any(value.link for record in records for value in record.values)
        for resource, needed in (
            ("collections" if classic else "item_sets", linking or any(record.parents for record in records)),
            ("files" if classic else "media", any(record.has_files for record in records)),
        ):
            if needed:
                response = client.request("GET", first.url.join(resource), _ACCEPT)
                if response.status not in (401, 403, 404):  # the draft says what is missing
                    records += _all_pages(client, response, findings)
    return records


def _key(url: URL) -> dict[str, str]:
    """From the address, else from the environment. Classic refuses the parameters of Omeka S."""
    if given := {name: url.params[name] for name in _KEYS if url.params.get(name)}:
        return given
    key, identity, credential = (os.environ.get(f"CRMWEAVE_OMEKA_{name.upper()}", "").strip() for name in _KEYS)
    if not (key + identity + credential).isprintable():
        raise InputError("The Omeka key in the environment holds a character that no key has. Copy it again.")
    if identity and (credential or key):
        return {"key_identity": identity, "key_credential": credential or key}
    if identity or credential:
        raise InputError("Omeka S needs both CRMWEAVE_OMEKA_KEY_IDENTITY and CRMWEAVE_OMEKA_KEY_CREDENTIAL.")
    return {"key": key} if key else {}


def _first_page(client: Client, url: URL) -> Response | None:
    """The API's answer for items, even if that is a refusal."""
    for candidate in _candidates(url):
        response = client.request("GET", candidate, _ACCEPT)
        start = response.body[:1000].removeprefix(b"\xef\xbb\xbf").lstrip()
        listing = response.status == 200 and start.startswith(b"[")
        refusal = response.status != 404 and start.startswith((b'{"message"', b'{"errors"'))
        named = "api" in url.path.split("/") and candidate.path == url.path.rstrip("/") and response.status >= 500
        if listing or refusal or named or _total(response) is not None:
            return response
    return None


def _candidates(url: URL) -> Iterator[URL]:
    """Omeka may be installed in any folder above a page, so the nearest is tried first."""
    folders = [name for name in url.raw_path.decode().partition("?")[0].split("/") if name]
    filters = _without_key(url.query.decode()) if folders[-2:] == ["api", "items"] else []
    if "api" in folders[-3:]:
        folders = folders[: len(folders) - 1 - folders[::-1].index("api")]
    for depth in range(min(len(folders), MOST_DEPTH), -1, -1):
        path = "/".join(("", *folders[:depth], "api", "items"))
        yield URL(url.copy_with(raw_path=path.encode()), params=[pair for pair in filters if pair[0] != "page"])


def _without_key(query: str) -> list[tuple[str, str | int | float | bool | None]]:
    return [(name, value) for name, value in parse_qsl(query, keep_blank_values=True) if name not in _KEYS]


def _all_pages(client: Client, response: Response, findings: list[Finding]) -> list[Record]:
    address, total = shown(response.url), _total(response)
    records: dict[int, Record] = {}
    for page in range(1, MOST_PAGES + 1):
        place = Place(f"{address}, page {page}")
        if response.status != 200:
            raise InputError(_refusal(response.status), place)
        known = len(records)
        records |= {record.id: record for record in parse_page(response.body, place)}
        if not response.next or len(records) == known:
            break
        # Only the link's query is taken. Behind a proxy its host is often wrong, and the key must stay with this one.
        query = _without_key(response.next.partition("#")[0].partition("?")[2])
        response = client.request("GET", response.url.copy_merge_params(URL(params=query).params), _ACCEPT)
    else:
        raise InputError(f"The site has more than {MOST_PAGES:,} pages. Ask for a part of it.", Place(address))

    if total is not None and len(records) < total:
        problem = f"The site counts {total:,} records, but its pages gave {len(records):,}."
    elif total is None and response.next and records:
        problem = f"The site's pages lead to nothing new after {len(records):,} records, so some may be missing."
    else:
        return list(records.values())
    message = f"{problem} Try again while nobody edits the site, or use a database dump."
    findings.append(Finding("missing-pages", "warning", message, Place(address)))
    return list(records.values())


def _total(response: Response) -> int | None:
    return number(response.headers.get("Omeka-Total-Results") or response.headers.get("Omeka-S-Total-Results"))


def _refusal(status: int) -> str:
    """The server's own words are left out, since they may repeat the key."""
    if status in (401, 403):
        return (
            f"The site refuses access (status {status}). Check the key, if you gave one, and that the API is "
            "switched on: in Omeka Classic, under Settings, API."
        )
    return f"The site answers with status {status}. Check the address, or try again later."
