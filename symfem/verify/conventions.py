"""What a printed value means beyond its number: its units, and a direction in place of a sign."""

from __future__ import annotations

import re
from collections.abc import Collection

import sympy as sp

from symfem.analysis.names import Name
from symfem.analysis.quantities import Table
from symfem.errors import InputError
from symfem.notation.angles import INVERSES, refuse_mixed_angles
from symfem.notation.printed import Printed
from symfem.notation.tree import holds, walk
from symfem.notation.units import Units, unstated_factors
from symfem.verify.case import Case

_AXIAL = ("force", "stress", "axial", "axial_start", "axial_end", "sx", "sy", "s1", "s2")
_DIRECTIONS = [
    (r"\(\s*T\s*\)|\(?\b(?i:tension|tensile)\b\)?", 1, _AXIAL),
    (r"\(\s*C\s*\)|\(?\b(?i:compression|compressive)\b\)?", -1, _AXIAL),
    (r"\(?(?:↑|\\uparrow)\)?", 1, ("uy", "Ry")),
    (r"\(?(?:↓|\\downarrow)\)?", -1, ("uy", "Ry")),
    (r"\(?(?:→|\\rightarrow)\)?", 1, ("ux", "Rx")),
    (r"\(?(?:←|\\leftarrow)\)?", -1, ("ux", "Rx")),
]
_OTHER_POINTS = re.compile(r"(?<=[۰-۹])/(?=[۰-۹])|(?<=\d)·(?=\d)(?!10\s*[\^⁰¹²³⁴⁵⁶⁷⁸⁹⁻])")


def without_direction(text: str, name: Name, symbols: Collection[str]) -> tuple[str, int]:
    """Return `12 kN (C)` or `3 mm ↓` without its last word, and the sign that the word gives."""
    for pattern, sign, words in _DIRECTIONS:
        found = re.search(rf"(?:{pattern})(?=[\s.$}}]*$)", text[-60:])
        if found and name.word in words and found[0].strip("( )") not in symbols:
            start = len(text) - len(text[-60:]) + found.start()
            return text[:start] + text[start + len(found[0]) :], sign
    return text, 1


def with_other_decimal_points(text: str) -> str:
    """Return a text with the Persian slash and the raised dot taken for decimal points."""
    return _OTHER_POINTS.sub(".", text)


def scaling(printed: Printed, table: Table, units: Units | None) -> tuple[list[sp.Expr], sp.Expr]:
    """Return what takes each entry to the units of the results, and the value of a degree."""
    radian = sp.pi / 180
    if table.kinds[:1] == ["angle"]:
        spelled = {getattr(part, "name", getattr(part, "value", "")) for part in walk(printed.tree)}
        if holds(printed.tree, *INVERSES) and not spelled & {"pi", 180}:
            refuse_mixed_angles(printed.tree)
            return [1 / radian], radian
        return ([1 / radian], radian) if holds(printed.tree, "radians") else ([sp.S.One], sp.S.One)
    each = printed.entry_units or [printed.unit] * len(table.entries)
    factors = [
        units.factor(unit, kind or "number") if unit and units else sp.S.One
        for unit, kind in zip(each, table.kinds, strict=True)
    ]
    return factors, radian


def refuse_unconverted(case: Case) -> None:
    """Refuse a wrong value that a change of unit would explain, if the problem has no units."""
    printed = case.comparison.printed
    each = printed.entry_units or [printed.unit] * len(case.table.entries)
    for index in case.off if case.reference.model.units is None else ():
        unit, given, right = each[index], case.comparison.range(0, index), case.truth[0][index]
        if not (unit and given and right):
            continue
        factors = (factor for factor in unstated_factors(unit) if factor != 1)
        if any(given.holds(right * f) or abs(given.value / right / f - 1) < 0.005 for f in factors):
            raise InputError(
                f"the value is in {unit.text} and would be right in another unit, but the problem "
                'has no units to convert it to: add a line such as units = { force = "N", '
                'length = "m" }'
            )
