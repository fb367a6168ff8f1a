"""Sharing work among this machine's cores."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from typing import TypeVar

from betabench import checks

_Item = TypeVar("_Item")
_Value = TypeVar("_Value")


def cores() -> int:
    """The cores that this process may use."""
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1


def in_order(
    work: Callable[[_Item], _Value], items: Iterable[_Item], threads: int
) -> Iterator[_Value]:
    """`map` on several threads, with a bounded queue."""
    threads = checks.count("threads", threads)
    if threads == 1:
        yield from map(work, items)
        return
    items = iter(items)
    with ThreadPoolExecutor(threads) as pool:
        while queued := list(islice(items, 16 * threads)):
            yield from pool.map(work, queued)


def in_chunks(
    work: Callable[[slice], _Value], size: int, chunk: int, threads: int | None = None
) -> list[_Value]:
    """`work` on each slice of a flat batch; on all cores unless `threads` is given."""
    slices = [slice(start, min(start + chunk, size)) for start in range(0, size, chunk)]
    threads = cores() if threads is None else checks.count("threads", threads)
    return list(in_order(work, slices, max(1, min(threads, len(slices)))))
