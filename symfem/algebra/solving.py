"""Solve a symmetric positive semi-definite system, by the method that suits its entries.

The common scale comes out of the matrix first, and the right side is split into columns of
plain numbers, so that E, A and the loads never enter the elimination.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache, reduce
from math import inf, lcm
from typing import Any

from flint import fmpq, fmpz, fmpz_mpoly_ctx, fmpz_poly

from symfem import limits
from symfem.algebra.arithmetic import Number, Precise
from symfem.algebra.budget import Budget, too_large
from symfem.algebra.field import Field
from symfem.algebra.fraction_free import solve_fraction_free
from symfem.algebra.generators import Generator
from symfem.algebra.interpolation import solve_by_interpolation
from symfem.algebra.ldl import Factorisation, Rows, SingularError
from symfem.algebra.quadratic import Tower
from symfem.algebra.ratio import Exact, Polynomial, Ratio
from symfem.errors import TooLargeError, listing

Solution = tuple[list[Number], Number]  # numerators, and their common denominator
_LIFTING_FROM = 120  # unknowns
_INTERPOLATION_FROM = 30
_TOWER_FROM, _HIGHEST_TOWER = 24, 4
_REFINEMENT_FROM = 600
_WIDE = 9  # entries in a row; a chain or a strip has fewer


def solve(matrix: Rows, right_side: list[Number], arithmetic: Field | Precise) -> Solution:
    """Return the solution. A singular matrix raises `SingularError`."""
    if isinstance(arithmetic, Precise):
        if len(matrix) >= _REFINEMENT_FROM and _is_wide(matrix):
            from symfem.algebra.refinement import solve_by_refinement

            if refined := solve_by_refinement(matrix, right_side, arithmetic):
                return refined, arithmetic.ratio(1, 1)
        return _in_high_precision(matrix, arithmetic).solve(right_side), arithmetic.ratio(1, 1)
    return _ExactSystem(matrix, right_side, arithmetic).solve()


def solve_plainly(matrix: Rows, right_side: list[Number], field: Field) -> Solution:
    """Factorise with fractions of polynomials: slow, but the reference for every other method."""
    return Factorisation(matrix, lambda pivot, _: field.is_zero(pivot)).solve(right_side), fmpq(1)


def without_fractions(
    numerators: Sequence[Number], denominator: Number
) -> tuple[Sequence[Number], Number]:
    """Return rational numerators as whole ones, since adding long fractions takes a gcd each."""
    if not isinstance(denominator, fmpq) or not all(isinstance(n, fmpq) for n in numerators):
        return numerators, denominator
    common = fmpz(1)
    for value in numerators:
        if common % value.q:
            common = common.lcm(value.q)
    return [value.p * (common // value.q) for value in numerators], denominator * common


def _in_high_precision(matrix: Rows, arithmetic: Precise) -> Factorisation:
    return Factorisation(matrix, lambda pivot, diagonal: pivot <= arithmetic.noise * diagonal)


def _is_wide(matrix: Rows) -> bool:
    """Tell a mesh, whose factors fill in, from a chain or a strip."""
    return sum(i - min(row, default=i) for i, row in enumerate(matrix)) > _WIDE * len(matrix)


def _mapped(matrix: Rows, function: Callable[[Any], Any]) -> Rows:
    known: dict[int, Any] = {}  # equal entries are mostly one object
    for row in matrix:
        for entry in row.values():
            if id(entry) not in known:
                known[id(entry)] = function(entry)
    return [{j: known[id(entry)] for j, entry in row.items() if entry} for row in matrix]


class _ExactSystem:
    def __init__(self, matrix: Rows, right_side: list[Exact], field: Field) -> None:
        self.field, self.ring, self.original = field, field.ring, matrix
        distinct = {entry for row in matrix for entry in row.values() if isinstance(entry, Ratio)}
        has_rationals = any(e and not isinstance(e, Ratio) for row in matrix for e in row.values())
        self.scale = self._common_factor([*distinct, *[fmpq(1)] * has_rationals])
        scaled = {entry: entry / self.scale for entry in distinct}
        self.matrix = matrix
        if distinct:
            self.matrix = _mapped(
                matrix, lambda e: scaled[e] if isinstance(e, Ratio) else e / self.scale
            )
        self.generators = field.generators.used(
            *(e.top for e in scaled.values() if isinstance(e, Ratio))
        )
        self.right_side = right_side
        names = listing(g.expression for g in self.generators[::-1])
        self.reason = (
            f"its {len(matrix)} unknowns depend on {names}"
            if names
            else f"its {len(matrix)} unknowns are fractions of very many digits"
        )
        self.budget = Budget(limits.EXACT_WORK if field.limited else inf, self.reason)

    def _common_factor(self, values: list[Exact]) -> Exact:
        """Return the factor that leaves polynomials with rational coefficients."""
        if not any(isinstance(value, Ratio) for value in values):
            return fmpq(1)
        tops, bottoms = zip(
            *((part.primitive()[1] for part in self.ring.parts(v)) for v in values), strict=True
        )
        return self.ring.ratio(reduce(lambda a, b: a.gcd(b), tops), reduce(self._multiple, bottoms))

    def _multiple(self, first: Polynomial, second: Polynomial) -> Polynomial:
        if self.field.limited and len(first) > limits.ANSWER_TERMS:
            raise too_large("its stiffnesses have many different denominators")
        return first * (second / first.gcd(second))

    def solve(self) -> Solution:
        if not self.matrix:
            return [], fmpq(1)
        try:
            numerators, denominator = self._by_best_method()
        except TooLargeError:
            self._refuse_if_singular()  # a mechanism is the more useful thing to be told
            raise
        inverse = 1 / self.scale
        return (
            numerators if inverse == 1 else [value * inverse for value in numerators]
        ), denominator

    def _by_best_method(self) -> Solution:
        size = len(self.matrix)
        if not self.generators:
            return self._rational()
        if size > 4 and (tower := self._tower()):
            return self._in_tower(tower)
        whole = lcm(
            *(
                int(self.ring.parts(e)[1].leading_coefficient())
                for row in self.matrix
                for e in row.values()
            )
        )
        matrix = _mapped(self.matrix, lambda entry: self.ring.parts(entry * whole)[0])
        weights, columns = self._columns()
        multiples = [lcm(*(int(value.q) for value in column)) for column in columns]
        wholes = [[(v * m).p for v in column] for column, m in zip(columns, multiples, strict=True)]
        if len(self.generators) == 1 and size >= _INTERPOLATION_FROM and _is_wide(self.matrix):
            found = self._interpolated(matrix, wholes, self.generators[0])
        else:
            found = self._fraction_free(matrix, wholes)
        if found is None or self.field.generators.vanishes(found[1]):
            self._refuse_if_singular()
            return solve_plainly(self.matrix, self.right_side, self.field)
        self._limit_answer(found[1])
        weights = [weight * whole / m for weight, m in zip(weights, multiples, strict=True)]
        return self._combined(
            weights, [list(map(self.ring.ratio, c)) for c in found[0]]
        ), self.ring.ratio(found[1])

    def _fraction_free(self, matrix: Rows, columns: list[list[Any]]) -> Any:
        """With many roots, each distinct term is a variable, which keeps the numbers small."""
        contents: dict[tuple[Any, ...], Any] = {}
        for entry in (entry for row in matrix for entry in row.values()):
            for exponents, coefficient in entry.terms():
                contents[exponents] = coefficient.gcd(contents.get(exponents, 0))
        own = context = self.ring.context
        roots = all(
            generator.square is not None and generator.square.is_constant()
            for generator in self.generators
        )
        if roots and 4 <= len(contents) <= len(self.generators) + 3:
            context = fmpz_mpoly_ctx.get(("t", len(contents)), "lex")
            variables = dict(zip(contents, context.gens(), strict=True))
            matrix = _mapped(
                matrix, lambda e: sum(c // contents[m] * variables[m] for m, c in e.terms())
            )
        sides = [[context.constant(value) for value in column] for column in columns]
        found = solve_fraction_free(matrix, sides, context.constant(1), self.budget)
        if found is None or context is own:
            return found
        terms = [own.term(content, exponents) for exponents, content in contents.items()]
        return [[n.compose(*terms, ctx=own) for n in c] for c in found[0]], found[1].compose(
            *terms, ctx=own
        )

    def _limit_answer(self, determinant: Polynomial) -> None:
        terms = len(self.field.generators.reduced(determinant, numbers_only=True))
        if self.field.limited and terms > limits.ANSWER_TERMS:
            raise too_large(f"{self.reason}, and their denominator has {terms} terms")

    def _columns(self) -> tuple[list[Exact], list[list[Any]]]:
        """Return weights and columns of rationals whose weighted sum is the right side."""
        by_term: dict[Exact, list[Any]] = defaultdict(lambda: [fmpq(0)] * len(self.matrix))
        rationals = [fmpq(0) if isinstance(value, Ratio) else value for value in self.right_side]
        for index, value in enumerate(self.right_side):
            if isinstance(value, Ratio):
                top, bottom = self.ring.parts(value)
                number, bottom = bottom.primitive()
                for exponents, coefficient in top.terms():
                    term = self.ring.ratio(self.ring.context.term(1, exponents), bottom)
                    by_term[term][index] += fmpq(coefficient, number)
        pairs = [*by_term.items(), *[(fmpq(1), rationals)] * (any(rationals) or not by_term)]
        return [weight for weight, _ in pairs], [column for _, column in pairs]

    def _combined(self, weights: list[Exact], columns: list[list[Exact]]) -> list[Exact]:
        if len(weights) == 1:
            return columns[0] if weights[0] == 1 else [weights[0] * value for value in columns[0]]
        return [
            sum(w * v for w, v in zip(weights, row, strict=True))
            for row in zip(*columns, strict=True)
        ]

    def _factorised(self, matrix: Rows, effort: int = 1) -> Factorisation:
        def count(pivot: Any, neighbours: int) -> None:
            self.budget.spend(effort * neighbours**2 * (12 + (pivot.height_bits() / 64) ** 1.4 * 4))

        try:
            return Factorisation(matrix, lambda *_: False, count)
        except SingularError:
            self._refuse_if_singular()
            raise

    def _rational(self) -> Solution:
        weights, columns = self._columns()
        if len(self.matrix) >= _LIFTING_FROM and len(columns) <= 4 and _is_wide(self.matrix):
            from symfem.algebra.lifting import solve_by_lifting

            whole = lcm(*{int(entry.q) for row in self.matrix for entry in row.values()})
            matrix = _mapped(self.matrix, lambda entry: int(entry * whole))
            found = []
            for column in columns:
                multiple = lcm(*(int(value.q) for value in column))
                if not (
                    lifted := solve_by_lifting(
                        matrix, [int(v * multiple) for v in column], self.budget
                    )
                ):
                    break
                found.append((lifted[0], lifted[1] * multiple))
            else:
                common = reduce(fmpz.lcm, (denominator for _, denominator in found))
                scaled = [
                    [fmpq(n * factor) for n in tops]
                    for tops, bottom in found
                    for factor in [whole * common // bottom]
                ]
                return self._combined(weights, scaled), fmpq(common)
        factors = self._factorised(self.matrix)
        return self._combined(weights, [factors.solve(column) for column in columns]), fmpq(1)

    def _tower(self) -> Tower | None:
        """Return the entries' roots, if that is all they hold and they are few.

        Clearing several roots from denominators lengthens the answers, so it is done only
        where there are too many unknowns to carry the roots along as symbols.
        """
        if not all(
            g.independent and g.square is not None and g.square.is_constant()
            for g in self.generators
        ):
            return None
        most = 1 if len(self.matrix) <= _TOWER_FROM else _HIGHEST_TOWER
        tops = [
            e.top for e in {e for row in self.matrix for e in row.values() if isinstance(e, Ratio)}
        ]
        tower = Tower(tops, self.field.generators, most)
        return tower if 1 <= tower.height <= most else None

    def _in_tower(self, tower: Tower) -> Solution:
        number = cache(tower.number)
        factors = self._factorised(_mapped(self.matrix, number), effort=5**tower.height)
        weights, columns = self._columns()
        solved = [
            [tower.coordinates(x) for x in factors.solve(list(map(number, c)))] for c in columns
        ]
        flat, common = without_fractions([part for c in solved for x in c for part in x], fmpq(1))
        parts = iter(flat)
        wholes = [
            [self.ring.ratio(sum(b * next(parts) for b in tower.basis)) for _ in c] for c in solved
        ]
        return self._combined(weights, wholes), common

    def _interpolated(self, matrix: Rows, columns: list[list[Any]], generator: Generator) -> Any:
        (unit,) = self.ring.current(generator.variable).monoms()

        def univariate(entry: Polynomial) -> Any:
            powers = {max(exponents): coefficient for exponents, coefficient in entry.terms()}
            return fmpz_poly([powers.get(power, 0) for power in range(max(powers) + 1)])

        def restored(polynomial: Any) -> Polynomial:
            terms = {
                tuple(e * power for e in unit): c
                for power, c in enumerate(polynomial.coeffs())
                if c
            }
            return self.ring.context.from_dict(terms)

        found = solve_by_interpolation(_mapped(matrix, univariate), columns, self.budget)
        return found and ([list(map(restored, column)) for column in found[0]], restored(found[1]))

    def _refuse_if_singular(self) -> None:
        """Look for a null space in high precision, at one value of the symbols."""
        fill = sum(len(row) for row in self.original) * len(self.original) ** 0.5
        if fill > limits.EXACT_WORK / 100 and self.budget.left < 0:
            return
        point, singular = self.field.generators.sample(0), None
        for digits in (60, 600):  # twice, so that a very soft part is not taken for none
            precise = Precise(digits)

            def number(entry: Exact, precise: Precise = precise, digits: int = digits) -> Number:
                return precise.ratio(
                    *(self.field.value_at(entry, point, digits) or 0).as_integer_ratio()
                )

            try:
                _in_high_precision(_mapped(self.original, number), precise)
            except SingularError as error:
                singular = error
            else:
                return
        assert singular is not None
        motions = [
            [fmpq(*precise.estimate(v).as_integer_ratio()) for v in m] for m in singular.motions
        ]
        raise SingularError(motions, singular.count)
