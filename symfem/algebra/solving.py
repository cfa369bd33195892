"""Solve a symmetric system exactly or in high precision."""

from __future__ import annotations

from symfem.algebra.arithmetic import Number, Precise
from symfem.algebra.field import Field
from symfem.algebra.ldl import Factorisation, Rows


def solve(
    matrix: Rows, right_side: list[Number], arithmetic: Field | Precise
) -> tuple[list[Number], Number]:
    """Return the solution as numerators and their common denominator."""
    one = arithmetic.ratio(1, 1)
    if isinstance(arithmetic, Precise):
        noise = arithmetic.noise
        factors = Factorisation(matrix, lambda pivot, diagonal: pivot <= noise * diagonal)
    else:
        factors = Factorisation(matrix, lambda pivot, _: arithmetic.is_zero(pivot))
    return factors.solve(right_side), one
