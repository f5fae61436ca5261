"""A short-lived cache of drawn pages, for a class that opens one link together.

Their solves are shared already, which leaves drawing as most of the server's work.
"""

from collections.abc import Callable

from epipolicy.service.cache.entries import digest, private_store

KEPT_SECONDS = 5  # Less than a failed solve is kept, as a drawing may show one.

Drawing = dict[str, str]  # Each part's JSON, which holds no tab or line break.


def recent_drawing(seen: str, draw: Callable[[], Drawing]) -> Drawing:
    """The drawing that this worker has lately made of all that is `seen`, or else a new one."""
    key = digest("drawing", seen)
    if kept := private_store().get(key):
        return dict(line.split("\t") for line in kept.decode().splitlines())
    drawing = draw()
    private_store().put(key, "\n".join(map("\t".join, drawing.items())).encode(), KEPT_SECONDS)
    return drawing
