"""A small bounded cache, safe to share between threads."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Generic, TypeVar

Value = TypeVar("Value")
Item = TypeVar("Item")


class Memo(Generic[Value]):
    """Keeps the `size` values used last. Unlike `functools.lru_cache`, the caller chooses the key."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._values: OrderedDict[Hashable, Value] = OrderedDict()
        self._lock = threading.Lock()

    def peek(self, key: Hashable) -> Value | None:
        return self._values.get(key)

    def get(self, key: Hashable, compute: Callable[[], Value]) -> Value:
        """The value under `key`, computed if it is not there. Interrupted work leaves nothing behind."""
        with self._lock:
            if key in self._values:
                self._values.move_to_end(key)
                return self._values[key]
        value = compute()
        with self._lock:
            self._values[key] = value
            while len(self._values) > self._size:
                self._values.popitem(last=False)
        return value


def replayed(memo: Memo[list[Item]], key: Hashable, produce: Callable[[], Iterable[Item]]) -> Iterator[Item]:
    """The items kept under `key`. If there are none, they are produced, passed on as they come, and kept."""
    if (kept := memo.peek(key)) is not None:
        yield from kept
        return
    seen = []
    for item in produce():
        seen.append(item)
        yield item
    memo.get(key, lambda: seen)
