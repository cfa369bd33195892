"""Figures of the results: the deformed shape, member forces, and stress by element."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from symfem.errors import InputError
from symfem.notation.printing import decimal, decimal_latex
from symfem.report.figures.canvas import Canvas
from symfem.report.figures.diagrams import curves, ends_of
from symfem.report.figures.drawing import BLACK, BLUE, GREY, PALE, RED, Array, Drawing, ramp
from symfem.report.figures.scene import Scene
from symfem.report.figures.structure import (
    draw_elements,
    draw_nodes,
    label_element,
    lanes,
    number_nodes,
)

_LARGEST_MOVE = 0.7  # centimetres on the page
_MOST_VALUES_WRITTEN = 26
_MOST_BENT = 500  # nodes
_BANDS = 10
Wording = Callable[[int, float], str]  # the label of an element, from its place and its value


def in_decimals(_: int, value: float) -> str:
    """Return a result as a short decimal."""
    return decimal_latex(decimal(float(value), 5))


def deformed_figure(scene: Scene) -> tuple[Drawing, float]:
    """Return the deformed shape over the original, and by how much the displacements are scaled."""
    canvas, moves = Canvas(), scene.moved()
    bent = _bent_members(scene, moves)
    largest = max(abs(part).max() for part in [moves, *(move for _, move in bent)])
    gain = _LARGEST_MOVE / largest if largest > 0 else 0.0
    if scene.along_a_line:  # along a line, displacements are plotted sideways
        moves = moves * 1j * 1.6
        canvas.lines(np.stack([scene.places, scene.places + gain * moves], axis=1), BLUE, 0.3)
    for group in scene.model.groups:
        outlines = scene.outlines(group, scene.places)
        if scene.labelled or not group.family.sides:
            closed = np.concatenate([outlines, outlines[:, :1]], axis=1)
            canvas.lines(closed if group.family.sides else outlines, GREY, 0.4, dashed=True)
    for group in scene.model.groups:
        outlines = scene.outlines(group, scene.places + gain * moves)
        if group.family.sides:
            canvas.areas(
                outlines, None if scene.labelled else PALE, BLUE, 0.8 if scene.labelled else 0.15
            )
        elif not (bent and "deflection" in group.derivation.steps):
            canvas.lines(outlines, BLUE, 1.1 if scene.labelled else 0.4)
    for points, move in bent:
        canvas.lines(points + gain * move, BLUE, 1.1 if scene.labelled else 0.4)
    draw_nodes(canvas, scene, scene.places + gain * moves)
    if len(scene.places) <= _MOST_VALUES_WRITTEN:
        number_nodes(canvas, scene, scene.places + gain * moves)
    return canvas.finished(), gain / scene.scale


def _bent_members(scene: Scene, moves: Array) -> list[tuple[Array, Array]]:
    """Return points along the members that bend, and how far each moves."""
    bent = []
    for curve in curves(scene, "deflection") if len(scene.places) <= _MOST_BENT else ():
        ends = ends_of(scene, curve, scene.places)
        way = (ends[1] - ends[0]) / abs(ends[1] - ends[0])
        lengthwise = (curve.along(ends_of(scene, curve, moves)) / way).real
        across = curve.values(np.linspace(0, 1, len(lengthwise)))
        bent.append((curve.along(ends), way * (lengthwise + 1j * across)))
    return bent


def forces_figure(scene: Scene, wording: Wording = in_decimals) -> Drawing:
    """Return the members, blue in tension and red in compression."""
    forces = _without_round_off(scene.element_values("force"))
    if np.isnan(forces).all():
        raise InputError("there are no bars or springs whose forces could be drawn")
    canvas, largest = Canvas(), np.nanmax(abs(forces)) or 1.0
    draw_elements(
        canvas, scene, scene.places, GREY, lambda group: "force" not in group.derivation.steps
    )
    colours = {1: BLUE, -1: RED, 0: GREY}
    for group in scene.model.groups:
        own = forces[group.elements]
        ends = scene.places[group.nodes] + 1j * lanes(scene)[group.elements, None]
        weights = np.ceil(4 * abs(own) / largest) * np.sign(own)
        for weight in np.unique(weights[~np.isnan(weights)]):
            width = (0.6 + 0.55 * abs(weight)) * (1 if scene.labelled else 0.4)
            canvas.lines(
                ends[weights == weight], colours[int(np.sign(weight))], width, dashed=not weight
            )
    draw_nodes(canvas, scene, scene.places)
    for place in np.flatnonzero(~np.isnan(forces)) if len(forces) <= _MOST_VALUES_WRITTEN else ():
        text = wording(int(place), forces[place])
        label_element(canvas, scene, int(place), text, colours[int(np.sign(forces[place]))])
    canvas.finished()
    low, _ = canvas.drawing.bounds()
    for shift, (word, colour) in enumerate((("tension", BLUE), ("compression", RED))):
        start = low + 2.4 * shift - 0.25j + 0.2
        canvas.lines([start, start + 0.5], colour, 1.6)
        canvas.text(start + 0.55, rf"\mathrm{{{word}}}", BLACK, 1)
    return canvas.finished()


def stress_figure(
    scene: Scene, name: str, title: str, wording: Wording | None = in_decimals
) -> Drawing:
    """Return the plane elements coloured by a result at their centroids."""
    values = _without_round_off(scene.element_values(name))
    plane = [group for group in scene.model.groups if group.family.sides]
    own = np.concatenate([values[group.elements] for group in plane] or [[np.nan]])
    if np.isnan(own).any():
        raise InputError(f"there are no plane elements with a result '{name}' to draw")
    canvas, levels = Canvas(), levels_of(own)
    for group in plane:
        edge = BLACK if len(own) < 2000 else None
        outlines = scene.outlines(group, scene.places)
        canvas.areas(
            outlines,
            band_colours(values[group.elements], levels),
            edge,
            0.4 if scene.labelled else 0.1,
        )
    draw_elements(canvas, scene, scene.places, BLACK, lambda group: not group.family.sides)
    for place in (
        np.concatenate([g.elements for g in plane]) if len(own) <= _MOST_VALUES_WRITTEN else ()
    ):
        if wording:
            label_element(canvas, scene, int(place), wording(int(place), values[place]), BLACK)
    colour_bar(canvas, levels, title, numbered=not scene.free_symbols)
    return canvas.finished()


def _without_round_off(values: Array) -> Array:
    largest = np.abs(values[~np.isnan(values)]).max(initial=0)
    return np.where(abs(values) < 1e-10 * largest, 0.0, values)


def levels_of(values: Array, bands: int = _BANDS) -> Array:
    """Return round numbers that span the values in about so many steps."""
    low, high = values.min(), values.max()
    span = high - low if high - low > 1e-9 * max(abs(low), abs(high)) else abs(high) or 1.0
    decade = 10 ** np.floor(np.log10(span / bands))
    step = next(
        decade * size for size in (1, 2, 2.5, 5, 10) if span / (decade * size) <= bands * 1.2
    )
    first, last = np.floor(low / step + 1e-9), np.ceil(high / step - 1e-9)
    return step * np.arange(first, max(last, first + 1) + 1) + 0.0


def band_colours(values: Array, levels: Array) -> Array:
    """Return the colour of the band in which each value lies."""
    bands = (np.searchsorted(levels, values) - 1).clip(0, len(levels) - 2)
    return ramp((bands + 0.5) / (len(levels) - 1))


def colour_bar(
    canvas: Canvas, levels: Array, title: str, numbered: bool = True, shade: float = 1.0
) -> None:
    """Add the key to the colours, to the right of the drawing."""
    canvas.finished()
    low, high = canvas.drawing.bounds()
    height = float(np.clip(high.imag - low.imag - 0.8, 3.6, 7.0))
    foot = complex(high.real + 0.5, (low.imag + high.imag - height) / 2 - 0.2)
    marks = foot + 1j * np.linspace(0, height, len(levels))
    boxes = np.stack([marks[:-1], marks[:-1] + 0.35, marks[1:] + 0.35, marks[1:]], axis=1)
    canvas.areas(boxes, shade * band_colours((levels[1:] + levels[:-1]) / 2, levels), BLACK, 0.2)
    texts = [decimal_latex(decimal(float(level), 6)) for level in levels]
    words = [r"\mathrm{low}", *[""] * (len(levels) - 2), r"\mathrm{high}"]
    for mark, text in zip(marks, texts if numbered else words, strict=True):
        if text:
            canvas.text(mark + 0.4, text, BLACK, 1)
    canvas.text(marks[-1] + 0.25j + 0.4, title, BLACK, 1j)
