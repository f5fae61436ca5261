"""The model explained: its diagram, equations, glossary, limits and source."""

import tomllib
import unicodedata
from collections.abc import Iterable
from pathlib import Path

from dash import dcc, html
from dash.development.base_component import Component

from components.model.diagram import model_diagram
from components.prose.answer import STANDING_LINE, TITLE
from components.shared.style import STYLES, labelled
from components.shared.widgets import Children, card
from solver.parameters import FIELDS

_EQUATIONS = Path(__file__).with_name("equations.md").read_text(encoding="utf-8")
_WORDS = tomllib.loads(Path(__file__).with_name("words.toml").read_text(encoding="utf-8"))

_SCENARIOS = {
    "baseline": "Nobody distances.",
    "nash": "Everyone does what is best for themselves, given what the others do.",
    "utilitarian": "Everyone keeps to the plan with the lowest average cost.",
    "government": "People stay selfish, and a government steers them with incentives.",
}


def model_guide() -> Children:
    equations = card("The equations", dcc.Markdown(_EQUATIONS, mathjax=True), kind="equations")
    limits = [html.Li([html.B(limit), " ", detail]) for limit, detail in _WORDS["limits"].items()]
    left = [_influences(), card("Limits", html.P(STANDING_LINE), html.Ul(limits), kind="limits")]
    columns = [html.Div(cards, className="stack") for cards in ([*left, _credit()], [equations])]
    return [html.Div(columns, className="columns"), _glossary()]


def _influences() -> Component:
    scenarios = [(labelled(STYLES[name]), meaning) for name, meaning in _SCENARIOS.items()]
    return card(
        "Who influences whom",
        html.P(
            "The government cannot touch the epidemic. It can only change what people find it "
            "worthwhile to do. After the paper’s Fig 1."
        ),
        model_diagram(),
        html.H3("The four lines on the plots"),
        _definitions(scenarios),
    )


def _glossary() -> Component:
    parameters = [([each.label, " ", _symbol(each.symbol)], each.help) for each in FIELDS.values()]
    parts = {"Terms": _definitions(_WORDS["terms"].items()), "Parameters": _definitions(parameters)}
    columns = [html.Div([html.H3(title), entries]) for title, entries in parts.items()]
    return card("Glossary", html.Div(columns, className="columns"), kind="glossary")


def _symbol(written: str) -> Component:
    subscript = unicodedata.normalize("NFKC", written[1:]).lstrip("_")
    return html.I([written[:1], html.Sub(subscript)], className="symbol")


def _definitions(entries: Iterable[tuple[Children, str]]) -> Component:
    pairs = [html.Div([html.Dt(term), html.Dd(meaning)]) for term, meaning in entries]
    return html.Dl(pairs, className="definitions")


def _credit() -> Component:
    authors = "Simon K. Schnyder, John J. Molina, Ryoichi Yamamoto and Matthew S. Turner"
    return card(
        "Credit",
        html.P([f"The model is by {authors}: ", html.Cite(TITLE), " (2023)."]),
        html.P(
            "Epipolicy is an independent implementation. The numerical method, the start from "
            "today, the roll-out, the way to a bed, lives and money, Plan, the exact and quadratic "
            "models, and any mistakes are its own. The paper writes κ* for R₀."
        ),
    )
