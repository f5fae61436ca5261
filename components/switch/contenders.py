"""The rival policies of the scenario on screen, side by side."""

from dash import html

from components.prose.notices import dearer, strictness
from components.shared.outcome_table import Row, definitions, outcome_table
from components.shared.style import NO_INTERVENTION, STYLES, Style
from components.shared.widgets import Children, card, note
from components.switch.curve import FAINT
from epipolicy_core.analysis.branch_names import policy_name
from epipolicy_core.state.document import Document
from solver import Result


def contenders(document: Document, best: Result) -> Children:
    """Every policy that no small change would improve, and doing nothing, side by side."""
    bold, faint = STYLES["government"], Style("", FAINT, width=2.6)
    rows = [Row(policy_name(document, best), best, bold, "the best")]
    rows += [
        Row(_rival_name(document, best, rival), rival, faint, _against(best, rival))
        for rival in best.alternatives
    ]
    if without := best.no_intervention:
        rows.append(Row(NO_INTERVENTION.name, without, remark=_against(best, without)))
    searched = all(warning.code != "incomplete-search" for warning in best.warnings)
    alone = "These inputs have one contender. Rivals appear when a value is moved near a switch."
    return card(
        "The contenders in this scenario",
        outcome_table(document, "The government’s rival policies", rows, against=without),
        note(alone) if searched and not best.alternatives else None,
        html.Small(definitions(document), className="help"),
        kind="contenders",
    )


def runner_up_style(document: Document, best: Result) -> Style:
    rival = best.alternatives[0]
    name = f"Runner-up: {_rival_name(document, best, rival).lower()}, {_against(best, rival)}"
    return Style(name, FAINT, width=2.6)


def _rival_name(document: Document, best: Result, rival: Result) -> str:
    name = policy_name(document, rival)
    kind = strictness(rival.summary, best.summary)
    return f"{name}, {kind}" if name == policy_name(document, best) else name


def _against(best: Result, other: Result) -> str:
    return dearer(other.burden.government_cost, best.burden.government_cost)
