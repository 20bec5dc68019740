"""Whatever the layout, a log goes in with its own totals or not at all."""

import os
from random import Random

from django.db import transaction

from bunkering.models import Import
from tests.bunkering.imports.layouts import Layout, known_log
from tests.support.own_files import burnt, reconciliation, sailed, suggested

LAYOUTS = int(os.environ.get("FUELEU_TEST_LAYOUTS", "120"))


def outcome_of(company, seed):
    random = Random(seed)
    log = known_log(random)
    batch = suggested(company, Layout(random, log).file())
    if batch.state == Import.State.REFUSED:
        assert not burnt()
        return "asked" if batch.questions else f"refused: {batch.errors[0]}"
    tonnes = {grade: float(sum(report.of(grade) for report in log)) for grade in ("hfo", "mdo")}
    known = {grade: t for grade, t in tonnes.items() if t}, float(sum(r.distance for r in log))
    (account,) = reconciliation(batch).ships
    shown = {one.fuel: float(one.in_file) for one in account.balances if one.fuel}
    return "right" if (burnt(), sailed()) == known and shown == known[0] else f"wrong: {burnt()}"


def test_a_known_log_gives_its_totals_or_a_question(company, ship):
    outcomes = {}
    for seed in range(LAYOUTS):
        with transaction.atomic():
            outcomes[seed] = outcome_of(company, seed)
            transaction.set_rollback(True)
    assert {seed: one for seed, one in outcomes.items() if one not in ("right", "asked")} == {}
    assert list(outcomes.values()).count("right") >= 0.9 * LAYOUTS
