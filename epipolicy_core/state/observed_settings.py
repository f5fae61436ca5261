"""The settings of an uploaded series and its fit. Every name starts with "observed"."""

from epipolicy_core.files.kinds import KINDS, SCALES
from epipolicy_core.fit import LONGEST_DELAY
from epipolicy_core.state.value_types import Choice, Date, Number, Rows, Setting, Switch, Text

MOST_OBSERVED = 2000  # Links carry an observed series: this is over five years of days.
_ROWS = Rows({"day": Number(0, 100_000), "value": Number(-1e12, 1e12)}, most=MOST_OBSERVED)

OBSERVED = (
    Setting("observed", "Observed series", _ROWS, ()),
    Setting("observed_date", "Date of the observed series' day 0", Date(), unset="undated"),
    Setting("observed_kind", "Kind of observed series", Choice((*KINDS,)), "occupancy"),
    Setting("observed_scale", "Unit of the observed series", Choice((*SCALES,)), "count"),
    Setting("observed_label", "Name of the observed series", Text(120), ""),
    Setting("observed_omits_zeros", "A day with no value had no events", Switch(), False),
    # Where in its file the series was, so that a newer file is read in the same way.
    Setting("observed_sheet", "Sheet of the observed series", Text(120), ""),
    Setting("observed_column", "Column of the observed series", Text(200), ""),
    Setting("observed_region", "Region of the observed series", Text(200), ""),
    Setting("observed_share", "Share of infections reported", Number(1e-4, 1), 1.0, unit="share"),
    Setting("observed_from", "Fit from", Date(), unset="the first date"),
    Setting("observed_until", "Today’s date", Date(), unset="the last date"),
    Setting(
        "observed_delay",
        "Lag after infection",
        Number(0, LONGEST_DELAY),
        help="The whole mean lag. For beds that includes the stay.",
        unset="usual",
        unit="days",
    ),
    Setting("observed_immune", "Immune before the series", Number(0, 0.9), 0.0, unit="share"),
    Setting(
        "observed_step",
        "Definition changed on",
        Date(),
        help="Earlier values are scaled to match those from this date on.",
        unset="no date",
    ),
    Setting("observed_mend", "Mend reporting glitches", Switch(), True),
)
