"""Who leaves when a port is full. A newcomer is never refused, as it may be the operator."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import TypeVar

T = TypeVar("T")


def first_to_go(waiting: Sequence[T], address: Callable[[T], str]) -> T:
    """Of connections listed from the oldest, the oldest of the address that holds the most."""
    held = Counter(map(address, waiting))
    return max(waiting, key=lambda connection: held[address(connection)])
