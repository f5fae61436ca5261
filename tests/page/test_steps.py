"""Runs of steps, as the browser sends them: what the page shows always agrees with the document."""

import copy
import json

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

from epipolicy.page import routes
from epipolicy.page.views import discover
from epipolicy_core.files.dates import is_date
from epipolicy_core.state import boxes, presets
from epipolicy_core.state.document import Document
from epipolicy_core.state.links import from_link
from epipolicy_core.state.schema import EDITABLE, MAIN_SLIDERS
from epipolicy_core.state.sources import COUNTRIES, DISEASES, OFFICIAL_VALUES, disease_in
from epipolicy_core.state.stops import slider_stops
from solver import ParameterError

FEATURES = discover()
FULL_WIDTH = {ord("0") + digit: 0xFF10 + digit for digit in range(10)}
UPLOAD = {"observed": [[0, 5], [7, 40]], "observed_date": "2020-03-01"}
TEXTS = {
    "population": ["330 million", "65,000", "5.4 million", "lots"],
    "i_hc": ["5", "0.5", "20,000", "2%"],
    "alpha": ["900", "25,000", "1e12", "0"],
    "life_value": ["17 years", "2 million", "9 trillion"],
    "vaccine_days": ["1 year", "1 Jun 2030", "8 Dec 2020", ""],
    "start_date": ["2030-01-01", "2020-03-01"],
    "rollout_days": ["0", "6 months", "2,000"],
    "vaccinated": ["0", "5", "90"],
    "vaccine_pace": ["0", "0.5"],
    "kappa_star": ["1.3", "3", "30"],
    "infectious_days": ["2.8", "2 weeks"],
    "bed_share": ["0.01", "5"],
    "fatality": ["0.5", "3%"],
    "fatality_full": ["1", ""],
    "immune0": ["20", "95"],
    "first_infected": ["100", "10%"],
    "output_per_head": ["500", "4.4 million"],
    "currency": ["€", "CHF"],
}
LINKS = [
    "",
    "?v=1",
    "?preset=covid-uk&population=67000000",
    "?units=paper&pin1.name=Theirs",
    "?f=9",
]


class Page:
    """The browser's side: it holds the document and the local values, and the changes to undo."""

    def __init__(self):
        self.reply, self.changes = {"document": None, "local": {}}, []
        self.act("open-link", link="")
        self.changes = []

    @property
    def refused(self):
        return self.reply["local"].get("refused", {})

    def send(self, **step):
        before = self.reply["document"]
        body = {"document": before, "local": self.reply["local"], "steps": [step]}
        self.reply = json.loads(routes.draw(FEATURES, copy.deepcopy(body)))
        after = self.reply["document"]
        self.document = Document.from_dict(after)
        if before and step.get("action") != "restore" and before | {"view": after["view"]} != after:
            self.changes.append({"document": before, "after": after})
        return self.reply["outcomes"][0].get("error")

    def act(self, action, **payload):
        return self.send(action=action, payload=payload)

    def undo(self):
        return self.act("restore", **self.changes.pop())


@pytest.fixture(autouse=True)
def unsolved(monkeypatch):
    """The parts are drawn from the document alone, and other tests solve them."""
    monkeypatch.setattr(routes, "parts", lambda *_, **__: {})


class Session(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.page, self.title, self.uploaded = Page(), "", False

    @rule(entry=st.sampled_from([(box, text) for box in TEXTS for text in TEXTS[box]]))
    def type(self, entry):
        box, text = entry
        before = self.page.document
        assert self.page.send(typed={box: text}) is None
        if box in self.page.refused:
            assert (self.page.refused[box]["text"], self.page.document) == (text, before)

    @rule(name=st.sampled_from(MAIN_SLIDERS), stop=st.integers(0, 100))
    def drag(self, name, stop):
        assert self.page.send(edit={name: slider_stops(name)[stop]}) is None
        assert name not in self.page.refused

    @rule(name=st.sampled_from(["linked", "constant_cost", "people_ignore_overload"]))
    def toggle(self, name):
        assert self.page.send(edit={name: not self.page.document[name]}) is None

    @rule(units=st.sampled_from(["real", "paper"]))
    def switch_units(self, units):
        before = self.page.document
        self.page.send(edit={"units": units})
        assert self.page.document.scenario == before.scenario

    @rule(
        choice=st.sampled_from(
            [("disease", name) for name in (*DISEASES, "fig2", "fig4")]
            + [("country", name) for name in ("example", "japan", "uk", "nigeria", "tonga")]
            + [("life", name) for name in OFFICIAL_VALUES]
        )
    )
    def choose(self, choice):
        menu, name = choice
        before = self.page.document
        if self.page.act(menu, name=name):
            assert self.page.document == before
        else:
            assert not self.page.refused
            assert self.page.reply["menus"][menu]["value"] == name

    @rule()
    def reset(self):
        assert self.page.act("reset") is None
        assert not self.page.refused
        assert not presets.is_edited(self.page.document)

    @rule()
    def pin(self):
        if self.page.act("pin") is None:
            document = self.page.document
            assert document.pins[-1].scenario == document.scenario
            for country in COUNTRIES.values():
                if f", {country.title}" in document.pins[-1]["name"]:
                    assert document["population"] == country.values["population"]

    @precondition(lambda self: self.page.reply["document"]["pins"])
    @rule(action=st.sampled_from(["open", "remove", "rename", "base"]), place=st.integers(0, 5))
    def use_a_pin(self, action, place):
        pins = self.page.document.pins
        pin = pins[place % len(pins)]
        if action == "base":
            self.page.send(edit={"base": pin["name"]})
            return
        before, changes = self.page.document, len(self.page.changes)
        self.page.act(f"{action}-pin", name=pin["name"], text=f"Name {place}")
        if action == "open":
            assert self.page.document.shows(pin)
        elif place % 2 and len(self.page.changes) > changes:
            self.page.undo()
            assert self.page.document == before

    @rule(title=st.sampled_from(["For the minister", "Second thoughts"]))
    def give_a_title(self, title):
        self.title = title
        self.page.send(typed={"name": title})

    @rule()
    def upload(self):
        self.uploaded = True
        self.page.send(edit=UPLOAD)

    @precondition(lambda self: self.page.changes)
    @rule()
    def undo(self):
        earlier, after = map(Document.from_dict, self.page.changes[-1].values())
        assert self.page.undo() is None
        document = self.page.document
        assert (document.scenario, document.pins) == (earlier.scenario, earlier.pins)
        assert not self.page.refused
        self.uploaded = bool(earlier["observed"])
        if earlier["name"] != after["name"] == self.title:
            self.title = earlier["name"]

    @rule(link=st.sampled_from(LINKS))
    def open_a_link(self, link):
        if self.page.act("open-link", link=link) is None:
            self.title, self.uploaded = "", False
            assert self.page.document.scenario == from_link(link).scenario

    @invariant()
    def the_address_holds_the_document(self):
        assert from_link(self.page.reply["link"]) == self.page.document

    @invariant()
    def each_box_shows_what_is_solved_or_says_why_not(self):
        document, texts = self.page.document, self.page.reply["texts"]
        for box in TEXTS:
            if refusal := self.page.refused.get(box):
                assert refusal["message"].startswith(EDITABLE[box].label)
                with pytest.raises(ParameterError):
                    document.edit(**boxes.read(document, box, refusal["text"]))
            ((name, value),) = boxes.read(document, box, _respelt(texts[box])).items()
            value = EDITABLE[name].read(value)
            close = pytest.approx(document[name], rel=6e-3) if isinstance(value, float) else ()
            assert value in (document[name], close), box

    @invariant()
    def a_menu_names_only_what_is_on_screen(self):
        document, menus = self.page.document, self.page.reply["menus"]
        for menu, inputs in (("country", COUNTRIES), ("disease", DISEASES)):
            if chosen := inputs.get(menus[menu]["value"]):
                if menu == "disease":
                    chosen = disease_in(menus[menu]["value"], presets.preset_of(document).country)
                facts = chosen.values.keys() & {*presets.COUNTRY_INPUTS, *presets.DISEASE_INPUTS}
                if document["priority_risk"] == 1:  # Then who goes first has no effect.
                    facts.discard("priority_share")
                assert {name: document[name] for name in facts} == pytest.approx(
                    {name: chosen.values[name] for name in facts}
                )

    @invariant()
    def no_work_is_lost(self):
        document = self.page.document
        assert document["name"] == self.title
        assert document["observed"] or not self.uploaded
        assert document["base"] in ("", *(pin["name"] for pin in document.pins))


def _respelt(text):
    """The same in other characters, as the very text on show would not be parsed."""
    return text if is_date(text) else text.translate(FULL_WIDTH)


TestSession = Session.TestCase
TestSession.settings = settings(
    max_examples=25, stateful_step_count=30, deadline=None, derandomize=True, database=None
)


@pytest.mark.parametrize(("action", "text"), [("remove-pin", ""), ("rename-pin", "Other")])
def test_undo_brings_the_base_pin_back_as_the_base(action, text):
    page = Page()
    page.act("pin", name="First")
    page.send(edit={"alpha": 500}, action="pin", payload={"name": "Second"})
    page.send(edit={"base": "Second"})
    page.act(action, name="Second", text=text)
    page.undo()
    assert page.document["base"] == "Second"


def test_a_title_and_an_upload_outlast_presets_pins_and_undo():
    page = Page()
    page.act("pin", name="Before the upload")
    page.send(edit=UPLOAD | {"name": "For the minister"})
    page.act("disease", name="covid19")
    page.act("open-pin", name="Before the upload")
    page.act("reset")
    page.undo()
    assert (page.document["name"], len(page.document["observed"])) == ("For the minister", 2)


def test_an_actions_refusal_names_the_box_and_a_links_names_the_field():
    page = Page()
    page.send(edit={"i_hc": 0.4})
    assert page.act("double-beds").startswith("Hospital capacity would have to be from")
    assert page.act("open-link", link="?free_beds=0").startswith("free_beds")


def test_a_text_refused_in_one_unit_is_not_taken_in_another():
    page = Page()
    page.send(typed={"i_hc": "0"})
    assert "i_hc" in page.refused
    page.send(edit={"units": "paper"})
    assert (page.refused, page.document["i_hc"]) == ({}, 0.01)


def test_a_disease_brings_the_curve_over_the_judgement_that_decides_it():
    page = Page()
    page.act("disease", name="covid19")
    assert page.document["sweep_axis"] == "life_years"
    page.act("disease", name="fig4")
    assert page.document["sweep_axis"] == "alpha"
