"""What is said of a claim."""

from __future__ import annotations

from dataclasses import dataclass, field

import sympy as sp

from symfem.analysis.approximate import ApproximateResults
from symfem.model.parts import Claim
from symfem.verify.case import Case
from symfem.verify.comparison import Grade

_MOST_ENTRIES_NAMED = 6


@dataclass(frozen=True)
class Verdict:
    """The judgement of one printed result."""

    verdict: str  # exact, rounded, close, wrong or unreadable
    message: str
    claim: Claim = field(repr=False)
    cause: str | None = None
    entries: list[list[int]] = field(default_factory=list)  # [row, column], from 1
    explanation: str = field(default="", repr=False)  # the cause, in a sentence
    _case: Case | None = field(default=None, repr=False, compare=False)

    @property
    def of(self) -> str:
        """Return the quantity that was claimed."""
        return self.claim.of

    def __str__(self) -> str:
        cause = f" ({self.cause})" if self.cause else ""
        return f"{self.of}: {self.verdict}{cause}. {self.message}"


def exit_status(verdicts: list[Verdict]) -> int:
    """Return 2 if a claim is unreadable, 1 if one is wrong or not as expected, and else 0."""
    unexpected = [v for v in verdicts if v.verdict != v.claim.expect]
    if any(verdict.verdict == "unreadable" for verdict in unexpected):
        return 2
    return int(any(v.claim.expect or v.verdict == "wrong" for v in unexpected))


def message_of(case: Case, explanation: str) -> str:
    """Return what is said of a claim that could be read."""
    rounded = any(entry.has(sp.Float) for entry in case.table.entries)
    note = ApproximateResults.note * rounded
    return f"{_judgement(case, explanation)} {note}".strip()


def _judgement(case: Case, explanation: str) -> str:
    scalar = case.table.shape is None
    if case.grade == Grade.EXACT:
        how = "algebra" if set(case.proofs) <= {"algebra"} else "high-precision evaluation"
        return (
            f"Equal to {case.right(0)}, by {how}." if scalar else f"Every entry is equal, by {how}."
        )
    if case.grade == Grade.ROUNDED:
        there = " at the sample values" * case.at_samples
        return (
            f"A rounding of {case.right(0)}." if scalar else f"Right to the digits printed{there}."
        )
    within = f"Off in the printed digits, but within {float(100 * case.claim.tolerance):g} %."
    unconverted = case.comparison.printed.unit and case.reference.model.units is None
    parts = [within * (case.grade == Grade.CLOSE), explanation, _corrections(case)]
    parts += ["The problem states no units, so the printed unit was not converted."] * bool(
        unconverted
    )
    return " ".join(filter(None, parts))


def _corrections(case: Case) -> str:
    if case.table.shape is None:
        return f"The right value is {case.right(0)}."
    named = [
        "({}, {})".format(*case.place(i))
        + f" is printed {case.printed(i)} and should be {case.right(i)}"
        for i in case.off[:_MOST_ENTRIES_NAMED]
    ]
    more = len(case.off) - len(named)
    return f"Entry {'; '.join(named)}{f'; {more} more differ' * bool(more)}."
