"""Recomputes a statement from the data inside it. It needs no database."""

import io
import logging
from collections.abc import Iterator

import msgspec
from pypdf import PdfReader
from pypdf.errors import PyPdfError

from fueleu.rules.differences import differences
from fueleu.rules.findings import RuleError
from fueleu.rules.fueleu_maritime.ledger import allocation_faults
from fueleu.rules.rulesets import rule_set
from reports.statements.data import ATTACHMENT, FORMAT, ShipData, StatementData

logging.getLogger("pypdf").setLevel(logging.ERROR)


def read_statement(pdf: bytes) -> tuple[StatementData, str]:
    """Its data, and the text of its pages."""
    try:
        reader = PdfReader(io.BytesIO(pdf))
        attached = reader.attachments.get(ATTACHMENT) or []
        text = " ".join(page.extract_text() for page in reader.pages)
    except (PyPdfError, ValueError, KeyError, TypeError) as error:
        raise RuleError(f"This is not a readable PDF: {error}") from error
    if len(attached) != 1:
        raise RuleError(f"This PDF does not carry one {ATTACHMENT}, so it is no statement.")
    try:
        data = msgspec.json.decode(attached[0], type=StatementData)
    except msgspec.DecodeError as error:
        raise RuleError(f"The statement's data is damaged: {error}") from error
    if data.format > FORMAT:
        raise RuleError("The statement comes from a newer release. Upgrade to check it.")
    if not (data.ships or data.pool):
        raise RuleError("The statement's data holds no figures.")
    return data, text


def disagreements(data: StatementData, text: str) -> list[str]:
    try:
        found = [line for ship in data.ships for line in _ship_disagreements(ship)]
        printed = data.printed_figures()
    except (ArithmeticError, LookupError, StopIteration, AssertionError) as error:
        raise RuleError(f"The statement's inputs cannot be computed: {error!r}") from error
    if data.pool:
        members = [(line.name, line.entering_g, line.leaving_g) for line in data.pool.lines]
        found += allocation_faults(members, rule_set(data.pool.rules.code))
    words = set(text.replace("\N{NO-BREAK SPACE}", " ").split())
    for name, figure in printed.items():
        if figure not in words:
            found.append(f"The pages do not show {name}, which the data gives as {figure}.")
    return found


def _ship_disagreements(ship: ShipData) -> Iterator[str]:
    """By the attached parameters, and by this release's in case those were changed to fit."""
    bases = {"its inputs give": ship.inputs, "the law gives": ship.inputs.under_current_law()}
    for basis, inputs in bases.items():
        differing = list(differences(ship.results, ship.recomputed(inputs)))
        for path, stated, found in differing:
            yield f"IMO {ship.identity.imo}, {path}: it states {stated}, but {basis} {found}."
        if differing:
            return
