"""What turns the solver and the page into a service: a shared `cache`, and `http`."""

from epipolicy.service.cache.allowance import drag_pace_ms, keep_private, spare_time
from epipolicy.service.cache.solving import give_way, remembered, responded, solved
from epipolicy.service.cache.steps import shared_step
from epipolicy.service.cache.turns import Busy
from epipolicy.service.http.server import dash_options, install, serve, warm_up

__all__ = [
    "Busy",
    "dash_options",
    "drag_pace_ms",
    "give_way",
    "install",
    "keep_private",
    "remembered",
    "responded",
    "serve",
    "shared_step",
    "solved",
    "spare_time",
    "warm_up",
]
