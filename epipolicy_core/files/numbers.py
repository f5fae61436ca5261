"""Numbers as people write them: `0,5`, `2.5%`, `3e-8`, `1 500`."""

import itertools
import math
import re
import unicodedata
from collections.abc import Iterable

from solver.errors import ParameterError

_LONGEST = 64
_NUMBER = re.compile(
    r"(?P<sign>[+-]?) ?(?P<digits>[0-9.,' ]*[0-9][.,]?)"
    r"(?: ?(?:[eE]|[x×*·] ?10\^)(?P<exponent>[+-]?[0-9]{1,3}))? ?(?P<percent>%?)"
)
# What float() reads just as `parse_number` does, where the decimal mark is a point.
PLAIN_NUMBER = re.compile(r"-?[0-9]{1,20}(?:\.[0-9]{1,20})?(?:[eE][+-]?[0-9]{1,2})?")
_EVIDENCE = 5000  # Cells that are searched for the decimal mark.
_THOUSANDS_OR_DECIMALS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
# Groups of three, or the Indian 12,34,567.
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,' ])(?:(?:[0-9]{3}\1)*|(?:[0-9]{2}\1)+)[0-9]{3}")
_SUPERSCRIPTS = re.compile("[⁺⁻⁰¹²³⁴-⁹]+")
_LOOK_ALIKES = str.maketrans({"−": "-", "–": "-", "’": "'", "\u200b": None, "\ufeff": None})


def printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def quoted(value: object) -> str:
    """Return a user's value as it should appear in a message: quoted, short and on one line."""
    text = printable(str(value)[:41])
    return f"“{text if len(text) <= 40 else text[:39] + '…'}”"


def parse_number(text: object, field_name: str, *, decimal: str | None = None) -> float:
    """Return the finite number that `text` states, or raise ParameterError naming `field_name`.

    A percentage comes back as a share. `1,500` is refused as ambiguous unless `decimal` says
    which mark, "." or ",", starts the fraction. Ranges are not checked here.
    """
    if text is None or not str(text).strip():
        raise ParameterError(f"{field_name} is empty; enter a number.", field_name)
    if decimal != "," and PLAIN_NUMBER.fullmatch(str(text)):
        return float(str(text))
    match = _match(str(text))
    if not match:
        raise _refusal(text, field_name)
    digits = match["digits"].strip()
    mark = _evident_mark(digits) or decimal
    if mark is None and "," in digits and not match["exponent"]:
        raise ParameterError(
            f"{field_name}: {quoted(text)} could mean {digits.replace(',', '')} or "
            f"{float(digits.replace(',', '.')):g}; write whichever you mean in that way.",
            field_name,
        )
    whole, _, fraction = digits.partition(mark or ("," if "," in digits else "."))
    ungrouped = re.sub("[^0-9]", "", whole) if _GROUPED.fullmatch(whole) else whole
    if not (ungrouped + fraction).isdecimal():
        raise _refusal(text, field_name)
    # Shifting the exponent keeps 2.9% equal to 0.029, which dividing by 100 does not.
    exponent = int(match["exponent"] or 0) - 2 * bool(match["percent"])
    number = float(f"{match['sign']}0{ungrouped}.{fraction}e{exponent}")
    if not math.isfinite(number):
        raise _refusal(text, field_name)
    return number


def decimal_mark(cells: Iterable[str]) -> str | None:
    """Return the decimal mark that these cells prove, or None if they prove neither or both."""
    marked = (cell for cell in cells if "." in cell or "," in cell or not cell.isascii())
    matches = map(_match, itertools.islice(marked, _EVIDENCE))
    marks = {_evident_mark(match["digits"].strip()) for match in matches if match} - {None}
    return marks.pop() if len(marks) == 1 else None


def mark_of_counts(cells: list[str]) -> str | None:
    """Return the decimal mark of a column like 850, 990, 1,120: counts that pass a thousand."""
    if any(len(cell) > 3 and cell.isdecimal() for cell in cells):
        return None
    whole = [int(cell) for cell in cells if cell.isdecimal()]
    marked = [cell for cell in cells if _THOUSANDS_OR_DECIMALS.fullmatch(cell)]
    marks, least = {cell[-4] for cell in marked}, min((int(c[:-4]) for c in marked), default=0)
    # Among 112 and 121, 116.667 is no thousands.
    if len(marks) != 1 or len(whole) < 2 or 100 * least > max(whole):
        return None
    return "," if "." in marks else "."


def is_number(text: str) -> bool:
    """Whether `text` is a number, under either decimal mark."""
    if PLAIN_NUMBER.fullmatch(text):
        return True
    if not _match(text):
        return False
    try:
        parse_number(text, "", decimal=".")
    except ParameterError:
        return False
    return True


def needs_decimal_mark(text: str) -> bool:
    """Whether `text`, like `1.500`, is one number in English and another in German."""
    match = _match(text)
    return bool(match and not match["exponent"] and _THOUSANDS_OR_DECIMALS.fullmatch(match[2]))


def _refusal(text: object, field_name: str) -> ParameterError:
    return ParameterError(f"{field_name} must be a number; got {quoted(text)}.", field_name)


def _match(text: str) -> re.Match[str] | None:
    text = text.strip()
    if len(text) > _LONGEST:
        return None
    if not text.isascii():
        # NFKC turns full-width digits into plain ones, but would also turn 10² into 102.
        text = unicodedata.normalize("NFKC", _SUPERSCRIPTS.sub(r"^\g<0>", text))
        text = text.translate(_LOOK_ALIKES)
    return _NUMBER.fullmatch(" ".join(text.split()))


def _evident_mark(digits: str) -> str | None:
    marks = [character for character in digits if character in ".,"]
    if not marks or _THOUSANDS_OR_DECIMALS.fullmatch(digits):
        return None
    if marks.count(marks[-1]) > 1:  # A mark that repeats groups thousands.
        return "." if marks[-1] == "," else ","
    return marks[-1]
