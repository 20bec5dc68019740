"""Recomputes a statement from the data inside it. It needs no database."""

import io
import logging
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import msgspec
import pypdfium2
from pypdf import PdfReader

from fueleu.rules.differences import differences
from fueleu.rules.findings import RuleError
from fueleu.rules.fueleu_maritime.ledger import allocation_faults
from fueleu.rules.regime_registry import all_regimes
from fueleu.rules.release import FIRST_RELEASE, this_release
from fueleu.rules.rulesets import rule_set
from reports.statements.data import ATTACHMENT, FORMAT, ShipData, StatementData

logging.getLogger("pypdf").setLevel(logging.ERROR)

# Every release has written these results, so one that is missing was taken out.
ALWAYS_WRITTEN = (
    "applies",
    "result",
    "legs",
    "stock",
    "logged",
    "berth",
    "berth_if_every_port",
    "calculation",
    "cii",
    "ets",
)


@dataclass(frozen=True, slots=True)
class AttachedShip(ShipData):
    """A ship as read from a PDF. Its results have this release's fields, and their JSON has not."""

    results_json: dict[str, Any]


class _WrittenShip(msgspec.Struct):
    results: dict[str, Any]


class _Written(msgspec.Struct):
    """The attachment before this release's defaults have filled its gaps."""

    format: int
    release: str = FIRST_RELEASE
    ships: list[_WrittenShip] = []


def read_statement(pdf: bytes) -> tuple[StatementData, str]:
    """Its data, and the text of its pages."""
    try:
        reader = PdfReader(io.BytesIO(pdf))
        attached = reader.attachments.get(ATTACHMENT) or []
        text = _text_of(pdf)
    except Exception as error:  # On a damaged file, pypdf raises errors of every kind.
        raise RuleError(f"This is not a readable PDF: {error}") from error
    if len(attached) != 1:
        raise RuleError(f"This PDF does not carry one {ATTACHMENT}, so it is no statement.")
    data = _decoded(attached[0])
    if not (data.ships or data.pool):
        raise RuleError("The statement's data holds no figures.")
    return data, text


def _text_of(pdf: bytes) -> str:
    """By PDFium, because pypdf misreads all the text of a font that lacked one of its glyphs.

    PDFium is not thread-safe, so this is for commands, and not for the web server.
    """
    with pypdfium2.PdfDocument(pdf) as document:
        return " ".join(page.get_textpage().get_text_range() for page in document)


def _decoded(attachment: bytes) -> StatementData:
    try:
        written = msgspec.json.decode(attachment, type=_Written)
        if written.format > FORMAT:
            raise RuleError("The statement comes from a newer release. Upgrade to check it.")
        data = msgspec.json.decode(attachment, type=StatementData)
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
        raise RuleError(f"The statement's data is damaged: {error}") from error
    ships = []
    for ship, written_ship in zip(data.ships, written.ships, strict=True):
        results_json = dict.fromkeys(ALWAYS_WRITTEN) | written_ship.results
        ships.append(AttachedShip(ship.identity, ship.inputs, ship.results, results_json))
    return replace(data, ships=tuple(ships), release=written.release)


def disagreements(data: StatementData, text: str) -> list[str]:
    """Empty if every figure agrees."""
    try:
        miscomputed = [line for ship in data.ships for line in _ship_disagreements(ship, data.year)]
        printed = data.printed_figures()
        if data.pool:
            members = [(line.name, line.entering_g, line.leaving_g) for line in data.pool.lines]
            miscomputed += allocation_faults(members, rule_set(data.pool.rules.code, data.year))
    except RuleError:
        raise
    except Exception as error:  # The rules trust their inputs, and no model has checked these.
        raise RuleError(f"The statement's inputs cannot be computed: {error!r}") from error
    words = set(text.replace("\N{NO-BREAK SPACE}", " ").split())
    return miscomputed + [
        f"The pages do not show {name}, which the data gives as {figure}."
        for name, figure in printed.items()
        if figure not in words
    ]


def _ship_disagreements(ship: ShipData, year: int) -> Iterator[str]:
    """By the attached parameters, and by this release's in case those were changed to fit."""
    imo = ship.identity.imo
    if ship.inputs.year != year:
        yield f"IMO {imo}: its inputs are those of {ship.inputs.year}, not of {year}."
    written = ship.results_json if isinstance(ship, AttachedShip) else None
    bases = {"its inputs give": ship.inputs, "the law gives": ship.inputs.under_current_law()}
    for basis, inputs in bases.items():
        differing = list(differences(ship.results, ship.recomputed(inputs), written=written))
        for path, stated, recomputed in differing:
            yield f"IMO {imo}, {path}: it states {stated}, but {basis} {recomputed}."
        if differing:
            return


def about_releases(data: StatementData) -> str:
    """For a statement that disagrees. Only its own release can tell a correction from a forgery.

    A submitted year keeps its figures, so they may be older than the statement that prints them.
    """
    computed_by = {ship.inputs.release for ship in data.ships} or {data.release}
    made = f"It was made by release {data.release}"
    if computed_by != {data.release}:
        made += f" from figures of release {' and '.join(sorted(computed_by))}"
    made += f", and checked by release {this_release()}."
    others = " or ".join(sorted((computed_by | {data.release}) - {this_release()}))
    if not others:
        return (
            f"{made} The release is the same, so either the statement has been altered, or this "
            "installation's code or parameters have been, as by an amendment for its year."
        )
    return (
        f"{made} A correction of the code or of the law's parameters between these releases has "
        f"changed the figures below, unless the statement was altered. If it was not, release "
        f"{others} verifies it."
    )


def unstated_regimes(data: StatementData) -> list[str]:
    """The titles of later regimes for which it has no result, so that none was checked."""
    return [
        regime.title
        for regime in all_regimes()
        if regime.key not in ALWAYS_WRITTEN
        and any(ship.results.result_of(regime) is None for ship in data.ships)
    ]
