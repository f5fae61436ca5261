"""The figures that presets are made of. Each stands beside its source, or is called an assumption.

None was chosen for the answer that it gives.
"""

import difflib
import re
from dataclasses import dataclass
from functools import cache
from typing import Any

from epipolicy_core.files.countries import TABLE, country_named
from epipolicy_core.state.calendar import UPTAKE, USUAL_ROLLOUT
from epipolicy_core.state.citation import AUTHORS
from epipolicy_core.state.stakes import approximately, with_currency
from epipolicy_core.state.units import count, percent, significant

LIFE_YEARS = 40  # The presets' one rule: a life is worth this many years of output a head.
MADE_UP_DISEASE = {"infectious_days": 5, "bed_share": 0.01, "stay_days": 10, "fatality": 0.001}
_FREE_SHARE = 0.2
# COVID-19's fatality in per cent, by ten-year band of age: Verity et al. (2020).
_FATALITY_BY_AGE = (0.0016, 0.007, 0.031, 0.084, 0.16, 0.60, 1.9, 4.3, 7.8)


class Source:
    """A sentence, and the settings that it accounts for."""

    def __init__(self, text: str, /, **values: Any) -> None:
        self.text, self.values = text, values


class Inputs:
    """A country's or a disease's share of a preset. `phrase` is how a sentence names it."""

    def __init__(self, title: str, phrase: str, *sources: Source) -> None:
        self.title, self.phrase, self.sources = title, phrase, sources

    @property
    def values(self) -> dict[str, Any]:
        return {name: value for source in self.sources for name, value in source.values.items()}


def _over_65(share: float) -> Source:
    return Source(
        f"Assumed: the {percent(share)} of people who are over 65 are vaccinated first.",
        priority_share=share,
    )


def _country(row: dict[str, str]) -> Inputs:
    people, output = int(row["population"]), int(row["output_per_head"])
    older, per_100k = float(row["share_65_plus"]), float(row["icu_beds_per_100k"])
    money, peak = with_currency(approximately(output, 3), row["currency"]), row["covid_peak_icu"]
    return Inputs(
        row["name"],
        f"{row['article']} {row['name']}".strip(),
        Source(
            f"{count(people)} people, {percent(older)} of them over 65: {row['people_source']}.",
            population=people,
        ),
        Source(
            f"About {per_100k:g} intensive care beds per 100,000 people {row['icu_source']}. "
            "A guess: a fifth of them are free."
            + (f" COVID-19 filled {int(peak):,} at its peak: Our World in Data." if peak else ""),
            free_beds=max(round(_FREE_SHARE * per_100k * people / 1e5), 1),
        ),
        Source(
            f"GDP of {money} a head: {row['output_source']}.",
            currency=row["currency"],
            output_per_head=output,
        ),
        _over_65(older),
    )


COUNTRIES = {
    "example": Inputs(
        "Example country",
        "an example country",
        Source("Assumed: 10 million people.", population=10_000_000),
        Source("Assumed: 2,000 free intensive care beds.", free_beds=2000),
        Source("Assumed: output of $50,000 a head.", currency="$", output_per_head=50_000),
        _over_65(0.2),
    )
} | {key: _country(row) for key, row in TABLE.items()}

_OUTPUT_LOSS = Source(
    "The output lost to distancing is fitted to one lockdown: the UK's output fell 25% by April "
    "2020 (Office for National Statistics), and contacts 74% (Jarvis et al., BMC Medicine, 2020).",
    output_loss=0.46,
)
_GOVERNMENT = Source(
    "Assumed: people and government count the same costs, both weigh full hospitals, and "
    "intervening has a cost of 0.25.",
    people_ignore_overload=False,
    government_model="quadratic",
    linked=True,
    gamma_g=0.25,
    beta_g=1,
)
_FIRST_CASES = Source(
    "Assumed: on day 0 one in a million is infected, or at least one person, and none immune.",
    i0=1e-6,
    immune0=0,
)
_EVERY_DISEASE = (
    Source(
        "Assumed: full hospitals make an infection 1.6 times as deadly, as in the Jameel "
        "Institute's DAEDALUS model.",
        fatality_full=None,
        constant_cost=False,
    ),
    Source(
        f"A value judgement, not data: a life counts as {LIFE_YEARS} years of output a head in "
        "every preset, after Alvarez, Argente and Lippi (2021).",
        life_years=LIFE_YEARS,
    ),
    _OUTPUT_LOSS,
    _GOVERNMENT,
    _FIRST_CASES,
)


def _vaccine(wait: str, days: int, efficacy: int) -> tuple[Source, ...]:
    return (
        Source(f"Assumed: vaccination starts after {wait}.", vaccine_days=days),
        Source(
            f"Assumed: the vaccine reaches {UPTAKE:.0%} of people in {USUAL_ROLLOUT} days, about "
            f"the pace of 2021, and protects {efficacy}% of them.",
            rollout_days=USUAL_ROLLOUT,
            vaccine_share=round(UPTAKE * efficacy / 100, 9),
        ),
    )


_REPORT_9 = "Imperial College COVID-19 Response Team, Report 9 (2020)"
_BIGGERSTAFF = "Biggerstaff et al., BMC Infectious Diseases (2014)"
_PRESANIS = "Presanis et al., BMJ (2011)"
_FLU_ADMISSION = Source(
    "Assumed: 6 days from infection to a bed: 2 of incubation and 4 of illness.", admission_days=6
)

DISEASES = {
    "example": Inputs(
        "Example epidemic",
        "a made-up epidemic",
        Source(
            f"R₀ = 4, and 3 people in 100 million infected on day 0: {AUTHORS}.",
            kappa_star=4,
            i0=3e-8,
        ),
        Source(
            "Assumed: a 5-day infectious period, 1% of infections needing a bed for 10 days, "
            "and 0.1% fatal.",
            **MADE_UP_DISEASE,
        ),
        Source(
            "Made up, so that the switch is in sight: α is 100 with beds free and 1,500 with "
            "hospitals full.",
            alpha0=100,
            alpha1=1500,
        ),
        _OUTPUT_LOSS,
        _GOVERNMENT,
    ),
    "covid19": Inputs(
        "COVID-19",
        "COVID-19",
        Source(
            f"R₀ = 2.4, with a generation of 6.5 days: {_REPORT_9}.",
            kappa_star=2.4,
            infectious_days=6.5,
        ),
        Source(
            "Assumed: 12 days from infection to a bed: 5 of incubation and 7 of illness.",
            admission_days=12,
        ),
        Source(
            "Assumed: people over 65 are 18 times as likely as the rest to need a bed or to "
            "die, going by Report 9’s rates by age.",
            priority_risk=18,
        ),
        Source(
            "In Britain 4.4% of infections need hospital and 30% of those intensive care, for "
            f"10 days: {_REPORT_9}.",
            bed_share=0.0132,
            stay_days=10,
        ),
        Source(f"0.9% of infections are fatal in Britain: {_REPORT_9}.", fatality=0.009),
        *_vaccine("a year", 365, 90),
        Source(
            "Assumed: in a replay of 2020 to 2022, vaccination starts on 31 Dec 2020, or "
            "on day 0 if that is later.",
            vaccine_history="2020-12-31",
        ),
        *_EVERY_DISEASE,
    ),
    "flu1918": Inputs(
        "1918 influenza",
        "an influenza like 1918’s",
        Source(f"R₀ = 1.8, the median estimate for 1918: {_BIGGERSTAFF}.", kappa_star=1.8),
        Source("Assumed: a serial interval of 2.8 days, as in 2009.", infectious_days=2.8),
        Source(
            "1.1% of infections are fatal under 65 and 3.2% above: the Jameel Institute's "
            "DAEDALUS model. Assumed: 1.5% in every country, as with a fifth over 65.",
            fatality=0.015,
        ),
        Source(
            "By the same model, 12% need hospital, for 5 days. Assumed: a tenth of those need "
            "intensive care, about as in 2009.",
            bed_share=0.012,
            stay_days=5,
        ),
        _FLU_ADMISSION,
        Source(
            "By those fatalities, people over 65 are at 2.8 times the risk of the rest.",
            priority_risk=2.8,
        ),
        *_vaccine("six months, as in 2009", 183, 70),
        *_EVERY_DISEASE,
    ),
    "flu2009": Inputs(
        "2009 influenza",
        "the 2009 influenza",
        Source(f"R₀ = 1.46, the median estimate for 2009: {_BIGGERSTAFF}.", kappa_star=1.46),
        Source(
            "A serial interval of 2.8 days: Vink et al., American Journal of Epidemiology (2014).",
            infectious_days=2.8,
        ),
        Source(
            f"5 in 100,000 infections were fatal in England's first wave: {_PRESANIS}. Other "
            "studies give 1 to 10: Wong et al., Epidemiology (2013).",
            fatality=5e-5,
        ),
        Source(
            "That wave had 310 admissions to intensive care for 90 deaths, or 17 in 100,000 "
            f"infections: {_PRESANIS}.",
            bed_share=1.7e-4,
        ),
        Source("Assumed: a stay lasts 7 days.", stay_days=7),
        _FLU_ADMISSION,
        *_vaccine("six months", 183, 70),
        *_EVERY_DISEASE,
    ),
}


_BY_AGE = {
    "fatality": "Its ages (UN, 2019) give this country {}, at the rates of Verity et al. (2020).",
    "bed_share": "Assumed: the share follows a country’s ages as the fatality does, to {} here.",
}


@cache
def disease_in(disease: str, country: str) -> Inputs:
    """A disease as it is in one country: COVID-19 is as severe as its people are old."""
    usual, aged = DISEASES[disease], disease == "covid19" and country in TABLE
    risk = round(_covid_fatality(country) / _covid_fatality("uk"), 2) if aged else 1

    def local(source: Source) -> Source:
        text, values = source.text, dict(source.values)
        for name in values.keys() & _BY_AGE if risk != 1 else ():
            values[name] = significant(values[name] * risk, 3)
            text += " " + _BY_AGE[name].format(percent(values[name]))
        if source is _FIRST_CASES:
            values["i0"] = max(values["i0"], 1 / COUNTRIES[country].values["population"])
        return Source(text, **values)

    return Inputs(usual.title, usual.phrase, *map(local, usual.sources))


def _covid_fatality(country: str) -> float:
    shares = map(float, TABLE[country]["shares_by_age"].split())
    return sum(share * rate for share, rate in zip(shares, _FATALITY_BY_AGE, strict=True))


def suggestion(text: str) -> str:
    """A sentence with the presets nearest to an unknown name, or else with how they are named."""
    text = re.sub(r"(?<=[a-z])\W(?=\d)", "", text[:80].lower())
    first, *rest = re.split(r"[-_ ,]+", text)
    diseases = difflib.get_close_matches(first, DISEASES, 1, 0.55)
    place = "-".join(rest if diseases else [first, *rest])
    known = country_named(place)
    if countries := [known] if known else difflib.get_close_matches(place, TABLE, 2, 0.75):
        names = (f"{[*diseases, 'covid19'][0]}-{country}" for country in countries)
        return f"Did you mean {' or '.join(names)}?"
    return (
        "The presets are example, fig2 to fig5, and covid19, flu1918 or flu2009 joined to a "
        "country, as in covid19-uk, flu1918-south-korea, or covid19-example for any other."
    )


@dataclass(frozen=True)
class OfficialValue:
    """What a government counts for a death averted, in its own currency."""

    title: str
    country: str
    amount: float
    source: str


OFFICIAL_VALUES = {
    "uk-health": OfficialValue(
        "UK, by healthy years: £560,000",
        "uk",
        560_000,
        "HM Treasury's Green Book (2022) counts £70,000 for a healthy year. Assumed: a death "
        "costs eight.",
    ),
    "japan": OfficialValue(
        "Japan, roads: ¥259 million",
        "japan",
        259e6,
        "Japan's Cabinet Office (2007) counts ¥259 million for a road death, at 2004's prices.",
    ),
    "uk": OfficialValue(
        "UK, transport: £2.06 million",
        "uk",
        2.06e6,
        "HM Treasury and the Department for Transport (2020) count £2.06 million for a death.",
    ),
    "us": OfficialValue(
        "US, transport: $11.6 million",
        "us",
        11.6e6,
        "The US Department of Transportation counts $11.6 million for a death in 2020.",
    ),
}
