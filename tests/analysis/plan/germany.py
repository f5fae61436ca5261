"""Germany's second wave with a plan adopted, and the two ways to update it."""

import datetime
import math

from components.plan.report import to_plain
from epipolicy import service
from epipolicy_core.analysis.plan.adoption import current
from epipolicy_core.analysis.plan.advice import advise
from epipolicy_core.files.observed import ObservedFile
from epipolicy_core.state.presets import preset_scenario
from epipolicy_core.state.uploads import series_edit

START = datetime.date(2020, 11, 1)
GERMANY = preset_scenario("covid19-germany").edit(today_date="2020-11-01", immune0=0.026)
GERMANY = GERMANY.edit(patients=2000, today_growth=math.log(2) / 10, vaccine_date="2020-12-27")


def on(day):
    return (START + datetime.timedelta(day)).isoformat()


def table(counts):
    return "date,icu_patients\n" + "".join(f"{on(day)},{n:.0f}\n" for day, n in counts.items())


def rising(last):
    return {day: 2000 * 2 ** (day / (10 if day < 0 else 14)) for day in range(-45, last + 1)}


def uploaded(document, counts):
    series = ObservedFile(table(counts).encode()).series("icu_patients", None, "occupancy")
    return current(document.edit(**series_edit(series)))


def adopted(document, key="5:4000"):
    """With level 5 and an aim of 4,000, whatever the search would choose."""
    best = advise(document, service).adopting("best")
    return best.edit(adopted_steps=[(0, 0.49)], adopted_aim=4000, adopted_as=key)


def typed(document, day, patients, growth):
    return document.edit(today_date=on(day)).edit(patients=patients, today_growth=growth)


def update(document):
    return to_plain(advise(document, service))["update"]
