"""A sample of the presets, with some of each kind: there are too many to try them all."""

from epipolicy_core.state.presets import EXAMPLE, PAPER, preset_of, preset_scenario

REAL = [
    f"{disease}-{country}"
    for disease in ("covid19", "flu1918", "flu2009")
    for country in ("japan", "uk", "germany", "us")
]
PRESETS = {name: preset_of(preset_scenario(name)) for name in (EXAMPLE, *REAL, *PAPER)}
