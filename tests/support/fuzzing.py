"""Seeded runs of Hypothesis. They are short unless FUELEU_TEST_FUZZ multiplies them."""

import os

from hypothesis import HealthCheck, Phase, seed, settings

TIMES = int(os.environ.get("FUELEU_TEST_FUZZ", 1))


def fuzzed(examples, times=TIMES):
    """Another length takes another seed."""
    chosen = settings(
        max_examples=examples * times,
        database=None,
        deadline=None,
        phases=[Phase.explicit, Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    return lambda test: seed(TIMES)(chosen(test))
