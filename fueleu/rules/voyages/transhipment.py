"""The ports at which a stop may be no port of call, in any regime."""

from fueleu.rules.law import cached_law, law_file, law_names, read_data
from fueleu.rules.parameters import LAST_YEAR


@cached_law
def possible_transhipment_ports(year: int) -> frozenset[str]:
    """Those first enacted count too, since a year may have been frozen before one was struck."""
    tables = (read_data(name, when) for name in law_names() for when in (None, year))
    scopes = (table.get("scope", {}) for table in tables)
    return frozenset(port for scope in scopes for port in scope.get("transhipment_ports", ()))


@cached_law
def transhipment_ports_of_any_year() -> frozenset[str]:
    years = {act.from_year for name in law_names() for act in law_file(name).amendments}
    return frozenset().union(*map(possible_transhipment_ports, {LAST_YEAR, *years}))
