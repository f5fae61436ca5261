"""The scenario's controls: the value of a life and four sliders in front, the rest a click away.

Each quantity has one box, in the units on screen.
"""

from dash import html

from components.shared.widgets import Children, Widget, button, choice, field, slider, toggle
from components.sidebar.menus import country_menu, disease_menu, life_menu
from epipolicy_core.state.schema import ALPHAS, EDITABLE, MAIN_SLIDERS
from epipolicy_core.state.stops import outer_stops, slider_stops
from epipolicy_core.state.value_types import Choice, Switch
from solver.parameters import FIELDS

_SYMBOLS = {"alpha": ("α", ""), "i_hc": ("i", "hc"), "gamma_g": ("γ", "g"), "beta_g": ("β", "g")}
# The parameters that have a place of their own. Any other is listed under "More assumptions".
_PLACED = (
    *MAIN_SLIDERS,
    *(*ALPHAS, "people_ignore_overload", "government_model"),
    *("kappa_star", "i0", "immune0", "vaccine_time", "rollout_time", "vaccine_share"),
)


def controls() -> Children:
    reset = button("Reset", action="reset", look="quiet", name="Reset to the preset")
    return [
        html.Div([disease_menu(), country_menu(), Widget("Undo"), reset], className="preset-menus"),
        _by_units(html.Div([field("life_value"), life_menu()], className="life"), None),
        Widget("GreekFold", title="The model’s costs"),
        *map(_main_slider, MAIN_SLIDERS),
        _fold(
            "Vaccine",
            _by_units(
                [*map(field, ("start_date", "vaccine_days", "rollout_days"))],
                [_control("vaccine_time"), _control("rollout_time")],
            ),
            field("vaccine_share"),
            _by_units([field("priority_share"), field("priority_risk")], None),
        ),
        _fold(
            "Disease",
            field("disease_name"),
            _control("kappa_star"),
            *map(field, ("infectious_days", "bed_share", "stay_days")),
            _by_units([*map(field, ("admission_days", "fatality", "fatality_full"))], None),
            _by_units(field("first_infected"), _control("i0")),
            field("immune0"),
            _by_units(None, field("start_date")),
            toggle("calendar"),
        ),
        _fold(
            "Country",
            field("country_name"),
            field("population"),
            _by_units([*map(field, ("output_per_head", "currency", "output_loss"))], None),
        ),
        _fold(
            "More assumptions",
            choice(
                "people_ignore_overload",
                {False: "People and government", True: "Only the government (as in the paper)"},
                "When the government steers, who weighs full hospitals?",
                look="radios",
            ),
            _control("government_model"),
            toggle("constant_cost", explained=True),
            Widget("Part", name="cost_curve", folded=True),
            _by_units(None, _control("alpha0")),
            toggle("linked", explained=True),
            Widget("Unless", name="linked", children=_government_costs()),
            *(_control(name) for name in FIELDS if name not in _PLACED),
        ),
        _fold("Sources", Widget("Part", name="sources", folded=True)),
    ]


def _government_costs() -> list[Children]:
    """Boxes for unlinked costs. In money, the value of a life sets alpha_g0, so alpha0 gets one."""
    return [_by_units(_control("alpha0"), _control("alpha_g0")), _control("alpha_g1")]


def _by_units(in_money: Children, otherwise: Children) -> Children:
    when = Widget("When", name="in_money", children=in_money)
    unless = Widget("Unless", name="in_money", children=otherwise)
    return html.Div([when, unless], className="by-units")


def _main_slider(name: str) -> Widget:
    letter, subscript = _SYMBOLS[name]
    return slider(
        name,
        slider_stops(name),
        symbol=[letter, html.Sub(subscript)],
        # The first two mean something else in each kind of unit, so their readings explain them.
        help_text="" if name in ("alpha", "i_hc") else EDITABLE[name].help,
        element_id=name,
        beyond=outer_stops(name),
    )


def _control(name: str) -> Widget:
    kind = EDITABLE[name].kind
    if isinstance(kind, Choice):
        menu = choice(name, {option: option for option in kind.options}, look="menu")
        return Widget("Explained", help=EDITABLE[name].help, children=menu)
    if isinstance(kind, Switch):
        return toggle(name, explained=True)
    return field(name, f"{FIELDS[name].label} ({FIELDS[name].symbol})")


def _fold(title: str, *children: Children) -> Widget:
    return Widget("Fold", title=title, children=list(children))
