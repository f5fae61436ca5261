"""The ways in which a release stored one scenario."""

import json

from epipolicy_core.state.document import OPENING, Document
from epipolicy_core.state.scenario_files import from_file


def reopened(saved, version):
    """Return its file and its pins as they open now, and the values that its pin held then."""
    filed = from_file(json.dumps(saved["file"]).encode(), "a.json", OPENING).document
    kept = Document.from_dict({"version": version, "pins": saved["pins"]})
    (pin,) = saved["pins"]
    then = {key: value for title in pin.keys() - {"name"} for key, value in pin[title].items()}
    return filed, kept, then
