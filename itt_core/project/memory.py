"""In-memory caches of derived results, which can all be emptied at once."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, TypeVar, cast

Step = TypeVar("Step", bound=Callable[..., Any])

_caches: list[Any] = []


def remembered(size: int) -> Callable[[Step], Step]:
    """Decorate a function with an LRU cache of `size` results that `forget` empties."""

    def decorate(step: Step) -> Step:
        _caches.append(lru_cache(size)(step))
        return cast(Step, _caches[-1])

    return decorate


def forget() -> None:
    """Empty every cache, for when a user deletes their data."""
    for cache in _caches:
        cache.cache_clear()
