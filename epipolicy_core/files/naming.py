"""What a series counts, and in which unit: known only from a plain name whose shape agrees."""

import re

import numpy as np

from epipolicy_core.files.kinds import LEVELS
from epipolicy_core.files.tables import Indices
from solver.result import Array

# A name is plain only if all of its words are here, so that any qualifier leads to a question.
_VOCABULARY = {
    "cases": "cases? infections? f(ä|ae)lle fall cas[io]?s? positivi",
    "deaths": "deaths? died todesf(ä|ae)lle d[eé]c[eè]s decessi deceduti muertes fallecidos",
    "new": "new neue? nuovi nuevos nouveaux novos nya",
    "daily": "daily t(ä|ae)glich",
    "weekly": "weekly",
    "monthly": "monthly",
    "cumulative": "cumulative cum",
    "total": "total gesamt",
    "ward": "icu hospital hosp intensive",
    "beds": "beds",
    "occupied": "occupancy occupied census",
    "patients": "patients inpatients current(ly)?",
    "ill": "active prevalence",
    "filler": "covid 19 confirmed reported number of count values? in care adults? people",
}
_WORD = re.compile("|".join(f"(?P<{k}>{v})" for k, v in _VOCABULARY.items()).replace(" ", "|"))
_UNITS = {
    "per-million": r"per (million|1 ?m|1 ?000 ?000)\b",
    "per-100k": r"(per )?(100 ?(k|000)|hundred thousand)\b",
    "percent": r"%|percent(age)?",
}
# Parts of names, which put a file's columns in order, or call for a question.
_HINTS = {
    "other": r"popul|bev(ö|oe)lk|test|vacc|recover|free|frei|capac|kapaz|availab|reserve|non ?cov",
    "deaths": r"death|dead|died|dece[ads]|d[eé]c[eè]s|todes|fallec|muert|死",
    "admitted": r"admi[st]|aufnahm|ingres",
    "beds": r"icu|intensiv|hosp|osped|occup|bed|patient|severe|\brea\b|covid aktuell|重症|入院",
    "icu": r"\bicu\b|intensiv|critic|\buci\b|\brea\b|ventil",
    "hospital": r"hosp|osped|inpatient|入院",
    "ill": r"preval|activ|aktiv|totale positivi",
    "cases": r"cas[eio]|conf|positi|f(ä|ae|a)ll|infe[ck]t|in[cz]iden|陽性|感染",
    "rate": r"\brate|ratio\b|taux|tasa|in[cz]iden|\bper\b|\bpro\b|share|propor|pct|thousand|000"
    r"|100 ?k|%|percent",
    "total": r"total|gesamt|\bcum",
    "mean": r"\bav(g|erage)|mean|smooth|mittel",
    "wastewater": r"waste ?water|sewage|abwasser|eaux us|aguas resid|riool|下水|copies|\b(rna|gc)\b"
    r"|vir(al|us) ?l(oad|ast)|[ck]on[cz]entra|pmmo ?v",
}
# Words that say which deaths or cases count, or how they are dated.
_DEFINITION = r" within \d+ days (of|after).*|(?<=deaths) within \d+ days| by (\w+ )?date.*"


def hints(name: str) -> set[str]:
    """Return the keys of `_HINTS` that a name suggests."""
    text = _spaced(name)
    return {hint for hint, pattern in _HINTS.items() if re.search(pattern, text)}


def relevance(name: str) -> int:
    """Rank a name by how well its series would show where an epidemic stands."""
    found, words = hints(name), _words(name)
    ranks = {"other": -9, "deaths": 10, "admitted": 10, "beds": 30, "ill": 20, "cases": 20}
    rank = next((rank for hint, rank in ranks.items() if hint in found), 0)
    merits = ("?" not in words) + ("new" in words) + ("icu" in found)
    return rank + merits - len({"total", "rate"} & found)


def is_plain(name: str) -> bool:
    """Whether a name has only known words for a quantity or a unit, and so names no place."""
    return "?" not in _words(name)


def names_a_quantity(name: str) -> bool:
    """Whether a name, such as a row's, says in known words that it counts cases, deaths or beds."""
    words = _words(name)
    return "?" not in words and bool(words & {"cases", "deaths", "ward", "ill"})


def kind_of(name: str, days: Indices, values: Array) -> tuple[str, str]:
    """Return the kind of a series of two values or more, and any cause to ask instead."""
    words, step, found = _words(name), _step(days), hints(name)
    if words == {"deaths"} and np.mean(np.diff(values) < 0) > 0.25:  # So they are no running total.
        words.add("new")
    named, levelling = _named_kind(words, step) or "", _is_running_total(days, values)
    # "Deaths 28 days" are those soon after a test.
    before = "(last|past) " * ("deaths" in found)
    window = re.search(rf"\b{before}(?P<days>1[04]|2[18]|30) ?(d|days?|tage)\b", _spaced(name))
    doubt = ""
    if "wastewater" in found:
        doubt = "seems to measure wastewater, and no kind of series fits that."
    elif window and "mean" not in found:
        doubt = f"counts over {window['days']} days, and no kind of series fits that."
    elif not named:
        doubt = "does not say plainly what it counts."
    elif named == "cumulative":
        doubt = "" if _never_falls(values) else "is named as a running total, but it falls."
        if not (levelling or "cumulative" in words) and step in ("weekly", "monthly"):
            doubt = doubt or f"could be a running total, or a {step} total."
    elif levelling:
        doubt = "hardly ever falls, as if it were a running total."
    elif len(values) > 7 and np.mean((np.diff(values) == 0) & (values[1:] >= 20)) > 0.6:
        doubt = "hardly changes, as if it were a capacity or a figure carried forward."
    elif named not in (*LEVELS, step):
        doubt = f"is named like a {named} count, but its dates are spaced otherwise."
    of_deaths = "deaths" if named == "daily" else f"{named}-deaths"
    return of_deaths if "deaths" in words else named, doubt


def scale_of(name: str, title: str, kind: str, values: Array, in_percent: bool) -> tuple[str, str]:
    """Return the unit in the same way. `title` is the table's, and `in_percent` its cells'."""
    text, found = _spaced(name), hints(name)
    unit = next((unit for unit, form in _UNITS.items() if re.search(form, text)), None)
    if in_percent or unit == "percent":
        doubt = "is a percentage, which could be of beds or tests, and not of all people."
        return "percent", doubt * (kind != "prevalence" or "?" in _words(name))
    if not unit and "rate" in found and "wastewater" not in found:
        return "", "is named like a rate, with no known unit."
    if not unit and re.search(r"\b(per|pro|je|por|pour) (1|million)", _spaced(title)):
        return "", "could be a rate, as the table's title speaks of one."
    if not unit and np.mean(values % 1 != 0) > 0.5 and "mean" not in found:
        return "", "has decimals, which counts of people do not."
    return unit or "count", ""


def _words(name: str) -> set[str]:
    """Return the keys of `_VOCABULARY` for a name's words, and "?" if any is unknown."""
    text = re.sub(f"(rates? )?({'|'.join(_UNITS.values())})", " ", _spaced(name))
    text = re.sub(r"^in bed$|currently infected", "active", text)
    meanings = (_WORD.fullmatch(word) for word in text.split())
    return {str(match.lastgroup) if match else "?" for match in meanings} - {"filler"}


def _named_kind(words: set[str], step: str | None) -> str | None:
    """Return the kind that a plain name states, with deaths taken as cases."""
    beds = words - {"daily", "total", "beds", "patients"} == {"ward", "occupied"}
    if beds or words == {"ward", "patients"}:
        return "occupancy"
    if words - {"cases"} == {"ill"}:
        return "prevalence"
    if len(words & {"cases", "deaths"}) != 1:
        return None
    rest = words - {"cases", "deaths"}
    if rest and rest <= {"total", "cumulative"}:
        return "cumulative"
    if rest == {"new"}:
        return step or "daily"
    return next((p for p in ("daily", "weekly", "monthly") if rest - {"new"} == {p}), None)


def _step(days: Indices) -> str | None:
    """Return how far apart most dates are, if that is under a week, a week or a month."""
    gaps = np.diff(days)
    steps = {"weekly": gaps == 7, "monthly": (gaps >= 28) & (gaps <= 31), "daily": gaps < 7}
    return next((step for step, fits in steps.items() if fits.mean() >= 0.5), None)


def _never_falls(values: Array) -> bool:
    """Allow for corrections: a few of any size, and any number that are slight."""
    falls = -np.diff(values)
    large = (falls > 0.01 * values[:-1]).sum()
    slight = falls[(falls > 0) & (falls <= 0.01 * values[:-1])].sum()
    few = large <= len(values) // 20 and slight <= 0.05 * (values[-1] - values[0])
    return bool(few and values[-3:].max() >= 0.9 * np.quantile(values, 0.95))


def _is_running_total(days: Indices, values: Array) -> bool:
    """Whether a series rises for longer, or levels off more, than a growing epidemic would."""
    if not _never_falls(values) or (np.diff(values) > 0).sum() < 14:
        return False
    first, middle, last = np.log(np.maximum(values[[0, len(values) // 2, -1]], 1))
    return bool(days[-1] - days[0] > 90 or last - middle < (middle - first) / 3)


def _spaced(name: str) -> str:
    apart = re.sub(r"(?<=[a-z])(?=[A-Z0-9])", " ", name[:160])
    text = re.sub(r"[\s_\-.,/()]+", " ", apart).lower().strip()
    text = re.sub(_DEFINITION, "", text)
    return re.sub(r"\b(?:per|a) (day|week|month)\b", r"\1ly", text).replace("dayly", "daily")
