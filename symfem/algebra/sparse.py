"""Sparse symmetric factorisation in floating point, and the softest modes of a matrix."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

Array = Any
_SHIFTS = (0.0, 1e-15, 1e-13, 1e-10)


class Factors:
    """The factors of a positive semi-definite matrix, shifted a little if it is singular."""

    def __init__(self, matrix: Any, scaled: bool = True) -> None:
        diagonal = matrix.diagonal()
        largest = diagonal.max() or 1.0
        self.weights = np.where((diagonal > 0) & scaled, diagonal, largest if scaled else 1.0)
        # A symmetric matrix by rows is the same matrix by columns.
        by_columns = sparse.csc_array((matrix.data, matrix.indices, matrix.indptr), matrix.shape)
        for shift in _SHIFTS[not (diagonal > 0).all() :]:
            self.shifted = shift > 0
            shifted = by_columns + sparse.diags_array(shift * self.weights) if shift else by_columns
            try:
                self.solve = splu(
                    shifted.tocsc(),
                    permc_spec="MMD_AT_PLUS_A",
                    diag_pivot_thresh=0.0,
                    options={"SymmetricMode": True},
                ).solve
            except RuntimeError:  # an exact zero pivot
                continue
            return
        raise ArithmeticError("the matrix cannot be factorised")


def lowest_modes(factors: Factors, count: int, steps: int) -> tuple[float, list[Array]]:
    """Return the least eigenvalue of the scaled matrix and random mixes of its softest modes."""
    chance, scale = np.random.default_rng(0), np.sqrt(factors.weights)
    eigenvalue, modes = np.inf, []
    for _ in range(count):
        vector = chance.standard_normal(len(scale))
        for _ in range(steps):
            vector = scale * factors.solve(scale * (vector / np.linalg.norm(vector)))
        eigenvalue = min(eigenvalue, np.nan_to_num(1 / np.linalg.norm(vector)))
        modes.append(vector / np.linalg.norm(vector) / scale)
    return float(eigenvalue), modes
