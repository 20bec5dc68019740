from typing import Any

from django.core.management import CommandError, CommandParser

from fueleu.accounts.models import User, command_line_user
from fueleu.accounts.second_factor.requirement import reset
from fueleu.web.commands import ProductCommand


class Command(ProductCommand):
    help = "Removes a lost authenticator app, such as that of the only administrator."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email", metavar="EMAIL")

    def handle(self, *args: Any, email: str, **options: Any) -> None:
        user = User.objects.filter(email__iexact=email).first()
        if user is None:
            raise CommandError(f"There is no account for {email}.")
        if not reset(user, by=command_line_user()):
            raise CommandError(f"{user} has no authenticator app.")
        self.stdout.write(f"Removed the authenticator app and recovery codes of {user}.")
