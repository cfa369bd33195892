"""Set up a virtual environment in .venv, then run the demonstration or the tests.

python3 run.py demo
python3 run.py test [pytest's arguments]
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
PYTHON = ROOT / ".venv" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
BAR = "derivations/stepped-bar.toml"


def call(*command: object) -> None:
    """Run a command, and stop with its status if it fails."""
    if status := subprocess.call([str(word) for word in command], cwd=ROOT):
        sys.exit(status)


def install(extras: str) -> None:
    """Install the checkout, unless this pyproject.toml has been installed from here before."""
    state = extras.encode() + bytes(ROOT) + (ROOT / "pyproject.toml").read_bytes()
    stamp = ROOT / ".venv" / f"installed-{hashlib.sha256(state).hexdigest()[:16]}"
    if not stamp.exists():
        print("Installing into .venv ...", flush=True)
        call(sys.executable, "-m", "venv", ".venv")
        call(PYTHON, "-m", "pip", "install", "--quiet", "--editable", f".{extras}")
        stamp.touch()


def demo() -> None:
    """Solve the stepped bar, check its printed answer and write the worked solution."""
    install("")
    (ROOT / "build").mkdir(exist_ok=True)
    for arguments in (
        ["solve", BAR],
        ["verify", BAR, "--claim", "u_3 = 21/19*l/AE"],
        ["report", BAR, "-o", "build/stepped-bar.tex"],
    ):
        print(
            "\n$ symfem", *(f"'{word}'" if " " in word else word for word in arguments), flush=True
        )
        call(PYTHON, "-m", "symfem", *arguments)


if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Symfem needs Python 3.11 or later.")
    if sys.argv[1:] == ["demo"]:
        demo()
    elif sys.argv[1:2] == ["test"]:
        install("[test]")
        call(PYTHON, "-m", "pytest", "--numprocesses", "auto", "--maxprocesses", "4", *sys.argv[2:])
    else:
        sys.exit(__doc__)
