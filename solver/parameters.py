"""The model's inputs, and the one table that describes and validates them."""

from collections.abc import Callable
from dataclasses import InitVar, dataclass
from functools import partial
from numbers import Real
from typing import Any, Literal, cast

from solver.errors import ParameterError

GOVERNMENT_MODELS = ("published", "exact", "quadratic")


@dataclass(frozen=True)
class Field:
    """How one parameter is named, explained and checked."""

    name: str
    label: str
    symbol: str
    help: str
    low: float = 0.0
    high: float = 0.0
    kind: Literal["number", "choice", "switch"] = "number"
    choices: tuple[str, ...] = ()
    logarithmic: bool = False
    slider: tuple[float, float] | None = None  # A main slider's span; typing may go further.
    at_least: str | None = None  # Another field that bounds this one from below.
    follows: Callable[["Parameters"], Any] | None = None  # The value while left unset.
    unset: str | None = None  # What None means, where it is allowed.

    def check(self, value: object) -> Any:
        """Return `value` in canonical form, or raise ParameterError."""
        if value is None and self.unset:
            return None
        if self.kind == "switch":
            if isinstance(value, bool):
                return value
        elif self.kind == "choice":
            if isinstance(value, str) and value in self.choices:
                return value
        elif isinstance(value, Real) and not isinstance(value, bool):
            number = cast(float, value)
            if self.low <= number <= self.high:  # False for NaN too.
                return float(number) + 0.0  # Adding zero turns -0.0 into 0.0.
        raise ParameterError(
            f"{self.name} ({self.label}) must be {self.accepted}; got {shown(value)}.", self.name
        )

    def is_beyond_range(self, value: object) -> bool:
        """Tell whether `value` is a positive number that only this field's range keeps out."""
        if self.kind != "number" or not isinstance(value, int | float) or isinstance(value, bool):
            return False
        return 0 < value < 1e300 and not self.low <= value <= self.high

    @property
    def accepted(self) -> str:
        """The accepted values, in words."""
        if self.kind == "switch":
            return "true or false"
        if self.kind == "choice":
            return "one of " + ", ".join(self.choices)
        return f"a number from {self.low:g} to {self.high:g}"


def shown(value: object) -> str:
    if isinstance(value, int) and abs(value) > 10**30:  # repr refuses very long integers.
        return "a number of over 30 digits"
    text = str(value) if isinstance(value, Real) else repr(value)
    return text if len(text) <= 40 else text[:39] + "…"


def _fitting_model(p: "Parameters") -> str:
    """The default government model. The paper's fails if the people steered weigh overload."""
    return "published" if p.people_ignore_overload or p.alpha1 == p.alpha0 else "quadratic"


_cost = partial(Field, low=0, high=20_000.0, logarithmic=True)

_ROWS = (
    Field(
        "kappa_star",
        "Reproduction number",
        "R₀",
        "People that one case infects when nobody is immune or distancing.",
        1.1,
        8,
    ),
    Field(
        "i0",
        "Infected at the start",
        "i₀",
        "Share of the population infected at time zero.",
        1e-10,
        0.3,
        logarithmic=True,
    ),
    _cost(
        "alpha0",
        "Cost of an infection when beds are free",
        "α₀",
        "What people think an infection costs while hospitals have room.",
    ),
    _cost(
        "alpha1",
        "Cost of an infection when hospitals are full",
        "α₁",
        "A value judgement: how bad overload is.",
        slider=(100, 10_000),
        at_least="alpha0",
        follows=lambda p: p.alpha0,
        unset="same as alpha0",
    ),
    _cost(
        "alpha_g0",
        "Government's cost when beds are free",
        "αg₀",
        "What the government counts for an infection while hospitals have room.",
        follows=lambda p: p.alpha0,
        unset="same as alpha0",
    ),
    _cost(
        "alpha_g1",
        "Government's cost when hospitals are full",
        "αg₁",
        "What the government counts for an infection when hospitals are far over capacity.",
        at_least="alpha_g0",
        follows=lambda p: max(p.alpha1, p.alpha_g0),
        unset="the larger of alpha1 and alpha_g0",
    ),
    Field(
        "i_hc",
        "Hospital capacity",
        "i_hc",
        "Share infected at once that fills the beds.",
        1e-8,
        0.5,
        logarithmic=True,
        slider=(0.002, 0.2),
    ),
    Field(
        "sigma",
        "Steepness at capacity",
        "σ",
        "How abruptly the cost of an infection rises as hospitals fill.",
        5,
        20_000,
        logarithmic=True,
        unset="3 / i_hc",
    ),
    Field(
        "beta_g",
        "Government's cost of distancing",
        "βg",
        "At 1, it minds distancing as people do.",
        0.1,
        10,
        logarithmic=True,
        slider=(0.25, 4),
    ),
    Field(
        "gamma_g",
        "Cost of intervening",
        "γg",
        "Waste in running incentives; 0 is none.",
        0,
        2,
        slider=(0, 1),
    ),
    Field(
        "f",
        "People's discount factor",
        "f",
        "How much less a cost counts one infectious period later; 1 means no less.",
        1,
        1.01,
    ),
    Field(
        "f_g",
        "Government's discount factor",
        "fg",
        "The same for the government.",
        1,
        1.01,
        follows=lambda p: p.f,
        unset="same as f",
    ),
    Field(
        "government_model",
        "Government model",
        "",
        "published: the paper's conditions. exact: the true optimum of the paper's objective. "
        "quadratic: the true optimum when intervening is always a cost.",
        kind="choice",
        choices=GOVERNMENT_MODELS,
        follows=_fitting_model,
        unset="published if people's cost is constant, else quadratic",
    ),
    Field(
        "people_ignore_overload",
        "Only the government weighs full hospitals",
        "",
        "When the government steers, people act as if hospitals always had room.",
        kind="switch",
    ),
    Field(
        "vaccine_time",
        "Vaccine arrives",
        "T",
        "Infectious periods until vaccination starts.",
        0,
        500,
        unset="no vaccine",
    ),
    Field(
        "immune0",
        "Immune at the start",
        "r₀",
        "Share of the population that is already immune at time zero.",
        0,
        0.95,
    ),
    Field(
        "rollout_time",
        "Roll-out takes",
        "R",
        "Infectious periods that vaccination takes, at a steady rate; 0 is all at once.",
        0,
        3000,
    ),
    Field(
        "vaccine_share",
        "Protected by the vaccine",
        "c",
        "Share protected once the roll-out is over: uptake times efficacy.",
        0.05,
        1,
    ),
)
FIELDS = {field.name: field for field in _ROWS}

# None until __post_init__ fills it in; typed so that readers of a Parameters see a float.
_UNSET = cast(float, None)


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """One scenario's inputs; `FIELDS` gives each one's meaning and range.

    A cost, discount or model left unset reads as the value that it follows, and keeps following it
    through `replace`.
    """

    kappa_star: float = 4.0
    i0: float = 3e-8
    alpha0: float = 100.0
    alpha1: float = _UNSET
    alpha_g0: float = _UNSET
    alpha_g1: float = _UNSET
    i_hc: float = 0.01
    sigma: float | None = 300.0
    beta_g: float = 1.0
    gamma_g: float = 0.0
    f: float = 1.0
    f_g: float = _UNSET
    government_model: str = cast(str, None)
    people_ignore_overload: bool = False
    vaccine_time: float | None = None
    immune0: float = 0.0
    rollout_time: float = 0.0
    vaccine_share: float = 1.0
    # The values that were filled in. dataclasses.replace hands this on, so they follow again.
    _filled: InitVar[dict[str, Any] | None] = None
    # The values that were computed, not typed, and so may lie outside their fields' ranges.
    _derived: InitVar[dict[str, Any] | None] = None

    def __post_init__(
        self, _filled: dict[str, Any] | None, _derived: dict[str, Any] | None
    ) -> None:
        filled = {}
        for name, field in FIELDS.items():
            value = getattr(self, name)
            if field.follows and (value is None or value is (_filled or {}).get(name)):
                value = filled[name] = _copy(field.follows(self))
            elif not (_derived and name in _derived and value == _derived[name]):
                value = field.check(value)
            if field.at_least and value < (floor := getattr(self, field.at_least)):
                raise ParameterError(
                    f"{name} ({field.label}) must be from {field.at_least} = {floor:g} "
                    f"to {field.high:g}; got {value:g}.",
                    name,
                )
            object.__setattr__(self, name, value)
        object.__setattr__(self, "_filled", filled)
        object.__setattr__(self, "_derived", _derived)
        if not self.s0 > 0:
            raise ParameterError(
                f"immune0 ({FIELDS['immune0'].label}) must be below 1 − i0 = {1 - self.i0:g}, "
                f"so that someone is left to infect; got {self.immune0:g}.",
                "immune0",
            )

    @property
    def s0(self) -> float:
        """The share susceptible at the start."""
        return 1 - (self.i0 + self.immune0)

    @property
    def steepness(self) -> float:
        """σ as a number."""
        return 3 / self.i_hc if self.sigma is None else self.sigma

    def replace(self, **changes: Any) -> "Parameters":
        """Return a copy with `changes`; None makes a value follow its default again."""
        return _built(self.to_dict(resolved=False) | changes, vars(self)["_derived"])

    def derive(self, **computed: Any) -> "Parameters":
        """Like `replace`, for computed numbers: they may lie outside the ranges that can be typed.

        A path can reach such a state, with i above 0.3 or under 1e-10 for example.
        """
        return Parameters.from_computed(self.to_dict(resolved=False) | computed)

    def to_dict(self, *, resolved: bool = True) -> dict[str, Any]:
        """Return every value by name; with `resolved=False`, those left unset are None."""
        values = {name: getattr(self, name) for name in FIELDS}
        return values if resolved else values | dict.fromkeys(vars(self)["_filled"])

    @classmethod
    def from_dict(cls, values: dict[str, Any]) -> "Parameters":
        """Build from named values, refusing names that are not parameters."""
        return _built(values, None)

    @classmethod
    def from_computed(cls, values: dict[str, Any]) -> "Parameters":
        """Like `from_dict`, with the freedom of `derive`: for a stored result's parameters."""
        beyond = {
            name: float(value)
            for name, value in values.items()
            if name in FIELDS and FIELDS[name].is_beyond_range(value)
        }
        return _built(values | beyond, beyond or None)


def _copy(value: float | str) -> float | str:
    """A new object, so that a value that was filled in is never mistaken for one that was given."""
    return "".join(list(value)) if isinstance(value, str) else value + 0.0


def _built(values: dict[str, Any], derived: dict[str, Any] | None) -> Parameters:
    for name in values:
        if name not in FIELDS:
            raise ParameterError(
                f"{shown(name)} is not a parameter; they are {', '.join(FIELDS)}.", str(name)
            )
    return Parameters(**values, _derived=derived)


def moved(parameters: Parameters, axis: str, value: float) -> Parameters:
    """Return `parameters` with one numeric field, or "alpha", set to `value`.

    "alpha" is the dashboard's slider: it sets both costs with full hospitals, and takes the
    costs with free beds down with it where they would be higher.
    """
    if axis == "alpha":
        value = FIELDS["alpha1"].check(value)
        if value is None:
            raise ParameterError(f"alpha must be {FIELDS['alpha1'].accepted}; got None.", axis)
        lowered = {n: value for n in ("alpha0", "alpha_g0") if getattr(parameters, n) > value}
        return parameters.replace(alpha1=value, alpha_g1=value, **lowered)
    if axis not in AXES:
        raise ParameterError(f"axis must be one of {', '.join(AXES)}; got {shown(axis)}.", "axis")
    return parameters.replace(**{axis: value})


def changed(parameters: Parameters, changes: dict[str, Any]) -> Parameters:
    """Like `replace`, but "alpha" is accepted too. A stated cost outranks what it sets."""
    if "alpha" in changes:
        parameters = moved(parameters, "alpha", changes["alpha"])
    return parameters.replace(**{name: changes[name] for name in changes if name != "alpha"})


NAMES = ("alpha", *FIELDS)
AXES = ("alpha", *(name for name, field in FIELDS.items() if field.kind == "number"))
