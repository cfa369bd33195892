"""Input past a limit is refused in little memory, and no input gives anything but our errors."""

import random
import re
import subprocess
import sys

import pytest
from support import DERIVATIONS, ROOT, STEPPED_BAR
from test_decks import BARS
from test_typed_input import BAR

from symfem import limits

PLATE = (DERIVATIONS / "notched-plate.toml").read_text(encoding="utf-8").partition("[[claims]]")[0]
CAPPED = (
    "import resource, sys; resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30));"
    "from symfem.cli import main; sys.exit(main())"
)
TOO_MUCH = {
    "file size": lambda: BAR + "#" * limits.PROBLEM_FILE_BYTES,
    "nesting": lambda: BAR.replace("3*l", "(" * 5000 + "l" + ")" * 5000),
    "nested tables": lambda: BAR.replace("[0]", "[" * 5000 + "]" * 5000),
    "exponent": lambda: BAR.replace("3*l", "9^(9^9)"),
    "terms": lambda: BAR.replace("3*l", "(a+b+c+d+e+f)^150"),
    "power of ten": lambda: BAR.replace('"3*l"', "1e999999999"),
    "digits": lambda: BAR.replace("3*l", "7" * (limits.DIGITS + 1)),
    "mesh divisions": lambda: PLATE.replace("[blocks]", "[blocks]\nrefine = 100000"),
    "deck counts": lambda: BARS.replace("3 2 1 1 2 1", "3000000000 2 1 1 2 1"),
}


@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap is Linux's")
@pytest.mark.parametrize("name", TOO_MUCH)
def test_past_a_limit(write, name):
    command = [sys.executable, "-c", CAPPED, "solve", write(TOO_MUCH[name](), "input")]
    run = subprocess.run(command, capture_output=True, text=True, timeout=120, cwd=ROOT)
    assert run.returncode == 2
    assert run.stderr.startswith("symfem: error:")
    assert "memory" not in run.stderr


def test_the_manual_lists_every_limit():
    page = (ROOT / "docs" / "limits.md").read_text(encoding="utf-8")
    numbers = {int(re.sub(r"\D", "", text)) for text in re.findall(r"\d[\d,]*", page)}
    for name, value in vars(limits).items():
        if name.isupper() and isinstance(value, int):
            assert (value // 2**20 if "BYTES" in name else value) in numbers, name


PIECES = [
    *"{}[]()^_&$=,;.-+*/\\\"'\n\t 0179", "\\\\", "$$", r"\frac", r"\sqrt", r"\begin{bmatrix}",
    r"\end{aligned}", r"\text{", "1e400", "nan", "true", "[]", "{}", "−", "°", " mm", "1/0", "۳",
    '""',
]  # fmt: skip
FRAME = """[nodes]
1 = [0, 0]
2 = [3, 4]
[defaults]
type = "frame"
axial = "rigid"
point_loads = [{ at = 1, force = 2 }]
[elements]
1 = { nodes = [1, 2], E = 2, I = 1, q = [1, 2], hinges = ["end"] }
[supports]
1 = "fixed"
2 = { ky = 3 }
[[constraints]]
equation = "ux[1] - 2*rot[1] = 0"
"""
CHAPTER = r"""\newcommand{\h}[1]{\frac{#1}{2}}
\begin{align} u &= \h{3} \times 2.5\,\text{m} = 3750\,\text{mm} \\ K &= \frac{AE}{l}
\begin{bmatrix} 2 & -1 \\ -1 & 2 \end{bmatrix} \end{align}
$$\begin{bmatrix} 2 & -1 \\ -1 & 2 \end{bmatrix} \begin{Bmatrix} a \\ b \end{Bmatrix} =
\begin{Bmatrix} 1 \\ 0 \end{Bmatrix} \Rightarrow a = 0.67, \quad b = \sqrt{1/9} \quad (3)$$
"""
BLOCKS = """Mesh
Title
Number of nodes per element
3
BLOCK DATA
NS NW NSJ
1 1 0
SPAN DATA
S-Span# Divisions
1 2
W-Span# Divisions
1 2
BLOCK MATERIAL DATA
Block# Material
0
BLOCK CORNER DATA
Corner# X Y
1 0 0
2 2 0
3 0 1
4 2 1
0
MID POINT DATA FOR CURVED OR GRADED SIDES
S-Side# X Y
1 1 -0.2
0
W-Side# X Y
0
MERGING SIDES
Pair# S1N1 S1N2 S2N1 S2N2
"""
LISTING = "Output\nNode# Displ\n2 2.0E-01\n3 0.6\nElem# Stress\n1 20\nDOF# Reaction\n1 -10\n"
CLAIM = r"K_reduced = \frac{AE}{l} \begin{bmatrix} 5 & -4 \\ -4 & 7.0 \end{bmatrix} \quad (1)"


def mutated(text, chance):
    for _ in range(chance.randint(1, 3)):
        start = chance.randrange(len(text))
        new = chance.choice([*PIECES, "", "", text[chance.randrange(len(text)) :][:12]])
        text = text[:start] + new + text[start + chance.choice([0, 1, 1, 2, 9]) :]
    return text


@pytest.mark.parametrize(
    "reader", ["problem", "frame", "deck", "blocks", "listing", "claim", "document"]
)
def test_fuzzed_input_gives_a_result_or_one_of_our_errors(cli, write, tmp_path, reader, rounds=120):
    """Any other exception passes through `main` in the tests."""
    chance = random.Random(reader)
    sample, command = {
        "problem": (BAR, lambda text: ["solve", write(text)]),
        "frame": (FRAME, lambda text: ["solve", write(text)]),
        "deck": (BARS, lambda text: ["solve", write(text, "d.txt")]),
        "blocks": (BLOCKS, lambda text: ["mesh", write(text, "d.txt"), "-o", tmp_path / "m.txt"]),
        "listing": (LISTING, lambda text: ["verify", write(BARS, "d"), "--against", write(text)]),
        "claim": (CLAIM, lambda text: ["verify", STEPPED_BAR, f"--claim={text}"]),
        "document": (
            CHAPTER,
            lambda text: ["audit", write(text, chance.choice(["a.tex", "a.md"]))],
        ),
    }[reader]
    assert cli(*command(sample)).status == 0
    for _ in range(rounds):
        run = cli(*command(mutated(sample, chance)))
        assert run.status in (0, 1) or (run.status == 2 and (run.err or "unreadable" in run.out))
