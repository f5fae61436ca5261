"""Rows that split people by age or sex, and which of them count each person once."""

import math
import re
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from epipolicy_core.files.numbers import quoted
from solver.errors import ParameterError

_SPLIT = re.compile(r"(by )?(age|sex|gender|alter|geschlecht|edad)\w?(.?(group|band|gruppe)s?)?")
_SEXES = re.compile(r"(fe)?males?|(wo)?men|[mfw]|männlich|weiblich|hommes?|femmes?|hombres|mujeres")
_UNKNOWN = re.compile(r"\d|un[kasb]|miss|other|pend|incon|descon|ignor|^no[nt]|^n.?[acd]$")
_UNDER = r"<|under|unter|less|younger|lt|moins|menos|menor(es)?"
_OVER = r"[>≥+]|over|older|above|über|älter|plus|ge|más|mas|mais|oltre"
_UNITS = r"aged?s?|y(ears?|rs?)?|mo(nths?)?|jahre|an(s|ni|os)?|años"
_AGE_WORD = re.compile(rf"\d+|\W|{_UNDER}|{_OVER}|{_UNITS}|and|und|et|or|to|bis|de|than|[aàe]")
_OLDEST = 99  # A band that ends here or later holds 90+.

Ages = tuple[float, float]


@lru_cache(maxsize=256)  # Every region repeats the same few bands.
def ages_of(name: str) -> Ages | None:
    """Return the first and last age of a band such as "5-9", "Under 5" or "A80+", in years."""
    text = name[:60].lower()
    found = re.findall(r"(\d+)(?=(?:[^a-z]|to)*(mo)?)", text)
    ages = [int(digits) / (12 if months else 1) for digits, months in found]
    words = re.findall(r"\d+|[^\W\d_]+|\W", text)
    if len(ages) not in (1, 2) or max(ages) > 150 or not all(map(_AGE_WORD.fullmatch, words)):
        return None
    if len(ages) == 1 and re.search(f"{_UNDER}|≤", text):
        return 0, ages[0] - (0 if re.search("[≤=]|and|or ", text) else 0.01)
    if len(ages) == 1 and any(re.fullmatch(_OVER, word) for word in words):
        return ages[0], math.inf
    return ages[0], ages[-1]


def is_age_band(name: str) -> bool:
    """Whether a name spans several ages. A lone number may be a code."""
    first, last = ages_of(name) or (0, 0)
    return first < last


def splits_people(name: str) -> bool:
    return is_age_band(name) or any(form.fullmatch(name[:60].lower()) for form in (_SPLIT, _SEXES))


def one_split(reported: dict[str, NDArray[np.bool_]]) -> list[str]:
    """Return the names that count each person once, given the dates on which each has people."""
    names = [*reported]
    splits, sexes = ([n for n in names if f.fullmatch(n[:60].lower())] for f in (_SPLIT, _SEXES))
    several = sum(map(is_age_band, names)) > 1
    if len(sexes) > 1 and (several or len(names) > 4):  # Two more may be unknown or other.
        return sexes
    if splits or not several:
        return sorted(splits)[-1:] or names
    bands = {name: ages for name in names if (ages := ages_of(name))}
    # Beside bands for every age, "Children" or "White" are the same people again.
    again = {name for name in names if not _UNKNOWN.search(name[:60].lower())}
    all_ages = min(bands.values())[0] == 0 and any(end == math.inf for _, end in bands.values())
    again = again if all_ages or len(again) > 3 else set()
    left_out = again | {*bands} - {*_widest(bands, reported)}
    return [name for name in names if name not in left_out]


def _widest(bands: dict[str, Ages], reported: dict[str, NDArray[np.bool_]]) -> list[str]:
    """Return bands that hold each age once on each date, as an agency may change its bands."""
    ordered = sorted(bands, key=lambda name: (bands[name][0], -bands[name][1]))
    oldest = np.full(len(reported[ordered[0]]), -1.0)  # On each date, in the bands that are kept.
    kept, crossing = list[str](), ""
    for name in ordered:
        (start, end), held = bands[name], oldest[reported[name]]
        reached, within = held.max(initial=-1), held >= end
        if within.any() and (within.mean() < 0.9 or not within[-3:].any()):
            crossing = name  # It repeats a wider band on some dates, and replaces it on others.
            break
        if within.any() or start < reached >= _OLDEST:
            continue
        if start < reached:  # Harmless only if another band starts where the last one ends.
            crossing = name
        elif not crossing or start <= reached + 1:  # 0-20 and 20-40 only touch.
            kept.append(name)
            oldest[reported[name]], crossing = end, ""
    if crossing:
        overlap = f"The ages {quoted(kept[-1])} and {quoted(crossing)} overlap"
        raise ParameterError(f"{overlap}, so cannot be added. Choose one group.", "region")
    return kept
