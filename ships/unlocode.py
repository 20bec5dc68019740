"""Fills the port list from UNECE's UN/LOCODE files."""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from django.core.exceptions import ValidationError
from django.db import connection, transaction

from fueleu.rules.voyages.territories import territories
from fueleu.web.bulk import insert_rows
from ships.code_list import CODE, Row, bundled_files, read_rows
from ships.models import Port
from ships.port_names import port_facts
from ships.text import searchable

__all__ = ["bundled_files", "load_ports", "load_ports_if_missing", "read_rows"]


def _seaports(rows: Iterable[Row]) -> dict[str, tuple[str, str]]:
    """Each code with its name, and all the names that it can be found by."""
    extra = port_facts()
    names: dict[str, str] = {}
    references = defaultdict(list)
    for change, country, place, name, _, _, functions, *_ in rows:
        code = country + place
        if change == "=" and " = " in name:
            other, _, official = name.partition(" = ")
            references[country, searchable(official)].append(other)
        elif re.fullmatch(CODE, code) and (
            functions.startswith("1") or code in territories().outermost_codes
        ):
            names.setdefault(code, name)
    if not names:
        raise ValidationError("These files hold no seaports. Give UN/LOCODE's CSV code list.")
    ports = {}
    for code, name in (extra["also_in_use"] | names).items():
        known_as = [name, *re.split(r"[()/]", name), *references[code[:2], searchable(name)]]
        known_as.append(extra["other_names"].get(code, ""))
        keys = dict.fromkeys(filter(None, map(searchable, known_as)))
        ports[code] = name[:100], f"|{'|'.join(keys)}|"[:400]
    return ports


@transaction.atomic
def load_ports(contents: Iterable[bytes]) -> int:
    """Codes that a newer release drops are kept, because records may name them."""
    ports = _seaports(row for content in contents for row in read_rows(content))
    stored = Port.objects.values_list("locode", "name", "names")
    rows = {locode: (name, names) for locode, name, names in stored} | ports
    Port.objects.all().delete()
    insert_rows(Port, ["locode", "name", "names"], [(code, *row) for code, row in rows.items()])
    return len(ports)


def load_ports_if_missing(**signal: Any) -> None:
    if Port._meta.db_table in connection.introspection.table_names() and not Port.objects.exists():
        load_ports(path.read_bytes() for path in bundled_files())
