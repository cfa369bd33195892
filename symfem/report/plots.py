"""The figures that can be asked for by name."""

from __future__ import annotations

from symfem.analysis.nodal_fit import fitted_field
from symfem.analysis.results import Results
from symfem.errors import InputError, listing
from symfem.model.parts import choose
from symfem.report.figures import outcome
from symfem.report.figures.contours import contour_figure
from symfem.report.figures.drawing import Drawing
from symfem.report.figures.scene import Scene
from symfem.report.figures.structure import structure_figure
from symfem.report.illustrations import Illustrations
from symfem.report.members import diagram_steps
from symfem.report.statement import headed
from symfem.report.values import Values

_VIEWS = ("structure", "mesh", "deformed", "forces", "stress")


def figure_named(results: Results, what: str | None, contours: str | None = None) -> Drawing:
    """Return the structure, the deformed shape, the forces, or a result of plane elements."""
    steps = {
        step.name: step
        for group in results.model.groups
        for step in group.derivation.steps.values()
        if group.family.sides and step.public and step.at_centre and not step.value.is_Matrix
    }
    diagrams = diagram_steps(results.model)
    what = choose(
        what or ("stress" if contours else "structure"), [*_VIEWS, *steps, *diagrams], "figure"
    )
    if contours and (not steps or what in (*_VIEWS[:-1], "angle", *diagrams)):
        raise InputError("contours are drawn of a stress or a strain in plane elements")
    scene, values = Scene(results, numbered=what == "mesh"), Values(results)
    if what in ("structure", "mesh"):
        return structure_figure(scene)
    if what in diagrams:
        return Illustrations(values).diagram(what)
    if what == "deformed":
        return outcome.deformed_figure(scene)[0]
    if what == "forces" or not steps:
        return outcome.forces_figure(scene, Illustrations(values).wording("force"))
    step = steps["von_mises" if what == "stress" else what]
    if scene.free_symbols and what != "stress":
        raise InputError(f"a plot of {what} needs a value for {listing(scene.free_symbols)}")
    title = getattr(
        headed(step.symbol or rf"\mathrm{{{step.name}}}", step.kind, values)[0], "latex", ""
    )
    if contours:
        filled = choose(contours, ("lines", "filled"), "kind of contours") == "filled"
        return contour_figure(scene, fitted_field(step.name, scene.system), title, filled)
    return outcome.stress_figure(
        scene, step.name, title, None if scene.free_symbols else outcome.in_decimals
    )
