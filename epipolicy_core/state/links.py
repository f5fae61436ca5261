"""Documents as readable addresses, such as `?v=2&alpha1=2000&pin1.name=Japan`."""

import re
from urllib.parse import parse_qsl, urlencode

from epipolicy_core.files.scenarios import VERSION, checked_version
from epipolicy_core.state.document import Document, stated
from epipolicy_core.state.migrations import RETIRED
from epipolicy_core.state.presets import EXAMPLE, preset_scenario
from epipolicy_core.state.schema import ALPHAS, SECTIONS, SETTINGS
from epipolicy_core.state.value_types import shown, written
from solver import ParameterError

# Servers refuse long request lines. The rest goes after "#", which browsers keep to themselves.
_LONGEST_QUERY = 2000
_PIN_KEY = re.compile(r"pin(\d{1,3})\.(.+)")
_COUNTED = ("observed", "adopted_counts")
_ALWAYS_STATED = {
    *(setting.name for setting in SECTIONS["parameters"] if setting.name != "government_model"),
    *("linked", "constant_cost", "population", "infectious_days", "bed_share", "stay_days"),
    *("start_date", "view", "units"),
}
# Added to links by mail programs and social networks.
_TRACKING = re.compile(r"utm_.*|fbclid|gclid|mc_[ce]id")


def to_link(document: Document) -> str:
    """Return the part of the address from "?" on."""
    pairs = [("v", str(VERSION)), *_pairs(document, _ALWAYS_STATED)]
    for number, pin in enumerate(document.pins, 1):
        pairs += [(f"pin{number}.{name}", text) for name, text in _pairs(pin, {"name"})]
    # Observed data may be confidential, so it never goes where a proxy would log it.
    private = [pair for pair in pairs if pair[0].rpartition(".")[2] in _COUNTED]
    query = urlencode([pair for pair in pairs if pair not in private], safe=":,")
    cut = query.rindex("&", 0, _LONGEST_QUERY) if len(query) > _LONGEST_QUERY else len(query)
    fragment = "&".join(filter(None, [query[cut + 1 :], urlencode(private, safe=":,")]))
    return f"?{query[:cut]}#{fragment}" if fragment else f"?{query}"


def from_link(link: str) -> Document:
    """Read an address, or the part from "?" on. Raises ParameterError, naming the field."""
    if not _query(link):
        return preset_scenario(EXAMPLE)
    values: dict[str, str] = {}
    pins: dict[int, dict[str, str]] = {}
    for key, text in _named_texts(link):
        pin = _PIN_KEY.fullmatch(key)
        target, name = (pins.setdefault(int(pin[1]), {}), pin[2]) if pin else (values, key)
        if target.setdefault(name, text) != text:
            raise ParameterError(f"{shown(key)} is given twice, with different values.", key)
    preset, by_hand = values.get("preset", "").strip(), "v" not in values
    version = checked_version(values.pop("v", 1 if preset in RETIRED else VERSION))
    start = None
    # The page's own links state every number, so there the preset is only a label.
    if preset and preset not in RETIRED and (by_hand or "kappa_star" not in values):
        start = preset_scenario(values.pop("preset").strip().lower())
        values["preset"] = start["preset"]
    document = start.edit(**values) if start and by_hand else stated(values, version)
    return document.with_pins(_pin(number, pins[number], version) for number in sorted(pins))


def _pairs(document: Document, always: set[str]) -> list[tuple[str, str]]:
    values = document.values
    names = {name for name, setting in SETTINGS.items() if values[name] != setting.opening}
    if names & {*ALPHAS}:  # Left out, they would follow.
        names |= {*ALPHAS}
    if values["patients"] is not None:  # Likewise.
        names |= {"i0", "today_counted"}
    names = (names | always) - ({"vaccine_time"} if values["vaccine_date"] else set())
    return [(name, written(values[name])) for name in SETTINGS if name in names]


def _query(link: str) -> str:
    address, _, fragment = link.strip().partition("#")
    return address.partition("?")[2] + ("&" + fragment if "=" in fragment else "")


def _named_texts(link: str) -> list[tuple[str, str]]:
    named = parse_qsl(_query(link), keep_blank_values=True)
    pairs = ((key.strip().lower(), text) for key, text in named)
    return [(key, text) for key, text in pairs if not _TRACKING.fullmatch(key)]


def _pin(number: int, values: dict[str, str], version: int) -> Document:
    try:
        return stated(values, version)
    except ParameterError as error:
        raise ParameterError(f"Pin {number}: {error}", f"pin{number}.{error.field}") from None
