"""What is costly to make, with all that it depends on, so that a publish can tell whether it has changed."""

from collections.abc import Callable, Sequence
from typing import Generic, NamedTuple, TypeVar

T = TypeVar("T")


class Prepared(NamedTuple, Generic[T]):
    shown: object  # all that it shows besides the cards of `items`; its repr is the same in every process
    items: Sequence[str]  # IRIs
    make: Callable[[], T]
