"""A throwaway installation, driven from outside."""

import json
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from tests.support.product import CHECKOUT, Product
from tests.support.services import new_database

POSTGRES_URL = os.environ.get("FUELEU_TEST_POSTGRES_URL", "postgres:///postgres")


@contextmanager
def installation(database: str, **environment: str) -> Iterator[Product]:
    with ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory()))
        url = stack.enter_context(new_database(POSTGRES_URL)) if database == "PostgreSQL" else ""
        product = Product(folder, DATABASE_URL=url, PYTHONPATH=str(CHECKOUT), **environment)
        product.longest_run_seconds = 3600
        product.run("migrate")
        yield product


def step(product: Product, name: str, module: str = "steps") -> Any:
    code = f"import json, benchmarks.{module} as it; print(json.dumps(it.{name}()))"
    return json.loads(product.run("shell", "--no-imports", "-c", code).stdout)
