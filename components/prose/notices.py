"""How rival policies compare, and the solver's warnings in lives and money where those say more."""

from epipolicy_core.analysis.curves import Optimum
from epipolicy_core.analysis.outcomes import ACCURACY
from epipolicy_core.state.document import Document
from epipolicy_core.state.units import percent
from solver import Result
from solver.result import Notice, Summary


def strictness(rival: Optimum | Summary, best: Optimum | Summary) -> str:
    return "stricter" if rival.total_distancing > best.total_distancing else "looser"


def dearer(cost: float, best: float) -> str:
    """A policy's cost against the best one's: "0.15% dearer"."""
    share = abs((cost - best) / best) if best else 0
    margin = percent(share, 2) if share >= ACCURACY else f"under {ACCURACY:.1%}"
    return f"{margin} {'cheaper' if cost < best else 'dearer'}"


def _notice_text(document: Document, result: Result, notice: Notice) -> str:
    """The solver's message; for a near tie in real units, one with both policies' deaths."""
    if notice.code != "near-tie" or not document.units.real:
        return notice.message
    stakes, rival = document.stakes, result.alternatives[0]
    if "suppressed-indefinitely" in (result.branch, rival.branch):  # It has no toll to give.
        return notice.message
    deaths, own = (stakes.deaths_text(stakes.deaths(each)) for each in (rival, result))
    if deaths == own:
        return notice.message
    kind = strictness(rival.summary, result.summary)
    other = f"{kind} form of this policy" if rival.branch == result.branch else f"{kind} policy"
    return (
        f"It is a close call: a {other} has almost the same total cost, with {deaths} deaths "
        f"instead of {own}."
    )


def notice_texts(document: Document, result: Result) -> list[str]:
    return [_notice_text(document, result, notice) for notice in result.warnings]
