"""Caching decorators, so that a figure does not repeat a computation with the same inputs."""

from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import numpy as np

P = ParamSpec("P")
T = TypeVar("T")
_KEPT = 4


def _key(*given: Any) -> tuple[Any, ...]:
    return tuple((a.shape, a.tobytes()) if isinstance(a, np.ndarray) else a for a in given)


def memo(function: Callable[P, T]) -> Callable[P, T]:
    """Keep the last four results of a pure function, arrays allowed. Do not alter them."""
    kept: dict[Any, T] = {}  # least recently used first

    @wraps(function)
    def wrapper(*args: P.args, **kwargs: P.kwargs) -> T:
        key = _key(*args, *kwargs.items())
        kept[key] = result = kept.pop(key) if key in kept else function(*args, **kwargs)
        if len(kept) > _KEPT:
            del kept[next(iter(kept))]
        return result

    return wrapper


def drafted(function: Callable[..., T]) -> Callable[..., tuple[T, bool]]:
    """`memo`, for a function whose last argument asks for a draft. It adds whether it gave one.

    It gives none while the fine result is in hand, so a drag of another control stays sharp.
    """
    coarse = memo(function)
    fine: dict[Any, T] = {}

    def wrapper(*args: Any) -> tuple[T, bool]:
        *given, draft = args
        if (key := _key(*given)) not in fine:
            if draft:
                return coarse(*args), True
            if len(fine) == _KEPT:
                fine.popitem()  # the newest, so that the opening picture stays
            fine[key] = function(*args)
        return fine[key], False

    return wrapper
