"""The snippets of the README and the manual, run as a reader would run them.

A block whose first line is `# NAME.ext` or `% NAME.tex` is saved as that file, a `python` block
is executed, and each `$ symfem` line of a `console` block must print the lines shown under it.
A line `...` stands for output that is left out. Each page has its own process and folder.
"""

import contextlib
import io
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.M | re.S)
FILE_NAME = re.compile(r"[#%] ([\w-]+\.\w+)\n")
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page):
    return BLOCK.findall(page.read_text(encoding="utf-8"))


def commands(block):
    """Yield each command of a console block with the lines shown under it."""
    for part in re.split(r"^\$ ", block.replace("\\\n", ""), flags=re.M)[1:]:
        command, *shown = part.splitlines()
        yield command, shown


def needs_tex(command):
    return ".pdf" in command and not command.startswith("symfem plot")


def run_command(command, shown):
    from symfem.cli import main

    program, *words = shlex.split(command, comments=True)
    assert program == "symfem", f"only symfem is run from a console block: {command}"
    target = words.pop() if words[-2:-1] == [">"] else None
    output = io.TextIOWrapper(io.BytesIO(), encoding="utf-8")
    with contextlib.redirect_stdout(output), contextlib.redirect_stderr(output):
        try:
            status = main(words[:-1] if target else words)
        except SystemExit as stop:
            status = stop.code
    output.seek(0)
    printed = output.read()
    if target:
        Path(target).write_text(printed, encoding="utf-8")
    context = f"$ {command}\n{printed}"
    assert shown or not status, f"exit status {status}, and the page shows no output:\n{context}"
    rest = f" {' '.join(printed.split())} "  # the terminal's width decides where lines break
    for line in shown:
        if wanted := " ".join(word for word in line.split() if word != "..."):
            _, found, after = rest.partition(f" {wanted} ")
            assert found, f"the page shows\n{line}\nbut the output is\n{context}"
            rest = f" {after}"


def run_page(page):
    names = {"__name__": "__main__"}
    for language, block in blocks(page):
        if language == "python":
            script = Path("snippet.py")
            script.write_text(block, encoding="utf-8")
            names = runpy.run_path(str(script), names, "__main__")
        elif language == "console":
            for command, shown in commands(block):
                if shutil.which("lualatex") or not needs_tex(command):
                    run_command(command, shown)
        elif name := FILE_NAME.match(block):
            Path(name[1]).write_text(block, encoding="utf-8")


@every_page
def test_snippets_do_what_the_page_says(page, tmp_path, needs):
    run = subprocess.run(
        [sys.executable, __file__, page], cwd=tmp_path, capture_output=True, text=True, check=False
    )
    assert run.returncode == 0, run.stderr
    consoles = [block for language, block in blocks(page) if language == "console"]
    if any(needs_tex(command) for block in consoles for command, _ in commands(block)):
        needs("lualatex")  # all but the PDF commands have run by now


def anchors(page):
    headings = re.findall(r"^#+ (.+)", BLOCK.sub("", page.read_text(encoding="utf-8")), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_relative_links_resolve():
    broken = []
    for page in PAGES:
        prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", page.read_text(encoding="utf-8")))
        for link in re.findall(r"\]\((?!\w+:)([^)\s]+)\)", prose):
            path, _, anchor = link.partition("#")
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {link}")
    assert not broken


if __name__ == "__main__":
    run_page(Path(sys.argv[1]))
