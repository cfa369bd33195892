"""Write the LaTeX of every problem in this folder: `python write_reports.py FOLDER`."""

import subprocess
import sys
from pathlib import Path

from n_segment_bar import segmented_bar

import symfem

ELEMENTS = ("spring", "bar", "truss2d", "truss3d", "t3", "t4", "t5", "t6", "t10")


def write_reports(folder: Path) -> None:
    """Write each report into a folder."""
    for path in sorted(Path(__file__).parent.glob("*.toml")):
        if path.stem != "general-formulas":
            symfem.load(path).report(folder / f"{path.stem}.tex")
    verify = [sys.executable, "-m", "symfem", "verify", str(Path(__file__).parent)]
    subprocess.run([*verify, "-o", str(folder / "errata.tex")], check=True, capture_output=True)
    for element in ELEMENTS:
        symfem.derive(element).report(folder / f"derive-{element}.tex")
    segmented_bar(4).solve().report(folder / "n-segment-bar.tex")


if __name__ == "__main__":
    write_reports(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parents[1] / "reports")
