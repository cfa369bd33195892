"""The values, equations and inequalities of a problem, from text or from Python."""

from __future__ import annotations

import math
import numbers
import re
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import Any

import sympy as sp

from symfem import limits
from symfem.errors import InputError, shortened
from symfem.notation.angles import is_in_degrees
from symfem.notation.lexer import Token, lex, refuse_damage
from symfem.notation.meaning import Meaning, expanded_terms
from symfem.notation.parser import parse
from symfem.notation.tree import Node, UnreadableError, holds_grid
from symfem.notation.units import DIMENSIONS, UNMISTAKABLE, Unit, Units, split_unit
from symfem.notation.words import resolve_words

_KIP = re.compile(r"[-+−]?[\d.]+\s+k(?:\s*[-*/·]\s*(?:ft|in))?")
_FRACTION = re.compile(r"(-?[0-9]{1,18})(?:/([1-9][0-9]{0,17}))?")


def exact_number(value: Any) -> sp.Expr:
    """Return a Python number as the rational that its decimal digits say."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
        raise InputError(f"expected a number or a formula, not {shortened(repr(value))}")
    if isinstance(value, numbers.Rational):
        return sp.Rational(int(value.numerator), int(value.denominator))
    if not (value.is_finite() if isinstance(value, Decimal) else math.isfinite(value)):
        raise InputError("a value must be finite")
    decimal = Decimal(str(value))
    if decimal and abs(decimal.adjusted()) > limits.POWER_OF_TEN:
        raise InputError(f"a power of ten beyond {limits.POWER_OF_TEN} is not read")
    if len(decimal.as_tuple().digits) > limits.DIGITS:
        raise InputError(f"a number has at most {limits.DIGITS} digits")
    return sp.Rational(*Fraction(decimal).as_integer_ratio()) if decimal else sp.S.Zero


def read_value(text: str, kind: str | None = None, units: Units | None = None) -> sp.Expr:
    """Return the formula `text`, converted to `units` if it carries a unit of this `kind`."""
    refuse_damage(text)  # before the white space goes, which may be all that is left of \nu
    text = text.strip()
    if simple := _FRACTION.fullmatch(text):
        return sp.Rational(int(simple[1]), int(simple[2] or 1))
    value, unit, in_degrees = read_measure(text)
    if in_degrees and kind == "temperature difference":
        return value * 180 / sp.pi
    if in_degrees and kind not in (None, "rotation", "angle", "number"):
        raise InputError(f"'{shortened(text)}' is an angle, but this takes a {kind}")
    if units and units.force.lower().startswith(("kip", "lb")) and _KIP.fullmatch(text):
        raise InputError(f"k in '{shortened(text)}' may be a unit or a symbol: write kip, or *k")
    if unit is None:
        return value
    if units is None:
        hint = ""
        if unit.text.isalpha() and unit.text not in UNMISTAKABLE:
            hint = f" If {unit.text} is a symbol, put a * before it."
        raise InputError(
            f"'{shortened(text)}' carries the unit {unit.text}, but the problem has no units: "
            f'add a line such as units = {{ force = "N", length = "mm" }}.{hint}'
        )
    if kind is None:
        kind = _kind_of(unit, units)
    return value * units.factor(unit, kind)


@lru_cache(maxsize=4096)
def read_measure(text: str) -> tuple[sp.Expr, Unit | None, bool]:
    """Return a formula, the unit written after it, and whether it is in degrees."""
    tokens, unit = split_unit(_scalar_tokens(text), text)
    tree = _tree(tokens, text)
    return _expression(tree, text), unit, is_in_degrees(tree)


def read_relations(
    text: str,
    operators: tuple[str, ...],
    atoms: re.Pattern[str] | None = None,
    units: Units | None = None,
) -> list[tuple[sp.Expr, str, sp.Expr]]:
    """Return the links of a chain such as `0 < a < L`. Each match of `atoms` is one symbol."""
    tokens = _scalar_tokens(text)
    for found in atoms.finditer(text) if atoms else ():
        inside = [
            i for i, token in enumerate(tokens) if found.start() <= token.span[0] < found.end()
        ]
        if not inside or tokens[inside[0]].span[0] != found.start():
            raise UnreadableError("an operator is missing before this", text, found.span())
        atom = Token("name", re.sub(r"\s", "", found[0]), found.span(), tokens[inside[0]].spaced)
        tokens[inside[0] : inside[-1] + 1] = [atom]
    cuts = [index for index, token in enumerate(tokens) if token.is_sign(*operators)]
    if not cuts:
        wanted = " or ".join(operators[:2])
        raise UnreadableError(f"there is no {wanted} here", text, (0, len(text)))
    bounds = pairwise([-1, *cuts, len(tokens)])
    sides = []
    for start, end in bounds:
        own, unit = split_unit(tokens[start + 1 : end], text) if units else (None, None)
        value = _expression(_tree(own or tokens[start + 1 : end], text), text)
        sides.append(value * units.factor(unit, "length") if units and unit else value)
    return [(sides[i], tokens[cut].text, sides[i + 1]) for i, cut in enumerate(cuts)]


def _scalar_tokens(text: str) -> list[Token]:
    tokens = lex(text, decimal_comma="atan2" not in text)
    return [token for token in tokens if not token.is_sign("\n")]


def _tree(tokens: list[Token], text: str) -> Node:
    for token in tokens:
        if token.kind == "word" and token.text in UNMISTAKABLE:
            why = f"{token.text} is a unit, and a unit goes once at the end, as in '200 GPa'"
            raise UnreadableError(why, text, token.span)
    tree = parse(resolve_words(tokens, text, None), text)
    if holds_grid(tree):
        raise UnreadableError("one value is expected here, not a list", text, tree.span)
    return tree


def _expression(tree: Node, text: str) -> sp.Expr:
    value = Meaning(text)(tree)
    if expanded_terms(value) > limits.FORMULA_TERMS:
        raise UnreadableError("this formula has too many terms", text, tree.span)
    return value


def _kind_of(unit: Unit, units: Units) -> str:
    for kind in DIMENSIONS:
        try:
            units.factor(unit, kind)
        except InputError:
            continue
        return kind
    raise InputError(f"no quantity here has the unit '{unit.text}'")
