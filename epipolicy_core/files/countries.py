"""The table of countries, and the names that people and agencies give them.

countries.md, beside it, has its sources and credits.
"""

import csv
import re
import unicodedata
from importlib.resources import files

from epipolicy_core.files.choosing import simplified


def _key(name: str) -> str:
    """Return a name as links write it: "cote-d-ivoire"."""
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name))
    return re.sub(r"\W+", "-", plain.lower())


_TEXT = files(__package__).joinpath("countries.csv").read_text("utf-8")
TABLE = {_key(row["name"]): row for row in csv.DictReader(_TEXT.splitlines())}
NAMES = {
    simplified(name): key
    for key, row in TABLE.items()
    for name in (key, row["name"], *row["other_names"].split("|"), *row["translations"].split("|"))
    if name
}


def country_named(name: str) -> str | None:
    """Return the key in `TABLE` of the country with this name or code, in any listed language."""
    return NAMES.get(simplified(re.sub(r"(?i)^the[ -]", "", name.strip())))


def spellings(country: str) -> set[str]:
    """Return the simplified names under which a file may list a country, or any other place."""
    key = country_named(country)
    return {name for name in NAMES if NAMES[name] == key} or {simplified(country)} - {""}
