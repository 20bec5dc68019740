"""Records what the product offers and answers, in one process.

It runs as a script, so that PYTHONPATH decides whose code is asked: a release's when a fixture is
made, and the checkout's in the tests. It therefore imports nothing from `tests`.

    record.py offered OUTPUT              writes offered.json and usage.json
    record.py installation OUTPUT         migrates the data folder, copies its database to
                                          migrated.sqlite3, and writes backup.zip and figures.json
    record.py installation OUTPUT ZIP     restores ZIP, and writes backup.zip and figures.json
"""

import inspect
import io
import json
import os
import sys
from importlib import import_module
from pathlib import Path

import django
from django.apps import apps
from django.core.management import BaseCommand, call_command, get_commands, load_command_class
from django.db import connection
from django.urls import URLResolver, get_resolver
from msgspec import Struct

PACKAGES = ("fueleu", "ships", "bunkering", "reports")
SAMPLE_VALUES = {"imo": "1922011", "year": "2025"}


def modules():
    for package in PACKAGES:
        folder = Path(import_module(package).__file__).parent
        for path in sorted(folder.rglob("*.py")):
            parts = path.relative_to(folder.parent).with_suffix("").parts
            if "migrations" not in parts and parts[-1] != "__main__":
                yield import_module(".".join(parts).removesuffix(".__init__"))


def public_names():
    """Every function and class, under the module that defines it and any that exports it."""
    for module in modules():
        for name, value in vars(module).items():
            defined = callable(value) and getattr(value, "__module__", None) == module.__name__
            if (defined and not name.startswith("_")) or name in getattr(module, "__all__", ()):
                yield f"{module.__name__}:{name}", value


def parameters(value):
    """Each is [name, kind, is required]. None where the product does not write the signature."""
    if inspect.isclass(value):
        own = [base for base in value.__mro__ if base.__module__.startswith(PACKAGES)]
        has_fields = issubclass(value, Struct | tuple)
        if not has_fields and not any("__init__" in vars(base) for base in own):
            return None
    elif not callable(value):
        return None
    return [
        [one.name, one.kind.name, one.default is one.empty and "VAR" not in one.kind.name]
        for one in inspect.signature(value).parameters.values()
    ]


def routes(resolver=None, prefix=""):
    for entry in (resolver or get_resolver()).url_patterns:
        if isinstance(entry, URLResolver):
            yield from routes(entry, prefix + str(entry.pattern))
        else:
            yield prefix + str(entry.pattern)


def parser_of(command):
    name = command.replace("-", "_")
    return load_command_class(get_commands()[name], name).create_parser("fueleu", name)


def command_lines():
    """Each command at its shortest, and then with each flag and each of the flag's choices."""
    inherited = {action.dest for action in BaseCommand().create_parser("", "")._actions}
    for name, app in sorted(get_commands().items()):
        if app.startswith(PACKAGES):
            actions = [one for one in parser_of(name)._actions if one.dest not in inherited]
            shortest = [name.replace("_", "-")]
            shortest += [next(_spellings(action)) for action in actions if action.required]
            yield " ".join(shortest)
            for action in actions:
                if not action.required:
                    yield from (" ".join([*shortest, words]) for words in _spellings(action))
                elif action.nargs == "+":
                    several = " ".join([next(_spellings(action))] * 2)
                    yield " ".join(shortest).replace(next(_spellings(action)), several, 1)


def _spellings(action):
    values = action.choices or [SAMPLE_VALUES.get(action.dest, "1")]
    for flag in action.option_strings or [""]:
        for value in [""] if action.nargs == 0 else values:
            yield f"{flag} {value}".strip()


def record_offered(output):
    names = dict(public_names())
    signatures = {name: parameters(value) for name, value in names.items()}
    parameter_names = {
        name: [] if inspect.isclass(value) else [one[0] for one in signatures[name] or []]
        for name, value in names.items()
    }
    _write(output / "offered.json", names=parameter_names, routes=sorted(set(routes())))
    _write(output / "usage.json", signatures=signatures, commands=list(command_lines()))


def record_installation(output, backup=None):
    if backup:
        call_command("restore", backup)
    # It migrates, as every command does. Reports may recompute, so the rows are read first.
    call_command("backup", output / "backup.zip")
    if not backup:
        connection.cursor().execute("VACUUM INTO %s", [str(output / "migrated.sqlite3")])
    else:
        # Under unchanged rules a report is the stored result, which would not test the records.
        for ship in apps.get_model("ships.Ship").objects.all():
            import_module("reports.computing").refresh(ship)
    ship_years = apps.get_model("reports.ShipYear").objects.order_by("ship__imo", "year")
    reports = {}
    for imo, year in list(ship_years.values_list("ship__imo", "year")):
        for line in (f"{imo} {year}", f"{imo} {year} --rules 2021"):
            call_command("report", *line.split(), stdout=(printed := io.StringIO()))
            reports[line] = json.loads(printed.getvalue())
    _write(output / "figures.json", reports=reports)


def _write(path, **sections):
    """JSON with one entry a line."""
    blocks = []
    for title, entries in sections.items():
        if isinstance(entries, dict):
            lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items()]
            blocks.append(f'"{title}": {{\n' + ",\n".join(lines) + "\n}")
        else:
            blocks.append(f'"{title}": {json.dumps(entries, indent=0)}')
    path.write_text("{\n" + ",\n".join(blocks) + "\n}\n")


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "fueleu.settings"
    django.setup()
    # An editable install must not answer in place of the code that was asked for.
    assert Path(import_module("fueleu").__file__).is_relative_to(os.environ["PYTHONPATH"])
    recorders = {"offered": record_offered, "installation": record_installation}
    recorders[sys.argv[1]](*map(Path, sys.argv[2:]))
