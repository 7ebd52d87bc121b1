"""Keeps other sites that are open in the same browser away from a server that edits."""

import re

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from crmweave.web.middleware import is_loopback

_HEADERS = {
    "Cache-Control": "no-store",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Frame-Options": "DENY",
}


def comes_from_here(headers: Headers) -> bool:
    """From one of our pages, or typed. Another port of localhost is "same-site", which is not enough."""
    return headers.get("sec-fetch-site", "none") in ("same-origin", "none")


class OwnPagesOnly:
    """For the public pages too: what is being edited is not yet published."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                del headers["Access-Control-Allow-Origin"]
                headers.update(_HEADERS)
            await send(message)

        objection = _objection(scope["method"], Headers(scope=scope)) if scope["type"] == "http" else ""
        app = PlainTextResponse(f"{objection}\n", 403) if objection else self._app
        await app(scope, receive, guarded)


def _objection(method: str, headers: Headers) -> str:
    # Any site can point a name of its own at 127.0.0.1, and would then count as the same origin.
    host = headers.get("host", "")
    if not is_loopback(re.sub(r":\d+$", "", host)):
        return "While the editor is on, this server answers only as localhost."
    followed_link = method == "GET" and headers.get("sec-fetch-dest") == "document"
    if headers.get("origin") not in (None, f"http://{host}") or not (comes_from_here(headers) or followed_link):
        return "While the editor is on, this server answers no other site."
    return ""
