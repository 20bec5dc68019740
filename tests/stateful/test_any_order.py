"""Two companies, their verifier and the administrator work in any order.

A backup holds the tables that the migrations name, so this cannot run with --nomigrations.
"""

import os
from collections import Counter

import pytest
from hypothesis import HealthCheck, Phase, settings
from hypothesis.stateful import run_state_machine_as_test

from tests.stateful.machine import AnyOrder
from tests.stateful.moves import MOVES

RUNS = int(os.environ.get("FUELEU_TEST_RUNS", "1"))
STEPS = int(os.environ.get("FUELEU_TEST_STEPS", "45"))
READS_EVERYTHING = "FUELEU_TEST_PAGES" in os.environ
LONG_RUN = 600


@pytest.mark.django_db(transaction=True)
def test_the_invariants_hold_in_any_order(set_clock, pango):
    set_clock("2027-06-15")
    counts = Counter()
    seeded = settings(
        max_examples=RUNS,
        stateful_step_count=STEPS,
        derandomize=True,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(lambda: AnyOrder(counts, READS_EVERYTHING), settings=seeded)
    for name in MOVES:
        print(f"{name}: {counts[name, 'accepted']} accepted, {counts[name, 'refused']} refused")
    print(f"Pages read: {counts['pages', 'read']}")
    unreached = [name for name in MOVES if not counts[name, "accepted"]]
    allowed = len(MOVES) // (10 if RUNS * STEPS >= LONG_RUN else 2)
    assert len(unreached) <= allowed, unreached
