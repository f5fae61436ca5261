"""What a module in `epipolicy.page.views` can give the page: views, jobs, actions and overlays."""

import datetime
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, TypeVar

from components.shared.overlays import Overlay
from components.shared.widgets import Children
from epipolicy import service
from epipolicy_core.analysis.solvers import Solvers, through_hospital
from epipolicy_core.state.document import OPENING, Document
from epipolicy_core.state.links import to_link
from epipolicy_core.state.schema import SETTINGS
from solver import Parameters, Result, SolverError
from solver.result import SCENARIOS, Outcome

T = TypeVar("T")
Payload = Mapping[str, Any]  # What the browser sends with an action. Unchecked.

# A series, all that a fit to it sets, and a plan made from that. These outlast the series.
_UPLOADED = ("observed", "today_growth", "patients", "ill_", "immune0", "adopted")
_UNTOUCHED = {name: OPENING[name] for name in SETTINGS if name.startswith(_UPLOADED)}


@dataclass(frozen=True)
class Scene:
    """Everything that a view draws from. The four behaviours are solved when first asked for."""

    document: Document
    # Kept by the browser alone, and not in links: a half-filled form, say. Unchecked.
    local: Mapping[str, Any] = field(default_factory=dict)
    dragging: bool = False
    address: str = ""  # The page's own, without "?".
    # By the user's own clock, which may be a day from the server's.
    today: datetime.date = field(default_factory=datetime.date.today)
    _solved: dict[str, Outcome] = field(default_factory=dict, init=False, repr=False)

    def __post_init__(self) -> None:
        """What may come from an upload never reaches the shared cache, whoever solves or draws."""
        documents = (self.document, *self.document.pins)
        if any(each[name] != value for each in documents for name, value in _UNTOUCHED.items()):
            service.keep_private()

    @property
    def link(self) -> str:
        return self.address + to_link(self.document)

    @property
    def solvers(self) -> Solvers:
        """The cached solver, counting beds as the document does."""
        return through_hospital(self.document, service)

    def in_background(self, parameters: Parameters, behaviour: str) -> Result:
        return self.solvers.solved(parameters, behaviour, background=True)

    @property  # Python 3.11's cached_property would make all requests share one lock.
    def outcomes(self) -> dict[str, Outcome]:
        for behaviour in SCENARIOS[len(self._solved) :]:
            try:
                self._solved[behaviour] = self.solvers.solved(self.document.parameters, behaviour)
            except SolverError as error:
                self._solved[behaviour] = error
        return self._solved

    @property
    def results(self) -> dict[str, Result]:
        return {name: each for name, each in self.outcomes.items() if isinstance(each, Result)}

    @property
    def failures(self) -> dict[str, SolverError]:
        return {name: each for name, each in self.outcomes.items() if isinstance(each, SolverError)}


def in_background(parameters: Parameters, behaviour: str) -> Result:
    """Solve at low priority and with no hospital, as the paper's figures need."""
    return service.solved(parameters, behaviour, background=True)


@dataclass(frozen=True)
class View:
    """One tab. `draw` runs at every step of a drag, so slow work belongs in a Job."""

    name: str
    title: str
    order: int
    draw: Callable[[Scene], Children]
    # "beside" the controls and time plots, "wide" beside the controls alone, or "full".
    layout: Literal["beside", "wide", "full"] = "beside"
    below: Callable[[Scene], Children] | None = None  # Under the time plots and `draw`.
    inside: str = ""  # Another view's name, to be a page of its tab.
    page_title: str = ""  # What such a tab calls its own page.
    shared: bool = False  # It depends on the scene alone, so one drawing can serve a whole class.


@dataclass(frozen=True)
class Place:
    """Where a view that no longer exists has gone: the `view`, and whatever opens its part."""

    view: str
    edit: Mapping[str, Any] = field(default_factory=dict)
    local: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Progress:
    """One step of a Job. Steps are requested one after another until `done` reaches 1."""

    children: Children  # None keeps what the last step drew.
    state: Any = None  # Plain data for the next step. It travels through the browser.
    done: float = 1.0
    edit: Mapping[str, Any] | None = None  # Applied to the document, as a control's would be.
    local: Mapping[str, Any] | None = None  # Merged into the scene's, for the view to draw from.


@dataclass(frozen=True)
class Download:
    filename: str
    content: str | bytes
    media_type: str = "text/csv"


@dataclass(frozen=True)
class Effect:
    """What an Action did. To refuse, raise ParameterError: it is shown and nothing changes."""

    document: Document | None = None
    message: str = ""
    download: Download | None = None
    local: Mapping[str, Any] = field(default_factory=dict)  # A None removes its key.


Job = Callable[[Scene, Any], Progress]  # Given the last step's state, or None at first.
Action = Callable[[Scene, Payload], Effect]


@dataclass(frozen=True)
class Feature:
    """A view module's `FEATURE`. Overlays and plot tools are asked in every "beside" view."""

    views: Sequence[View] = ()
    jobs: Mapping[str, Job] = field(default_factory=dict)
    actions: Mapping[str, Action] = field(default_factory=dict)
    overlays: Sequence[Callable[[Scene], Iterable[Overlay]]] = ()
    plot_tools: Sequence[Callable[[Scene], Children]] = ()
    # Links, files and buttons may still give these names as `view`.
    earlier_views: Mapping[str, Place] = field(default_factory=dict)


class Features:
    """Every module's feature, together."""

    def __init__(self, features: Sequence[Feature]) -> None:
        views = sorted((view for each in features for view in each.views), key=lambda v: v.order)
        self.views = _by_name((view.name, view) for view in views)
        self.earlier_views = _by_name(p for each in features for p in each.earlier_views.items())
        self.jobs = _by_name(job for each in features for job in each.jobs.items())
        self.actions = _by_name(action for each in features for action in each.actions.items())
        self.overlays = [overlay for each in features for overlay in each.overlays]
        self.plot_tools = [tool for each in features for tool in each.plot_tools]

    def tabs(self) -> list[dict[str, Any]]:
        """Each tab's name, title and pages, for the navigation."""
        views = self.views.values()

        def pages(tab: View) -> list[dict[str, str]]:
            own = [view for view in views if tab.name in (view.name, view.inside)]
            return [{"name": view.name, "title": view.page_title or view.title} for view in own]

        tabs = [view for view in views if not view.inside]
        return [{"name": tab.name, "title": tab.title, "pages": pages(tab)} for tab in tabs]


def _by_name(pairs: Iterable[tuple[str, T]]) -> dict[str, T]:
    named: dict[str, T] = {}
    for name, value in pairs:
        if name in named:
            raise ValueError(f"Two features use the name {name!r}.")
        named[name] = value
    return named
