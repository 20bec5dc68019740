from django.db import migrations

from fueleu.accounts.trail_guard import guard_trail, unguard_trail


class Migration(migrations.Migration):
    dependencies = [("accounts", "0003_uk_allowance_price")]

    operations = [
        migrations.RunPython(
            lambda apps, editor: guard_trail(editor.connection),
            lambda apps, editor: unguard_trail(editor.connection),
        )
    ]
