"""What a query may cost, and how a request is turned down."""

from dataclasses import dataclass
from http import HTTPStatus

from crmweave.findings import CrmweaveError

MEGABYTE = 1_000_000


@dataclass(frozen=True)
class Limits:
    seconds: float = 30
    query_characters: int = 100_000
    body_bytes: int = MEGABYTE
    rows: int = 100_000
    page_rows: int = 1000
    result_bytes: int = 50 * MEGABYTE
    page_bytes: int = 2 * MEGABYTE
    memory_bytes: int = 1000 * MEGABYTE
    workers: int = 4
    waiting: int = 100


class Refusal(CrmweaveError):
    """Why a request gets no answer."""

    def __init__(self, status: HTTPStatus, message: str) -> None:
        super().__init__(status, message)  # so that it survives pickling
        self.status, self.message = status, message


def megabytes(size: int) -> str:
    return f"{size / MEGABYTE:,g} MB"
