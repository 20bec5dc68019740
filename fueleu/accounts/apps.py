from django.apps import AppConfig
from django.db.models.signals import post_migrate


class AccountsConfig(AppConfig):
    name = "fueleu.accounts"
    verbose_name = "Companies and people"

    def ready(self) -> None:
        from allauth.account.signals import user_logged_in
        from allauth.mfa.signals import authenticator_added, authenticator_used

        from fueleu.accounts.second_factor import gate
        from fueleu.accounts.sso.adapter import shorten_session
        from fueleu.accounts.trail import add_to_trail
        from fueleu.accounts.trail_guard import guard_after_migrating
        from fueleu.web.writing import record_written

        record_written.connect(add_to_trail)
        post_migrate.connect(guard_after_migrating, sender=self)
        authenticator_added.connect(gate.note_enrolment)
        authenticator_used.connect(gate.note_code)
        user_logged_in.connect(gate.note_provider)
        user_logged_in.connect(shorten_session)
