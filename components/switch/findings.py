"""What a sweep found, and why a policy flips, in words."""

from dash import html

from components.prose.notices import strictness
from components.shared.control_axis import control_axis
from components.shared.widgets import Children, button, card
from epipolicy_core.analysis.branch_names import WITHIN_CAPACITY, branch_name
from epipolicy_core.analysis.comparison import MORE_BEDS
from epipolicy_core.analysis.curves import Curve, Stretch, by_name
from epipolicy_core.analysis.switches import Switch, deaths, switches
from epipolicy_core.state.document import Document
from epipolicy_core.state.units import count

_MOST_LISTED = 3
_FAR_SIDE = 1.05  # Of deaths: more beds that raise them by less than this need no explaining.


def finding(document: Document, curve: Curve, finished: bool) -> Children:
    """The main switch and what lies either side of it, then the sweep's lesser findings."""
    headline, detail = _told(document, curve) if finished else ("Looking for a switch…", [])
    spaced = [piece for part in detail if part for piece in (part, " ")]
    return html.Div([html.H2(headline, id="switch-headline"), html.P(spaced)], className="finding")


def _told(document: Document, curve: Curve) -> tuple[str, list[Children]]:
    axis, found = document["sweep_axis"], switches(document, curve)
    along, (edge, limit) = control_axis(document, axis), _limit(document, curve)
    gaps = "Part of the range could not be solved, and a switch could lie there."
    rest = [gaps if curve.failures else "", _more_beds(document, curve)]
    if not found:
        none = "No switch was found" if curve.failures else "No sudden switch in this range"
        return limit or none, ["" if curve.failures else _why_none(document, curve), *rest]
    main, *lesser = found
    headline = f"The best policy flips at {along.named(main.at)}"
    if edge == main.at:  # The limit names the same value, and says more.
        headline, limit = limit, ""
    both = None
    if main.both_at is not None:
        both = button("See both", look="quiet", edit={axis: main.both_at, "runner_up": True})
    values = [along.text(at) for at in sorted(each.at for each in lesser)]
    others = " and ".join(filter(None, (", ".join(values[:-1]), *values[-1:])))
    if len(lesser) > _MOST_LISTED:
        others = f"{len(lesser)} other values"
    others = others and f"It also jumps at {others}."
    return headline, [_either_side(document, main), both, others, limit and f"{limit}.", *rest]


def _either_side(document: Document, switch: Switch) -> str:
    sides, units = (switch.below, switch.above), document.units
    old, new = (f"“{branch_name(each.branch)}”" for each in sides)
    if old == new:
        new = f"a {strictness(switch.above, switch.below)} form of it"
    if units.real:
        tolls = [document.stakes.deaths_text(deaths(document, each)) for each in sides]
        beds = [count(units.beds(each.peak)) for each in sides]
        change = f"deaths {_goes(tolls, '')}, and the peak {_goes(beds, 's')} beds"
    else:
        change = f"the peak {_goes([units.share_text(each.peak) for each in sides], 's')}"
    return f"Past that, {old} gives way to {new}: {change}."


def _goes(figures: list[str], ending: str) -> str:
    before, after = figures
    if before == after:
        return f"stay{ending} near {after}"
    return f"{'goes' if ending else 'go'} from {before} to {after}"


def _limit(document: Document, curve: Curve) -> tuple[float | None, str]:
    """The value up to which hospitals cope or holding out wins, if there is one, and its words."""
    stretches = curve.stretches()
    overloaded = any(stretch.branch in ("over-capacity", "regain") for stretch in stretches)
    if document["sweep_axis"] == "vaccine_time" and not overloaded:
        return _holding_out(document, stretches)
    return _coping(document, stretches)


def _coping(document: Document, stretches: list[Stretch]) -> tuple[float | None, str]:
    within = [stretch.branch in WITHIN_CAPACITY for stretch in stretches]
    edges = [at for at in range(1, len(within)) if within[at - 1] != within[at]]
    unknown = any(stretch.branch in (None, "receding") for stretch in stretches)
    if len(edges) != 1 or unknown or not document.in_money or document["constant_cost"]:
        return None, ""
    axis, edge = document["sweep_axis"], stretches[edges[0]].low
    along, side = control_axis(document, axis), "below" if within[0] else "above"
    by = "by" if within[0] else "after"
    condition = {
        "life_years": f"if a life is valued {side} {along.text(edge)}",
        "vaccine_time": f"if vaccination starts {by} {along.text(edge)}",
        "i_hc": f"with {'under' if within[0] else 'over'} {along.text(edge)}",
    }.get(axis, f"{side} {along.named(edge)}")
    return edge, f"The best policy stays within capacity {condition}"


def _holding_out(document: Document, stretches: list[Stretch]) -> tuple[float | None, str]:
    latest = max((each.high for each in stretches if each.branch == "hold-out"), default=None)
    later = [stretch for stretch in stretches if latest is None or stretch.low >= latest]
    if any(stretch.branch is None for stretch in later):
        return None, "The latest date for holding out is not known"
    if latest is None:
        return None, "Holding out for a vaccine never wins"
    event = "vaccination starts" if document["rollout_time"] else "a vaccine comes"
    when = "by" if later else "as late as"
    return latest, f"Holding out wins if {event} {when} {document.units.moment_text(latest)}"


def _more_beds(document: Document, curve: Curve) -> str:
    if document["sweep_axis"] != "i_hc" or not document.units.real:
        return ""
    tolls = [deaths(document, found[0]) for found in curve.points.values() if found]
    rises = any(each > _FAR_SIDE * min(tolls[:at]) for at, each in enumerate(tolls) if at)
    return MORE_BEDS if rises else ""


def _why_none(document: Document, curve: Curve) -> str:
    name, stretches = document["sweep_axis"], by_name(curve.stretches())
    if name == "alpha" and not document["linked"] and document["people_ignore_overload"]:
        return "The government has its own cost of an infection, which this slider does not move."
    if document["constant_cost"] and document["vaccine_time"] is None and name != "vaccine_time":
        return "The cost of an infection is constant, so there is no capacity to stay under."
    names = [f"“{branch_name(str(stretch.branch))}”" for stretch in stretches]
    if len(names) > 1:
        first = control_axis(document, name).named(stretches[0].high)
        where = f", near {first}" if len(names) == 2 else ""
        return f"The best policy shades gradually from {' to '.join(names)}{where}."
    return f"{names[0]} is best throughout. Move another slider to bring a switch into range."


def explanation() -> Children:
    paragraphs = {
        "Why does policy flip?": (
            "Once hospitals are well over capacity, each further infection costs the same, so a "
            "government that lets them fill may as well get much of the epidemic over in one "
            "burst. Staying under capacity avoids that cost, but needs longer distancing. A policy "
            "halfway between pays for both, so the best one jumps instead of sliding."
        ),
        "What follows from that?": (
            "Near a switch, two governments with almost the same values find opposite "
            "policies cheapest. Far from one, a small change of values moves the policy little. "
            "A vaccine adds a third choice: hold out until it comes."
        ),
        "Reading the charts": (
            "The bold line is the model’s cheapest policy, and a faint one a rival that no small "
            "change would improve. The main switch, which is labelled, is the jump that moves "
            "deaths most. On the map, a dark boundary is a sudden switch and a white one a gradual "
            "change. Click a chart to load that scenario."
        ),
    }
    cards = [card(title, html.P(text)) for title, text in paragraphs.items()]
    return html.Div(cards, className="columns explained")
