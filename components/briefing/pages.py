"""What the briefing says: a page for the minister, a page for the analyst, and any pins."""

import datetime
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from components.briefing.annexes import comparison
from components.plan import tables
from components.plan.curve import Curve
from components.plan.fan import Frame
from components.prose import advice as words
from components.prose import measures, update
from components.prose.answer import CITATION, STANDING_LINE
from components.prose.what_if import most_telling
from components.shared.charts import Figure
from components.shared.inputs import assumptions
from components.shared.style import DASH_ARRAYS
from components.shared.svg import plot
from components.today.words import basis
from epipolicy_core.analysis.comparison import SolvedScenario
from epipolicy_core.analysis.plan.advice import Advice
from epipolicy_core.analysis.plan.assumptions import variant_today
from epipolicy_core.analysis.plan.surprises import WhatIf
from epipolicy_core.state import fitted, presets
from epipolicy_core.state.document import Document
from epipolicy_core.state.plan_settings import LEVELS_SOURCE
from epipolicy_core.state.schema import EDITABLE
from epipolicy_core.state.units import day_text, percent
from solver import __version__

_TEMPLATES = Environment(
    loader=PackageLoader("components", "briefing"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
# With no script to measure it, a page is kept to a page by counting letters, in a wide font and on
# Letter. Page 1 keeps its type: its pictures give way, and then its warnings pass on to page 2,
# whose type shrinks so as to take the same room.
_LINES, _LETTERS_A_LINE, _PIXELS_A_LINE, _LINES_A_ROW = 48.5, 106, 15.3, 2.45
_LEAST_HEIGHT, _FAIR_HEIGHT, _FULL_HEIGHT = 130, 180, 250
_MOST_ROWS, _LETTERS_A_CELL = 7, 30
_BACK_LETTERS, _LETTERS_A_ROW = 5300, 110
_MORE = "Page 2 has cautions about these figures."
_TECHNICAL = ("sigma", "government_model", "people_ignore_overload", "start_date")
_STATED_AS = {"life_years": "life_value", "i0": "first_infected"}


@dataclass(frozen=True)
class Contents:
    advice: Advice
    what_if: WhatIf
    pins: Sequence[SolvedScenario]
    link: str
    date: datetime.date


def briefing(contents: Contents) -> str:
    advice, document, option = contents.advice, contents.advice.document, contents.advice.picked
    subject = presets.subject(document).replace(" (edited)", "")  # Page 2 has every input.
    shown = tables.shown(advice)
    if len(shown) > _MOST_ROWS:
        shown = [each for each in shown if each is option or advice.names_of(each) != ["today"]]
    about = f"This is about {subject}. " * bool(document["name"])
    front: dict[str, Any] = {
        "title": document["name"] or f"A plan for {subject}",
        "situation": about + words.situation(document),
        "headline": measures.headline(advice, option),
        "announcement": f"{measures.change(advice, option)} {measures.next_review(advice, option)}",
        "news": update.against_plan(advice),
        "why_best": words.why_best(advice),
        "rule": measures.rule_text(document, option.plan),
        "changes": most_telling(advice, contents.what_if),
    }
    warnings, data = words.warnings(advice), (*basis(document), words.already_due(document))
    large = 1.6 * (len(front["title"]) // 40 + len(front["headline"]) // 62)  # Second lines.
    large += sum(len(tables.row(advice, each)[0].small) // _LETTERS_A_CELL for each in shown)
    told = [*front["changes"], " ".join(front["news"])]
    told += [front[name] for name in ("situation", "announcement", "why_best", "rule")]

    def room(*more: str) -> float:
        lines = sum(
            math.ceil(len(text) / _LETTERS_A_LINE) + 0.25 for text in (*told, *more) if text
        )
        return _PIXELS_A_LINE * (_LINES - lines - large - _LINES_A_ROW * len(shown))

    first = sum(
        room(" ".join([*warnings[: n + 1], _MORE])) >= _FAIR_HEIGHT for n in range(len(warnings))
    )
    caution = " ".join(warnings[:first] + [_MORE] * (first < len(warnings)))
    height = round(min(max(room(caution), _LEAST_HEIGHT), _FULL_HEIGHT))
    back: dict[str, Any] = {
        "cautions": warnings[first:],
        "levels": tables.level_rows(advice, option, every=True),
        "levels_source": _levels_source(advice),
        "assumptions": _assumptions(document),
        "futures": _futures(document),
        "basis": [each for each in data if each not in warnings],
    }
    rows = len(document["levels"]) + len(back["assumptions"]) / 2
    crowding = max((_letters(back) + _LETTERS_A_ROW * rows) / _BACK_LETTERS, 1)
    frame, curve = Frame(advice), Curve(advice)
    return _TEMPLATES.get_template("pages.html").render(
        **front,
        **back,
        caution=caution,
        back_size=round(8.5 / crowding**0.5, 2),
        header=tables.header(advice),
        options=[(tables.row(advice, each), each is option) for each in shown],
        levels_header=tables.LEVELS_HEADER,
        patients=_picture(frame.figure(option), 380, height, "Patients and levels", "day "),
        patients_caption=frame.caption,
        curve=_picture(
            curve.figure(option, 0.032, 13 / (height - 38)),
            315,
            height,
            "Deaths against output lost",
        ),
        curve_axis=curve.title,
        date=day_text(contents.date),
        dashes=DASH_ARRAYS,
        comparison=comparison(document, contents.pins),
        link=contents.link,
        standing_line=STANDING_LINE,
        version=__version__,
        citation=CITATION,
    )


def _picture(figure: Figure, width: int, height: int, name: str, prefix: str = "") -> Markup:
    """One unit is a pixel at A4's width, so its type is just over 9 pt."""
    figure["layout"]["xaxis"]["nticks"] = 4
    drawn = plot(figure, 68, 18, width - 22, height - 20, prefix)
    opening = f'<svg viewBox="0 0 {width} {height}" font-size="12.3" role="img"'
    return Markup(f'{opening} aria-label="{name}">{drawn}</svg>')


def _letters(content: object) -> int:
    if isinstance(content, dict | list | tuple):
        return sum(map(_letters, content.values() if isinstance(content, dict) else content))
    return len(content) if isinstance(content, str) else 0


def _levels_source(advice: Advice) -> str:
    usual = advice.document["levels"] == EDITABLE["levels"].opening
    source = LEVELS_SOURCE if usual else "The levels were set by whoever made this scenario."
    stated = measures.in_force_text(advice) if advice.in_force.since else ""
    return f"Each level includes those below it. {source} {stated}"


def _assumptions(document: Document) -> list[tuple[str, str]]:
    """Each source beside the figures that it accounts for, and then the rest."""
    unsaid = [
        *_TECHNICAL,
        *(name for name in ("f", "f_g", "beta_g") if document[name] in (1, None)),
    ]
    unsaid += ["patients"] * bool(fitted.fit_in_use(document))  # The fit only comes near the count.
    stated = {label: text for label, (text,) in assumptions([document.edit(phases=())]).items()}
    for name in unsaid:
        stated.pop(EDITABLE[name].label, None)
    if variant := variant_today(document):
        share, faster = percent(variant.share, 2), percent(variant.advantage)
        severity = f"{variant.severity:g} times as severe"
        stated["A variant"] = f"{share} of cases today, {faster} faster, {severity}"

    def taken(labels: Sequence[str]) -> str:
        return "; ".join(f"{label}: {stated.pop(label)}" for label in labels if label in stated)

    preset, texts, rows = presets.preset_of(document), presets.sources(document), []
    for source in preset.sources if preset else ():
        labels = [
            EDITABLE[name].label
            for each in source.values
            if (name := _STATED_AS.get(each, each)) in EDITABLE
        ]
        if source.text in texts:
            texts.remove(source.text)
            rows.append((taken(labels), source.text))
    rest = taken([*stated])
    rows.append((rest, " ".join(texts) or "Set by whoever made this scenario." * bool(rest)))
    unplaced = " ".join(text for figures, text in rows if not figures).strip()
    return [row for row in rows if row[0]] + [("Other", unplaced)] * bool(unplaced)


def _futures(document: Document) -> str:
    return (
        f"{words.definitions(document)} They differ in today’s state, in how well measures work, "
        "in how much people react, and in transmission’s drift. In nine of ten, fatality is within "
        f"a factor of {document['fatality_range']:g} of the figure above, output lost within "
        f"{document['output_range']:g}, and the cost of intervening within "
        f"{document['intervening_range']:g}."
    )
