"""Values as a person would set them: factors out, decimals beside, long sums named."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import floor, log10

import sympy as sp

from symfem.algebra.balls import value_at
from symfem.algebra.forms import common_factors
from symfem.analysis.quantities import Table
from symfem.analysis.results import Results
from symfem.notation.printing import Typeset, decimal, decimal_latex, latex
from symfem.report.document import Block, Matrix, Piece, say
from symfem.report.layout import LEGIBLE, Side, equation, latex_width, width

DIGITS = 5
_LONGEST_NUMBER = 17.0  # ems; an exact number that is longer is given as a decimal only
_LONGEST_SUM = 20.0
_LONGEST_CELL = 13.0
_LONGEST_NAMED = 1500.0
_MOST_TERMS = 1500


def given(value: sp.Expr) -> str:
    """Return a value of the problem as it was probably typed: 0.12, not 3/25."""
    if value.is_Rational and value:
        text = decimal(Fraction(value.p, value.q), 9)
        if Fraction(text) == Fraction(value.p, value.q):
            digits = len(re.sub(r"e.*|\D", "", text).strip("0"))
            return decimal_latex(decimal(Fraction(text), digits))
    return latex(value)


def unit_latex(label: str) -> str:
    """Return a unit such as `N/mm^2` as upright maths."""
    spaced = re.sub(r"\^(\d)", r"^{\1}", label.replace("delta_", "").replace(" ", r"\,"))
    return r"\mathrm{" + re.sub("deg([CF])", r"{}^{\\circ}\1", spaced) + "}"


class Values:
    """Sets the values of one document, and remembers the names it has given to long sums."""

    def __init__(self, results: Results, beside: Values | None = None) -> None:
        self.results, self.units = results, results.model.units
        self.rounded_any = False  # an exact value was too long to print
        self._names: dict[sp.Expr, sp.Symbol] = beside._names if beside else {}
        self._waiting: list[sp.Expr] = []
        taken = {symbol.name.rstrip("0123456789") for symbol in results.model.assumptions.symbols}
        self._letters = [
            f"\\{n}" for n in ("Delta", "Lambda", "Gamma", "Omega", "Xi") if n not in taken
        ]

    def unit(self, kind: str | None) -> str:
        """Return what follows a number of this kind."""
        if kind == "angle":
            return r"^{\circ}"
        label = self.units.label(kind) if self.units else ""
        return rf"\ {unit_latex(label)}" if label else ""

    def short(self, value: sp.Expr, longest: float = _LONGEST_NUMBER) -> tuple[str, bool]:
        """Return a value that fits in a line, and whether it had to be rounded."""
        if value.is_Rational and 10**9 % value.q == 0 and abs(value.p) >= 10**6:
            return given(value), False
        text = "" if value.has(sp.Float) or _is_huge(value) else latex(value)
        if text and latex_width(text) <= longest:
            return text, False
        number, rest = value.as_independent(*value.free_symbols, as_Add=False)
        if (
            value.is_number
            or value.has(sp.Float)
            or _is_huge(number)
            or latex_width(latex(number)) > longest
        ):
            self.rounded_any = True
            if rest.has(sp.Float):
                return latex(sp.N(value, DIGITS)), True
            front = self.decimal(number)
            tail = latex(self._abbreviated(rest)) if rest != 1 else ""
            return " ".join([front, _as_factor(tail, rest.is_Add)]).strip(), True
        return latex(self._abbreviated(value)), False

    def decimal(self, value: sp.Expr, digits: int = DIGITS) -> str:
        """Return a number, rounded."""
        number = self.results.sampled(value) or Fraction(0)
        exact = Fraction(decimal(number, digits)) == number
        return decimal_latex(decimal(number, digits, keep_zeros=not exact))

    def scalar(self, value: sp.Expr, kind: str | None = None, longest: float = 27) -> list[Side]:
        """Return a result: its exact form, and its decimal with the unit."""
        text, rounded = self.short(value, longest)
        sides = [Side([text], rounded)]
        if value.is_number and not rounded and not value.is_Integer:
            shown = decimal(value_at(value, {}) or Fraction(0), DIGITS)
            sides.append(Side([self.decimal(value)], Fraction(shown) != value_at(value, {})))
        if value.is_number:
            sides[-1] = Side([f"{sides[-1].pieces[0]}{self.unit(kind)}"], sides[-1].approximate)
        return sides

    def cell(self, value: sp.Expr, longest: float = _LONGEST_NUMBER) -> str:
        """Return a result for a table: exact, with its decimal beside it."""
        first, *rest = self.scalar(value, longest=longest)
        beside = "".join(
            (r" \approx " if s.approximate else " = ") + str(s.pieces[0]) for s in rest
        )
        return f"{first.pieces[0]}{beside}"

    def factor_of(self, entries: Sequence[sp.Expr], eager: bool) -> tuple[sp.Expr, list[sp.Expr]]:
        """Return the factor that makes the entries shortest, and the entries without it."""
        distinct = list(dict.fromkeys(entry for entry in entries if entry != 0))
        if not distinct or any(
            entry.has(sp.Float, sp.Abs, sp.atan) or _is_huge(entry) for entry in distinct
        ):
            return sp.S.One, list(entries)
        field = self.results.model.exact
        exact = [field.number(entry) for entry in distinct]
        best = (sp.S.One, distinct)
        for factor in common_factors(exact, field.generators):
            factor = -factor if field.estimate(factor) < 0 and field.known_sign(factor) else factor
            choice = (
                field.expression(factor),
                [field.expression(value / factor) for value in exact],
            )
            whole_numbers = all(entry.is_Integer for entry in distinct) and not eager
            if not whole_numbers and _cost(choice, eager) < _cost(best, eager):
                best = choice
        without = dict(zip(distinct, best[1], strict=True))
        return best[0], [without.get(entry, entry) for entry in entries]

    def matrix(self, table: Table, labelled: bool = True, bare: bool = False) -> Side:
        """Return a matrix behind its common factor, or in decimals if its numbers are too long."""
        eager = min(table.shape or (1, 1)) > 1
        factor, entries = (
            (sp.S.One, list(table.entries)) if bare else self.factor_of(table.entries, eager)
        )
        longest = _LONGEST_CELL if eager else 1.3 * _LONGEST_NUMBER
        texts = {entry: self._entry(entry, longest) for entry in dict.fromkeys(entries)}
        front, rounded = self.short(factor)
        cells = self._shaped([texts[entry][0] for entry in entries], table, labelled)
        too_wide = width(cells) > LEGIBLE and not all(entry.is_Integer for entry in entries)
        if all(entry.is_number for entry in entries) and (
            too_wide or any(r for _, r in texts.values())
        ):
            self.rounded_any = True
            return self.decimals(table, labelled)
        pieces: list[Piece] = [] if factor == 1 else [_as_factor(front, factor.is_Add)]
        return Side([*pieces, cells], rounded or any(r for _, r in texts.values()))

    def decimals(self, table: Table, labelled: bool = True) -> Side:
        """Return a matrix of numbers, or of one formula's multiples, in decimals."""
        parts = [e.as_independent(*e.free_symbols, as_Add=False) for e in table.entries]
        shared = next((rest for number, rest in parts if number != 0), sp.S.One)
        numbers = [
            self.results.sampled(sp.cancel(e / shared) if e.free_symbols else e)
            for e in table.entries
        ]
        values = [number or Fraction(0) for number in numbers]
        sizes = [_decade(value) for value in values if value] or [0]
        power = 0 if max(sizes) - min(sizes) > 4 or -2 <= max(sizes) <= 4 else 3 * (max(sizes) // 3)
        scaled = [value / Fraction(10) ** power for value in values]
        digits = DIGITS - (len(scaled) > 64)
        exact = [Fraction(decimal(value, digits)) == value for value in scaled]
        texts = [
            decimal_latex(decimal(v, digits, not e)) for v, e in zip(scaled, exact, strict=True)
        ]
        front = [rf"10^{{{power}}}"] * bool(power) + [self.short(shared)[0]] * (shared != 1)
        return Side(
            [*filter(None, [r" \, ".join(front)]), self._shaped(texts, table, labelled)],
            not all(exact),
        )

    def with_decimals(self, table: Table) -> list[Side]:
        """Return a vector of results exactly, then in decimals, with its unit."""
        sides = [self.matrix(table, labelled=False)]
        if all(entry.is_number for entry in table.entries):
            if not sides[0].approximate and not all(entry.is_Integer for entry in table.entries):
                sides.append(self.decimals(table, labelled=False))
            if len(set(table.kinds)) == 1 and (unit := self.unit(table.kinds[0])):
                sides[-1] = Side([*sides[-1].pieces, unit], sides[-1].approximate)
        return sides

    def definitions(self) -> Iterator[Block]:
        """Yield the definitions of the names given since the last call."""
        if self._waiting:
            yield say("Here")
        while self._waiting:
            total = self._waiting.pop(0)
            name = str(self._names[total])
            if _is_huge(total) or latex_width(text := latex(total)) > _LONGEST_NAMED:
                yield say(
                    f"${name}$ is a sum of {len(total.args)} terms, too long to print; "
                    "symfem solve gives it."
                )
            else:
                yield equation(name, Side([text]))

    def _entry(self, entry: sp.Expr, longest: float) -> tuple[str, bool]:
        text, rounded = self.short(entry, longest)
        if entry.free_symbols and not rounded and latex_width(text) > longest:
            negative = entry.could_extract_minus_sign()
            text = "-" * negative + str(self._name(-entry if negative else entry, below=False))
        return text, rounded

    def _shaped(self, texts: Sequence[str], table: Table, labelled: bool) -> Matrix:
        labels = [str(label) for label in table.labels] if labelled else []
        cells = Table(texts, table.shape, table.kinds).nested()
        return Matrix(cells, labels, labels if len(labels) == len(cells[0]) > 1 else ())

    def _abbreviated(self, value: sp.Expr) -> sp.Expr:
        """Return a value with a name in place of each long sum."""
        if value.is_Mul:
            return sp.Mul(*map(self._abbreviated, value.args))
        base, exponent = value.as_base_exp()
        if base.is_Add and (
            base in self._names or _is_huge(base) or latex_width(latex(base)) > _LONGEST_SUM
        ):
            return self._name(base, below=bool(exponent.is_negative)) ** exponent
        if value.is_Function and not isinstance(value, sp.Piecewise):
            return value.func(*map(self._abbreviated, value.args), evaluate=False)
        return value

    def _name(self, value: sp.Expr, below: bool) -> sp.Symbol:
        if value not in self._names:
            letter = self._letters[0 if below else 1]
            count = sum(str(name).startswith(letter) for name in self._names.values()) + 1
            self._names[value] = Typeset(
                letter if below and count == 1 else f"{letter}_{{{count}}}"
            )
            self._waiting.append(value)
        return self._names[value]


def _as_factor(text: str, is_sum: bool) -> str:
    return rf"\left({text}\right)" if is_sum and text and not text.startswith(r"\frac") else text


def _cost(choice: tuple[sp.Expr, list[sp.Expr]], eager: bool) -> float:
    factor, entries = choice
    inside = sum(latex_width(text := latex(entry)) + text.count("frac") for entry in entries)
    symbols = sum(len(entry.free_symbols) for entry in entries)
    return inside + symbols + (0.2 if eager else 0.7) * latex_width(latex(factor))


def _is_huge(value: sp.Expr) -> bool:
    numbers = value.atoms(sp.Rational)
    longest = max((max(abs(n.p), n.q).bit_length() for n in numbers), default=0)
    return longest > 330 or len(numbers) > _MOST_TERMS


def _decade(value: Fraction) -> int:
    return floor(log10(abs(value.numerator)) - log10(value.denominator))
