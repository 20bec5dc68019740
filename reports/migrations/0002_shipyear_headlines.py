from decimal import Decimal

from django.apps.registry import Apps
from django.db import migrations, models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor


def copy_from_columns(apps: Apps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    """So that tabs and fleet tables keep their figures while the ships wait to be recomputed."""
    ship_years = apps.get_model("reports", "ShipYear").objects.using(schema_editor.connection.alias)
    for pk, cii, rating, allowances_t in list(
        ship_years.values_list("pk", "cii", "cii_rating", "allowances_t")
    ):
        headlines = {"cii": _headline(cii, rating), "ets": _headline(allowances_t, "")}
        ship_years.filter(pk=pk).update(headlines=headlines)


def _headline(value: Decimal | None, rating: str) -> dict[str, str | None]:
    return {"value": None if value is None else f"{value:f}", "rating": rating}


class Migration(migrations.Migration):
    dependencies = [("reports", "0001_initial")]

    operations = [
        migrations.AddField(
            model_name="shipyear",
            name="headlines",
            field=models.JSONField(
                default=dict,
                editable=False,
                help_text="The value and rating of each regime that touches the year, by its key.",
            ),
        ),
        migrations.RunPython(copy_from_columns, migrations.RunPython.noop),
    ]
