from typing import Any

from celery.signals import worker_ready, worker_shutdown

from fueleu.celery import app
from fueleu.jobs import housekeeping, outbox, runner
from fueleu.jobs.caretaker import Caretaker
from fueleu.jobs.queue import RUN_TASK

_caretaker = Caretaker()

runner.handles(outbox.SEND_MAIL)(outbox.send)


@app.task(name=RUN_TASK)
def run_job(job_id: int) -> None:
    runner.run(job_id)


@app.task(name="fueleu.keep_house")
def keep_house() -> None:
    housekeeping.forget_what_has_expired()


@worker_ready.connect
def start_caretaker(**signal: Any) -> None:
    _caretaker.start()


@worker_shutdown.connect
def stop_caretaker(**signal: Any) -> None:
    _caretaker.stop()
