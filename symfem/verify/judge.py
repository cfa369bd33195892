"""From a claim to its verdict."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import sympy as sp

from symfem.analysis.names import Name
from symfem.analysis.quantities import Table
from symfem.analysis.results import Results
from symfem.errors import InputError, MechanismError, shortened
from symfem.model.parts import VERDICTS, Claim
from symfem.notation.printed import Printed, read_printed
from symfem.notation.tree import UnreadableError
from symfem.verify.case import Case
from symfem.verify.comparison import Comparison, Grade
from symfem.verify.reference import Reference
from symfem.verify.verdict import Verdict

_MOST_ENTRIES_NAMED = 6
# Books use one letter for either of these, and the shape says which is meant.
_ALSO_CALLED = {"T": "L", "N": "N_matrix"}


def split_claim(text: str) -> Claim:
    """Return the claim written as `ux[3] = 21/19*l/(A*E)`."""
    depth = 0
    for index, character in enumerate(text):
        depth += (character in "([{") - (character in ")]}")
        if character in "=≈" and not depth:
            return Claim(text[:index].strip(), text[index + 1 :].strip())
    raise InputError(f"'{shortened(text)}' is no claim: write it as in 'ux[3] = 21/19*l/(A*E)'")


class Judge:
    """Judges claims about one problem."""

    def __init__(self, results: Results) -> None:
        self._results = results
        self._references = {results.method: Reference(results)}

    def reference(self, method: str | None) -> Reference:
        """Return the true values by a method, or by the problem's own."""
        own = self._results
        method = method or own.method
        if method not in self._references:
            results = Results(own.problem, own.values, method, own.options)
            self._references[method] = Reference(results)
        return self._references[method]

    def judge_all(self, claims: Iterable[Claim]) -> list[Verdict]:
        """Return a verdict for each claim, in order."""
        return [self.judge(claim) for claim in claims]

    def judge(self, claim: Claim) -> Verdict:
        """Return a claim's verdict. A problem that cannot be solved raises its own error."""
        reference = self.reference(claim.method)
        try:
            name = reference.results.name(claim.of)
            verdicts = [
                self._verdict(claim, *found, reference)
                for found in self._read(claim, name, reference)
            ]
        except MechanismError:
            raise
        except InputError as error:
            return Verdict("unreadable", str(error), claim)
        return max(verdicts, key=lambda verdict: VERDICTS.index(verdict.verdict))

    def _read(self, claim: Claim, name: Name, reference: Reference) -> list[tuple[Name, Printed]]:
        names = [name]
        if _ALSO_CALLED.get(name.word) in reference.steps_of(name):
            names.append(replace(name, word=_ALSO_CALLED[name.word]))
        tables = [reference.results.expressions(each) for each in names]
        symbols = reference.symbols_for(name)
        values = read_printed(claim.printed, symbols, [t.shape for t in tables], tables[0].labels)
        return [
            (
                next((n for n, t in zip(names, tables, strict=True) if value.fits(t.shape)), name),
                value,
            )
            for value in values
        ]

    def _verdict(self, claim: Claim, name: Name, printed: Printed, reference: Reference) -> Verdict:
        table = reference.results.expressions(name)
        if not printed.fits(table.shape):
            return _wrong_shape(claim, name, printed, table)
        degree = sp.S.One if table.kinds[:1] == ["angle"] else sp.pi / 180
        factors = _unit_factors(printed, table, reference)
        comparison = Comparison(
            printed, reference.symbols_for(name), factors, claim.tolerance, degree
        )
        case = Case(claim, name, reference, comparison, table)
        grade = max(case.grades, default=Grade.EXACT)
        off = [index for index, each in enumerate(case.grades) if each == grade > Grade.ROUNDED]
        entries = [case.place(index) for index in off] if table.shape else []
        return Verdict(
            grade.name.lower(), _message(case, grade, off), claim, None, entries, "", case
        )


def _unit_factors(printed: Printed, table: Table, reference: Reference) -> list[sp.Expr]:
    units = reference.model.units
    if printed.unit is None or units is None:
        return [sp.S.One] * len(table.entries)
    return [units.factor(printed.unit, kind or "number") for kind in table.kinds]


def _wrong_shape(claim: Claim, name: Name, printed: Printed, table: Table) -> Verdict:
    shapes = [f"{s[0]}×{s[1]}" if s else "one value" for s in (table.shape, printed.shape)]
    why = f"{name} is {shapes[0]}, but what is printed is {shapes[1]}"
    mine, wanted = printed.shape or (1, 1), table.shape or (1, 1)
    spare = [a - b for a, b in zip(mine, wanted, strict=True)]
    # One row or column too many may be labels that were not recognised.
    if None in (printed.shape, table.shape) or (min(mine) > 1 and set(spare) <= {0, 1}):
        raise UnreadableError(why, printed.text, printed.tree.span)
    return Verdict("wrong", f"{why}.", claim)


def _message(case: Case, grade: Grade, off: list[int]) -> str:
    scalar = case.table.shape is None
    if grade == Grade.EXACT:
        how = "algebra" if set(case.proofs) <= {"algebra"} else "high-precision evaluation"
        message = (
            f"Equal to {case.right(0)}, by {how}." if scalar else f"Every entry is equal, by {how}."
        )
    elif grade == Grade.ROUNDED:
        message = f"A rounding of {case.right(0)}." if scalar else "Right to the digits printed."
    else:
        within = f"Off in the printed digits, but within {float(case.claim.tolerance):.2%}. "
        message = within.replace(".50%", ".5%") * (grade == Grade.CLOSE) + _corrections(case, off)
    if (
        case.comparison.printed.unit
        and case.reference.model.units is None
        and grade > Grade.ROUNDED
    ):
        message += " The problem states no units, so the printed unit was not converted."
    return message


def _corrections(case: Case, off: list[int]) -> str:
    if case.table.shape is None:
        return f"The right value is {case.right(0)}."
    named = [
        "({}, {})".format(*case.place(i))
        + f" is printed {case.printed(i)} and should be {case.right(i)}"
        for i in off[:_MOST_ENTRIES_NAMED]
    ]
    more = f"; {len(off) - len(named)} more differ" * (len(off) > len(named))
    return f"Entry {'; '.join(named)}{more}."
