"""The structure, with its numbers, supports, loads and dimensions."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from itertools import pairwise

import numpy as np
import sympy as sp

from symfem.model.model import Group
from symfem.notation.printing import latex
from symfem.report.figures.canvas import Canvas, label_size
from symfem.report.figures.drawing import (
    BLACK,
    BLUE,
    GREEN,
    GREY,
    PALE,
    RED,
    WHITE,
    Array,
    Colour,
    Dots,
    Drawing,
)
from symfem.report.figures.scene import Scene, curve
from symfem.report.figures.span_loads import draw_couple, draw_span_loads
from symfem.report.values import exact_value, given
from symfem.report.working import id_latex

_ARROW = 1.0
_MOST_DIMENSIONS = 7
_MOST_MARKS = 400
_COIL = np.array([0, 0.3, *(0.3 + 0.4 * (k + 0.5) / 6 for k in range(6)), 0.7, 1])
_COIL_SIDES = np.array([0, 0, 1, -1, 1, -1, 1, -1, 0, 0]) * 0.13j


def structure_figure(scene: Scene) -> Drawing:
    """Return the problem as it is posed."""
    canvas = Canvas()
    draw_elements(canvas, scene, scene.places)
    away = _outward(scene)
    taken = _supports(canvas, scene, away)
    _ground_springs(canvas, scene)
    _edge_loads(canvas, scene)
    draw_span_loads(canvas, scene)
    _nodal_loads(canvas, scene, taken)
    draw_nodes(canvas, scene, scene.places)
    if scene.labelled:
        number_nodes(canvas, scene, scene.places)
        number_elements(canvas, scene)
    canvas.finished()
    if scene.model.dimension < 3:
        _dimensions(canvas, scene)
    _axes(canvas, scene)
    return canvas.finished()


def draw_elements(
    canvas: Canvas,
    scene: Scene,
    places: Array,
    colour: Colour = BLACK,
    wanted: Callable[[Group], bool] = bool,
) -> None:
    """Draw plane elements filled, members as lines, and those that have no area as coils."""
    thin = not scene.labelled
    for group in sorted(
        filter(wanted, scene.model.groups), key=lambda group: not group.family.sides
    ):
        outlines = scene.outlines(group, places)
        if group.family.sides:
            canvas.areas(outlines, PALE, colour, 0.15 if thin else 0.5)
        elif "k" in group.values and not thin:
            chords = outlines[:, 1:] - outlines[:, :1]
            along = np.where(chords == 0, 1, chords) / np.maximum(abs(chords), chords == 0)
            canvas.lines(
                outlines[:, :1] + chords * _COIL + along * _COIL_SIDES + _lifts(scene, group),
                colour,
                0.7,
            )
        else:
            canvas.lines(
                outlines[:, [0, 0, 1, 1]] + _lifts(scene, group, 4)
                if scene.model.dimension == 1
                else outlines,
                colour,
                0.4 if thin else 1.3,
            )


def _lifts(scene: Scene, group: Group, points: int = len(_COIL)) -> Array:
    """Return offsets that part members lying over each other on one line."""
    lifts = np.zeros((len(group.nodes), points), dtype=complex)
    if scene.model.dimension == 1 and scene.labelled:
        lifts[:, 1:-1] = 1j * lanes(scene)[group.elements, None]
    return lifts


def lanes(scene: Scene) -> Array:
    """Return how far above the axis each member of a one-dimensional model is drawn."""
    heights = np.zeros(len(scene.model.element_ids))
    used: dict[int, list[tuple[float, float]]] = defaultdict(list)
    if scene.model.dimension > 1 or not scene.labelled:
        return heights
    spans = [
        (np.ptp(ends), int(place), ends.min(), ends.max())
        for group in scene.model.groups
        for place, ends in zip(group.elements, scene.places[group.nodes].real, strict=True)
    ]
    for _, place, low, high in sorted(spans):
        lane = 0
        while any(
            low < other_high - 1e-9 and other_low < high - 1e-9
            for other_low, other_high in used[lane]
        ):
            lane += 1
        used[lane].append((low, high))
        heights[place] = 0.9 * lane
    return heights


def draw_nodes(canvas: Canvas, scene: Scene, places: Array) -> None:
    """Mark the nodes, unless there are too many to tell apart."""
    if scene.labelled:
        canvas.drawing.shapes.append(Dots(places))


def number_nodes(canvas: Canvas, scene: Scene, places: Array) -> None:
    """Put each node's id beside it."""
    for node, place, way in zip(scene.model.node_ids, places, _outward(scene), strict=True):
        canvas.label(
            [place],
            rf"\mathbf{{{node}}}" if isinstance(node, int) else id_latex(node),
            toward=way + 0.7j,
        )


def number_elements(canvas: Canvas, scene: Scene) -> None:
    """Put each element's id, in brackets, on it or beside it."""
    for place, element in enumerate(scene.model.element_ids):
        group, row = scene.model.element(place)
        heated = "dT" in group.values and group.has(["dT"], row) and not group.family.sides
        text = f"({id_latex(element)})"
        if heated and len(scene.model.element_ids) <= 12:
            text += rf"\ \Delta T = {given(exact_value(group.values['dT'][row]))}"
        label_element(canvas, scene, place, text, BLUE)


def label_element(canvas: Canvas, scene: Scene, place: int, text: str, colour: Colour) -> None:
    """Put a label inside a plane element, or beside a member."""
    group, row = scene.model.element(place)
    nodes = scene.places[group.nodes[row]]
    if group.family.sides:
        canvas.label([nodes[: len(group.family.sides)].mean()], text, colour, on=True)
        return
    start, chord = nodes[0] + 1j * lanes(scene)[place], nodes[1] - nodes[0]
    across = 1j * chord * (1 if chord.real > 0 else -1) or 1j
    canvas.label(
        [start + share * chord for share in (0.5, 0.38, 0.62, 0.27, 0.73)], text, colour, across
    )


def _neighbours(scene: Scene, node: int) -> Array:
    """Return the directions in which elements leave a node."""
    others = [g.nodes[(g.nodes == node).any(axis=1)].ravel() for g in scene.model.groups]
    offsets = scene.places[np.concatenate(others)] - scene.places[node]
    return offsets[offsets != 0] / abs(offsets[offsets != 0])


def _outward(scene: Scene) -> Array:
    """Return for each node a direction away from its elements."""
    pulls = np.zeros(len(scene.places), dtype=complex)
    for group in scene.model.groups:
        nodes = scene.places[group.nodes]
        offsets = nodes - nodes.mean(axis=1, keepdims=True)
        np.add.at(pulls, group.nodes, offsets / np.maximum(abs(offsets), 1e-12))
    return pulls / np.maximum(abs(pulls), 1e-6)


def _supports(canvas: Canvas, scene: Scene, away: Array) -> dict[int, complex]:
    """Draw the supports, and return the side of its node on which each stands."""
    model, held = scene.model, defaultdict(list)
    for restraint in model.restraints:
        if restraint.is_support:
            held[int(model.dof_places[0][next(iter(restraint.terms))])].append(restraint)
    taken, size = {}, 0.3 if len(held) <= 8 else 0.16
    for node, restraints in list(held.items())[:: 1 + len(held) // _MOST_MARKS]:
        normals = [
            sum(
                scene.number(c) * scene.directions[axis]
                for dof, c in r.terms.items()
                if (axis := model.dof_places[1][dof]) < 3
            )
            for r in restraints
        ]
        translations = [normal / abs(normal) for normal in normals if normal]
        free = (model.dof_table[node, :3] >= 0).sum() - len(translations)
        clamped = len(translations) < len(normals) or (scene.along_a_line and abs(away[node]) > 0.5)
        ways = [s * n for n in translations for s in (-1, 1)] if free else [-1j, -1, 1, 1j]
        ways = [-1j] if model.dimension == 3 and not free else ways or [-1j]
        crowd = _neighbours(scene, node) if scene.labelled else np.array([-away[node]])
        way = min(
            ways, key=lambda w: _crowding(w, crowd, clamped) + 0.05 * w.imag + 0.06 * abs(w.real)
        )
        _support_mark(canvas, scene.places[node], way * size, clamped, rolls=free > 0)
        taken[node] = way
        for restraint in restraints if scene.labelled else ():
            if restraint.value != 0 and len(restraint.terms) == 1:
                name = model.dof_name(*restraint.terms)[0]
                symbol = r"\theta" if name == "rot" else f"u_{name[1]}"
                canvas.label(
                    [scene.places[node] + 1.7 * size * way],
                    f"{symbol} = {given(restraint.value)}",
                    GREEN,
                    way,
                )
    return taken


def _ground_springs(canvas: Canvas, scene: Scene) -> None:
    for dof, stiffness in list(scene.model.springs.items())[:_MOST_MARKS]:
        node, axis = (int(part[dof]) for part in scene.model.dof_places)
        place, way = scene.places[node], -1 - 0.6j if axis == 3 else -scene.directions[axis]
        way = way / abs(way)
        if axis == 3:
            turns = np.linspace(1, 0, 40)
            coil = place + 0.35 * way * turns * np.exp(4j * np.pi * turns)
        else:
            coil = (place + way * (_COIL + _COIL_SIDES))[::-1]
        canvas.lines(coil, BLACK, 0.6)
        _support_mark(canvas, coil[0], 0.2 * way, clamped=True, rolls=False)
        canvas.label([coil[0] + 0.15 * way], given(stiffness), GREEN, way)


def _crowding(way: complex, others: Array, squarely: bool = False) -> float:
    alignment = (others * np.conj(way)).real
    return float(max(alignment.max(initial=-1), -1 if squarely else 0.1))


def _support_mark(
    canvas: Canvas, place: complex, down: complex, clamped: bool, rolls: bool
) -> None:
    side, base = 1j * down, place
    if not clamped:
        base = place + down
        canvas.areas([place, base + 0.6 * side, base - 0.6 * side], WHITE, BLACK, 0.5)
    elif rolls:
        canvas.lines([base - side, base + side], width=1.0)
    if rolls:
        wheels = base + 0.15 * down + np.array([-0.35, 0.35]) * side
        canvas.drawing.shapes.append(Dots(wheels, 0.15 * abs(down)))
        base += 0.3 * down
    canvas.lines([base - side, base + side], width=0.8)
    marks = base + np.linspace(-0.7, 1, 6) * side
    canvas.lines(np.stack([marks, marks + 0.35 * down - 0.3 * side], axis=1), width=0.35)


def _nodal_loads(canvas: Canvas, scene: Scene, taken: dict[int, complex]) -> None:
    model, few = scene.model, len(scene.model.loads) <= 14
    for dof, value in list(model.loads.items())[:: 1 + len(model.loads) // _MOST_MARKS]:
        node, axis = (int(part[dof]) for part in model.dof_places)
        place, backward = scene.places[node], value.could_extract_minus_sign()
        text = given(-value if backward else value)
        if axis == 3:
            draw_couple(canvas, place, value)
            continue
        way = scene.directions[axis] / abs(scene.directions[axis]) * (-1 if backward else 1)
        crowd = np.append(_neighbours(scene, node), taken.get(node, [])) if few else np.zeros(0)
        pulls = _crowding(way, crowd) < _crowding(-way, crowd) or (way.imag == 0 and not crowd.size)
        if min(_crowding(way, crowd), _crowding(-way, crowd)) > 0.99:  # it lies along members
            place, pulls = place + 0.25j * way * (1 if (1j * way).imag < 0 else -1), True
        reach = (_ARROW if few else _ARROW / 2) * way
        tail = place + 0.07 * way if pulls else place - reach - 0.07 * way
        canvas.arrow(tail, tail + reach, RED, 0.9 if few else 0.5)
        if few:
            canvas.label([tail + reach if pulls else tail], text, RED, way if pulls else -way)


def _edge_loads(canvas: Canvas, scene: Scene) -> None:
    drawn = []
    for _, group, row in scene.model.edge_loads()[:_MOST_MARKS]:
        *side, inside = scene.places[group.nodes[row]]
        inward = 1j * (side[-1] - side[0]) / abs(side[-1] - side[0])
        inward *= np.sign(((inside - side[0]) * np.conj(inward)).real)
        ends = [
            {n: exact_value(group.values[f"{n}{end}"][row]) for n in ("pressure", "tx", "ty")}
            for end in (1, 2)
        ]
        pushes = [
            scene.number(e["pressure"]) * inward
            + scene.number(e["tx"])
            + 1j * scene.number(e["ty"])
            for e in ends
        ]
        drawn.append((curve(np.array([side]))[0], inward, ends, pushes))
    largest = max((abs(push) for *_, pushes in drawn for push in pushes), default=0) or 1
    labelled: set[str] = set()
    for path, inward, ends, pushes in drawn:
        shares = np.linspace(0, 1, 2 + int(abs(path[-1] - path[0]) / 0.45))
        places = np.interp(shares, np.linspace(0, 1, len(path)), path)
        arrows = (pushes[0] + shares * (pushes[1] - pushes[0])) * 0.7 / largest
        tails = np.where(
            (arrows * np.conj(inward)).real > 1e-9, places - arrows, places - 0.12 * inward
        )
        for tail, arrow in zip(tails, arrows, strict=True):
            canvas.arrow(tail, tail + arrow, RED, 0.5)
        outer = np.where(abs(tails - places) > abs(tails + arrows - places), tails, tails + arrows)
        for end, anchor in zip(
            ends,
            outer[[0, -1]] if ends[0] != ends[1] else [outer[len(outer) // 2]] * 2,
            strict=True,
        ):
            names = {"pressure": "p", "tx": "t_x", "ty": "t_y"}
            text = r",\ ".join(f"{names[n]} = {given(v)}" for n, v in end.items() if v != 0)
            if text and text not in labelled and len(labelled) < 8:
                labelled.add(text)
                canvas.label([anchor], text, RED, -inward)


def _dimensions(canvas: Canvas, scene: Scene) -> None:
    low, _ = canvas.drawing.bounds()
    for axis, along in enumerate((1, 1j)[: scene.model.dimension]):
        drawn = np.round((scene.places * np.conj(along)).real, 7)
        corners = np.unique(
            np.concatenate(
                [g.nodes[:, : len(g.family.sides) or 2].ravel() for g in scene.model.groups]
            )
        )
        marks, firsts = np.unique(drawn[corners], return_index=True)
        values = [
            exact_value(v)
            for v in scene.model.coordinates[
                corners[firsts[[0, -1]] if len(marks) > _MOST_DIMENSIONS else firsts], axis
            ]
        ]
        marks = marks[[0, -1]] if len(marks) > _MOST_DIMENSIONS else marks
        texts = [_distance(b - a) for a, b in pairwise(values)]
        room = [(label_size(text) * np.conj(along)).real + 0.15 for text in texts]
        if (np.diff(marks) < room).any():
            marks, texts = marks[[0, -1]], [_distance(values[-1] - values[0])]
        line = (1j * (low.imag - 0.15) if axis == 0 else low.real - 0.15) + marks * along
        if len(marks) > 1:
            canvas.lines([line[0], line[-1]], GREY, 0.35)
            canvas.lines(np.stack([line - 0.1j * along, line + 0.1j * along], axis=1), GREY, 0.35)
            for (start, end), text in zip(pairwise(line), texts, strict=True):
                canvas.text((start + end) / 2, text, GREY, -1j if axis == 0 else -1)


def _distance(value: sp.Expr) -> str:
    value = sp.expand(value)
    return given(value) if len(latex(value)) < 60 else ""


def _axes(canvas: Canvas, scene: Scene) -> None:
    low, high = canvas.drawing.bounds()
    origin = complex(high.real + 0.3, low.imag + 0.4)
    count = max(scene.model.dimension, 1 + int((scene.model.dof_table[:, 1] >= 0).any()))
    for name, way in zip("xyz"[:count], scene.directions, strict=False):
        canvas.arrow(origin, origin + 0.6 * way / abs(way), GREY, 0.4)
        canvas.text(origin + 0.75 * way / abs(way), name, GREY)
