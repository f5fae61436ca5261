"""Finding the column, region or kind that a person means by what they typed."""

import difflib
import re
import unicodedata
from collections.abc import Collection, Mapping

from epipolicy_core.files.numbers import quoted
from solver.errors import ParameterError

_MOST_COMPARED = 2000


def simplified(name: str) -> str:
    """Return a name without what people vary: letter case and width, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", name).casefold())


def chosen(field: str, wanted: str | None, options: Collection[str]) -> str:
    """Return the option that `wanted` names: exactly, in other spelling, or by a unique part."""
    if wanted is None and len(options) == 1:
        return next(iter(options))
    if wanted in options:
        return str(wanted)
    key = simplified(wanted or "")
    matches = [name for name in options if simplified(name) == key]
    matches = matches or [name for name in options if key in simplified(name)]
    if key and len(matches) == 1:
        return matches[0]
    some = [name[:100] for name in list(options)[:_MOST_COMPARED]]
    close = matches or difflib.get_close_matches((wanted or "")[:100], some) or some
    listed = ", ".join(map(quoted, close[:12])) + (", …" if len(close) > 12 else "")
    problem = f"{quoted(wanted)} does not name one {field}" if wanted else f"Choose a {field}"
    raise ParameterError(f"{problem}. There are {listed}.", field)


def by_whole_parts(wanted: str, regions: Mapping[str, tuple[str, ...]]) -> list[str]:
    """Return the regions with every part of `wanted` as a whole part of their own name.

    Of those, the closest: "Ireland" before "Europe · Ireland", and that before "Ireland · Cork".
    """
    asked = re.sub(r" ?\(sum of \d+ rows\)$", "", wanted).split("·")
    keys = {simplified(part) for part in asked}
    distances = {}
    for name, parts in regions.items():
        own = [*dict.fromkeys(simplified(part) for part in parts if part)]
        if keys <= {*own}:
            distances[name] = (own[-1] not in keys, len(own) > len(keys))
    closest = min(distances.values(), default=None)
    return [name for name, distance in distances.items() if distance == closest]
