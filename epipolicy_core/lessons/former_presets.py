"""The presets that older lesson files were written for. Never change these."""

import json
from pathlib import Path

_BY_VERSION = json.loads(Path(__file__).with_suffix(".json").read_text("utf-8"))
FORMER_PRESETS = _BY_VERSION["2"]  # Of versions 1 and 2.
THIRD_PRESETS = _BY_VERSION["3"]
