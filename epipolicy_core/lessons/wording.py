"""Text that quotes facts, and claims about them. Both are matched by pattern and never run."""

import difflib
import math
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from epipolicy_core.analysis.branch_names import BRANCH_NAMES
from epipolicy_core.files.numbers import parse_number, quoted
from epipolicy_core.lessons.quotable import NAMES, QuotedNumbers
from epipolicy_core.state.units import UNSETTLED, percent, rounded
from solver import ParameterError, SolverError

# The step's scenario, the same with its control moved, and whatever the learner has on screen.
MOMENTS = ("before", "after", "now")
Moments = Mapping[str, QuotedNumbers]
Runs = list[tuple[str, bool]]  # Pieces of a text, and whether each came from the solver.

_PLACEHOLDER = re.compile(r"(\{\{|\}\}|\{[^{}]*\}|[{}])")
_CLAIM = re.compile(r"([^<>=]+)([<>=])([^<>=]+)")


def one_of(word: str, known: Collection[str], what: str) -> str:
    """Return `word`, or raise ParameterError with the likeliest thing meant."""
    if word in known:
        return word
    close = difflib.get_close_matches(word[:80], known, 1)
    hint = f"Use one of {', '.join(known)}." if len(known) < 16 else "docs/teaching.md lists them."
    hint = f"Did you mean {close[0]}?" if close else hint
    raise ParameterError(f"{quoted(word)} is not {what}. {hint}")


def fact_name(text: str) -> str:
    return one_of(text.strip().lower(), NAMES, "a figure that a lesson can quote")


@dataclass(frozen=True)
class Reference:
    """A fact at a moment, written like `after.nash.peak`."""

    moment: str
    name: str

    @classmethod
    def read(cls, text: str) -> "Reference":
        moment, _, name = text.strip().lower().partition(".")
        if moment not in MOMENTS:
            raise ParameterError(f"{quoted(text.strip())} must start with before., after. or now.")
        return cls(moment, fact_name(name))

    def number(self, moments: Moments) -> float:
        value = moments[self.moment].value(self.name)
        if value is None:
            raise SolverError(f"{self.name} is not set in this scenario.")
        return float(value)

    def text(self, moments: Moments) -> str:
        return moments[self.moment].text(self.name)


@dataclass(frozen=True)
class Contrast:
    """`{A vs B}`, which reads "23% less", "4% more" or "2.6 times as much"."""

    first: Reference
    second: Reference

    def text(self, moments: Moments) -> str:
        first, second = self.first.number(moments), self.second.number(moments)
        if not (second > 0 and math.isfinite(ratio := first / second)):
            return UNSETTLED
        if ratio >= 2:
            return f"{rounded(ratio, 2)} times as much"
        change = round(ratio - 1, 3)
        if not change:
            return "the same"
        return f"{percent(abs(change), 2)} {'more' if change > 0 else 'less'}"


Piece = str | Reference | Contrast


@dataclass(frozen=True)
class Template:
    """Plain text with facts in braces. A doubled brace stands for itself."""

    pieces: tuple[Piece, ...]

    @classmethod
    def read(cls, text: str) -> "Template":
        return cls(tuple(map(_piece, _PLACEHOLDER.split(text))))

    @property
    def names(self) -> list[str]:
        return [piece.name for piece in self.pieces if isinstance(piece, Reference)]

    def filled(self, moments: Moments) -> Runs:
        return [
            (piece, False) if isinstance(piece, str) else (piece.text(moments), True)
            for piece in self.pieces
        ]

    def text(self, moments: Moments) -> str:
        return "".join(run for run, _ in self.filled(moments))


def _piece(run: str) -> Piece:
    if run in ("{", "}"):
        raise ParameterError(f"A {run} has no partner. Double it to show a brace.")
    if run in ("{{", "}}"):
        return run[0]
    if not run.startswith("{"):
        return run
    first, contrasted, second = run[1:-1].lower().partition(" vs ")
    return Contrast(_numeric(first), _numeric(second)) if contrasted else Reference.read(first)


def _numeric(text: str) -> Reference:
    reference = Reference.read(text)
    if reference.name.endswith(".policy"):
        raise ParameterError(f"{quoted(text.strip())} is a name, not a number.")
    return reference


@dataclass(frozen=True)
class Term:
    """A number, a fact, or a number times a fact."""

    factor: float
    fact: Reference | None

    @classmethod
    def read(cls, text: str) -> "Term":
        factor, times, fact = text.strip().rpartition("*")
        if not times and not fact[:1].isalpha():
            return cls(parse_number(fact, "Each side"), None)
        return cls(parse_number(factor, "A factor") if times else 1.0, _numeric(fact))

    def number(self, moments: Moments) -> float:
        return self.factor * (self.fact.number(moments) if self.fact else 1)


@dataclass(frozen=True)
class Comparison:
    """`A < B`, `A > B` or `A = B within 2%`."""

    source: str
    left: Term
    relation: str
    right: Term
    tolerance: float

    def failure(self, moments: Moments) -> str | None:
        """Return what the solver gives instead, or None if the claim is true."""
        left, right = self.left.number(moments), self.right.number(moments)
        close = abs(left - right) <= self.tolerance * abs(right)
        true = {"<": left < right, ">": left > right, "=": close}[self.relation]
        return None if true else f"its sides are {left:.4g} and {right:.4g}"


@dataclass(frozen=True)
class PolicyClaim:
    """`after.government.policy = hold-the-line`."""

    source: str
    fact: Reference
    branch: str

    def failure(self, moments: Moments) -> str | None:
        found = moments[self.fact.moment].value(self.fact.name)
        return None if found == self.branch else f"the policy is {found}"


Claim = Comparison | PolicyClaim


def read_claim(source: str) -> Claim:
    found = _CLAIM.fullmatch(source.lower())
    if not found:
        raise ParameterError(f"{quoted(source)} must look like A < B, A > B or A = B within 2%.")
    left, relation, rest = found.groups()
    if left.strip().endswith(".policy") and relation == "=":
        branch = one_of(rest.strip(), BRANCH_NAMES, "a policy")
        return PolicyClaim(source, Reference.read(left), branch)
    right, within, tolerance = rest.partition(" within ")
    if bool(within) != (relation == "="):
        raise ParameterError(f"{quoted(source)}: = and “within” go together: A = B within 2%.")
    allowed = parse_number(tolerance, "within") if within else 0.0
    return Comparison(source, Term.read(left), relation, Term.read(right), allowed)
