"""Units of mechanics: found after a value, and converted exactly through Pint."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

import sympy as sp

from symfem.errors import InputError, SymfemError, suggest
from symfem.notation.lexer import Token, lex


class Dimension(NamedTuple):
    """Powers of force, length and temperature difference."""

    force: int = 0
    length: int = 0
    temperature: int = 0


DIMENSIONS = {
    "number": Dimension(), "strain": Dimension(), "rotation": Dimension(), "angle": Dimension(),
    "length": Dimension(0, 1), "displacement": Dimension(0, 1), "area": Dimension(0, 2),
    "second moment of area": Dimension(0, 4), "force": Dimension(1), "moment": Dimension(1, 1),
    "stiffness": Dimension(1, -1), "force per length": Dimension(1, -1),
    "stress": Dimension(1, -2), "force per volume": Dimension(1, -3),
    "reciprocal length": Dimension(0, -1), "temperature difference": Dimension(0, 0, 1),
    "expansion per degree": Dimension(0, 0, -1), "temperature gradient": Dimension(0, -1, 1),
}  # fmt: skip

# A closed list, because Pint would also take the symbols A, l, h, P and F for units.
_LENGTHS = {name: name for name in "mm cm dm m km um ft inch yd".split()}
_LENGTHS |= {"in": "inch", "inches": "inch", "feet": "ft", "mum": "um"}
_LENGTHS |= {"meter": "m", "metre": "m", "meters": "m", "metres": "m"}
_FORCES = {name: name for name in "N daN kN MN GN lbf kip kgf tf".split()}
_FORCES |= {"lb": "lbf", "lbs": "lbf", "kips": "kip", "newton": "N", "KN": "kN", "kn": "kN"}
_STRESSES = {name: name for name in "Pa kPa MPa GPa bar psi ksi".split()}
_STRESSES |= {"psf": "(lbf/ft**2)", "ksf": "(kip/ft**2)", "Msi": "(1000*ksi)"}
_STRESSES |= {"Mpa": "MPa", "mpa": "MPa", "Gpa": "GPa", "gpa": "GPa", "KPa": "kPa", "kpa": "kPa"}
_STRESSES |= {"GPA": "GPa", "MPA": "MPa", "KPA": "kPa"}
for _table, _names in ((_FORCES, "lb lbs lbf kip kips"), (_STRESSES, "psi ksi"), (_LENGTHS, "ft")):
    _table |= {way: _table[n] for n in _names.split() for way in (n.upper(), n.capitalize())}
_MOMENTS = {"Nm": "(N*m)", "kNm": "(kN*m)", "Nmm": "(N*mm)", "kNcm": "(kN*cm)", "MNm": "(MN*m)"}
_DEGREES = {"K": "delta_degC", "degC": "delta_degC", "degF": "delta_degF"}
_DEGREES |= {name: name for name in ("delta_degC", "delta_degF")} | {"kelvin": "delta_degC"}
# No quantity here is a mass or a time, but "5 kg" must not become five times a symbol.
_FOREIGN = {name: name for name in "kg ton tonne Hz kJ kW atm".split()} | {"tons": "ton"}
UNITS = _LENGTHS | _FORCES | _STRESSES | _MOMENTS | _DEGREES | _FOREIGN
UNMISTAKABLE = frozenset("kPa MPa GPa ksi kN MN kip kips lbf mm cm degC degF".split())
_IMPERIAL_LENGTHS = ("inch", "ft", "yd", "psi", "ksi")
_IMPERIAL_FORCES = ("lbf", "kip", "psi", "ksi")
ANY_POWER_OF_TEN = [Fraction(10) ** power for power in range(-15, 16)]
_PARTS = {"psi": [("lbf", 1), ("inch", -2)], "Pa": [("N", 1), ("m", -2)]}
_PLAIN_UNITS = frozenset("N m Pa lbf inch psi delta_degC delta_degF".split())


@dataclass(frozen=True)
class Unit:
    """A unit as it was written, and as powers of the units that Pint knows."""

    text: str
    powers: tuple[tuple[str, int], ...]

    @property
    def has_prefix(self) -> bool:
        """Tell whether this is a multiple of a basic unit, as kN is."""
        return any(name not in _PLAIN_UNITS for name, _ in self.powers)


@dataclass(frozen=True)
class Units:
    """The units of a problem."""

    force: str
    length: str
    temperature: str | None = None

    def __post_init__(self) -> None:
        for kind, table in (("force", _FORCES), ("length", _LENGTHS), ("temperature", _DEGREES)):
            name = getattr(self, kind)
            if name not in table and not (name is None and kind == "temperature"):
                raise InputError(f"'{name}' is no unit of {kind}; {suggest(str(name), table)}")

    def factor(self, unit: Unit, kind: str) -> sp.Expr:
        """Return what a value in `unit` is multiplied by, if that is a unit of `kind`."""
        force, length, temperature = DIMENSIONS[kind]
        own = (
            (_FORCES[self.force], -force),
            (_LENGTHS[self.length], -length),
            (_DEGREES[self.temperature or "K"], -temperature),
        )
        ratio = unit_ratio(unit.powers + own)
        if ratio is None:
            raise InputError(f"'{unit.text}' is not a unit of {kind}")
        return sp.Rational(ratio.numerator, ratio.denominator)

    def label(self, kind: str | None) -> str:
        """Return the unit of a kind of quantity as plain text, such as `N/mm^2`."""
        if kind in ("angle", "rotation"):
            return "deg" if kind == "angle" else "rad"
        names = (self.force, self.length, self.temperature or "")
        powers = list(zip(names, DIMENSIONS.get(kind or "", Dimension()), strict=True))
        top, bottom = (
            " ".join(name + f"^{abs(p)}" * (abs(p) > 1) for name, p in powers if p * sign > 0)
            for sign in (1, -1)
        )
        return f"{top or 1}/{bottom}" if bottom else top


@cache
def unit_ratio(powers: tuple[tuple[str, int], ...]) -> Fraction | None:
    """Return the pure number that a product of units is, or None if it has a dimension."""
    # The commonest cases cancel without Pint, which takes half a second to start.
    powers = tuple(
        (part, p * own) for name, p in powers for part, own in _PARTS.get(name, [(name, 1)])
    )
    net = {name: sum(p for other, p in powers if other == name) for name, _ in powers}
    if not any(net.values()):
        return Fraction(1)
    product = _registry().Quantity(Fraction(1))
    for name, power in net.items():
        one = _registry().Quantity(name) * Fraction(1)  # an int to a negative power is a float
        product = product * one.to_base_units() ** power
    if not product.dimensionless:
        return None
    ratio = product.to("").magnitude
    if isinstance(ratio, float):
        raise SymfemError("this version of Pint does not convert these units exactly")
    return Fraction(ratio)


def unstated_factors(unit: Unit) -> list[Fraction]:
    """Return the factors to other units in which the bare numbers beside it may have been."""
    names = str(unit.powers)
    lengths, forces = (
        any(name in names for name in kind) for kind in (_IMPERIAL_LENGTHS, _IMPERIAL_FORCES)
    )
    if not (lengths or forces):
        return ANY_POWER_OF_TEN[:: 1 if unit.has_prefix else 3]
    feet, kips = range(-4 * lengths, 4 * lengths + 1), range(-forces, forces + 1)
    return [Fraction(12) ** a * Fraction(1000) ** b for a in feet for b in kips]


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry(non_int_type=Fraction)


def split_unit(
    tokens: list[Token], text: str, symbols: Collection[str] = ()
) -> tuple[list[Token], Unit | None]:
    """Take the unit off the end of raw tokens. A word among `symbols` is no unit."""
    for start in range(max(1, len(tokens) - 16), len(tokens)):
        before, first = tokens[start - 1], tokens[start]
        ends_value = before.kind in ("number", "end") or before.is_sign(
            ")", "]", "}", "\\}", "quad"
        )
        upright = first.kind == "text" and (before.kind != "sign" or ends_value)
        after_letter = before.kind in ("word", "letter") and first.spaced and len(first.text) > 1
        if not (ends_value or upright or after_letter):
            continue
        tail = tokens[start:]
        depth = sum(token.is_sign("{", "[") - token.is_sign("}", "]") for token in tail)
        if depth or first.is_sign("{", "}", "]"):
            continue
        if any(token.kind != "text" and token.text in symbols for token in tail):
            continue
        if powers := _powers(tail):
            written = text[first.span[0] : tail[-1].span[1]]
            written = re.sub(r"\s*\\(?:cdot|,)\s*", " ", re.sub(r"\\mu\b\s*", "u", written))
            written = re.sub(r"\\[a-z]+|[\\{}$~]", "", written)
            return tokens[: start - before.is_sign("quad")], Unit(written.strip(" ,"), powers)
    return tokens, None


def _powers(tail: list[Token]) -> tuple[tuple[str, int], ...]:
    opened = [
        part
        for token in tail
        for part in (lex(token.text) if token.kind == "text" else [token])
        if not part.is_sign("{", "}", "[", "]")
    ]
    spelled = re.sub(r"\b(in|ft|lbs?) \.(?= [-*/^]|$)", r"\1", " ".join(p.text for p in opened))
    spelled = re.sub(r"(?:\^ )?° ([CF])\b|\bdeg ([CF])\b|\b([CF]) \^ °", r"deg\1\2\3", spelled)
    spelled = re.sub(r"(?<=\w) / rad(?:ian)?$", "", spelled)
    spelled = re.sub(r"^1 /", "/", spelled.replace("mu m", "um").replace("delta _ ", "delta_"))
    # 3/K is a formula. A unit opens with a slash only before a degree, as in 12e-6 /K.
    if spelled.startswith("/") and not (tail[0].spaced or "deg" in spelled):
        return ()
    powers: list[tuple[str, int]] = []
    sign, position = 1, 0
    factor = re.compile(r" ?([*/.-] )?([A-Za-z_]+)(?:(\d)| \^ (- )?(\d))?(?= |$)")
    while position < len(spelled):
        found = factor.match(spelled, position)
        if not found or found[2] not in UNITS:
            return ()
        if not powers and found[1] and (found[1] != "/ " or found[2] not in _DEGREES):
            return ()
        sign = -1 if found[1] == "/ " else sign
        power = int(found[3] or found[5] or 1) * (-1 if found[4] else 1)
        powers.append((UNITS[found[2]], sign * power))
        position = found.end()
    return tuple(powers)
