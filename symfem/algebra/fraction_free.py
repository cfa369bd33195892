"""Bareiss's elimination on a sparse symmetric matrix of polynomials: no fractions, no gcds."""

from __future__ import annotations

from symfem.algebra.budget import Budget
from symfem.algebra.ldl import Rows
from symfem.algebra.ratio import Polynomial
from symfem.progress import doing


def solve_fraction_free(
    matrix: Rows, columns: list[list[Polynomial]], one: Polynomial, budget: Budget
) -> tuple[list[list[Polynomial]], Polynomial] | None:
    """Return numerators for each right side and the determinant, or None at a zero pivot.

    An entry is kept with the step that last touched it, and is brought up to date only when
    it is needed. That keeps the work within the band.
    """
    size = len(matrix)
    rows = [{j: (entry, 0) for j, entry in row.items()} for row in matrix]
    sides = [
        {c: (column[i], 0) for c, column in enumerate(columns) if column[i]} for i in range(size)
    ]
    pivots, kept, zero = [one], [], (one * 0, 0)

    def product(first: Polynomial, second: Polynomial) -> Polynomial:
        budget.spend(len(first) * len(second) * _words(first) * _words(second))
        return first * second

    def current(entry: tuple[Polynomial, int]) -> Polynomial:
        value, step = entry
        if step == len(pivots) - 1 or not value:
            return value
        return product(value, pivots[-1]) / pivots[step]

    def updated(entry: tuple[Polynomial, int], left: Polynomial, top: Polynomial) -> Polynomial:
        return (product(current(entry), pivot) - product(left, top)) / pivots[-1]

    def next_size(index: int) -> tuple[float, int]:
        value, step = rows[index].get(index, zero)
        return len(value) / len(pivots[step]), len(rows[index])

    # The next pivot is the next leading minor. Taking the shortest works inward from a free
    # end, and can be thirty times faster than starting at the supports.
    waiting = set(range(size))
    while waiting:
        waiting.remove(index := min(waiting, key=next_size))
        budget.spend(20 * len(waiting) + 100 * len(rows[index]) ** 2)
        doing("eliminating unknown", len(pivots), size)
        pivot = current(rows[index].pop(index, zero))
        if not pivot:
            return None
        budget.foresee(20 * len(waiting) * (len(pivot) * _words(pivot)) ** 2)
        others = [(j, current(entry)) for j, entry in rows[index].items()]
        loads = {c: current(entry) for c, entry in sides[index].items()}
        for place, (i, left) in enumerate(others):
            del rows[i][index]
            for j, top in others[: place + 1] if left else ():
                rows[i][j] = rows[j][i] = updated(rows[i].get(j, zero), left, top), len(pivots)
            for c, top in loads.items() if left else ():
                sides[i][c] = updated(sides[i].get(c, zero), left, top), len(pivots)
        pivots.append(pivot)
        kept.append((index, others, loads))

    solutions = [[zero[0]] * size for _ in columns]
    for step, (index, others, loads) in reversed(list(enumerate(kept, 1))):
        doing("finding unknown", size - step + 1, size)
        for c, numerators in enumerate(solutions):
            total = product(loads.get(c, zero[0]), pivots[-1])
            for j, entry in others:
                total -= product(entry, numerators[j])
            numerators[index] = total / pivots[step]
    return solutions, pivots[-1]


def _words(polynomial: Polynomial) -> float:
    return 1 + polynomial.leading_coefficient().bit_length() / 400
