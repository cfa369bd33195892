"""From a claim to its verdict."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from symfem.analysis.approximate import ApproximateResults
from symfem.analysis.names import Name
from symfem.analysis.quantities import Table
from symfem.analysis.results import Results
from symfem.errors import InputError, TooLargeError, shortened
from symfem.model.parts import VERDICTS, Claim
from symfem.notation.printed import Printed, read_printed
from symfem.notation.tree import UnreadableError
from symfem.progress import doing
from symfem.verify.case import Case
from symfem.verify.causes import find_cause
from symfem.verify.comparison import Comparison, Grade
from symfem.verify.conventions import (
    refuse_unconverted,
    scaling,
    with_other_decimal_points,
    without_direction,
)
from symfem.verify.dimensions import dimension_note
from symfem.verify.general import GeneralReference, general_target, unmentioned_loads
from symfem.verify.reference import Reference
from symfem.verify.verdict import Verdict, message_of

# Books use one letter for either of these, and the shape says which is meant.
_ALSO_CALLED = {"T": "L", "N": "N_matrix"}


def split_claim(text: str) -> Claim:
    """Return the claim written as `ux[3] = 21/19*l/(A*E)`."""
    depth = 0
    for index, character in enumerate(text):
        depth += (character in "([{") - (character in ")]}")
        if character in "=≈" and not depth and not _is_in_point(text, index):
            return Claim(text[:index].strip(), text[index + 1 :].strip(" "))
    raise InputError(f"'{shortened(text)}' is no claim: write it as in 'ux[3] = 21/19*l/(A*E)'")


def _is_in_point(text: str, equals: int) -> bool:
    """Tell the first equals sign of `moment[1] at x=3 = 22.5`."""
    before = text[max(0, equals - 40) : equals]
    return (
        bool(re.search(r"(\bat|@|,)\s*(x|y|xi|eta|ξ|η)\s*$", before)) and "=" in text[equals + 1 :]
    )


class Judge:
    """Judges claims about one problem, and about elements in general."""

    def __init__(self, results: Results | None) -> None:
        self._results = results
        self._references: dict[object, Reference] = {}

    def reference(self, method: str | None = None) -> Reference:
        """Return the true values by a method, or by the problem's own."""
        if (own := self._results) is None:
            raise InputError("there is no problem here; a general formula is named as in truss2d.K")
        method = method or own.method
        if method not in self._references:
            self._references[method] = Reference(own if method == own.method else own.by(method))
        return self._references[method]

    def solved(self, method: str | None = None) -> Results:
        """Return the solved problem: in high precision if its exact answer is too large."""
        try:
            self.reference(method).results.solve()
        except TooLargeError:
            self._approximate(method).solve()
        return self.reference(method).results

    def _approximate(self, method: str | None) -> Results:
        results = ApproximateResults(self.reference(method).results)
        self._references[results.method] = Reference(results)
        return results

    def judge_all(self, claims: Sequence[Claim]) -> list[Verdict]:
        """Return a verdict for each claim. A later one may follow from an earlier one."""
        verdicts: list[Verdict] = []
        for number, claim in enumerate(claims, 1):
            doing("judging claim", number, len(claims))
            verdicts.append(self.judge(claim, [v._case for v in verdicts if v._case]))
        return verdicts

    def judge(self, claim: Claim, earlier: Sequence[Case] = ()) -> Verdict:
        """Return a claim's verdict. A mechanism raises its own error."""
        verdict, pointed = self._judged(claim, earlier), with_other_decimal_points(claim.printed)
        if pointed != claim.printed and verdict.verdict in ("wrong", "unreadable"):
            other = self._judged(replace(claim, printed=pointed), earlier)
            return other if other.verdict not in ("wrong", "unreadable") else verdict
        return verdict

    def _judged(self, claim: Claim, earlier: Sequence[Case]) -> Verdict:
        try:
            reference, name = self._target(claim)
            values = _read(claim, name, reference)
            verdicts = [_verdict(claim, *value, reference, earlier) for value in values]
        except InputError as error:
            return Verdict("unreadable", str(error), claim)
        except TooLargeError:
            if isinstance(self.reference(claim.method).results, ApproximateResults):
                raise
            self._approximate(claim.method)
            return self._judged(claim, earlier)
        return max(verdicts, key=lambda verdict: VERDICTS.index(verdict.verdict))

    def _target(self, claim: Claim) -> tuple[Reference, Name]:
        if not (target := general_target(claim.of)):
            reference = self.reference(claim.method)
            return reference, reference.results.name(claim.of)
        key = (*target[:2], unmentioned_loads(target[2], claim.printed))
        if key not in self._references:
            self._references[key] = GeneralReference(*key)
        reference = self._references[key]
        return reference, reference.results.name(f"{target[2]}[1]")


def _read(claim: Claim, name: Name, reference: Reference) -> list[tuple[Name, Printed, int]]:
    names = [name]
    if _ALSO_CALLED.get(name.word) in reference.steps_of(name):
        names.append(replace(name, word=_ALSO_CALLED[name.word]))
    tables = {each: reference.results.expressions(each) for each in names}
    shapes = [table.shape for table in tables.values()]
    symbols = reference.symbols_for(name)
    text, sign = without_direction(claim.printed, name, symbols)
    values = read_printed(text, symbols, shapes, tables[name].labels)
    return [(next((n for n in names if v.fits(tables[n].shape)), name), v, sign) for v in values]


def _verdict(
    claim: Claim,
    name: Name,
    printed: Printed,
    sign: int,
    reference: Reference,
    earlier: Sequence[Case],
) -> Verdict:
    table = reference.results.expressions(name)
    if not printed.fits(table.shape):
        return _wrong_shape(claim, name, printed, table)
    factors, degree = scaling(printed, table, reference.model.units)
    if (
        sign < 0 and getattr(printed.tree, "kind", "") != "neg"
    ):  # −5 kN (C) says the same thing twice
        factors = [-factor for factor in factors]
    comparison = Comparison(printed, reference.symbols_for(name), factors, claim.tolerance, degree)
    case = Case(claim, name, reference, comparison, table)
    if case.grade <= Grade.ROUNDED:
        return Verdict(case.grade.name.lower(), message_of(case, ""), claim, _case=case)
    refuse_unconverted(case)
    cause = find_cause(case, earlier)
    explanation = " ".join(filter(None, [cause.sentence if cause else "", dimension_note(case)]))
    entries = [case.place(index) for index in case.off] if table.shape else []
    message = message_of(case, explanation)
    return Verdict(
        case.grade.name.lower(),
        message,
        claim,
        cause.name if cause else None,
        entries,
        explanation,
        case,
    )


def _wrong_shape(claim: Claim, name: Name, printed: Printed, table: Table) -> Verdict:
    shapes = [f"{s[0]}×{s[1]}" if s else "one value" for s in (table.shape, printed.shape)]
    why = f"{name} is {shapes[0]}, but what is printed is {shapes[1]}"
    mine, wanted = printed.shape or (1, 1), table.shape or (1, 1)
    spare = [a - b for a, b in zip(mine, wanted, strict=True)]
    # One row or column too many may be labels that were not recognised.
    if None in (printed.shape, table.shape) or (min(mine) > 1 and set(spare) <= {0, 1}):
        raise UnreadableError(why, printed.text, printed.tree.span)
    return Verdict("wrong", f"{why}.", claim)
