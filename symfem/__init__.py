"""Exact finite element solutions, worked out and checked.

The names in `__all__` are the whole public interface; every module is private.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from symfem.errors import (
    InputError,
    MechanismError,
    SymfemError,
    SymfemWarning,
    TooLargeError,
)
from symfem.version import __version__

if TYPE_CHECKING:
    from symfem.api import Derivation, Problem, Solution, Verdict, derive, load

__all__ = [
    "Derivation",
    "InputError",
    "MechanismError",
    "Problem",
    "Solution",
    "SymfemError",
    "SymfemWarning",
    "TooLargeError",
    "Verdict",
    "__version__",
    "derive",
    "load",
]


def __getattr__(name: str) -> Any:
    # Lazily, so that `symfem --help` loads no SymPy.
    if name in __all__:
        from symfem import api

        return getattr(api, name)
    raise AttributeError(f"module 'symfem' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
