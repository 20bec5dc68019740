import os
import signal
from contextlib import suppress
from typing import Any

import waitress
from django.conf import settings
from django.core.management import CommandError, CommandParser, call_command
from django.core.wsgi import get_wsgi_application

from fueleu.accounts.services import first_account_path, needs_first_account
from fueleu.jobs.embedded import EmbeddedWorker
from fueleu.jobs.housekeeping import forget_what_has_expired
from fueleu.web.commands import ProductCommand
from fueleu.web.pdf import PangoMissing, load_weasyprint
from reports.demo.seed import prepare_demo

HOST = "127.0.0.1"
HIGHEST_PORT = 65535


class Command(ProductCommand):
    help = "Migrates, then runs the web server and a Celery worker on 127.0.0.1."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--demo", action="store_true", help="With an invented fleet.")
        parser.add_argument("--port", type=int, default=8000)

    def handle(self, *args: Any, demo: bool, port: int, **options: Any) -> None:
        server = self._listen(port)
        # The worker inherits the address for the links in its statements.
        address = os.environ.setdefault("FUELEU_BASE_URL", f"http://{HOST}:{server.effective_port}")
        settings.BASE_URL = address.rstrip("/")
        call_command("migrate", verbosity=0, interactive=False)
        forget_what_has_expired()
        try:
            load_weasyprint()
        except PangoMissing as error:
            self.tell(f"Warning: {error}")

        lines = [f"FuelEU is running at {settings.BASE_URL}/"]
        if demo:
            sign_ins = prepare_demo().items()
            lines += [f"  {role}: {email}  password: {word}" for role, (email, word) in sign_ins]
        elif needs_first_account():
            lines.append(f"  Create the first account: {settings.BASE_URL}{first_account_path()}")
        lines.append(f"Its data is in {settings.DATA_DIR}. Ctrl-C stops it.")

        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, self._stop)
        with EmbeddedWorker(), suppress(KeyboardInterrupt):
            self.stdout.write("\n".join(lines))
            self.stdout.flush()
            server.run()

    def _listen(self, port: int) -> Any:
        if not 0 <= port <= HIGHEST_PORT:
            raise CommandError(f"The port must be from 0 to {HIGHEST_PORT}.")
        try:
            return waitress.create_server(
                get_wsgi_application(),
                host=HOST,
                port=port,
                threads=8,
                # The settings say which of a proxy's headers count, as they do under gunicorn.
                clear_untrusted_proxy_headers=False,
            )
        except OSError as error:
            message = f"Cannot listen on port {port}: {error.strerror}. Choose another with --port."
            raise CommandError(message) from error

    def _stop(self, *frame: object) -> None:
        """Stops once: make and the terminal may each pass the same Ctrl-C on."""
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.SIG_IGN)
        raise KeyboardInterrupt
