"""Large SymPy expressions, built without SymPy's checks on every term."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import sympy as sp
from sympy.core.add import _unevaluated_Add
from sympy.core.mul import _unevaluated_Mul
from sympy.polys.domains import EXRAW
from sympy.polys.matrices import DomainMatrix

_LONG = 8  # terms


def sum_of_unlike(terms: Sequence[sp.Expr]) -> sp.Expr:
    """Return the sum of terms no two of which could be added up."""
    return _unevaluated_Add(*terms)


def matrix_of(rows: Sequence[Sequence[sp.Expr]], shape: tuple[int, int]) -> sp.Matrix:
    """Return a matrix. SymPy's own way reduces each long fraction once more."""
    if all(entry.is_Rational and entry.q.bit_length() < 500 for row in rows for entry in row):
        return sp.Matrix(*shape, [entry for row in rows for entry in row])
    filled = {
        i: {j: e for j, e in enumerate(row) if e is not sp.S.Zero} for i, row in enumerate(rows)
    }
    return DomainMatrix({i: row for i, row in filled.items() if row}, shape, EXRAW).to_Matrix()


class Renaming:
    """Replaces symbols by others, one for one, and remembers the parts it has done."""

    def __init__(self, symbols: Mapping[sp.Symbol, sp.Symbol]) -> None:
        self._done: dict[sp.Expr, sp.Expr] = dict(symbols)
        self._is_idle = all(old == new for old, new in symbols.items())

    def __call__(self, value: sp.Expr, in_long_sum: bool = False) -> sp.Expr:
        """Return a value in the new symbols."""
        if self._is_idle or value.is_Rational:
            return value
        if value not in self._done:
            is_long = value.is_Add and len(value.args) > _LONG and not value.has(sp.Abs)
            parts = [self(part, is_long) for part in value.args]
            if all(new is old for new, old in zip(parts, value.args, strict=True)):
                self._done[value] = value
            elif is_long or (value.is_Mul and in_long_sum):
                self._done[value] = (_unevaluated_Add if is_long else _unevaluated_Mul)(*parts)
            else:
                self._done[value] = value.func(*parts)
        return self._done[value]
