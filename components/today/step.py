"""The Today card: boxes for today's figures, or a file and the fit through it."""

import math

from dash import html

from components.shared.charts import chart
from components.shared.widgets import Children, Widget, button, card, field, note, table, text_box
from components.today import series, words
from components.today.chart import fit_figure
from components.today.series import fold
from components.today.words import PLAN
from epipolicy_core.analysis.plan.adoption import current
from epipolicy_core.files.kinds import counts_deaths
from epipolicy_core.fit import CONFIDENCE, Fit
from epipolicy_core.state import boxes, fitted, today
from epipolicy_core.state.document import Document
from epipolicy_core.state.observations import NO_OBSERVATIONS, remarks
from epipolicy_core.state.reviews import awaits_count
from epipolicy_core.state.schema import EDITABLE
from epipolicy_core.state.sources import COUNTRIES
from epipolicy_core.state.stakes import approximately
from epipolicy_core.state.units import counted, day_text, percent, rounded, significant
from solver import ParameterError

DEATHS = "Deaths in the last week"
_TITLE = "Where does the epidemic stand today?"
_DOSES = ("vaccinated", "vaccine_pace")
_LABELS = {"first_infected": "or people infected", "immune0": "Immune from infection"}


def typed_card(document: Document, extra: Children) -> Children:
    ready = today.is_set(document)
    fields = [field(name, _LABELS.get(name), explained=name not in _LABELS) for name in today.BOXES]
    outcome = words.situation(document)
    if not ready:
        outcome = "Fill these in, or go straight to the options to plan from the first cases."
    source: Children = [
        html.P(
            "Or fit them to a file of beds, cases or deaths: a CSV or a workbook, as an agency "
            "publishes it. The server keeps nothing of it.",
            className="muted",
        ),
        Widget("ObservedSource"),
    ]
    if document["observed"]:
        source = button("Back to the fit", look="quiet", edit={"today_typed": False})
    return card(
        _TITLE,
        html.Div([*fields, *map(field, _DOSES)], className="today-boxes"),
        html.P(outcome, id="situation", className="" if ready else "muted"),
        *(note(text, "warning") for text in words.doubts(document)),
        extra,
        html.Div(button(PLAN, look="primary", action="plan-from-typed")),
        *(_checks(document, by_fit=False) if ready and not awaits_count(document.values) else ()),
        html.Div(source, className="today-file"),
        kind="today",
    )


def fit_card(document: Document, extra: Children) -> Children:
    if document["deaths_typed"]:  # They may move the fit, and the plan starts from it as moved.
        document = current(document)
    found, findings = None, list[Children]()
    try:
        found = fitted.fitted(document)
        findings = _findings(document, found, fitted.from_fit(document), extra)
    except ParameterError as error:
        findings = [note(str(error), "warning")]
    outline, *cautions = remarks(document, found.state.date if found else None)
    if found:
        outline = f"{series.method(document, found)} The band is a {CONFIDENCE:.0%} range."
    figure = chart(
        "observed-series",
        "The series, the fit and the next four weeks",
        fit_figure(document, found),
        height=300,
        click={"observed_until": "customdata"},
        caption=f"{outline} Click a point to make its date today.",
    )
    warnings = [*_elsewhere(document), *(note(text, "warning") for text in cautions)]
    others = [
        button("Type today’s figures instead", look="quiet", edit={"today_typed": True}),
        button("Remove the series", look="quiet", edit=NO_OBSERVATIONS),
    ]
    left = html.Div([Widget("ObservedSource"), *series.choices(document), html.Div(others)])
    right = html.Div([figure, *warnings, *findings], id="observations")
    return card(_TITLE, html.Div([left, right], className="today-fit"), kind="today")


def _elsewhere(document: Document) -> list[Children]:
    if not (said := words.elsewhere(document)):
        return []
    if key := words.series_country(document):
        label = f"Use the figures for {COUNTRIES[key].phrase}"
        use = button(label, action="country", payload={"name": key})
        return [note([f"{said} ", use], "warning")]
    return [note(said, "warning")]


def _doses(planned: Document, name: str) -> Children:
    """A box for vaccination on the fit's today, which may not be day 0 yet."""
    label = EDITABLE[name].label
    box = text_box(label, boxes.text(planned, name), "set-beside-fit", name=name)
    return html.Label([label, box])


def _findings(document: Document, found: Fit, planned: Document, extra: Children) -> list[Children]:
    """`planned` is the document as it would be if it started from the fit."""
    state, units = found.state, document.units
    infected = [approximately(units.people(i)) for i in (state.i0, *state.i0_range)]
    immune = [percent(share, 2) for share in (state.immune0, *state.immune0_range)]
    low, median, high = (approximately(level) for level in found.fan[:, 14])
    rows = [
        ["People infected", infected[0], " to ".join(infected[1:])],
        ["Their trend", words.trend_text(state.growth), words.trend_range(*state.growth_range)],
        ["Immune from infection", immune[0], " to ".join(dict.fromkeys(immune[1:]))],
        [f"{series.level_unit(document).capitalize()} in two weeks", median, f"{low} to {high}"],
    ]
    header = [f"On {day_text(state.date)}", "Best estimate", f"{CONFIDENCE:.0%} range"]
    return [
        *(note(text, "warning") for text in (*found.cautions, *words.doubts(planned))),
        *series.mending(document, found),
        table("Today, by the fit", header, rows),
        html.Div([_doses(planned, name) for name in _DOSES], className="today-boxes"),
        extra,
        html.Div(button(PLAN, look="primary", action="plan-from-fit")),
        html.P(
            f"{series.assumptions(document, found)} The ranges take the disease and the population "
            f"of {approximately(units.population, 3)} as given.",
            className="muted",
        ),
        *_checks(planned, by_fit=True),
        series.back_test(document, found),
    ]


def _checks(planned: Document, *, by_fit: bool) -> list[Children]:
    """Two ways to correct the disease from today's state: by the deaths, and by the growth."""
    checks, kind = [], planned["observed_kind"] if by_fit else "occupancy"
    if not counts_deaths(kind):
        checks.append(_deaths_check(planned, kind, by_fit))
    acted = planned["vaccinated"] or planned["vaccine_due"] or planned["adopted_on"]
    acted = acted or any(level for _, level in planned["measures"])
    if planned["today_growth"] > 0 and not acted:
        checks.append(_growth_check(planned, by_fit))
    return checks


def _deaths_check(planned: Document, kind: str, by_fit: bool) -> Children:
    deaths = today.weekly_deaths(planned)
    typed, about = planned["deaths_typed"], counted(significant(deaths, 3), "death")
    title = f"This implies {'about ' if deaths >= 1 else ''}{about} last week. Is that so?"
    if typed and not words.deaths_missed(planned):
        title = f"This matches the {counted(typed, 'death')} last week that you typed."
    share = "that need a bed" if kind == "occupancy" else "that are reported"
    said = (
        f"The real figure, typed here, sets the share of infections {share}, and with it the "
        f"number infected{' and immune' * by_fit}."
    )
    text = f"{typed:,.12g}" if typed else rounded(deaths)
    return fold(title, html.P(said), text_box(DEATHS, text, "set-deaths", by_fit=by_fit))


def _growth_check(planned: Document, by_fit: bool) -> Children:
    r0, taken = today.implied_activity(planned) or 0, planned["kappa_star"]
    label, same = "No measures were in force", math.isclose(r0, taken, rel_tol=2e-3)
    return fold(
        "Is the disease new, with no measures in force yet?",
        html.P(f"Then this growth gives an R₀ of {r0:.3g}. The plan uses {taken:.3g}."),
        html.Div(button(label, disabled=same, action="no-measures", payload={"by_fit": by_fit})),
    )
