"""What is taken to be true of the symbols, and random points at which it is."""

from __future__ import annotations

import random
from dataclasses import dataclass, field
from typing import Any

import sympy as sp

from symfem.algebra.balls import Point, ball
from symfem.errors import InputError

_ATTEMPTS = 6000


class _Point(dict[sp.Symbol, sp.Expr]):
    """Values of symbols. One that nothing is assumed of, such as a coordinate, gets any value."""

    def __init__(self, seed: int) -> None:
        super().__init__()
        self.seed = seed

    def __missing__(self, symbol: sp.Symbol) -> sp.Expr:
        return sp.Rational(random.Random(f"{symbol.name} {self.seed}").randrange(1, 10**9), 10**9)


@dataclass
class Assumptions:
    """Symbols are real. Some are positive, some are acute angles, and some obey inequalities."""

    symbols: list[sp.Symbol] = field(default_factory=list)
    positive: set[sp.Symbol] = field(default_factory=set)
    right_angles: dict[sp.Symbol, sp.Expr] = field(default_factory=dict)  # π/2, or 90
    relations: list[Any] = field(default_factory=list)  # SymPy's Lt, Le, Gt or Ge

    def margins(self) -> list[sp.Expr]:
        """Return the expressions that the relations say are positive."""
        return [relation.gts - relation.lts for relation in self.relations]

    def is_acute(self, angle: sp.Expr) -> bool:
        """Tell whether an angle is known to lie between zero and a right angle."""
        if len(angle.free_symbols) != 1:
            return False
        (symbol,) = angle.free_symbols
        if symbol not in self.right_angles or (angle / symbol).free_symbols:
            return False
        return bool(0 < angle / symbol * self.right_angles[symbol] <= sp.pi / 2)

    def point(self, seed: int, spread: float = 0.5, fixed: Point | None = None) -> Point:
        """Return rational values that obey every assumption, about `spread` decades around 1."""
        chance = random.Random(seed)
        point = _Point(seed)
        point.update({symbol: self._draw(symbol, chance, spread) for symbol in self.symbols})
        point.update(fixed or {})
        margins = [margin for margin in self.margins() if margin.free_symbols - set(fixed or ())]
        for attempt in range(_ATTEMPTS):
            broken = [margin for margin in margins if not ball(margin, point) > 0]
            if not broken:
                return point
            symbol = chance.choice(
                sorted(chance.choice(broken).free_symbols - set(fixed or ()), key=str)
            )
            if attempt > 200 and attempt % 2:
                point[symbol] = self._nudged(symbol, point, broken, chance)
            else:
                point[symbol] = self._draw(symbol, chance, spread + attempt % 300 / 20)
        raise InputError(
            "no values of the symbols were found that obey all of: "
            + ", ".join(str(relation) for relation in self.relations)
        )

    def _draw(self, symbol: sp.Symbol, chance: random.Random, spread: float) -> sp.Expr:
        if symbol in self.right_angles:
            size = chance.uniform(0.05, 0.95) * float(self.right_angles[symbol])
        else:
            size = 10 ** chance.uniform(-spread, spread)
        negative = symbol not in self.positive and chance.random() < 0.5
        return sp.Rational(*(-size if negative else size).as_integer_ratio())

    def _nudged(
        self, symbol: sp.Symbol, point: Point, broken: list[sp.Expr], chance: random.Random
    ) -> sp.Expr:
        """Step just past a broken bound by Newton's rule, which finds narrow ranges."""
        margin = next(margin for margin in broken if symbol in margin.free_symbols)
        step = ball(margin, point) / ball(margin.diff(symbol), point)
        if not step.is_finite():
            return point[symbol]
        value = float(point[symbol]) - float(step) * (1 + 10 ** chance.uniform(-6, 0))
        most = float(self.right_angles.get(symbol, 1e100))
        if not (0 if symbol in self.positive else -most) < value < most:
            return point[symbol]
        return sp.Rational(*value.as_integer_ratio())
