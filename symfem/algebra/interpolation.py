"""A system in one symbol: solved at whole numbers, and the polynomials put back together."""

from __future__ import annotations

from itertools import count
from typing import Any

from flint import fmpq_mat, fmpz_mat, fmpz_poly

from symfem.algebra.budget import Budget
from symfem.algebra.ldl import Rows
from symfem.progress import doing


def solve_by_interpolation(
    matrix: Rows, columns: list[list[Any]], budget: Budget
) -> tuple[list[list[Any]], Any] | None:
    """Return numerators and the determinant as `fmpz_poly`, or None if that is zero.

    The matrix holds `fmpz_poly`, and the right sides hold whole numbers.
    """
    size = len(matrix)
    degree = sum(max((entry.degree() for entry in row.values()), default=0) for row in matrix)
    budget.spend((degree + 1) * size**3 * (1 + size / 100) / 4)
    highest = max(entry.degree() for row in matrix for entry in row.values())
    layers = [
        fmpz_mat([[row[j][power] if j in row else 0 for j in range(size)] for row in matrix])
        for power in range(highest + 1)
    ]
    right = fmpz_mat([list(entries) for entries in zip(*columns, strict=True)])
    places: list[int] = []
    samples = []
    for tried in count():
        place = (tried + 1) // 2 * (-1) ** tried
        doing("solving at value", len(places) + 1, degree + 1)
        at_place = layers[-1]
        for layer in layers[-2::-1]:
            at_place = at_place * place + layer
        if determinant := at_place.det():
            solved: Any = at_place.solve(right)
            numerators, _ = (solved * determinant).numer_denom()
            places.append(place)
            samples.append([determinant, *numerators.transpose().entries()])
        if len(places) > degree or tried - len(places) > degree:
            break
    if len(places) <= degree:
        return None
    inverse, scale = (
        fmpq_mat([[x**power for power in range(degree + 1)] for x in places]).inv().numer_denom()
    )
    polynomials = [
        fmpz_poly([c // scale for c in row])
        for row in (inverse * fmpz_mat(samples)).transpose().tolist()
    ]
    return [
        polynomials[1 + c * size : 1 + (c + 1) * size] for c in range(len(columns))
    ], polynomials[0]
