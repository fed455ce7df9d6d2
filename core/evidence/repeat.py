"""Many fits under one progress bar."""

from collections.abc import Callable, Sequence
from contextvars import copy_context
from typing import TypeVar

from ..base import progress

Item = TypeVar("Item")
Result = TypeVar("Result")


def repeat(work: Callable[[Item], Result], items: Sequence[Item], task: str) -> list[Result]:
    """Do `work` on each item. Whatever it reports counts as `task`, so a listener can stop it midway."""
    outside = copy_context()
    results: list[Result] = []

    def relay(*_: object) -> None:
        outside.run(progress.report, task, len(results) / len(items))

    with progress.listening(relay):
        for item in items:
            relay()
            results.append(work(item))
    return results
