"""Which printed numbers may be roundings, and by how much."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from symfem.notation.labels import grids_in
from symfem.notation.parser import ungrouped
from symfem.notation.tree import Grid, Node, Number, Operation, holds_grid, names_in, walk

Slack = dict[Number, Fraction]


def slacks(tree: Node, tolerance: Fraction) -> tuple[Slack, Slack]:
    """Return how far each literal may be from the truth: those of entries, and of the factor.

    A decimal is good to half its last digit. A whole number is exact, as in 22/19, unless it
    is an entry's only number.
    """
    grids = grids_in(tree)
    cells = [cell for grid in grids for row in grid.rows for cell in row if cell] or [tree]
    is_pattern = bool(grids) and _is_pattern(cells, tree)
    only_wholes = all(map(_is_lone_whole, cells)) and not names_in(tree)
    finer = is_pattern or len(grids) > 1 or not only_wholes
    own: Slack = {}
    for cell in cells:
        own |= _decimals(cell, tolerance)
        own |= {n: n.step / 2 for n in _coefficients(cell) if not n.whole or n.step != 1}
        if number := only_number(cell):
            is_exact = is_pattern and number.digits == 1
            own[number] = Fraction(0) if is_exact else _whole_slack(number, tolerance, finer)
    common = {
        number: slack for number, slack in _decimals(tree, tolerance).items() if number not in own
    }
    if grids and (number := only_number(tree)):
        if is_pattern and number.whole and not names_in(tree):
            common[number] = _whole_slack(number, tolerance, finer)
        elif number.digits > 2:
            common[number] = _formula_slack(number, tolerance)
    return own, common


def _is_pattern(cells: list[Node], tree: Node) -> bool:
    """Tell whether the digits are the factor's and not the entries', as in 2500 [1 -1; -1 1]."""
    only_ones = all(n.value in (0, 1) for c in cells for n in walk(c) if isinstance(n, Number))
    has_factor = any(only_ones or not _is_scale(n) for n in _outside_grids(tree))
    return has_factor and all(map(_is_lone_whole, cells))


def _outside_grids(node: Node) -> Iterator[Number]:
    """Yield the numbers around the matrices, but not their exponents."""
    if isinstance(node, Number):
        yield node
    elif isinstance(node, Operation):
        for operand in node.operands[:1] if node.kind == "pow" else node.operands:
            yield from _outside_grids(operand)


def _is_scale(number: Number) -> bool:
    return number.value == number.step * Fraction(10) ** (number.digits - 1)


def _coefficients(node: Node) -> Iterator[Number]:
    """Yield the number of each term such as the 0.3 P in a sum."""
    for total in (p for p in walk(node) if isinstance(p, Operation) and p.kind == "add"):
        yield from filter(None, (only_number(term) for term in total.operands if names_in(term)))


def _decimals(node: Node, tolerance: Fraction) -> Slack:
    numbers = (part for part in walk(node) if isinstance(part, Number))
    return {n: _formula_slack(n, tolerance) for n in numbers if not n.whole or n.step != 1}


def _formula_slack(number: Number, tolerance: Fraction) -> Fraction:
    """In a formula or before a matrix, 0.001 is a scale, and 0.3 is no rounding of 0.25."""
    if _is_scale(number):
        return Fraction(0)
    return tolerance * number.value if number.digits == 1 else number.step / 2


def _whole_slack(number: Number, tolerance: Fraction, finer: bool) -> Fraction:
    if not number.whole or not number.value:
        return number.step / 2
    place = number.step
    while number.value % (10 * place) == 0 and place < number.value:
        place *= 10
    within_tolerance = min(place / 2, tolerance * number.value)
    # The 2 of 2P, or a 1 in a matrix of fractions, states a value and is no rounding of 1.4.
    return (
        within_tolerance if finer and number.digits == 1 else max(number.step / 2, within_tolerance)
    )


def _is_lone_whole(cell: Node) -> bool:
    number = only_number(cell)
    return number is not None and number.whole


def only_number(node: Node) -> Number | None:
    """Return the literal of `literal × power of ten × symbols`, if a tree has that form."""
    found = [(factor, above) for factor, above in _factors(node, True) if _counts(factor)]
    if len(found) == 1 and found[0][1] and isinstance(found[0][0], Number):
        return found[0][0]
    return None


def _factors(node: Node, above: bool) -> Iterator[tuple[Node, bool]]:
    node = ungrouped(node)
    if isinstance(node, Operation) and node.kind in ("mul", "neg", "div", "degrees", "radians"):
        for place, operand in enumerate(node.operands):
            yield from _factors(operand, above != (node.kind == "div" and place == 1))
    else:
        yield node, above


def _counts(factor: Node) -> bool:
    if isinstance(factor, Grid) or holds_grid(factor):
        return False
    if isinstance(factor, Operation) and factor.kind == "pow":
        factor = ungrouped(factor.operands[0])
        if isinstance(factor, Number) and factor.value == 10:
            return False
    return any(isinstance(part, Number) for part in walk(factor))
