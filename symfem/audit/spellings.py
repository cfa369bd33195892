"""Authors' ways of setting units and remarks, respelled as the reader knows them.

Line ends are kept, so that a finding still has its line.
"""

from __future__ import annotations

import re
from functools import partial

_SIUNITX = {
    "micro": "u", "milli": "m", "centi": "c", "kilo": "k", "mega": "M", "giga": "G",
    "metre": "m ", "meter": "m ", "newton": "N ", "pascal": "Pa ", "per": "/", "squared": "^2 ",
    "cubed": "^3 ", "kN": "kN ", "mm": "mm ", "cm": "cm ", "MPa": "MPa ", "GPa": "GPa ",
}  # fmt: skip
_POWER_FIRST = re.compile(r"\\(square|cubic)((?:\\(?:milli|centi))?\\met(?:re|er))")
_UPRIGHT = r"\\(?:text|mathrm|textrm|textbf|textit|mbox)"
# A closed list, because other words may change the value: million, per cent, or an unknown unit.
_WORD = r"(?i:tension|tensile|compression|compressive|compr?\.|ans\.?|answer|ok|safe|checks?)"
_REMARK = rf"(?:\(\s*(?:[TC]|{_WORD})\s*\)|\b{_WORD})"
_ARROW = r"\\(?:(?:up|down|left)arrow|circlearrow(?:left|right)|curvearrow(?:left|right)|checkmark)"
_APART = r" ; \\text{remark} "
_RESPELLINGS = [
    (r"\\(?:short)?intertext\{(?:[^{}]|\{[^{}]*\})*\}", ""),
    (r"\\mathrm +([A-Za-z])", r"\\mathrm{\1}"),
    (r"\{\\rm +([^{}]*)\}", r"\\mathrm{\1}"),
    (
        rf"\\[dt]?frac\{{{_UPRIGHT}\{{(\w+)\}}\}}\{{{_UPRIGHT}\{{(\w+)\}}(\^\d)?\}}",
        r"\\mathrm{\1/\2\3}",
    ),
    (rf"({_UPRIGHT}\{{[^{{}}]*?)[ ,~]*{_REMARK}\s*\}}", r"\1}" + _APART),
    (rf"(?<=\}})(?:\\?[ ,;~])*\((?:[TC]|{_UPRIGHT}\{{[TC]\}})\)(?=[\s.,]*(?:\\\\|$))", _APART),
    (rf"\(?{_ARROW}\)?(?=[\s.,]*(?:\\\\|$))", _APART),
    (r"^\s*\\left\s*\\\{(?=\s*\\begin\{(?:array|aligned)\}[\s\S]*\\right\s*\.)", ""),
]


def respelled(text: str) -> str:
    """Return a display with its units in plain letters and its remarks set apart."""
    text = _POWER_FIRST.sub(lambda m: m[2] + {"square": "^2 ", "cubic": "^3 "}[m[1]], text)
    text = re.sub(r"\\([A-Za-z]+)", lambda found: _SIUNITX.get(found[1], found[0]), text)
    for pattern, new in _RESPELLINGS:
        text = re.sub(pattern, partial(_on_the_same_lines, new), text)
    return text


def _on_the_same_lines(template: str, found: re.Match[str]) -> str:
    new = found.expand(template)
    return new + "\n" * (found[0].count("\n") - new.count("\n"))
