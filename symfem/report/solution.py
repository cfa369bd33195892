"""The worked solution: its sections, in the order of the lectures."""

from __future__ import annotations

from symfem.analysis.approximate import ApproximateResults
from symfem.errors import listing
from symfem.model.parts import choose
from symfem.report.answer_sections import AnswerSections
from symfem.report.claims_section import claims_section
from symfem.report.document import Document, say
from symfem.report.element_sections import ElementSections
from symfem.report.illustrations import Illustrations
from symfem.report.members import member_functions
from symfem.report.statement import assumptions_section, problem_section
from symfem.report.system_sections import SystemSections
from symfem.report.values import Values
from symfem.verify.judge import Judge

DETAILS = ("answers", "normal", "full")


def worked_solution(judge: Judge, detail: str = "normal") -> Document:
    """Return the worked solution of a problem, ending in the verdicts on its claims."""
    detail = choose(detail, DETAILS, "detail")
    results = judge.reference().results
    problem = results.problem
    model = results.model
    solvable = bool(model.restraints or model.springs or model.loads)
    results = judge.solved() if solvable else results
    approximate = isinstance(results, ApproximateResults)
    # A decimal answer means nothing while it depends on symbols that have no values.
    needed = (
        []
        if getattr(results, "keeps_symbols", True)
        else [s for s in model.unvalued if s not in model.samples]
    )
    values = Values(results)
    elements, system = ElementSections(values, detail), SystemSections(values, detail)
    document = Document(problem.title or "Worked solution", problem.source)
    add = document.blocks.extend
    figures = Illustrations(values)
    add(problem_section(values, figures.structure()))
    add(assumptions_section(values))
    end_of_assumptions = len(document.blocks)
    if detail != "answers" or not solvable:
        add(elements.geometry())
        add(elements.matrices())
        add(system.assembly() if elements.have_stiffness else [])
        loads = list(elements.loads())
        add(system.load_vector(loads) if loads or solvable else [])
    if solvable:
        add(system.supports() if detail != "answers" or needed else [])
    if needed:
        add([say("To go on, give values for %s in the table [symbols].", listing(needed))])
    elif solvable:
        answers = AnswerSections(values, detail)
        add(answers.displacements())
        add(figures.deformed())
        add(elements.results())
        add(member_functions(values))
        add(figures.element_results())
        add(answers.reactions())
        add(answers.equilibrium() if detail != "answers" else [])
    else:
        add([say("The problem has no supports, so there is no system to solve.")])
    add(claims_section(judge.judge_all(problem._claims), values))
    if approximate:
        at_samples = not needed and not getattr(results, "keeps_symbols", True)
        note = ApproximateResults.note + " The results are for the sample values." * at_samples
        document.blocks.insert(end_of_assumptions, say(note))
    elif values.rounded_any:
        note = (
            "Long fractions are shown as decimals along the way; the calculation itself is exact."
        )
        document.blocks.insert(end_of_assumptions, say(note))
    return document
