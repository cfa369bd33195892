"""A large system of whole numbers, solved exactly with one floating-point factorisation.

Each step gains a few dozen bits and keeps the residual exact (Z. Wan, 2006). The fractions are
then recovered by continued fractions and checked. None means that this did not work.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from flint import fmpz

from symfem.algebra.budget import Budget
from symfem.algebra.ldl import Rows
from symfem.progress import doing

_WORD = 62
_LARGEST_DENSE = 700  # unknowns; NumPy inverts so many in less time than SciPy takes to load


def _floating_solver(
    size: int, data: Any, places: tuple[Any, Any]
) -> tuple[Callable[[Any], Any], float]:
    """Return an approximate solve, and about the least eigenvalue with the diagonal scaled to 1."""
    if size <= _LARGEST_DENSE:
        dense = np.zeros((size, size))
        dense[places] = data
        try:
            inverse = np.linalg.inv(dense)
        except np.linalg.LinAlgError:
            return np.zeros_like, 0.0
        roots = np.sqrt(dense.diagonal())
        return inverse.__matmul__, 1 / np.linalg.norm(inverse * np.outer(roots, roots))
    from scipy import sparse

    from symfem.algebra.sparse import Factors, lowest_modes

    factors = Factors(sparse.csr_array((data, places), (size, size)))
    return factors.solve, 0.0 if factors.shifted else lowest_modes(factors, 1, steps=3)[0]


def solve_by_lifting(
    matrix: Rows, column: list[int], budget: Budget
) -> tuple[list[Any], Any] | None:
    """Return numerators and their common denominator. The matrix must be positive definite."""
    entries = [(i, j, entry) for i, row in enumerate(matrix) for j, entry in row.items() if entry]
    rows, columns, data = zip(*entries, strict=True)
    largest = max(sum(map(abs, row.values())) for row in matrix).bit_length()
    if largest > 500 or max(map(abs, column)).bit_length() > 500:
        return None
    solve, eigenvalue = _floating_solver(len(matrix), np.array(data, dtype=float), (rows, columns))
    if not eigenvalue >= 1e-12:
        return None
    bits = min(40, int(np.log2(eigenvalue)) + 47) // 8 * 8 or 4
    # Products may wrap round, since the new residual is small and only it is kept.
    narrow = largest + 6 < _WORD and max(map(abs, column)).bit_length() < _WORD
    kind = np.int64 if narrow else object
    starts, whole = np.searchsorted(rows, np.arange(len(matrix))), np.array(data, dtype=kind)
    across = np.array(columns)
    log_det = int(sum(row[i].bit_length() for i, row in enumerate(matrix))) + 1  # Hadamard's bound
    steps = (2 * log_det + 80) // bits + 1
    budget.spend(steps * (len(data) * (0.2 if narrow else 3) + len(matrix) * steps / 300))

    residual, digits = np.array(column, dtype=kind), []
    for step in range(steps + 1):
        if step % 50 == 0:
            doing("refining, step", step, steps)
        shift = bits if step else 0
        guess = np.rint(np.ldexp(solve(residual.astype(float)), shift))
        if not np.abs(guess).max() < 2.0**_WORD:
            return None
        digits.append(guess.astype(np.int64))
        product = np.add.reduceat(whole * digits[-1].astype(kind, copy=False)[across], starts)
        residual = residual * (1 << shift) - product
        if step > 8 and np.abs(residual).max() > 1 << (largest + 4):
            return None
        if (
            step == steps
            or (step >= 16 and not step & (step - 1))
            or (step > 256 and step % 128 == 0)
        ):
            found = _recovered(digits, bits)
            if found and _satisfies(matrix, column, *found):
                return found
    return None


def _recovered(digits: list[Any], bits: int) -> tuple[list[Any], Any] | None:
    """Return the fractions that the digits approach, if there are enough digits to tell."""
    precision, table = bits * (len(digits) - 1), np.array(digits)
    mixed = _joined(
        table[:, -1].astype(object) + 3 * table[:, table.shape[1] // 2].astype(object), bits
    )
    if (denominator := _denominator(fmpz(mixed), precision)) is None:
        return None
    values, half = (
        [fmpz(value) for value in _joined(table.astype(object), bits)],
        fmpz(1) << (precision - 1),
    )
    numerators: list[Any] = []
    for value in values:
        scaled = value * denominator
        nearest = (scaled + half) >> precision
        if abs(scaled - (nearest << precision)).bit_length() > denominator.bit_length() + 24:
            extra = _denominator(scaled, precision, denominator.bit_length())
            if extra is None:
                return None
            denominator, numerators = denominator * extra, [n * extra for n in numerators]
            nearest = (scaled * extra + half) >> precision
        numerators.append(nearest)
    return numerators, denominator


def _joined(digits: Any, bits: int) -> Any:
    """Return Σ digit × 2^(bits × place), the first digit highest, by halves."""
    if len(digits) == 1:
        return digits[0]
    middle = len(digits) // 2
    return (_joined(digits[:middle], bits) << (bits * (len(digits) - middle))) + _joined(
        digits[middle:], bits
    )


def _denominator(value: Any, precision: int, lost: int = 0) -> Any:
    """Return the small denominator of a fraction very near value / 2^precision, or None."""
    (a, b), (previous, current) = (
        (fmpz(1) << precision, value % (fmpz(1) << precision)),
        (fmpz(0), fmpz(1)),
    )
    while b.bit_length() > current.bit_length() + lost + 20:
        quotient, remainder = divmod(a, b)
        (a, b), (previous, current) = (b, remainder), (current, previous + quotient * current)
    return current if 2 * current.bit_length() + lost + 50 < precision else None


def _satisfies(matrix: Rows, column: list[int], numerators: list[Any], denominator: Any) -> bool:
    return all(
        sum(entry * numerators[j] for j, entry in row.items()) == value * denominator
        for row, value in zip(matrix, column, strict=True)
    )
