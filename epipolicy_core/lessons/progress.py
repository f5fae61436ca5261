"""A learner's progress through a step, with the step's texts filled in from the solver."""

from dataclasses import dataclass

from epipolicy_core.analysis.solvers import Solvers
from epipolicy_core.lessons.lesson import Step
from epipolicy_core.lessons.quotable import QuotedNumbers
from epipolicy_core.lessons.wording import Runs
from epipolicy_core.state.document import Document
from solver import SolverError


@dataclass(frozen=True)
class StepProgress:
    """Only what is on show at this stage is filled in, so that nothing else is solved."""

    numbers: QuotedNumbers  # Of the document on screen.
    begun: bool
    done: bool
    strayed: bool  # The plots show something other than what the words are about.
    question: str
    options: list[str]
    text: Runs
    instruction: str
    watched: dict[str, tuple[str, str]]  # Before, and now.
    explanation: Runs
    false_claims: list[str]


def progress(step: Step, document: Document, solvers: Solvers) -> StepProgress:
    moments = step.moments(document, solvers)
    before, now = moments["before"], moments["now"]
    begun = document["prediction"] is not None or step.has_moved(document)
    done = step.is_done(moments)
    return StepProgress(
        now,
        begun,
        done,
        strayed=not step.describes(moments),
        question=step.question.text(moments),
        options=[option.text(moments) for option in step.options],
        text=[] if begun else step.text.filled(moments),
        instruction=step.instruction(moments) if begun else "",
        watched={name: (_read(before, name), _read(now, name)) for name in step.watch if begun},
        explanation=step.explanation.filled(moments) if done else [],
        false_claims=step.false_claims(moments) if done else [],
    )


def _read(numbers: QuotedNumbers, name: str) -> str:
    try:
        return numbers.text(name)
    except SolverError:  # The control must stay, so that it can be moved back.
        return "not found"
