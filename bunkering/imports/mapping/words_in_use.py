"""The different values in a mapped sheet's columns of words, and what each is taken for."""

from collections.abc import Callable

from bunkering.imports.mapping.cells import port_word
from bunkering.imports.mapping.cues import cues_of, event_named, fuel_in
from bunkering.imports.mapping.grid import is_figure, is_total_label
from bunkering.imports.mapping.model import Mapping, Meaning
from bunkering.imports.numbers import NOT_REPORTED
from bunkering.imports.problems import UnknownWord
from bunkering.imports.sheets import Sheet
from bunkering.imports.table import as_text
from bunkering.imports.words import Group, Resolver
from ships.countries import flag_named
from ships.ship_types import ship_type_named

MOST_WORDS_OF_A_GROUP = 60
GROUPS = {
    Group.EVENT: (Meaning.EVENT,),
    Group.FUEL: (Meaning.GRADE,),
    Group.CONSUMER: (Meaning.CONSUMER,),
    Group.SHIP_TYPE: (Meaning.SHIP_TYPE,),
    Group.FLAG: (Meaning.FLAG,),
    Group.PORT: (Meaning.FROM, Meaning.TO, Meaning.PORT),
}


def words_in_use(sheet: Sheet, mapping: Mapping, resolver: Resolver) -> list[UnknownWord]:
    def port(word: str) -> str:
        found = resolver.port_or_error(word)
        return found if isinstance(found, str) else ""

    readers: dict[Group, Callable[[str], str | None]] = {
        Group.EVENT: event_named,
        Group.FUEL: fuel_in,
        Group.CONSUMER: lambda word: cues_of([word]).role,
        Group.SHIP_TYPE: ship_type_named,
        Group.FLAG: flag_named,
        Group.PORT: port,
    }
    rows = [
        row
        for row in sheet.rows[mapping.first_data_row :]
        if any(is_figure(c) for c in row if c != "")
    ]
    words = []
    for group, meanings in GROUPS.items():
        positions = mapping.positions(*meanings)
        cells = dict.fromkeys(as_text(row[n]) for row in rows for n in positions if n < len(row))
        texts = [
            text for text in cells if text.lower() not in NOT_REPORTED and not is_total_label(text)
        ]
        if group == Group.PORT:
            texts = list(dict.fromkeys(filter(None, map(port_word, texts))))
        for text in texts[:MOST_WORDS_OF_A_GROUP]:
            meaning = resolver.meaning(group, text) or readers[group](text) or ""
            words.append(UnknownWord(group, text, "", is_needed=False, taken_as=meaning))
    return words
