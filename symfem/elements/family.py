"""What the rest of the product needs to know of a type of element."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import sympy as sp

from symfem.elements.derivation import Derivation


@dataclass(frozen=True)
class Key:
    """A value that an element takes. One that is not required is zero when left out."""

    kind: str  # what it measures; see notation.units.DIMENSIONS
    required: bool = False
    positive: bool = False
    per_axis: bool = False  # the inputs are then named body_x, body_y, body_z
    needs: str | None = None  # another key without which this one would do nothing
    bounds: Callable[[sp.Expr, Variant], list[Any]] | None = None  # relations it must obey

    @property
    def takes_list(self) -> bool:
        """Tell whether a list given for this key is one element's value."""
        return self.per_axis


@dataclass(frozen=True)
class Option:
    """A word that chooses between derivations."""

    choices: Mapping[str, Any]  # as written, and as the derivation gets it
    default: Any = None


@dataclass(frozen=True)
class Variant:
    """Everything that chooses one derivation of a family."""

    dimension: int
    special: bool = False  # the nodes meet the family's `special_shape`
    options: tuple[tuple[str, Any], ...] = ()

    def __getitem__(self, option: str) -> Any:
        return dict(self.options).get(option)


@dataclass(frozen=True, eq=False)
class Family:
    """A type of element, as named in a problem file."""

    name: str
    node_count: int
    dimensions: tuple[int, ...]
    keys: Mapping[str, Key | Option]
    derive: Callable[[Variant], Derivation]
    # Weights, a row for each condition Σ weight × position = 0, such as a node at mid-side.
    special_shape: tuple[tuple[sp.Expr, ...], ...] = ()
    sides: tuple[tuple[int, ...], ...] = ()  # each side's nodes, from corner to corner
    interpolation: Any = None  # of a plane element

    def as_written(
        self, values: Mapping[str, Any], options: Sequence[tuple[str, Any]]
    ) -> dict[str, Any]:
        """Return an element's inputs and options as the keys of a problem file."""
        table: dict[str, Any] = {}
        for name, value in values.items():
            if name in self.keys:
                table[name] = value
            else:
                table.setdefault(name.partition("_")[0], []).append(value)
        return table | {name: value for name, value in options if value}

    def key_of(self, name: str) -> Key | Option | None:
        """Return the key that an input such as `body_x` comes from."""
        return self.keys.get(name) or self.keys.get(name.partition("_")[0])


@cache
def derivation_of(family: Family, variant: Variant) -> Derivation:
    """Return a family's derivation, which is made once."""
    return family.derive(variant)


MODULUS = Key("stress", required=True, positive=True)
HEATING = {
    "alpha": Key("expansion per degree"),
    "dT": Key("temperature difference", needs="alpha"),
}
BODY = {"body": Key("force per volume", per_axis=True)}
