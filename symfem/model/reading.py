"""A user's values, from text or from Python, as exact expressions in plain symbols."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any

import sympy as sp

from symfem.algebra.balls import FUNCTIONS
from symfem.elements.derivation import AXES
from symfem.elements.family import END_NAMES, Ends, Family, Key, Listed, Option
from symfem.errors import InputError, SymfemError, at, shortened
from symfem.model.parts import Id, choose, with_known_keys
from symfem.notation.names import canonical
from symfem.notation.units import Units
from symfem.notation.values import exact_number, read_measure, read_value

_VARYING = (
    "area", "second moment of area", "stress", "force per length", "force per volume",
    "temperature difference",
)  # fmt: skip
_THERMAL = ("temperature difference", "expansion per degree", "temperature gradient")


def is_list(value: Any) -> bool:
    """Tell a list of values from one value."""
    if isinstance(value, str | Mapping | sp.Expr):
        return bool(getattr(value, "is_Matrix", False))
    return isinstance(value, Iterable | sp.MatrixBase) and getattr(value, "ndim", 1) > 0


class ValueReader:
    """Reads values in the problem's units, and remembers the caller's own SymPy symbols."""

    def __init__(self, units: Units | None) -> None:
        self.units = units
        self.callers: dict[sp.Symbol, sp.Symbol] = {}
        self.symbols_by_kind: defaultdict[str | None, set[sp.Symbol]] = defaultdict(set)
        self.in_properties: set[sp.Symbol] = set()  # in a formula for what might vary
        self._scales: set[str] = set()
        self._seen: dict[sp.Expr, sp.Expr] = {}

    def __call__(self, value: Any, kind: str | None, place: str | None = None) -> sp.Expr:
        """Return a number, a formula in text, or a SymPy expression as an exact value."""
        if type(value) is int and kind not in _THERMAL:
            return sp.Integer(value)
        try:
            result = self._exact(value, kind)
            if not result.is_Rational:
                self.symbols_by_kind[kind] |= result.free_symbols
                self.in_properties |= (
                    result.free_symbols if kind in _VARYING and result.args else set()
                )
            if kind is None or kind in _THERMAL:
                self._refuse_two_scales(value, is_thermal=kind is not None and result != 0)
            return result
        except SymfemError as error:
            error.places[:0] = [place] if place else []
            raise

    def _exact(self, value: Any, kind: str | None) -> sp.Expr:
        if isinstance(value, str):
            return read_value(value, kind, self.units)
        if not isinstance(value, sp.Expr) or value.is_Matrix:
            return exact_number(value)
        if not value.is_Rational and value not in self._seen:
            self._seen[value] = self._from_sympy(value)
        return value if value.is_Rational else self._seen[value]

    def _refuse_two_scales(self, value: Any, is_thermal: bool) -> None:
        """With no degree named, a bare value is in kelvins, which is not meant beside °F."""
        if self.units is None or self.units.temperature:
            return
        unit = read_measure(value.strip())[1] if isinstance(value, str) else None
        self._scales |= {"degF"} if unit and "degF" in str(unit.powers) else set()
        self._scales |= {"bare"} if is_thermal and not unit else set()
        if len(self._scales) > 1:
            raise InputError(
                "one thermal value is in degF and another has no unit: "
                'add temperature = "degF" to units, or whichever degree is meant'
            )

    def refuse_misused_symbols(self, values: Mapping[sp.Symbol, sp.Expr]) -> None:
        """Refuse an angle given for a temperature, and a coordinate in a property."""
        for symbol in self.symbols_by_kind["temperature difference"] & values.keys():
            if values[symbol].has(sp.pi):
                raise InputError(f"{symbol} is a temperature, but its value is an angle: drop deg")
        constants = self.symbols_by_kind["length"] | values.keys()
        for name in sorted({symbol.name for symbol in self.in_properties - constants} & set(AXES)):
            raise InputError(
                f"a section, material or spread load holds {name}, but it cannot vary by a "
                "formula: give a linear load as [start, end], or use more elements. If "
                f"{name} is a constant, rename it or give it a value in [symbols]"
            )

    def at_both_ends(self, value: Any, kind: str, place: str) -> list[sp.Expr]:
        """Return a load that is given as one value, or as a list with one for each end."""
        ends = list(value) if is_list(value) else [value]
        if len(ends) not in (1, 2):
            raise InputError(f"{place} takes one value, or two: one for each end")
        return [self(end, kind, place) for end in (ends[0], ends[-1])]

    def symbol(self, name: Any) -> sp.Symbol:
        """Return the symbol that a name or a caller's symbol stands for."""
        symbol = self(name, None)
        if not symbol.is_Symbol:
            raise InputError(f"'{shortened(name)}' is not the name of a symbol")
        return symbol

    def element_values(
        self, family: Family, given: Mapping[str, Any], nodes: Sequence[Id] = ()
    ) -> tuple[dict[str, Any], tuple[tuple[str, Any], ...]]:
        """Return an element's values by input name, and its options."""
        if not given.keys() <= family.keys.keys():
            given = with_known_keys(given, family.keys)
        values: dict[str, Any] = {}
        options = []
        for name, key in family.keys.items():
            if isinstance(key, Option):
                word = given.get(name)
                chosen = key.default if word is None else _option(word, key, name)
                options.append((name, chosen))
            elif isinstance(key, Ends):
                options.append((name, _ends(given.get(name, ()), nodes, name)))
            elif isinstance(key, Listed):
                rows = given.get(name, ())
                rows = list(rows) if is_list(rows) else [rows]
                options.append((name, len(rows)))
                for number, row in enumerate(rows, 1):
                    with at(f"{name}, entry {number}"):
                        values |= {f"{k}_{number}": v for k, v in self._row(row, key).items()}
            elif name in given:
                values.update(self._inputs(name, key, given[name]))
                if key.needs and key.needs not in given and values[name] != 0:
                    raise InputError(f"{name} is given without {key.needs}, so it would do nothing")
        return values, tuple(options)

    def _row(self, row: Any, key: Listed) -> dict[str, sp.Expr]:
        if not isinstance(row, Mapping):
            raise InputError(f"expected a table with the keys {', '.join(key.columns)}")
        row = with_known_keys(row, key.columns)
        for name in (name for name, own in key.columns.items() if own.required and name not in row):
            raise InputError(f"'{name}' is missing")
        return {name: self(row.get(name, 0), own.kind, name) for name, own in key.columns.items()}

    def _inputs(self, name: str, key: Key, value: Any) -> dict[str, Any]:
        if key.at_ends:
            ends = self.at_both_ends(value, key.kind, name)
            return dict(zip(key.input_names(name, 0), ends, strict=True))
        if not key.per_axis:
            return {name: self(value, key.kind, name)}
        parts = list(value) if is_list(value) else [value]
        if not 1 <= len(parts) <= len(AXES):
            raise InputError(f"{name} takes one entry for each axis")
        return {
            f"{name}_{a}": self(part, key.kind, name) for a, part in zip(AXES, parts, strict=False)
        }

    def _from_sympy(self, value: sp.Expr) -> sp.Expr:
        unknown = [call for call in value.atoms(sp.Function) if call.func not in FUNCTIONS]
        if any(hasattr(part, "scale_factor") for part in sp.preorder_traversal(value)):
            raise InputError("SymPy's units are not read: give the value as text, as in '200 GPa'")
        if unknown or value.has(sp.I, sp.nan, sp.oo, -sp.oo, sp.zoo, sp.Integral, sp.Derivative):
            raise InputError(f"{shortened(value)} is not a finite real formula that can be used")
        replacements = {number: exact_number(_shown(number)) for number in value.atoms(sp.Float)}
        for own in value.free_symbols:
            symbol = sp.Symbol(canonical(own.name))
            if self.callers.setdefault(symbol, own) != own:
                raise InputError(f"two different SymPy symbols are both called {symbol}")
            replacements[own] = symbol
        return value.xreplace(replacements)


def _ends(given: Any, nodes: Sequence[Id], name: str) -> tuple[int, ...]:
    """Return the ends that words, node ids or a pair of booleans name."""
    words = list(given) if is_list(given) else [given]
    if len(words) == 2 and all(isinstance(word, bool) for word in words):
        return tuple(end for end in (0, 1) if words[end])
    known = {"none": (), "both": (0, 1)} | {word: (end,) for end, word in enumerate(END_NAMES)}
    known |= {str(node).lower(): (end,) for end, node in enumerate(nodes)}
    for word in (word for word in words if str(word).strip().lower() not in known):
        raise InputError(
            f"{name}: '{shortened(word)}' is not an end of this element; write \"start\", "
            '"end", "both", or the id of one of its nodes'
        )
    return tuple(sorted({end for word in words for end in known[str(word).strip().lower()]}))


def _option(word: Any, option: Option, name: str) -> Any:
    return option.choices[choose(word, option.choices, name)]


def _shown(number: sp.Float) -> Any:
    return float(number) if number._prec <= 53 else Decimal(str(number))
