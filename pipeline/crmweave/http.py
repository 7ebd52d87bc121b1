"""A small HTTP client: it waits, retries and reads within limits, and keeps credentials to one origin."""

import logging
import os
import time
from base64 import b64encode
from collections.abc import Callable, Generator, Mapping
from contextvars import ContextVar
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from functools import partial
from typing import Literal, NamedTuple, Self

import httpx

from crmweave.findings import InputError, Place

TIMEOUT = 60.0  # seconds of silence
MOST_SECONDS = 600  # for one answer, however steadily it trickles
MOST_TRIES = 4
FIRST_PAUSE = 0.5  # seconds, doubled for each further try
MOST_PAUSE = 120
MOST_REDIRECTS = 5
MOST_BYTES = 256 << 20

# No DELETE or PUT: a store that ignores the parameter which names a graph applies them to all its data.
Method = Literal["GET", "HEAD", "POST"]

_TRANSIENT_STATUSES = (429, 502, 503, 504)  # faults that may be over by the next try

# These logs would print whole addresses and headers. The caller's own requests are still logged.
_requesting = ContextVar("requesting", default=False)
for _name in ("httpx", "httpcore.http11"):
    logging.getLogger(_name).addFilter(lambda _: not _requesting.get())


class Response(NamedTuple):
    status: int
    headers: httpx.Headers
    body: bytes
    url: httpx.URL  # after redirects, without the client's secret parameters
    next: str  # the Link header's next page, if any


def parse_url(url: str) -> httpx.URL:
    try:
        parsed = httpx.URL(url)
        if parsed.scheme in ("http", "https") and parsed.host and (parsed.port or 0) < 1 << 16:
            return parsed
    except (httpx.InvalidURL, ValueError):
        pass
    # It is not repeated: in a malformed address there is no telling which part is a password.
    raise InputError("This is not a valid web address. Write it like https://example.org/archive.")


def shown(url: httpx.URL) -> str:
    """The address for a message: without the parts that may hold a key or a password."""
    return str(url.copy_with(userinfo=b"", query=None, fragment=None))


def basic(user: str, password: str) -> str:
    return "Basic " + b64encode(f"{user}:{password}".encode(errors="surrogateescape")).decode()


def bearer(token: str) -> str:
    if not (token.isascii() and token.isprintable()):
        raise InputError("The token holds a character that no token has, such as a line break. Copy it again.")
    return f"Bearer {token.strip()}"


class Login(httpx.Auth):
    """Credentials that are sent only once the server has asked, and in the form that it asks for."""

    def __init__(self, user: str = "", password: str = "", token: str = "") -> None:
        self._user, self._password, self._bearer = user, password, token and bearer(token)
        self._settled: httpx.Auth | str = ""

    def __bool__(self) -> bool:
        return bool(self._user or self._bearer)

    def auth_flow(self, request: httpx.Request) -> Generator[httpx.Request, httpx.Response, None]:
        if isinstance(self._settled, httpx.Auth):
            yield from self._settled.auth_flow(request)
        elif self._settled:
            request.headers["Authorization"] = self._settled
            yield request
        elif (answer := (yield request)).status_code in (401, 403):
            offers = answer.headers.get_list("WWW-Authenticate")
            if self._bearer or not any(offer.lower().startswith("digest ") for offer in offers):
                self._settled = self._bearer or basic(self._user, self._password)
            else:
                digest = httpx.DigestAuth(os.fsencode(self._user), os.fsencode(self._password))
                next(flow := digest.auth_flow(request))
                # Shown the refusal, it keeps the challenge and answers that from then on.
                try:
                    flow.send(answer)
                except (StopIteration, KeyError, ValueError, NotImplementedError):
                    return  # a kind of digest that httpx lacks: the refusal stands
                self._settled = digest
            yield from self.auth_flow(request)


class Client:
    """Use in a `with`. `login`, `secret_parameters` and a password in `home` go to its origin alone."""

    def __init__(
        self, home: httpx.URL, login: Login | None = None, secret_parameters: Mapping[str, str] | None = None
    ) -> None:
        self._home, self._login, self._secrets = home, login or None, dict(secret_parameters or {})
        self._authorization = basic(home.username, home.password) if home.userinfo and not login else ""

    def __enter__(self) -> Self:
        try:
            self._client = httpx.Client(auth=self._login, headers={"User-Agent": "crmweave", "Accept-Encoding": "gzip"})
        except (ImportError, ValueError, OSError, httpx.InvalidURL):
            raise InputError(
                "The proxy or certificates named in the environment cannot be used. "
                "Check the variables HTTPS_PROXY and SSL_CERT_FILE."
            ) from None
        return self

    def __exit__(self, *_: object) -> None:
        self._client.close()

    def request(
        self,
        method: Method,
        url: httpx.URL,
        headers: Mapping[str, str] | None = None,
        body: bytes | None = None,
        *,
        once: bool = False,
        read_timeout: float | None = None,
    ) -> Response:
        """Any final answer is returned, whatever its status. InputError if there is none.

        `once` is for what must not be done twice. `read_timeout` replaces the usual seconds of silence.
        """
        for _ in range(MOST_REDIRECTS + 1):
            url = url.copy_with(userinfo=b"", fragment=None)
            for name in self._secrets.keys() & url.params.keys():
                url = url.copy_remove_param(name)
            if (self._secrets or self._authorization or self._login) and _origin(url) != _origin(self._home):
                message = (
                    f"The server points to {shown(url)}, and your credentials are not sent to another address. "
                    "If that one is right, give it instead."
                )
                raise InputError(message, Place(shown(self._home)))
            send = partial(self._once, method, url, dict(headers or {}), body, read_timeout or TIMEOUT)
            response = _with_retries(send, url, 1 if once else MOST_TRIES, read_timeout or TIMEOUT)
            moved = (301, 302, 303, 307, 308) if method == "GET" else (307, 308)
            if response.status not in moved or "Location" not in response.headers:
                return response
            url = parse_url(str(url.join(response.headers["Location"])))
        raise InputError("The server redirects without end. Check the address.", Place(shown(self._home)))

    def _once(
        self, method: Method, url: httpx.URL, headers: dict[str, str], body: bytes | None, read_timeout: float
    ) -> Response:
        if self._authorization:
            headers["Authorization"] = self._authorization
        target = url.copy_merge_params(self._secrets) if self._secrets else url
        timeout = httpx.Timeout(read_timeout, connect=TIMEOUT)
        with self._client.stream(method, target, headers=headers, content=body, timeout=timeout) as answer:
            deadline, content = time.monotonic() + MOST_SECONDS, bytearray()
            # One layer of gzip grows a piece at most a thousandfold; other packings have no such bound.
            packing = answer.headers.get("Content-Encoding", "").lower()
            if packing in ("br", "zstd") or "," in packing:
                raise InputError(
                    "The server compressed its answer in a way that was not asked for. Tell whoever runs the server.",
                    Place(shown(url)),
                )
            for piece in answer.iter_bytes():
                content += piece
                if len(content) > MOST_BYTES or time.monotonic() > deadline:
                    limits = f"{MOST_BYTES >> 20} MB or {MOST_SECONDS // 60} minutes"
                    raise InputError(f"The answer takes more than {limits}. Ask for less.", Place(shown(url)))
        following = answer.links.get("next", {}).get("url", "")
        return Response(answer.status_code, answer.headers, bytes(content), url, following)


class _TransientError(Exception):
    """A failure that may be over by the next try. `retry_after` is the wait that the server asks for, in seconds."""

    def __init__(self, message: str, retry_after: float = 0) -> None:
        super().__init__(message)
        self.retry_after = retry_after


def _with_retries(send: Callable[[], Response], url: httpx.URL, most_tries: int, read_timeout: float) -> Response:
    """Calls `send` up to `most_tries` times. Each pause is twice the last, or longer if the server asks for that."""
    import tenacity  # here, so that a command which makes no request does not load it

    backoff = tenacity.wait_exponential(multiplier=FIRST_PAUSE)

    def pause(state: tenacity.RetryCallState) -> float:
        error = state.outcome.exception() if state.outcome else None
        return max(backoff(state), error.retry_after if isinstance(error, _TransientError) else 0)

    retrying = tenacity.Retrying(
        retry=tenacity.retry_if_exception_type(_TransientError),
        stop=tenacity.stop_after_attempt(most_tries),
        wait=pause,
        reraise=True,
    )
    try:
        return retrying(_attempt, send, url, read_timeout)
    except _TransientError as error:
        problem = str(error)
    # Raised outside the handler, so that it is not chained to httpx's error, whose request may hold a key.
    raise InputError(problem, Place(shown(url)))


def _attempt(send: Callable[[], Response], url: httpx.URL, read_timeout: float) -> Response:
    """Sends once, with httpx's logs silenced. Raises _TransientError if another try is worth making."""
    quiet = _requesting.set(True)
    try:
        response = send()
    except (httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
        raise _TransientError(_reason(error, read_timeout)) from None
    finally:
        _requesting.reset(quiet)
    if response.status not in _TRANSIENT_STATUSES:
        return response
    if (wait := _retry_after(response.headers)) > MOST_PAUSE:
        raise InputError(f"The server asks for a wait of {wait:,.0f} seconds. Try again then.", Place(shown(url)))
    raise _TransientError(f"The server is busy or down (status {response.status}). Try again later.", wait)


def _origin(url: httpx.URL) -> tuple[str, str, int | None]:
    return url.scheme, url.host, url.port


def _retry_after(headers: httpx.Headers) -> float:
    """Seconds, or a date. A date is compared with the server's own clock, since ours may differ."""
    text = headers.get("Retry-After", "").strip()
    if text.isascii() and text.isdigit():
        return float(text[:12])
    then, now = _moment(text), _moment(headers.get("Date", "")) or datetime.now(UTC)
    return (then - now).total_seconds() if then else 0


def _moment(text: str) -> datetime | None:
    try:
        moment = parsedate_to_datetime(text)
    except (ValueError, OverflowError):
        return None
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


def _reason(error: Exception, read_timeout: float) -> str:
    """In our own words, since the library's may quote the address or a header."""
    if isinstance(error, httpx.TimeoutException):
        return f"The server did not answer within {read_timeout:g} seconds. Try again later."
    if "CERTIFICATE_VERIFY_FAILED" in str(error):
        return "The server's certificate is not trusted. If it is your own, name its file in SSL_CERT_FILE."
    if isinstance(error, httpx.ConnectError | httpx.ProxyError | UnicodeError):
        return "The server cannot be reached. Check the address and your connection."
    return "The server's answer is cut off or malformed. Try again later."
