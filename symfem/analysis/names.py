"""The names of quantities, as in `ux[3]`, `K[2]`, `K_reduced` or `sx[1] at (2, 3)`."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from symfem.errors import InputError, shortened
from symfem.model.model import Model
from symfem.model.parts import DOFS, Id, as_id
from symfem.notation.names import canonical

_NAME = re.compile(
    r"([^\W\d]\w*)\s*(?:\[([^\[\]]+)\])?(?:\s*(?:at\b|@|(?=piece\b))\s*(.+)|\s*(\(.+\)))?", re.S
)
_AS_PRINTED = {
    "Q": "Q", "R": "R", "r": "R", "sigma": "stress", "epsilon": "strain", "delta": "elongation",
}  # fmt: skip


@dataclass(frozen=True)
class Name:
    """A quantity's name, the node, element or unknown it is of, and a point in an element."""

    word: str
    index: Id | None = None
    point: str | None = None
    rows: tuple[int, ...] = ()

    def __str__(self) -> str:
        index = "" if self.index is None else f"[{self.index}]"
        rows = f" rows ({', '.join(map(str, self.rows))})" * bool(self.rows)
        return self.word + index + (f" at {self.point}" if self.point else "") + rows


def parse_name(text: str, model: Model) -> Name:
    """Return the name in a text. `u_3`, `u_{3x}`, `Q₅` and `\\sigma^{(2)}` are understood too."""
    text = str(text).strip().strip("$").strip()
    if rows := re.fullmatch(r"(.{1,200}?) +rows *[(\[] *(\d{1,9}(?:[, ]+\d{1,9})*) *[)\]]", text):
        return replace(
            parse_name(rows[1], model), rows=tuple(map(int, re.findall(r"\d+", rows[2])))
        )
    if name := _as_printed(text, model):
        return name
    if not (found := _NAME.fullmatch(text)):
        raise InputError(f"'{shortened(text)}' is not the name of a quantity, such as ux[3]")
    index = None if found[2] is None else as_id(found[2])
    return Name(found[1], index, found[3] or found[4])


def _as_printed(text: str, model: Model) -> Name | None:
    spelled = canonical(re.sub(r"\^\{?\((\w+)\)\}?$", r"_\1", text))
    if stress := re.fullmatch(r"(sigma_[xyz]|tau_xy)_(\w+)", spelled):
        return Name(re.sub("igma_|au_", "", stress[1]), as_id(stress[2]))
    found = re.fullmatch(r"([A-Za-z]+?)(?:_?(\d+)_?([xyz]?)|_(\w+))", spelled)
    if not found or (found[4] and found[4] not in model.node_ids):
        return None
    letter, index, axis = found[1], as_id(found[2] or found[4]), found[3]
    if axis and letter in ("u", "d", "r", "R"):
        return Name(("u" if letter in "ud" else "R") + axis, index)
    if letter in ("v", "theta", "phi") and not axis:
        return Name("uy" if letter == "v" else "rot", index)
    only_ux = model.dimension == 1 and model.dof_table[:, DOFS.index("uy")].max() < 0
    if letter in ("u", "r") and only_ux:
        return Name("ux" if letter == "u" else "Rx", index)
    if letter in ("u", "r"):
        raise InputError(f"{text} names no direction: write ux[{index}], uy[{index}] or Q[{index}]")
    return Name(_AS_PRINTED[letter], index) if letter in _AS_PRINTED and not axis else None
