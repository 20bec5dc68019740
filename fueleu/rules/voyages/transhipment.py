"""The ports at which a stop may be no port of call, in any regime."""

from fueleu.rules.law import cached_law, law_names, read_data


@cached_law
def possible_transhipment_ports(year: int) -> frozenset[str]:
    """Those first enacted count too, since a year may have been frozen before one was struck."""
    tables = (read_data(name, when) for name in law_names() for when in (None, year))
    scopes = (table.get("scope", {}) for table in tables)
    return frozenset(port for scope in scopes for port in scope.get("transhipment_ports", ()))
