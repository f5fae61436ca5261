"""The lesson in which the student holds the reviews."""

import json

import numpy as np
import pytest

from components.learn.reviews import RULE, YOURS
from epipolicy import service
from epipolicy.page.features import Scene
from epipolicy.page.views.learn import draw, lines
from epipolicy_core.lessons.library import library
from epipolicy_core.lessons.links import from_any_link, to_any_link
from epipolicy_core.lessons.quotable import QuotedNumbers
from epipolicy_core.state.wire import to_json
from solver.rule import FORTNIGHT, WEEK, move

STEP = library().step("10-reviews", 1)
START = STEP.start.edit(prediction=1)


def card(document):
    return json.dumps(json.loads(to_json(draw(Scene(document)))), ensure_ascii=False)


def test_a_student_who_follows_the_rule_from_the_counts_shown_gets_its_result():
    document = START
    for day in range(FORTNIGHT, FORTNIGHT * len(STEP.target), FORTNIGHT):
        own = QuotedNumbers(document, service).held("your")
        now, before = document.units.beds(np.interp([day, day - WEEK], own.days, own.beds)).round()
        assert f"{now:,.0f} patients" in card(document)
        level = int(document["reviews"][-1]) + move(now, now / before, document["own_aim"])
        document = document.edit(reviews=f"{document['reviews']}{level}")
    numbers = QuotedNumbers(document, service)
    assert len(set(document["reviews"])) > 1
    assert numbers.held("your") == numbers.held("rule")
    assert from_any_link(to_any_link(document)) == document


def test_nothing_beyond_the_next_review_is_shown_until_the_last():
    document = START.edit(reviews="665566")  # The rule would go up at the next one.
    (path,) = lines(Scene(document))
    assert (path.style, document.units.days(path.series["t"][-1])) == (YOURS, pytest.approx(84))
    assert path.series["eps"][-1] == path.series["eps"][0]
    assert "variant" not in (card(START.edit(prediction=None)) + card(document)).lower()
    done = STEP.finished(document)
    assert [each.style for each in lines(Scene(done))] == [YOURS, RULE]
    assert "variant" in card(done)


@pytest.mark.parametrize("reviews", ["65432100000", "68888888888"])
def test_the_wildest_choices_have_a_result(reviews):
    numbers = QuotedNumbers(START.edit(reviews=reviews), service)
    own, rule, strict = numbers.held("your"), numbers.held("rule"), "8" in reviews
    assert (own.deaths < rule.deaths, own.output_lost > rule.output_lost) == (strict, strict)


@pytest.mark.parametrize("reviews", ["", "69", "6x", "6²"])
def test_a_link_with_no_such_level_says_so(reviews):
    assert "reviews must be digits from 0 to 8" in card(START.edit(reviews=reviews))
