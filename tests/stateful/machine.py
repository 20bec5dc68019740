"""Makes the moves in a seeded order, and checks the invariants after each."""

import os
from collections import Counter
from copy import deepcopy
from io import StringIO
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from django.core.management import call_command
from django.core.management.color import no_style
from django.db import connection
from hypothesis import note, reject
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

from fueleu.accounts.trail_guard import guard_trail, unguard_trail
from tests.stateful import invariants, reading
from tests.stateful.invariants import Facts
from tests.stateful.moves import MOVES, move
from tests.stateful.world import World

SEED = os.environ.get("FUELEU_TEST_SEED", "")
PAGES_A_STEP = int(os.environ.get("FUELEU_TEST_PAGES", "1"))
OF_EVERY_INSTALLATION = (
    "django_migrations",
    "django_content_type",
    "auth_permission",
    "ships_port",
)


def empty_the_database():
    tables = set(connection.introspection.table_names()) - set(OF_EVERY_INSTALLATION)
    unguard_trail(connection)
    statements = connection.ops.sql_flush(no_style(), sorted(tables), reset_sequences=True)
    connection.ops.execute_sql_flush(statements)
    guard_trail(connection)


@move(lambda: [None], weight=0.15)
def back_up(world, _):
    folder = TemporaryDirectory()
    call_command("backup", Path(folder.name, "backup.zip"), stdout=StringIO())
    world.backup = folder, deepcopy(world.marks), Facts.now()
    return True


@move(lambda: [None], weight=0.15)
def restore(world, _):
    """Everything since the backup is forgotten, and the invariants hold from the backup on."""
    if not world.backup:
        back_up(world, None)
    folder, marks, world.facts = world.backup
    world.marks = deepcopy(marks)
    empty_the_database()
    call_command("restore", Path(folder.name, "backup.zip"), stdout=StringIO())
    world.sign_in()
    assert Facts.now() == world.facts, "The restore differs from what was backed up"
    return True


class Installation(World):
    def __init__(self):
        super().__init__()
        self.facts, self.backup, self.by_verifier = Facts.now(), None, False

    def make(self, name, choice):
        self.by_verifier = MOVES[name].by_verifier
        accepted = MOVES[name].make(self, choice)
        self.compute()
        return bool(accepted)

    def check(self, addresses):
        before, self.facts = self.facts, Facts.now()
        invariants.no_job_has_failed()
        invariants.what_was_submitted_is_unchanged(before, self.facts)
        invariants.verdicts_stand(before, self.facts, self.by_verifier)
        invariants.no_surplus_is_made_or_spent_twice()
        return reading.nobody_reads_anothers_marks(self, addresses)


class AnyOrder(RuleBasedStateMachine):
    """It has one rule, which chooses among the moves.

    Hypothesis turns a random share of the rules off in each run. With a rule for each move, a run
    would seldom hold all that lead to a verified pool, and runs here are too dear to waste.
    """

    def __init__(self, counts, reads_everything=False):
        super().__init__()
        self.counts, self.tried = counts, Counter()
        self.installation, self.reads_everything = None, reads_everything

    @initialize(salt=st.integers(0, 2**32))
    def start(self, salt):
        if not salt:
            reject()  # Hypothesis always begins with the same simplest run.
        self.random, self.reader = Random(f"{SEED}/{salt}"), Random(salt)
        empty_the_database()
        self.installation = Installation()

    @rule()
    def make_a_move(self):
        """A move is likelier the less it has been tried."""
        candidates = []
        while not candidates:
            weights = [one.weight / (0.2 + self.tried[name]) for name, one in MOVES.items()]
            [name] = self.random.choices(list(MOVES), weights)
            candidates = MOVES[name].candidates()
        self.tried[name] += 1
        self.installation.requests.clear()
        try:
            accepted = self.installation.make(name, self.random.choice(candidates))
        finally:
            note("\n    ".join([f"# {name}", *self.installation.requests]))
        self.counts[name, "accepted" if accepted else "refused"] += 1

    @invariant()
    def everything_holds(self):
        """Reading everything takes many seconds, so each step reads a sample."""
        sample = []
        for addresses in map(list, (reading.where_companies_meet(), reading.every_address())):
            sample += self.reader.sample(addresses, min(PAGES_A_STEP, len(addresses)))
        self.counts["pages", "read"] += self.installation.check(sample)

    def teardown(self):
        if self.installation and self.reads_everything:
            everything = reading.every_address()
            opened = reading.nobody_reads_anothers_marks(self.installation, everything)
            self.counts["pages", "read"] += opened
