"""One name for each symbol, however it was spelled."""

from __future__ import annotations

import re
from collections.abc import Collection

GREEK = dict(
    zip(
        "αβγδεζηθικλμνξρστυφχψωΓΔΘΛΞΠΣΦΨΩπ",
        "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi rho sigma tau "
        "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega pi".split(),
        strict=True,
    )
)
LETTER_NAMES = GREEK | {
    "ϵ": "epsilon", "ϑ": "theta", "ϕ": "phi", "ϱ": "rho", "µ": "mu", "∆": "Delta", "ℓ": "l",
}  # fmt: skip
ALIASES = {
    "varepsilon": "epsilon", "vartheta": "theta", "varphi": "phi", "varrho": "rho",
    "lamda": "lambda", "ell": "l",
}  # fmt: skip
GREEK_NAMES = frozenset(GREEK.values())


def symbol_name(stem: str, subscript: str = "") -> str:
    """Return the name shared by `A1`, `A_1` and `A_{1}`, or by `nu`, `ν` and `\\nu`."""
    letters, digits = _split_digits(stem)
    stem = ALIASES.get(letters, letters) + digits
    if not subscript:
        return stem
    joins = (subscript[0].isdigit() and not digits) or (stem == "Delta" and subscript[0].isalpha())
    return stem + subscript if joins else f"{stem}_{subscript}"


def canonical(spelling: str) -> str:
    """Return the name of a symbol written alone, such as a key or a SymPy symbol's name."""
    letters = "".join(LETTER_NAMES.get(c, c) for c in spelling if c not in "\\{} ")
    letters = letters.translate(str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789"))
    stem, _, subscript = letters.partition("_")
    return symbol_name(stem, subscript)


def latex_name(name: str) -> str:
    """Return a symbol's name as LaTeX. Odd characters are dropped, so it is always safe."""
    stem, _, subscript = re.sub(r"[^A-Za-z0-9_]", "", name).partition("_")
    if numbered := re.fullmatch(r"([A-Za-z]+)(\d\w*)", stem):
        stem, subscript = numbered[1], "_".join(filter(None, [numbered[2], subscript]))
    if stem in GREEK_NAMES:
        head = "\\" + stem
    elif re.fullmatch(r"Delta[A-Za-z]", stem):
        head = rf"\Delta {stem[-1]}"
    else:
        head = stem if len(stem) == 1 else rf"\mathit{{{stem}}}"
    if not subscript:
        return head
    parts = ["\\" + part if part in GREEK_NAMES else part for part in subscript.split("_")]
    return f"{head}_{{{','.join(parts)}}}"


def products_of(word: str, known: Collection[str]) -> list[tuple[str, ...]]:
    """Return up to two different ways to spell `word` as a run of known symbols."""
    if word in known:
        return [(word,)]
    by_letters = {name.replace("_", ""): name for name in [*known, "pi"]}
    by_letters.setdefault("DeltaT", by_letters.get("dT", ""))
    letters = word.replace("_", "")
    ways: dict[int, list[tuple[str, ...]]] = {0: [()]}
    for start in range(min(len(letters), 200)):
        for end in range(start + 1, min(len(letters), start + 40) + 1):
            if start in ways and (name := by_letters.get(letters[start:end])):
                found = ways.setdefault(end, [])
                found += [(*way, name) for way in ways[start]][: 2 - len(found)]
    return ways.get(len(letters), [])


def _split_digits(stem: str) -> tuple[str, str]:
    letters = stem.rstrip("0123456789")
    return letters, stem[len(letters) :]
