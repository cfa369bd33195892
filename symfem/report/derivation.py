"""The steps of a derivation, in general symbols."""

from __future__ import annotations

from collections.abc import Sequence

from symfem.elements.derivation import Step
from symfem.report.document import Block, Equation, say
from symfem.report.layout import LINE, Side, latex_width, width
from symfem.report.working import general, matrix_equations


def step_blocks(steps: Sequence[Step], explained: bool = True) -> list[Block]:
    """Return each step's sentence and formula. Short formulas share a line."""
    blocks: list[Block] = []
    for step in steps:
        if step.text and explained:
            blocks.append(say(step.text))
        sides = [Side([step.formula])] * bool(step.formula)
        if step.written_out or not sides:
            sides.append(Side(general(step.working)))
        for new in matrix_equations(step.symbol, *sides):
            last = blocks[-1] if blocks else None
            if isinstance(last, Equation) and isinstance(new, Equation) and _share(last, new):
                line = [*last.lines[0], rf", \qquad {new.left}", *new.lines[0]]
                blocks[-1] = Equation(last.left, [line])
            else:
                blocks.append(new)
    return blocks


def _share(first: Equation, second: Equation) -> bool:
    one_line = len(first.lines) == len(second.lines) == 1
    return one_line and _width(first) + _width(second) < LINE - 4


def _width(formula: Equation) -> float:
    return latex_width(formula.left) + sum(map(width, formula.lines[0]))
