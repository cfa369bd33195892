"""Worked solutions: fresh, compiling, and true."""

import re
import subprocess
import sys

import pytest
from support import DERIVATIONS, ROOT, STEPPED_BAR

REPORTS = sorted((ROOT / "reports").glob("*.tex"))


def compiled(tex, engine):
    """Compile a file beside itself, check the log, and return the text of the pages."""
    command = [engine, "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", tex.name]
    run = subprocess.run(command, cwd=tex.parent, capture_output=True, check=False)
    log = tex.with_suffix(".log").read_text(errors="replace")
    assert run.returncode == 0, log[-1500:]
    assert "Missing character" not in log
    assert not [
        size for size in re.findall(r"Overfull \\.box \(([\d.]+)pt", log) if float(size) > 5
    ]
    pages = subprocess.run(
        ["pdftotext", tex.with_suffix(".pdf"), "-"], capture_output=True, check=True
    )
    return pages.stdout.decode()


def test_the_stored_reports_are_fresh(tmp_path):
    subprocess.run([sys.executable, DERIVATIONS / "write_reports.py", tmp_path], check=True)
    written = {path.name: path.read_text("utf-8") for path in tmp_path.iterdir()}
    stored = {path.name: path.read_text("utf-8") for path in REPORTS}
    stale = [name for name in written | stored if written.get(name) != stored.get(name)]
    assert not stale, "run: python derivations/write_reports.py"


@pytest.mark.parametrize("report", REPORTS, ids=lambda path: path.stem)
def test_the_stored_reports_compile(report, needs, write):
    needs("pdftotext")
    assert len(compiled(write(report.read_bytes(), report.name), needs("pdflatex"))) > 500


def test_the_steps_come_in_the_lectures_order_and_end_in_the_claims(cli, tmp_path):
    cli("report", STEPPED_BAR, "-o", tmp_path / "bar.tex")
    text = (tmp_path / "bar.tex").read_text()
    words = [
        "Element matrices",
        "Assembly",
        "4 + 1",
        "Supports",
        r"\frac{21}{19}",
        "Reactions",
        "Verdict",
    ]
    places = [text.index(word) for word in words]
    assert places == sorted(places)


@pytest.mark.parametrize("title", ["Ex_1 & 50% #2 <= x", r"\input{secret} $a^b$ <script> ~"])
def test_a_title_stays_text(title, cli, write, needs):
    needs("pdftotext")
    text = STEPPED_BAR.read_text().replace('"Stepped bar between two walls"', f"'{title}'")
    problem = write(text + f"\n[[claims]]\nof = 'Rx[1]'\nprinted = '{title}'\nwhere = '{title}'\n")
    assert cli("report", problem, "-o", problem.with_suffix(".tex")).status == 0
    assert title in compiled(problem.with_suffix(".tex"), needs("pdflatex"))
