"""Finds the column that says how many hours each report covers."""

from bunkering.imports.mapping.model import Meaning
from bunkering.imports.mapping.sample import Sample, Series

# Ships state their hours by a clock that changes with the time zone.
CLOCK_CHANGE_H = 2.01
HOURS_A_YEAR = 24 * 366


def suggest_hours(sample: Sample) -> None:
    has_start = bool(sample.meaning(Meaning.START_DATE))
    has_end = bool(sample.meaning(Meaning.DATE, Meaning.TIME))
    if (has_start and has_end) or not (sample.is_timed or has_start):
        return
    shares = {
        series: 1
        if has_start and not series.cues.has("in-port")
        else _share_matching(series, sample)
        for series in sample.free("since", "hours", "time")
        if _holds_hours(series)
    }
    # Hours at sea also match on most days, but would leave the days in port as gaps.
    fitting = [one for one, share in shares.items() if share >= (0.6 if _is_named(one) else 0.97)]
    if best := max(fitting, key=lambda one: (shares[one], _is_named(one)), default=None):
        best.means(Meaning.HOURS, "Its hours match the gaps between the reports.")
        for series in [one for one in sample.free("minutes") if one.cues.has("since")][:1]:
            series.means(Meaning.MINUTES, "It goes with the hours.")


def _is_named(series: Series) -> bool:
    return series.cues.has("since", "total") and not series.cues.activity


def _holds_hours(series: Series) -> bool:
    cues = series.cues
    is_of_something_else = cues.has("minutes", "distance", "shore-power", "rate", "zone")
    if cues.roles or cues.names_fuel or is_of_something_else:
        return False
    readable = [one for one in series.hours if one is not None and 0 <= one <= HOURS_A_YEAR]
    return any(readable) and len(readable) == len(series.texts)


def _share_matching(series: Series, sample: Sample) -> float:
    matches = [
        abs(hours - gap) <= CLOCK_CHANGE_H
        for hours, gap in zip(series.hours, sample.gaps, strict=True)
        if hours is not None and gap
    ]
    return sum(matches) / len(matches) if matches else _is_named(series)
