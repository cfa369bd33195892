"""Sparse LDLᵀ of a positive semi-definite matrix, in any arithmetic."""

from __future__ import annotations

import heapq
import random
from collections.abc import Callable, Iterator

from symfem.algebra.arithmetic import Number
from symfem.progress import doing

Rows = list[dict[int, Number]]  # a symmetric sparse matrix, both triangles


class SingularError(Exception):
    """The matrix has a null space. `motions` are two random vectors from it."""

    def __init__(self, motions: list[list[Number]], count: int | None = None) -> None:
        super().__init__("singular matrix")
        self.motions, self.count = motions, count


def elimination_order(rows: Rows) -> Iterator[int]:
    """Yield the row with the fewest entries, again and again, while the caller eliminates it."""
    waiting = [(len(row), index) for index, row in enumerate(rows)]
    heapq.heapify(waiting)
    done = [False] * len(rows)
    while waiting:
        size, index = heapq.heappop(waiting)
        if not done[index] and size == len(rows[index]):
            done[index] = True
            neighbours = list(rows[index])
            yield index
            for other in neighbours:
                if not done[other]:
                    heapq.heappush(waiting, (len(rows[other]), other))


class Factorisation:
    """The factors of a matrix.

    `vanishes(pivot, diagonal)` says when a pivot is zero. `count(pivot, neighbours)` is told of
    each step before it is taken.
    """

    def __init__(
        self,
        matrix: Rows,
        vanishes: Callable[[Number, Number], bool],
        count: Callable[[Number, int], None] | None = None,
    ) -> None:
        rows = [dict(row) for row in matrix]
        self._steps: list[tuple[int, Number, list[tuple[int, Number]]]] = []
        loose = []
        for index in elimination_order(rows):
            row = rows[index]
            pivot = row.pop(index, 0)
            for other in row:
                del rows[other][index]
            if not pivot or vanishes(pivot, matrix[index][index]):
                loose.append(index)  # semi-definite, so the rest of its row is zero too
                continue
            entries = [(other, entry) for other, entry in row.items() if entry]
            if count:
                count(pivot, len(entries))
            if not len(self._steps) % 64:
                doing("eliminating unknown", len(self._steps) + 1, len(rows))
            inverse = 1 / pivot
            multipliers = [(other, entry * inverse) for other, entry in entries]
            for place, (i, multiplier) in enumerate(multipliers):
                target = rows[i]
                for j, entry in entries[: place + 1]:
                    target[j] = rows[j][i] = target.get(j, 0) - multiplier * entry
            self._steps.append((index, inverse, multipliers))
        if loose:
            chance = random.Random(0)
            starts = [dict.fromkeys(range(len(rows)), 0) for _ in range(2)]
            for start in starts:
                start.update({index: chance.randrange(100, 1000) for index in loose})
            raise SingularError([self._backward(list(s.values())) for s in starts], len(loose))

    def solve(self, right_side: list[Number]) -> list[Number]:
        """Return x for which matrix · x is the right side."""
        values = list(right_side)
        for index, inverse, multipliers in self._steps:
            if value := values[index]:
                for other, multiplier in multipliers:
                    values[other] -= multiplier * value
                values[index] = value * inverse
        return self._backward(values)

    def _backward(self, values: list[Number]) -> list[Number]:
        for index, _, multipliers in reversed(self._steps):
            for other, multiplier in multipliers:
                if values[other]:
                    values[index] -= multiplier * values[other]
        return values
