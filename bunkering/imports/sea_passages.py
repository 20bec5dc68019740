"""The events that begin and end a sea passage, which the IMO DCS needs from 2026."""

from collections.abc import Sequence
from itertools import pairwise

from bunkering.imports.drafts import EntryDraft
from bunkering.imports.mapping.cues import event_named
from fueleu.rules.vocabulary import SeaPassage

EVENTS = {"passage-begins": SeaPassage.BEGINS, "passage-ends": SeaPassage.ENDS}
"""By their keys in data/headings.toml."""
AT_THE_START = {SeaPassage.BEGINS: SeaPassage.BEGAN, SeaPassage.ENDS: SeaPassage.ENDED}


def passage_event(word: str, company_meaning: str = "") -> SeaPassage | None:
    """A company that takes EOSP for its arrival still ends the passage there."""
    return EVENTS.get(company_meaning) or EVENTS.get(event_named(word))


def hand_on_events(reports: Sequence[EntryDraft]) -> None:
    """A report that covers no time is not stored, so the next entry keeps its event."""
    for report, following in pairwise(reports):
        if report.sea_passage and report.start is None and following.start == report.end:
            following.sea_passage = following.sea_passage or AT_THE_START[report.sea_passage]
