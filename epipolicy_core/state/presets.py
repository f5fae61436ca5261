"""Scenarios to start from: a disease in a country, or one of the paper's figures.

A document holds its own numbers, and only names the preset that it came from.
"""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Any
from urllib.parse import parse_qsl, urlencode

from epipolicy_core.files.countries import TABLE, country_named
from epipolicy_core.state import fitted, reviews
from epipolicy_core.state.citation import AUTHORS
from epipolicy_core.state.document import OPENING, Document, stated
from epipolicy_core.state.migrations import RETIRED
from epipolicy_core.state.schema import UPLOAD
from epipolicy_core.state.sources import (
    COUNTRIES,
    DISEASES,
    LIFE_YEARS,
    MADE_UP_DISEASE,
    OFFICIAL_VALUES,
    Source,
    disease_in,
    suggestion,
)
from epipolicy_core.state.units import count
from epipolicy_core.state.value_types import shown, written
from solver import ParameterError

EXAMPLE = "example"  # What the bare address opens, and the made-up country and disease.
RULE = "rule"  # The presets' own value of a life, beside the official ones.

_SEVERITY = ("fatality", "bed_share")
DISEASE_INPUTS = ("kappa_star", "infectious_days", "admission_days", "stay_days", *_SEVERITY)
COUNTRY_INPUTS = ("population", "free_beds", "output_per_head", "currency", "priority_share")
_LOCAL_INPUTS = (*_SEVERITY, "i0")  # Of a disease, but they depend on the country.
_PLANNING = ("levels", "measures", "cost_margin", "today_typed", *reviews.NOT_ADOPTED)
_JUDGEMENTS = ("output_loss", "gamma_g", "beta_g")


@dataclass(frozen=True)
class Preset:
    title: str
    phrase: str  # As a sentence names it.
    disease: str | None = None  # The paper's figures have none.
    country: str = EXAMPLE
    of_figure: tuple[Source, ...] = ()

    @property
    def sources(self) -> tuple[Source, ...]:
        if self.disease is None:
            return self.of_figure
        return disease_in(self.disease, self.country).sources + COUNTRIES[self.country].sources

    @property
    def values(self) -> Mapping[str, Any]:
        return {name: value for source in self.sources for name, value in source.values.items()}


def _name(disease: str, country: str) -> str:
    return EXAMPLE if disease == country == EXAMPLE else f"{disease}-{country}"


def _combined(disease: str, country: str) -> Preset:
    what, where = DISEASES[disease], COUNTRIES[country]
    title = what.title if country == EXAMPLE else f"{what.title}, {where.title}"
    return Preset(title, f"{what.phrase} in {where.phrase}", disease, country)


def _paper(figure: int, subject: str, reading: str, **values: Any) -> Preset:
    world = Source(
        "Assumed, as the paper has no real units: 10 million people with an output of $50,000 a "
        "head, a 5-day infectious period, 1% of infections needing a bed for 10 days, and 0.1% "
        "fatal.",
        population=10_000_000,
        output_per_head=50_000,
        **MADE_UP_DISEASE,
    )
    sources = (Source(f"{AUTHORS}, {reading}", **values), world)
    return Preset(f"Paper, Fig {figure}: {subject}", f"the paper’s Fig {figure}", of_figure=sources)


PAPER = {
    "fig2": _paper(
        2,
        "constant cost",
        "Fig 2, with costly intervention.",
        alpha0=400,
        alpha1=400,
        constant_cost=True,
    ),
    "fig3": _paper(
        3,
        "full hospitals",
        "Fig 3D: see the Nash line. The government is our addition.",
        alpha1=400,
        i_hc=0.1,
        sigma=300,
    ),
    "fig4": _paper(4, "the switch", "Fig 4, on the side that holds the line.", alpha1=3000),
    "fig5": _paper(
        5, "a high peak", "Fig 5, below the switch. The cost of 2,000 is our choice.", alpha1=2000
    ),
}
_EVERY = {_name(d, c): _combined(d, c) for d in DISEASES for c in COUNTRIES} | PAPER
_TITLED = {preset.title.casefold(): name for name, preset in _EVERY.items()}


def preset_scenario(name: str) -> Document:
    """Return a preset by name. Raises ParameterError, suggesting the nearest names."""
    if (known := preset_named(name)) is None:
        raise ParameterError(f"preset {shown(name)} is unknown. {suggestion(name)}", "preset")
    return _scenario(known)


@cache
def _scenario(name: str) -> Document:
    preset = _EVERY[name]
    swept = "alpha" if preset.disease in (None, EXAMPLE) else "life_years"
    return stated({**preset.values, "preset": name, "sweep_axis": swept})


def preset_named(text: str) -> str | None:
    """The preset with this name or title, in any letter case, and by any name of its country."""
    name = _TITLED.get(text.casefold(), text.casefold())
    disease, _, country = name.partition("-")
    return next((n for n in (name, f"{disease}-{country_named(country)}") if n in _EVERY), None)


def preset_of(document: Document) -> Preset | None:
    return _EVERY.get(_current_name(document))


def country_of(document: Document) -> str:
    """The country of the preset that a document names, or else the example."""
    return _EVERY.get(_current_name(document), _EVERY[EXAMPLE]).country


def unedited(document: Document) -> Document:
    """The preset that a document names, or else the example."""
    return preset_scenario(_current_name(document) if preset_of(document) else EXAMPLE)


def _current_name(document: Document) -> str:
    name: str = document["preset"]
    return _name(*RETIRED[name]) if name in RETIRED else name


def is_edited(document: Document) -> bool:
    """Whether the scenario differs from the preset that it names."""
    return preset_of(document) is None or not document.shows(unedited(document))


def with_disease(document: Document, disease: str) -> Document:
    """Start another disease afresh, keeping the country and the user's own judgements."""
    if disease in PAPER:
        return _set_aside(document).showing(preset_scenario(disease))
    document = _taken_back(document)
    preset, start = preset_of(document), unedited(document)
    name = _name(disease, country_of(document))
    kept = [*COUNTRY_INPUTS, "beds_typed", "country_name", "life_typed", "life_currency"]
    judged = preset and preset.disease and document["preset"] not in RETIRED
    if judged:
        kept += _JUDGEMENTS
    own = {key: document[key] for key in kept if not _agree(document[key], start[key])}
    own |= {key: document[key] for key in _PLANNING}
    afresh = stated({**_EVERY[name].values, **own, "preset": name})
    years = _chosen_years(document)
    if document["life_typed"] is not None or (judged and not _agree(years, start["life_years"])):
        typed = {key: document[key] for key in ("life_typed", "life_currency")}
        afresh = afresh.edit(life_years=years, **typed)
    if document.values["vaccine_date"] and document["vaccine_wait"] is None:  # It was typed.
        typed = {key: document.values[key] for key in ("start_date", "vaccine_date", "vaccinated")}
        pace = document["vaccine_pace"] or afresh["vaccine_pace"]
        afresh = afresh.restated(**typed, vaccine_pace=pace)
    return fitted.keeping_deaths(fitted.with_today_of(document, document.showing(afresh)))


def _chosen_years(document: Document) -> float:
    """The value of a life in years of output, as it was before a low α pulled it down."""
    stakes = document.stakes
    alpha0 = document["alpha_g0_wanted"] or document["alpha_g0"]
    return float(alpha0 * stakes.unit_cost / (stakes.fatality * stakes.output_per_head))


def _set_aside(document: Document) -> Document:
    """Store the user's scenario in `set_aside` while one of the paper's figures replaces it."""
    if document["preset"] in PAPER or document.shows(preset_scenario(EXAMPLE)):
        return document
    own = {
        name: written(value)
        for name, value in document.scenario.items()
        if value != OPENING.values[name] and name not in UPLOAD
    }
    costs = {name: written(document[name]) for name in ("alpha0", "alpha_g0", "alpha_g1", "i0")}
    return document.edit(set_aside=urlencode(own | costs, safe=":,"))


def _taken_back(document: Document) -> Document:
    """Restore the scenario that `_set_aside` stored, if any."""
    if document["preset"] in PAPER and document["set_aside"]:
        earlier = stated(dict(parse_qsl(document["set_aside"], keep_blank_values=True)))
        document = document.showing(earlier)
    return document.edit(set_aside="")


def with_country(document: Document, country: str) -> Document:
    """Move the same disease elsewhere.

    The disease's severity follows the country's ages, unless it was typed. A life keeps its value
    in years of output, unless it was typed in that country's currency.
    """
    document = _taken_back(document)
    if document["preset"] in PAPER:  # A figure has no country, but the example has its disease.
        document = with_disease(document, EXAMPLE)
    preset = preset_of(document)
    disease = (preset and preset.disease) or EXAMPLE
    name, values = _name(disease, country), COUNTRIES[country].values
    usual = (unedited(document), DISEASES[disease].values)
    local = {
        key: _EVERY[name].values[key]
        for key in _LOCAL_INPUTS
        if preset and any(_agree(document[key], each[key]) for each in usual)
    }
    rate = values["output_per_head"] / document["output_per_head"]
    ends = {end: document[end] and document[end] * rate for end in ("life_low", "life_high")}
    moved = document.edit(fatality=local.get("fatality", document["fatality"]))  # α follows.
    moved = moved.restated(
        **values, **ends, **local, preset=name, beds_typed=False, country_name=""
    )
    if document["life_typed"] is not None and document["life_currency"] == values["currency"]:
        with suppress(ParameterError):  # If α would be out of range, keep the years of output.
            moved = moved.edit(life_value=document["life_typed"])
    return fitted.keeping_deaths(fitted.with_today_of(document, moved))


def life_value(document: Document, key: str) -> float:
    """An official value, or the rule's. Abroad, it is as many years of output."""
    if key == RULE:
        return float(LIFE_YEARS * document["output_per_head"])
    official = OFFICIAL_VALUES[key]
    if is_at_home(document, official.country):
        return official.amount
    home = COUNTRIES[official.country].values
    return float(official.amount / home["output_per_head"] * document["output_per_head"])


def is_at_home(document: Document, country: str) -> bool:
    """Whether this country's amounts of money apply as they are: dollars do not, in Ecuador."""
    same_money = COUNTRIES[country].values["currency"] == document["currency"]
    return same_money and country_named(country_name(document) or "") in (country, None)


def beds_doubt(document: Document) -> str:
    """Say that the free beds are a guess, while they are still a real country's preset ones."""
    if (country := country_of(document)) == EXAMPLE or document["beds_typed"]:
        return ""
    values, row = COUNTRIES[country].values, TABLE[country]
    beds = values["free_beds"] * document["population"] / values["population"]
    if not _agree(document["free_beds"], beds):
        return ""
    said = "The free intensive care beds are a guess: type your own."
    if row["covid_peak_icu"] and country_name(document) == row["name"]:
        return f"{said} COVID-19 filled {int(row['covid_peak_icu']):,} at its peak."
    return said


def chosen_life(document: Document) -> str | None:
    """The key of the official value of a life, or the rule, that the document has."""
    keys = (RULE, *OFFICIAL_VALUES)
    return next((k for k in keys if _agree(life_value(document, k), document["life_value"])), None)


def disease_is_edited(document: Document) -> bool:
    preset = preset_of(document)
    if preset is None or preset.disease is None:
        return is_edited(document)
    start = unedited(document)
    return not _holds(document, {name: start[name] for name in DISEASE_INPUTS})


def country_is_edited(document: Document) -> bool:
    values = COUNTRIES[country_of(document)].values
    if document["priority_risk"] == 1:  # Then the share that would go first has no effect.
        del values["priority_share"]
    return not _holds(document, values)


def country_name(document: Document) -> str | None:
    """The country as named, or the preset's unless its population or currency has changed."""
    if document["country_name"]:
        return str(document["country_name"])
    if country_of(document) == EXAMPLE:
        return None
    country = COUNTRIES[country_of(document)]
    same_size = math.isclose(document["population"], country.values["population"], rel_tol=0.03)
    same_money = document["currency"] == country.values["currency"]
    return country.title if same_size and same_money else None


def title(document: Document) -> str:
    """A short name that is true of the scenario: "COVID-19, UK, edited"."""
    preset = preset_of(document)
    if document["disease_name"] or document["country_name"]:
        disease = DISEASES[preset.disease].title if preset and preset.disease else "An epidemic"
        where = country_name(document) or _people(document)
        return f"{document['disease_name'] or disease}, {where}"
    if preset is None:
        return "Your own scenario"
    if preset.disease and _is_elsewhere(document, preset):
        return f"{DISEASES[preset.disease].title}, {_people(document)}"
    if document["preset"] in RETIRED:
        return f"{preset.title}, from an earlier preset"
    return f"{preset.title}, edited" if is_edited(document) else preset.title


def subject(document: Document) -> str:
    """The disease and the country, to end a sentence: "COVID-19 in the UK"."""
    preset = preset_of(document)
    changed = " (edited)" if disease_is_edited(document) else ""
    what = DISEASES[preset.disease].phrase + changed if preset and preset.disease else ""
    if preset and not (what or document["disease_name"] or document["country_name"]):
        return preset.phrase + changed
    return f"{document['disease_name'] or what or 'your own epidemic'} {place(document)}"


def place(document: Document) -> str:
    """Where the epidemic is: "in the UK", or "among 5 million people"."""
    if (name := country_name(document)) and not document["country_name"]:
        name = COUNTRIES[country_of(document)].phrase
    return f"in {name}" if name else f"among {_people(document)}"


def sources(document: Document) -> list[str]:
    """Where the inputs come from. A source is left out once its figures have been changed."""
    preset = preset_of(document)
    if preset is None:
        return []
    prioritised = document["priority_risk"] != 1 and document["vaccine_time"] is not None
    used = (each for each in preset.sources if prioritised or "priority_share" not in each.values)
    lines = [source.text for source in used if _holds(document, source.values)]
    if (official := OFFICIAL_VALUES.get(chosen_life(document) or "")) is not None:
        lines.append(official.source)
    if document["preset"] in RETIRED:
        lines.append("The other inputs come from an earlier preset, whose costs were made up.")
    elif is_edited(document):
        lines.append("The other inputs were set by whoever made this scenario.")
    return lines


def _is_elsewhere(document: Document, preset: Preset) -> bool:
    if preset.country == EXAMPLE:
        return preset.disease != EXAMPLE or document["population"] != preset.values["population"]
    return country_name(document) is None


def _people(document: Document) -> str:
    return f"{count(document['population'])} people"


def _holds(document: Document, values: Mapping[str, Any]) -> bool:
    return all(_agree(document[name], value) for name, value in values.items())


def _agree(ours: Any, theirs: Any) -> bool:
    if isinstance(ours, int | float) and isinstance(theirs, int | float):
        return math.isclose(ours, theirs, rel_tol=1e-6)
    return bool(ours == theirs)
