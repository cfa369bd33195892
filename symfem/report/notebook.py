"""Short documents that a notebook shows for a problem, a solution and a verdict."""

from __future__ import annotations

from symfem.analysis.results import FloatResults, PreciseResults, Results
from symfem.report.answer_sections import AnswerSections
from symfem.report.claims_section import claims_table, discrepancy
from symfem.report.document import Document, say
from symfem.report.element_sections import ElementSections
from symfem.report.markdown import to_markdown
from symfem.report.statement import assumptions_section, problem_section
from symfem.report.values import Values
from symfem.verify.verdict import Verdict

_LARGEST_SHOWN = 400  # unknowns


def problem_markdown(results: Results) -> str:
    """Return the data of a problem."""
    return _markdown(results, answers=False)


def solution_markdown(results: Results) -> str:
    """Return the answers of a solution."""
    return _markdown(results, answers=True)


def _markdown(results: Results, answers: bool) -> str:
    if isinstance(results, FloatResults) and results.model.size <= _LARGEST_SHOWN:
        results = PreciseResults(
            results.problem, 12, results.values, results.method, results.options
        )
    document, values, model = Document(results.problem.title), Values(results), results.model
    if model.size > _LARGEST_SHOWN:
        document.blocks.append(say(f"{len(model.element_ids)} elements and {model.size} unknowns."))
    elif answers:
        nodes, elements = AnswerSections(values, "answers"), ElementSections(values, "answers")
        parts = [
            nodes.displacements(),
            elements.results(),
            nodes.reactions(),
            assumptions_section(values),
        ]
        document.blocks += [block for part in parts for block in part]
    else:
        document.blocks += problem_section(values, [])
    return to_markdown(document)


def verdict_markdown(verdict: Verdict) -> str:
    """Return a claim beside the right value."""
    case = verdict._case
    values = {case.reference: Values(case.reference.results)} if case else {}
    blocks = [*discrepancy(verdict, values), *claims_table([verdict], values, "")]
    return to_markdown(Document("", blocks=blocks))
