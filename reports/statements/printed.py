"""The figures that a statement's pages must show."""

from typing import TYPE_CHECKING

from fueleu.web.templatetags.figures import number, tonnes

if TYPE_CHECKING:
    from reports.statements.data import StatementData


def printed_figures(data: "StatementData") -> dict[str, str]:
    """What the pages must show if they belong to this data."""
    if data.pool:
        lines = {f"{line.name}'s allocation": tonnes(line.leaving_g) for line in data.pool.lines}
        return lines | {"the pool's total": tonnes(data.pool.total_g)}
    figures = {}
    for ship in data.ships:
        name, result = ship.identity.name, ship.results.result
        figures[f"{name}'s IMO number"] = ship.identity.imo
        if result:
            figures[f"{name}'s balance"] = tonnes(result.verified_balance_g)
            figures[f"{name}'s intensity"] = number(result.intensity, 5)
            figures[f"{name}'s penalty"] = number(ship.results.total_penalty_eur)
        for regime, headline in ship.results.regime_headlines().items():
            if headline.value is not None:
                label = f"{name}'s {regime.title} {regime.measure}".rstrip()
                figures[label] = number(headline.value, regime.places)
    if data.kind == "fleet":
        figures["the fleet's balance"] = tonnes(data.balance_g)
        figures["the fleet's penalties"] = number(data.penalties_eur)
    return figures
