"""Files as people type and save them give the same result as clean ones."""

import pytest
import sympy as sp
from support import assert_same

import symfem

BAR = """title = "A bar"
[nodes]
1 = [0]
2 = ["3*l"]
[elements]
1 = { type = "bar", nodes = [1, 2], E = "E", A = "4*A" }
[supports]
1 = "fixed"
[loads]
2 = { fx = "-P" }
"""
IN_UNITS = """units = { force = "%s", length = "%s" }
[nodes]
1 = [0]
2 = ["300 cm"]
[elements]
1 = { nodes = [1, 2], E = "200 GPa", A = "3 cm^2", alpha = "12e-6 /K", dT = "18 degF" }
[defaults]
type = "bar"
[supports]
1 = "fixed"
[loads]
2 = { fx = "60 kN" }
"""


@pytest.mark.parametrize(
    "content",
    [
        BAR.encode("utf-8-sig"),
        BAR.encode("utf-16"),
        BAR.encode("utf-16-le"),
        BAR.replace("A bar", "Stäbe").encode("cp1252"),
        BAR.replace("A bar", "Стержень").encode("cp1251"),
        BAR.replace("\n", "\r\n"),
        BAR.replace("[nodes]", "[Nodes]")
        .replace('type = "bar"', 'TYPE = "Bar"')
        .replace("fixed", "FIXED")
        .replace("fx", "Fx"),
        BAR.replace("3*l", "3l").replace("4*A", "4 A"),
        BAR.replace("3*l", "3l²/l").replace("4*A", "4×A"),
        BAR.replace("3*l", "۳l").replace("4*A", "٤·A"),
        BAR.replace("3*l", "√9 l").replace("4*A", "8A sin(30°)"),
        BAR.replace("-P", "−P").replace("4*A", "4\u00a0A").replace("2 = {", "2\u00a0= {"),
        BAR.replace('"3*l"', r"'\frac{6 \ell}{2}'"),
    ],
)
def test_the_same_answer(write, content):
    solution = symfem.load(write(content, "my bar (copy).toml")).solve()
    assert_same(solution["ux[2]"], "-3*P*l/(4*A*E)")


def test_greek_letters_have_one_name(write):
    problem = symfem.load(write(BAR.replace("3*l", "α + alpha").replace('"4*A"', r"'\alpha'")))
    assert_same(problem.solve()["ux[2]"], "-2*P/E")


@pytest.mark.parametrize(
    ("value", "words"),
    [
        ('"1,500"', "thousands or decimals"),
        (r"'2\frac{1}{2}'", "mixed number"),
        (r'"\frac{l}{2}"', "single quotes"),
        (r'"2 \nu"', "single quotes"),
        (r'"\nu"', "single quotes"),
        (r'"\theta"', "single quotes"),
        (r'"\rho l"', "single quotes"),
        (r'"\sqrt{2}"', "single quotes"),
        ('"3 kN"', "units"),
    ],
)
def test_what_is_ambiguous_is_refused_with_its_cause(cli, write, value, words):
    run = cli("solve", write(BAR.replace('"3*l"', value)))
    assert run.status == 2
    assert words in run.err


def test_warnings_about_symbols(cli, write):
    assert "EA" in cli("solve", write(BAR.replace("-P", "EA"))).err
    assert "Z" in cli("solve", write(BAR), "--set", "Z=1").err


@pytest.mark.parametrize("force", ["N", "kN", "lb", "kip"])
@pytest.mark.parametrize(
    ("length", "metres"), [("m", 1), ("mm", "1/1000"), ("in", "127/5000"), ("ft", "381/1250")]
)
def test_units_convert_exactly(write, force, length, metres):
    """PL/EA is 3 mm, and heating by 10 K adds 0.36 mm."""
    solution = symfem.load(write(IN_UNITS % (force, length))).solve()
    assert solution["ux[2]"] * sp.Rational(metres) == sp.Rational(336, 100_000)
    assert solution.check("ux[2]", "3.36 mm").verdict == "exact"
    assert solution.check("stress[1]", "29.0 ksi").verdict == "rounded"
    assert solution.check("stress[1]", "200 kPa").verdict == "wrong"


def test_a_load_per_length_and_a_second_moment():
    problem = symfem.Problem(units={"force": "N", "length": "m"})
    problem.add_node(1, 0)
    problem.add_node(2, "2000 mm")
    problem.add_element(1, "beam", [1, 2], E="200 GPa", I="500 cm^4", q="5 kN/m")
    problem.add_support(1, "fixed")
    assert problem.solve()["uy[2]"] == sp.Rational(5000 * 2**4, 8 * 10**6)


def test_a_value_of_the_wrong_dimension_is_refused(cli, write):
    run = cli("solve", write((IN_UNITS % ("N", "m")).replace("200 GPa", "200 kN")))
    assert run.status == 2
    assert "element 1: E: 'kN' is not a unit of stress" in run.err
