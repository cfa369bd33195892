"""Long work says what it is doing, and whoever runs it may listen."""

from __future__ import annotations

from collections.abc import Callable
from contextvars import ContextVar

listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)


def doing(what: str, done: int | None = None, total: int | None = None) -> None:
    """Say what is under way, and how far along it is."""
    if (tell := listener.get()) is not None:
        tell(what if done is None else f"{what} {done} of {total}" if total else f"{what} {done}")
