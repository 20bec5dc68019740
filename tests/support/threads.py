from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

from django.core.exceptions import ValidationError
from django.db import connection


def together(*steps):
    """Returns each step's result, or its refusal."""
    start = Barrier(len(steps))

    def run(step):
        try:
            start.wait()
            return step()
        except ValidationError as error:
            return error
        finally:
            connection.close()

    with ThreadPoolExecutor(len(steps)) as threads:
        return list(threads.map(run, steps))
