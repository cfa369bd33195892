"""Meshes from Gmsh. The plate is two unit squares in series, so ux = 5/100 + 5/50 at its end."""

import meshio
import numpy as np
import pytest

import symfem

PLATE = """mesh = "plate.msh"
[defaults]
E = 100
nu = 0
t = 2
plane = "stress"
[groups]
left = "fixed"
right = { tx = 5 }
soft = { E = 50 }
"""
GMSH_2 = """$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n4
1 1 "left"\n1 2 "right"\n2 1 "stiff"\n2 2 "soft"\n$EndPhysicalNames
$Nodes\n6\n1 0 0 0\n2 1 0 0\n3 2 0 0\n4 0 1 0\n5 1 1 0\n6 2 1 0\n$EndNodes\n$Elements\n6
1 1 2 1 1 1 4\n2 1 2 2 2 3 6\n3 2 2 1 1 1 2 5\n4 2 2 1 1 1 5 4\n5 2 2 2 2 2 3 6\n6 2 2 2 2 2 6 5
$EndElements\n"""
GMSH_4 = """$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$PhysicalNames\n4
1 1 "left"\n1 2 "right"\n2 3 "stiff"\n2 4 "soft"\n$EndPhysicalNames\n$Entities\n0 2 2 0
1 0 0 0 0 1 0 1 1 0\n2 2 0 0 2 1 0 1 2 0\n1 0 0 0 1 1 0 1 3 0\n2 1 0 0 2 1 0 1 4 0\n$EndEntities
$Nodes\n1 6 1 6\n2 1 0 6\n1\n2\n3\n4\n5\n6\n0 0 0\n1 0 0\n2 0 0\n0 1 0\n1 1 0\n2 1 0\n$EndNodes
$Elements\n4 6 1 6\n1 1 1 1\n1 1 4\n1 2 1 1\n2 3 6\n2 1 2 2\n3 1 2 5\n4 1 5 4\n2 2 2 2\n5 2 3 6
6 2 6 5\n$EndElements\n"""


@pytest.mark.parametrize("mesh", [GMSH_2, GMSH_4], ids=["2.2", "4.1"])
def test_a_gmsh_mesh_in_and_vtu_out(mesh, cli, write):
    write(mesh, "plate.msh")
    problem = write(PLATE)
    assert cli("solve", problem, "--show", "ux[6]").out.startswith("ux[6] = 3/20")
    assert cli("convert", problem, "-o", problem.with_suffix(".vtu")).status == 0
    result = meshio.read(problem.with_suffix(".vtu"))
    assert result.point_data["displacement"][:, 0] == pytest.approx([0, 0.05, 0.15] * 2)
    assert np.concatenate(result.cell_data["sx"]) == pytest.approx([5] * 4)


@pytest.mark.parametrize(
    ("mesh", "problem", "message"),
    [
        (GMSH_2[:200], PLATE, "plate.msh: cannot be read"),
        (GMSH_2, PLATE.replace("left", "lft"), "did you mean 'left'"),
        (GMSH_2, PLATE.replace("E = 50", "tx = 50"), "belongs to sides"),
        (GMSH_2, PLATE.replace("plate.msh", "gone.msh"), "gone.msh"),
        (GMSH_4.replace("4.1 0 8", "4 0 8"), PLATE, "format 4.1 or 2.2"),
        (GMSH_2.replace("4 0 1 0", "7 0 1 0"), PLATE, "names a node that the file does not have"),
        (GMSH_2.replace("$Nodes\n6", "$Nodes\n7\n2 5 5 0"), PLATE, "node 2 is given twice"),
        (GMSH_2.replace('1 2 "right"', '1 8 "right"'), PLATE, "has nothing in it"),
        (GMSH_2, PLATE + "stiff = { uy = 1 }", "node 1 is in another group too"),
    ],
)
def test_bad_meshes(mesh, problem, message, cli, write):
    write(mesh, "plate.msh")
    run = cli("solve", write(problem))
    assert (run.status, message in run.err) == (2, True), run.err


def edited(text, *pairs):
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert text.count(old) == 1, old
        text = text.replace(old, new)
    return text


SAME_PLATE = {
    "cells in two groups": edited(
        GMSH_2, "Names\n4", 'Names\n5\n2 9 "all"', "$Elements\n6",
        "$Elements\n10\n7 2 2 9 1 1 2 5\n8 2 2 9 1 1 5 4\n9 2 2 9 2 2 3 6\n10 2 2 9 2 2 6 5",
    ),
    "nodes out of order": edited(GMSH_2, "6 2 1 0\n", "", "1 0 0 0\n", "6 2 1 0\n1 0 0 0\n"),
    "a curve taken in reverse": edited(GMSH_4, "2 1 0 1 2 0", "2 1 0 1 -2 0"),
    "a surface in two groups": edited(GMSH_4, "2 1 0 1 4 0", "2 1 0 2 3 -4 0"),
    "a surface in no group": edited(GMSH_4, "1 1 0 1 3 0", "1 1 0 0 0"),
    "a name used twice": edited(GMSH_4, "Names\n4", "Names\n5", '"soft"', '"soft"\n0 7 "right"'),
    "saved on Windows": "\ufeff" + GMSH_4.replace("\n", "\r\n"),
}  # fmt: skip


@pytest.mark.parametrize("case", SAME_PLATE)
def test_the_same_plate_saved_another_way(case, write):
    write(SAME_PLATE[case], "plate.msh")
    solution = symfem.load(write(PLATE)).solve(numeric=True)
    assert [solution[f"ux[{n}]"] for n in range(1, 7)] == pytest.approx([0, 0.05, 0.15] * 2)


@pytest.mark.parametrize("form", ["gmsh22", "gmsh"])
def test_binary_files(form, write):
    path = write(GMSH_4, "plate.msh")
    mesh = meshio.read(path)
    mesh.point_data["gmsh:dim_tags"] = np.array([[1, 1], [1, 2], [2, 1], [2, 2], [2, 2], [2, 2]])
    mesh.cell_sets = {}
    meshio.write(path, mesh, file_format=form, binary=True)
    assert symfem.load(write(PLATE)).solve(numeric=True)["ux[6]"] == pytest.approx(0.15)


def test_nodes_keep_their_numbers(write):
    mesh = edited(GMSH_4, "1 6 1 6\n2 1 0 6", "1 6 1 60\n2 1 0 6", "5\n6\n", "5\n60\n")
    write(
        edited(mesh, "\n2 3 6", "\n2 3 60", "5 2 3 6", "5 2 3 60", "2 6 5", "2 60 5"), "plate.msh"
    )
    assert symfem.load(write(PLATE)).solve(numeric=True)["ux[60]"] == pytest.approx(0.15)


@pytest.mark.parametrize("dof", ["uz", "rot"])
def test_groups_may_not_disagree_in_any_direction(dof, cli, write):
    write(GMSH_2, "plate.msh")
    run = cli("solve", write(PLATE + f"stiff = {{ {dof} = 1 }}"))
    assert (run.status, f"gives it another {dof}" in run.err) == (2, True), run.err
