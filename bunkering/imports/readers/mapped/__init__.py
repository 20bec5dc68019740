"""Any other spreadsheet, read as its mapping says."""

from bunkering.imports.drafts import Drafts
from bunkering.imports.mapping.model import Kind, Mapping, faults_of
from bunkering.imports.problems import Source
from bunkering.imports.readers.mapped import log, records
from bunkering.imports.readers.mapped.sheet import MappedSheet
from bunkering.imports.sheets import Options, Sheet

READERS = {
    Kind.LOG: log.read,
    Kind.NOTES: records.read_notes,
    Kind.SHORE_POWER: records.read_connections,
    Kind.SHIPS: records.read_ships,
}


def read(sheet: Sheet, mapping: Mapping, source: Source, options: Options, drafts: Drafts) -> None:
    mapped = MappedSheet(sheet, mapping, source, options, drafts.resolver)
    faults = faults_of(mapping)
    for question in [*faults, *mapped.open_questions()]:
        source.ask(question)
    if mapping.kind in READERS and not faults:
        READERS[Kind(mapping.kind)](mapped, drafts)
    mapped.check_totals()
    mapped.note_columns()
