"""A service that takes the connection and then says nothing holds nobody up for long."""

import json
import signal
import socket

from tests.support import services
from tests.support.product import CHECKOUT

WORK = "from tests.product.test_silent_services import save_and_use_cache as go; go()"


def save_and_use_cache():
    """Runs in the product. Each record queues a job of its own."""
    from django.core.cache import cache

    from fueleu.accounts.models import Company
    from fueleu.jobs.models import Job
    from tests.support import records

    company = Company.objects.create(name="Test Shipping")
    for _ in range(3):
        records.ship(company)
        cache.add("tries", 0)
        cache.incr("tries")
    print(json.dumps([Job.objects.count(), cache.get("tries")]))


def test_a_paused_redis_is_waited_for_once(migrated):
    with services.Redis() as redis:
        migrated.environment |= {
            "REDIS_URL": redis.url,
            "CACHE_URL": redis.url,
            "PYTHONPATH": str(CHECKOUT),
        }
        redis.process.send_signal(signal.SIGSTOP)
        done = migrated.run("shell", "-v0", "-c", WORK)
    assert json.loads(done.stdout) == [3, 3]
    assert done.stderr.count("the broker said: Timeout") == 1
    assert done.stderr.count("Redis said: Timeout") == 1


def test_a_silent_postgresql_is_given_up(product):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        product.environment["DATABASE_URL"] = f"postgres://127.0.0.1:{silent.getsockname()[1]}/none"
        assert "timeout expired" in product.run("report", "1234567", 2025, status=1).stderr
