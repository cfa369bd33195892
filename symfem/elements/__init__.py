"""The elements. Each module that has a list `FAMILIES` is found by itself."""

from __future__ import annotations

import importlib
import pkgutil
from functools import cache

from symfem.elements.family import Family
from symfem.errors import InputError, shortened, suggest

_OTHER_NAMES = {"cst": "t3", "truss": "bar", "rod": "bar"}


@cache
def families() -> dict[str, Family]:
    """Return every type of element by name."""
    modules = (
        importlib.import_module(f"{__name__}.{m.name}") for m in pkgutil.iter_modules(__path__)
    )
    return {f.name: f for module in modules for f in getattr(module, "FAMILIES", ())}


def family_named(name: object) -> Family:
    """Return the type of element that a user named."""
    word = str(name).strip().lower()
    if (family := families().get(_OTHER_NAMES.get(word, word))) is None:
        raise InputError(f"unknown type '{shortened(name)}'; {suggest(word, families())}")
    return family
