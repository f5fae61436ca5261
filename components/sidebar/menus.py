"""The menus of diseases, countries and official values of a life, and what each has selected."""

from typing import Any

from components.shared.widgets import Widget
from epipolicy_core.files.countries import TABLE
from epipolicy_core.state import presets
from epipolicy_core.state.document import Document
from epipolicy_core.state.migrations import RETIRED
from epipolicy_core.state.sources import COUNTRIES, DISEASES, LIFE_YEARS, OFFICIAL_VALUES


def disease_menu() -> Widget:
    figures = [[name, preset.title] for name, preset in presets.PAPER.items()]
    diseases = [[name, disease.title] for name, disease in DISEASES.items()]
    return _menu("disease", "Disease", [["Diseases", diseases], ["From the paper", figures]])


def country_menu() -> Widget:
    options = [
        [name, each.title, TABLE[name]["other_names"] if name in TABLE else ""]
        for name, each in COUNTRIES.items()
    ]
    missing = "Not listed. Choose a similar country, and type your figures under “Country”."
    return Widget("SearchMenu", name="country", label="Country", options=options, missing=missing)


def life_menu() -> Widget:
    options = [[name, each.title] for name, each in OFFICIAL_VALUES.items()]
    rule = [presets.RULE, f"The presets’ rule: {LIFE_YEARS} years of output"]
    return _menu("life", "Official values of a life", [*options, rule])


def _menu(name: str, label: str, options: list[Any]) -> Widget:
    return Widget("Menu", name=name, label=label, options=options)


def selections(document: Document) -> dict[str, dict[str, str | None]]:
    """Each menu's selected "value"; or None and the "text" to show, when no option is true."""
    preset = presets.preset_of(document)
    disease, disease_text = None, "Your own disease"
    if preset is not None:
        title = DISEASES[preset.disease].title if preset.disease else preset.title
        if document["preset"] in RETIRED:
            disease_text = f"{title}, earlier preset"
        elif presets.disease_is_edited(document):
            disease_text = f"{title}, edited"
        else:
            disease = preset.disease or document["preset"]
    if document["disease_name"]:
        disease, disease_text = None, document["disease_name"]
    name, named = presets.country_name(document), document["country_name"]
    own = named or presets.country_is_edited(document)
    return {
        "disease": {"value": disease, "text": disease_text},
        "country": {
            "value": None if own else presets.country_of(document),
            "text": named or (f"{name}, edited" if name else "Your own country"),
        },
        "life": {"value": presets.chosen_life(document), "text": "Choose an official value…"},
    }
