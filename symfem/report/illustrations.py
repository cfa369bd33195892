"""The figures of a worked solution, with their captions."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import cache, partial

import numpy as np
import sympy as sp

from symfem.analysis.names import Name
from symfem.analysis.nodal_fit import fitted_field
from symfem.errors import InputError, SymfemError
from symfem.notation.printing import decimal, decimal_latex, latex
from symfem.report.document import Block, Figure, Inline, Math, prose, say
from symfem.report.figures import outcome
from symfem.report.figures.contours import contour_figure
from symfem.report.figures.diagrams import Curve, diagram_figure
from symfem.report.figures.drawing import Drawing
from symfem.report.figures.scene import Scene
from symfem.report.figures.structure import structure_figure
from symfem.report.layout import latex_width
from symfem.report.members import MOST_WRITTEN, diagram_steps, pieces_of
from symfem.report.statement import headed
from symfem.report.values import Values
from symfem.report.working import id_latex

_MOST_ELEMENTS = 2500  # TeX's memory does not hold many more
_FEWEST_FOR_CONTOURS = 12
_WIDEST_LABEL = 7.0


class Illustrations:
    """Makes each figure, or says why it is left out."""

    def __init__(self, values: Values) -> None:
        self.values, self.model = values, values.results.model
        self.scene = Scene(values.results)

    def structure(self) -> Iterator[Block]:
        """Yield the figure of the problem."""
        if len(self.model.element_ids) > _MOST_ELEMENTS:
            yield say("The model is too large to draw here; symfem plot draws it.")
            return
        numbers = " Nodes are numbered in bold and elements in brackets." * self.scene.labelled
        yield Figure(structure_figure(self.scene), [f"The structure.{numbers}"])

    def _can_draw_results(self) -> bool:
        try:
            return len(self.model.element_ids) <= _MOST_ELEMENTS and bool(len(self.scene.moved()))
        except SymfemError:  # floating point cannot solve it, or the sample values are singular
            return False

    def _values_used(self) -> list[Inline]:
        if self.scene.free_symbols:
            return [" The figure is drawn for one choice of positive values of the symbols."]
        return [" The figure is drawn at the sample values."] * bool(self.model.unvalued)

    def deformed(self) -> Iterator[Block]:
        """Yield the deformed shape."""
        if not self._can_draw_results():
            if len(self.model.element_ids) <= _MOST_ELEMENTS:
                yield say("The results are not drawn, because the floating-point solve failed.")
            return
        drawing, gain = outcome.deformed_figure(self.scene)
        if not gain:
            return
        caption = prose("The deformed shape, over the dashed original.")
        if self.scene.along_a_line:
            caption = prose("The displacement along the axis, plotted upward.")
        elif not self.scene.free_symbols:
            caption += prose(
                " Displacements are drawn %s times their size.",
                Math(decimal_latex(decimal(gain, 2))),
            )
        yield Figure(drawing, caption + self._values_used())

    def element_results(self) -> Iterator[Block]:
        """Yield the member forces and the stresses, whichever the model has."""
        if not self._can_draw_results():
            return
        steps = {name: step for g in self.model.groups for name, step in g.derivation.steps.items()}
        for step in diagram_steps(self.model).values():
            with suppress(InputError):  # the axial forces of rigid members may be undetermined
                unit = self.model.units and f", in {self.model.units.label(step.kind)}"
                caption = f"The {step.diagram}{unit or ''}, positive towards each member's local y."
                yield Figure(self.diagram(step.name), [caption, *self._values_used()])
        if "force" in steps:
            drawing = outcome.forces_figure(self.scene, self.wording("force"))
            unit = f", in {self.model.units.force}" if self.model.units else ""
            yield Figure(drawing, [f"The axial forces{unit}.", *self._values_used()])
        if "von_mises" in steps:
            (title,) = headed(steps["von_mises"].symbol, "stress", self.values)
            wording = None if self.scene.free_symbols else outcome.in_decimals
            drawing = outcome.stress_figure(
                self.scene, "von_mises", getattr(title, "latex", ""), wording
            )
            yield Figure(
                drawing, ["The von Mises stress at each element's centroid.", *self._values_used()]
            )

            if _FEWEST_FOR_CONTOURS <= len(self.model.element_ids) <= _MOST_ELEMENTS / 5:
                nodal, symbol = (
                    fitted_field("max_shear", self.scene.system),
                    steps["max_shear"].symbol,
                )
                (title,) = headed(symbol, "stress", self.values)
                caption = (
                    "Contours of the largest in-plane shear, fitted at the nodes by least squares."
                )
                drawing = contour_figure(
                    self.scene, nodal, getattr(title, "latex", ""), filled=True
                )
                yield Figure(drawing, [caption, *self._values_used()])

    def diagram(self, word: str) -> Drawing:
        """Return a function along the members, its extremes as formulas where they are short."""
        pieces = cache(partial(pieces_of, self.values.results, word))
        step = diagram_steps(self.model)[word]
        by_formula = self.model.unvalued and len(self.model.element_ids) <= MOST_WRITTEN

        def label(curve: Curve, share: float) -> str:
            value = pieces(curve.place)[curve.piece].at_share(share) if by_formula else None
            if value is not None:
                short = {number: sp.Float(number, 4) for number in value.atoms(sp.Float)}
                text = latex(value.xreplace(short))
                if latex_width(text) <= (2 if self.scene.free_symbols else 1.5) * _WIDEST_LABEL:
                    return text
            if not self.scene.free_symbols:
                return outcome.in_decimals(0, curve.values(share))
            # Too long a formula is named, as in the report's table of results.
            along, element = curve.along(np.arange(2), share), self.model.element_ids[curve.place]
            where = {0: "0", 1: r"\ell"}.get(along)
            return f"{step.symbol}^{{({id_latex(element)})}}({where})" if where else ""

        (title,) = headed(step.symbol, step.kind, self.values)
        return diagram_figure(self.scene, word, label, getattr(title, "latex", ""))

    def wording(self, word: str) -> outcome.Wording:
        """Return how to label a result: as a formula if it is one and is short."""

        def label(place: int, drawn: float) -> str:
            if not self.model.unvalued:
                return outcome.in_decimals(place, drawn)
            element = self.model.element_ids[place]
            (value,) = self.values.results.expressions(Name(word, element)).entries
            text = self.values.plainly(value)
            if text and latex_width(text) <= _WIDEST_LABEL:
                return text
            return "" if self.scene.free_symbols else outcome.in_decimals(place, drawn)

        return label
